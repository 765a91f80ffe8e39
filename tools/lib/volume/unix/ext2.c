// SPDX-License-Identifier: GPL-2.0-only
/*
 * ext2. libext2fs reads the superblock, its backups and the groups. Its own
 * iterators give up at the first sector that is missing, so blocks and
 * directories take the walk that all Unix volumes share. A build without the
 * library still recognises ext2, but does not open it.
 */
#include <sys/stat.h>

#include "lib/volume/unix/unix.h"

#define SUPER_OFFSET 1024
#define AT_GROUP     90
#define MAGIC	     0xef53

/* The size in sectors, or 0 if this is not the superblock of @group. */
static u32 measure(const u8 *super, unsigned int group)
{
	u32 shift = get_le32(super + 24), nr_blocks = get_le32(super + 4);
	unsigned int own_group = get_le16(super + AT_GROUP);

	if (get_le16(super + 56) != MAGIC || shift > 2 ||
	    (own_group && own_group != group) || !get_le32(super) ||
	    get_le32(super + 20) != !shift ||
	    nr_blocks > MAX_UNIX_SECTORS / 2U >> shift)
		return 0;
	return nr_blocks * 2 << shift;
}

static bool recognise(const u8 *head, struct partition *partition)
{
	u32 nr_sectors = measure(head + SUPER_OFFSET, 0);

	if (!nr_sectors)
		return false;
	partition->content = "ext2";
	partition->type = TYPE_LINUX;
	partition->nr_sectors = nr_sectors;
	return true;
}

#ifndef WD_NO_EXT2

#include <ext2fs/ext2fs.h>

#define KNOWN_FEATURES \
	(EXT2_FEATURE_INCOMPAT_FILETYPE | EXT3_FEATURE_INCOMPAT_RECOVER)
#define MAX_GROUPS 4096

/* The library's open() takes only a name, so the volume is handed over here. */
static const struct unix_fs *opening;
static u32 group_sectors; /* that the descriptors of its groups take */
static struct struct_io_manager manager;

static errcode_t channel_open(const char *name, int flags, io_channel *channel)
{
	errcode_t err = ext2fs_get_memzero(sizeof(**channel), channel);

	if (err)
		return err;
	(*channel)->magic = EXT2_ET_MAGIC_IO_CHANNEL;
	(*channel)->manager = &manager;
	(*channel)->block_size = 1024;
	(*channel)->refcount = 1;
	return 0;
}

static errcode_t channel_close(io_channel channel)
{
	return --channel->refcount ? 0 : ext2fs_free_mem(&channel);
}

static errcode_t channel_set_size(io_channel channel, int size)
{
	channel->block_size = size;
	return 0;
}

/*
 * A negative @count is in bytes, and asks for the superblock, whose second half
 * holds nothing that ext2 needs. Else it is for the groups, in whole blocks.
 */
static errcode_t channel_read(io_channel channel, unsigned long block,
			      int count, void *data)
{
	u64 at = (u64)block * channel->block_size / WD_SECTOR_SIZE;
	u32 total = sectors_for(count < 0 ? -count :
					    count * channel->block_size);
	const struct volume *volume = &opening->volume;
	u32 needed = count < 0 ? 1 : group_sectors, i;
	u8 *to = data;

	for (i = 0; i < total; i++, at++, to += WD_SECTOR_SIZE) {
		if (at < volume->partition->nr_sectors &&
		    source_read(&volume->source, volume->partition->start + at,
				to))
			continue;
		if (i < needed)
			return EXT2_ET_SHORT_READ;
		memset(to, 0, WD_SECTOR_SIZE);
	}
	return 0;
}

static struct struct_io_manager manager = {
	.magic = EXT2_ET_MAGIC_IO_MANAGER,
	.name = "wdtool",
	.open = channel_open,
	.close = channel_close,
	.set_blksize = channel_set_size,
	.read_blk = channel_read,
};

static void decode(const struct unix_fs *fs, const u8 *bytes,
		   struct inode *inode)
{
	struct ext2_inode raw;

	memcpy(&raw, bytes, sizeof(raw));
	inode->mode = ext2fs_le16_to_cpu(raw.i_mode);
	inode->nr_links = ext2fs_le16_to_cpu(raw.i_links_count);
	inode->uid = ext2fs_le16_to_cpu(raw.i_uid);
	inode->gid = ext2fs_le16_to_cpu(raw.i_gid);
	inode->size = ext2fs_le32_to_cpu(raw.i_size);
	inode->mtime = (s32)ext2fs_le32_to_cpu(raw.i_mtime);
	for (unsigned int i = 0; i < EXT2_N_BLOCKS; i++)
		inode->pointers[i] = ext2fs_le32_to_cpu(raw.i_block[i]);
	memcpy(inode->text, raw.i_block, sizeof(inode->text));
	inode->has_text = S_ISLNK(inode->mode) &&
			  inode->size < sizeof(inode->text);
	/* Only holes could make a file of 4 GiB here, so this is damage. */
	if (S_ISREG(inode->mode) && raw.i_size_high)
		inode->quality = QUALITY_GUESSED;
}

static u64 inode_offset(const struct unix_fs *fs, u32 number)
{
	ext2_filsys library = fs->library;

	return ext2fs_inode_table_loc(library,
				      ext2fs_group_of_ino(library, number)) *
		       library->blocksize +
	       (u64)((number - 1) % library->super->s_inodes_per_group) *
		       fs->inode_size;
}

static void want_blocks(const struct unix_fs *fs, u64 block, u32 count,
			want_fn *want, void *context)
{
	unsigned int size = fs->volume.block_sectors;

	if (count && block + count <= fs->nr_blocks)
		want(context, fs->volume.partition->start + block * size,
		     count * size);
}

