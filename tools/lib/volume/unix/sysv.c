// SPDX-License-Identifier: GPL-2.0-only
/* The file systems of Xenix, System V and Coherent, as a PC has them. */
#include "lib/volume/unix/unix.h"

#define XENIX_SUPER    1024
#define XENIX_AT_MAGIC 1016
#define XENIX_MAGIC    0x2b5544

#define SYSV_SUPER    512
#define SYSV_AT_MAGIC 504
#define SYSV_MAGIC    0xfd187e20
/* Release 4 aligns its long words, and then has these. */
#define SYSV_AT_TIME 420
#define YEAR_1980    315532800

#define COHERENT_AT_NAME 484

#define INODE_BLOCK 2
#define INODE_SIZE  64

static void decode(const struct unix_fs *fs, const u8 *bytes,
		   struct inode *inode)
{
	const u8 *at = bytes + 12;
	unsigned int i;

	inode->mode = get_le16(bytes);
	inode->nr_links = get_le16(bytes + 2);
	inode->uid = get_le16(bytes + 4);
	inode->gid = get_le16(bytes + 6);
	inode->size = unix_get32(fs, bytes + 8);
	inode->mtime = unix_get32(fs, bytes + 56);
	for (i = 0; i < fs->nr_direct + fs->nr_indirect; i++, at += 3)
		inode->pointers[i] = fs->pdp_order ?
					     at[0] << 16 | get_le16(at + 1) :
					     at[2] << 16 | get_le16(at);
}

/* @type is 1, 2 or 3, for blocks of 512, 1024 or 2048 bytes. */
static bool set_kind(struct unix_fs *fs, const char *name, u32 type,
		     bool pdp_order)
{
	if (type < 1 || type > 3)
		return false;
	fs->volume.name = name;
	fs->volume.block_sectors = fs->index_sectors = BIT(type - 1);
	fs->bad_blocks = 1;
	fs->root = 2;
	fs->first_inode = 3;
	fs->inode_start = INODE_BLOCK * fs->volume.block_sectors;
	fs->inode_size = INODE_SIZE;
	fs->nr_direct = 10;
	fs->nr_indirect = 3;
	fs->pointer_size = 4;
	fs->pdp_order = pdp_order;
	fs->name_length = 14;
	fs->decode = decode;
	return true;
}

static bool set_sizes(struct unix_fs *fs, const u8 *super, unsigned int at_size)
{
	fs->first_block = get_le16(super);
	fs->nr_blocks = unix_get32(fs, super + at_size);
	fs->volume.nr_inodes = smaller((fs->first_block - INODE_BLOCK) *
					       fs->volume.block_sectors *
					       (WD_SECTOR_SIZE / INODE_SIZE),
				       0xffff);
	return fs->first_block > INODE_BLOCK &&
	       fs->first_block < fs->nr_blocks &&
	       fs->nr_blocks <= MAX_UNIX_SECTORS / fs->volume.block_sectors;
}

/* It has no magic, but mkfs gives every volume one of these names. */
static bool is_coherent(const u8 *super)
{
	const u8 *name = super + COHERENT_AT_NAME;

	return (!memcmp(name, "noname", 6) || !memcmp(name, "xxxxx ", 6)) &&
	       (!memcmp(name + 6, "nopack", 6) ||
		!memcmp(name + 6, "xxxxx\n", 6));
}

static bool parse_superblock(struct unix_fs *fs, const u8 *head)
{
	const u8 *super = head + XENIX_SUPER;
	bool aligned;

	if (get_le32(super + XENIX_AT_MAGIC) == XENIX_MAGIC)
		return set_kind(fs, "xenix",
				get_le32(super + XENIX_AT_MAGIC + 4), false) &&
		       set_sizes(fs, super, 2);
	super = head + SYSV_SUPER;
	aligned = get_le32(super + SYSV_AT_TIME) >= YEAR_1980;
	if (get_le32(super + SYSV_AT_MAGIC) == SYSV_MAGIC)
		return set_kind(fs, "sysv", get_le32(super + SYSV_AT_MAGIC + 4),
				false) &&
		       (set_sizes(fs, super, aligned ? 4 : 2) ||
			set_sizes(fs, super, aligned ? 2 : 4));
	return is_coherent(super) && set_kind(fs, "coherent", 1, true) &&
	       set_sizes(fs, super, 2);
}

static bool recognise(const u8 *head, struct partition *partition)
{
	struct unix_fs fs = { 0 };

	if (!parse_superblock(&fs, head))
		return false;
	partition->content = fs.volume.name;
	partition->type = fs.pdp_order		   ? TYPE_COHERENT :
			  fs.volume.name[0] == 'x' ? TYPE_XENIX :
						     TYPE_SYSV;
	partition->nr_sectors = fs.nr_blocks * fs.volume.block_sectors;
	return true;
}

static bool setup(struct unix_fs *fs, const u8 *head)
{
	u32 type;

	if (parse_superblock(fs, head))
		return true;
	/* Coherent has no magic, and its owner may have renamed the volume. */
	if (!fs->volume.salvage && fs->volume.partition->type != TYPE_COHERENT)
		return false;
	for (type = 1; type <= 3; type++)
		if (set_kind(fs, "sysv", type, false) && unix_infer(fs))
			return true;
	return set_kind(fs, "coherent", 1, true) && unix_infer(fs);
}

static struct volume *open_volume(struct partition *partition,
				  const struct source *source,
				  const struct salvage *salvage)
{
	return unix_open(partition, source, salvage, setup);
}

const struct fs_ops sysv_fs = {
	.recognise = recognise,
	.open = open_volume,
	.close = unix_close,
	.load = unix_load,
	.use = unix_use,
	.explore = unix_explore,
	.walk = unix_walk,
};
