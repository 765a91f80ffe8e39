/* SPDX-License-Identifier: GPL-2.0-only */
/* From all the long reads of one sector, over all runs, to its best bytes. */
#ifndef LIB_RECORD_TALLY_H
#define LIB_RECORD_TALLY_H

#include "lib/record/repair.h"

/* All zeros is a tally without readings. */
struct tally {
	unsigned int nr_readings;
	unsigned int nr_check; /* of the latest of those; 0 if there is none */
	struct repair best; /* the majority, while it is unrecovered */

	/* Each vote starts again when it is full. */
	struct wd_vote pooled; /* of all series */
	struct wd_vote series; /* of the latest alone */
	struct repair_log log;
};

/* The drive may read differently from here on, as in a new run. */
void tally_start_series(struct tally *tally);

/* Count the reading @raw, and look for bursts in it as far as @scope says. */
void tally_add(struct tally *tally, enum wd_code code, const u8 *raw,
	       enum repair_scope scope);

/* Verify the sector as @data, if it is that but for a burst. */
bool tally_try_copy(struct tally *tally, const u8 *data);

#endif
