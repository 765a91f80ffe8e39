// SPDX-License-Identifier: GPL-2.0-only
/*
 * One FAT volume at a new size, around bad sectors. The cluster size stays, and
 * so does each cluster's number unless it is bad or past the new end.
 */
#include <stdlib.h>
#include <strings.h>

#include "lib/volume/refit/refit.h"

#define BAD_CLUSTER 1 /* in old_of[]; no cluster has this number */

/* Formatters disagree whether 4085 and 4086 clusters are FAT12 or FAT16. */
#define MIN_FAT16_CLUSTERS 4087
#define MAX_DOS3_SECTORS   65535
#define MAX_SYSLINUX_BYTES (256 * 1024)

#define BOOT_SIGNATURE 38 /* 28h or 29h from DOS 4 on */
#define BOOT_TYPE_NAME 54

static bool is_dos4(const struct moved_fat *fat)
{
	return (fat->old_boot[BOOT_SIGNATURE] | 1) == 0x29;
}

static unsigned int cluster_sectors(const struct moved_fat *fat)
{
	return fat->old.volume.block_sectors;
}

static unsigned int old_cluster(const struct moved_fat *fat, u64 lba)
{
	if (lba < fat->old.data_start || lba >= fat->old.volume.end)
		return 0;
	return FIRST_CLUSTER +
	       (u32)(lba - fat->old.data_start) / cluster_sectors(fat);
}

static bool is_used(const struct moved_fat *fat, unsigned int cluster)
{
	return fat_use(&fat->old, fat_cluster_lba(&fat->old, cluster)) ==
	       USE_ALLOCATED;
}

static struct boot_file *boot_file_named(struct moved_fat *fat,
					 const char *path)
{
	static const char *const dos_files[] = {
		"/IO.SYS",     "/MSDOS.SYS",  "/IBMBIO.COM", "/IBMDOS.COM",
		"/DRBIOS.SYS", "/DRBDOS.SYS", "/TBIOS.SYS",  "/TDOS.SYS",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dos_files); i++)
		if (!strcasecmp(path, dos_files[i]) && !fat->dos[1].cluster)
			return &fat->dos[fat->dos[0].cluster != 0];
	if (!strcasecmp(path, "/LDLINUX.SYS") &&
	    !memcmp(fat->volume->old.bpb.oem, "SYSLINUX", 8))
		return &fat->syslinux;
	return NULL;
}

static void note_file(void *context, const struct volume *volume,
		      const struct file *file)
{
	struct moved_fat *fat = context;
	struct boot_file *boot;
	u32 i, n;

	fat->broken |= file->broken;
	for (i = 0; file->kind == FILE_DIRECTORY && i < file->nr_extents; i++)
		for (n = 0; n < file->extents[i].nr_sectors; n++)
			fat->is_directory[old_cluster(
				fat, file->extents[i].lba + n)] = true;

	if (file->kind != FILE_REGULAR || !file->nr_extents)
		return;
	boot = boot_file_named(fat, file->path);
	if (boot) {
		boot->cluster = old_cluster(fat, file->extents[0].lba);
		boot->nr_clusters = 1 + (u32)(file->size - 1) / WD_SECTOR_SIZE /
						cluster_sectors(fat);
	}
}

int moved_fat_open(struct moved_fat *fat, struct refit_volume *volume,
		   const struct source *source, struct problem *problem)
{
	const size_t most = FIRST_CLUSTER + MAX_FAT16_CLUSTERS + 1;
	struct partition *old = &volume->old;
	unsigned int i;

	fat->volume = volume;
	if (!layout_read_bpb(old, source) || !fat_open(&fat->old, old, source))
		return refuse(problem, "holds no FAT12 or FAT16 volume");
	if (old->bpb.bytes_per_sector != WD_SECTOR_SIZE)
		return refuse(problem, "has logical sectors of %u bytes",
			      old->bpb.bytes_per_sector);
	fat->is_directory = calloc(most, 1);
	fat->new_of = calloc(most, sizeof(u16));
	fat->old_of = calloc(most, sizeof(u16));
	fat->table = calloc(1, (most + WD_SECTOR_SIZE) * 2);
	if (!fat->is_directory || !fat->new_of || !fat->old_of || !fat->table)
		return out_of_memory(problem);

	if (!source_read(source, old->start, fat->old_boot) ||
	    fat_load(&fat->old) || fat_walk(&fat->old, note_file, fat) ||
	    fat->broken ||
	    (u64)fat->syslinux.nr_clusters * cluster_sectors(fat) >
		    MAX_SYSLINUX_BYTES / WD_SECTOR_SIZE)
		return refuse(
			problem,
			"has broken files or directories; repair a copy with fsck.fat or CHKDSK");
	volume->cluster_sectors = cluster_sectors(fat);
	for (i = 0; i < fat->old.nr_clusters; i++)
		volume->nr_used += is_used(fat, FIRST_CLUSTER + i);
	return 0;
}

