// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the FAT volumes of a disk that may have lost their first sectors. On
 * a drive of four heads, one dead head in two takes sector 0 or the boot sector.
 */
#include "lib/rescue/volumes.h"

#define ROOT_ENTRIES	    512
#define ROOT_SECTORS	    32
#define MAX_TABLE_SECTORS   256
#define MAX_CLUSTER_SECTORS 64
#define MAX_FAT12_CLUSTERS  4084

void volumes_find(struct layout *layout, const struct wd_geometry *geometry,
		  read_sector_fn *reader, void *context)
{
	struct partition *first = &layout->partitions[0];

	layout_read(layout, reader, context);
	if (layout->readable)
		return;

	/* DOS 3 starts on the second track, and DOS 2 on the second sector. */
	*first = (struct partition){ .number = 1, .start = geometry->sectors };
	if (!layout_read_bpb(first, reader, context)) {
		first->start = 1;
		if (!layout_read_bpb(first, reader, context))
			return;
	}
	first->nr_sectors = first->bpb.total_sectors *
			    (first->bpb.bytes_per_sector / WD_SECTOR_SIZE);
	layout->nr_partitions = 1;
}

/* Of one table, for clusters of @cluster sectors. */
static u32 table_sectors(u32 nr_sectors, unsigned int cluster)
{
	u32 clusters = (nr_sectors - ROOT_SECTORS) / cluster;
	unsigned int bits = clusters > MAX_FAT12_CLUSTERS ? 16 : 12;

	return ((u64)(clusters + 2) * bits / 8 + WD_SECTOR_SIZE - 1) /
	       WD_SECTOR_SIZE;
}

struct guess {
	struct partition *partition;
	read_sector_fn *reader;
	void *context;
};

static bool try_layout(const struct guess *guess, unsigned int cluster,
		       unsigned int reserved, u32 table)
{
	static const u8 table_start[] = { 0xf8, 0xff, 0xff };
	struct partition *partition = guess->partition;
	u8 sector[WD_SECTOR_SIZE];

	if (table > MAX_TABLE_SECTORS ||
	    !guess->reader(guess->context, partition->start + reserved + table,
			   sector) ||
	    memcmp(sector, table_start, sizeof(table_start)) != 0)
		return false;
	partition->bpb = (struct bpb){
		.bytes_per_sector = WD_SECTOR_SIZE,
		.sectors_per_cluster = cluster,
		.nr_fats = 2,
		.reserved_sectors = reserved,
		.root_entries = ROOT_ENTRIES,
		.sectors_per_fat = table,
		.total_sectors = partition->nr_sectors,
	};
	partition->has_bpb = true;
	return true;
}

bool volume_find_bpb(struct partition *partition, read_sector_fn *reader,
		     void *context)
{
	const struct guess guess = { partition, reader, context };
	u8 sector[WD_SECTOR_SIZE];
	unsigned int cluster;

	if (layout_read_bpb(partition, reader, context))
		return true;
	if (partition->kind == PARTITION_EXTENDED ||
	    partition->nr_sectors <= ROOT_SECTORS ||
	    reader(context, partition->start, sector))
		return false;
	for (cluster = 2; cluster <= MAX_CLUSTER_SECTORS; cluster *= 2) {
		u32 table = table_sectors(partition->nr_sectors, cluster);

		/* mkfs.fat rounds each area up to whole clusters. */
		if (try_layout(&guess, cluster, 1, table) ||
		    try_layout(&guess, cluster, cluster,
			       (table + cluster - 1) / cluster * cluster))
			return true;
	}
	return false;
}
