// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any bytes as a DOS disk for restore --fit: a plan that is accepted gives a
 * disk whose volumes open, with no table or file on a flaw. The input is a
 * geometry and flaws, then changes to a small sound disk that SYSLINUX boots.
 */
#include <assert.h>
#include <stdint.h>

#include "lib/volume/fat/fat.h"

#define NR_SECTORS 400
#define START	   17
#define HEADER	   8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static u8 disk[NR_SECTORS][WD_SECTOR_SIZE];

static bool read_disk(void *context, u32 lba, u8 *sector)
{
	if (lba < NR_SECTORS)
		memcpy(sector, disk[lba], WD_SECTOR_SIZE);
	return lba < NR_SECTORS;
}

static void put_file(u8 *entry, const char *name, u8 attribute,
		     unsigned int cluster, unsigned int nr_clusters)
{
	unsigned int i;

	memcpy(entry, name, 11);
	entry[11] = attribute;
	put_le16(entry + 26, cluster);
	put_le32(entry + 28, attribute ? 0 : nr_clusters * WD_SECTOR_SIZE);
	for (i = 1; i <= nr_clusters; i++, cluster++)
		fat_put_entry(disk[START + 1], 12, cluster,
			      i < nr_clusters ? cluster + 1 : 0xfff);
}

/* Boot sector, FAT, root and clusters 2 and up lie in sectors 17, 18, 20, 21. */
static void make_disk(void)
{
	const struct wd_geometry geometry = geometry_plain(12, 2, 17);
	const struct partition partition = { .type = 1,
					     .start = START,
					     .nr_sectors = 357 };
	const struct bpb bpb = { .bytes_per_sector = 512,
				 .sectors_per_cluster = 1,
				 .nr_fats = 1,
				 .reserved_sectors = 1,
				 .root_entries = 16,
				 .sectors_per_fat = 2,
				 .total_sectors = 357,
				 .media = 0xf8 };
	u8 *root = disk[START + 3], *loader = disk[START + 4];

	memset(disk, 0, sizeof(disk));
	partition_put(disk[0] + 446, &partition, 0, &geometry);
	put_le16(disk[0] + 510, 0xaa55);
	bpb_put(disk[START], &bpb);
	memcpy(disk[START] + 3, "SYSLINUX", 8);
	put_le32(disk[START] + 100, 4);
	put_file(root, "LDLINUX SYS", 0, 2, 4);
	put_file(root + 32, "SUB        ", ATTRIBUTE_DIRECTORY, 6, 1);
	put_file(root + 64, "IO      SYS", 0, 300, 9);
	put_file(disk[START + 8], "DATA       ", 0, 7, 100);
	put_le32(loader, 0x3eb202fe);
	put_le32(loader + 12, 256);
	put_le16(loader + 22, 24);
	put_le16(loader + 24, 48); /* the settings' sectors */
	put_le16(loader + 34, 64); /* the runs */
	put_le16(loader + 36, 4);
	put_le16(loader + 38, 100);
	put_le32(loader + 48, 6);
	put_le32(loader + 56, 7);
	put_le32(loader + 64, 5);
	put_le16(loader + 72, 1);
}

static void check_file(void *target, const struct volume *volume,
		       const struct file *file)
{
	size_t i;

	assert(!file->broken);
	for (i = 0; i < file->nr_extents; i++)
		assert(!refit_has_flaw(target, file->extents[i].lba,
				       file->extents[i].nr_sectors));
}

static void check_result(struct refit *refit, struct refit_target *target)
{
	const struct source source = { refit_read, refit };
	unsigned int i;

	for (i = 0; i < refit->nr_volumes; i++) {
		struct partition placed = refit->volumes[i].placed;
		struct fat fat;

		placed.has_bpb = false;
		assert(layout_read_bpb(&placed, &source));
		assert(fat_open(&fat, &placed, &source) && !fat_load(&fat));
		assert(fat.bits == refit->volumes[i].bits);
		assert(!refit_has_flaw(target, fat.table_start,
				       fat.data_start - fat.table_start));
		assert(!fat_walk(&fat, check_file, target));
		fat_close(&fat);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct refit refit;
	u8 flaws[40 * 4 * 26 / 8] = { 0 };
	struct refit_target target = { .flaws = flaws };
	struct problem problem;
	size_t i;

	if (size < HEADER)
		return 0;
	target.geometry = geometry_plain(1 + data[0] % 40, 1 + data[1] % 4,
					 data[1] & 4 ? 26 : 17);
	target.cylinders = target.geometry.cylinders - 1;
	target.grow_to = target.cylinders;
	for (i = 2; i < HEADER; i++)
		bit_set(flaws, data[i] * (i - 1) + 1);
	make_disk();
	for (; i + 4 <= size; i += 4)
		disk[data[i] % 32][get_le16(data + i + 1) % WD_SECTOR_SIZE] =
			data[i + 3];

	if (!refit_open(&refit, &(struct source){ read_disk, NULL }, NR_SECTORS,
			&problem) &&
	    !refit_plan(&refit, &target, &problem))
		check_result(&refit, &target);
	refit_close(&refit);
	return 0;
}
