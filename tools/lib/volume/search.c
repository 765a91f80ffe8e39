// SPDX-License-Identifier: GPL-2.0-only
/* Finding volumes that no table lists, by their boot sectors and superblocks. */
#include "lib/volume/fat/fat.h"
#include "lib/volume/tables.h"

/* Where later partitioners start, whatever the geometry. */
#define OLD_ALIGNMENT 63
#define NEW_ALIGNMENT 2048

struct volume_search {
	struct layout *layout;
	const struct source *source;
	unsigned int heads, sectors; /* 0 if unknown */
	bool thorough;
	struct partition *parent; /* NULL for the whole disk */
	struct partition *previous; /* the last that was found in it */
};

/* Whether a partitioner would put a volume at @lba, with room from @from on. */
static bool is_usual(const struct volume_search *search, u32 from, u32 lba)
{
	u32 cylinder = search->heads * search->sectors;

	if (lba <= from + 1 || lba == OLD_ALIGNMENT || !(lba % NEW_ALIGNMENT))
		return true;
	if (!cylinder)
		return lba == from + MFM_SECTORS || lba == from + RLL_SECTORS;
	return lba - from <= cylinder + search->sectors &&
	       (!(lba % cylinder) || lba % cylinder == search->sectors);
}

static bool is_possible(const struct volume_search *search, u32 lba)
{
	/* Minix and DOS 2 start one sector after a table. */
	return !search->sectors || lba % search->sectors <= 1;
}

static bool look_at(const struct volume_search *search, bool usual, u32 end,
		    struct partition *found)
{
	const struct source *source = search->source;
	u8 sector[WD_SECTOR_SIZE];

	/* BSD's first file system starts where its label's partition does. */
	if (!search->parent && label_recognise(source, found))
		return true;
	if (volume_recognise(source, found))
		return usual || !found->has_bpb || fat_has_table(found, source);
	if (!search->thorough || !found->start ||
	    source_read(source, found->start, sector))
		return false;
	if (!usual && !(source_read(source, found->start + 1, sector) &&
			fat_starts_table(sector)))
		return false;
	found->nr_sectors = end - found->start;
	return fat_infer_bpb(found, false, source);
}

static bool is_logical(const struct volume_search *search, u32 start)
{
	u32 cylinder = search->heads * search->sectors;

	return search->parent || (search->previous && cylinder &&
				  start % cylinder == search->sectors);
}

static unsigned int choose_number(const struct volume_search *search, u32 start)
{
	unsigned int number = 1;

	if (!start)
		return 0;
	while (layout_find(search->layout, number))
		number++;
	if (number > NR_ENTRIES || is_logical(search, start))
		return layout_next_number(search->layout);
	return number;
}

/* A volume without a boot sector has only an upper bound for its size. */
static void trim_previous(const struct volume_search *search, u32 start)
{
	struct partition *previous = search->previous;

	if (is_logical(search, start))
		start -= search->sectors;
	if (!previous || !previous->bpb_origin || start <= previous->start ||
	    start >= partition_end(previous))
		return;
	previous->nr_sectors = start - previous->start;
	previous->bpb.total_sectors = previous->nr_sectors;
}

static bool add_found(struct volume_search *search, struct partition *found)
{
	struct partition *parent = search->parent, *added;

	if (!search->heads && found->has_bpb &&
	    found->bpb.heads <= WD_MAX_HEADS &&
	    found->bpb.sectors_per_track <= WD_MAX_SECTORS) {
		search->heads = found->bpb.heads;
		search->sectors = found->bpb.sectors_per_track;
	}
	if (parent && parent->kind != PARTITION_EXTENDED) {
		parent->divided = found->nested = true;
		found->bad_tracks_lba = parent->bad_tracks_lba;
		found->heads = parent->heads;
		found->sectors = parent->sectors;
	}
	trim_previous(search, found->start);
	added = layout_add(search->layout, found,
			   found->start ? PARTITION_FOUND :
					  PARTITION_WHOLE_DISK,
			   choose_number(search, found->start));
	search->previous = added;
	/* Where its table is of no use, hides_volumes() leads to a search. */
	if (added && added->divided) {
		added->divided = false;
		layout_divide(search->layout, added, search->heads,
			      search->sectors, search->source);
	}
	return added;
}

