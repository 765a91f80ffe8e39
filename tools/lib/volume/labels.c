// SPDX-License-Identifier: GPL-2.0-only
/* The tables that Minix, BSD and Xenix keep inside their own partition. */
#include <stdlib.h>

#include "lib/volume/tables.h"

#define BSD_SECTOR	1
#define BSD_MAGIC	0x82564557
#define BSD_AT_MAGIC2	132
#define BSD_AT_COUNT	138
#define BSD_AT_ENTRIES	148
#define BSD_MAX_ENTRIES 16
#define BSD_WHOLE_ENTRY 2 /* "c" */

/* Xenix's places are in sectors from the start of its partition. */
#define DIVISIONS_SECTOR    42
#define DIVISIONS_MAGIC	    0x1234
#define WHOLE_DIVISION	    7
#define BAD_TRACKS_SECTOR   44
#define BAD_TRACKS_MAGIC    0x4321
#define SPARES_SECTOR	    52
#define MAX_SPARES	    1023
#define MAX_SPARE_CYLINDERS 16

#define NR_TRACKS (WD_MAX_CYLINDERS * WD_MAX_HEADS)

static void add_child(struct layout *layout, struct partition *parent,
		      enum partition_kind kind, u8 type, u64 start, u64 size)
{
	struct partition child = {
		.type = type,
		.start = start,
		.nr_sectors = size,
		.nested = true,
		.bad_tracks_lba = parent->bad_tracks_lba,
		.heads = parent->heads,
		.sectors = parent->sectors,
	};

	if (size && start >= parent->start &&
	    start + size <= partition_end(parent) &&
	    layout_add(layout, &child, kind, layout_next_number(layout)))
		parent->divided = true;
}

static void add_subpartitions(struct layout *layout, struct partition *parent,
			      const struct source *source)
{
	u8 sector[WD_SECTOR_SIZE];
	struct partition found;
	int slot;

	if (!source_read(source, parent->start, sector) || !table_is_in(sector))
		return;
	for (slot = 0; slot < NR_ENTRIES; slot++)
		if (table_parse_entry(sector, slot, 0, &found) &&
		    found.type == TYPE_MINIX)
			add_child(layout, parent, PARTITION_MINIX, found.type,
				  found.start, found.nr_sectors);
}

static bool read_bsd_label(const struct source *source, u32 start, u8 *label)
{
	return source_read(source, start + BSD_SECTOR, label) &&
	       get_le32(label) == BSD_MAGIC &&
	       get_le32(label + BSD_AT_MAGIC2) == BSD_MAGIC;
}

static unsigned int count_bsd_entries(const u8 *label)
{
	unsigned int count = get_le16(label + BSD_AT_COUNT);

	return count < BSD_MAX_ENTRIES ? count : BSD_MAX_ENTRIES;
}

/* An entry holds the size, the start, and at 12 the type. */
static const u8 *bsd_entry(const u8 *label, unsigned int i)
{
	return label + BSD_AT_ENTRIES + 16 * i;
}

/* Later FreeBSD counts from its own partition, and all others from the disk. */
static u64 bsd_start(const u8 *label, unsigned int i, u32 parent_start)
{
	bool relative = !get_le32(bsd_entry(label, BSD_WHOLE_ENTRY) + 4) &&
			get_le32(bsd_entry(label, 0) + 4) < parent_start;

	return (u64)get_le32(bsd_entry(label, i) + 4) +
	       (relative ? parent_start : 0);
}

static void add_bsd(struct layout *layout, struct partition *parent,
		    const struct source *source)
{
	u8 label[WD_SECTOR_SIZE];
	unsigned int i;

	if (!read_bsd_label(source, parent->start, label))
		return;
	for (i = 0; i < count_bsd_entries(label); i++)
		if (bsd_entry(label, i)[12])
			add_child(layout, parent, PARTITION_BSD,
				  bsd_entry(label, i)[12],
				  bsd_start(label, i, parent->start),
				  get_le32(bsd_entry(label, i)));
}

static bool read_marked(const struct source *source, u32 lba, u16 magic,
			u8 *sector)
{
	return source_read(source, lba, sector) && get_le16(sector) == magic;
}

/* The table counts in KiB. */
static u64 division_start(const u8 *table, unsigned int i)
{
	return 2ULL * get_le32(table + 2 + 8 * i);
}

static u64 division_size(const u8 *table, unsigned int i)
{
	return 2ULL * get_le32(table + 6 + 8 * i);
}

/*
 * Divisions count from the first cylinder after the spare tracks. Where their
 * number is lost, or leads to no superblock, the first division's one decides.
 */
