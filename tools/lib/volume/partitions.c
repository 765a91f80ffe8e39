// SPDX-License-Identifier: GPL-2.0-only
/* DOS's partition table, its chain of logical drives, and makers' additions. */
#include "lib/volume/tables.h"

#define CHS_CYLINDERS 1024

/* Disk Manager's entries run backwards from the table to this marker. */
#define DM_MARKER_OFFSET 0xfc
#define DM_TYPE		 0x51 /* or 50 if it is read-only */
#define DM_NR_ENTRIES	 12

#define MAX_LINKS 24 /* DOS has no more letters */

static bool is_extended(u8 type)
{
	return type == 0x05 || type == 0x0f || type == 0x85;
}

bool table_parse_entry(const u8 *sector, int slot, u32 base,
		       struct partition *partition)
{
	const u8 *entry = sector + table_entry_offset(slot);
	u32 start = get_le32(entry + 8), size = get_le32(entry + 12);

	*partition = (struct partition){
		.type = entry[4],
		.active = entry[0] == 0x80,
		.start = base + start,
		.nr_sectors = size,
		.last = { (entry[6] & 0xc0) << 2 | entry[7], entry[5],
			  entry[6] & 0x3f },
		.table_offset = table_entry_offset(slot),
	};
	return start && size && (u64)base + start + size <= 0xffffffff;
}

static void put_chs(u8 *bytes, u32 lba, const struct wd_geometry *geometry)
{
	struct chs at = geometry_chs(geometry, lba);

	if (at.cylinder >= CHS_CYLINDERS)
		at.cylinder = CHS_CYLINDERS - 1;
	bytes[0] = at.head;
	bytes[1] = at.sector | at.cylinder >> 8 << 6;
	bytes[2] = at.cylinder;
}

void partition_put(u8 *entry, const struct partition *partition, u32 base,
		   const struct wd_geometry *geometry)
{
	entry[0] = partition->active ? 0x80 : 0;
	put_chs(entry + 1, partition->start, geometry);
	entry[4] = partition->type;
	put_chs(entry + 5, partition_end(partition) - 1, geometry);
	put_le32(entry + 8, partition->start - base);
	put_le32(entry + 12, partition->nr_sectors);
}

/* A boot sector has the signature too, but code or text where the flags go. */
bool table_is_in(const u8 *sector)
{
	int slot;

	for (slot = 0; slot < NR_ENTRIES; slot++)
		if (sector[table_entry_offset(slot)] & 0x7f)
			return false;
	return get_le16(sector + SIGNATURE_OFFSET) == SIGNATURE;
}

struct partition *layout_add(struct layout *layout,
			     const struct partition *partition,
			     enum partition_kind kind, unsigned int number)
{
	struct partition *added = &layout->partitions[layout->nr_partitions];

	if (layout->nr_partitions == LAYOUT_MAX_PARTITIONS) {
		layout->incomplete = true;
		return NULL;
	}
	*added = *partition;
	added->kind = kind;
	added->number = number;
	layout->nr_partitions++;
	return added;
}

unsigned int layout_next_number(const struct layout *layout)
{
	unsigned int i, last = NR_ENTRIES;

	for (i = 0; i < layout->nr_partitions; i++)
		if (layout->partitions[i].number > last)
			last = layout->partitions[i].number;
	return last + 1;
}

static void add_primaries(struct layout *layout, const u8 *sector)
{
	struct partition found;
	int slot;

	for (slot = 0; slot < NR_ENTRIES; slot++)
		if (table_parse_entry(sector, slot, 0, &found))
			layout_add(layout, &found,
				   is_extended(found.type) ?
					   PARTITION_EXTENDED :
					   PARTITION_PRIMARY,
				   slot + 1);
}

/* FDISK ends a partition on the last sector of the last head. */
static bool ends_on_cylinder(const struct partition *partition)
{
	const struct chs *last = &partition->last;
	u32 cylinder;

	if (!last->sector)
		return false;
	cylinder = (partition->start + partition->nr_sectors - 1) /
		   ((last->head + 1) * last->sector);
	if (last->cylinder == CHS_CYLINDERS - 1 && cylinder < WD_MAX_CYLINDERS)
		return cylinder >= last->cylinder;
	return cylinder < WD_MAX_CYLINDERS &&
	       cylinder % CHS_CYLINDERS == last->cylinder;
}

static bool overlaps_any(const struct layout *layout,
			 const struct partition *partition)
{
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++)
		if (partition->start < partition_end(&layout->partitions[i]) &&
		    layout->partitions[i].start < partition_end(partition))
			return true;
	return false;
}

/* Without a marker these bytes may be boot code, so all must add up. */
static bool is_speedstor(const struct layout *layout,
			 const struct partition *partition)
{
	return (partition->type | 1) != DM_TYPE &&
	       ends_on_cylinder(partition) && !overlaps_any(layout, partition);
}

static void add_extras(struct layout *layout, const u8 *sector)
{
	bool marked = get_le16(sector + EXTRA_MARKER_OFFSET) == EXTRA_MARKER;
	struct partition found;
	int i;

	for (i = 1; i <= EXTRA_NR_ENTRIES; i++)
		if (table_parse_entry(sector, -i, 0, &found) && found.type &&
		    !(sector[found.table_offset] & 0x7f) &&
		    (marked || is_speedstor(layout, &found)))
			layout_add(layout, &found,
				   is_extended(found.type) ?
					   PARTITION_EXTENDED :
					   PARTITION_EXTRA,
				   layout_next_number(layout));
}

