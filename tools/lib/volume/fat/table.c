// SPDX-License-Identifier: GPL-2.0-only
/* The areas of a FAT volume, and its allocation table. */
#include <stdlib.h>

#include "lib/volume/fat/fat.h"

#define ENTRY_FREE    0
#define ENTRY_UNKNOWN 0x10000
#define ENTRY_BAD     0xfff7
#define ENTRY_LAST    0xfff8 /* and above */

#define MAX_FAT16_CLUSTERS 65524
#define DIRECTORY_ENTRY	   32

static u32 table_bytes(unsigned int nr_clusters, unsigned int bits)
{
	return ((nr_clusters + FIRST_CLUSTER) * bits + 7) / 8;
}

/* Of each copy; a table may be longer than its clusters need. */
static unsigned int used_table_sectors(const struct fat *fat)
{
	return (table_bytes(fat->nr_clusters, fat->bits) + WD_SECTOR_SIZE - 1) /
	       WD_SECTOR_SIZE;
}

static size_t claimed_bytes(const struct fat *fat)
{
	return (fat->nr_clusters + FIRST_CLUSTER) / 8 + 1;
}

static u64 smaller(u64 a, u64 b)
{
	return a < b ? a : b;
}

static bool place_areas(struct fat *fat, const struct partition *partition)
{
	const struct bpb *bpb = &partition->bpb;
	u32 scale = bpb->bytes_per_sector / WD_SECTOR_SIZE, root, metadata;
	u64 size = (u64)bpb->total_sectors * scale, room, clusters;

	if (!scale || !bpb->sectors_per_cluster || !bpb->nr_fats ||
	    !bpb->sectors_per_fat || !bpb->root_entries)
		return false;
	fat->nr_tables = bpb->nr_fats;
	fat->table_sectors = bpb->sectors_per_fat * scale;
	fat->volume.block_sectors = bpb->sectors_per_cluster * scale;
	root = (bpb->root_entries * DIRECTORY_ENTRY + bpb->bytes_per_sector -
		1) /
	       bpb->bytes_per_sector * scale;
	metadata = bpb->reserved_sectors * scale +
		   fat->nr_tables * fat->table_sectors + root;
	if (metadata >= smaller(size, partition->nr_sectors))
		return false;

	fat->start = partition->start;
	fat->table_start = fat->start + bpb->reserved_sectors * scale;
	fat->data_start = fat->start + metadata;
	fat->root_start = fat->data_start - root;

	/* Formatters disagree near FAT12's limit; the table's size settles it. */
	clusters = (size - metadata) / fat->volume.block_sectors;
	room = (u64)fat->table_sectors * WD_SECTOR_SIZE;
	if (clusters > MAX_FAT16_CLUSTERS + FIRST_CLUSTER)
		return false;
	fat->bits = clusters <= MAX_FAT12_CLUSTERS ||
				    room < table_bytes(MAX_FAT12_CLUSTERS, 16) ?
			    12 :
			    16;

	clusters = smaller(clusters, fat->bits == 12 ? MAX_FAT12_CLUSTERS + 1 :
						       MAX_FAT16_CLUSTERS + 1);
	clusters = smaller(clusters, room * 8 / fat->bits - FIRST_CLUSTER);
	fat->nr_clusters = smaller(clusters,
				   (partition->nr_sectors - metadata) /
					   fat->volume.block_sectors);
	fat->volume.end = fat->data_start +
			  fat->nr_clusters * fat->volume.block_sectors;
	return fat->nr_clusters;
}

bool fat_open(struct fat *fat, const struct partition *partition,
	      const struct source *source)
{
	*fat = (struct fat){ .volume = { .partition = partition,
					 .source = *source } };
	if (!partition->has_bpb || !place_areas(fat, partition))
		return false;

	fat->table = malloc((size_t)used_table_sectors(fat) * WD_SECTOR_SIZE);
	fat->claimed = calloc(claimed_bytes(fat), 1);
	/* Only as much of this is touched as there are directories. */
	fat->queue = malloc(fat->nr_clusters * sizeof(*fat->queue));
	if (fat->table && fat->claimed && fat->queue)
		return true;
	fat_close(fat);
	return false;
}

void fat_close(struct fat *fat)
{
	free(fat->table);
	free(fat->claimed);
	free(fat->queue);
	*fat = (struct fat){ 0 };
}

void fat_forget_claims(struct fat *fat)
{
	memset(fat->claimed, 0, claimed_bytes(fat));
	fat->nr_queued = 0;
	fat->nr_explored = 0;
	fat->rounds = 0;
}

unsigned int fat_load(struct fat *fat)
{
	unsigned int copy, i, nr_missing = 0;

	/* A copy at a time, so that a real disk is read in order. */
	for (copy = 0; copy < fat->nr_tables; copy++) {
		u32 start = fat->table_start + copy * fat->table_sectors;

		nr_missing = 0;
		for (i = 0; i < used_table_sectors(fat); i++) {
			if (!fat->loaded[i])
				fat->loaded[i] = source_read(
					&fat->volume.source, start + i,
					fat->table + i * WD_SECTOR_SIZE);
			nr_missing += !fat->loaded[i];
		}
	}
	fat_forget_claims(fat);
	return nr_missing;
}

unsigned int fat_entry(const struct fat *fat, unsigned int cluster)
{
	unsigned int at = cluster * fat->bits / 8, entry;

	/* A 12-bit entry can lie across two sectors. */
	if (!fat->loaded[at / WD_SECTOR_SIZE] ||
	    !fat->loaded[(at + 1) / WD_SECTOR_SIZE])
		return ENTRY_UNKNOWN;
	entry = fat->table[at] | fat->table[at + 1] << 8;
	if (fat->bits == 16)
		return entry;
	entry = cluster & 1 ? entry >> 4 : entry & 0xfff;
	return entry >= (ENTRY_BAD & 0xfff) ? entry | 0xf000 : entry;
}

enum sector_use fat_use(const struct fat *fat, u32 lba)
{
	if (lba < fat->start || lba >= fat->volume.end)
		return USE_OUTSIDE;
	if (lba < fat->data_start)
		return USE_METADATA;

	switch (fat_entry(fat,
			  FIRST_CLUSTER + (lba - fat->data_start) /
						  fat->volume.block_sectors)) {
	case ENTRY_FREE:
		return USE_FREE;
	case ENTRY_BAD:
		return USE_BAD;
	case ENTRY_UNKNOWN:
		return USE_UNKNOWN;
	default:
		return USE_ALLOCATED;
	}
}

static bool claim(struct fat *fat, unsigned int cluster)
{
	if (cluster < FIRST_CLUSTER ||
	    cluster >= FIRST_CLUSTER + fat->nr_clusters ||
	    fat->claimed[cluster / 8] & BIT(cluster % 8))
		return false;
	fat->claimed[cluster / 8] |= BIT(cluster % 8);
	return true;
}

unsigned int fat_claim_chain(struct fat *fat, unsigned int cluster,
			     unsigned int limit, bool *ended)
{
	unsigned int count = 0;

	while (count < limit && claim(fat, cluster)) {
		cluster = fat_entry(fat, cluster);
		count++;
	}
	*ended = count && cluster >= ENTRY_LAST && cluster != ENTRY_UNKNOWN;
	return count;
}
