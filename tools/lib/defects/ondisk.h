/* SPDX-License-Identifier: GPL-2.0-only */
/* The lists of bad sectors that operating systems keep on a disk. */
#ifndef LIB_DEFECTS_ONDISK_H
#define LIB_DEFECTS_ONDISK_H

#include "lib/defects/defects.h"
#include "lib/layout.h"

struct disk_lists {
	/* The caller sets these. */
	const struct wd_geometry *geometry;
	read_sector_fn *reader;
	void *context;
	struct defect_list *list;

	unsigned int nr_tables; /* of bad144 */
	unsigned int nr_volumes; /* of FAT */
	unsigned int
		nr_missing; /* FAT sectors of which no copy could be read */
};

/* Add the sectors of any bad144 table and of any FAT's bad clusters. */
int disk_lists_read(struct disk_lists *lists, struct layout *layout,
		    struct problem *problem);

#endif
