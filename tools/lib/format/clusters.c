// SPDX-License-Identifier: GPL-2.0-only
/* The tracks where DOS has found a flaw, although they may read well today. */
#include "lib/fat.h"
#include "lib/format/rewrite.h"

static void note_volume(struct rewriter *rewriter, struct fat *fat)
{
	const struct wd_geometry *geometry = &rewriter->dev->geometry;
	u32 lba, capacity = wd_capacity(geometry);

	fat_load(fat);
	for (lba = fat->data_start; lba < fat->end && lba < capacity; lba++) {
		u8 *hindrance = &rewriter->hindrances[lba / geometry->sectors];
		enum fat_use use = fat_use(fat, lba);

		if (use == FAT_BAD)
			*hindrance = HINDRANCE_BAD_CLUSTER;
		else if (use == FAT_UNKNOWN && !*hindrance)
			*hindrance = HINDRANCE_NO_FAT;
	}
}

void rewrite_note_bad_clusters(struct rewriter *rewriter)
{
	struct layout layout;
	struct fat fat;
	unsigned int i;

	layout_read(&layout, rewrite_read_sector, rewriter);
	if (!layout.readable || layout.incomplete)
		notice("%s: a partition table cannot be read, so bad clusters may go unseen",
		       rewriter->dev->name);
	for (i = 0; i < layout.nr_partitions; i++) {
		struct partition *partition = &layout.partitions[i];

		if (!layout_read_bpb(partition, rewrite_read_sector,
				     rewriter) ||
		    !fat_open(&fat, partition, rewrite_read_sector, rewriter))
			continue;
		note_volume(rewriter, &fat);
		fat_close(&fat);
	}
}
