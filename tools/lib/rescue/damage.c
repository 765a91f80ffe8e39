// SPDX-License-Identifier: GPL-2.0-only
/* Which files of a rescued image are not whole. */
#include <stdlib.h>

#include "lib/rescue/damage.h"

struct damage_search {
	const struct sector_states *states;
	damage_fn *visit;
	void *context;
	/* By inode: the damage of files that have further names, or NULL. */
	struct damage **linked;
	u32 nr_inodes;
};

/* A partition can reach past the geometry that the rescue was given. */
static void count(const struct sector_states *states, struct damage *damage,
		  u32 lba, u32 nr_sectors)
{
	for (; nr_sectors; nr_sectors--, lba++) {
		struct entry entry = { .saved = false };

		if (lba < states->nr_sectors)
			entry = states_get(states, lba);
		if (!entry.saved && !damage->nr_missing++)
			damage->first_missing = lba;
		if (entry.saved && (entry.grade == WD_GRADE_CORRECTED ||
				    entry.grade == WD_GRADE_PROBABLE))
			damage->nr_unsure++;
	}
}

static void remember(struct damage_search *search, const struct volume *volume,
		     u32 inode, const struct damage *damage)
{
	if (!search->linked) {
		search->linked = calloc(volume->nr_inodes + 1,
					sizeof(struct damage *));
		search->nr_inodes = search->linked ? volume->nr_inodes : 0;
	}
	if (!search->linked || inode > search->nr_inodes ||
	    search->linked[inode])
		return;
	search->linked[inode] = malloc(sizeof(*damage));
	if (search->linked[inode])
		*search->linked[inode] = *damage;
}

static void check_file(void *context, const struct volume *volume,
		       const struct file *file)
{
	struct damage_search *search = context;
	struct damage damage = {
		.kind = file->kind,
		.partition = volume->partition->number,
		.on_fat = volume->partition->has_bpb,
		.container = file->container,
		.size = file->size,
		.broken = file->broken,
	};
	size_t i;

	for (i = 0; i < file->nr_extents; i++)
		if (file->extents[i].kind != EXTENT_HOLE)
			count(search->states, &damage, file->extents[i].lba,
			      file->extents[i].nr_sectors);
	if (file->repeat && search->linked && search->linked[file->inode])
		damage = *search->linked[file->inode];
	if (!damage.nr_missing && !damage.nr_unsure && !damage.broken)
		return;
	if (file->nr_links > 1)
		remember(search, volume, file->inode, &damage);
	damage.path = file->path;
	search->visit(search->context, &damage);
}

static void check_volume(void *context, struct volume *volume)
{
	struct damage_search *search = context;

	volume->fs->walk(volume, check_file, search);
	for (; search->nr_inodes; search->nr_inodes--)
		free(search->linked[search->nr_inodes]);
	free(search->linked);
	search->linked = NULL;
}

static struct source find_volumes(struct store *store, struct layout *layout)
{
	const struct source source = { store_read, store };

	layout_read(layout, &source);
	layout_scan(layout, &store->states.geometry, store->states.nr_sectors,
		    &source);
	return source;
}

unsigned int damage_walk(struct store *store, damage_fn *visit, void *context)
{
	struct damage_search search = { &store->states, visit, context, NULL,
					0 };
	struct layout layout;
	const struct source source = find_volumes(store, &layout);

	return volumes_visit(&layout, &source, check_volume, &search);
}

static void note_broken(void *context, const struct volume *volume,
			const struct file *file)
{
	*(bool *)context |= file->broken;
}

struct volumes_known {
	struct layout layout;
	bool known[LAYOUT_MAX_PARTITIONS];
};

static void note_known(void *context, struct volume *volume)
{
	struct volumes_known *volumes = context;
	bool broken = false;

	volume->fs->walk(volume, note_broken, &broken);
	volumes->known[volume->partition - volumes->layout.partitions] =
		!broken && !volume->incomplete && !volume->doubtful;
}

static bool is_accounted_for(const struct volumes_known *volumes, u32 lba)
{
	const struct layout *layout = &volumes->layout;
	bool unused = layout->readable && !layout->incomplete &&
		      layout->nr_partitions;
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *partition = &layout->partitions[i];

		unused &= partition->kind != PARTITION_FOUND;
		if (!partition_is_container(partition) &&
		    lba >= partition->start && lba < partition_end(partition))
			return volumes->known[i];
	}
	return unused;
}

u32 damage_count_unknown(struct store *store)
{
	struct volumes_known volumes = { 0 };
	const struct source source = find_volumes(store, &volumes.layout);
	u32 lba, nr_unknown = 0;

	volumes_visit(&volumes.layout, &source, note_known, &volumes);
	for (lba = 0; lba < store->states.nr_sectors; lba++)
		nr_unknown += !states_get(&store->states, lba).saved &&
			      !is_accounted_for(&volumes, lba);
	return nr_unknown;
}
