// SPDX-License-Identifier: GPL-2.0-only
/* wdtool diag: the card's self-test. */
#include "wdtool/verbs/verbs.h"

#define DIAGNOSTIC_PASSED 1

/* The WD1002 and the WD1006V differ only in the name of the chip behind 4. */
static const char *meaning(unsigned int code)
{
	static const char *const texts[] = {
		[DIAGNOSTIC_PASSED] = "passed",
		[2] = "the disk chip has failed",
		[3] = "the sector buffer has failed",
		[4] = "the ECC chip or buffer manager has failed",
		[5] = "the card's processor, ROM or RAM has failed",
	};

	return code && code < ARRAY_SIZE(texts) ? texts[code] :
						  "a code that no manual lists";
}

static int self_test(const struct args *args, struct dev *dev,
		     struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_DIAGNOSE };
	struct wd_info info;
	bool passed;

	if (dev_execute(dev, &op, NULL, problem) ||
	    dev_info(dev, &info, problem))
		return -1;
	if (op.fault)
		return failure(
			problem,
			"%s: the card never finished its self-test\nSwitch the machine off and reseat the card.",
			dev->name);

	passed = info.diagnostic == DIAGNOSTIC_PASSED;
	if (arg_given(args, "json")) {
		json_object *root = json_object_new_object();

		json_add_number(root, "code", info.diagnostic);
		json_add_bool(root, "passed", passed);
		json_add_text(root, "meaning", meaning(info.diagnostic));
		print_json(root);
	} else {
		printf("Self-test code %02x: %s\n", info.diagnostic,
		       meaning(info.diagnostic));
	}
	if (!passed)
		return failure(
			problem,
			"%s: the card has failed its self-test\nTrust no data from it; reseat or replace it.",
			dev->name);
	return STATUS_OK;
}

const struct verb diag_verb = {
	.name = "diag",
	.summary = "run the card's self-test",
	.operands = "DEV",
	.about =
		"Have the card test its own chips and buffer. The drives take no part, but\n"
		"each seeks track 0 before its next use.",
	.example = "wdtool diag /dev/wda",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.run_on = self_test,
};
