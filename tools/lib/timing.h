/* SPDX-License-Identifier: GPL-2.0-only */
/* The order of a track's sectors, found by timing reads. */
#ifndef LIB_TIMING_H
#define LIB_TIMING_H

#include "lib/device/device.h"

struct track_timing {
	u64 timed; /* WD_SECTOR_BIT() of each sector whose place is known */
	u32 revolution_us; /* 0 if nothing could be timed; so is the rest */
	u32 slot_us;
	/* Slots from one sector to the next; 0 if the table follows no rule. */
	unsigned int interleave;
	/*
	 * The sector number in each slot, counted from the index pulse if
	 * @anchored, else from the first that was timed. 0 where unknown.
	 */
	u8 order[WD_MAX_SECTORS + 1];
	bool anchored; /* the long gap before the index was seen */
	/* Anchored, and every slot's sector is measured or the only one left. */
	bool certain;
};

/*
 * Time the track by dev->geometry. It reads each sector twice, or up to six
 * times if the host is unsteady. Sectors in @skip, such as those known to be bad, are
 * not read. A track that does not read is no failure: see @timing.
 */
int timing_measure(struct dev *dev, unsigned int cylinder, unsigned int head,
		   u64 skip, struct track_timing *timing,
		   struct problem *problem);

/* Slots by which @next's table lags @previous's; -1 if that is not known. */
int timing_skew(const struct track_timing *previous,
		const struct track_timing *next, unsigned int sectors);

#endif
