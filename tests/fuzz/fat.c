// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any bytes as a FAT volume: files stay inside it and never overlap, and names
 * are printable. The input is a BPB's fields and a mask of missing sectors; the
 * rest, repeated, is the disk.
 */
#include <assert.h>
#include <stdint.h>

#include "lib/volume/fat/fat.h"

#define HEADER	  12
#define MAX_READS 300 /* then the drive dies, which keeps each run short */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct disk {
	const u8 *bytes;
	size_t size;
	u8 missing;
	unsigned int nr_reads;
	u8 owned[65536];
	const struct fat *fat;
};

static bool read_sector(void *context, u32 lba, u8 *sector)
{
	struct disk *disk = context;
	size_t at = lba % 64 * 32 % disk->size, left = disk->size - at;

	assert(lba >= disk->fat->start && lba < disk->fat->volume.end);
	if (disk->missing & BIT(lba % 8) || disk->nr_reads++ > MAX_READS)
		return false;
	memset(sector, 0, WD_SECTOR_SIZE);
	memcpy(sector, disk->bytes + at,
	       left < WD_SECTOR_SIZE ? left : WD_SECTOR_SIZE);
	return true;
}

static void own(void *context, u32 lba, u32 nr_sectors)
{
	struct disk *disk = context;
	const struct fat *fat = disk->fat;
	u32 at;

	assert(nr_sectors && lba >= fat->data_start &&
	       lba + nr_sectors <= fat->volume.end);
	for (at = lba; at < lba + nr_sectors; at += fat->volume.block_sectors) {
		u8 *owned = &disk->owned[(at - fat->data_start) /
					 fat->volume.block_sectors];

		assert(!*owned && fat_use(fat, at) > USE_METADATA);
		*owned = true;
	}
}

static void visit(void *context, const struct volume *volume,
		  const struct file *file)
{
	const char *at;
	size_t i;

	for (at = file->path; *at; at++)
		assert((u8)*at >= ' ' && *at != 0x7f);
	for (i = 0; i < file->nr_extents; i++)
		own(context, file->extents[i].lba, file->extents[i].nr_sectors);
}

static struct partition partition_of(const u8 *header)
{
	u32 total = header[0] | header[1] << 8 | header[2] << 16;

	return (struct partition){
		.start = 17,
		.nr_sectors = total << (header[3] & 7) >> 1,
		.has_bpb = true,
		.bpb = { .total_sectors = total,
			 .bytes_per_sector = 512 << header[4] % 5,
			 .sectors_per_cluster = header[5],
			 .nr_fats = header[6],
			 .reserved_sectors = header[7],
			 .root_entries = header[8],
			 .sectors_per_fat = header[9] | (header[10] & 1) << 8 },
	};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct disk disk;
	struct partition partition;
	struct fat fat;

	if (size <= HEADER)
		return 0;
	disk = (struct disk){ .bytes = data + HEADER,
			      .size = size - HEADER,
			      .missing = data[HEADER - 1],
			      .fat = &fat };
	partition = partition_of(data);
	if (!fat_open(&fat, &partition, &(struct source){ read_sector, &disk }))
		return 0;
	assert(fat.volume.end <= partition.start + partition.nr_sectors);

	fat_load(&fat);
	fat_use(&fat, fat.volume.end - 1);
	disk.nr_reads = 0;
	while (fat_explore(&fat, own, &disk))
		;
	memset(disk.owned, 0, sizeof(disk.owned));
	disk.nr_reads = 0;
	fat_walk(&fat, visit, &disk);
	fat_close(&fat);
	return 0;
}
