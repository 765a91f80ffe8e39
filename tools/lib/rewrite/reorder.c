// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measuring and changing the spacing of a disk that holds data. The work starts
 * at the last cylinder, which the BIOS keeps from DOS for tests like these.
 */
#include "lib/guard/guard.h"
#include "lib/rewrite/rewrite.h"

#define SEARCH_CYLINDERS 32
#define PITCH_SAMPLES	 8

static unsigned int usable_tracks(const struct disk *disk)
{
	return usable_cylinders(disk) * disk->geometry.heads;
}

static int take_test_track(struct rewriter *rewriter, unsigned int *track)
{
	const struct disk *disk = rewriter->disk;
	unsigned int left = SEARCH_CYLINDERS * disk->geometry.heads;

	for (*track = usable_tracks(disk); *track && left; left--) {
		int taken = rewrite_take(rewriter, --*track);

		if (taken)
			return taken < 0 ? -1 : 0;
	}
	return failure(
		rewriter->problem,
		"%s: no track from cylinder %u on reads cleanly\nCheck the geometry with 'wdtool probe'. For a blank drive, 'wdtool format' measures the interleave.",
		disk->dev->name, *track / disk->geometry.heads);
}

int reorder_tune(struct rewriter *rewriter, unsigned int parts,
		 struct spacing *spacing, struct tuning *tuning,
		 unsigned int *present)
{
	struct track_timing timing;
	unsigned int track;
	int result;

	/* Any order is safe on a clean track; prefer the one that it had. */
	if (take_test_track(rewriter, &track) ||
	    rewrite_find_order(rewriter, track, 0, &timing) < 0 ||
	    rewrite_hold(rewriter, track, timing.order))
		return -1;
	*present = timing.interleave;
	result = tune(&rewriter->locator, track, parts, spacing, tuning);
	return rewrite_put_back(rewriter) ? -1 : result;
}

static int respace(struct rewriter *rewriter, unsigned int track,
		   const struct spacing *spacing)
{
	const struct disk *disk = rewriter->disk;
	u8 order[WD_MAX_SECTORS];

	interleave_track(&disk->geometry, spacing, TRACK_ARGS(disk, track),
			 order);
	if (rewrite_hold(rewriter, track, order))
		return -1;
	return rewrite_put_back(rewriter);
}

/*
 * With the same card, every field stays where it was and only the numbers move.
 * Another card's gaps lie elsewhere, and a flaw in one can be found by no read.
 * Only a track that this card has formatted shows where it puts its own.
 */
static int check_gaps(struct rewriter *rewriter, const struct spacing *spacing)
{
	const struct disk *disk = rewriter->disk;
	unsigned int i, track;
	u32 own_us, old_us;

	if (take_test_track(rewriter, &track) ||
	    respace(rewriter, track, spacing) ||
	    track_pitch(disk, track, 0, &own_us, rewriter->problem))
		return -1;
	for (i = 0; i < PITCH_SAMPLES && own_us; i++) {
		unsigned int sample = track * i / PITCH_SAMPLES;
		int place = locate(&rewriter->locator, sample);

		if (place == PLACE_LOST)
			return heads_are_lost(&rewriter->locator, sample);
		if (place < 0 ||
		    track_pitch(disk, sample, 0, &old_us, rewriter->problem))
			return -1;
		if (old_us && pitch_differs(own_us, old_us))
			return refuse(
				rewriter->problem,
				"%s was formatted by a card with other gaps (%u us a slot, not %u), so a flaw that a gap hides could end up in data\nOnly track %u/%u was rewritten. Save the disk with 'wdtool rescue', then add --force.",
				disk->dev->name, old_us, own_us,
				TRACK_ARGS(disk, track));
	}
	return 0;
}

/* Tracks that an earlier run did are still read, to make the report whole. */
static int respace_tracks(struct rewriter *rewriter, struct progress *progress)
{
	struct journal_record *record = &rewriter->journal.record;
	unsigned int total = usable_tracks(rewriter->disk);
	unsigned int i, start = record->remaining;

	for (i = 1; i <= total; i++) {
		unsigned int track = (start + total - i) % total;
		int taken = rewrite_take(rewriter, track);

		if (taken < 0)
			return -1;
		if (track < start) {
			/* Never 0, which would say that the job is over. */
			record->remaining = track + 1;
			if (taken && respace(rewriter, track, &record->spacing))
				return -1;
		}
		progress_update(progress, i);
	}
	record->remaining = 0;
	return 0;
}

/* Whether the journal's unfinished job is the one that is asked for. */
static bool resumes(const struct journal_record *record, unsigned int automatic,
		    const struct spacing *spacing)
{
	const struct spacing *job = &record->spacing;

	return record->remaining && job->interleave &&
	       (automatic & TUNE_INTERLEAVE ||
		job->interleave == spacing->interleave) &&
	       (automatic & TUNE_HEAD_SKEW ||
		job->head_skew == spacing->head_skew) &&
	       (automatic & TUNE_CYLINDER_SKEW ||
		job->cylinder_skew == spacing->cylinder_skew);
}

static int start_job(struct rewriter *rewriter, unsigned int automatic,
		     struct spacing *spacing)
{
	struct journal_record *record = &rewriter->journal.record;
	struct tuning tuning;
	unsigned int present;

	record->remaining = 0;
	if (automatic &&
	    reorder_tune(rewriter, automatic, spacing, &tuning, &present))
		return -1;
	if (!rewriter->force && check_gaps(rewriter, spacing))
		return -1;
	record->spacing = *spacing;
	record->remaining = usable_tracks(rewriter->disk);
	return 0;
}

int reorder_disk(struct rewriter *rewriter, unsigned int automatic,
		 struct spacing *spacing)
{
	const struct journal_record *record = &rewriter->journal.record;
	struct progress progress;
	int result;

	if (resumes(record, automatic, spacing))
		*spacing = record->spacing;
	else if (start_job(rewriter, automatic, spacing))
		return -1;
	progress_start(&progress, &rewriter->disk->dev->clock, "rewriting", 0,
		       usable_tracks(rewriter->disk));
	result = respace_tracks(rewriter, &progress);
	progress_clear(&progress);
	return result;
}
