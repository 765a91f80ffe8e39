// SPDX-License-Identifier: GPL-2.0-only
/* The file systems that are known, and the one loop over a disk's volumes. */
#include "lib/volume/fat/fat.h"

const char *const file_kind_names[NR_FILE_KINDS] = {
	[FILE_REGULAR] = "file",
	[FILE_DIRECTORY] = "directory",
	[FILE_METADATA] = "metadata",
};

static const struct fs_ops *const file_systems[] = { &fat_fs };

static struct volume *volume_open(struct partition *partition,
				  const struct source *source)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(file_systems); i++) {
		struct volume *volume = file_systems[i]->open(partition,
							      source);

		if (volume) {
			volume->fs = file_systems[i];
			return volume;
		}
	}
	return NULL;
}

unsigned int volumes_visit(struct layout *layout, const struct source *source,
			   void (*visit)(void *context, struct volume *volume),
			   void *context)
{
	unsigned int i, count = 0;

	for (i = 0; i < layout->nr_partitions; i++) {
		struct volume *volume = volume_open(&layout->partitions[i],
						    source);

		if (!volume)
			continue;
		visit(context, volume);
		volume->fs->close(volume);
		count++;
	}
	return count;
}
