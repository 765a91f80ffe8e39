// SPDX-License-Identifier: GPL-2.0-only
/* Before a format: which tracks have IDs, and which slots are marked bad. */
#include <stdlib.h>

#include "lib/format/format.h"

static u64 all_slots(const struct disk *disk)
{
	return whole_track(disk) >> 1;
}

/*
 * A mark names a sector, and the next format may put that sector elsewhere.
 * Time the good sectors; the slots that none of them is in are the bad ones.
 */
static int place_marks(struct format *format, unsigned int track,
		       const struct track_results *results,
		       struct problem *problem)
{
	struct track_state *state = format_state(format, track);
	const struct disk *disk = format->disk;
	u64 good = whole_track(disk) & ~results->marks;
	struct track_timing timing;

	format->nr_old_marks += wd_count_bits(results->marks);
	state->old_slots = all_slots(disk);
	if (!good)
		return 0;
	if (track_time(disk, track, results->marks, &timing, problem))
		return -1;
	if (!timing.anchored || (good & ~timing.timed)) {
		format->nr_widened++;
		return 0;
	}
	state->old_slots &= ~slots_of_sectors(timing.order,
					      disk->geometry.sectors, good);
	state->slot_us = timing.slot_us;
	return 0;
}

/* What the card can read, it has the data rate for, and no other. */
static int check_fit(const struct disk *disk, unsigned int track,
		     const struct track_results *results,
		     struct problem *problem)
{
	unsigned int sectors = disk->geometry.sectors;
	struct disk as_found = *disk;
	u32 slot_us;

	as_found.geometry.sectors = wd_count_bits(results->ids);
	if (track_pitch(&as_found, track, ~results->clean, &slot_us, problem))
		return -1;
	/* A tenth is more than any card can save on gaps. */
	if (slot_us * sectors * 9 / 10 <= REVOLUTION_US)
		return 0;
	return refuse(
		problem,
		"%s: %u sectors do not fit on a track at this card's data rate\nNothing was written. An MFM card writes 17, an RLL card 26.",
		disk->dev->name, sectors);
}

static int survey_tracks(struct format *format, struct progress *progress,
			 struct problem *problem)
{
	const struct disk *disk = format->disk;
	struct sweep sweep = { 0 };
	struct track_results results;
	bool fits = false;
	unsigned int track;

	for (track = format->first; track <= format->last; track++) {
		if (format_may_go_on(format, problem) ||
		    sweep_read_all(disk, &sweep, track, &results, problem))
			return -1;
		if (!fits && results.clean &&
		    results.ids != whole_track(disk) &&
		    results.ids == WD_TRACK_MASK(wd_count_bits(results.ids))) {
			if (check_fit(disk, track, &results, problem))
				return -1;
			fits = true;
		}
		format_state(format, track)->ids = results.clean ?: results.ids;
		if (results.marks && !format->forget_marks &&
		    place_marks(format, track, &results, problem))
			return -1;
		progress_update(progress, track + 1 - format->first);
	}
	return 0;
}

int format_survey(struct format *format, struct problem *problem)
{
	unsigned int count = format->last + 1 - format->first;
	struct progress progress;
	int result;

	format->resume = format->first;
	format->tracks = calloc(count, sizeof(*format->tracks));
	if (!format->tracks)
		return out_of_memory(problem);
	progress_start(&progress, &format->disk->dev->clock, "reading marks", 0,
		       count);
	result = survey_tracks(format, &progress, problem);
	progress_clear(&progress);
	return result;
}

void format_free(struct format *format)
{
	free(format->tracks);
	defects_free(&format->defects);
}
