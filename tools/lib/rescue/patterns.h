/* SPDX-License-Identifier: GPL-2.0-only */
/* The shapes that the failed sectors of a rescue make on the surfaces. */
#ifndef LIB_RESCUE_PATTERNS_H
#define LIB_RESCUE_PATTERNS_H

#include "lib/rescue/rescue.h"

struct stretch {
	unsigned int first, last;
	unsigned int nr_tracks; /* that show it; 0 for none */
};

struct patterns {
	u32 nr_failed; /* tried, and not in the image; marked ones aside */
	u32 nr_read; /* in the image */
	u32 nr_unread; /* their ID was found, but their data is wrong or absent */
	u32 nr_hidden; /* on tracks that have shown an ID */
	u32 nr_varying;
	u32 nr_live_tracks;
	u32 nr_troubled_tracks; /* of those, the ones that have had a failure */
	u32 live_heads; /* a bit for each */
	u32 silent_heads; /* they were tried */
	bool zones_left;
	u64 everywhere; /* the sector numbers that fail on nearly every track */
	bool everywhere_no_id;
	/* The longest of each head */
	struct stretch bands[WD_MAX_HEADS]; /* most of each track is lost */
	struct stretch scratches[WD_MAX_HEADS]; /* a line of failures */
};

void patterns_find(const struct rescue *rescue, struct patterns *patterns);

#endif
