/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Steps on one track, which format, tune and interleave share. Tracks are
 * numbered in logical order: cylinder * heads + head.
 */
#ifndef LIB_FORMAT_TRACK_H
#define LIB_FORMAT_TRACK_H

#include "lib/timing.h"

/* For "%u/%u". */
#define TRACK_ARGS(dev, track) \
	(track) / (dev)->geometry.heads, (track) % (dev)->geometry.heads

/* What one attempt at each sector showed; masks of WD_SECTOR_BIT(). */
struct census {
	u64 tried;
	u64 ids; /* the ID was found, whatever became of the data */
	u64 marks;
	u64 damaged; /* the data field was at fault */
	u64 clean;
};

static inline u64 whole_track(const struct dev *dev)
{
	return WD_TRACK_MASK(dev->geometry.sectors);
}

static inline size_t track_size(const struct dev *dev)
{
	return (size_t)dev->geometry.sectors * WD_SECTOR_SIZE;
}

/* An operation that makes one attempt at each of @sectors. */
struct wd_op track_op(const struct dev *dev, enum wd_op_code code,
		      unsigned int track, u64 sectors);

/* Add the results of @op to @census. */
void census_add(struct census *census, const struct wd_op *op);

/* Read once. @data may be NULL; @max_failures is that of struct wd_op. */
int track_read(struct dev *dev, unsigned int track, u64 sectors,
	       unsigned int max_failures, void *data, struct census *census,
	       struct problem *problem);

/* 1 if the track shows an ID within a few tries, 0 if not, or -1. */
int track_has_ids(struct dev *dev, unsigned int track, struct problem *problem);

/*
 * For a track that shows no ID, which is also how a mis-seek looks: make sure
 * that the card's count of the cylinder is right.
 */
int track_locate(struct dev *dev, unsigned int track, struct problem *problem);

/* A walk over tracks, some of which may be blank. Starts zeroed. */
struct sweep {
	unsigned int nr_blank; /* in a row, up to now */
	unsigned int located; /* one more than the last cylinder made sure of */
};

/*
 * Read the next track of a sweep, up to its first few failures. It takes no
 * mis-seek for a blank track, and yet passes over a blank drive quickly.
 */
int sweep_read(struct dev *dev, struct sweep *sweep, unsigned int track,
	       void *data, struct census *census, struct problem *problem);

/* The same, and then the rest of a track that has IDs. */
int sweep_read_all(struct dev *dev, struct sweep *sweep, unsigned int track,
		   struct census *census, struct problem *problem);

/* Format with no ID check. */
int track_format_blind(struct dev *dev, unsigned int track, const u8 *order,
		       u64 marks, struct problem *problem);

/*
 * Format if the ID of one of @ids is under the head, at once or after a
 * RESTORE. 1 if it was, 0 if nothing was written, or -1.
 */
int track_format_checked(struct dev *dev, unsigned int track, const u8 *order,
			 u64 marks, u64 ids, struct problem *problem);

/* Checked where that can be done; else blind, after track_locate(). */
int track_format(struct dev *dev, unsigned int track, const u8 *order,
		 u64 marks, u64 ids, struct problem *problem);

int restore_heads(struct dev *dev, struct problem *problem);

/* Write once; only a read shows what became of it. */
int track_write(struct dev *dev, unsigned int track, u64 sectors, void *data,
		struct problem *problem);

/* Read once, and find the sectors that are clean and hold @data. */
int track_compare(struct dev *dev, unsigned int track, u64 sectors, void *data,
		  struct census *census, struct problem *problem);

int track_time(struct dev *dev, unsigned int track, u64 skip,
	       struct track_timing *timing, struct problem *problem);

/* The time of a slot; 0 unless enough sectors were timed to be sure of it. */
int track_pitch(struct dev *dev, unsigned int track, u64 skip, u32 *slot_us,
		struct problem *problem);

/* Whether two cards space their slots differently; 0 stands for unknown. */
bool pitch_differs(u32 slot_us, u32 other_us);

/* Whether a sector holds one byte over and over, as FORMAT leaves it. */
bool sector_is_fill(const u8 *sector);

#endif