static void tables(const struct unix_fs *fs, want_fn *want, void *context)
{
	ext2_filsys library = fs->library;
	dgrp_t group;

	for (group = 0; group < library->group_desc_count; group++) {
		if (ext2fs_bg_has_super(library, group))
			want_blocks(fs,
				    ext2fs_group_first_block2(library, group),
				    1 + library->desc_blocks, want, context);
		want_blocks(fs, ext2fs_block_bitmap_loc(library, group), 1,
			    want, context);
		want_blocks(fs, ext2fs_inode_bitmap_loc(library, group), 1,
			    want, context);
		want_blocks(fs, ext2fs_inode_table_loc(library, group),
			    library->inode_blocks_per_group, want, context);
	}
}

static void release(struct unix_fs *fs)
{
	ext2fs_free(fs->library);
}

/* The library allocates by these figures, and the walks take time by them. */
static bool is_readable(const struct unix_fs *fs, const u8 *bytes,
			unsigned int group)
{
	u32 nr_sectors = measure(bytes, group);
	u32 nr_blocks = get_le32(bytes + 4), per_group = get_le32(bytes + 32);

	return nr_sectors && per_group && nr_blocks / per_group < MAX_GROUPS &&
	       get_le32(bytes) / 4 <=
		       smaller(nr_sectors, fs->volume.partition->nr_sectors) &&
	       !(get_le32(bytes + 96) & ~KNOWN_FEATURES);
}

/* @block is that of a backup, or 0 for the superblock itself. */
static bool open_library(struct unix_fs *fs, const u8 *super, u32 block,
			 unsigned int block_size)
{
	u32 most_groups = get_le32(super + 4) / get_le32(super + 32) + 1;
	ext2_filsys library;

	opening = fs;
	group_sectors =
		sectors_for(most_groups * sizeof(struct ext2_group_desc));
	if (ext2fs_open2("", NULL, EXT2_FLAG_IGNORE_CSUM_ERRORS, block,
			 block_size, &manager, &library))
		return false;
	fs->library = library;
	fs->release = release;
	fs->backup_block = block;
	fs->volume.name = "ext2";
	fs->volume.block_sectors = fs->index_sectors = library->blocksize /
						       WD_SECTOR_SIZE;
	fs->first_block = library->super->s_first_data_block + 1;
	fs->nr_blocks = library->super->s_blocks_count;
	fs->volume.nr_inodes = library->super->s_inodes_count;
	fs->root = EXT2_ROOT_INO;
	fs->first_inode = EXT2_FIRST_INO(library->super);
	fs->bad_blocks = EXT2_BAD_INO;
	fs->inode_size = EXT2_INODE_SIZE(library->super);
	fs->nr_direct = EXT2_NDIR_BLOCKS;
	fs->nr_indirect = 3;
	fs->pointer_size = 4;
	fs->decode = decode;
	fs->inode_offset = inode_offset;
	fs->tables = tables;
	return true;
}

/* A group has as many blocks as a block has bits. */
static bool open_backup(struct unix_fs *fs)
{
	const struct partition *partition = fs->volume.partition;
	u8 super[WD_SECTOR_SIZE];
	unsigned int size, group;

	for (group = 1; group <= 3; group += 2) {
		for (size = 1024; size <= 4096; size *= 2) {
			u32 block = group * 8 * size + (size == 1024);
			u32 at = block * (size / WD_SECTOR_SIZE);

			if (at < partition->nr_sectors &&
			    source_read(&fs->volume.source,
					partition->start + at, super) &&
			    is_readable(fs, super, group) &&
			    open_library(fs, super, block, size))
				return true;
		}
	}
	return false;
}

static bool setup(struct unix_fs *fs, const u8 *head)
{
	const u8 *super = head + SUPER_OFFSET;

	if (is_readable(fs, super, 0))
		return open_library(fs, super, 0, 0) || open_backup(fs);
	/* Under another type a backup may be left from an earlier volume. */
	return fs->volume.partition->type == TYPE_LINUX &&
	       bytes_repeat(super, WD_SECTOR_SIZE, 1) && open_backup(fs);
}

/* The groups follow a superblock in the next block. */
static bool mend(struct volume *volume, const struct mender *mender)
{
	const struct unix_fs *fs = (struct unix_fs *)volume;
	ext2_filsys library = fs->library;
	u32 start = volume->partition->start, size = volume->block_sectors, i;
	u32 backup = start + fs->backup_block * size;
	u8 sector[WD_SECTOR_SIZE];

	for (i = 0; fs->backup_block && i < 2 + library->desc_blocks * size;
	     i++) {
		u32 lba = start + (i < 2 ? SUPER_OFFSET / WD_SECTOR_SIZE + i :
					   fs->first_block * size + i - 2);

		if ((source_read(&volume->source, lba, sector) &&
		     (i || measure(sector, 0))) ||
		    !source_read(&volume->source,
				 backup + (i < 2 ? i : size + i - 2), sector))
			continue;
		if (!i)
			put_le16(sector + AT_GROUP, 0);
		mender->put(mender->context, lba, sector, MEND_BACKUP);
	}
	return true;
}

#else

static bool setup(struct unix_fs *fs, const u8 *head)
{
	return false;
}

#endif

static struct volume *open_volume(struct partition *partition,
				  const struct source *source,
				  const struct salvage *salvage)
{
	return unix_open(partition, source, salvage, setup);
}

const struct fs_ops ext2_fs = {
	.recognise = recognise,
	.open = open_volume,
	.close = unix_close,
	.load = unix_load,
	.use = unix_use,
	.explore = unix_explore,
	.walk = unix_walk,
#ifndef WD_NO_EXT2
	.mend = mend,
#endif
};
