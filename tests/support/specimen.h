/* SPDX-License-Identifier: GPL-2.0-only */
/* A modelled drive for the probe to identify, with what DOS would put on it. */
#ifndef SUPPORT_SPECIMEN_H
#define SUPPORT_SPECIMEN_H

#include "lib/device/device.h"
#include "sim/wdsim.h"

struct specimen {
	char name[300]; /* "sim:PATH" */
	struct wdsim_geometry geometry;
	struct dev *dev;
	/* After specimen_close() */
	struct wdsim_counters counters;
	unsigned int position;
};

/* Entry @slot of a table; Disk Manager's are -1 to -12. CHS is by @shape. */
void put_partition(u8 *sector, int slot, u8 type, u32 start, u32 count,
		   const struct wdsim_geometry *shape);
void put_boot_sector(u8 *sector, u32 count, const struct wdsim_geometry *shape);

/*
 * With @dos, one partition takes all but the first track and the last
 * cylinder. Both calls abort the program if they fail.
 */
void specimen_open(struct specimen *specimen,
		   const struct wdsim_options *options, bool dos);
/* Also aborts if the model counted a write, a format or a violation. */
void specimen_close(struct specimen *specimen);

#endif
