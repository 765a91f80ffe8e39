// SPDX-License-Identifier: GPL-2.0-only
/* The areas of a FAT volume, and its allocation table. */
#include <stdlib.h>

#include "lib/volume/fat/fat.h"

static u32 table_bytes(unsigned int nr_clusters, unsigned int bits)
{
	return ((nr_clusters + FIRST_CLUSTER) * bits + 7) / 8;
}

unsigned int fat_table_sectors(unsigned int nr_clusters, unsigned int bits)
{
	return (table_bytes(nr_clusters, bits) + WD_SECTOR_SIZE - 1) /
	       WD_SECTOR_SIZE;
}

unsigned int fat_used_table_sectors(const struct fat *fat)
{
	return fat_table_sectors(fat->nr_clusters, fat->bits);
}

size_t fat_bitmap_size(const struct fat *fat)
{
	return (fat->nr_clusters + FIRST_CLUSTER) / 8 + 1;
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
	root = (bpb->root_entries * DIRENT_SIZE + bpb->bytes_per_sector - 1) /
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
					 .source = *source,
					 .local_time = true,
					 .doubtful = partition->bpb_origin ==
						     BPB_GUESSED } };
	if (!partition->has_bpb || !place_areas(fat, partition))
		return false;

	fat->volume.name = fat->bits == 12 ? "FAT12" : "FAT16";
	fat->table =
		malloc((size_t)fat_used_table_sectors(fat) * WD_SECTOR_SIZE);
	fat->claimed = calloc(fat_bitmap_size(fat), 3);
	/* Only as much of this is touched as there are directories. */
	fat->queue = malloc(fat->nr_clusters * sizeof(*fat->queue));
	if (!fat->table || !fat->claimed || !fat->queue) {
		fat_close(fat);
		return false;
	}
	fat->owned = fat->claimed + fat_bitmap_size(fat);
	fat->shared = fat->owned + fat_bitmap_size(fat);
	return true;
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
	memset(fat->claimed, 0, fat_bitmap_size(fat));
	fat->nr_queued = 0;
	fat->nr_explored = 0;
	fat->rounds = 0;
	fat->budget = GUESS_BUDGET * fat->nr_clusters;
}

unsigned int fat_load(struct fat *fat)
{
	unsigned int copy, i, nr_missing = 0;
	u8 sector[WD_SECTOR_SIZE];

	/* A copy at a time, so that a real disk is read in order. */
	for (copy = 0; copy < fat->nr_tables; copy++) {
		u32 start = fat->table_start + copy * fat->table_sectors;

		nr_missing = 0;
		for (i = 0; i < fat_used_table_sectors(fat); i++) {
			enum quality quality = QUALITY_MISSING;

			if (fat->quality[i] != QUALITY_GOOD)
				quality = volume_read(&fat->volume, start + i,
						      sector);
			if (quality > fat->quality[i]) {
				memcpy(fat->table + i * WD_SECTOR_SIZE, sector,
				       sizeof(sector));
				fat->quality[i] = quality;
			}
			nr_missing += fat->quality[i] != QUALITY_GOOD;
		}
	}
	fat_forget_claims(fat);
	return nr_missing;
}

static unsigned int get_entry(const struct fat *fat, unsigned int cluster,
			      enum quality needed)
{
	unsigned int at = cluster * fat->bits / 8, entry;

	/* A 12-bit entry can lie across two sectors. */
	if (fat->quality[at / WD_SECTOR_SIZE] < needed ||
	    fat->quality[(at + 1) / WD_SECTOR_SIZE] < needed)
		return ENTRY_UNKNOWN;
	entry = get_le16(fat->table + at);
	if (fat->bits == 16)
		return entry;
	entry = cluster & 1 ? entry >> 4 : entry & 0xfff;
	return entry >= (ENTRY_BAD & 0xfff) ? entry | 0xf000 : entry;
}

unsigned int fat_entry(const struct fat *fat, unsigned int cluster)
{
	return get_entry(fat, cluster, QUALITY_GOOD);
}

unsigned int fat_likely_entry(const struct fat *fat, unsigned int cluster)
{
	return get_entry(fat, cluster, QUALITY_GUESSED);
}

void fat_put_entry(u8 *table, unsigned int bits, unsigned int cluster,
		   unsigned int value)
{
	u8 *at = table + cluster * bits / 8;
	unsigned int shift = cluster * bits % 8, mask = (BIT(bits) - 1)
							<< shift;

	put_le16(at, (get_le16(at) & ~mask) | (value << shift & mask));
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

bool fat_claim(struct fat *fat, unsigned int cluster)
{
	if (!fat_is_cluster(fat, cluster) || bit_test(fat->claimed, cluster))
		return false;
	bit_set(fat->claimed, cluster);
	return true;
}
