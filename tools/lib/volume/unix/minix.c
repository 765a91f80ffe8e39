// SPDX-License-Identifier: GPL-2.0-only
/* The file systems of Minix 1 and 2, with names of 14 or Linux's 30 bytes. */
#include "lib/volume/unix/unix.h"

#define BLOCK_SECTORS	  2
#define BITS_PER_BLOCK	  8192
#define MAX_BITMAP_BLOCKS 140 /* of the largest drive */

static const struct version {
	u16 magic;
	u8 number, name_length;
} versions[] = {
	{ 0x137f, 1, 14 },
	{ 0x138f, 1, 30 },
	{ 0x2468, 2, 14 },
	{ 0x2478, 2, 30 },
};

static void decode(const struct unix_fs *fs, const u8 *bytes,
		   struct inode *inode)
{
	bool first = fs->pointer_size == 2;
	unsigned int i;

	inode->mode = get_le16(bytes);
	inode->nr_links = first ? bytes[13] : get_le16(bytes + 2);
	inode->uid = get_le16(bytes + (first ? 2 : 4));
	inode->gid = first ? bytes[12] : get_le16(bytes + 6);
	inode->size = get_le32(bytes + (first ? 4 : 8));
	inode->mtime = get_le32(bytes + (first ? 8 : 16));
	bytes += first ? 14 : 24;
	for (i = 0; i < fs->nr_direct + fs->nr_indirect; i++)
		inode->pointers[i] =
			unix_get_pointer(fs, bytes + i * fs->pointer_size);
}

static void set_version(struct unix_fs *fs, const struct version *version)
{
	fs->volume.name = version->number == 1 ? "minix" : "minix2";
	fs->volume.block_sectors = fs->index_sectors = BLOCK_SECTORS;
	fs->root = 1;
	fs->first_inode = 2;
	fs->inode_size = 32 * version->number;
	fs->nr_direct = 7;
	fs->nr_indirect = 1 + version->number;
	fs->pointer_size = 2 * version->number;
	fs->name_length = version->name_length;
	fs->decode = decode;
}

/* The magic has only 16 bits, so the figures must agree with each other. */
static bool parse_superblock(struct unix_fs *fs, const u8 *head)
{
	const u8 *super = head + BLOCK_SECTORS * WD_SECTOR_SIZE;
	u32 inode_maps = get_le16(super + 4), zone_maps = get_le16(super + 6);
	unsigned int zone_shift = get_le16(super + 10);
	const struct version *version = versions;

	while (version->magic != get_le16(super + 16))
		if (++version == versions + ARRAY_SIZE(versions))
			return false;
	if (zone_shift > 2)
		return false;
	set_version(fs, version);
	fs->volume.block_sectors <<= zone_shift;
	fs->volume.nr_inodes = get_le16(super);
	fs->nr_blocks = version->number == 1 ? get_le16(super + 2) :
					       get_le32(super + 20);
	fs->first_block = get_le16(super + 8);
	fs->inode_start = (2 + inode_maps + zone_maps) * BLOCK_SECTORS;
	return fs->volume.nr_inodes &&
	       fs->volume.nr_inodes < inode_maps * BITS_PER_BLOCK &&
	       fs->first_block < fs->nr_blocks &&
	       fs->nr_blocks <= MAX_UNIX_SECTORS / fs->volume.block_sectors &&
	       fs->nr_blocks - fs->first_block <= zone_maps * BITS_PER_BLOCK &&
	       fs->inode_start + sectors_for(fs->volume.nr_inodes *
					     fs->inode_size) <=
		       fs->first_block * fs->volume.block_sectors;
}

static bool recognise(const u8 *head, struct partition *partition)
{
	struct unix_fs fs = { 0 };

	if (!parse_superblock(&fs, head))
		return false;
	partition->content = fs.volume.name;
	partition->type = TYPE_MINIX;
	partition->nr_sectors = fs.nr_blocks * fs.volume.block_sectors;
	return true;
}

static bool setup(struct unix_fs *fs, const u8 *head)
{
	const u8 *super = head + BLOCK_SECTORS * WD_SECTOR_SIZE;
	unsigned int maps;
	size_t i;

	if (parse_superblock(fs, head))
		return true;
	if (!fs->volume.salvage || !bytes_repeat(super, WD_SECTOR_SIZE, 1))
		return false;
	for (maps = 2; maps <= MAX_BITMAP_BLOCKS; maps++) {
		for (i = 0; i < ARRAY_SIZE(versions); i++) {
			set_version(fs, &versions[i]);
			fs->inode_start = (2 + maps) * BLOCK_SECTORS;
			if (unix_infer(fs))
				return true;
		}
	}
	return false;
}

static struct volume *open_volume(struct partition *partition,
				  const struct source *source,
				  const struct salvage *salvage)
{
	return unix_open(partition, source, salvage, setup);
}

const struct fs_ops minix_fs = {
	.recognise = recognise,
	.open = open_volume,
	.close = unix_close,
	.load = unix_load,
	.use = unix_use,
	.explore = unix_explore,
	.walk = unix_walk,
};
