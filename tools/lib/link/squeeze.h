/* SPDX-License-Identifier: GPL-2.0-only */
/* Sector data as it crosses the link. It always ends its message. */
#ifndef LIB_LINK_SQUEEZE_H
#define LIB_LINK_SQUEEZE_H

#include "lib/link/cursor.h"

/* Both touch only the @sectors of @track, which may be NULL if none. */
void put_sectors(struct writer *out, u64 sectors, void *track);
void get_sectors(struct reader *in, u64 sectors, void *track);

/* Whether a sector is one byte, repeated. */
static inline bool sector_is_fill(const u8 *sector)
{
	return !memcmp(sector, sector + 1, WD_SECTOR_SIZE - 1);
}

#endif
