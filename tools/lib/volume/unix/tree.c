// SPDX-License-Identifier: GPL-2.0-only
/* Walking the directories of a Unix volume, and the inodes that none names. */
#include <stdlib.h>
#include <sys/stat.h>

#include "lib/volume/unix/unix.h"

#define EXT2_ENTRY_HEAD 8
#define MAX_CLIMB	32

struct tree_walk {
	struct walk walk;
	struct unix_fs *fs;
};

/* A directory is read a block at a time, as ext2's entries cross sectors. */
struct dir_block {
	u8 bytes[MAX_BLOCK_SECTORS * WD_SECTOR_SIZE];
	u8 quality[MAX_BLOCK_SECTORS];
	unsigned int size;
};

struct unix_entry {
	u32 inode;
	const char *name;
	unsigned int name_length, size;
};

static void visit_inode(struct tree_walk *tree, u32 number, bool doubtful);

/* False if no entry can start at @at. */
static bool parse_entry(const struct unix_fs *fs, const struct dir_block *block,
			unsigned int at, struct unix_entry *entry)
{
	const u8 *bytes = block->bytes + at;

	if (fs->name_length) {
		entry->inode = get_le16(bytes);
		entry->name = (const char *)bytes + 2;
		entry->name_length = strnlen(entry->name, fs->name_length);
		entry->size = 2 + fs->name_length;
		return at + entry->size <= block->size;
	}
	if (at + EXT2_ENTRY_HEAD > block->size)
		return false;
	entry->inode = get_le32(bytes);
	entry->size = get_le16(bytes + 4);
	entry->name_length = bytes[6];
	entry->name = (const char *)bytes + EXT2_ENTRY_HEAD;
	return !(entry->size % 4) && at + entry->size <= block->size &&
	       entry->size >= EXT2_ENTRY_HEAD + entry->name_length;
}

static bool is_dot(const struct unix_entry *entry, unsigned int count)
{
	return entry->name_length == count && !memcmp(entry->name, "..", count);
}

static bool is_plausible(const struct unix_fs *fs,
			 const struct unix_entry *entry)
{
	unsigned int i;

	for (i = 0; i < entry->name_length; i++)
		if ((u8)entry->name[i] < ' ' || entry->name[i] == '/')
			return false;
	return entry->inode <= fs->volume.nr_inodes;
}

static void visit_entries(struct tree_walk *tree, const struct dir_block *block)
{
	struct unix_entry entry;
	struct walk_mark mark;
	unsigned int at;
	/* A doubtful length may have led to a deleted entry. */
	bool astray = false;

	for (at = 0; at < block->size; at += entry.size) {
		enum quality quality;

		if (!parse_entry(tree->fs, block, at, &entry)) {
			tree->fs->volume.incomplete = true;
			return;
		}
		quality = smaller(
			block->quality[at / WD_SECTOR_SIZE],
			block->quality[((const u8 *)entry.name - block->bytes +
					entry.name_length - 1) /
				       WD_SECTOR_SIZE]);
		astray = quality != QUALITY_GOOD ||
			 (astray && !tree->fs->name_length);
		if (!quality || !entry.inode || !entry.name_length ||
		    is_dot(&entry, 1) || is_dot(&entry, 2) ||
		    (astray && !is_plausible(tree->fs, &entry)))
			continue;
		mark = walk_enter(&tree->walk, entry.name, entry.name_length);
		visit_inode(tree, entry.inode, astray);
		walk_leave(&tree->walk, mark);
	}
}

/* @size is in bytes. */
static void read_directory(struct tree_walk *tree, u32 size)
{
	struct volume *volume = &tree->fs->volume;
	unsigned int count = tree->fs->name_length ? 1 : volume->block_sectors;
	struct dir_block *block = calloc(1, sizeof(*block));
	size_t i, end = tree->walk.nr_extents;
	u32 done;

	volume->incomplete |= !block;
	for (i = tree->walk.first; block && i < end; i++) {
		/* A copy, as the files below may move the array. */
		struct extent extent = tree->walk.extents[i];

		if (extent.kind != EXTENT_DATA && extent.kind != EXTENT_GUESSED)
			continue;
		for (done = 0; done < extent.nr_sectors; done++) {
			u32 offset = extent.offset + done,
			    slot = offset % count;
			u8 *sector = block->bytes + slot * WD_SECTOR_SIZE;
			enum quality quality =
				volume_read(volume, extent.lba + done, sector);

			if (!quality)
				memset(sector, 0, WD_SECTOR_SIZE);
			else if (extent.kind == EXTENT_GUESSED)
				quality = QUALITY_GUESSED;
			block->quality[slot] = quality;
			volume->incomplete |= quality != QUALITY_GOOD;
			block->size = smaller(count * WD_SECTOR_SIZE,
					      size - (offset - slot) *
							      WD_SECTOR_SIZE);
			if (slot == count - 1)
				visit_entries(tree, block);
		}
	}
	free(block);
}

