/* SPDX-License-Identifier: GPL-2.0-only */
/* Which files of a rescued image are not whole. */
#ifndef LIB_RESCUE_DAMAGE_H
#define LIB_RESCUE_DAMAGE_H

#include "lib/rescue/store.h"
#include "lib/volume/volume.h"

struct damage {
	enum file_kind kind;
	unsigned int partition;
	bool on_fat;
	const char *container; /* as in struct file */
	const char *path;
	u32 size; /* bytes */
	u32 nr_missing; /* sectors that are not in the image */
	u32 first_missing; /* the LBA of the first of those */
	u32 nr_unsure; /* in the image, but not verified by us: see the grades */
	bool broken; /* its chain or list of blocks is, so more may be missing than is counted */
};

typedef void damage_fn(void *context, const struct damage *damage);

/* Returns the number of volumes that were searched. */
unsigned int damage_walk(struct store *store, damage_fn *visit, void *context);

/*
 * The missing sectors of which nobody can say whether a file had them: those in
 * a volume that is unknown or has lost names, and in space that no sound table
 * calls unused.
 */
u32 damage_count_unknown(struct store *store);

#endif
