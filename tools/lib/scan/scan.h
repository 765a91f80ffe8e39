/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading every sector of a drive to grade it. Nothing is written. */
#ifndef LIB_SCAN_H
#define LIB_SCAN_H

#include "lib/surface/surface.h"
#include "lib/track/track.h"

/* A sector that did not read at the first attempt. */
struct scan_finding {
	u16 cylinder;
	u8 head;
	u8 sector;
	u8 state; /* enum surface_state */
	u8 grade; /* enum wd_grade */
	u8 fault; /* enum wd_fault: the last, or the first if it was overcome */
	u8 attempts;
};

struct scan {
	/* The caller sets these, and zeroes the rest. */
	const struct disk *disk;
	enum wd_policy policy; /* for a second look at what fails */
	bool thorough; /* spend as long on a failing head as on any other */
	bool ids_only; /* bad data gets no second look */
	unsigned int first, last; /* cylinders */

	struct surface surface;
	struct scan_finding *findings; /* in logical order */
	size_t nr_findings, capacity;
	unsigned int next; /* the first cylinder that was not finished */
	u64 elapsed_us;
};

/*
 * Shows its progress. If it fails or is interrupted, what was found so far
 * stands, provided that scan->next is past scan->first. Call scan_free() either
 * way.
 */
int scan_run(struct scan *scan, struct problem *problem);
void scan_free(struct scan *scan);

#endif
