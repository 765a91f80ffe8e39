/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one safe way to format a track and keep its data:
 *
 *	rewrite_take()      read it twice, cleanly, or leave it alone
 *	rewrite_hold()      sync it to the journal
 *	rewrite_put_back()  check an ID, format, write, read back, let go
 *
 * Between the last two, the track may be formatted at will. Wherever the
 * program dies, the next rewrite_open() finishes the track.
 */
#ifndef LIB_REWRITE_H
#define LIB_REWRITE_H

#include "lib/rewrite/journal.h"

/* Why a track is left alone. A new order would move data onto its flaw. */
enum skip_reason {
	SKIP_NONE,
	SKIP_MARK,
	SKIP_BAD_CLUSTER,
	SKIP_NO_FAT, /* so it may have a bad cluster */
	SKIP_UNCLEAN,
	SKIP_NO_ID,
	NR_SKIP_REASONS
};

extern const char *const skip_reason_names[NR_SKIP_REASONS];
extern const char *const skip_reason_texts[NR_SKIP_REASONS];

struct rewriter {
	const struct disk *disk;
	bool force;
	struct journal journal;
	struct sweep sweep;
	unsigned int nr_taken;
	u8 *skip_reasons; /* of each track, as far as is known */
	struct problem *problem; /* of every call below */
};

/* With @force, a journal is replayed even if the disk has changed since. */
struct rewriter *rewrite_open(const struct disk *disk, const char *journal,
			      bool force, struct problem *problem);
void rewrite_close(struct rewriter *rewriter);

/* 1 with the data in hand, 0 with the track's skip reason noted, or -1. */
int rewrite_take(struct rewriter *rewriter, unsigned int track);
int rewrite_hold(struct rewriter *rewriter, unsigned int track,
		 const u8 *order);
int rewrite_put_back(struct rewriter *rewriter);

/* For rewrite_open(). */
int rewrite_replay(struct rewriter *rewriter);
int rewrite_write_back(struct rewriter *rewriter);

/* reorder.c: measuring and changing the spacing of a disk that holds data */

/*
 * tune() on the last clean track, which gets its data and its order back.
 * @present is the interleave that it had, or 0 if that is not known.
 */
int reorder_tune(struct rewriter *rewriter, unsigned int parts,
		 struct spacing *spacing, struct tuning *tuning,
		 unsigned int *present);

/*
 * Give every clean track @spacing, after measuring the parts in @automatic.
 * The others are noted in rewriter->skip_reasons.
 */
int reorder_disk(struct rewriter *rewriter, unsigned int automatic,
		 struct spacing *spacing);

#endif
