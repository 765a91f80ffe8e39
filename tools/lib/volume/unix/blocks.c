// SPDX-License-Identifier: GPL-2.0-only
/* Inodes, and the blocks that they lead to. */
#include <sys/stat.h>

#include "lib/volume/unix/unix.h"

struct mapping {
	struct unix_fs *fs;
	struct walk *walk;
	struct file *file;
	u32 wanted; /* sectors */
};

/* The place of the spare tracks is inferred, so what they hold is a guess. */
enum quality unix_read(const struct unix_fs *fs, u32 lba, u8 *sector)
{
	u32 place = bad_tracks_place(&fs->bad_tracks, lba);
	enum quality quality = volume_read(&fs->volume, place, sector);

	return place != lba && quality && fs->volume.salvage ? QUALITY_GUESSED :
							       quality;
}

bool unix_read_inode(const struct unix_fs *fs, u32 number, struct inode *inode)
{
	u8 sector[WD_SECTOR_SIZE];
	u64 offset;

	*inode = (struct inode){ .quality = QUALITY_GOOD };
	if (!number || number > fs->volume.nr_inodes)
		return false;
	offset = fs->inode_offset ? fs->inode_offset(fs, number) :
				    (u64)fs->inode_start * WD_SECTOR_SIZE +
					    (u64)(number - 1) * fs->inode_size;
	if (offset / WD_SECTOR_SIZE >= fs->volume.partition->nr_sectors)
		return false;
	inode->lba = fs->volume.partition->start + offset / WD_SECTOR_SIZE;
	inode->quality = unix_read(fs, inode->lba, sector);
	if (inode->quality == QUALITY_MISSING)
		return false;
	fs->decode(fs, sector + offset % WD_SECTOR_SIZE, inode);
	return number == fs->bad_blocks || (inode->mode && inode->nr_links);
}

static void add(struct mapping *mapping, enum extent_kind kind, u32 offset,
		u32 lba, u32 nr_sectors)
{
	const struct bad_tracks *bad_tracks = &mapping->fs->bad_tracks;
	u32 step = bad_tracks->spares && kind != EXTENT_HOLE ? 1 : nr_sectors;

	for (; nr_sectors; nr_sectors -= step, offset += step, lba += step) {
		u32 place = bad_tracks_place(bad_tracks, lba);

		if (!walk_add(mapping->walk,
			      kind == EXTENT_DATA && place != lba ?
				      EXTENT_GUESSED :
				      kind,
			      offset, place, step))
			mapping->file->broken = true;
	}
}

/*
 * Only one file can claim a block, and only through sound pointers. That ends
 * loops and cross-links; guesses go on as far as the budget lasts.
 */
static bool take(struct mapping *mapping, u32 block, bool *sure)
{
	struct unix_fs *fs = mapping->fs;

	if (block < fs->first_block || block >= fs->nr_blocks)
		return false;
	if (*sure && !bit_test(fs->claimed, block)) {
		bit_set(fs->claimed, block);
		*sure = !bit_test(fs->shared, block);
		return true;
	}
	if (!fs->volume.salvage || !fs->budget)
		return false;
	if (*sure) {
		bit_set(fs->shared, block);
		mapping->file->broken = true;
	}
	*sure = false;
	fs->budget--;
	return true;
}

/* The sectors of a file that a pointer stands for, @level steps above them. */
static u64 span(const struct unix_fs *fs, unsigned int level)
{
	u64 sectors = fs->volume.block_sectors;

	while (level--)
		sectors *= fs->index_sectors * WD_SECTOR_SIZE /
			   fs->pointer_size;
	return sectors;
}

static void map_pointer(struct mapping *mapping, u32 block, unsigned int level,
			u64 offset, bool sure)
{
	const struct unix_fs *fs = mapping->fs;
	u32 lba = fs->volume.partition->start +
		  block * fs->volume.block_sectors;
	u32 count = smaller(span(fs, level), mapping->wanted - offset);
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i, at;
	u64 step;

	if (!block && sure) {
		add(mapping, EXTENT_HOLE, offset, 0, count);
		return;
	}
	if (!block || !take(mapping, block, &sure)) {
		mapping->file->broken = true;
		return;
	}
	if (!level) {
		add(mapping, sure ? EXTENT_DATA : EXTENT_GUESSED, offset, lba,
		    count);
		return;
	}
	step = span(fs, level - 1);
	for (i = 0; i < fs->index_sectors && offset < mapping->wanted; i++) {
		enum quality quality = unix_read(fs, lba + i, sector);

		add(mapping, EXTENT_INDEX, 0, lba + i, 1);
		mapping->file->broken |= quality != QUALITY_GOOD;
		for (at = 0; at < sizeof(sector) && offset < mapping->wanted;
		     at += fs->pointer_size, offset += step)
			if (quality != QUALITY_MISSING)
				map_pointer(mapping,
					    unix_get_pointer(fs, sector + at),
					    level - 1, offset,
					    sure && quality == QUALITY_GOOD);
	}
}

static enum file_kind kind_of(u16 mode)
{
	if (S_ISREG(mode) || !(mode & S_IFMT))
		return FILE_REGULAR;
	if (S_ISDIR(mode))
		return FILE_DIRECTORY;
	if (S_ISLNK(mode))
		return FILE_SYMLINK;
	return S_ISCHR(mode) || S_ISBLK(mode) ? FILE_DEVICE : FILE_SPECIAL;
}

struct file unix_map_inode(struct unix_fs *fs, struct walk *walk, u32 number,
			   const struct inode *inode)
{
	struct file file = {
		.kind = kind_of(inode->mode),
		.doubtful = inode->quality != QUALITY_GOOD,
		.inode = number,
		.mode = inode->mode & 07777,
		.nr_links = inode->nr_links,
		.uid = inode->uid,
		.gid = inode->gid,
		.mtime = inode->mtime,
	};
	struct mapping mapping = { fs, walk, &file, sectors_for(inode->size) };
	unsigned int i, level;
	u64 offset = 0;

	if (file.kind == FILE_DEVICE || file.kind == FILE_SPECIAL)
		return file;
	if (file.kind != FILE_DIRECTORY)
		file.size = inode->size;
	if (inode->has_text)
		file.text = inode->text;
	if (inode->has_text || !walk)
		return file;

	for (i = 0;
	     i < fs->nr_direct + fs->nr_indirect && offset < mapping.wanted;
	     i++) {
		level = i < fs->nr_direct ? 0 : i - fs->nr_direct + 1;
		map_pointer(&mapping, inode->pointers[i], level, offset,
			    !file.doubtful);
		offset += span(fs, level);
	}
	file.broken |= offset < mapping.wanted;
	return file;
}

void unix_forget_claims(struct unix_fs *fs)
{
	memset(fs->claimed, 0, fs->nr_blocks / 8 + 1);
	memset(fs->seen, 0, fs->volume.nr_inodes / 8 + 1);
	fs->budget = GUESS_BUDGET * fs->nr_blocks;
}
