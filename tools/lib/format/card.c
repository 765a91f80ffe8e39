// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether the card translates. An RLL card may present its 26 sectors as 17,
 * on more cylinders. It translates the read that proves the position, but not
 * the FORMAT, which then erases other sectors than those that were named.
 */
#include "lib/format/format.h"

#define RLL_SECTORS	   26
#define TRANSLATED_SECTORS 17
/* Far enough in that no mis-seek makes up the difference. */
#define TEST_CYLINDER 26
#define ROUNDS	      3

/* A read of @cylinder moves the heads, and the way back tells how far. */
static int time_way_back(struct format *format, unsigned int sectors,
			 unsigned int cylinder, u32 *us)
{
	struct disk disk = *format->disk;
	struct track_results results = { 0 };
	struct problem *problem = format->locator.problem;

	disk.geometry.sectors = sectors;
	if (go_home(&format->locator) ||
	    track_read(&disk, cylinder * disk.geometry.heads, WD_SECTOR_BIT(1),
		       0, NULL, &results, problem))
		return -1;
	return time_restore(&format->locator, us);
}

/* 1 if the disk has tracks with more sectors, 0 if none shows, or -1. */
static int has_more_sectors(struct format *format, struct problem *problem)
{
	const struct wd_geometry *geometry = &format->disk->geometry;
	const unsigned int tracks[] = {
		0, format->first, geometry->cylinders / 2 * geometry->heads
	};
	int found = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(tracks) && !found; i++)
		found = track_has_more_sectors(format->disk, tracks[i],
					       problem);
	return found;
}

int format_check_card(struct format *format, struct problem *problem)
{
	const struct wd_geometry *geometry = &format->disk->geometry;
	unsigned int i, cylinder = geometry->cylinders * TRANSLATED_SECTORS /
				   RLL_SECTORS;
	u32 translated_us, native_us;
	int found;

	if (geometry->sectors != TRANSLATED_SECTORS)
		return 0;
	found = has_more_sectors(format, problem);
	if (found <= 0)
		return found;
	if (cylinder > TEST_CYLINDER)
		cylinder = TEST_CYLINDER;
	for (i = 0; i < ROUNDS; i++) {
		if (time_way_back(format, TRANSLATED_SECTORS, cylinder,
				  &translated_us) ||
		    time_way_back(format, RLL_SECTORS, cylinder, &native_us))
			return -1;
		if (translated_us < native_us / 8 * 7)
			return refuse(
				problem,
				"%s: the card seems to translate its 26 sectors a track to 17, so a FORMAT would erase other tracks than those named\nNothing was written. Give the drive's own geometry, with 26 sectors, or turn the translation off.",
				format->disk->dev->name);
	}
	return 0;
}
