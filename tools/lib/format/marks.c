// SPDX-License-Identifier: GPL-2.0-only
/* Before a format: which tracks have IDs, and which slots are marked bad. */
#include <stdlib.h>

#include "lib/format/format.h"

/* A shorter range is read track by track even if it seems blank. */
#define MIN_SAMPLED_CYLINDERS 64

struct mark_search {
	struct format *format;
	struct progress progress;
	bool sampling; /* one head a cylinder, until any ID shows */
	bool fits; /* the sectors have been found to fit on a track */
	struct problem *problem;
};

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

static int note_track(struct mark_search *search, unsigned int track,
		      struct track_results *results)
{
	struct format *format = search->format;
	const struct disk *disk = format->disk;
	u64 *ids = &format_state(format, track)->ids;

	if (!results->ids)
		return 0;
	if (track_read_rest(disk, track, results, search->problem))
		return -1;
	*ids = results->clean ?: results->ids;
	if (ids_before_index(disk, ids, search->problem))
		return -1;
	if (!search->fits && results->clean &&
	    results->ids != whole_track(disk) &&
	    results->ids == WD_TRACK_MASK(wd_count_bits(results->ids))) {
		if (check_fit(disk, track, results, search->problem))
			return -1;
		search->fits = true;
	}
	if (!results->marks || format->forget_marks)
		return 0;
	return place_marks(format, track, results, search->problem);
}

/* From @track to its cylinder's end. 1 if there are IDs, 0 if not, or -1. */
static int read_cylinder(struct mark_search *search, unsigned int track)
{
	struct format *format = search->format;
	unsigned int end = format_cylinder_end(format, track);
	struct track_results results;
	bool found = false;

	for (; track < end; track++) {
		int place = locate_and_read(&format->locator, track,
					    whole_track(format->disk), NULL,
					    &results);

		if (place == PLACE_LOST)
			return heads_are_lost(&format->locator, track);
		if (place < 0 || note_track(search, track, &results))
			return -1;
		found |= place != PLACE_BLANK;
	}
	return found;
}

/* The same after a blank cylinder: one try a track, and nothing is noted. */
static int glance(struct mark_search *search, unsigned int track)
{
	const struct disk *disk = search->format->disk;
	unsigned int end = format_cylinder_end(search->format, track);
	struct track_results results = { 0 };

	if (search->sampling) {
		track += track / disk->geometry.heads % (end - track);
		end = track + 1;
	}
	for (; track < end && !results.ids; track++)
		if (track_read(disk, track, WD_SECTOR_BIT(1), 0, NULL, &results,
			       search->problem))
			return -1;
	return results.ids != 0;
}

/*
 * Move @track on, over the blank cylinders from there. A mis-seek among them
 * would hide the IDs that follow, so their end is sought again with care.
 */
static int skip_blank(struct mark_search *search, unsigned int *track)
{
	struct format *format = search->format;
	unsigned int start = *track, heads = format->disk->geometry.heads;
	int found = 0, place;

	for (; *track <= format->last; *track += heads) {
		found = format_may_go_on(format, search->problem) ?
				-1 :
				glance(search, *track);
		if (found)
			break;
		progress_update(&search->progress, *track - format->first);
	}
	if (found < 0)
		return -1;
	for (; *track > start; *track -= heads) {
		place = locate(&format->locator, *track - heads);
		if (place == PLACE_BLANK)
			break;
		if (place < 0)
			return -1;
	}
	if (search->sampling && *track <= format->last)
		*track = start;
	return 0;
}

static int search_tracks(struct mark_search *search)
{
	struct format *format = search->format;
	unsigned int track = format->first;

	while (track <= format->last) {
		int found = format_may_go_on(format, search->problem) ?
				    -1 :
				    read_cylinder(search, track);

		track = format_cylinder_end(format, track);
		if (found < 0 || (!found && skip_blank(search, &track)))
			return -1;
		search->sampling = false;
		progress_update(&search->progress, track - format->first);
	}
	return 0;
}

int format_survey(struct format *format, struct problem *problem)
{
	unsigned int count = format->last + 1 - format->first;
	struct mark_search search = {
		.format = format,
		.sampling = count / format->disk->geometry.heads >=
			    MIN_SAMPLED_CYLINDERS,
		.problem = problem,
	};
	int result;

	format->locator = (struct locator){ .disk = format->disk,
					    .problem = problem };
	format->resume = format->first;
	format->tracks = allocate(count, sizeof(*format->tracks), problem);
	if (!format->tracks || format_check_card(format, problem))
		return -1;
	progress_start(&search.progress, &format->disk->dev->clock,
		       "reading marks", 0, count);
	result = search_tracks(&search);
	progress_clear(&search.progress);
	return result;
}

void format_free(struct format *format)
{
	free(format->tracks);
	defects_free(&format->defects);
}
