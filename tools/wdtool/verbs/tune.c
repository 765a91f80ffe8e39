// SPDX-License-Identifier: GPL-2.0-only
/* wdtool tune: time each interleave on one track, and recommend a spacing. */
#include "wdtool/verbs/journal.h"
#include "wdtool/verbs/verbs.h"

#define BAR_WIDTH 40

struct advice {
	struct spacing best;
	struct tuning tuning;
	unsigned int present;
};

static u32 bytes_per_second(const struct disk *disk, u32 track_us)
{
	return track_size(disk) * 1000000ULL / (track_us ?: 1);
}

static void print_advice(const struct disk *disk, const struct advice *advice)
{
	const struct tuning *tuning = &advice->tuning;
	const struct spacing *best = &advice->best;
	unsigned int i, column;

	if (!tuning->widest) {
		print_interleave_advice(disk, best->interleave, false);
		return;
	}
	printf("Track %u/%u, read in logical order:\n",
	       TRACK_ARGS(disk, tuning->track));
	for (i = 1; i <= tuning->widest; i++) {
		u32 us = tuning->track_us[i] ?: 1;
		u64 length = (u64)BAR_WIDTH *
			     tuning->track_us[best->interleave] / us;

		printf("%3u:1 %4u KiB/s  ", i,
		       bytes_per_second(disk, us) / 1024);
		for (column = 0; column < (length ?: 1); column++)
			putchar('#');
		printf("%s%s\n", i == best->interleave ? "  best" : "",
		       i == advice->present ? "  now" : "");
	}
	printf("Recommended: ");
	print_spacing(best, 0);
	printf(".\n'wdtool interleave DEV %u --skew %u --cylinder-skew %u' sets it and keeps the data.\n",
	       best->interleave, best->head_skew, best->cylinder_skew);
	print_interleave_advice(disk, best->interleave, true);
}

static void print_advice_json(const struct disk *disk,
			      const struct advice *advice)
{
	json_object *root = json_object_new_object(), *list;
	const struct tuning *tuning = &advice->tuning;
	unsigned int i;

	json_add_spacing(root, &advice->best, 0);
	json_add_number(root, "safe_interleave",
			safe_interleave(disk, advice->best.interleave));
	json_add_optional(root, "present_interleave", advice->present,
			  advice->present);
	json_add_number(root, "cylinder", tuning->track / disk->geometry.heads);
	json_add_number(root, "head", tuning->track % disk->geometry.heads);
	list = json_add_array(root, "measurements");
	for (i = 1; i <= tuning->widest; i++) {
		json_object *item = json_add_object(list, NULL);

		json_add_number(item, "interleave", i);
		json_add_number(item, "bytes_per_second",
				bytes_per_second(disk, tuning->track_us[i]));
	}
	print_json(root);
}

static int tune_device(const struct args *args, struct dev *dev,
		       struct problem *problem)
{
	struct advice advice = { 0 };
	struct rewriter *rewriter;
	struct disk disk;
	int result;

	if (arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem))
		return -1;
	advice.best.interleave = safe_interleave(&disk, 0);
	rewriter = open_rewriter(args, &disk, NULL, problem);
	if (!rewriter)
		return -1;
	result = reorder_tune(rewriter, TUNE_ALL, &advice.best, &advice.tuning,
			      &advice.present);
	rewrite_close(rewriter);
	if (result)
		return -1;
	if (arg_given(args, "json"))
		print_advice_json(&disk, &advice);
	else
		print_advice(&disk, &advice);
	return STATUS_OK;
}

static const struct verb_option options[] = {
	JOURNAL_OPTIONS,
	{ "force", NULL, "replay a journal even if the disk has changed" },
	{ 0 },
};

const struct verb tune_verb = {
	.name = "tune",
	.summary = "measure the best interleave and skews",
	.operands = "DEV",
	.about =
		"Format the last clean track at each interleave, time a read of it, and\n"
		"recommend an interleave and skews for this card and machine. The track gets\n"
		"its data and its order back. If the run is cut short, run it again.",
	.example = "wdtool tune /dev/wda --journal wda.journal --yes",
	.flags = VERB_GEOMETRY | VERB_JSON | VERB_WRITES | VERB_FORMATS,
	.options = options,
	.run_on = tune_device,
};
