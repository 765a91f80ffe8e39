// SPDX-License-Identifier: GPL-2.0-only
/* Which files given sectors belong to. */
#include "lib/volume/volume.h"

struct owner_search {
	const u32 *lbas;
	unsigned int count;
	owner_fn *found;
	void *context;
};

static unsigned int first_from(const struct owner_search *search, u32 lba)
{
	unsigned int low = 0, high = search->count;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (search->lbas[middle] < lba)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void search_file(void *context, const struct volume *volume,
			const struct file *file)
{
	const struct owner_search *search = context;
	size_t i;

	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];
		unsigned int index = first_from(search, extent->lba);
		unsigned int end = first_from(search,
					      extent->lba + extent->nr_sectors);

		for (; extent->kind != EXTENT_HOLE && index < end; index++)
			search->found(search->context, index, volume, file);
	}
}

static void search_volume(void *context, struct volume *volume)
{
	const struct owner_search *search = context;

	if (first_from(search, volume->partition->start) !=
	    first_from(search, volume->end))
		volume->fs->walk(volume, search_file, context);
}

void volumes_find_owners(struct layout *layout, const struct source *source,
			 const u32 *lbas, unsigned int count, owner_fn *found,
			 void *context)
{
	struct owner_search search = { lbas, count, found, context };

	volumes_visit(layout, source, search_volume, &search);
}
