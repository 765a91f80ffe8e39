// SPDX-License-Identifier: GPL-2.0-only
/* wdtool interleave: change the interleave and skews, and keep the data. */
#include "wdtool/verbs/journal.h"
#include "wdtool/verbs/verbs.h"

static int report(const struct args *args, const struct rewriter *rewriter,
		  const struct spacing *spacing)
{
	const struct disk *disk = rewriter->disk;
	unsigned int total = usable_cylinders(disk) * disk->geometry.heads;
	unsigned int left = count_left_alone(rewriter);
	json_object *root;

	if (arg_given(args, "json")) {
		root = json_object_new_object();
		json_add_spacing(root, spacing, 0);
		json_add_number(root, "safe_interleave",
				safe_interleave(disk, 0));
		json_add_number(root, "tracks", total - left);
		json_add_left_alone(root, rewriter);
		print_json(root);
	} else {
		print_left_alone(rewriter);
		printf("%u of %u tracks now have ", total - left, total);
		print_spacing(spacing, 0);
		puts(".");
		print_safe_interleave(disk, spacing->interleave, 0);
	}
	return left ? STATUS_DAMAGED : STATUS_OK;
}

static int reorder_device(const struct args *args, struct dev *dev,
			  struct problem *problem)
{
	struct rewriter *rewriter;
	struct spacing spacing;
	unsigned int automatic;
	struct disk disk;
	int result;

	if (arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem) ||
	    arg_spacing(args, args->operands[1], disk.geometry.sectors,
			&spacing, &automatic, problem))
		return -1;
	rewriter = open_rewriter(args, &disk, NULL, problem);
	if (!rewriter)
		return -1;
	result = reorder_disk(rewriter, automatic, &spacing);
	if (!result)
		result = report(args, rewriter, &spacing);
	rewrite_close(rewriter);
	return result;
}

static const struct verb_option options[] = {
	SKEW_OPTIONS,
	JOURNAL_OPTIONS,
	{ "force", NULL, "accept another card's gaps, or a changed disk" },
	{ 0 },
};

const struct verb interleave_verb = {
	.name = "interleave",
	.summary = "change the interleave and keep the data",
	.operands = "DEV N|auto",
	.about =
		"Format each track again at interleave N and write its data back, by way of a\n"
		"journal. A track with a mark, a bad cluster or a read that is not clean is\n"
		"left alone and reported. If the run is cut short, run it again.",
	.example =
		"wdtool interleave /dev/wda auto --journal wda.journal --yes",
	.flags = VERB_GEOMETRY | VERB_JSON | VERB_WRITES | VERB_FORMATS,
	.options = options,
	.run_on = reorder_device,
};
