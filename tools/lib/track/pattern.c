// SPDX-License-Identifier: GPL-2.0-only
/* Testing the surface: write hard patterns, and read them with no help. */
#include "lib/track/track.h"

#define PERIOD 3
/* A mark is permanent, so a stall of the card or the host causes none. */
#define USUAL_TRIES 2

/*
 * 110 over and over sets the shortest and the longest spans between flux
 * changes side by side, which shifts the peaks most; its complement moves them
 * onto other spots. Zeros have the most flux changes.
 */
static const u8 patterns[NR_PATTERNS][PERIOD] = {
	{ 0x6d, 0xb6, 0xdb },
	{ 0x92, 0x49, 0x24 },
	{ 0x00, 0x00, 0x00 },
};

void pattern_fill(const struct disk *disk, unsigned int pattern, u8 *data)
{
	unsigned int i;

	for (i = 0; i < WD_SECTOR_SIZE; i++)
		data[i] = patterns[pattern][i % PERIOD];
	for (i = 2; i <= disk->geometry.sectors; i++)
		memcpy(wd_sector_data(data, i), data, WD_SECTOR_SIZE);
}

bool sector_is_pattern(const u8 *sector)
{
	unsigned int i;

	for (i = 0; i < NR_PATTERNS; i++)
		if (!memcmp(sector, patterns[i], PERIOD))
			return bytes_repeat(sector, WD_SECTOR_SIZE, PERIOD);
	return false;
}

int pattern_try(struct locator *locator, unsigned int track, u8 *data,
		u64 *good)
{
	struct track_results results;
	unsigned int nr_tries = 0;
	u64 sectors = *good;
	int again = sectors != 0;

	while (again > 0) {
		if (track_write(locator->disk, track, sectors, data,
				locator->problem) ||
		    track_compare(locator->disk, track, sectors, data, &results,
				  locator->problem))
			return -1;
		*good &= ~results.damaged;
		sectors &= ~(results.clean | results.damaged);
		if (!sectors)
			return 0;
		again = locate_and_retry(locator, track, ++nr_tries,
					 USUAL_TRIES);
	}
	*good &= ~sectors;
	return again;
}
