// SPDX-License-Identifier: GPL-2.0-only
/*
 * A DOS disk's partitions on another drive, as FDISK would place them: each
 * starts with a track and ends with a cylinder.
 */
#include <stdlib.h>

#include "lib/volume/refit/refit.h"
#include "lib/volume/tables.h"

/* Where the volumes do not fit, they give up their free space in such parts. */
#define NR_SHARES 8

#define TYPE_LBA_FAT16 0x0e /* an AT's BIOS has no LBA */

bool refit_has_flaw(const struct refit_target *target, u32 lba, u32 count)
{
	for (; count; count--, lba++)
		if (bit_test(target->flaws, lba))
			return true;
	return false;
}

static int about_volume(const struct refit_volume *volume,
			struct problem *problem)
{
	if (problem->status != STATUS_USAGE)
		return -1;
	if (volume->old.kind == PARTITION_WHOLE_DISK)
		return refuse(problem, "it %s", problem->text);
	return refuse(problem, "partition %u %s", volume->old.number,
		      problem->text);
}

/* In the order of the disk, with the logical drives in that of their chain. */
static int list_volumes(struct refit *refit, const struct layout *layout,
			u32 nr_sectors, struct problem *problem)
{
	u32 keys[LAYOUT_MAX_PARTITIONS], extended_start = 0;
	unsigned int i, at;

	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *old = &layout->partitions[i];
		u32 key = old->kind == PARTITION_LOGICAL ? extended_start :
							   old->start;

		if (old->kind == PARTITION_EXTENDED &&
		    !refit->extended_number) {
			refit->extended_number = old->number;
			extended_start = old->start;
			continue;
		}
		if (old->kind != PARTITION_PRIMARY &&
		    old->kind != PARTITION_LOGICAL &&
		    old->kind != PARTITION_WHOLE_DISK)
			return refuse(problem,
				      "partition %u is none that FDISK makes",
				      old->number);
		if (old->start + old->nr_sectors > nr_sectors)
			return refuse(problem, "it ends before its volumes do");
		for (at = refit->nr_volumes++; at && keys[at - 1] > key; at--) {
			keys[at] = keys[at - 1];
			refit->volumes[at] = refit->volumes[at - 1];
		}
		keys[at] = key;
		refit->volumes[at].old = *old;
	}
	if (layout->incomplete)
		return refuse(problem, "its chain of logical drives is broken");
	return refit->nr_volumes ?
		       0 :
		       refuse(problem, "it holds no FAT12 or FAT16 volume");
}

int refit_open(struct refit *refit, const struct source *source, u32 nr_sectors,
	       struct problem *problem)
{
	struct layout layout;
	unsigned int i;

	*refit = (struct refit){ .source = *source };
	layout_read(&layout, source);
	if (list_volumes(refit, &layout, nr_sectors, problem) ||
	    !source_read(source, 0, refit->old_table))
		return -1;
	if (memmem(refit->old_table, WD_SECTOR_SIZE, "LILO", 4) ||
	    memmem(refit->old_table, WD_SECTOR_SIZE, "GRUB", 4))
		return refuse(
			problem,
			"its boot loader finds its parts by sector numbers, which would change");
	refit->fats = allocate(refit->nr_volumes, sizeof(*refit->fats),
			       problem);
	if (!refit->fats)
		return -1;
	for (i = 0; i < refit->nr_volumes; i++)
		if (moved_fat_open(&refit->fats[i], &refit->volumes[i], source,
				   problem))
			return about_volume(&refit->volumes[i], problem);
	return 0;
}

void refit_close(struct refit *refit)
{
	unsigned int i;

	for (i = 0; refit->fats && i < refit->nr_volumes; i++)
		moved_fat_close(&refit->fats[i]);
	free(refit->fats);
}

/* One try at placing all the volumes. Its places are sector numbers. */
struct attempt {
	const struct refit_target *target;
	u32 track, cylinder, end;
	unsigned int share;
	bool widen;
	bool met_flaw; /* some volume had the room, but no sound place */
};

/* The end of the largest partition that starts at @start and DOS can use. */
static u32 largest_end(const struct attempt *attempt,
		       const struct moved_fat *fat, u32 start)
{
	u32 end = start + moved_fat_limit(fat, start, attempt->widen);

	return end - end % attempt->cylinder;
}

