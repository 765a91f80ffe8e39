/* SPDX-License-Identifier: GPL-2.0-only */
/* What a write to a range of sectors would destroy, as libblkid names it. */
#ifndef LIB_FORMAT_CONTENTS_H
#define LIB_FORMAT_CONTENTS_H

#include "lib/device/device.h"
#include "lib/layout.h"

#define MAX_FINDINGS (LAYOUT_MAX_PARTITIONS + 8)
#define FINDING_SIZE 128

struct contents {
	bool no_ids; /* blank, or in another controller's format */
	unsigned int nr_findings;
	char findings[MAX_FINDINGS][FINDING_SIZE]; /* print them safely */
};

int contents_read(struct dev *dev, u32 lba, u32 count,
		  struct contents *contents, struct problem *problem);

#endif
