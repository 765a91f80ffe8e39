// SPDX-License-Identifier: GPL-2.0-only
/* wdtool revive: give a drive that the driver has given up another chance. */
#include "wdtool/verbs/verbs.h"

static int revive(const struct args *args, struct dev *dev,
		  struct problem *problem)
{
	struct wd_op forget = { .code = WD_OP_REVIVE };
	struct wd_op examine = { .code = WD_OP_EXAMINE };

	if (dev_run(dev, &forget, NULL, problem) ||
	    dev_run(dev, &examine, NULL, problem))
		return -1;
	puts("The drive is ready.");
	return STATUS_OK;
}

const struct verb revive_verb = {
	.name = "revive",
	.summary = "try a drive again after it died or had a write fault",
	.operands = "DEV",
	.about =
		"Forget that the drive died, had a write fault or found no track 0, and wait\n"
		"for it to be ready. File systems on it may stay mounted.",
	.example = "wdtool revive /dev/wda",
	.run_on = revive,
};