void moved_fat_close(struct moved_fat *fat)
{
	fat_close(&fat->old);
	free(fat->is_directory);
	free(fat->new_of);
	free(fat->old_of);
	free(fat->table);
	free(fat->syslinux_data);
}

static u32 root_sectors(const struct moved_fat *fat)
{
	return fat->old.data_start - fat->old.root_start;
}

/* DOS 2 knows no FAT16. */
static unsigned int widest_bits(const struct moved_fat *fat, bool widen)
{
	bool dos2 = !memcmp(fat->volume->old.bpb.oem + 5, "2.", 2);

	return widen && !dos2 ? 16 : fat->old.bits;
}

static u32 max_clusters(unsigned int bits)
{
	return bits == 12 ? MAX_FAT12_CLUSTERS : MAX_FAT16_CLUSTERS;
}

/* Left at the same sectors of the volume, LDLINUX.SYS need not be changed. */
static bool pins_syslinux(const struct moved_fat *fat, bool widen)
{
	return fat->syslinux.nr_clusters && !widen;
}

static u32 old_data_start(const struct moved_fat *fat)
{
	return fat->old.data_start - fat->old.start;
}

u32 moved_fat_limit(const struct moved_fat *fat, u32 start, bool widen)
{
	const struct partition *old = &fat->volume->old;
	unsigned int bits = widest_bits(fat, widen);
	u32 limit = old->bpb.reserved_sectors + root_sectors(fat) +
		    old->bpb.nr_fats *
			    fat_table_sectors(max_clusters(bits), bits) +
		    max_clusters(bits) * cluster_sectors(fat);
	u32 dos3 = MAX_DOS3_SECTORS;

	if (pins_syslinux(fat, widen)) {
		u32 entries = fat->old.table_sectors * WD_SECTOR_SIZE * 8 /
			      bits;
		u32 same = old_data_start(fat) +
			   (entries - FIRST_CLUSTER) * cluster_sectors(fat);

		limit = same < limit ? same : limit;
	}
	/* DOS 3 counts a primary partition's sectors from the disk's start. */
	if (old->kind == PARTITION_PRIMARY && !is_dos4(fat) &&
	    old->start + old->nr_sectors <= dos3)
		dos3 = start < dos3 ? dos3 - start : 0;
	if (old->bpb.total_sectors <= MAX_DOS3_SECTORS &&
	    !(widen && is_dos4(fat)) && limit > dos3)
		return dos3;
	return limit;
}

/* The smallest table that covers what is left beside it. */
static void size_tables(struct moved_fat *fat, unsigned int bits,
			unsigned int least)
{
	struct refit_volume *volume = fat->volume;
	struct bpb *bpb = &volume->placed.bpb;

	volume->bits = bits;
	for (bpb->sectors_per_fat = least;; bpb->sectors_per_fat++) {
		fat->data_start = bpb->reserved_sectors + root_sectors(fat) +
				  bpb->nr_fats * bpb->sectors_per_fat;
		volume->nr_clusters =
			bpb->total_sectors > fat->data_start ?
				(bpb->total_sectors - fat->data_start) /
					cluster_sectors(fat) :
				0;
		if (fat_table_sectors(volume->nr_clusters, bits) <=
		    bpb->sectors_per_fat)
			return;
	}
}

