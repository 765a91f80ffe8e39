// SPDX-License-Identifier: GPL-2.0-only
/* Making a damaged FAT volume one that DOS, Linux and mtools accept. */
#include <stdlib.h>

#include "lib/volume/fat/fat.h"
#include "lib/volume/tables.h"

#define END_MARK 0xffff

struct fat_repair {
	struct fat *fat;
	const struct mender *mender;
	u8 *table; /* the chains that the walk takes where the FAT is lost */
	u16 parents[MAX_FILE_DEPTH + 1]; /* first clusters, by depth */
};

static void put(const struct fat_repair *repair, u32 lba, const u8 *sector,
		enum mend_reason reason)
{
	repair->mender->put(repair->mender->context, lba, sector, reason);
}

static void make_boot_sector(const struct fat *fat, u8 *sector)
{
	/* A jump to INT 18h, which tells the BIOS that this will not boot. */
	static const u8 start[] = "\xeb\x3c\x90WDTOOL  ",
			code[] = "\xcd\x18\xeb\xfe";
	static const u8 extended[] = "\x80\0\x29\0\0\0\0NO NAME    ";

	memset(sector, 0, WD_SECTOR_SIZE);
	memcpy(sector, start, sizeof(start) - 1);
	memcpy(sector + 36, extended, sizeof(extended) - 1);
	memset(sector + 54, ' ', 8);
	memcpy(sector + 54, fat->volume.name, strlen(fat->volume.name));
	memcpy(sector + 62, code, sizeof(code) - 1);
}

static void mend_boot_sector(const struct fat_repair *repair)
{
	const struct partition *partition = repair->fat->volume.partition;
	const struct wd_geometry *geometry = &repair->mender->geometry;
	struct bpb bpb = partition->bpb, read;
	u8 sector[WD_SECTOR_SIZE], best[WD_SECTOR_SIZE];
	bool has_reading = volume_read(&repair->fat->volume, partition->start,
				       best) == QUALITY_GUESSED;

	if (has_reading)
		memcpy(sector, best, sizeof(sector));
	else
		make_boot_sector(repair->fat, sector);
	bpb.heads = geometry->heads;
	bpb.sectors_per_track = geometry->sectors;
	bpb.hidden_sectors = partition->number > NR_ENTRIES &&
					     partition->kind !=
						     PARTITION_EXTRA ?
				     geometry->sectors :
				     partition->start;
	/* The formatter may have left the partition's last sectors out. */
	if (has_reading && bpb_parse(best, &read) &&
	    read.total_sectors <= bpb.total_sectors &&
	    bpb.total_sectors - read.total_sectors <
		    geometry->heads * geometry->sectors)
		bpb.total_sectors = read.total_sectors;
	bpb_put(sector, &bpb);
	put_le16(sector + SIGNATURE_OFFSET, SIGNATURE);
	if (!has_reading || memcmp(sector, best, sizeof(sector)) != 0)
		put(repair, partition->start, sector, MEND_BOOT_SECTOR);
}

static void put_link(const struct fat_repair *repair, const struct file *file,
		     unsigned int cluster, unsigned int next)
{
	struct fat rebuilt = *repair->fat;

	if (fat_entry(repair->fat, cluster) != ENTRY_UNKNOWN)
		return;
	rebuilt.table = repair->table;
	memset(rebuilt.quality, QUALITY_GOOD, sizeof(rebuilt.quality));
	if (!file->doubtful || fat_entry(&rebuilt, cluster) == ENTRY_FREE)
		fat_put_entry(repair->table, rebuilt.bits, cluster, next);
}

static void rebuild_chain(const struct fat_repair *repair,
			  const struct file *file)
{
	const struct fat *fat = repair->fat;
	unsigned int previous = 0, cluster;
	size_t i;
	u32 at;

	for (i = 0; i < file->nr_extents; i++) {
		for (at = 0; at < file->extents[i].nr_sectors;
		     at += fat->volume.block_sectors) {
			cluster =
				FIRST_CLUSTER +
				(file->extents[i].lba + at - fat->data_start) /
					fat->volume.block_sectors;
			if (previous)
				put_link(repair, file, previous, cluster);
			previous = cluster;
		}
	}
	if (previous)
		put_link(repair, file, previous, END_MARK);
}

