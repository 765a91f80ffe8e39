/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the interleave and skews that suit this card, drive and host. */
#ifndef LIB_FORMAT_TUNE_H
#define LIB_FORMAT_TUNE_H

#include "lib/device/device.h"
#include "lib/interleave.h"

/* The parts of a struct spacing that are to be measured. */
enum tune_part {
	TUNE_INTERLEAVE = 1 << 0,
	TUNE_HEAD_SKEW = 1 << 1,
	TUNE_CYLINDER_SKEW = 1 << 2,
	TUNE_ALL = (1 << 3) - 1,
};

/* Every card can keep up with it. It serves until something is measured. */
#define FALLBACK_INTERLEAVE 3

struct tuning {
	unsigned int track; /* where it was measured */
	unsigned int widest; /* interleaves from 1 to this were timed */
	/* By interleave: the time to read a track in logical order. */
	u32 track_us[WD_MAX_SECTORS + 1];
};

/*
 * Replace the @parts of @spacing with the best that can be measured. This
 * formats @track over and over, so it must be clean, and its data safe
 * elsewhere. The tracks around it are only read.
 */
int tune(struct dev *dev, unsigned int track, unsigned int parts,
	 struct spacing *spacing, struct tuning *tuning,
	 struct problem *problem);

#endif
