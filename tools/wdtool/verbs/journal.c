// SPDX-License-Identifier: GPL-2.0-only
/* What the verbs that rewrite tracks through a journal share. */
#include "wdtool/verbs/journal.h"

static int guard_rewrite(const struct args *args, const struct disk *disk,
			 const char *log, struct problem *problem)
{
	const struct named_file files[] = {
		{ arg_text(args, "journal"), "journal",
		  TYPE_JOURNAL | TYPE_RESUMED },
		{ log, "log", TYPE_TEXT | TYPE_RESUMED },
	};
	struct consent consent = arg_consent(args);

	if (!files[0].name)
		return refuse(
			problem,
			"%s needs --journal FILE, on another disk, to hold each track while it is rewritten",
			args->verb->name);
	if (!consent.yes)
		return refuse(
			problem,
			"%s: this formats tracks and writes their data back\nNothing was written. Save the disk with 'wdtool rescue' first; to go ahead, add --yes.",
			disk->dev->name);
	if (dev_check_files(disk->dev, files, ARRAY_SIZE(files), problem) ||
	    guard_ide(disk, &consent, problem))
		return -1;
	return guard_cylinders(disk, usable_cylinders(disk) - 1, problem);
}

struct rewriter *open_rewriter(const struct args *args, const struct disk *disk,
			       const char *log, struct problem *problem)
{
	if (guard_rewrite(args, disk, log, problem))
		return NULL;
	catch_all_signals();
	return rewrite_open(disk, arg_text(args, "journal"),
			    arg_given(args, "force"), problem);
}

static unsigned int nr_tracks(const struct rewriter *rewriter)
{
	return rewriter->disk->geometry.cylinders *
	       rewriter->disk->geometry.heads;
}

unsigned int count_left_alone(const struct rewriter *rewriter)
{
	unsigned int track, count = 0;

	for (track = 0; track < nr_tracks(rewriter); track++)
		count += rewriter->tracks[track].skip_reason != SKIP_NONE;
	return count;
}

void print_left_alone(const struct rewriter *rewriter)
{
	unsigned int track;

	for (track = 0; track < nr_tracks(rewriter); track++) {
		enum skip_reason reason = rewriter->tracks[track].skip_reason;

		if (reason)
			printf("Left alone: cylinder %u, head %u: %s\n",
			       TRACK_ARGS(rewriter->disk, track),
			       skip_reason_texts[reason]);
	}
}

void json_add_left_alone(json_object *root, const struct rewriter *rewriter)
{
	unsigned int track, heads = rewriter->disk->geometry.heads;
	json_object *item, *list = json_add_array(root, "left_alone");

	for (track = 0; track < nr_tracks(rewriter); track++) {
		enum skip_reason reason = rewriter->tracks[track].skip_reason;

		if (!reason)
			continue;
		item = json_add_object(list, NULL);
		json_add_number(item, "cylinder", track / heads);
		json_add_number(item, "head", track % heads);
		json_add_text(item, "reason", skip_reason_names[reason]);
	}
}
