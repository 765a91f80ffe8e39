// SPDX-License-Identifier: GPL-2.0-only
/* What DOS left on a disk: partition tables and boot sectors. */
#include "lib/volume/volume.h"

#define TABLE_OFFSET	 0x1be
#define ENTRY_SIZE	 16
#define NR_ENTRIES	 4
#define SIGNATURE_OFFSET 0x1fe
#define SIGNATURE	 0xaa55
#define CHS_CYLINDERS	 1024

/* Disk Manager's entries run backwards from the table to this marker. */
#define DM_MARKER_OFFSET 0xfc
#define DM_NR_ENTRIES	 12

#define MAX_LINKS (LAYOUT_MAX_PARTITIONS - NR_ENTRIES - DM_NR_ENTRIES)

const char *const partition_kind_names[NR_PARTITION_KINDS] = {
	[PARTITION_PRIMARY] = "primary",
	[PARTITION_EXTENDED] = "extended",
	[PARTITION_LOGICAL] = "logical",
	[PARTITION_DISK_MANAGER] = "disk-manager",
	[PARTITION_WHOLE_DISK] = "whole-disk",
};

static bool power_of_two(unsigned int value)
{
	return value && !(value & (value - 1));
}

bool bpb_parse(const u8 *sector, struct bpb *bpb)
{
	u8 media = sector[21];

	*bpb = (struct bpb){
		.bytes_per_sector = get_le16(sector + 11),
		.sectors_per_cluster = sector[13],
		.reserved_sectors = get_le16(sector + 14),
		.nr_fats = sector[16],
		.root_entries = get_le16(sector + 17),
		.total_sectors = get_le16(sector + 19),
		.sectors_per_fat = get_le16(sector + 22),
		.sectors_per_track = get_le16(sector + 24),
		.heads = get_le16(sector + 26),
	};
	memcpy(bpb->oem, sector + 3, sizeof(bpb->oem) - 1);
	/* Before DOS 3.31 the longer field is boot code. */
	if (!bpb->total_sectors)
		bpb->total_sectors = get_le32(sector + 32);

	/* Makers' DOS 2 and 3 got past 32 MB with larger logical sectors. */
	return power_of_two(bpb->bytes_per_sector) &&
	       bpb->bytes_per_sector >= WD_SECTOR_SIZE &&
	       bpb->bytes_per_sector <= 8192 &&
	       power_of_two(bpb->sectors_per_cluster) &&
	       bpb->reserved_sectors && bpb->nr_fats >= 1 &&
	       bpb->nr_fats <= 2 && bpb->root_entries && bpb->sectors_per_fat &&
	       media >= 0xf0 && bpb->total_sectors &&
	       bpb->total_sectors < BIT(27);
}

u32 bpb_disk_sectors(const struct bpb *bpb)
{
	return bpb->total_sectors * (bpb->bytes_per_sector / WD_SECTOR_SIZE);
}

static bool is_extended(u8 type)
{
	return type == 0x05 || type == 0x0f || type == 0x85;
}

/* Decode an entry whose start counts from @base; false if it is unused. */
static bool parse_entry(const u8 *entry, u32 base, struct partition *partition)
{
	u32 start = get_le32(entry + 8), size = get_le32(entry + 12);

	*partition = (struct partition){
		.type = entry[4],
		.active = entry[0] == 0x80,
		.start = base + start,
		.nr_sectors = size,
		.last = { (entry[6] & 0xc0) << 2 | entry[7], entry[5],
			  entry[6] & 0x3f },
	};
	return start && size && (u64)base + start + size <= 0xffffffff;
}

static const u8 *table_entry(const u8 *sector, int slot)
{
	return sector + TABLE_OFFSET + slot * ENTRY_SIZE;
}

