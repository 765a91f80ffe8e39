/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the FAT volumes of a disk that may have lost their first sectors. */
#ifndef LIB_RESCUE_VOLUMES_H
#define LIB_RESCUE_VOLUMES_H

#include "lib/fat.h"

/*
 * Like layout_read(). Without sector 0 it looks where DOS puts its first
 * partition, and layout->readable stays false.
 */
void volumes_find(struct layout *layout, const struct wd_geometry *geometry,
		  read_sector_fn *reader, void *context);

/*
 * Like layout_read_bpb(). Without the boot sector it tries the layouts that DOS
 * and mkfs.fat would have chosen, for one whose second table is in its place.
 */
bool volume_find_bpb(struct partition *partition, read_sector_fn *reader,
		     void *context);

/* If directory sectors are missing, tell @want where their children may be. */
void volume_find_orphans(struct fat *fat, fat_want_fn *want, void *context);

#endif