/* Move the volume's start, or else its FAT, inward until no flaw is in the way. */
static enum placing place_within(struct attempt *attempt, struct moved_fat *fat,
				 u32 first, u32 end)
{
	struct partition *placed = &fat->volume->placed;
	bool fixed = placed->kind == PARTITION_WHOLE_DISK;
	enum placing placing = ON_A_FLAW;
	u32 shift;

	for (shift = 0; placing == ON_A_FLAW; shift += attempt->track) {
		u32 reserved = fat->volume->old.bpb.reserved_sectors, stop;

		placed->start = first + (fixed ? 0 : shift);
		reserved += fixed ? shift : 0;
		stop = largest_end(attempt, fat, placed->start);
		stop = stop < end ? stop : end;
		if (first + shift >= stop || reserved > 0xffff)
			return TOO_SMALL;
		placed->nr_sectors = stop - placed->start;
		placing = moved_fat_place(fat, attempt->target, reserved,
					  attempt->widen);
		attempt->met_flaw |= placing == ON_A_FLAW;
	}
	return placing;
}

/* The volume's old size or a share of it; the last one takes the rest too. */
static u32 wanted_end(const struct attempt *attempt,
		      const struct moved_fat *fat, u32 first, bool last)
{
	const struct refit_volume *volume = fat->volume;
	u32 spare = (fat->old.nr_clusters - volume->nr_used) *
		    volume->cluster_sectors;
	u32 end = first + volume->old.nr_sectors -
		  spare / NR_SHARES * (NR_SHARES - attempt->share);
	u32 grown = attempt->target->grow_to * attempt->cylinder;

	end = (end + attempt->cylinder - 1) / attempt->cylinder *
	      attempt->cylinder;
	if (last && end < grown)
		end = grown;
	return end < attempt->end ? end : attempt->end;
}

/* From the cylinder at *@next on, which then moves past the volume. */
static bool place_volume(struct attempt *attempt, struct moved_fat *fat,
			 bool last, u32 *next)
{
	struct partition *placed = &fat->volume->placed;
	u32 first = *next, end;

	*placed = fat->volume->old;
	placed->table_lba = 0;
	if (placed->kind == PARTITION_LOGICAL) {
		first = first ? first : attempt->cylinder;
		while (first < attempt->end &&
		       refit_has_flaw(attempt->target, first, 1))
			first += attempt->cylinder;
		placed->table_lba = first;
	}
	if (placed->kind != PARTITION_WHOLE_DISK && first == placed->table_lba)
		first += attempt->track;

	for (end = wanted_end(attempt, fat, first, last); end <= attempt->end;
	     end += attempt->cylinder) {
		if (place_within(attempt, fat, first, end) == PLACED) {
			*next = partition_end(placed);
			return true;
		}
		if (largest_end(attempt, fat, placed->start) < end)
			break;
	}
	return false;
}

/* Returns the volume that found no place, or NULL. */
static struct refit_volume *place_all(struct refit *refit,
				      struct attempt *attempt)
{
	unsigned int i;
	u32 next = 0;

	for (i = 0; i < refit->nr_volumes; i++)
		if (!place_volume(attempt, &refit->fats[i],
				  i == refit->nr_volumes - 1, &next))
			return &refit->volumes[i];
	refit->cylinders = next / attempt->cylinder;
	return NULL;
}

static int refuse_size(const struct refit *refit, const struct attempt *attempt,
		       const struct refit_volume *volume,
		       struct problem *problem)
{
	const struct moved_fat *fat = &refit->fats[volume - refit->volumes];
	u32 used = 0, sound = 0, lba;
	unsigned int i;

	for (i = 0; i < refit->nr_volumes; i++)
		used += refit->volumes[i].nr_used *
			refit->volumes[i].cluster_sectors;
	for (lba = 0; lba < attempt->end; lba++)
		sound += !refit_has_flaw(attempt->target, lba, 1);
	if (used < sound && attempt->met_flaw)
		problem_format(
			problem, STATUS_USAGE,
			"needs its tables and system files in one sound stretch, with room for the files after it, and the drive has none");
	else if (used < sound &&
		 largest_end(attempt, fat, volume->placed.start) < attempt->end)
		problem_format(
			problem, STATUS_USAGE,
			"is as large as its DOS allows, and too full to spare the bad clusters; delete some files");
	else
		return refuse(
			problem,
			"its files take %u KiB, and the drive has %u KiB for them and their tables; delete some",
			used / 2, sound / 2);
	return about_volume(volume, problem);
}

static u8 type_for(unsigned int bits, const struct bpb *bpb)
{
	if (bpb->total_sectors > 0xffff)
		return TYPE_BIG_FAT16;
	return bits == 12 ? TYPE_FAT12 : TYPE_FAT16;
}

