/* SPDX-License-Identifier: GPL-2.0-only */
/* From the sector states to a ddrescue mapfile and back. */
#ifndef LIB_RECORD_MAP_H
#define LIB_RECORD_MAP_H

#include "lib/image/image.h"
#include "lib/record/states.h"

/*
 * What the map @name says of its drive: the geometry, if it has one, and the
 * size in bytes. Both are 0 if the map cannot be read.
 */
uint64_t map_peek(const char *name, struct wd_geometry *geometry);

/*
 * Make @states agree with the map, which has the last word on what is in the
 * image, and may name fewer cylinders. Returns 1, or 0 for a map without blocks, or -1.
 */
int map_load(struct sector_states *states, FILE *stream, const char *name,
	     struct problem *problem);
void map_write(const struct sector_states *states, FILE *stream,
	       const struct map_progress *progress);

#endif
