// SPDX-License-Identifier: GPL-2.0-only
/* Finding a FAT volume's directories a level at a time, for a rescue to fetch. */
#include "lib/volume/fat/fat.h"

static void queue_directories(struct fat *fat, u32 lba, u32 nr_sectors)
{
	u8 sector[WD_SECTOR_SIZE];
	unsigned int cluster;
	const u8 *entry;

	for (; nr_sectors; nr_sectors--, lba++) {
		if (!source_read(&fat->volume.source, lba, sector))
			continue;
		for (entry = sector; entry < sector + sizeof(sector);
		     entry += DIRENT_SIZE) {
			if (entry[0] == NAME_END)
				return;
			if (entry[0] == NAME_DELETED ||
			    !dirent_is_file(entry) ||
			    !(entry[11] & ATTRIBUTE_DIRECTORY))
				continue;
			for (cluster = dirent_cluster(entry);
			     fat_claim(fat, cluster);
			     cluster = fat_entry(fat, cluster))
				fat->queue[fat->nr_queued++] = cluster;
		}
	}
}

unsigned int fat_explore(struct fat *fat, want_fn *want, void *context)
{
	unsigned int i, known = fat->nr_queued;

	/* Each round costs the caller a sweep of the disk. */
	if (fat->rounds >= FAT_MAX_DEPTH)
		return 0;
	if (!fat->rounds++)
		queue_directories(fat, fat->root_start,
				  fat->data_start - fat->root_start);
	for (; fat->nr_explored < known; fat->nr_explored++)
		queue_directories(
			fat, fat_cluster_lba(fat, fat->queue[fat->nr_explored]),
			fat->volume.block_sectors);
	for (i = known; i < fat->nr_queued; i++)
		want(context, fat_cluster_lba(fat, fat->queue[i]),
		     fat->volume.block_sectors);
	return fat->nr_queued - known;
}