static void visit_lost_inode(struct tree_walk *tree, u32 number,
			     const struct inode *inode)
{
	struct file file = {
		.kind = tree->walk.depth ? FILE_UNKNOWN : FILE_DIRECTORY,
		.broken = true,
		.inode = number,
		.mtime = NO_TIME,
	};

	if (inode->quality != QUALITY_GOOD)
		walk_add(&tree->walk, EXTENT_INDEX, 0, inode->lba, 1);
	tree->fs->volume.incomplete = true;
	walk_visit(&tree->walk, &file);
}

static void visit_inode(struct tree_walk *tree, u32 number, bool doubtful)
{
	struct unix_fs *fs = tree->fs;
	struct inode inode;
	struct file file;
	bool again, shut = false;

	if (!unix_read_inode(fs, number, &inode) ||
	    (!tree->walk.depth && !S_ISDIR(inode.mode))) {
		visit_lost_inode(tree, number, &inode);
		return;
	}
	again = bit_test(fs->seen, number);
	if (S_ISDIR(inode.mode)) {
		if (again)
			bit_set(fs->named_twice, number);
		/* What is left unseen here may come out as an orphan. */
		shut = again || !walk_can_descend(&tree->walk) ||
		       (doubtful && bit_test(fs->named_twice, number));
	}
	file = unix_map_inode(fs, again || shut ? NULL : &tree->walk, number,
			      &inode);
	file.repeat = again && !shut;
	file.broken |= shut;
	file.doubtful |= doubtful;
	if (!shut)
		bit_set(fs->seen, number);
	walk_visit(&tree->walk, &file);
	if (file.kind == FILE_DIRECTORY) {
		fs->volume.incomplete |= file.broken;
		read_directory(tree, inode.size);
	}
}

u32 unix_parent_of(const struct unix_fs *fs, u32 number, struct inode *inode)
{
	struct dir_block block = { .size = sizeof(block.bytes) };
	struct unix_entry self, parent;

	if (!unix_read_inode(fs, number, inode) || !S_ISDIR(inode->mode) ||
	    inode->pointers[0] >= fs->nr_blocks ||
	    !unix_read(fs,
		       fs->volume.partition->start +
			       inode->pointers[0] * fs->volume.block_sectors,
		       block.bytes) ||
	    !parse_entry(fs, &block, 0, &self) || !is_dot(&self, 1) ||
	    self.inode != number ||
	    !parse_entry(fs, &block, self.size, &parent) || !is_dot(&parent, 2))
		return 0;
	return parent.inode;
}

static bool is_orphan(const struct unix_fs *fs, u32 number, struct inode *inode)
{
	return number >= fs->first_inode && number <= fs->volume.nr_inodes &&
	       !bit_test(fs->seen, number) &&
	       unix_read_inode(fs, number, inode) &&
	       /* A best reading of free inodes holds nothing but its errors. */
	       (inode->quality == QUALITY_GOOD ||
		(inode->pointers[0] >= fs->first_block &&
		 inode->pointers[0] < fs->nr_blocks));
}

static void visit_orphan(struct tree_walk *tree, u32 number)
{
	struct walk_mark mark = walk_enter_orphan(&tree->walk, "inode", number);

	visit_inode(tree, number, false);
	walk_leave(&tree->walk, mark);
}

/* Directories first, each from its highest lost ancestor: they have names. */
static void visit_orphans(struct tree_walk *tree)
{
	const struct unix_fs *fs = tree->fs;
	u32 number, top, parent, steps;
	struct inode inode;

	for (number = fs->first_inode; number <= fs->volume.nr_inodes;
	     number++) {
		while (is_orphan(fs, number, &inode) && S_ISDIR(inode.mode)) {
			for (top = number, steps = 0; steps < MAX_CLIMB;
			     steps++, top = parent) {
				parent = unix_parent_of(fs, top, &inode);
				if (!is_orphan(fs, parent, &inode))
					break;
			}
			visit_orphan(tree, top);
		}
	}
	for (number = fs->first_inode; number <= fs->volume.nr_inodes; number++)
		if (is_orphan(fs, number, &inode))
			visit_orphan(tree, number);
}

static void add_table(void *walk, u32 lba, u32 nr_sectors)
{
	walk_add(walk, EXTENT_INDEX, 0, lba, nr_sectors);
}

static void walk_once(struct unix_fs *fs, file_fn *visit, void *context)
{
	struct tree_walk tree = {
		.walk = { .volume = &fs->volume,
			  .visit = visit,
			  .context = context },
		.fs = fs,
	};
	struct file tables = { .kind = FILE_METADATA, .mtime = NO_TIME };

	unix_forget_claims(fs);
	unix_tables(fs, add_table, &tree.walk);
	walk_visit(&tree.walk, &tables);
	tree.walk.nr_extents = 0;
	visit_inode(&tree, fs->root, false);
	if (fs->volume.salvage)
		visit_orphans(&tree);
	walk_end(&tree.walk);
}

void unix_walk(struct volume *volume, file_fn *visit, void *context)
{
	/* A silent walk finds the blocks that two files claim. */
	if (volume->salvage)
		walk_once((struct unix_fs *)volume, NULL, NULL);
	walk_once((struct unix_fs *)volume, visit, context);
}