/* Types that say more than the kind of FAT, such as "hidden", are kept. */
static void choose_type(const struct moved_fat *fat)
{
	struct refit_volume *volume = fat->volume;
	u8 old = volume->old.type,
	   new = type_for(volume->bits, &volume->placed.bpb);
	bool plain = old == TYPE_FAT12 || old == TYPE_FAT16 ||
		     old == TYPE_BIG_FAT16;

	if (old == TYPE_LBA_FAT16 ||
	    (plain && new != type_for(fat->old.bits, &volume->old.bpb)))
		volume->placed.type = new;
}

int refit_plan(struct refit *refit, const struct refit_target *target,
	       struct problem *problem)
{
	const struct wd_geometry *geometry = &target->geometry;
	struct attempt attempt = { .target = target,
				   .track = geometry->sectors,
				   .cylinder = geometry->heads *
					       geometry->sectors };
	struct refit_volume *unplaced = refit->volumes;
	unsigned int i;

	refit->geometry = *geometry;
	attempt.end = target->cylinders * attempt.cylinder;
	if (refit_has_flaw(target, 0, 1))
		return refuse(
			problem,
			"the drive's first sector is bad, and a PC starts from no other");
	/* A volume outgrows FAT12 or 32 MB, or moves SYSLINUX, only if it must. */
	for (i = 0; unplaced && i < 2 * (NR_SHARES + 1); i++) {
		attempt.widen = i > NR_SHARES;
		attempt.share = NR_SHARES - i % (NR_SHARES + 1);
		unplaced = place_all(refit, &attempt);
	}
	if (unplaced)
		return refuse_size(refit, &attempt, unplaced, problem);

	for (i = 0; i < refit->nr_volumes; i++) {
		choose_type(&refit->fats[i]);
		if (moved_fat_build(&refit->fats[i], geometry, problem))
			return about_volume(&refit->volumes[i], problem);
	}
	return 0;
}

static const struct partition *logical(const struct refit *refit,
				       unsigned int i)
{
	const struct partition *placed = &refit->volumes[i].placed;

	return i < refit->nr_volumes && placed->kind == PARTITION_LOGICAL ?
		       placed :
		       NULL;
}

/* What holds the logical drives from @first to @last, and their tables. */
static struct partition container(const struct partition *first,
				  const struct partition *last)
{
	return (struct partition){
		.type = TYPE_EXTENDED,
		.start = first->table_lba,
		.nr_sectors = partition_end(last) - first->table_lba,
	};
}

static void put_entry(const struct refit *refit, u8 *sector, unsigned int slot,
		      struct partition partition, u32 base)
{
	partition_put(sector + table_entry_offset(slot), &partition, base,
		      &refit->geometry);
}

/* The table in sector @lba, if there is one. @sector comes zeroed. */
static void make_table(const struct refit *refit, u32 lba, u8 *sector)
{
	const struct partition *first = NULL, *next;
	unsigned int i;

	if (!lba)
		memcpy(sector, refit->old_table, table_entry_offset(0));
	for (i = 0; i < refit->nr_volumes; i++) {
		const struct partition *placed = &refit->volumes[i].placed;

		if (!first)
			first = logical(refit, i);
		if (!lba && logical(refit, i))
			put_entry(refit, sector, refit->extended_number - 1,
				  container(first, placed), 0);
		if (!lba || placed->table_lba == lba)
			put_le16(sector + SIGNATURE_OFFSET, SIGNATURE);
		if (placed->table_lba != lba)
			continue;
		put_entry(refit, sector, lba ? 0 : placed->number - 1, *placed,
			  lba);
		next = logical(refit, i + 1);
		if (lba && next && first)
			put_entry(refit, sector, 1, container(next, next),
				  first->table_lba);
	}
}

bool refit_read(void *context, u32 lba, u8 *sector)
{
	const struct refit *refit = context;
	unsigned int i;

	memset(sector, 0, WD_SECTOR_SIZE);
	for (i = 0; i < refit->nr_volumes; i++) {
		const struct partition *placed = &refit->volumes[i].placed;

		if (lba >= placed->start && lba < partition_end(placed))
			return moved_fat_read(&refit->fats[i],
					      lba - placed->start, sector);
	}
	/* A boot manager may keep itself in the rest of the first track. */
	if (lba && lba < refit->geometry.sectors &&
	    lba < refit->volumes->old.start &&
	    refit->volumes->old.kind == PARTITION_PRIMARY)
		return source_read(&refit->source, lba, sector);
	make_table(refit, lba, sector);
	return true;
}