/* A boot sector has the signature too, but code or text where the flags go. */
static bool holds_table(const u8 *sector)
{
	int slot;

	for (slot = 0; slot < NR_ENTRIES; slot++)
		if (table_entry(sector, slot)[0] & 0x7f)
			return false;
	return get_le16(sector + SIGNATURE_OFFSET) == SIGNATURE;
}

static void add(struct layout *layout, struct partition *partition,
		enum partition_kind kind, unsigned int number)
{
	partition->kind = kind;
	partition->number = number;
	layout->partitions[layout->nr_partitions++] = *partition;
}

static unsigned int next_number(const struct layout *layout)
{
	unsigned int count = layout->nr_partitions;
	unsigned int last = count ? layout->partitions[count - 1].number : 0;

	return (last < NR_ENTRIES ? NR_ENTRIES : last) + 1;
}

static void add_primaries(struct layout *layout, const u8 *sector)
{
	struct partition found;
	int slot;

	for (slot = 0; slot < NR_ENTRIES; slot++)
		if (parse_entry(table_entry(sector, slot), 0, &found))
			add(layout, &found,
			    is_extended(found.type) ? PARTITION_EXTENDED :
						      PARTITION_PRIMARY,
			    slot + 1);
}

static void add_disk_manager(struct layout *layout, const u8 *sector)
{
	u16 marker = get_le16(sector + DM_MARKER_OFFSET);
	struct partition found;
	int i;

	/* Linux has looked for it in both byte orders. */
	if (marker != 0xaa55 && marker != 0x55aa)
		return;
	for (i = 1; i <= DM_NR_ENTRIES; i++)
		if (parse_entry(table_entry(sector, -i), 0, &found))
			add(layout, &found, PARTITION_DISK_MANAGER,
			    next_number(layout));
}

static void add_whole_disk(struct layout *layout, const u8 *sector)
{
	struct partition whole = { .has_bpb = true };

	if (!bpb_parse(sector, &whole.bpb))
		return;
	whole.nr_sectors = bpb_disk_sectors(&whole.bpb);
	add(layout, &whole, PARTITION_WHOLE_DISK, 0);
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
		const u8 *entry = table_entry(sector, slot);
		bool link = is_extended(entry[4]);

		if (!parse_entry(entry, link ? extended->start : lba, &found))
			continue;
		if (found.start >= end) {
			layout->incomplete = true;
		} else if (link) {
			next = found.start;
		} else if (!added) {
			add(layout, &found, PARTITION_LOGICAL,
			    next_number(layout));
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
		    !holds_table(sector))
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
	if (holds_table(sector)) {
		add_primaries(layout, sector);
		/* DOS allows one extended partition. */
		for (i = 0; i < layout->nr_partitions; i++)
			if (layout->partitions[i].kind == PARTITION_EXTENDED)
				break;
		if (source && i < layout->nr_partitions)
			add_chain(layout, &layout->partitions[i], source);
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

	if (source_read(source, 0, sector))
		parse(layout, sector, source);
	else
		*layout = (struct layout){ 0 };
}

bool layout_read_bpb(struct partition *partition, const struct source *source)
{
	u8 sector[WD_SECTOR_SIZE];

	if (!partition->has_bpb && partition->kind != PARTITION_EXTENDED)
		partition->has_bpb = source_read(source, partition->start,
						 sector) &&
				     bpb_parse(sector, &partition->bpb);
	return partition->has_bpb;
}

void layout_guess(struct layout *layout, const struct wd_geometry *geometry,
		  const struct source *source)
{
	struct partition *first = &layout->partitions[0];

	if (layout->readable)
		return;

	/* DOS 3 starts on the second track, and DOS 2 on the second sector. */
	*first = (struct partition){ .number = 1, .start = geometry->sectors };
	if (!layout_read_bpb(first, source)) {
		first->start = 1;
		if (!layout_read_bpb(first, source))
			return;
	}
	first->nr_sectors = bpb_disk_sectors(&first->bpb);
	layout->nr_partitions = 1;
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
