// SPDX-License-Identifier: GPL-2.0-only
/* Getting the heads onto a cylinder, and telling a mis-seek from a blank. */
#include "lib/track/track.h"

/* Seeks from track 0 after which a sound drive's cylinder counts as blank. */
#define BLANK_SEEKS 2
/* At a mis-seek rate of one half, one cylinder in 2^32 is not found. */
#define MAX_SEEKS 32

/* The own head comes first: a read that fails also empties a WD1006's cache. */
static int look_for_id(struct locator *locator, unsigned int track)
{
	unsigned int i, heads = locator->disk->geometry.heads;
	unsigned int base = track - track % heads;
	int found = track_has_ids(locator->disk, track, locator->problem);

	if (found)
		return found < 0 ? -1 : PLACE_OWN_ID;
	for (i = base; i < base + heads && !found; i++)
		if (i != track)
			found = track_has_ids(locator->disk, i,
					      locator->problem);
	if (found)
		return found < 0 ? -1 : PLACE_OTHER_ID;
	return PLACE_BLANK;
}

int locate(struct locator *locator, unsigned int track)
{
	unsigned int seeks, cylinder = track / locator->disk->geometry.heads;

	locator->blank = 0;
	for (seeks = 0; seeks <= MAX_SEEKS; seeks++) {
		int place, sound = 0;

		if (seeks && go_home(locator))
			return -1;
		place = look_for_id(locator, track);
		if (place != PLACE_BLANK)
			return place;
		/* The drive itself senses cylinder 0. */
		if (seeks && !cylinder)
			sound = 1;
		else if (seeks == BLANK_SEEKS)
			sound = seeks_are_sound(locator);
		if (sound < 0)
			return -1;
		if (sound) {
			locator->blank = cylinder + 1;
			return PLACE_BLANK;
		}
	}
	return PLACE_LOST;
}

int track_is_in_place(struct locator *locator, unsigned int track)
{
	unsigned int tries = locator->seeks == SEEKS_SOUND ? ID_TRIES :
							     MAX_SEEKS / 2;
	const struct disk *disk = locator->disk;
	struct track_results results = { 0 };

	/* One read each: after a failure, the driver may move the heads. */
	while (tries-- && !results.ids)
		if (go_home(locator) ||
		    track_read(disk, track,
			       WD_SECTOR_BIT(
				       1 + tries * 5 % disk->geometry.sectors),
			       0, NULL, &results, locator->problem))
			return -1;
	return results.ids != 0;
}

int heads_are_lost(struct locator *locator, unsigned int track)
{
	return failure(
		locator->problem,
		"%s: the heads keep losing their place, and no ID shows that they are on cylinder %u\nCheck the step code and the drive's power and cables.",
		locator->disk->dev->name,
		track / locator->disk->geometry.heads);
}

int locate_and_retry(struct locator *locator, unsigned int track,
		     unsigned int nr_tries, unsigned int usual_tries)
{
	int sound = nr_tries < usual_tries ? 0 : seeks_are_sound(locator);
	int place = sound < 0 ? -1 : locate(locator, track);

	if (place < 0)
		return -1;
	if (place == PLACE_LOST || nr_tries >= MAX_SEEKS)
		return heads_are_lost(locator, track);
	return !sound;
}

static int read_some(struct locator *locator, unsigned int track, u64 sectors,
		     void *data, struct track_results *results)
{
	*results = (struct track_results){ 0 };
	return track_read(locator->disk, track, sectors, ID_TRIES, data,
			  results, locator->problem);
}

int locate_and_read(struct locator *locator, unsigned int track, u64 sectors,
		    void *data, struct track_results *results)
{
	int place;

	if (read_some(locator, track, sectors, data, results))
		return -1;
	if (results->ids)
		return PLACE_OWN_ID;
	if (locator->blank == track / locator->disk->geometry.heads + 1)
		return PLACE_BLANK;
	place = locate(locator, track);
	if (place < 0 || place >= PLACE_BLANK)
		return place;
	return read_some(locator, track, sectors, data, results) ? -1 : place;
}

bool located_read_sector(void *context, u32 lba, u8 *sector)
{
	struct located_reader *located = context;
	struct disk_reader *reader = &located->reader;
	const struct wd_geometry *geometry = &reader->disk->geometry;
	struct chs at = geometry_chs(geometry, lba);
	int fault, place = PLACE_OWN_ID;

	if (reader->failed || lba >= wd_capacity(geometry))
		return false;
	fault = sector_read(reader->disk, at, WD_POLICY_GENTLE, sector,
			    reader->problem);
	if (!fault)
		return true;
	if (fault == WD_FAULT_NO_ID) {
		if (located->lost ||
		    located->locator->blank == at.cylinder + 1U)
			return false;
		place = locate(located->locator, lba / geometry->sectors);
	}
	reader->failed = fault < 0 || place < 0;
	located->lost |= place == PLACE_LOST;
	return place == PLACE_OWN_ID && disk_read_sector(reader, lba, sector);
}
