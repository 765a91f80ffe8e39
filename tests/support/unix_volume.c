// SPDX-License-Identifier: GPL-2.0-only
/*
 * A writer of Minix, Xenix, System V and Coherent volumes. tests/vm/files.bats
 * checks what it writes against Linux's drivers.
 */
#include <err.h>
#include <stdlib.h>

#include "lib/base/base.h"
#include "support/tree.h"

#define SPARE_INODES 20
#define YEAR_1990    631152000

enum family {
	MINIX1,
	MINIX2,
	XENIX,
	SYSV2,
	SYSV4,
	COHERENT
};

static const struct unix_format {
	const char *name;
	enum family family;
	u32 block, name_length, magic;
} formats[] = {
	{ "minix", MINIX1, 1024, 14, 0x137f },
	{ "minix30", MINIX1, 1024, 30, 0x138f },
	{ "minix2", MINIX2, 1024, 30, 0x2478 },
	{ "xenix", XENIX, 1024, 14, 0x2b5544 },
	{ "sysv2", SYSV2, 512, 14, 0xfd187e20 },
	{ "sysv4", SYSV4, 1024, 14, 0xfd187e20 },
	{ "coherent", COHERENT, 512, 14, 0 },
};

struct unix_writer {
	const struct tree *tree;
	struct unix_format is;
	u8 *volume;
	bool minix;
	u32 inode_size, pointer_size, nr_direct, root;
	u32 nr_blocks, nr_inodes, inode_maps, zone_maps, first_block;
	u32 next_block;
	u32 *nr_links, *first_child, *next_sibling; /* by node */
};

static u32 divide_up(u32 count, u32 unit)
{
	return (count + unit - 1) / unit;
}

static u8 *block_at(const struct unix_writer *fs, u32 block)
{
	return fs->volume + (size_t)block * fs->is.block;
}

static void put32(const struct unix_writer *fs, u8 *at, u32 value)
{
	put_le32(at,
		 fs->is.family == COHERENT ? value << 16 | value >> 16 : value);
}

static void put_pointer(const struct unix_writer *fs, u8 *at, u32 block)
{
	if (fs->pointer_size == 2)
		put_le16(at, block);
	else
		put32(fs, at, block);
}

/* Now and then a block is left out, so that files are not contiguous. */
static u32 new_block(struct unix_writer *fs)
{
	if (fs->next_block != fs->first_block && !(fs->next_block % 37))
		fs->next_block++;
	if (fs->next_block >= fs->nr_blocks)
		errx(1, "the volume is full");
	return fs->next_block++;
}

/* Store what a pointer of @level stands for, from @at on. 0 for a hole. */
static u32 put_blocks(struct unix_writer *fs, const u8 *data, u32 size, u32 *at,
		      u32 level)
{
	u32 block = 0, count = fs->is.block, slot, child;

	if (!level) {
		data += *at;
		count = size - *at < count ? size - *at : count;
		*at += count;
		if (!*data && bytes_repeat(data, count, 1))
			return 0;
		block = new_block(fs);
		memcpy(block_at(fs, block), data, count);
		return block;
	}
	for (slot = 0; slot < count && *at < size; slot += fs->pointer_size) {
		child = put_blocks(fs, data, size, at, level - 1);
		if (child && !block)
			block = new_block(fs);
		if (child)
			put_pointer(fs, block_at(fs, block) + slot, child);
	}
	return block;
}

static void put_address(const struct unix_writer *fs, u8 *inode, u32 slot,
			u32 block)
{
	u8 *at = inode + 12 + 3 * slot;

	if (fs->minix) {
		put_pointer(fs,
			    inode + (fs->is.family == MINIX1 ? 14 : 24) +
				    slot * fs->pointer_size,
			    block);
	} else if (fs->is.family == COHERENT) {
		at[0] = block >> 16;
		put_le16(at + 1, block);
	} else {
		put_le16(at, block);
		at[2] = block >> 16;
	}
}

static void put_inode(struct unix_writer *fs, u32 number, const u8 *data,
		      u32 size)
{
	static const u16 modes[] = { [NODE_DIRECTORY] = 040755,
				     [NODE_FILE] = 0100644,
				     [NODE_SYMLINK] = 0120777 };
	const struct tree_node *node = &fs->tree->nodes[number];
	u8 *inode = block_at(fs, 2 + fs->inode_maps + fs->zone_maps) +
		    (size_t)(fs->root + number - 1) * fs->inode_size;
	u32 slot, at = 0;

	put_le16(inode, modes[node->kind]);
	if (fs->is.family == MINIX1) {
		put32(fs, inode + 4, size);
		put32(fs, inode + 8, node->mtime);
		inode[13] = fs->nr_links[number];
	} else {
		put_le16(inode + 2, fs->nr_links[number]);
		put32(fs, inode + 8, size);
		put32(fs, inode + (fs->minix ? 16 : 56), node->mtime);
	}
	for (slot = 0; at < size; slot++)
		put_address(fs, inode, slot,
			    put_blocks(fs, data, size, &at,
				       slot < fs->nr_direct ?
					       0 :
					       slot - fs->nr_direct + 1));
}

static u8 *put_entry(const struct unix_writer *fs, u8 *at, u32 number,
		     const char *name)
{
	put_le16(at, fs->root + fs->tree->nodes[number].same);
	memcpy(at + 2, name, strnlen(name, fs->is.name_length));
	return at + 2 + fs->is.name_length;
}

