// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any sectors as a disk, through every reader of tables and file systems: files
 * stay inside their volume, names are printable, and no sector is sure to be
 * the data of two files. The input is a list of sectors, each as its LBA, its
 * quality, a count of 16-bit words and those words; the rest is zeros.
 */
#include <assert.h>

#include "lib/base/base.h"
#include "lib/volume/walk.h"

#define NR_SECTORS  680
#define RECORD_HEAD 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most,
			       unsigned int seed);

static struct {
	const u8 *bytes;
	u16 size;
	u8 quality;
} sectors[NR_SECTORS];
static bool owned[NR_SECTORS];

static bool read_at(u32 lba, enum quality quality, u8 *sector)
{
	if (lba >= NR_SECTORS || sectors[lba].quality != quality)
		return false;
	memset(sector, 0, WD_SECTOR_SIZE);
	if (sectors[lba].size)
		memcpy(sector, sectors[lba].bytes, sectors[lba].size);
	return true;
}

static bool read_good(void *context, u32 lba, u8 *sector)
{
	return read_at(lba, QUALITY_GOOD, sector);
}

static bool read_guess(void *context, u32 lba, u8 *sector)
{
	return read_at(lba, QUALITY_GUESSED, sector);
}

static void check_extent(const struct volume *volume, const struct file *file,
			 const struct extent *extent)
{
	u32 lba, end = extent->lba + extent->nr_sectors;

	assert(file->kind == FILE_DIRECTORY ||
	       extent->offset + extent->nr_sectors <= sectors_for(file->size));
	if (extent->kind == EXTENT_HOLE || volume->partition->bad_tracks_lba)
		return;
	assert(extent->lba >= volume->partition->start && end <= volume->end);
	for (lba = extent->lba;
	     extent->kind == EXTENT_DATA && lba < end && lba < NR_SECTORS;
	     lba++) {
		assert(!owned[lba]);
		owned[lba] = true;
	}
}

static void check_file(void *context, const struct volume *volume,
		       const struct file *file)
{
	const char *at;
	u32 offset = 0;
	size_t i;

	if (file->kind == FILE_METADATA)
		return;
	assert(file->depth <= MAX_FILE_DEPTH);
	assert(!file->repeat || file->inode <= volume->nr_inodes);
	for (at = file->path; *at; at++)
		assert((u8)*at >= ' ' && *at != 0x7f);
	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];

		if (extent->kind == EXTENT_INDEX)
			continue;
		assert(extent->nr_sectors && extent->offset >= offset);
		offset = extent->offset + extent->nr_sectors;
		check_extent(volume, file, extent);
	}
}

static void want(void *volume, u32 lba, u32 nr_sectors)
{
	assert(nr_sectors);
}

static void put(void *context, u32 lba, const u8 *sector,
		enum mend_reason reason)
{
	u8 copy[WD_SECTOR_SIZE];

	memcpy(copy, sector, sizeof(copy));
	assert(reason != MEND_DIRECTORY || !read_good(NULL, lba, copy));
}

static const struct mender mender = {
	{ .heads = 4, .sectors = 17 }, NR_SECTORS, put, NULL
};

static void check_volume(void *context, struct volume *volume)
{
	while (!volume->salvage && volume->fs->explore(volume, want, volume))
		volume->fs->use(volume, volume->end - 1);
	memset(owned, 0, sizeof(owned));
	volume->fs->walk(volume, check_file, NULL);
	if (volume->salvage && !volume->salvage->deleted && volume->fs->mend)
		volume->fs->mend(volume, &mender);
}

static void take_sectors(const u8 *data, size_t size)
{
	u32 lba;

	for (lba = 0; lba < NR_SECTORS; lba++) {
		sectors[lba].size = 0;
		sectors[lba].quality = QUALITY_GOOD;
	}
	while (size >= RECORD_HEAD) {
		size_t length = smaller(2 * (data[3] + 1), size - RECORD_HEAD);

		lba = get_le16(data) % NR_SECTORS;
		sectors[lba].quality = data[2] % (QUALITY_GOOD + 1);
		sectors[lba].bytes = data + RECORD_HEAD;
		sectors[lba].size = length;
		data += RECORD_HEAD + length;
		size -= RECORD_HEAD + length;
	}
}

/* An insertion shifts every sector after it, so most changes are made in place. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most,
			       unsigned int seed)
{
	if (size < 4 || !(seed % 8))
		return LLVMFuzzerMutate(data, size, most);
	LLVMFuzzerMutate(data + seed / 8 % (size - 3), 4, 4);
	return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct wd_geometry geometry = geometry_plain(10, 4, 17);
	const struct salvage salvage = { { read_guess, NULL }, size % 4 == 1 };
	const struct source source = { read_good, NULL };
	struct layout layout;

	take_sectors(data, size);
	layout_read(&layout, &source);
	if (size % 4 == 3) {
		layout_search(&layout, &geometry, &source);
		volumes_visit(&layout, &source, check_volume, NULL);
		return 0;
	}
	layout_scan(&layout, &geometry, NR_SECTORS, &source);
	layout_mend(&layout, &source, &salvage.guesses, &mender);
	volumes_salvage(&layout, &source, &salvage, check_volume, NULL);
	return 0;
}
