// SPDX-License-Identifier: GPL-2.0-only
/* Opening a Unix volume, and finding which of its blocks are in use. */
#include <stdlib.h>

#include "lib/volume/unix/unix.h"

static bool allocate_bitmaps(struct unix_fs *fs)
{
	size_t blocks = fs->nr_blocks / 8 + 1,
	       inodes = fs->volume.nr_inodes / 8 + 1;

	fs->claimed = calloc(4 * blocks + 2 * inodes, 1);
	if (!fs->claimed)
		return false;
	fs->shared = fs->claimed + blocks;
	fs->used = fs->shared + blocks;
	fs->bad = fs->used + blocks;
	fs->seen = fs->bad + blocks;
	fs->named_twice = fs->seen + inodes;
	return true;
}

static bool read_best(void *context, u32 lba, u8 *sector)
{
	return volume_read(context, lba, sector) != QUALITY_MISSING;
}

/* Best readings are the last resort, as one wrong figure spoils every file. */
static bool set_up(struct unix_fs *fs, unix_setup_fn *setup)
{
	u8 head[HEAD_SECTORS * WD_SECTOR_SIZE];
	struct volume sound = fs->volume;
	bool found;

	volume_read_head(&sound.source, sound.partition->start, head);
	if (setup(fs, head))
		return true;
	if (!sound.salvage || unix_has_head(fs))
		return false;
	fs->volume.source = (struct source){ read_best, &sound };
	volume_read_head(&fs->volume.source, sound.partition->start, head);
	found = setup(fs, head);
	fs->volume.source = sound.source;
	fs->volume.doubtful = true;
	return found;
}

bool unix_has_head(const struct unix_fs *fs)
{
	u8 sector[WD_SECTOR_SIZE];
	u32 i;

	for (i = 1; i < HEAD_SECTORS + 2; i++)
		if (!source_read(&fs->volume.source,
				 fs->volume.partition->start + i, sector))
			return false;
	return true;
}

struct volume *unix_open(struct partition *partition,
			 const struct source *source,
			 const struct salvage *salvage, unix_setup_fn *setup)
{
	struct unix_fs *fs = calloc(1, sizeof(*fs));
	struct volume *volume;

	if (!fs)
		return NULL;
	volume = &fs->volume;
	*volume = (struct volume){
		.partition = partition,
		.source = *source,
		.salvage = salvage,
		.doubtful = !bad_tracks_read(&fs->bad_tracks, partition,
					     source),
	};
	if (set_up(fs, setup)) {
		fs->nr_blocks =
			smaller(fs->nr_blocks,
				partition->nr_sectors / volume->block_sectors);
		volume->end = partition->start +
			      fs->nr_blocks * volume->block_sectors;
		if (fs->first_block < fs->nr_blocks &&
		    fs->root <= fs->volume.nr_inodes && allocate_bitmaps(fs))
			return volume;
	}
	unix_close(volume);
	return NULL;
}

void unix_close(struct volume *volume)
{
	struct unix_fs *fs = (struct unix_fs *)volume;

	if (fs->release)
		fs->release(fs);
	free(fs->bad_tracks.spares);
	free(fs->claimed);
	free(fs);
}

void unix_tables(const struct unix_fs *fs, want_fn *want, void *context)
{
	if (fs->tables)
		fs->tables(fs, want, context);
	else
		want(context, fs->volume.partition->start,
		     fs->first_block * fs->volume.block_sectors);
}

/* Claim an inode's blocks. False if they are not all known. */
static bool scan_inode(struct unix_fs *fs, struct walk *walk, u32 number,
		       want_fn *want, void *context)
{
	struct inode inode;
	struct file file;
	size_t i;

	if (!unix_read_inode(fs, number, &inode))
		return inode.quality == QUALITY_GOOD;
	walk->nr_extents = 0;
	file = unix_map_inode(fs, walk, number, &inode);
	for (i = 0; want && i < walk->nr_extents; i++) {
		const struct extent *extent = &walk->extents[i];

		if (extent->kind == EXTENT_INDEX ||
		    (file.kind == FILE_DIRECTORY &&
		     extent->kind != EXTENT_HOLE))
			want(context, extent->lba, extent->nr_sectors);
	}
	return !file.broken;
}

unsigned int unix_load(struct volume *volume)
{
	struct unix_fs *fs = (struct unix_fs *)volume;
	struct walk walk = { .volume = volume };
	bool known;

	unix_forget_claims(fs);
	known = scan_inode(fs, &walk, fs->bad_blocks, NULL, NULL);
	memcpy(fs->bad, fs->claimed, fs->nr_blocks / 8 + 1);
	walk_end(&walk);
	return !known;
}

static void mark_used(void *context, u32 lba, u32 nr_sectors)
{
	struct unix_fs *fs = context;
	u32 at = lba - fs->volume.partition->start, block;

	for (block = at / fs->volume.block_sectors;
	     block < fs->nr_blocks &&
	     block * fs->volume.block_sectors < at + nr_sectors;
	     block++)
		bit_set(fs->used, block);
}

/* The inodes first; then each round gets one more level of indirect blocks. */
bool unix_explore(struct volume *volume, want_fn *want, void *context)
{
	struct unix_fs *fs = (struct unix_fs *)volume;
	struct walk walk = { .volume = volume };
	u32 number;

	if (fs->explored)
		return false;
	if (!fs->rounds++) {
		unix_tables(fs, want, context);
		return true;
	}
	unix_load(volume);
	unix_forget_claims(fs);
	fs->all_known = true;
	for (number = 1; number <= fs->volume.nr_inodes; number++)
		fs->all_known &= scan_inode(fs, &walk, number, want, context);
	walk_end(&walk);
	memcpy(fs->used, fs->claimed, fs->nr_blocks / 8 + 1);
	unix_tables(fs, mark_used, fs);
	fs->explored = fs->all_known || fs->rounds > fs->nr_indirect + 1;
	return true;
}

enum sector_use unix_use(const struct volume *volume, u32 lba)
{
	const struct unix_fs *fs = (const struct unix_fs *)volume;
	u32 block = (lba - volume->partition->start) / volume->block_sectors;

	if (lba < volume->partition->start || lba >= volume->end)
		return USE_OUTSIDE;
	if (bit_test(fs->bad, block) ||
	    bad_tracks_place(&fs->bad_tracks, lba) != lba)
		return USE_BAD;
	if (block < fs->first_block)
		return USE_METADATA;
	if (!fs->explored || bit_test(fs->used, block))
		return USE_ALLOCATED;
	return fs->all_known ? USE_FREE : USE_UNKNOWN;
}