static void put_node(struct unix_writer *fs, u32 number)
{
	const struct tree_node *node = &fs->tree->nodes[number];
	u32 room = node->size + WD_SECTOR_SIZE, i;
	u8 *data, *end;

	for (i = fs->first_child[number]; i; i = fs->next_sibling[i])
		room += 2 + fs->is.name_length;
	data = calloc(room, 1);
	if (!data)
		abort();
	end = data + node->size;
	for (i = 0; i < node->size; i += WD_SECTOR_SIZE)
		tree_sector(fs->tree, number, i / WD_SECTOR_SIZE, data + i);
	if (node->kind == NODE_DIRECTORY)
		end = put_entry(fs, put_entry(fs, data, number, "."),
				node->parent, "..");
	for (i = fs->first_child[number]; i; i = fs->next_sibling[i])
		end = put_entry(fs, end, i, fs->tree->nodes[i].name);
	put_inode(fs, number, data, end - data);
	free(data);
}

static void put_minix_superblock(const struct unix_writer *fs)
{
	u8 *super = block_at(fs, 1);

	put_le16(super, fs->nr_inodes);
	put_le16(super + (fs->is.family == MINIX1 ? 2 : 20), fs->nr_blocks);
	if (fs->is.family == MINIX2)
		put_le16(super + 22, fs->nr_blocks >> 16);
	put_le16(super + 4, fs->inode_maps);
	put_le16(super + 6, fs->zone_maps);
	put_le16(super + 8, fs->first_block);
	put_le32(super + 12, 0x10081c00);
	put_le16(super + 16, fs->is.magic);
	put_le16(super + 18, 1);
	memset(block_at(fs, 2), 0xff,
	       (size_t)(fs->inode_maps + fs->zone_maps) * fs->is.block);
}

static void put_sysv_superblock(const struct unix_writer *fs)
{
	u32 size = fs->is.family == XENIX ? 1024 : 512;
	u8 *super = fs->volume + size;

	put_le16(super, fs->first_block);
	put32(fs, super + (fs->is.family == SYSV4 ? 4 : 2), fs->nr_blocks);
	if (fs->is.family == SYSV4)
		put_le32(super + 420, YEAR_1990);
	if (fs->is.family == COHERENT) {
		memcpy(super + 484, "nonamenopack", sizeof("nonamenopack"));
		return;
	}
	put_le32(super + size - 8, fs->is.magic);
	put_le32(super + size - 4, fs->is.block / 512);
}

static void set_sizes(struct unix_writer *fs, u32 nr_sectors)
{
	bool first = fs->is.family == MINIX1;
	u32 per_block;

	fs->minix = fs->is.family <= MINIX2;
	fs->inode_size = first ? 32 : 64;
	fs->pointer_size = first ? 2 : 4;
	fs->nr_direct = fs->minix ? 7 : 10;
	fs->root = fs->minix ? 1 : 2;
	fs->nr_blocks = nr_sectors / (fs->is.block / WD_SECTOR_SIZE);
	per_block = fs->is.block / fs->inode_size;
	fs->nr_inodes = divide_up(fs->tree->nr_nodes + SPARE_INODES,
				  per_block) *
			per_block;
	if (fs->nr_inodes > 0xffff || (first && fs->nr_blocks > 0xffff))
		errx(1, "too large for %s", fs->is.name);
	if (fs->minix) {
		fs->inode_maps = divide_up(fs->nr_inodes + 1, 8 * fs->is.block);
		fs->zone_maps = divide_up(fs->nr_blocks, 8 * fs->is.block);
	}
	fs->first_block = fs->next_block = 2 + fs->inode_maps + fs->zone_maps +
					   fs->nr_inodes / per_block;
}

static void link_nodes(struct unix_writer *fs)
{
	u32 count = fs->tree->nr_nodes, i;

	fs->nr_links = calloc(count, 3 * sizeof(u32));
	if (!fs->nr_links)
		abort();
	fs->first_child = fs->nr_links + count;
	fs->next_sibling = fs->first_child + count;
	fs->nr_links[0] = 2;
	for (i = count - 1; i; i--) {
		const struct tree_node *node = &fs->tree->nodes[i];

		fs->nr_links[node->same] += 1 + (node->kind == NODE_DIRECTORY);
		fs->nr_links[node->parent] += node->kind == NODE_DIRECTORY;
		fs->next_sibling[i] = fs->first_child[node->parent];
		fs->first_child[node->parent] = i;
	}
}

void unix_volume_make(const struct tree *tree, const char *kind, u8 *volume,
		      u32 nr_sectors)
{
	struct unix_writer fs = { .tree = tree, .volume = volume };
	u32 i = 0;

	while (strcmp(kind, formats[i].name) != 0)
		if (++i == ARRAY_SIZE(formats))
			errx(1, "no file system is called %s", kind);
	fs.is = formats[i];
	set_sizes(&fs, nr_sectors);
	link_nodes(&fs);
	(fs.minix ? put_minix_superblock : put_sysv_superblock)(&fs);
	for (i = 0; i < tree->nr_nodes; i++)
		if (tree->nodes[i].kind != NODE_HARD_LINK)
			put_node(&fs, i);
	free(fs.nr_links);
}