/* DOS tells the two kinds of FAT apart by the number of clusters alone. */
static void shape(struct moved_fat *fat, const struct wd_geometry *geometry,
		  unsigned int reserved, bool widen)
{
	struct refit_volume *volume = fat->volume;
	struct bpb *bpb = &volume->placed.bpb;
	unsigned int least = pins_syslinux(fat, widen) ?
				     fat->old.table_sectors :
				     1;

	*bpb = volume->old.bpb;
	if (bpb->total_sectors == volume->placed.nr_sectors &&
	    bpb->total_sectors == volume->old.nr_sectors &&
	    bpb->reserved_sectors == reserved) {
		volume->bits = fat->old.bits;
		volume->nr_clusters = fat->old.nr_clusters;
		fat->data_start = old_data_start(fat);
		return;
	}
	bpb->reserved_sectors = reserved;
	bpb->total_sectors = volume->placed.nr_sectors;
	size_tables(fat, widest_bits(fat, widen), least);
	if (volume->nr_clusters < MIN_FAT16_CLUSTERS)
		size_tables(fat, 12, least);
	/* mtools wants whole tracks. */
	while (volume->nr_clusters > max_clusters(volume->bits)) {
		bpb->total_sectors -= geometry->sectors;
		size_tables(fat, volume->bits, least);
	}
}

static void mark_bad_clusters(struct moved_fat *fat,
			      const struct refit_target *target)
{
	struct refit_volume *volume = fat->volume;
	u32 lba = volume->placed.start + fat->data_start;
	unsigned int i;

	volume->nr_bad = 0;
	for (i = 0; i < volume->nr_clusters; i++, lba += cluster_sectors(fat)) {
		bool bad = refit_has_flaw(target, lba, cluster_sectors(fat));

		fat->old_of[FIRST_CLUSTER + i] = bad ? BAD_CLUSTER : 0;
		volume->nr_bad += bad;
	}
}

static void assign(struct moved_fat *fat, unsigned int old, unsigned int to)
{
	fat->new_of[old] = to;
	fat->old_of[to] = old;
	fat->volume->nr_moved += old != to;
}

/* Give @file the first run of free clusters. False if there is none. */
static bool assign_run(struct moved_fat *fat, const struct boot_file *file)
{
	unsigned int end = FIRST_CLUSTER + fat->volume->nr_clusters;
	unsigned int old = file->cluster, to, length = 0;

	for (to = FIRST_CLUSTER; to < end && length < file->nr_clusters; to++)
		length = fat->old_of[to] ? 0 : length + 1;
	if (length < file->nr_clusters)
		return false;
	for (; length; length--, old = fat_entry(&fat->old, old))
		assign(fat, old, to - length);
	return true;
}

/* Whether @file's sectors can stay where they are within the volume. */
static enum placing check_pinned(const struct moved_fat *fat,
				 const struct refit_target *target,
				 const struct boot_file *file)
{
	unsigned int i, old = file->cluster;

	for (i = 0; i < file->nr_clusters;
	     i++, old = fat_entry(&fat->old, old)) {
		if (fat->data_start != old_data_start(fat) ||
		    old >= FIRST_CLUSTER + fat->volume->nr_clusters)
			return TOO_SMALL;
		if (refit_has_flaw(target,
				   fat_cluster_lba(&fat->old, old) -
					   fat->old.start +
					   fat->volume->placed.start,
				   cluster_sectors(fat)))
			return ON_A_FLAW;
	}
	return PLACED;
}

static bool assign_clusters(struct moved_fat *fat)
{
	unsigned int old_end = FIRST_CLUSTER + fat->old.nr_clusters;
	unsigned int end = FIRST_CLUSTER + fat->volume->nr_clusters;
	unsigned int i, old = fat->syslinux.cluster, next = FIRST_CLUSTER;

	memset(fat->new_of, 0, old_end * sizeof(u16));
	fat->volume->nr_moved = 0;
	for (i = 0; fat->pinned && i < fat->syslinux.nr_clusters; i++) {
		assign(fat, old, old);
		old = fat_entry(&fat->old, old);
	}
	if (!assign_run(fat, &fat->dos[0]) || !assign_run(fat, &fat->dos[1]) ||
	    (!fat->pinned && !assign_run(fat, &fat->syslinux)))
		return false;
	for (old = FIRST_CLUSTER; old < old_end && old < end; old++)
		if (!fat->new_of[old] && !fat->old_of[old] && is_used(fat, old))
			assign(fat, old, old);
	for (old = FIRST_CLUSTER; old < old_end; old++) {
		if (fat->new_of[old] || !is_used(fat, old))
			continue;
		while (fat->old_of[next])
			next++;
		assign(fat, old, next);
	}
	return true;
}

