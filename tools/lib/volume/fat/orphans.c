// SPDX-License-Identifier: GPL-2.0-only
/*
 * A lost directory sector hides the directories that it named, though they may
 * read well. The FAT still shows where to look: most directories are a chain of
 * one cluster, and these are chains that no known entry leads to.
 */
#include "lib/volume/fat/fat.h"

#define NR_CLUSTER_NUMBERS 0x10000
#define FIRST_END_MARK	   0xfff8

static void mark(u8 *reached, unsigned int cluster)
{
	if (cluster < NR_CLUSTER_NUMBERS)
		reached[cluster / 8] |= BIT(cluster % 8);
}

static void mark_file(void *reached, const struct volume *volume,
		      struct file *file)
{
	const struct fat *fat = fat_of(volume);
	u32 lba, nr_sectors;

	if (fat_next_extent(volume, file, &lba, &nr_sectors))
		mark(reached,
		     FIRST_CLUSTER + (lba - fat->data_start) /
					     fat->volume.block_sectors);
}

void fat_find_orphans(struct fat *fat, want_fn *want, void *context)
{
	unsigned int end = FIRST_CLUSTER + fat->nr_clusters, cluster;
	u8 reached[NR_CLUSTER_NUMBERS / 8] = { 0 };

	if (!fat_walk(fat, mark_file, reached))
		return;
	for (cluster = FIRST_CLUSTER; cluster < end; cluster++)
		mark(reached, fat_entry(fat, cluster));
	for (cluster = FIRST_CLUSTER; cluster < end; cluster++) {
		unsigned int next = fat_entry(fat, cluster);

		if (next >= FIRST_END_MARK && next < NR_CLUSTER_NUMBERS &&
		    !(reached[cluster / 8] & BIT(cluster % 8)))
			want(context, fat_cluster_lba(fat, cluster),
			     fat->volume.block_sectors);
	}
}
