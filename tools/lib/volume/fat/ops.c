// SPDX-License-Identifier: GPL-2.0-only
/* FAT12 and FAT16 as a struct fs_ops. */
#include <stdlib.h>

#include "lib/volume/fat/fat.h"

enum stage {
	STAGE_METADATA,
	STAGE_TABLES,
	STAGE_DIRECTORIES,
	STAGE_DONE,
};

static struct volume *open_volume(struct partition *partition,
				  const struct source *source)
{
	struct fat *fat = malloc(sizeof(*fat));

	if (fat && fat_find_bpb(partition, source) &&
	    fat_open(fat, partition, source))
		return &fat->volume;
	free(fat);
	return NULL;
}

static void close_volume(struct volume *volume)
{
	fat_close((struct fat *)volume);
	free(volume);
}

static unsigned int load(struct volume *volume)
{
	return fat_load((struct fat *)volume);
}

static enum sector_use use(const struct volume *volume, u32 lba)
{
	return fat_use(fat_of(volume), lba);
}

static bool explore(struct volume *volume, want_fn *want, void *context)
{
	struct fat *fat = (struct fat *)volume;

	if (fat->stage == STAGE_DONE)
		return false;
	if (fat->stage == STAGE_METADATA) {
		want(context, fat->start, fat->data_start - fat->start);
		fat->stage = STAGE_TABLES;
		return true;
	}
	if (fat->stage == STAGE_TABLES)
		fat_load(fat);
	fat->stage = STAGE_DIRECTORIES;
	if (!fat_explore(fat, want, context)) {
		fat_find_orphans(fat, want, context);
		fat->stage = STAGE_DONE;
	}
	return true;
}

static void walk(struct volume *volume, file_fn *visit, void *context)
{
	struct fat *fat = (struct fat *)volume;
	struct file tables = {
		.kind = FILE_METADATA,
		.broken = fat_load(fat),
		.lba = fat->start,
		.sectors_left = fat->root_start - fat->start,
	};
	struct file root = {
		.path = "/",
		.kind = FILE_DIRECTORY,
		.lba = fat->root_start,
		.sectors_left = fat->data_start - fat->root_start,
	};

	visit(context, volume, &tables);
	visit(context, volume, &root);
	fat_walk(fat, visit, context);
}

const struct fs_ops fat_fs = {
	.open = open_volume,
	.close = close_volume,
	.load = load,
	.use = use,
	.explore = explore,
	.walk = walk,
	.next_extent = fat_next_extent,
};
