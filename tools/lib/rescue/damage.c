// SPDX-License-Identifier: GPL-2.0-only
/* Which files of a rescued image are not whole. */
#include "lib/fat.h"
#include "lib/rescue/damage.h"
#include "lib/rescue/volumes.h"

const char *const damage_kind_names[NR_DAMAGE_KINDS] = {
	[DAMAGE_FILE] = "file",
	[DAMAGE_DIRECTORY] = "directory",
	[DAMAGE_METADATA] = "metadata",
};

struct walk {
	const struct ledger *ledger;
	unsigned int partition;
	damage_fn *visit;
	void *context;
};

/* A partition can reach past the geometry that the rescue was given. */
static void count(const struct walk *walk, struct damage *damage, u32 lba,
		  u32 nr_sectors)
{
	for (; nr_sectors; nr_sectors--, lba++) {
		struct entry entry = { .saved = false };

		if (lba < walk->ledger->nr_sectors)
			entry = ledger_get(walk->ledger, lba);
		if (!entry.saved && !damage->nr_missing++)
			damage->first_missing = lba;
		if (entry.saved && (entry.grade == WD_GRADE_CORRECTED ||
				    entry.grade == WD_GRADE_PROBABLE))
			damage->nr_unsure++;
	}
}

static void tell(const struct walk *walk, struct damage *damage)
{
	damage->partition = walk->partition;
	if (damage->nr_missing || damage->nr_unsure || damage->broken)
		walk->visit(walk->context, damage);
}

static void check_file(void *context, const struct fat *fat,
		       struct fat_file *file)
{
	struct damage damage = {
		.kind = file->is_directory ? DAMAGE_DIRECTORY : DAMAGE_FILE,
		.path = file->path,
		.size = file->size,
		.broken = file->broken,
	};
	u32 lba, nr_sectors;

	while (fat_next_extent(fat, file, &lba, &nr_sectors))
		count(context, &damage, lba, nr_sectors);
	tell(context, &damage);
}

static void check_volume(struct walk *walk, struct fat *fat)
{
	struct damage tables = { .kind = DAMAGE_METADATA };
	struct damage root = { .kind = DAMAGE_DIRECTORY, .path = "/" };

	tables.broken = fat_load(fat);
	count(walk, &tables, fat->start, fat->root_start - fat->start);
	tell(walk, &tables);
	count(walk, &root, fat->root_start, fat->data_start - fat->root_start);
	tell(walk, &root);
	fat_walk(fat, check_file, walk);
}

unsigned int damage_walk(struct store *store, damage_fn *visit, void *context)
{
	struct walk walk = { &store->ledger, 0, visit, context };
	unsigned int i, nr_volumes = 0;
	struct layout layout;
	struct fat fat;

	volumes_find(&layout, &store->ledger.geometry, store_read, store);
	for (i = 0; i < layout.nr_partitions; i++) {
		struct partition *partition = &layout.partitions[i];

		if (!volume_find_bpb(partition, store_read, store) ||
		    !fat_open(&fat, partition, store_read, store))
			continue;
		walk.partition = partition->number;
		check_volume(&walk, &fat);
		fat_close(&fat);
		nr_volumes++;
	}
	return nr_volumes;
}
