/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The checks that come before any write. None of them writes. A disk that is
 * mounted, busy or read-only has been refused already, by DEV_WRITE.
 */
#ifndef LIB_GUARD_H
#define LIB_GUARD_H

#include "lib/device/device.h"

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
int guard_overwrite(struct dev *dev, const struct consent *consent, u32 lba,
		    u32 count, struct problem *problem);

/* Refuse a disk that answers IDENTIFY, unless that is allowed. */
int guard_ide(struct dev *dev, const struct consent *consent,
	      struct problem *problem);

/*
 * Refuse without --yes; and without --force if the sectors hold a partition
 * or a file system, or if damage hides whether they do.
 */
int guard_contents(struct dev *dev, const struct consent *consent, u32 lba,
		   u32 count, struct problem *problem);

/* Refuse if the heads cannot reach @last, or if it is the maker's. */
int guard_cylinders(struct dev *dev, unsigned int last,
		    struct problem *problem);

/* The cylinders of dev->geometry, less those that the drive's maker keeps. */
unsigned int usable_cylinders(const struct dev *dev);

#endif
