// SPDX-License-Identifier: GPL-2.0-only
/*
 * By which heads and sectors the data lies. A landmark is a sector whose LBA
 * the tables give, and which can be known by its content: a boot sector, the
 * start of a FAT or directory, the end of a file. Only the right shape finds it.
 */
#include "lib/probe/search.h"

/* A first look stays this near, so that most disks need no long seek. */
#define LOOK_CYLINDERS 8
#define MAX_READS      48
#define ENOUGH_HITS    3

#define ENTRY_SIZE   32
#define ROOT_SECTORS 2 /* that are searched */

enum entry_field {
	AT_ATTRIBUTES = 11,
	AT_CLUSTER = 26,
	AT_SIZE = 28,
};

#define ATTRIBUTE_LABEL	    0x08
#define ATTRIBUTE_DIRECTORY 0x10
#define ATTRIBUTES_UNUSED   0xc0
#define DELETED		    0xe5

struct trial {
	struct search *search;
	struct wd_geometry geometry; /* its cylinders are the limit */
	u32 common; /* sectors before this one lie alike in both shapes */
	unsigned int nr_reads, nr_hits;
};

static bool read_lba(void *context, u32 lba, u8 *sector)
{
	struct trial *trial = context;
	struct search *search = trial->search;

	if (!lba) {
		memcpy(sector, search->first_sector, WD_SECTOR_SIZE);
		return search->probe->layout.readable;
	}
	return lba < wd_capacity(&trial->geometry) &&
	       trial->nr_hits < ENOUGH_HITS && trial->nr_reads++ < MAX_READS &&
	       search_peek(search, geometry_chs(&trial->geometry, lba), sector);
}

static bool read_telling(struct trial *trial, u32 lba, u8 *sector)
{
	return lba >= trial->common && read_lba(trial, lba, sector);
}

static bool is_entry(const u8 *entry)
{
	unsigned int i;

	for (i = 0; i < AT_ATTRIBUTES; i++)
		if (entry[i] < ' ' || (entry[i] >= 'a' && entry[i] <= 'z'))
			return false;
	/* No file on these drives has 256 MiB. */
	return !(entry[AT_ATTRIBUTES] & ATTRIBUTES_UNUSED) &&
	       entry[AT_SIZE + 3] < 16;
}

/* Data up to the last byte and then a fill, if the file is in one piece. */
static bool ends_there(struct trial *trial, u32 lba, u32 size)
{
	unsigned int used = size % WD_SECTOR_SIZE;
	u8 sector[WD_SECTOR_SIZE];

	return used && used <= WD_SECTOR_SIZE - 8 &&
	       read_telling(trial, lba + size / WD_SECTOR_SIZE, sector) &&
	       bytes_repeat(sector + used, WD_SECTOR_SIZE - used, 1) &&
	       sector[used - 1] != sector[used];
}

static bool entry_leads_home(struct trial *trial, const u8 *entry, u32 lba)
{
	u8 sector[WD_SECTOR_SIZE];

	if (entry[AT_ATTRIBUTES] & ATTRIBUTE_DIRECTORY)
		return read_telling(trial, lba, sector) &&
		       !memcmp(sector, ".  ", 3) &&
		       !memcmp(sector + AT_CLUSTER, entry + AT_CLUSTER, 2);
	if (!memcmp(entry + 8, "EXE", 3))
		return read_telling(trial, lba, sector) &&
		       !memcmp(sector, "MZ", 2);
	return ends_there(trial, lba, get_le32(entry + AT_SIZE));
}

static void try_directory(struct trial *trial, const u8 *sector, u32 data,
			  unsigned int cluster_sectors)
{
	const u8 *entry;

	for (entry = sector; entry < sector + WD_SECTOR_SIZE;
	     entry += ENTRY_SIZE) {
		unsigned int cluster = get_le16(entry + AT_CLUSTER);

		if (is_entry(entry) && entry[0] != DELETED && cluster >= 2 &&
		    !(entry[AT_ATTRIBUTES] & ATTRIBUTE_LABEL))
			trial->nr_hits += entry_leads_home(
				trial, entry,
				data + (cluster - 2) * cluster_sectors);
	}
}

static void try_fat(struct trial *trial, u32 lba, const struct bpb *bpb)
{
	unsigned int scale = bpb->bytes_per_sector / WD_SECTOR_SIZE, i;
	u8 sector[WD_SECTOR_SIZE];
	u32 data;

	lba += bpb->reserved_sectors * scale;
	for (i = 0; i < bpb->nr_fats; i++, lba += bpb->sectors_per_fat * scale)
		trial->nr_hits += read_telling(trial, lba, sector) &&
				  sector[0] >= 0xf8 && sector[0] != 0xff &&
				  get_le16(sector + 1) == 0xffff;

	data = lba +
	       (bpb->root_entries * ENTRY_SIZE + bpb->bytes_per_sector - 1) /
		       bpb->bytes_per_sector * scale;
	for (i = 0; i < ROOT_SECTORS && read_lba(trial, lba + i, sector); i++) {
		if (!i && lba >= trial->common && is_entry(sector) &&
		    (!sector[ENTRY_SIZE] || is_entry(sector + ENTRY_SIZE)) &&
		    sector_is_distinctive(sector))
			trial->nr_hits++;
		try_directory(trial, sector, data,
			      bpb->sectors_per_cluster * scale);
	}
}