static void put_dots(u8 *entry, unsigned int count, unsigned int cluster)
{
	if (entry[0] == '.' && dirent_cluster(entry) == cluster &&
	    dirent_is_plausible(entry))
		return;
	memset(entry, 0, DIRENT_SIZE);
	memset(entry, ' ', 11);
	memset(entry, '.', count);
	entry[11] = ATTRIBUTE_DIRECTORY;
	put_le16(entry + 26, cluster);
}

/* An entry of zeros ends a directory. Returns whether any entries follow. */
static bool mend_entries(u8 *sector, bool more)
{
	unsigned int at = WD_SECTOR_SIZE;

	while (at) {
		u8 *entry = sector + (at -= DIRENT_SIZE);

		if (entry[0] != NAME_END && dirent_is_plausible(entry)) {
			more = true;
			continue;
		}
		memset(entry, 0, DIRENT_SIZE);
		entry[0] = more ? NAME_DELETED : NAME_END;
	}
	return more;
}

/* From its last sector to its first. */
static void mend_directory(const struct fat_repair *repair,
			   const struct file *file)
{
	u8 sector[WD_SECTOR_SIZE], before[WD_SECTOR_SIZE];
	size_t i = file->nr_extents;
	bool more = false;
	u32 at;

	while (i--) {
		const struct extent *extent = &file->extents[i];

		for (at = extent->nr_sectors; at--;) {
			enum quality quality = volume_read(&repair->fat->volume,
							   extent->lba + at,
							   sector);

			if (quality == QUALITY_GOOD) {
				more = sector[0] != NAME_END;
				continue;
			}
			if (quality == QUALITY_MISSING)
				memset(sector, 0, sizeof(sector));
			memcpy(before, sector, sizeof(before));
			more = mend_entries(sector, more);
			if (file->depth && !i && !at) {
				put_dots(sector, 1, file->inode);
				put_dots(sector + DIRENT_SIZE, 2,
					 repair->parents[file->depth - 1]);
			}
			if (memcmp(sector, before, sizeof(sector)) != 0)
				put(repair, extent->lba + at, sector,
				    MEND_DIRECTORY);
		}
	}
}

static void mend_file(void *context, const struct volume *volume,
		      const struct file *file)
{
	struct fat_repair *repair = context;

	if (file->depth)
		rebuild_chain(repair, file);
	if (file->kind != FILE_DIRECTORY)
		return;
	repair->parents[file->depth] = file->inode;
	/* What only looks like part of a directory may be a file's data. */
	if (!file->doubtful)
		mend_directory(repair, file);
}

static void mend_table_sector(const struct fat_repair *repair, u32 i)
{
	const struct fat *fat = repair->fat;
	u8 copies[2][WD_SECTOR_SIZE];
	bool good[2] = { false, false };
	u32 lba = fat->table_start + i;
	unsigned int copy;

	for (copy = 0; copy < fat->nr_tables; copy++)
		good[copy] = source_read(&fat->volume.source,
					 lba + copy * fat->table_sectors,
					 copies[copy]);
	for (copy = 0; copy < fat->nr_tables;
	     copy++, lba += fat->table_sectors) {
		if (good[!copy] &&
		    (!good[copy] ||
		     fat_copy_is_worse(fat, i, copies[copy], copies[!copy])))
			put(repair, lba, copies[!copy], MEND_OTHER_FAT);
		else if (!good[copy] && i < fat_used_table_sectors(fat))
			put(repair, lba, repair->table + i * WD_SECTOR_SIZE,
			    MEND_FAT);
	}
}

bool fat_mend(struct volume *volume, const struct mender *mender)
{
	struct fat *fat = (struct fat *)volume;
	struct fat_repair repair = {
		.fat = fat,
		.mender = mender,
		.table = calloc(fat_used_table_sectors(fat), WD_SECTOR_SIZE),
	};
	unsigned int i;

	if (!repair.table)
		return false;
	if (volume->partition->bpb_origin != BPB_READ)
		mend_boot_sector(&repair);
	fat_load(fat);
	fat_put_entry(repair.table, fat->bits, 0,
		      0xff00 | volume->partition->bpb.media);
	fat_put_entry(repair.table, fat->bits, 1, END_MARK);
	for (i = FIRST_CLUSTER; fat_is_cluster(fat, i); i++)
		if (fat_likely_entry(fat, i) == ENTRY_BAD)
			fat_put_entry(repair.table, fat->bits, i, ENTRY_BAD);
	volume->fs->walk(volume, mend_file, &repair);
	for (i = 0; i < fat->table_sectors; i++)
		mend_table_sector(&repair, i);
	free(repair.table);
	return true;
}