enum placing moved_fat_place(struct moved_fat *fat,
			     const struct refit_target *target,
			     unsigned int reserved, bool widen)
{
	const struct refit_volume *volume = fat->volume;
	u32 start = volume->placed.start;
	enum placing placing;
	/* Before DOS 4 these must start the data area, in one piece. */
	u32 dos = (fat->dos[0].nr_clusters + fat->dos[1].nr_clusters) *
		  cluster_sectors(fat);

	shape(fat, &target->geometry, reserved, widen);
	if (!volume->nr_clusters || volume->nr_clusters < volume->nr_used)
		return TOO_SMALL;
	if (refit_has_flaw(target, start, volume->old.bpb.reserved_sectors) ||
	    refit_has_flaw(target, start + reserved,
			   fat->data_start - reserved + dos))
		return ON_A_FLAW;
	fat->pinned = pins_syslinux(fat, widen);
	placing = fat->pinned ? check_pinned(fat, target, &fat->syslinux) :
				PLACED;
	if (placing != PLACED)
		return placing;
	mark_bad_clusters(fat, target);
	if (volume->nr_clusters - volume->nr_bad < volume->nr_used)
		return TOO_SMALL;
	return assign_clusters(fat) ? PLACED : ON_A_FLAW;
}

static unsigned int moved_cluster(const struct moved_fat *fat, unsigned int old)
{
	return old < FIRST_CLUSTER + fat->old.nr_clusters ? fat->new_of[old] :
							    0;
}

u32 moved_fat_sector(const struct moved_fat *fat, u64 old)
{
	u64 lba = fat->old.start + old;
	unsigned int to = moved_cluster(fat, old_cluster(fat, lba));

	if (!to)
		return 0;
	return fat->data_start + (to - FIRST_CLUSTER) * cluster_sectors(fat) +
	       (u32)(lba - fat->old.data_start) % cluster_sectors(fat);
}

static void build_table(struct moved_fat *fat)
{
	const struct refit_volume *volume = fat->volume;
	unsigned int to, entry;

	memset(fat->table, 0,
	       (FIRST_CLUSTER + MAX_FAT16_CLUSTERS + 1) * sizeof(u16));
	fat_put_entry(fat->table, volume->bits, 0,
		      0xff00 | volume->old.bpb.media);
	fat_put_entry(fat->table, volume->bits, 1, 0xffff);
	for (to = FIRST_CLUSTER; to < FIRST_CLUSTER + volume->nr_clusters;
	     to++) {
		unsigned int old = fat->old_of[to];

		if (!old)
			continue;
		entry = old == BAD_CLUSTER ?
				ENTRY_BAD :
				moved_cluster(fat, fat_entry(&fat->old, old));
		fat_put_entry(fat->table, volume->bits, to,
			      entry ? entry : 0xffff);
	}
}

static void build_boot_sector(struct moved_fat *fat,
			      const struct wd_geometry *geometry)
{
	struct refit_volume *volume = fat->volume;
	struct partition *placed = &volume->placed;

	placed->bpb.heads = geometry->heads;
	placed->bpb.sectors_per_track = geometry->sectors;
	/* DOS counts a logical drive's from its own table; others do not. */
	placed->bpb.hidden_sectors = placed->start;
	if (volume->old.bpb.hidden_sectors != volume->old.start)
		placed->bpb.hidden_sectors -= placed->table_lba;
	memcpy(fat->boot, fat->old_boot, WD_SECTOR_SIZE);
	bpb_put(fat->boot, &placed->bpb);
	if (is_dos4(fat) && !memcmp(fat->boot + BOOT_TYPE_NAME, "FAT1", 4))
		fat->boot[BOOT_TYPE_NAME + 4] = '0' + volume->bits - 10;
}

