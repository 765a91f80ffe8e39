/* SPDX-License-Identifier: GPL-2.0-only */
/* From the ledger to a ddrescue mapfile and back. */
#ifndef LIB_RESCUE_MAP_H
#define LIB_RESCUE_MAP_H

#include "lib/image/image.h"
#include "lib/rescue/ledger.h"

/*
 * Make @ledger agree with the map, which has the last word on what is in the
 * image. Returns 1, or 0 for a map without blocks, or -1.
 */
int map_load(struct ledger *ledger, FILE *stream, const char *name,
	     struct problem *problem);
void map_write(const struct ledger *ledger, FILE *stream,
	       const struct map_progress *progress);

#endif
