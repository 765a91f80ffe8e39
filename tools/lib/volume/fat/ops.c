// SPDX-License-Identifier: GPL-2.0-only
/* FAT12 and FAT16 as a struct fs_ops. */
#include <stdlib.h>

#include "lib/volume/fat/fat.h"
#include "lib/volume/tables.h"

enum stage {
	STAGE_METADATA,
	STAGE_TABLES,
	STAGE_DIRECTORIES,
	STAGE_DONE,
};

u8 fat_partition_type(const struct bpb *bpb)
{
	if (bpb_disk_sectors(bpb) > 0xffff)
		return TYPE_BIG_FAT16;
	return bpb->sectors_per_fat * bpb->bytes_per_sector <
			       2 * MAX_FAT12_CLUSTERS ?
		       TYPE_FAT12 :
		       TYPE_FAT16;
}

static bool recognise(const u8 *head, struct partition *partition)
{
	partition->has_bpb = bpb_parse(head, &partition->bpb);
	if (!partition->has_bpb)
		return false;
	partition->content = "FAT";
	partition->type = fat_partition_type(&partition->bpb);
	partition->nr_sectors = bpb_disk_sectors(&partition->bpb);
	return true;
}

static struct volume *open_volume(struct partition *partition,
				  const struct source *source,
				  const struct salvage *salvage)
{
	struct fat *fat = malloc(sizeof(*fat));

	if (!fat || !fat_find_bpb(partition, source) ||
	    !fat_open(fat, partition, source)) {
		free(fat);
		return NULL;
	}
	fat->volume.salvage = salvage;
	return &fat->volume;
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
	struct extent extent = { EXTENT_DATA, 0, fat->start,
				 fat->root_start - fat->start };
	struct file file = {
		.kind = FILE_METADATA,
		.broken = fat_load(fat),
		.extents = &extent,
		.nr_extents = 1,
		.mode = 0755,
		.mtime = NO_TIME,
	};

	visit(context, volume, &file);
	file.path = "/";
	file.kind = FILE_DIRECTORY;
	file.broken = false;
	extent.lba = fat->root_start;
	extent.nr_sectors = fat->data_start - fat->root_start;
	visit(context, volume, &file);
	if (fat_walk(fat, visit, context))
		volume->incomplete = true;
}

const struct fs_ops fat_fs = {
	.recognise = recognise,
	.open = open_volume,
	.close = close_volume,
	.load = load,
	.use = use,
	.explore = explore,
	.walk = walk,
	.mend = fat_mend,
};