static bool read_cluster(const struct moved_fat *fat, unsigned int old,
			 unsigned int sector, u8 *data)
{
	return source_read(&fat->old.volume.source,
			   fat_cluster_lba(&fat->old, old) + sector, data);
}

int moved_fat_build(struct moved_fat *fat, const struct wd_geometry *geometry,
		    struct problem *problem)
{
	unsigned int first = fat->new_of[fat->syslinux.cluster];
	size_t i, count = (size_t)fat->syslinux.nr_clusters *
			  cluster_sectors(fat);

	build_table(fat);
	build_boot_sector(fat, geometry);
	if (!count || fat->pinned)
		return 0;
	free(fat->syslinux_data);
	fat->syslinux_data = allocate(count, WD_SECTOR_SIZE, problem);
	if (!fat->syslinux_data)
		return -1;
	for (i = 0; i < count; i++)
		if (!read_cluster(fat,
				  fat->old_of[first + i / cluster_sectors(fat)],
				  i % cluster_sectors(fat),
				  fat->syslinux_data + i * WD_SECTOR_SIZE))
			return refuse(problem, "is cut short");
	if (syslinux_relocate(fat, count * WD_SECTOR_SIZE))
		return 0;
	return refuse(
		problem,
		"has a SYSLINUX that cannot be moved; install version 4 to 6 on it");
}

/* Deleted entries keep their numbers, and so still name free clusters. */
static void renumber_directory(const struct moved_fat *fat, u8 *sector)
{
	u8 *entry;

	for (entry = sector; entry < sector + WD_SECTOR_SIZE;
	     entry += DIRENT_SIZE) {
		unsigned int to = moved_cluster(fat, dirent_cluster(entry));

		if (to && entry[0] != NAME_END && entry[0] != NAME_DELETED)
			put_le16(entry + 26, to);
	}
}

static bool read_data(const struct moved_fat *fat, u32 at, u8 *sector)
{
	unsigned int to = FIRST_CLUSTER + at / cluster_sectors(fat);
	unsigned int loader = fat->new_of[fat->syslinux.cluster], old;

	if (to >= FIRST_CLUSTER + fat->volume->nr_clusters)
		return true;
	old = fat->old_of[to];
	if (old < FIRST_CLUSTER)
		return true;
	if (!fat->pinned && to >= loader &&
	    to < loader + fat->syslinux.nr_clusters) {
		at -= (loader - FIRST_CLUSTER) * cluster_sectors(fat);
		memcpy(sector, fat->syslinux_data + (size_t)at * WD_SECTOR_SIZE,
		       WD_SECTOR_SIZE);
		return true;
	}
	if (!read_cluster(fat, old, at % cluster_sectors(fat), sector))
		return false;
	if (fat->is_directory[old])
		renumber_directory(fat, sector);
	return true;
}

bool moved_fat_read(const struct moved_fat *fat, u32 at, u8 *sector)
{
	const struct source *source = &fat->old.volume.source;
	const struct bpb *bpb = &fat->volume->placed.bpb;
	u32 root = fat->data_start - root_sectors(fat);

	if (at >= fat->data_start)
		return read_data(fat, at - fat->data_start, sector);
	if (at >= root) {
		if (!source_read(source, fat->old.root_start + at - root,
				 sector))
			return false;
		renumber_directory(fat, sector);
	} else if (at >= bpb->reserved_sectors) {
		at = (at - bpb->reserved_sectors) % bpb->sectors_per_fat;
		if (at < fat_table_sectors(fat->volume->nr_clusters,
					   fat->volume->bits))
			memcpy(sector, fat->table + (size_t)at * WD_SECTOR_SIZE,
			       WD_SECTOR_SIZE);
	} else if (!at) {
		memcpy(sector, fat->boot, WD_SECTOR_SIZE);
	} else if (at < fat->volume->old.bpb.reserved_sectors) {
		return source_read(source, fat->old.start + at, sector);
	}
	return true;
}
