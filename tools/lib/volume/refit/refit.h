/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of a refit share. volume.h has the calls. */
#ifndef LIB_VOLUME_REFIT_REFIT_H
#define LIB_VOLUME_REFIT_REFIT_H

#include "lib/volume/fat/fat.h"

#define NR_DOS_FILES 2 /* IO.SYS and MSDOS.SYS */

/* A file that boot code finds without the FAT. */
struct boot_file {
	unsigned int cluster, nr_clusters; /* in the image; none if 0 */
};

struct moved_fat {
	struct refit_volume *volume;
	struct fat old;
	u8 old_boot[WD_SECTOR_SIZE];
	u8 *is_directory; /* by old cluster */
	struct boot_file dos[NR_DOS_FILES], syslinux;
	bool broken;

	/* The rest follows from the plan. */
	u32 data_start; /* from the start of the volume */
	u16 *new_of, *old_of; /* cluster numbers; 0 for none */
	u8 boot[WD_SECTOR_SIZE];
	u8 *table;
	bool pinned; /* LDLINUX.SYS keeps its sectors; or else it is: */
	u8 *syslinux_data; /* with its sector list rewritten */
};

/* clusters.c: one volume */

int moved_fat_open(struct moved_fat *fat, struct refit_volume *volume,
		   const struct source *source, struct problem *problem);
void moved_fat_close(struct moved_fat *fat);

/*
 * The most sectors that the DOS which reads the volume today could use from
 * @start on; with @widen, the most that its boot sector does not rule out.
 */
u32 moved_fat_limit(const struct moved_fat *fat, u32 start, bool widen);

enum placing {
	PLACED,
	TOO_SMALL,
	ON_A_FLAW, /* the tables or the system files would be */
};

/* Try volume->placed's start and size, with @reserved sectors before the FAT. */
enum placing moved_fat_place(struct moved_fat *fat,
			     const struct refit_target *target,
			     unsigned int reserved, bool widen);

/* Make the boot sector and the table of a volume that has been placed. */
int moved_fat_build(struct moved_fat *fat, const struct wd_geometry *geometry,
		    struct problem *problem);

/* @at counts from the start of the volume, and @sector comes zeroed. */
bool moved_fat_read(const struct moved_fat *fat, u32 at, u8 *sector);

/* syslinux.c */

/* Where a sector of the old volume now is, both from its start; 0 if nowhere. */
u32 moved_fat_sector(const struct moved_fat *fat, u64 old);

/* Rewrite the sector numbers in fat->boot and fat->syslinux_data. */
bool syslinux_relocate(struct moved_fat *fat, size_t size);

#endif
