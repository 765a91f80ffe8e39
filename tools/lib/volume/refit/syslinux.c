// SPDX-License-Identifier: GPL-2.0-only
/*
 * SYSLINUX 4 to 6 find LDLINUX.SYS by sector numbers that the installer put in
 * the boot sector and in the file itself. The file is made contiguous, so each
 * run of sectors in that list keeps its length and only starts elsewhere.
 */
#include "lib/volume/refit/refit.h"

#define MAGIC 0x3eb202fe

/* After the magic number */
#define PATCH_DWORDS   12 /* that the checksum covers */
#define PATCH_CHECKSUM 16
#define PATCH_OFFSETS  22
#define PATCH_SIZE     24

/* In the table of offsets, each of 16 bits */
#define OFFSET_SETTINGS	    0 /* of two sector numbers */
#define OFFSET_RUNS	    10
#define OFFSET_NR_RUNS	    12
#define OFFSET_FIRST_SECTOR 14 /* within the boot sector */
#define OFFSETS_SIZE	    20

#define RUN_SIZE 10 /* a sector number of 64 bits, and a length */

static bool relocate(const struct moved_fat *fat, u8 *bytes, size_t size,
		     size_t at)
{
	u32 sector;

	if (at + 4 > size)
		return false;
	sector = moved_fat_sector(fat, get_le32(bytes + at));
	put_le32(bytes + at, sector);
	return sector;
}

static bool relocate_lists(struct moved_fat *fat, size_t size,
			   const u8 *offsets)
{
	size_t settings = get_le16(offsets + OFFSET_SETTINGS);
	size_t run = get_le16(offsets + OFFSET_RUNS);
	unsigned int count = get_le16(offsets + OFFSET_NR_RUNS);
	u8 *file = fat->syslinux_data;

	if (!relocate(fat, fat->boot, WD_SECTOR_SIZE,
		      get_le16(offsets + OFFSET_FIRST_SECTOR)) ||
	    !relocate(fat, file, size, settings) ||
	    !relocate(fat, file, size, settings + 8))
		return false;
	for (; count && run + RUN_SIZE <= size && get_le16(file + run + 8);
	     count--, run += RUN_SIZE)
		if (!relocate(fat, file, size, run))
			return false;
	return true;
}

bool syslinux_relocate(struct moved_fat *fat, size_t size)
{
	u8 *file = fat->syslinux_data, *patch = file;
	u32 i, dwords, offsets, sum = MAGIC;

	for (; get_le32(patch) != MAGIC; patch += 4)
		if (patch + PATCH_SIZE >= file + WD_SECTOR_SIZE)
			return false;
	dwords = get_le32(patch + PATCH_DWORDS);
	offsets = get_le16(patch + PATCH_OFFSETS);
	if (dwords > size / 4 || offsets + OFFSETS_SIZE > size ||
	    !relocate_lists(fat, size, file + offsets))
		return false;

	put_le32(patch + PATCH_CHECKSUM, 0);
	for (i = 0; i < dwords; i++)
		sum -= get_le32(file + 4 * i);
	put_le32(patch + PATCH_CHECKSUM, sum);
	return true;
}
