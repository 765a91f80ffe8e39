/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a disk for what it holds, so that no mis-seek hides any of it. */
#ifndef LIB_GUARD_VIEW_H
#define LIB_GUARD_VIEW_H

#include "lib/guard/guard.h"

/* A search reads ahead of the place that it looks at, by up to three tracks. */
#define VIEW_TRACKS 4

struct viewed_track {
	unsigned int number; /* one more than the track's; 0 for none */
	u64 tried, good;
	u8 data[WD_TRACK_BYTES];
};

/* The caller sets the locator's first two, and zeroes the rest. */
struct view {
	struct locator locator;
	bool whole_tracks; /* most of each will be asked for */
	bool failed; /* with the problem set; nothing more is read */
	bool lost; /* the heads did not find a cylinder; likewise */
	bool starts_blank; /* no head shows an ID on cylinder 0 */
	unsigned int nr_unreadable;
	struct viewed_track tracks[VIEW_TRACKS];
};

/* Read those of @sectors that have not been tried yet. */
struct viewed_track *view_track(struct view *view, unsigned int track,
				u64 sectors);

/* For a struct source whose context is a struct view. */
bool view_read_sector(void *view, u32 lba, u8 *sector);

/* Whether any of a few cylinders, among them @wanted, shows an ID. */
bool view_shows_ids(struct view *view, unsigned int wanted);

/* Whether any track below @end starts with more than a fill pattern. */
bool view_shows_data(struct view *view, unsigned int end);

#endif
