// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a format: write hard patterns, read them without the card's help, and
 * mark what fails. FORMAT reports no errors, so nothing else shows that it
 * took.
 */
#include "lib/format/format.h"

struct verifier {
	struct format *format;
	struct progress progress;
	unsigned int nr_failed;
	u32 silent_heads; /* a bit for each whose last track showed no ID */
	struct problem *problem;
	u8 data[WD_TRACK_BYTES];
};

/* Read the track as formatted, and format it again if that did not take. */
static int check_format(struct verifier *verifier, unsigned int track,
			u64 marks, struct track_results *results)
{
	struct format *format = verifier->format;
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++) {
		int place;

		if (attempt && format_track(format, track))
			return -1;
		place = locate_and_read(&format->locator, track,
					whole_track(format->disk), NULL,
					results);
		if (place == PLACE_LOST)
			return heads_are_lost(&format->locator, track);
		if (place < 0 || track_read_rest(format->disk, track, results,
						 verifier->problem))
			return -1;
		format_state(format, track)->ids = results->ids;
		if (results->ids && results->marks == (marks & results->ids))
			return 0;
	}
	if (!results->ids)
		return 0;
	return failure(
		verifier->problem,
		"%s: track %u/%u keeps its old marks, so the drive does not write\nCheck the drive's cables.",
		format->disk->dev->name, TRACK_ARGS(format->disk, track));
}

/* Put the marks of @failed onto the disk. */
static int mark(struct verifier *verifier, unsigned int track, u64 failed)
{
	struct format *format = verifier->format;
	u8 order[WD_MAX_SECTORS];

	format_table(format, track, order);
	verifier->nr_failed += wd_count_bits(failed);
	format_state(format, track)->failed_slots |=
		slots_of_sectors(order, format->disk->geometry.sectors, failed);
	return format_track(format, track);
}

/* Each round that finds a failure marks it, so the loop ends. */
static int verify_track(struct verifier *verifier, unsigned int track)
{
	struct format *format = verifier->format;
	const struct disk *disk = format->disk;
	u32 head_bit = BIT(track % disk->geometry.heads);
	u8 order[WD_MAX_SECTORS];

	for (;;) {
		u64 marks = format_table(format, track, order);
		struct track_results results;
		u64 good, failed;
		unsigned int i;

		if (check_format(verifier, track, marks, &results))
			return -1;
		verifier->silent_heads &= ~head_bit;
		verifier->silent_heads |= results.ids ? 0 : head_bit;
		good = results.ids & ~marks;
		for (i = 0; i < NR_PATTERNS; i++) {
			pattern_fill(disk, i, verifier->data);
			if (pattern_try(&format->locator, track, verifier->data,
					&good))
				return -1;
		}
		failed = whole_track(disk) & ~(good | marks);
		if (!failed)
			return 0;
		if (mark(verifier, track, failed))
			return -1;
		if (!results.ids)
			return 0;
	}
}

/* 1 if the whole track took the pattern, 0 if not, or -1. */
static int write_pattern(struct verifier *verifier, unsigned int track)
{
	const struct disk *disk = verifier->format->disk;
	struct wd_op op = track_op(disk, WD_OP_WRITE, track, whole_track(disk));
	struct track_results results = { 0 };

	op.max_failures = 1;
	if (dev_run(disk->dev, &op, verifier->data, verifier->problem))
		return -1;
	track_results_add(&results, op.result, op.sectors);
	return results.clean == op.sectors;
}

/* 1 if the whole track holds it, 0 if not, or -1. */
static int read_pattern(struct verifier *verifier, unsigned int track)
{
	const struct disk *disk = verifier->format->disk;
	struct track_results results;

	if (track_compare(disk, track, whole_track(disk), verifier->data,
			  &results, verifier->problem) ||
	    (results.damaged && mark(verifier, track, results.damaged)))
		return -1;
	return results.clean == whole_track(disk);
}

/* Bit 0 of @tracks is @start. Those that fail @step are taken out. */
static int for_tracks(struct verifier *verifier, unsigned int start,
		      u32 *tracks, int (*step)(struct verifier *, unsigned int))
{
	unsigned int i;

	for (i = 0; *tracks >> i; i++) {
		int passed = *tracks >> i & 1 ? step(verifier, start + i) : 1;

		if (passed < 0)
			return -1;
		if (!passed)
			*tracks &= ~BIT(i);
	}
	return 0;
}

/*
 * The skew suits a pass from head to head, while to turn round on one track
 * costs a revolution. Only a track with trouble is tested by itself.
 */
static int verify_cylinder(struct verifier *verifier, unsigned int start,
			   unsigned int end)
{
	struct format *format = verifier->format;
	unsigned int i, track, heads = format->disk->geometry.heads;
	u8 order[WD_MAX_SECTORS];
	u32 plain = 0;

	for (track = start; track < end; track++)
		if (!format_table(format, track, order) &&
		    !(verifier->silent_heads & BIT(track % heads)))
			plain |= BIT(track - start);
	for (i = 0; i < NR_PATTERNS; i++) {
		pattern_fill(format->disk, i, verifier->data);
		if (for_tracks(verifier, start, &plain, write_pattern) ||
		    for_tracks(verifier, start, &plain, read_pattern))
			return -1;
	}
	for (track = start; track < end; track++)
		if (!(plain & BIT(track - start)) &&
		    verify_track(verifier, track))
			return -1;
	return 0;
}

static int verify_tracks(struct verifier *verifier)
{
	struct format *format = verifier->format;
	struct progress *progress = &verifier->progress;

	while (format->resume <= format->last) {
		unsigned int end = format_cylinder_end(format, format->resume);

		if (format_may_go_on(format, verifier->problem) ||
		    verify_cylinder(verifier, format->resume, end))
			return -1;
		format->resume = end;
		snprintf(progress->detail, sizeof(progress->detail),
			 "%u failed", verifier->nr_failed);
		progress_update(progress, end - format->first);
	}
	return 0;
}

int format_verify(struct format *format, struct problem *problem)
{
	struct verifier verifier = { .format = format, .problem = problem };
	int result;

	/* Count the cylinders from track 0 again, not from the format pass. */
	if (go_home(&format->locator))
		return -1;
	progress_start(&verifier.progress, &format->disk->dev->clock,
		       "verifying", 0, format->last + 1 - format->first);
	result = verify_tracks(&verifier);
	progress_clear(&verifier.progress);
	return result;
}
