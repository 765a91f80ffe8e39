// SPDX-License-Identifier: GPL-2.0-only
/* Defects as the list of blocks that mkfs.fat -l and mke2fs -l read. */
#include "lib/defects/defects.h"

static void print_block_of(struct block_list *blocks, u32 lba, FILE *stream)
{
	u32 block = (lba - blocks->start) / BLOCK_SECTORS;

	/* Half a block at the end is no part of the file system. */
	if (lba < blocks->start ||
	    block >= blocks->nr_sectors / BLOCK_SECTORS ||
	    (blocks->count && block <= blocks->last))
		return;
	if (!blocks->count++)
		blocks->first = block;
	blocks->last = block;
	fprintf(stream, "%u\n", block);
}

void blocks_print(struct block_list *blocks, const struct defect_list *list,
		  const struct wd_geometry *geometry, FILE *stream)
{
	size_t i;

	for (i = 0; i < list->count; i++) {
		const struct defect *defect = &list->items[i];
		struct chs chs = { defect->cylinder, defect->head, 0 };
		u64 sectors = defect->sector ? WD_SECTOR_BIT(defect->sector) :
					       WD_TRACK_MASK(geometry->sectors);

		wd_for_each_sector(chs.sector, sectors)
			print_block_of(blocks, geometry_lba(geometry, chs),
				       stream);
	}
}
