// SPDX-License-Identifier: GPL-2.0-only
/* Reading a disk for what it holds, so that no mis-seek hides any of it. */
#include "lib/guard/view.h"

/* A dead surface must not take longer than a scan of the disk. */
#define MAX_FAILED_RECOVERIES 32
#define NR_SAMPLES	      8
/* A boot sector, a label or a superblock lies within so many. */
#define FIRST_SECTORS 4

/* Recovery is slow, and wasted on a blank track. */
static int read_track(struct view *view, unsigned int track, u64 sectors,
		      u8 *data, struct track_results *results)
{
	struct locator *locator = &view->locator;
	struct wd_op op = track_op(locator->disk, WD_OP_READ, track, sectors);
	int place;

	/* The seeks have been tried, so one blank cylinder vouches for the next. */
	if (locator->seeks == SEEKS_SOUND && op.cylinder &&
	    locator->blank == op.cylinder)
		locator->blank++;
	place = locate_and_read(locator, track, sectors, data, results);
	if (place != PLACE_OWN_ID)
		return place;
	locator->blank = 0;
	op.sectors &= ~(results->clean | results->marks);
	if (!op.sectors)
		return place;
	if (view->nr_unreadable < MAX_FAILED_RECOVERIES)
		op.policy = WD_POLICY_NORMAL;
	if (dev_run(locator->disk->dev, &op, data, locator->problem))
		return -1;
	track_results_add(results, op.result, op.sectors);
	view->nr_unreadable += wd_count_bits(op.sectors & ~results->good);
	return place;
}

struct viewed_track *view_track(struct view *view, unsigned int track,
				u64 sectors)
{
	struct viewed_track *viewed = &view->tracks[track % VIEW_TRACKS];
	struct track_results results;
	int place;

	if (viewed->number != track + 1)
		viewed->tried = viewed->good = 0;
	viewed->number = track + 1;
	sectors &= ~viewed->tried;
	if (!view->failed && interrupted()) {
		problem_format(view->locator.problem, STATUS_FAILED,
			       "%s: interrupted\nNothing was written.",
			       view->locator.disk->dev->name);
		view->failed = true;
	}
	if (!sectors || view->failed || view->lost)
		return viewed;
	place = read_track(view, track, sectors, viewed->data, &results);
	view->failed = place < 0;
	view->lost = place == PLACE_LOST;
	viewed->tried |= place == PLACE_OWN_ID ? sectors : (u64)-1;
	viewed->good |= place < 0 ? 0 : results.good;
	return viewed;
}

bool view_read_sector(void *context, u32 lba, u8 *sector)
{
	struct view *view = context;
	const struct disk *disk = view->locator.disk;
	unsigned int number = lba % disk->geometry.sectors + 1;
	struct viewed_track *viewed;

	if (lba >= wd_capacity(&disk->geometry))
		return false;
	viewed = view_track(view, lba / disk->geometry.sectors,
			    view->whole_tracks ? whole_track(disk) :
						 WD_SECTOR_BIT(number));
	if (!(viewed->good & WD_SECTOR_BIT(number)))
		return false;
	memcpy(sector, wd_sector_data(viewed->data, number), WD_SECTOR_SIZE);
	return true;
}

/* 1 if a sample shows an ID, 0 if none does, or -1. */
static int sample(struct locator *locator, unsigned int wanted)
{
	const struct wd_geometry *geometry = &locator->disk->geometry;
	unsigned int i;
	int found = 0;

	for (i = 0; i < NR_SAMPLES && !found; i++) {
		unsigned int cylinder = i ? (geometry->cylinders - 1) * i /
							(NR_SAMPLES - 1) :
					    wanted;

		if (go_home(locator))
			return -1;
		found = track_has_ids(locator->disk,
				      cylinder * geometry->heads +
					      i % geometry->heads,
				      locator->problem);
	}
	return found;
}

bool view_shows_ids(struct view *view, unsigned int wanted)
{
	struct locator *locator = &view->locator;
	const struct wd_geometry *geometry = &locator->disk->geometry;
	int place = locate(locator, 0);
	int sound, found = place < 0 ? -1 : place != PLACE_BLANK;

	view->starts_blank = place == PLACE_BLANK;
	if (!found)
		found = sample(locator, wanted);
	/* Heads that are out of alignment find every ID a cylinder away. */
	if (!found)
		found = track_found_by_retries(
			locator, geometry->cylinders / 2 * geometry->heads);
	sound = found ? 1 : seeks_are_sound(locator);
	view->failed = found < 0 || sound < 0;
	view->lost = !sound;
	return found > 0;
}

bool view_shows_data(struct view *view, unsigned int end)
{
	const struct disk *disk = view->locator.disk;
	u64 first = WD_TRACK_MASK(FIRST_SECTORS) & whole_track(disk);
	struct progress progress;
	unsigned int track, sector;
	bool found = false;

	progress_start(&progress, &disk->dev->clock, "looking for volumes", 0,
		       end);
	for (track = 0; track < end && !found && !view->failed; track++) {
		struct viewed_track *viewed = view_track(view, track, first);

		wd_for_each_sector(sector, viewed->good)
			found |= sector_is_distinctive(
				wd_sector_data(viewed->data, sector));
		progress_update(&progress, track);
	}
	progress_clear(&progress);
	return found;
}
