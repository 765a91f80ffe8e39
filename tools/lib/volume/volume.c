// SPDX-License-Identifier: GPL-2.0-only
/* The file systems that are known, and the one loop over a disk's volumes. */
#include "lib/volume/fat/fat.h"
#include "lib/volume/tables.h"
#include "lib/volume/unix/unix.h"

const char *const file_kind_names[NR_FILE_KINDS] = {
	[FILE_REGULAR] = "file",      [FILE_DIRECTORY] = "directory",
	[FILE_METADATA] = "metadata", [FILE_SYMLINK] = "symlink",
	[FILE_DEVICE] = "device",     [FILE_SPECIAL] = "special",
	[FILE_UNKNOWN] = "unknown",
};

/* FAT comes last: a Unix mkfs may leave the boot sector that it finds. */
static const struct fs_ops *const file_systems[] = {
	&ext2_fs,
	&minix_fs,
	&sysv_fs,
	&fat_fs,
};

bool volume_recognise(const struct source *source, struct partition *partition)
{
	u8 head[HEAD_SECTORS * WD_SECTOR_SIZE];
	size_t i;

	volume_read_head(source, partition->start, head);
	for (i = 0; i < ARRAY_SIZE(file_systems); i++)
		if (file_systems[i]->recognise(head, partition))
			return true;
	return false;
}

void volume_read_head(const struct source *source, u32 start, u8 *head)
{
	unsigned int i;

	for (i = 0; i < HEAD_SECTORS; i++, head += WD_SECTOR_SIZE)
		if (!source_read(source, start + i, head))
			memset(head, 0, WD_SECTOR_SIZE);
}

static struct volume *volume_open(struct partition *partition,
				  const struct source *source,
				  const struct salvage *salvage)
{
	bool fat_first = partition->has_bpb ||
			 partition_family(partition) == FAMILY_FAT;
	size_t i, count = ARRAY_SIZE(file_systems);

	for (i = 0; i < count; i++) {
		const struct fs_ops *fs =
			file_systems[(i + count - fat_first) % count];
		struct volume *volume = fs->open(partition, source, salvage);

		if (volume) {
			volume->fs = fs;
			return volume;
		}
	}
	return NULL;
}

static bool is_listed_earlier(const struct layout *layout,
			      const struct partition *partition)
{
	const struct partition *other;

	for (other = layout->partitions; other < partition; other++)
		if (other->start == partition->start &&
		    !partition_is_container(other))
			return true;
	return false;
}

unsigned int volumes_salvage(struct layout *layout, const struct source *source,
			     const struct salvage *salvage, volume_fn *visit,
			     void *context)
{
	unsigned int i, count = 0;

	for (i = 0; i < layout->nr_partitions; i++) {
		struct partition *partition = &layout->partitions[i];
		struct volume *volume;

		if (partition_is_container(partition) ||
		    is_listed_earlier(layout, partition))
			continue;
		volume = volume_open(partition, source, salvage);
		if (!volume)
			continue;
		visit(context, volume);
		volume->fs->close(volume);
		count++;
	}
	return count;
}

unsigned int volumes_visit(struct layout *layout, const struct source *source,
			   volume_fn *visit, void *context)
{
	return volumes_salvage(layout, source, NULL, visit, context);
}