static bool has_disk_manager(const u8 *sector)
{
	u16 marker = get_le16(sector + DM_MARKER_OFFSET);

	/* Linux has looked for it in both byte orders. */
	return marker == 0xaa55 || marker == 0x55aa;
}

static void add_disk_manager(struct layout *layout, const u8 *sector)
{
	struct partition found;
	int i;

	for (i = 1; i <= DM_NR_ENTRIES; i++)
		if (table_parse_entry(sector, -i, 0, &found))
			layout_add(layout, &found, PARTITION_DISK_MANAGER,
				   layout_next_number(layout));
}

static void add_whole_disk(struct layout *layout, const u8 *sector)
{
	struct partition whole = { .has_bpb = true };

	if (!bpb_parse(sector, &whole.bpb))
		return;
	whole.nr_sectors = bpb_disk_sectors(&whole.bpb);
	layout_add(layout, &whole, PARTITION_WHOLE_DISK, 0);
}

/* Add the drive in the table at @lba. Returns the next table's place, or 0. */
static u32 add_logical(struct layout *layout, const u8 *sector, u32 lba,
		       const struct partition *extended)
{
	u32 next = 0, end = extended->start + extended->nr_sectors;
	struct partition found;
	bool added = false;
	int slot;

	for (slot = 0; slot < NR_ENTRIES; slot++) {
		bool link = is_extended(sector[table_entry_offset(slot) + 4]);

		if (!table_parse_entry(sector, slot,
				       link ? extended->start : lba, &found))
			continue;
		found.table_lba = lba;
		if (found.start >= end) {
			layout->incomplete = true;
		} else if (link) {
			next = found.start;
		} else if (!added) {
			layout_add(layout, &found, PARTITION_LOGICAL,
				   layout_next_number(layout));
			added = true;
		}
	}
	return next;
}

static void add_chain(struct layout *layout, const struct partition *extended,
		      const struct source *source)
{
	u32 lba = extended->start, visited[MAX_LINKS];
	u8 sector[WD_SECTOR_SIZE];
	unsigned int links, i;

	for (links = 0; lba && links < MAX_LINKS; links++) {
		visited[links] = lba;
		for (i = 0; visited[i] != lba;)
			i++;
		if (i < links || !source_read(source, lba, sector) ||
		    !table_is_in(sector))
			break;
		lba = add_logical(layout, sector, lba, extended);
	}
	if (lba)
		layout->incomplete = true;
}

static void parse(struct layout *layout, const u8 *sector,
		  const struct source *source)
{
	unsigned int i;

	*layout = (struct layout){ .readable = true };
	if (table_is_in(sector)) {
		add_primaries(layout, sector);
		if (!has_disk_manager(sector))
			add_extras(layout, sector);
		/* DOS allows one extended partition. */
		for (i = 0; i < layout->nr_partitions; i++)
			if (layout->partitions[i].kind == PARTITION_EXTENDED)
				break;
		if (source && i < layout->nr_partitions)
			add_chain(layout, &layout->partitions[i], source);
		if (has_disk_manager(sector))
			add_disk_manager(layout, sector);
	}
	if (!layout->nr_partitions)
		add_whole_disk(layout, sector);
}

void layout_parse(struct layout *layout, const u8 *sector)
{
	parse(layout, sector, NULL);
}

void layout_read(struct layout *layout, const struct source *source)
{
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i, count, heads = 0, sectors = 0;

	if (source_read(source, 0, sector))
		parse(layout, sector, source);
	else
		*layout = (struct layout){ 0 };
	layout_shape(layout, &heads, &sectors);
	for (i = 0, count = layout->nr_partitions; i < count; i++)
		layout_divide(layout, &layout->partitions[i], heads, sectors,
			      source);
}

struct partition *layout_find(struct layout *layout, unsigned int number)
{
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++)
		if (layout->partitions[i].number == number)
			return &layout->partitions[i];
	return NULL;
}

u32 layout_end(const struct layout *layout)
{
	unsigned int i;
	u32 end = 0;

	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *partition = &layout->partitions[i];

		if (partition->start + partition->nr_sectors > end)
			end = partition->start + partition->nr_sectors;
	}
	return end;
}

bool layout_shape(const struct layout *layout, unsigned int *heads,
		  unsigned int *sectors)
{
	const struct partition *end = layout->partitions +
				      layout->nr_partitions;
	const struct partition *partition;

	for (partition = layout->partitions; partition < end; partition++) {
		if (ends_on_cylinder(partition)) {
			*heads = partition->last.head + 1;
			*sectors = partition->last.sector;
			return true;
		}
	}
	for (partition = layout->partitions; partition < end; partition++) {
		if (partition->has_bpb && partition->bpb.heads &&
		    partition->bpb.sectors_per_track) {
			*heads = partition->bpb.heads;
			*sectors = partition->bpb.sectors_per_track;
			return true;
		}
	}
	return false;
}
