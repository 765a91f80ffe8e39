/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads of one sector that surely come from the platter, not from a cache. */
#ifndef WD_CORE_REREAD_H
#define WD_CORE_REREAD_H

#include "../heads.h"

/* One slow repeat may have been a late interrupt. */
#define WD_SLOW_REPEATS 4

static inline bool wd_has_no_cache(const struct wd_card *card)
{
	return !card->cache && card->slow_repeats == WD_SLOW_REPEATS;
}

/* One sector of the track of @op, from wherever the card has it. */
enum wd_fault wd_read_one(struct wd_drive *drive, const struct wd_op *op,
			  unsigned int sector, enum wd_command_code code,
			  u8 *data, struct wd_reply *reply);

/* The same, but from the platter. */
enum wd_fault wd_read_uncached(struct wd_drive *drive, const struct wd_op *op,
			       unsigned int sector, enum wd_command_code code,
			       u8 *data, struct wd_reply *reply);

/*
 * Read a sector of another track, if possible on the same cylinder. That evicts
 * this track from a cache, and shows whether the heads are on the cylinder.
 */
enum wd_fault wd_read_other_track(struct wd_drive *drive,
				  const struct wd_op *op, unsigned int sector);

#endif
