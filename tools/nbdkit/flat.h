/* SPDX-License-Identifier: GPL-2.0-only */
/* A disk as a run of bytes, in logical order. It knows nothing of nbdkit. */
#ifndef NBDKIT_FLAT_H
#define NBDKIT_FLAT_H

#include "lib/track/track.h"

struct flat_disk;

/* Release it with free(). */
struct flat_disk *flat_new(const struct disk *disk, struct problem *problem);

u64 flat_size(const struct flat_disk *flat);

/*
 * The bytes must lie within the size. Each call fails if any of its sectors
 * does. A sector that has failed to read is not tried again until it is written.
 */
int flat_read(struct flat_disk *flat, void *bytes, u32 count, u64 offset,
	      struct problem *problem);
int flat_write(struct flat_disk *flat, const void *bytes, u32 count, u64 offset,
	       struct problem *problem);

#endif
