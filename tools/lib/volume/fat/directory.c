// SPDX-License-Identifier: GPL-2.0-only
/* Walking the directories of a FAT volume. */
#include "lib/volume/fat/fat.h"

static bool too_deep(const struct dir_walk *search)
{
	if (!search->fat->volume.salvage && search->walk.depth > FAT_MAX_DEPTH)
		return true;
	return !walk_can_descend(&search->walk);
}

/* A doubtful entry counts only if it leads to a directory of its own. */
static bool can_enter(const struct dir_walk *search, const struct file *file)
{
	const struct fat *fat = search->fat;
	u8 sector[WD_SECTOR_SIZE];

	if (!file->doubtful && !file->deleted)
		return true;
	return fat_is_cluster(fat, file->inode) &&
	       !bit_test(fat->shared, file->inode) &&
	       volume_read(&fat->volume, fat_cluster_lba(fat, file->inode),
			   sector) &&
	       fat_starts_directory(sector, file->inode);
}

static void visit_entry(struct dir_walk *search, const u8 *entry,
			const struct file *parent, bool doubtful)
{
	const struct salvage *salvage = search->fat->volume.salvage;
	struct file file = dirent_file(entry);
	char name[WALK_MAX_NAME];
	struct walk_mark mark;

	file.deleted |= parent->deleted;
	file.doubtful = doubtful;
	if (file.deleted &&
	    !(salvage && salvage->deleted && search->walk.visit))
		return;
	if ((doubtful || file.deleted) && !dirent_is_plausible(entry))
		return;
	mark = walk_enter(
		&search->walk, name,
		dirent_name(entry, salvage ? &search->long_name : NULL, name));
	search->long_name.next = 0;
	/* What lies too deep stays unclaimed, and so comes out as an orphan. */
	if (file.kind == FILE_DIRECTORY && salvage &&
	    (too_deep(search) || !can_enter(search, &file))) {
		file.broken = true;
		file.overwritten = file.deleted;
		walk_visit(&search->walk, &file);
	} else {
		fat_visit_file(search, &file);
	}
	walk_leave(&search->walk, mark);
}

/* Returns false once the directory's last entry has been seen. */
static bool read_sector(struct dir_walk *search, const struct file *parent,
			u32 lba, bool doubtful)
{
	enum quality quality = QUALITY_MISSING;
	u8 sector[WD_SECTOR_SIZE];
	const u8 *entry;

	if (!too_deep(search))
		quality = volume_read(&search->fat->volume, lba, sector);
	if (quality != QUALITY_GOOD && !parent->deleted)
		search->nr_missing++;
	if (quality == QUALITY_MISSING) {
		search->long_name.next = 0;
		return true;
	}
	for (entry = sector; entry < sector + sizeof(sector);
	     entry += DIRENT_SIZE) {
		if (entry[0] == NAME_END && quality == QUALITY_GOOD)
			return false;
		if (entry[11] == ATTRIBUTE_LONG_NAME) {
			long_name_add(&search->long_name, entry);
			continue;
		}
		if (entry[0] != NAME_END && dirent_is_file(entry))
			visit_entry(search, entry, parent,
				    doubtful || quality != QUALITY_GOOD);
		search->long_name.next = 0;
	}
	/* A sound entry must not get a doubtful name. */
	if (quality != QUALITY_GOOD)
		search->long_name.next = 0;
	return true;
}

/* Returns whether the directory's last entry was seen. */
static bool read_directory(struct dir_walk *search,
			   const struct file *directory, bool doubtful)
{
	size_t i, end = search->walk.nr_extents;
	u32 lba;

	for (i = search->walk.first; i < end; i++) {
		/* A copy, as the files below may move the array. */
		struct extent extent = search->walk.extents[i];

		for (lba = extent.lba; lba < extent.lba + extent.nr_sectors;
		     lba++)
			if (!read_sector(search, directory, lba,
					 doubtful ||
						 extent.kind == EXTENT_GUESSED))
				return true;
	}
	return false;
}

void fat_visit_file(struct dir_walk *search, struct file *file)
{
	/* An orphan has no entry that could vouch for what it holds. */
	bool doubtful = search->walk.in_orphans && search->walk.depth == 2 &&
			file->doubtful;

	fat_map_file(search->fat, &search->walk, file);
	walk_visit(&search->walk, file);
	if (file->kind == FILE_DIRECTORY &&
	    !read_directory(search, file, doubtful) && file->broken &&
	    search->fat->volume.salvage)
		search->nr_missing++;
}

static unsigned int walk_once(struct fat *fat, file_fn *visit, void *context)
{
	struct dir_walk search = {
		.walk = { .volume = &fat->volume,
			  .visit = visit,
			  .context = context },
		.fat = fat,
	};
	const struct file root = { .kind = FILE_DIRECTORY };

	fat_forget_claims(fat);
	if (walk_add(&search.walk, EXTENT_DATA, 0, fat->root_start,
		     fat->data_start - fat->root_start))
		read_directory(&search, &root, false);
	else
		search.nr_missing++;
	if (fat->volume.salvage)
		fat_visit_orphans(&search);
	walk_end(&search.walk);
	return search.nr_missing;
}

unsigned int fat_walk(struct fat *fat, file_fn *visit, void *context)
{
	unsigned int nr_missing;
	size_t i;

	if (fat->volume.salvage) {
		fat_compare_copies(fat);
		walk_once(fat, NULL, NULL);
		for (i = 0; i < fat_bitmap_size(fat); i++)
			fat->owned[i] |= fat->claimed[i];
	}
	nr_missing = walk_once(fat, visit, context);
	fat_forget_claims(fat);
	return nr_missing;
}
