// SPDX-License-Identifier: GPL-2.0-only
/*
 * Rewriting tracks as they are. Writing a sector renews only its data: its ID
 * fades on until the track is formatted.
 */
#include "lib/rewrite/rewrite.h"

struct refresher {
	struct rewriter *rewriter;
	struct refresh *refresh;
	u32 own_slot_us; /* of this card's format, once it has made one */
	bool counted; /* some track's sectors have been */
	struct recovery recovery;
	struct track_timing timing;
};

/* 1 if the track is to be rewritten, 0 if not, or -1. */
static int needs_refresh(struct refresher *refresher, unsigned int track,
			 struct track_results *results)
{
	struct rewriter *rewriter = refresher->rewriter;
	const struct disk *disk = rewriter->disk;

	if (rewrite_read(rewriter, track, results))
		return -1;
	if (!results->ids) {
		rewriter->tracks[track].skip_reason = SKIP_NO_ID;
		return 0;
	}
	if (track_read(disk, track, whole_track(disk) & ~results->tried, 0,
		       rewriter->journal.data, results, rewriter->problem))
		return -1;
	/* Or sectors that were never read would pass for sound. */
	if (!refresher->counted && rewrite_count_sectors(rewriter, track))
		return -1;
	refresher->counted = true;
	if ((results->clean | results->marks) == whole_track(disk))
		return refresher->refresh->all && results->clean;
	refresher->refresh->nr_weak++;
	return 1;
}

/* Get the data and the order. Returns an enum skip_reason, or -1. */
static int prepare(struct refresher *refresher,
		   const struct track_results *first)
{
	struct rewriter *rewriter = refresher->rewriter;
	struct recovery *recovery = &refresher->recovery;
	struct track_timing *timing = &refresher->timing;
	bool accept_loss = refresher->refresh->accept_loss;
	unsigned int track = recovery->track;
	int certain;

	if (recover_track(rewriter, first, accept_loss, recovery))
		return -1;
	/* Recovery seeks, so where seeks fail, the sector may be sound. */
	if (recovery->unrecovered && accept_loss) {
		int sound = seeks_are_sound(&rewriter->locator);

		if (sound <= 0)
			return sound ? -1 : SKIP_BAD_SEEKS;
		/* The geometry may be at fault too, so have it checked now. */
		rewriter->nr_taken = 0;
	}
	if (recovery->unrecovered && !accept_loss)
		return SKIP_UNRECOVERED;
	if (locate(&rewriter->locator, track) < 0 ||
	    rewrite_check_sectors(rewriter, track))
		return -1;
	certain = rewrite_find_order(rewriter, track, recovery->marks, timing);
	if (certain < 0)
		return -1;
	/* A known flaw may pass the test, and must stay under its own sector. */
	if (!certain && (recovery->marks || rewriter->tracks[track].flaw))
		return SKIP_NO_ORDER;
	if (certain && refresher->own_slot_us && !rewriter->force &&
	    pitch_differs(refresher->own_slot_us, timing->slot_us))
		return SKIP_OTHER_GAPS;
	if (recovery_log(rewriter, recovery, refresher->refresh->log_path))
		return -1;
	refresher->refresh->nr_logged += wd_count_bits(recovery->corrected |
						       recovery->unrecovered);
	return recovery->unrecovered && !accept_loss ? SKIP_UNRECOVERED :
						       SKIP_NONE;
}

static int hold(struct refresher *refresher)
{
	struct journal *journal = &refresher->rewriter->journal;
	const struct recovery *recovery = &refresher->recovery;
	struct problem *problem = refresher->rewriter->problem;

	journal->record.track = recovery->track;
	memcpy(journal->record.order, refresher->timing.order,
	       journal->record.geometry.sectors);
	journal->record.keeps_order = true;
	/* With fresh check bytes, a guess would pass for the data. */
	journal->record.new_marks = recovery->unrecovered;
	journal->record.marks = recovery->marks | recovery->unrecovered;
	if (journal_hold(journal, problem))
		return -1;
	return recovery->unrecovered ? journal_set_aside(journal, problem) : 0;
}

