/* SPDX-License-Identifier: GPL-2.0-only */
/* Defects as the list of blocks that mkfs.fat -l and mke2fs -l read. */
#ifndef LIB_DEFECTS_BLOCKS_H
#define LIB_DEFECTS_BLOCKS_H

#include "lib/defects/defects.h"

#define BLOCK_SECTORS 2 /* mkfs.fat knows no other size */

struct block_list {
	/* The caller sets these: the file system's place, in sectors. */
	u32 start, nr_sectors;

	u32 count, first, last; /* of the blocks printed */
};

/*
 * Print each block that holds a defect of the sorted @list, once. A defect
 * that names no sector takes its whole track.
 */
void blocks_print(struct block_list *blocks, const struct defect_list *list,
		  const struct wd_geometry *geometry, FILE *stream);

#endif
