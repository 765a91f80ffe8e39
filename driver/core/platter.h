/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads of one sector that surely come from the platter, not from a cache. */
#ifndef WD_CORE_PLATTER_H
#define WD_CORE_PLATTER_H

#include "heads.h"

/* One sector of the track of @op, from wherever the card has it. */
enum wd_fault wd_read_one(struct wd_drive *drive, const struct wd_op *op,
			  unsigned int sector, u8 opcode, u8 *data,
			  struct wd_reply *reply);

/* The same, but from the platter. */
enum wd_fault wd_read_platter(struct wd_drive *drive, const struct wd_op *op,
			      unsigned int sector, u8 opcode, u8 *data,
			      struct wd_reply *reply);

/*
 * Read a sector of another track, if possible on the same cylinder. That turns
 * a cache away from this one, and shows whether the heads are in place.
 */
enum wd_fault wd_detour(struct wd_drive *drive, const struct wd_op *op,
			unsigned int sector);

/* The sectors of this track that a cache might pass off as clean. */
u64 wd_suspects(struct wd_place track);
void wd_suspect(struct wd_place track, unsigned int sector);

/* Empty a READ that is in flight, if there is one. No command can abort it. */
void wd_land(struct wd_card *card);

#endif
