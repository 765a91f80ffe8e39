/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The checks that come before any write. None of them writes. A disk that is
 * mounted, busy or read-only has been refused already, by DEV_WRITE.
 */
#ifndef LIB_GUARD_H
#define LIB_GUARD_H

#include "lib/track/track.h"
#include "lib/volume/volume.h"

/* The options --yes, --force and --allow-ide. */
struct consent {
	bool yes;
	bool force;
	bool allow_ide;
};

/*
 * All that a verb needs before it overwrites @count sectors from @lba on:
 * guard_ide(), guard_contents() and guard_cylinders().
 */
int guard_overwrite(const struct disk *disk, const struct consent *consent,
		    u32 lba, u32 count, struct problem *problem);

/* Refuse a disk that answers IDENTIFY, unless that is allowed. */
int guard_ide(const struct disk *disk, const struct consent *consent,
	      struct problem *problem);

/*
 * Refuse without --yes; and without --force if the sectors hold a partition
 * or a file system, or if damage hides whether they do.
 */
int guard_contents(const struct disk *disk, const struct consent *consent,
		   u32 lba, u32 count, struct problem *problem);

/* Refuse if the heads cannot reach @last, or if it is the maker's. */
int guard_cylinders(const struct disk *disk, unsigned int last,
		    struct problem *problem);

/* The cylinders of the geometry, less those that the drive's maker keeps. */
unsigned int usable_cylinders(const struct disk *disk);

/* What a write to a range of sectors would destroy, as libblkid names it. */
#define MAX_FINDINGS (LAYOUT_MAX_PARTITIONS + 8)
#define FINDING_SIZE 128

struct contents {
	bool no_ids; /* blank, or in another controller's format */
	unsigned int nr_findings;
	char findings[MAX_FINDINGS][FINDING_SIZE]; /* print them safely */
};

/* @thorough: where no table is, look on every track, which takes a minute. */
int contents_read(const struct disk *disk, u32 lba, u32 count, bool thorough,
		  struct contents *contents, struct problem *problem);

#endif
