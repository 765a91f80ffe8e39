// SPDX-License-Identifier: GPL-2.0-only
/* The lists of bad sectors that operating systems keep on a disk. */
#include "lib/defects/defects.h"

/* In 16-bit words: a serial number, a zero, a flag, and then the entries. */
#define BAD144_ZERO    2
#define BAD144_FLAG    3
#define BAD144_FIRST   4
#define BAD144_ENTRIES 126
#define BAD144_COPIES  5 /* in every second sector of the last track */
#define BAD144_FREEBSD 0x4321
#define BAD144_UNUSED  0xffff

#define TYPE_FREEBSD 0xa5

static int add_sector(struct disk_lists *lists, u64 lba,
		      enum defect_source source, struct problem *problem)
{
	struct chs chs = geometry_chs(lists->geometry, lba);
	struct defect defect = {
		.cylinder = chs.cylinder,
		.head = chs.head,
		.sector = chs.sector,
		.source = source,
	};

	if (lba >= wd_capacity(lists->geometry))
		return 0;
	return defects_add(lists->list, &defect, problem);
}

static unsigned int word_at(const u8 *sector, unsigned int index)
{
	return get_le16(sector + 2 * index);
}

/*
 * Returns the number of entries, or -1 if @sector is no table. Only FreeBSD's
 * has a magic number; any other must list something, and in order.
 */
static int parse_bad144(const struct wd_geometry *geometry, const u8 *sector,
			u32 lbas[BAD144_ENTRIES])
{
	bool magic = word_at(sector, BAD144_FLAG) == BAD144_FREEBSD;
	int i, count = 0;

	if (word_at(sector, BAD144_ZERO) ||
	    (!magic && word_at(sector, BAD144_FLAG)))
		return -1;
	for (i = 0; i < BAD144_ENTRIES; i++) {
		unsigned int place = word_at(sector, BAD144_FIRST + 2 * i + 1);
		struct chs chs = { word_at(sector, BAD144_FIRST + 2 * i),
				   place >> 8, (place & 0xff) + 1 };

		if (chs.cylinder == BAD144_UNUSED && place == BAD144_UNUSED)
			continue;
		if (count < i || chs.cylinder >= geometry->cylinders ||
		    chs.head >= geometry->heads ||
		    chs.sector > geometry->sectors)
			return -1;
		lbas[count++] = geometry_lba(geometry, chs);
		if (!magic && i && lbas[i] <= lbas[i - 1])
			return -1;
	}
	return count || magic ? count : -1;
}

/* The table of the area from @start to @end, whose entries count from there. */
static int read_bad144(struct disk_lists *lists, u32 start, u32 end,
		       struct problem *problem)
{
	unsigned int copy, sectors = lists->geometry->sectors;
	u8 sector[WD_SECTOR_SIZE];
	u32 lbas[BAD144_ENTRIES];
	int i, count = -1;

	if (end - start < sectors)
		return 0;
	for (copy = 0; count < 0 && copy < BAD144_COPIES && 2 * copy < sectors;
	     copy++)
		if (source_read(&lists->source, end - sectors + 2 * copy,
				sector))
			count = parse_bad144(lists->geometry, sector, lbas);

	lists->nr_tables += count >= 0;
	for (i = 0; i < count; i++)
		if (add_sector(lists, (u64)start + lbas[i], DEFECT_BAD144,
			       problem))
			return -1;
	return 0;
}

struct bad_block_search {
	struct disk_lists *lists;
	struct problem *problem;
	int err;
};

static void add_bad_blocks(void *context, struct volume *volume)
{
	struct bad_block_search *search = context;
	struct disk_lists *lists = search->lists;
	u32 lba, capacity = wd_capacity(lists->geometry);

	if (!volume->partition->has_bpb)
		return;
	lists->nr_volumes++;
	lists->nr_missing += volume->fs->load(volume);
	for (lba = volume->partition->start;
	     !search->err && lba < volume->end && lba < capacity; lba++)
		if (volume->fs->use(volume, lba) == USE_BAD)
			search->err = add_sector(lists, lba, DEFECT_FAT,
						 search->problem);
}

int disk_lists_read(struct disk_lists *lists, struct layout *layout,
		    struct problem *problem)
{
	u32 capacity = wd_capacity(lists->geometry);
	struct bad_block_search search = { lists, problem, 0 };
	bool last_track_seen = false;
	unsigned int i;

	volumes_visit(layout, &lists->source, add_bad_blocks, &search);
	if (search.err)
		return -1;
	for (i = 0; i < layout->nr_partitions; i++) {
		struct partition *partition = &layout->partitions[i];
		u32 end = partition->start + partition->nr_sectors;

		/* FreeBSD keeps a table for its slice, the others for the disk. */
		if (partition->type != TYPE_FREEBSD)
			continue;
		last_track_seen |= end == capacity;
		if (read_bad144(lists, partition->start, end, problem))
			return -1;
	}
	return last_track_seen ? 0 : read_bad144(lists, 0, capacity, problem);
}
