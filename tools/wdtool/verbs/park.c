// SPDX-License-Identifier: GPL-2.0-only
/* wdtool park: move the heads to the landing zone. */
#include "wdtool/verbs/verbs.h"

static int park(const struct args *args, struct dev *dev,
		struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_PARK };
	struct disk disk;

	if (arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem))
		return -1;
	op.geometry = disk.geometry;
	if (dev_run(dev, &op, NULL, problem))
		return -1;

	if (arg_given(args, "json")) {
		json_object *root = json_object_new_object();

		json_add_number(root, "landing", disk.geometry.landing);
		print_json(root);
	} else {
		printf("The heads are parked on cylinder %u. Switch off before the next access.\n",
		       disk.geometry.landing);
	}
	return STATUS_OK;
}

const struct verb park_verb = {
	.name = "park",
	.summary = "move the heads to the landing zone",
	.operands = "DEV",
	.about =
		"Move the heads to the landing zone, so that they do not come down on data\n"
		"at power-off. The module parks an attached disk by itself at shutdown.",
	.example = "wdtool park /dev/wda",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.run_on = park,
};
