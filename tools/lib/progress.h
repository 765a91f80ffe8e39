/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Progress with a time estimate, on stderr: a bar on a terminal, and elsewhere
 * a plain line for every tenth of work that takes long. Time is the drive's.
 */
#ifndef LIB_PROGRESS_H
#define LIB_PROGRESS_H

#include "lib/device/device.h"
#include "lib/surface/surface.h"

struct progress {
	/* The caller may set these at any time after progress_start(). */
	const struct surface *surface; /* drawn live above the bar */
	unsigned int unit_bytes; /* in a unit of work; if set, a rate shows */
	u32 total;
	char detail[40]; /* ends the line, in ASCII: "cylinder 12, 3 bad" */

	/* private */
	struct dev *dev;
	const char *label;
	struct terminal terminal;
	u32 done, first, told;
	u64 start_us, told_us, drawn_us, refreshed_us;
	unsigned int nr_lines;
	u32 line_sums[WD_MAX_HEADS + 4];
};

/* Work goes from @done, which is not 0 when it is resumed, to @total. */
void progress_start(struct progress *progress, struct dev *dev,
		    const char *label, u32 done, u32 total);

/* Cheap enough to call after every operation. */
void progress_update(struct progress *progress, u32 done);

/* Take the display off the screen, as before a notice(); updates restore it. */
void progress_clear(struct progress *progress);

/* "42 s", "3 min 07 s" or "2 h 05 min". Returns @text. */
#define DURATION_SIZE 24
const char *duration_text(u64 us, char text[DURATION_SIZE]);

#endif
