// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two copies of a FAT that both read well, but differ. One may have been written
 * over, or be the zeros that an image without a map has for a lost sector.
 */
#include "lib/volume/fat/fat.h"

/* A crash leaves a fault or two in a table that is still the better one. */
#define CLEAR_MARGIN 4

/* The entries that lie wholly in sector @i of a table. */
static unsigned int first_in(const struct fat *fat, unsigned int i)
{
	return (i * WD_SECTOR_SIZE * 8 + fat->bits - 1) / fat->bits;
}

static unsigned int end_in(const struct fat *fat, unsigned int i)
{
	return smaller((i + 1) * WD_SECTOR_SIZE * 8 / fat->bits,
		       FIRST_CLUSTER + fat->nr_clusters);
}

static unsigned int entry_in(const struct fat *fat, const u8 *sector,
			     unsigned int cluster)
{
	unsigned int bit = cluster * fat->bits;

	return get_le16(sector + bit / 8 % WD_SECTOR_SIZE) >> bit % 8 &
	       (BIT(fat->bits) - 1);
}

/* Links that lead nowhere, or where another does. */
static unsigned int count_faults(const struct fat *fat, unsigned int i,
				 const u8 *sector)
{
	unsigned int special = ENTRY_BAD & (BIT(fat->bits) - 1);
	unsigned int cluster, count = 0;
	u8 linked[0x10000 / 8] = { 0 };

	if (bytes_repeat(sector, WD_SECTOR_SIZE, 1))
		count = *sector ? CLEAR_MARGIN : 2 * CLEAR_MARGIN;
	for (cluster = first_in(fat, i); cluster < end_in(fat, i); cluster++) {
		unsigned int next = entry_in(fat, sector, cluster);

		if (next == ENTRY_FREE || next >= special)
			continue;
		count += !fat_is_cluster(fat, next) || bit_test(linked, next);
		bit_set(linked, next);
	}
	return count;
}

bool fat_copy_is_worse(const struct fat *fat, unsigned int i, const u8 *sector,
		       const u8 *other)
{
	return i < fat_used_table_sectors(fat) &&
	       count_faults(fat, i, sector) >=
		       count_faults(fat, i, other) + CLEAR_MARGIN;
}

/* DOS writes the second copy last, so a free entry there says little. */
static void mark_disputes(struct fat *fat, unsigned int i, const u8 *first,
			  const u8 *second)
{
	unsigned int cluster;

	for (cluster = first_in(fat, i); cluster < end_in(fat, i); cluster++) {
		unsigned int next = entry_in(fat, first, cluster);
		unsigned int other = entry_in(fat, second, cluster);

		if (fat_is_cluster(fat, next) && other != next &&
		    other != ENTRY_FREE)
			bit_set(fat->shared, next);
	}
}

void fat_compare_copies(struct fat *fat)
{
	u8 first[WD_SECTOR_SIZE], second[WD_SECTOR_SIZE];
	const struct source *source = &fat->volume.source;
	unsigned int i;

	for (i = 0; fat->nr_tables > 1 && i < fat_used_table_sectors(fat);
	     i++) {
		u32 lba = fat->table_start + i;

		if (!source_read(source, lba, first) ||
		    !source_read(source, lba + fat->table_sectors, second) ||
		    !memcmp(first, second, sizeof(first)))
			continue;
		if (fat_copy_is_worse(fat, i, first, second))
			memcpy(fat->table + i * WD_SECTOR_SIZE, second,
			       sizeof(second));
		else if (!fat_copy_is_worse(fat, i, second, first))
			mark_disputes(fat, i, first, second);
	}
}