static u32 division_base(const struct partition *parent, const u8 *table,
			 const struct source *source)
{
	u32 cylinder = parent->heads * parent->sectors, nr_spares = 0, base;
	u32 first = parent->start + SPARES_SECTOR + cylinder - 1;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i;

	if (read_marked(source, parent->start + BAD_TRACKS_SECTOR,
			BAD_TRACKS_MAGIC, sector))
		nr_spares = get_le16(sector + 2);
	base = (first + nr_spares * parent->sectors) / cylinder * cylinder;
	for (i = 0; i <= MAX_SPARE_CYLINDERS; i++) {
		u32 tried = i ? (first / cylinder + i - 1) * cylinder : base;
		struct partition root = { .start = tried +
						   division_start(table, 0) };

		if (volume_recognise(source, &root))
			return tried;
	}
	return base;
}

static void add_divisions(struct layout *layout, struct partition *parent,
			  const struct source *source)
{
	u8 table[WD_SECTOR_SIZE];
	unsigned int i;
	bool readable = source_read(source, parent->start + DIVISIONS_SECTOR,
				    table);
	u32 base;

	if (readable && get_le16(table) != DIVISIONS_MAGIC)
		return;
	parent->bad_tracks_lba = parent->start + BAD_TRACKS_SECTOR;
	if (!readable || !parent->heads)
		return;
	base = division_base(parent, table, source);
	/* Xenix leaves divisions of 1 KiB in the entries that it does not use. */
	for (i = 0; i < WHOLE_DIVISION; i++)
		if (division_size(table, i) > 2)
			add_child(layout, parent, PARTITION_DIVISION,
				  parent->type, base + division_start(table, i),
				  division_size(table, i));
}

void layout_divide(struct layout *layout, struct partition *parent,
		   unsigned int heads, unsigned int sectors,
		   const struct source *source)
{
	parent->heads = heads <= WD_MAX_HEADS && sectors <= WD_MAX_SECTORS ?
				heads :
				0;
	parent->sectors = sectors;
	switch (partition_family(parent)) {
	case FAMILY_MINIX:
		add_subpartitions(layout, parent, source);
		break;
	case FAMILY_BSD:
		add_bsd(layout, parent, source);
		break;
	case FAMILY_SYSV:
		add_divisions(layout, parent, source);
		break;
	default:
		break;
	}
}

static bool set_content(struct partition *partition, const char *content,
			u8 type, u64 end)
{
	if (end <= partition->start || end > 0xffffffff)
		return false;
	partition->content = content;
	partition->type = type;
	partition->divided = true;
	partition->nr_sectors = end - partition->start;
	return true;
}

bool label_recognise(const struct source *source, struct partition *partition)
{
	u32 start = partition->start;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i;
	u64 end = 0, size;

	if (read_bsd_label(source, start, sector)) {
		for (i = 0; i < count_bsd_entries(sector); i++) {
			u64 last = bsd_start(sector, i, start) +
				   get_le32(bsd_entry(sector, i));

			if ((bsd_entry(sector, i)[12] ||
			     i == BSD_WHOLE_ENTRY) &&
			    last > end)
				end = last;
		}
		return set_content(partition, "BSD label", TYPE_BSD, end);
	}
	if (!read_marked(source, start + DIVISIONS_SECTOR, DIVISIONS_MAGIC,
			 sector))
		return false;
	size = division_size(sector, WHOLE_DIVISION);
	return read_marked(source, start + BAD_TRACKS_SECTOR, BAD_TRACKS_MAGIC,
			   sector) &&
	       set_content(partition, "Xenix divisions", TYPE_XENIX,
			   start + size);
}

/* After the magic and the number of spares come pairs of cylinder and head. */
bool bad_tracks_read(struct bad_tracks *table,
		     const struct partition *partition,
		     const struct source *source)
{
	u32 lba = partition->bad_tracks_lba;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i, nr_spares;

	*table = (struct bad_tracks){
		.first_spare = lba - BAD_TRACKS_SECTOR + SPARES_SECTOR,
		.sectors = partition->sectors,
	};
	/* A volume that starts with its partition leaves no room for a table. */
	if (!lba || partition->start <= lba)
		return true;
	if (!source_read(source, lba, sector))
		return false;
	nr_spares = get_le16(sector) == BAD_TRACKS_MAGIC ?
			    get_le16(sector + 2) :
			    0;

	for (i = 1; i <= nr_spares && i <= MAX_SPARES; i++) {
		const u8 *entry = sector + 4 * i % WD_SECTOR_SIZE;
		u32 track;

		if (entry == sector && !source_read(source, ++lba, sector))
			return false;
		track = get_le16(entry) * partition->heads +
			get_le16(entry + 2);
		if (track >= NR_TRACKS)
			break;
		if (!partition->heads || !table->sectors)
			return false;
		if (!table->spares)
			table->spares = calloc(NR_TRACKS, sizeof(u16));
		if (!table->spares)
			return false;
		table->spares[track] = i;
	}
	return true;
}

u32 bad_tracks_place(const struct bad_tracks *table, u32 lba)
{
	u32 spare = 0;

	if (table->spares && lba / table->sectors < NR_TRACKS)
		spare = table->spares[lba / table->sectors];
	if (!spare)
		return lba;
	return table->first_spare + (spare - 1) * table->sectors +
	       lba % table->sectors;
}
