// SPDX-License-Identifier: GPL-2.0-only
/* The figures of a Minix or System V volume that has lost its superblock. */
#include <sys/stat.h>

#include "lib/volume/unix/unix.h"

#define MAX_INODES	0xffff
#define SEARCHED_INODES 1024 /* more than a track holds */

static u32 inodes_per_sector(const struct unix_fs *fs)
{
	return WD_SECTOR_SIZE / fs->inode_size;
}

/* The inodes end where the blocks of files begin. */
static bool set_first_block(struct unix_fs *fs, u32 block)
{
	u32 end = block * fs->volume.block_sectors;

	if (end <= fs->inode_start)
		return false;
	fs->first_block = block;
	fs->volume.nr_inodes = smaller(
		(end - fs->inode_start) * inodes_per_sector(fs), MAX_INODES);
	return true;
}

/* Lower the first block to those of @inode. False if it cannot be an inode. */
static bool take_inode(struct unix_fs *fs, const struct inode *inode)
{
	u32 own = (inode->lba - fs->volume.partition->start) /
		  fs->volume.block_sectors;
	u32 lowest = fs->first_block;
	unsigned int i;

	if (!S_ISREG(inode->mode) && !S_ISDIR(inode->mode))
		return !inode->mode || inode->mode & S_IFMT;
	for (i = 0; i < fs->nr_direct + fs->nr_indirect; i++) {
		u32 block = inode->pointers[i];

		if (block && (block <= own || block >= fs->nr_blocks))
			return false;
		if (block && block < lowest)
			lowest = block;
	}
	return set_first_block(fs, lowest);
}

/* The root's inode is lost too, so where the inodes end is a guess. */
static bool infer_from_others(struct unix_fs *fs)
{
	struct inode inode;
	u32 number = fs->first_inode;

	while (!unix_parent_of(fs, number, &inode) ||
	       inode.quality != QUALITY_GOOD)
		if (++number > SEARCHED_INODES)
			return false;
	if (!set_first_block(fs, inode.pointers[0]))
		return false;
	for (; number <= fs->volume.nr_inodes; number++) {
		unix_read_inode(fs, number, &inode);
		if (inode.quality == QUALITY_GOOD && !take_inode(fs, &inode))
			set_first_block(fs, (inode.lba -
					     fs->volume.partition->start) /
						    fs->volume.block_sectors);
		if (!inode.lba)
			break;
	}
	fs->volume.doubtful = true;
	return true;
}

bool unix_infer(struct unix_fs *fs)
{
	struct inode root;

	fs->volume.nr_inodes = MAX_INODES;
	fs->nr_blocks = smaller(fs->volume.partition->nr_sectors,
				MAX_UNIX_SECTORS) /
			fs->volume.block_sectors;
	/* mkfs gives the root the first block. */
	if (unix_parent_of(fs, fs->root, &root) == fs->root &&
	    root.quality == QUALITY_GOOD)
		return set_first_block(fs, root.pointers[0]);
	return fs->volume.salvage && !unix_has_head(fs) &&
	       infer_from_others(fs);
}
