// SPDX-License-Identifier: GPL-2.0-only
/*
 * The layout of a FAT volume that has lost its boot sector: try those that DOS
 * and mkfs.fat would have chosen, for one whose second table is in its place.
 */
#include "lib/volume/fat/fat.h"

#define ROOT_ENTRIES	    512
#define ROOT_SECTORS	    32
#define MAX_CLUSTER_SECTORS 64

u32 fat_usual_table_sectors(u32 nr_sectors, unsigned int cluster)
{
	u32 clusters = (nr_sectors - ROOT_SECTORS) / cluster;
	unsigned int bits = clusters > MAX_FAT12_CLUSTERS ? 16 : 12;

	return fat_table_sectors(clusters, bits);
}

bool fat_starts_table(const u8 *sector)
{
	/* The media byte FF is a floppy's, and is also how an end mark starts. */
	return (sector[0] == 0xf0 || (sector[0] >= 0xf8 && sector[0] < 0xff)) &&
	       sector[1] == 0xff && sector[2] == 0xff;
}

bool fat_has_table(const struct partition *partition,
		   const struct source *source)
{
	const struct bpb *bpb = &partition->bpb;
	u32 scale = bpb->bytes_per_sector / WD_SECTOR_SIZE;
	u8 sector[WD_SECTOR_SIZE];

	return !source_read(source,
			    partition->start + bpb->reserved_sectors * scale,
			    sector) ||
	       fat_starts_table(sector);
}

static bool try_layout(struct partition *partition, const struct source *source,
		       unsigned int cluster, unsigned int reserved, u32 table)
{
	u8 sector[WD_SECTOR_SIZE];

	if (table > MAX_TABLE_SECTORS ||
	    !source_read(source, partition->start + reserved + table, sector) ||
	    !fat_starts_table(sector))
		return false;
	partition->bpb = (struct bpb){
		.bytes_per_sector = WD_SECTOR_SIZE,
		.sectors_per_cluster = cluster,
		.nr_fats = 2,
		.reserved_sectors = reserved,
		.root_entries = ROOT_ENTRIES,
		.sectors_per_fat = table,
		.total_sectors = partition->nr_sectors,
		.media = sector[0],
	};
	partition->bpb_origin = BPB_GUESSED;
	partition->has_bpb = true;
	return true;
}

bool fat_find_bpb(struct partition *partition, const struct source *source)
{
	u8 sector[WD_SECTOR_SIZE];
	unsigned int cluster;

	if (layout_read_bpb(partition, source))
		return true;
	if (partition_is_container(partition) ||
	    partition->nr_sectors <= ROOT_SECTORS ||
	    source_read(source, partition->start, sector))
		return false;
	for (cluster = 2; cluster <= MAX_CLUSTER_SECTORS; cluster *= 2) {
		u32 table = fat_usual_table_sectors(partition->nr_sectors,
						    cluster);

		/* mkfs.fat rounds each area up to whole clusters. */
		if (try_layout(partition, source, cluster, 1, table) ||
		    try_layout(partition, source, cluster, cluster,
			       (table + cluster - 1) / cluster * cluster))
			return true;
	}
	return false;
}
