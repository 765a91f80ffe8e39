/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * File systems with inodes and indirect blocks. Minix, System V and ext2 differ
 * in their superblocks, inodes and directory entries, and share all else.
 */
#ifndef LIB_VOLUME_UNIX_UNIX_H
#define LIB_VOLUME_UNIX_UNIX_H

#include "lib/volume/tables.h"
#include "lib/volume/walk.h"

#define MAX_POINTERS	  15
#define MAX_BLOCK_SECTORS 8
#define MAX_UNIX_SECTORS  (WD_MAX_CYLINDERS * WD_MAX_HEADS * WD_MAX_SECTORS)

extern const struct fs_ops minix_fs, sysv_fs, ext2_fs;

struct inode {
	u16 mode, nr_links;
	u32 uid, gid;
	u32 size;
	int64_t mtime;
	u32 pointers[MAX_POINTERS];
	bool has_text; /* it is a link, and @text holds it */
	u8 text[4 * MAX_POINTERS];
	u32 lba; /* of the inode itself */
	enum quality quality;
};

struct unix_fs {
	struct volume volume;

	/* Each kind sets these, and the volume's name, block size and inodes. */
	u32 first_block, nr_blocks; /* files have those from the first on */
	u32 root;
	u32 first_inode; /* the lowest that a file can have */
	u32 bad_blocks; /* the inode that owns them, or 0 */
	u32 inode_start; /* in sectors from the start of the volume */
	unsigned int inode_size;
	unsigned int nr_direct, nr_indirect; /* pointers in an inode */
	unsigned int index_sectors; /* of a block: those with pointers */
	unsigned int pointer_size;
	bool pdp_order; /* the high half of a long word comes first */
	unsigned int name_length; /* 0 for ext2's entries of any length */
	void (*decode)(const struct unix_fs *fs, const u8 *bytes,
		       struct inode *inode);
	/* For ext2; the others keep all their tables before the first block. */
	u64 (*inode_offset)(const struct unix_fs *fs, u32 number);
	void (*tables)(const struct unix_fs *fs, want_fn *want, void *context);
	void (*release)(struct unix_fs *fs);
	void *library;
	u32 backup_block; /* of the superblock that was used, or 0 */

	struct bad_tracks bad_tracks;
	u8 *claimed, *shared, *used, *bad; /* by block */
	u8 *seen, *named_twice; /* by inode */
	u32 budget; /* blocks that guesses may still look at */
	unsigned int rounds;
	bool explored, all_known;
};

static inline u32 unix_get32(const struct unix_fs *fs, const u8 *bytes)
{
	return fs->pdp_order ?
		       (u32)get_le16(bytes) << 16 | get_le16(bytes + 2) :
		       get_le32(bytes);
}

static inline u32 unix_get_pointer(const struct unix_fs *fs, const u8 *bytes)
{
	return fs->pointer_size == 2 ? get_le16(bytes) : unix_get32(fs, bytes);
}

/* ops.c */

/* Sets a kind's figures; false if the volume is not of that kind. */
typedef bool unix_setup_fn(struct unix_fs *fs, const u8 *head);

struct volume *unix_open(struct partition *partition,
			 const struct source *source,
			 const struct salvage *salvage, unix_setup_fn *setup);
/* Whether the sectors that a superblock or ext2's groups may take are there. */
bool unix_has_head(const struct unix_fs *fs);
void unix_close(struct volume *volume);
unsigned int unix_load(struct volume *volume);
enum sector_use unix_use(const struct volume *volume, u32 lba);
bool unix_explore(struct volume *volume, want_fn *want, void *context);
/* Tell @want of the superblock, the bitmaps and the inodes. */
void unix_tables(const struct unix_fs *fs, want_fn *want, void *context);

/* blocks.c */

/* @lba is the sector's own, even if a spare track stands in for it. */
enum quality unix_read(const struct unix_fs *fs, u32 lba, u8 *sector);
/* False if it is free or cannot be read; inode->quality tells which. */
bool unix_read_inode(const struct unix_fs *fs, u32 number, struct inode *inode);
/* The facts of @inode; its blocks go to @walk. */
struct file unix_map_inode(struct unix_fs *fs, struct walk *walk, u32 number,
			   const struct inode *inode);
void unix_forget_claims(struct unix_fs *fs);

/* tree.c */

void unix_walk(struct volume *volume, file_fn *visit, void *context);
/* The inode that ".." names, if @number is a directory that names itself. */
u32 unix_parent_of(const struct unix_fs *fs, u32 number, struct inode *inode);

/*
 * infer.c, for a volume without a superblock: if the figures so far lead to a
 * directory, work out the rest.
 */
bool unix_infer(struct unix_fs *fs);

#endif
