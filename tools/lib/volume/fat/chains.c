// SPDX-License-Identifier: GPL-2.0-only
/* Where the clusters of a FAT file lie: by the table, or else by a guess. */
#include "lib/volume/fat/fat.h"

/* No directory has more than 65536 entries. */
#define MAX_DIRECTORY_SECTORS (65536 * DIRENT_SIZE / WD_SECTOR_SIZE)

struct chain {
	struct fat *fat;
	struct walk *walk;
	struct file *file;
	u32 offset, wanted; /* sectors */
	bool sure; /* so far */
};

static bool spend(struct fat *fat)
{
	if (!fat->volume.salvage || !fat->budget)
		return false;
	fat->budget--;
	return true;
}

static bool add_cluster(struct chain *chain, unsigned int cluster)
{
	const struct fat *fat = chain->fat;
	u32 count = smaller(fat->volume.block_sectors,
			    chain->wanted - chain->offset);

	if (!walk_add(chain->walk, chain->sure ? EXTENT_DATA : EXTENT_GUESSED,
		      chain->offset, fat_cluster_lba(fat, cluster), count))
		return false;
	chain->offset += count;
	return true;
}

static bool is_unused(const struct fat *fat, unsigned int cluster)
{
	return fat_is_cluster(fat, cluster) && !bit_test(fat->owned, cluster) &&
	       !bit_test(fat->claimed, cluster);
}

/* DOS gives a file the next cluster that is free, which is most often the next. */
static unsigned int guess_next(struct fat *fat, unsigned int cluster)
{
	unsigned int likely = fat_likely_entry(fat, cluster);
	bool wiped = fat_entry(fat, cluster) == ENTRY_FREE;

	if (is_unused(fat, likely) && fat_entry(fat, likely) != ENTRY_FREE)
		return likely;
	while (fat_is_cluster(fat, ++cluster) && spend(fat)) {
		unsigned int entry = fat_entry(fat, cluster);

		if (is_unused(fat, cluster) && entry != ENTRY_BAD &&
		    (wiped || entry != ENTRY_FREE))
			return cluster;
	}
	return 0;
}

/* False where the chain stops. */
static bool take(struct chain *chain, unsigned int cluster)
{
	struct fat *fat = chain->fat;
	bool directory = chain->file->kind == FILE_DIRECTORY;

	if (!fat_is_cluster(fat, cluster))
		return false;
	/* A doubtful entry must not take clusters from a sound one. */
	if (chain->file->doubtful && !directory)
		return spend(fat) && add_cluster(chain, cluster);

	if (!fat_claim(fat, cluster)) {
		if (chain->sure && !chain->walk->visit)
			bit_set(fat->shared, cluster);
		chain->file->broken = true;
		chain->sure = false;
		if (directory || !spend(fat))
			return false;
	}
	if (!directory && (bit_test(fat->shared, cluster) ||
			   (fat->volume.salvage && chain->offset &&
			    fat_entry(fat, cluster) == ENTRY_FREE)))
		chain->sure = false;
	return add_cluster(chain, cluster);
}

static bool continues_directory(const struct fat *fat, unsigned int cluster)
{
	u8 sector[WD_SECTOR_SIZE];

	return fat_is_cluster(fat, cluster) &&
	       !bit_test(fat->claimed, cluster) &&
	       source_read(&fat->volume.source, fat_cluster_lba(fat, cluster),
			   sector) &&
	       sector[0] != '.' && fat_looks_like_directory(sector);
}

static unsigned int next_cluster(struct chain *chain, unsigned int cluster)
{
	struct fat *fat = chain->fat;
	unsigned int next = fat_entry(fat, cluster);

	if (!fat->volume.salvage ||
	    (next != ENTRY_UNKNOWN && next != ENTRY_FREE))
		return next;
	chain->sure = false;
	chain->file->broken = true;
	if (chain->file->kind == FILE_DIRECTORY) {
		next = fat_likely_entry(fat, cluster);
		return continues_directory(fat, next) ? next : 0;
	}
	/* The first walk is to find what guesses must keep clear of. */
	return chain->walk->visit ? guess_next(fat, cluster) : 0;
}

static void map_deleted(struct chain *chain, unsigned int cluster)
{
	struct fat *fat = chain->fat;
	enum sector_use use = fat_use(fat, fat_cluster_lba(fat, cluster));

	if (!chain->wanted || !fat_is_cluster(fat, cluster))
		return;
	if (use == USE_ALLOCATED || bit_test(fat->owned, cluster)) {
		chain->file->overwritten = true;
		return;
	}
	if (chain->file->kind == FILE_DIRECTORY) {
		if (fat_claim(fat, cluster))
			add_cluster(chain, cluster);
		return;
	}
	for (; chain->offset < chain->wanted && fat_is_cluster(fat, cluster) &&
	       spend(fat);
	     cluster++) {
		use = fat_use(fat, fat_cluster_lba(fat, cluster));
		if ((use == USE_FREE || use == USE_UNKNOWN) &&
		    !bit_test(fat->owned, cluster) &&
		    !add_cluster(chain, cluster))
			return;
	}
}

/* A chain of the wrong length may have gone astray at any of its jumps. */
static void doubt_jumps(struct walk *walk)
{
	size_t i;

	for (i = walk->first + 1; i < walk->nr_extents; i++)
		walk->extents[i].kind = EXTENT_GUESSED;
}

void fat_map_file(struct fat *fat, struct walk *walk, struct file *file)
{
	bool directory = file->kind == FILE_DIRECTORY;
	struct chain chain = {
		.fat = fat,
		.walk = walk,
		.file = file,
		.wanted = directory ? MAX_DIRECTORY_SECTORS :
				      sectors_for(file->size),
		.sure = !file->deleted && (directory || !file->doubtful),
	};
	unsigned int cluster = file->inode;

	if (file->deleted) {
		map_deleted(&chain, cluster);
		file->broken = !directory && chain.offset < chain.wanted;
		return;
	}
	if (chain.wanted && fat_is_cluster(fat, cluster) && !walk->visit)
		bit_set(fat->owned, cluster);
	while (chain.offset < chain.wanted && take(&chain, cluster) &&
	       chain.offset < chain.wanted)
		cluster = next_cluster(&chain, cluster);
	if (directory ? !chain.offset || !fat_ends_chain(cluster) :
			chain.offset < chain.wanted)
		file->broken = true;
	if (fat->volume.salvage && !directory && chain.sure && chain.offset &&
	    (file->broken || fat_is_cluster(fat, fat_entry(fat, cluster))))
		doubt_jumps(walk);
}