/* The end of the listed volume that holds @lba, or 0. */
static u32 end_of_listed(const struct volume_search *search, u32 lba)
{
	const struct layout *layout = search->layout;
	unsigned int i;

	for (i = 0; search->parent && i < layout->nr_partitions; i++) {
		const struct partition *listed = &layout->partitions[i];

		if (listed->kind == PARTITION_LOGICAL && lba >= listed->start &&
		    lba < partition_end(listed))
			return partition_end(listed);
	}
	return 0;
}

static void search_range(struct volume_search *search, u32 from, u32 end)
{
	u32 lba, listed;

	search->previous = NULL;
	for (lba = from; lba < end; lba++) {
		struct partition found = { .start = lba };
		bool usual = is_usual(search, from, lba);

		listed = end_of_listed(search, lba);
		if (listed) {
			from = listed;
			lba = from - 1;
			continue;
		}
		if (!search->thorough && lba - from > NEW_ALIGNMENT)
			return;
		if (!(usual ||
		      (search->thorough && is_possible(search, lba))) ||
		    !look_at(search, usual, end, &found) ||
		    (u64)lba + found.nr_sectors > 0xffffffff)
			continue;
		if (!add_found(search, &found))
			return;
		from = lba + (found.bpb_origin ? found.nr_sectors / 2 + 1 :
						 found.nr_sectors);
		lba = from - 1;
	}
}

/* A Unix partition with neither a file system nor a table at its start. */
static bool hides_volumes(const struct volume_search *search,
			  const struct partition *partition)
{
	enum type_family family = partition_family(partition);
	struct partition first = { .start = partition->start };

	if (partition->kind == PARTITION_EXTENDED)
		return search->layout->incomplete;
	return (family == FAMILY_MINIX || family == FAMILY_SYSV) &&
	       !partition->divided && !partition->nested &&
	       !volume_recognise(search->source, &first);
}

static void search_disk(struct volume_search *search, u32 nr_sectors)
{
	struct layout *layout = search->layout;
	unsigned int i;

	if (!layout->nr_partitions)
		search_range(search, 0, nr_sectors);
	for (i = 0; i < layout->nr_partitions; i++) {
		struct partition *partition = &layout->partitions[i];
		u32 end = partition_end(partition);

		search->parent = partition;
		if (hides_volumes(search, partition))
			search_range(search, partition->start,
				     end < nr_sectors ? end : nr_sectors);
	}
}

void layout_search(struct layout *layout, const struct wd_geometry *geometry,
		   const struct source *source)
{
	struct volume_search search = {
		.layout = layout,
		.source = source,
		.heads = geometry->heads,
		.sectors = geometry->sectors,
	};

	search_disk(&search, wd_capacity(geometry));
}

void layout_scan(struct layout *layout, const struct wd_geometry *geometry,
		 u32 nr_sectors, const struct source *source)
{
	struct volume_search search = {
		.layout = layout,
		.source = source,
		.heads = geometry->heads,
		.sectors = geometry->sectors,
		.thorough = true,
	};
	unsigned int i;

	/* The table's shape counts: another BIOS may have made the disk. */
	layout_shape(layout, &search.heads, &search.sectors);
	search_disk(&search, nr_sectors);
	for (i = 0; i < layout->nr_partitions; i++) {
		struct partition *partition = &layout->partitions[i];

		if (partition_family(partition) == FAMILY_FAT &&
		    !layout_read_bpb(partition, source))
			fat_infer_bpb(partition, true, source);
	}
}
