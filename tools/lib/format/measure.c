// SPDX-License-Identifier: GPL-2.0-only
/* What a format learns on a test track: the card's gaps, the best spacing. */
#include "lib/format/format.h"

#define MAX_CANDIDATES 32

/* 1 with @found newly formatted and clean, 0 if no track will do, or -1. */
static int find_test_track(struct format *format, unsigned int *found,
			   struct problem *problem)
{
	const struct disk *disk = format->disk;
	unsigned int track = format->last + 1, tried = 0;
	u8 order[WD_MAX_SECTORS];

	while (track-- > format->first && tried < MAX_CANDIDATES) {
		struct track_results results = { 0 };

		if (format_table(format, track, order))
			continue;
		tried++;
		if (format_track(format, track) ||
		    track_read(disk, track, whole_track(disk), 1, NULL,
			       &results, problem))
			return -1;
		*found = track;
		if (results.clean == whole_track(disk))
			return 1;
	}
	return 0;
}

/* Skews are timed from the tracks beside the test track, so these need IDs. */
static int format_neighbours(struct format *format, unsigned int track)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int cylinder = track / heads;
	unsigned int start = cylinder ? (cylinder - 1) * heads : 0;

	for (track = start; track < start + 2 * heads; track++)
		if (track >= format->first && track <= format->last &&
		    !format_state(format, track)->ids &&
		    format_track(format, track))
			return -1;
	return 0;
}

/* Any track that this card has formatted will do, marks or not. */
static int time_own_slots(struct format *format, unsigned int track,
			  struct problem *problem)
{
	u8 order[WD_MAX_SECTORS];

	if (track_pitch(format->disk, track, format_table(format, track, order),
			&format->slot_us, problem))
		return -1;
	/* If it cannot be timed, it matches no old format. */
	if (!format->slot_us)
		format->slot_us = 1;
	return 0;
}

int format_measure(struct format *format, struct problem *problem)
{
	unsigned int track = format->last;
	int found;

	if (!format->automatic && !format->nr_old_marks)
		return 0;
	found = find_test_track(format, &track, problem);
	if (found < 0 || (!found && format_track(format, track)))
		return -1;
	if (format->nr_old_marks && time_own_slots(format, track, problem))
		return -1;
	if (format->automatic && !found)
		notice("%s: the range has no clean track to measure on; using interleave %u",
		       format->disk->dev->name, format->spacing.interleave);
	else if (format->automatic &&
		 (format_neighbours(format, track) ||
		  tune(&format->locator, track, format->automatic,
		       &format->spacing, &format->tuning)))
		return -1;
	format->automatic = 0;
	return 0;
}
