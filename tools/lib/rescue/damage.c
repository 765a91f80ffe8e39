// SPDX-License-Identifier: GPL-2.0-only
/* Which files of a rescued image are not whole. */
#include "lib/rescue/damage.h"

struct damage_search {
	const struct sector_states *states;
	damage_fn *visit;
	void *context;
};

/* A partition can reach past the geometry that the rescue was given. */
static void count(const struct damage_search *walk, struct damage *damage,
		  u32 lba, u32 nr_sectors)
{
	for (; nr_sectors; nr_sectors--, lba++) {
		struct entry entry = { .saved = false };

		if (lba < walk->states->nr_sectors)
			entry = states_get(walk->states, lba);
		if (!entry.saved && !damage->nr_missing++)
			damage->first_missing = lba;
		if (entry.saved && (entry.grade == WD_GRADE_CORRECTED ||
				    entry.grade == WD_GRADE_PROBABLE))
			damage->nr_unsure++;
	}
}

static void check_file(void *context, const struct volume *volume,
		       struct file *file)
{
	const struct damage_search *walk = context;
	struct damage damage = {
		.kind = file->kind,
		.partition = volume->partition->number,
		.path = file->path,
		.size = file->size,
		.broken = file->broken,
	};
	u32 lba, nr_sectors;

	while (volume->fs->next_extent(volume, file, &lba, &nr_sectors))
		count(walk, &damage, lba, nr_sectors);
	if (damage.nr_missing || damage.nr_unsure || damage.broken)
		walk->visit(walk->context, &damage);
}

static void check_volume(void *walk, struct volume *volume)
{
	volume->fs->walk(volume, check_file, walk);
}

unsigned int damage_walk(struct store *store, damage_fn *visit, void *context)
{
	struct damage_search walk = { &store->states, visit, context };
	const struct source source = { store_read, store };
	struct layout layout;

	layout_read(&layout, &source);
	layout_guess(&layout, &store->states.geometry, &source);
	return volumes_visit(&layout, &source, check_volume, &walk);
}
