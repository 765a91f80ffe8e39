/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one safe way to format a track and keep its data:
 *
 *	rewrite_take()      read it twice, cleanly, or leave it alone
 *	rewrite_hold()      sync it to the journal
 *	rewrite_put_back()  prove the position, format, write, read back, let go
 *
 * Between the last two, the track may be formatted at will. Wherever the
 * program dies, the next rewrite_open() finishes the track.
 */
#ifndef LIB_REWRITE_H
#define LIB_REWRITE_H

#include "lib/rewrite/journal.h"

/* Why a track is left alone. */
enum skip_reason {
	SKIP_NONE,
	/* A new order would move data onto its flaw. */
	SKIP_MARK,
	SKIP_BAD_CLUSTER,
	SKIP_NO_FAT, /* so it may have a bad cluster */
	SKIP_UNCLEAN,
	SKIP_NO_ID,
	/* Of a refresh */
	SKIP_UNRECOVERED,
	SKIP_BAD_SEEKS,
	SKIP_NO_ORDER,
	SKIP_OTHER_GAPS,
	NR_SKIP_REASONS
};

extern const char *const skip_reason_names[NR_SKIP_REASONS];
extern const char *const skip_reason_texts[NR_SKIP_REASONS];

struct track_notes {
	u8 skip_reason;
	u8 flaw; /* SKIP_BAD_CLUSTER or SKIP_NO_FAT, if a file system says so */
	bool has_tables; /* of partitions or of a file system */
	u64 new_marks;
};

struct rewriter {
	const struct disk *disk;
	bool force;
	struct journal journal;
	struct locator locator;
	unsigned int nr_taken;
	unsigned int nr_lost; /* tracks in a row that the heads did not find */
	struct problem *problem; /* of every call below */
	struct track_notes tracks[];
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

/* Their steps, for the files of this folder. */

/* Read once into the journal's data, up to the first few failures. */
int rewrite_read(struct rewriter *rewriter, unsigned int track,
		 struct track_results *results);
/* Refuse a track that has more sectors than would be written back. */
int rewrite_count_sectors(struct rewriter *rewriter, unsigned int track);
/* The same, for the first track that is to be rewritten and then now and again. */
int rewrite_check_sectors(struct rewriter *rewriter, unsigned int track);
/* Give the journal's track its order and marks; @ids are those that it has. */
int rewrite_format(struct rewriter *rewriter, u64 ids);
/* Write, read back and let go. @failed are marked, and any that do not read. */
int rewrite_write_back(struct rewriter *rewriter, u64 failed);
int rewrite_replay(struct rewriter *rewriter);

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
 * The others are noted in rewriter->tracks.
 */
int reorder_disk(struct rewriter *rewriter, unsigned int automatic,
		 struct spacing *spacing);

/* refresh.c: rewriting tracks as they are, IDs and data */

struct refresh {
	/* The caller sets these, and zeroes the rest. */
	unsigned int first, last; /* tracks */
	bool all; /* and not only those that read weakly */
	bool accept_loss; /* mark unrecovered sectors, and rewrite the rest */
	const char *log_path;

	unsigned int nr_weak, nr_rewritten; /* tracks */
	unsigned int nr_corrected, nr_logged; /* sectors */
	unsigned int nr_spared; /* that failed, but are not marked */
};

/* Skip reasons and new marks are noted in rewriter->tracks. */
int refresh_disk(struct rewriter *rewriter, struct refresh *refresh);

/* owners.c: the sectors that have been marked, and the files that they are in */

#define MAX_NEW_MARKS 1024 /* that are named */

struct new_mark {
	struct chs at;
	bool owned; /* by a volume's file or table; the rest is valid */
	unsigned int partition;
	char *path; /* NULL for a table */
};

struct new_marks {
	unsigned int count;
	struct new_mark items[MAX_NEW_MARKS];
};

/* Whatever cannot be read goes unnamed. */
void new_marks_find(struct rewriter *rewriter, struct new_marks *marks);
void new_marks_free(struct new_marks *marks);

/* recover.c: all that can be read of a weak track, into the journal's data */

struct recovery {
	unsigned int track;
	u64 marks; /* on the disk */
	u64 corrected;
	u64 unrecovered;
};

/* @first is what rewrite_read() gave. Stops at a loss, unless @thorough. */
int recover_track(struct rewriter *rewriter, const struct track_results *first,
		  bool thorough, struct recovery *recovery);

/* Append the raw readings of the corrected and unrecovered sectors, and sync. */
int recovery_log(struct rewriter *rewriter, struct recovery *recovery,
		 const char *path);

/* order.c */

/*
 * The sector in each slot of @track, in timing->order. 1 if that is certain but
 * for the order among @marks, 0 if it is a guess, or -1.
 */
int rewrite_find_order(struct rewriter *rewriter, unsigned int track, u64 marks,
		       struct track_timing *timing);

#endif
