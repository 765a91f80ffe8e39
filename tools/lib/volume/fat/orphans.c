// SPDX-License-Identifier: GPL-2.0-only
/*
 * A lost directory sector hides the files and directories that it named, though
 * they may read well. The FAT still shows where to look: at the chains that no
 * known entry leads to.
 */
#include "lib/volume/fat/fat.h"

#define BITMAP_SIZE (0x10000 / 8)

#define for_each_cluster(cluster, fat)                                \
	for ((cluster) = FIRST_CLUSTER; fat_is_cluster(fat, cluster); \
	     (cluster)++)

static void mark_links(const struct fat *fat, u8 *reached)
{
	unsigned int cluster;

	for_each_cluster(cluster, fat)
		if (fat_is_cluster(fat, fat_entry(fat, cluster)))
			bit_set(reached, fat_entry(fat, cluster));
}

static void mark_file(void *reached, const struct volume *volume,
		      const struct file *file)
{
	if (file->nr_extents)
		bit_set(reached, file->inode);
}

/* Most directories are a chain of one cluster. */
void fat_find_orphans(struct fat *fat, want_fn *want, void *context)
{
	u8 reached[BITMAP_SIZE] = { 0 };
	unsigned int cluster;

	if (!fat_walk(fat, mark_file, reached))
		return;
	mark_links(fat, reached);
	for_each_cluster(cluster, fat)
		if (fat_ends_chain(fat_entry(fat, cluster)) &&
		    !bit_test(reached, cluster))
			want(context, fat_cluster_lba(fat, cluster),
			     fat->volume.block_sectors);
}

static bool is_lost(const struct fat *fat, unsigned int cluster)
{
	return fat_is_cluster(fat, cluster) &&
	       !bit_test(fat->claimed, cluster) &&
	       fat_entry(fat, cluster) != ENTRY_FREE &&
	       fat_entry(fat, cluster) != ENTRY_BAD;
}

static bool read_lost(const struct fat *fat, unsigned int cluster, u8 *sector)
{
	return is_lost(fat, cluster) &&
	       volume_read(&fat->volume, fat_cluster_lba(fat, cluster), sector);
}

static bool is_lost_directory(const struct fat *fat, unsigned int cluster,
			      u8 *sector)
{
	return read_lost(fat, cluster, sector) &&
	       fat_starts_directory(sector, cluster);
}

static void visit_orphan(struct dir_walk *search, struct file *file)
{
	struct walk_mark mark = walk_enter_orphan(&search->walk, "cluster",
						  file->inode);

	fat_visit_file(search, file);
	walk_leave(&search->walk, mark);
}

/* Start with the highest lost ancestor, which has the names of those below. */
static void visit_directories(struct dir_walk *search, unsigned int cluster)
{
	const struct fat *fat = search->fat;
	u8 sector[WD_SECTOR_SIZE], parent[WD_SECTOR_SIZE];
	unsigned int steps;
	struct file top;

	while (is_lost_directory(fat, cluster, sector)) {
		for (steps = 0;
		     steps < FAT_MAX_DEPTH &&
		     is_lost_directory(
			     fat, dirent_cluster(sector + DIRENT_SIZE), parent);
		     steps++)
			memcpy(sector, parent, sizeof(sector));
		sector[11] = ATTRIBUTE_DIRECTORY;
		top = dirent_file(sector);
		/* It may be left from before the volume was last formatted. */
		top.doubtful = fat_entry(fat, top.inode) == ENTRY_UNKNOWN;
		visit_orphan(search, &top);
	}
}

/* A later part of a directory, or one whose first sector is lost. */
static bool is_fragment(const struct fat *fat, unsigned int cluster)
{
	u32 lba = fat_cluster_lba(fat, cluster),
	    end = lba + fat->volume.block_sectors;
	u8 sector[WD_SECTOR_SIZE];

	for (; is_lost(fat, cluster) && lba < end; lba++)
		if (source_read(&fat->volume.source, lba, sector))
			return fat_looks_like_directory(sector);
	return false;
}

/* Its size is known only to a cluster. */
static void visit_chain(struct dir_walk *search, unsigned int first)
{
	struct fat *fat = search->fat;
	struct file file = {
		.kind = FILE_REGULAR,
		.doubtful = true,
		.inode = first,
		.mode = 0644,
		.mtime = NO_TIME,
	};
	unsigned int cluster;

	for (cluster = first;
	     !bit_test(fat->owned, first) && fat_claim(fat, cluster);
	     cluster = fat_entry(fat, cluster))
		file.size += fat->volume.block_sectors * WD_SECTOR_SIZE;
	if (file.size)
		visit_orphan(search, &file);
}

void fat_visit_orphans(struct dir_walk *search)
{
	const struct fat *fat = search->fat;
	u8 linked[BITMAP_SIZE] = { 0 };
	unsigned int cluster;

	for_each_cluster(cluster, fat)
		visit_directories(search, cluster);
	if (!search->nr_missing)
		return;

	mark_links(fat, linked);
	for_each_cluster(cluster, fat) {
		struct file fragment = {
			.kind = FILE_DIRECTORY,
			.doubtful = true,
			.inode = cluster,
			.mode = 0755,
			.mtime = NO_TIME,
		};

		if (!bit_test(linked, cluster) && is_fragment(fat, cluster))
			visit_orphan(search, &fragment);
	}
	for_each_cluster(cluster, fat)
		if (search->walk.visit && !bit_test(linked, cluster) &&
		    is_lost(fat, cluster) &&
		    fat_entry(fat, cluster) != ENTRY_UNKNOWN)
			visit_chain(search, cluster);
}
