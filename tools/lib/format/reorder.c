// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measuring and changing the spacing of a disk that holds data. The work starts
 * at the last cylinder, which the BIOS keeps from DOS for tests like these.
 */
#include "lib/base/base.h"
#include "lib/format/reorder.h"
#include "lib/guard/guard.h"
#include "lib/base/base.h"

#define SEARCH_CYLINDERS 32
#define PITCH_SAMPLES	 8

static unsigned int usable_tracks(const struct dev *dev)
{
	return usable_cylinders(dev) * dev->geometry.heads;
}

static int may_go_on(struct rewriter *rewriter)
{
	if (!interrupted())
		return 0;
	return failure(
		rewriter->problem,
		"%s: interrupted between two tracks; the disk is whole\nRun the same command again to go on.",
		rewriter->dev->name);
}

static int take_test_track(struct rewriter *rewriter, unsigned int *track)
{
	struct dev *dev = rewriter->dev;
	unsigned int left = SEARCH_CYLINDERS * dev->geometry.heads;

	for (*track = usable_tracks(dev); *track && left; left--) {
		int taken = may_go_on(rewriter) ?:
				    rewrite_take(rewriter, --*track);

		if (taken)
			return taken < 0 ? -1 : 0;
	}
	return failure(
		rewriter->problem,
		"%s: no track from cylinder %u on reads cleanly\nCheck the geometry with 'wdtool probe'. For a blank drive, 'wdtool format' measures the interleave.",
		dev->name, *track / dev->geometry.heads);
}

/* Any order is safe on a clean track; the one it had is the least surprise. */
static int find_order(struct rewriter *rewriter, unsigned int track,
		      struct track_timing *timing)
{
	struct dev *dev = rewriter->dev;

	if (track_time(dev, track, 0, timing, rewriter->problem))
		return -1;
	if (timing->timed != whole_track(dev))
		interleave_table(dev->geometry.sectors,
				 timing->interleave ?: FALLBACK_INTERLEAVE, 0,
				 timing->order);
	return 0;
}

int reorder_tune(struct rewriter *rewriter, unsigned int parts,
		 struct spacing *spacing, struct tuning *tuning,
		 unsigned int *present)
{
	struct track_timing timing;
	unsigned int track;
	int result;

	if (take_test_track(rewriter, &track) ||
	    find_order(rewriter, track, &timing) ||
	    rewrite_hold(rewriter, track, timing.order))
		return -1;
	*present = timing.interleave;
	result = tune(rewriter->dev, track, parts, spacing, tuning,
		      rewriter->problem);
	return rewrite_put_back(rewriter) ?: result;
}

static int respace(struct rewriter *rewriter, unsigned int track,
		   const struct spacing *spacing)
{
	struct dev *dev = rewriter->dev;
	u8 order[WD_MAX_SECTORS];

	interleave_track(&dev->geometry, spacing, TRACK_ARGS(dev, track),
			 order);
	return rewrite_hold(rewriter, track, order) ?:
						      rewrite_put_back(rewriter);
}

/*
 * With the same card, every field stays where it was and only the numbers move.
 * Another card's gaps lie elsewhere, and a flaw in one can be found by no read.
 * Only a track that this card has formatted shows where it puts its own.
 */
static int check_gaps(struct rewriter *rewriter, const struct spacing *spacing)
{
	struct dev *dev = rewriter->dev;
	unsigned int i, track;
	u32 own_us, old_us;

	if (take_test_track(rewriter, &track) ||
	    respace(rewriter, track, spacing) ||
	    track_pitch(dev, track, 0, &own_us, rewriter->problem))
		return -1;
	for (i = 0; i < PITCH_SAMPLES && own_us; i++) {
		if (track_pitch(dev, track * i / PITCH_SAMPLES, 0, &old_us,
				rewriter->problem))
			return -1;
		if (old_us && pitch_differs(own_us, old_us))
			return refuse(
				rewriter->problem,
				"%s was formatted by a card with other gaps (%u us a slot, not %u), so a flaw that a gap hides could end up in data\nOnly track %u/%u was rewritten. Save the disk with 'wdtool rescue', then add --force.",
				dev->name, old_us, own_us,
				TRACK_ARGS(dev, track));
	}
	return 0;
}

/* Tracks that an earlier run did are still read, to make the report whole. */
static int respace_tracks(struct rewriter *rewriter, struct progress *progress)
{
	struct journal_record *record = &rewriter->journal.record;
	unsigned int total = usable_tracks(rewriter->dev);
	unsigned int i, start = record->remaining;

	for (i = 1; i <= total; i++) {
		unsigned int track = (start + total - i) % total;
		int taken = may_go_on(rewriter) ?:
						  rewrite_take(rewriter, track);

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
	record->remaining = usable_tracks(rewriter->dev);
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
	progress_start(&progress, &rewriter->dev->clock, "rewriting", 0,
		       usable_tracks(rewriter->dev));
	result = respace_tracks(rewriter, &progress);
	progress_clear(&progress);
	return result;
}