static void try_volume(void *context, struct volume *volume)
{
	const struct partition *partition = volume->partition;
	struct trial *trial = context;

	trial->nr_hits += partition->start >= trial->common &&
			  trial->search->probe->layout.nr_partitions;
	if (partition->has_bpb)
		try_fat(trial, partition->start, &partition->bpb);
}

/* Counting from the track or cylinder of the claim, which both shapes share. */
static u32 first_difference(const struct trial *trial,
			    struct cylinder_shape other)
{
	const struct wd_geometry *ours = &trial->geometry;
	struct chs at = trial->search->claim.at;

	at.sector = ours->sectors < other.sectors ? ours->sectors :
						    other.sectors;
	if (ours->sectors == other.sectors)
		at.head = (ours->heads < other.heads ? ours->heads :
						       other.heads) -
			  1;
	return geometry_lba(ours, at) + 1;
}

static int count_landmarks(struct search *search, struct cylinder_shape shape,
			   struct cylinder_shape other, unsigned int cylinders)
{
	struct trial trial = {
		.search = search,
		.geometry = geometry_plain(cylinders, shape.heads,
					   shape.sectors),
	};
	const struct cylinder_shape parameters = search->parameters;
	const struct source source = { read_lba, &trial };
	struct layout layout;

	trial.common = first_difference(&trial, other);
	if (!search->image)
		search->parameters = shape;
	layout_read(&layout, &source);
	if (!layout.nr_partitions) {
		u32 start = geometry_lba(&trial.geometry, search->claim.at);

		layout.partitions[layout.nr_partitions++] = (struct partition){
			.start = start,
			.nr_sectors = wd_capacity(&trial.geometry),
		};
	}
	volumes_visit(&layout, &source, try_volume, &trial);
	search->parameters = parameters;
	return (int)trial.nr_hits;
}

/* The table may be a larger drive's, so it alone does not lead far. */
static unsigned int safe_cylinders(const struct search *search,
				   struct cylinder_shape a,
				   struct cylinder_shape b)
{
	unsigned int size_a = a.heads * a.sectors, size_b = b.heads * b.sectors;
	unsigned int named = search->claim.end /
			     (size_a > size_b ? size_a : size_b);
	unsigned int most = search->given.cylinders;

	if (search->image)
		return most;
	if (!most)
		most = UNNAMED_CYLINDERS;
	if (most > FEWEST_CYLINDERS)
		most = FEWEST_CYLINDERS;
	return named < most ? named : most;
}

int search_compare_shapes(struct search *search, struct cylinder_shape a,
			  struct cylinder_shape b)
{
	unsigned int near = search->base + LOOK_CYLINDERS;
	unsigned int far = safe_cylinders(search, a, b);
	int lead;

	if (!search->claim.basis)
		return 0;
	lead = count_landmarks(search, a, b, near) -
	       count_landmarks(search, b, a, near);
	if (lead || far <= near)
		return lead;
	return count_landmarks(search, a, b, far) -
	       count_landmarks(search, b, a, far);
}

static bool holds_data(struct search *search, struct chs at)
{
	u8 sector[WD_SECTOR_SIZE];

	return search_peek(search, at, sector) && sector_is_distinctive(sector);
}

/* 1 if the spare sectors hold data, 0 if they are blank, -1 if none reads. */
static int look_at_spare(struct search *search, unsigned int cylinder,
			 struct cylinder_shape used)
{
	struct cylinder_shape all = search->parameters;
	unsigned int count = all.heads * all.sectors, i;
	u8 sector[WD_SECTOR_SIZE];
	bool first = true;
	int found = -1;

	for (i = 0; i < count; i++) {
		struct chs at = { cylinder, i / all.sectors,
				  i % all.sectors + 1 };

		if (at.head < used.heads && at.sector <= used.sectors)
			continue;
		/* On the drive, the first, the last, and a spare head's first. */
		if (!search->image && !first && i + 1 < count &&
		    i != used.heads * all.sectors)
			continue;
		first = false;
		if (!search_peek(search, at, sector))
			continue;
		if (sector_is_distinctive(sector))
			return 1;
		found = 0;
	}
	return found;
}

struct spare search_spare(struct search *search, struct cylinder_shape used)
{
	unsigned int end = search->image ? search->given.cylinders :
					   search->base + LOOK_CYLINDERS;
	struct spare spare = { 0 };
	unsigned int cylinder;

	for (cylinder = search->base; cylinder + 1 < end; cylinder++) {
		struct chs before = { cylinder, used.heads - 1, used.sectors };
		struct chs after = { cylinder + 1, 0, 1 };
		int found = look_at_spare(search, cylinder, used);
		unsigned int sides;

		if (found > 0)
			return (struct spare){ .with_data = true };
		if (found < 0)
			continue;
		sides = holds_data(search, before);
		sides += holds_data(search, after);
		spare.beside_data += sides > 0;
		spare.gaps += sides == 2;
	}
	return spare;
}