/* A mark costs a file here, so a sector has to fail the same pattern twice. */
static int test_surface(struct refresher *refresher, u64 *failed)
{
	struct rewriter *rewriter = refresher->rewriter;
	const struct journal_record *record = &rewriter->journal.record;
	const struct disk *disk = rewriter->disk;
	u8 data[WD_TRACK_BYTES];
	unsigned int pattern;

	*failed = 0;
	for (pattern = 0; pattern < NR_HARD_PATTERNS; pattern++) {
		u64 tested = whole_track(disk) & ~(record->marks | *failed);
		u64 good = tested, good_again;

		pattern_fill(disk, pattern, data);
		if (pattern_try(&rewriter->locator, record->track, data, &good))
			return -1;
		good_again = tested & ~good;
		if (pattern_try(&rewriter->locator, record->track, data,
				&good_again))
			return -1;
		*failed |= tested & ~(good | good_again);
	}
	return 0;
}

/*
 * A mark in a table would cost a whole volume, and one on most of a track
 * points to the drive. Such sectors keep their data for as long as it reads.
 */
static bool must_spare(const struct rewriter *rewriter, unsigned int track,
		       u64 failed)
{
	return rewriter->tracks[track].has_tables ||
	       wd_count_bits(failed) > rewriter->disk->geometry.sectors / 2;
}

static int rewrite(struct refresher *refresher, u64 ids)
{
	struct rewriter *rewriter = refresher->rewriter;
	const struct journal_record *record = &rewriter->journal.record;
	const struct disk *disk = rewriter->disk;
	char text[RANGES_SIZE];
	u64 failed, spared;

	if (hold(refresher) || rewrite_format(rewriter, ids) ||
	    test_surface(refresher, &failed))
		return -1;
	spared = must_spare(rewriter, record->track, failed) ? failed : 0;
	if (rewrite_write_back(rewriter, failed & ~spared))
		return -1;
	spared &= ~record->marks;
	if (spared)
		notice("%s: track %u/%u: sector %s fails the test, but is not marked, since too much depends on it",
		       disk->dev->name, TRACK_ARGS(disk, record->track),
		       ranges_text(spared >> disk->geometry.zero_based, text));
	refresher->refresh->nr_spared += wd_count_bits(spared);
	refresher->refresh->nr_corrected +=
		wd_count_bits(refresher->recovery.corrected & ~record->marks);
	refresher->refresh->nr_rewritten++;
	if (refresher->own_slot_us)
		return 0;
	return track_pitch(disk, record->track, record->marks,
			   &refresher->own_slot_us, rewriter->problem);
}

static int refresh_track(struct refresher *refresher, unsigned int track)
{
	struct track_results first;
	int result = needs_refresh(refresher, track, &first);

	if (result <= 0)
		return result;
	refresher->recovery = (struct recovery){ .track = track };
	result = prepare(refresher, &first);
	if (result < 0)
		return -1;
	refresher->rewriter->tracks[track].skip_reason = result;
	return result ? 0 : rewrite(refresher, first.ids);
}

int refresh_disk(struct rewriter *rewriter, struct refresh *refresh)
{
	struct refresher refresher = { .rewriter = rewriter,
				       .refresh = refresh };
	struct progress progress;
	unsigned int track;
	int result = 0;

	progress_start(&progress, &rewriter->disk->dev->clock, "refreshing", 0,
		       refresh->last + 1 - refresh->first);
	for (track = refresh->first; track <= refresh->last && !result;
	     track++) {
		result = refresh_track(&refresher, track);
		snprintf(progress.detail, sizeof(progress.detail),
			 "%u rewritten", refresh->nr_rewritten);
		progress_update(&progress, track + 1 - refresh->first);
	}
	progress_clear(&progress);
	return result;
}
