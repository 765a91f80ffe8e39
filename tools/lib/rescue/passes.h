/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the passes of a rescue share. Tracks are numbered in the order of the
 * image. A function that returns -1 has ended the run, and said why in it.
 */
#ifndef LIB_RESCUE_PASSES_H
#define LIB_RESCUE_PASSES_H

#include "lib/rescue/rescue.h"

/* What a track holds, from the most precious down. */
enum rank {
	RANK_TABLES,
	RANK_FILES, /* or nobody knows */
	RANK_FREE,
	NR_RANKS
};

struct track_state {
	u16 visited; /* a bit for each pass that has been here in this run */
	u8 rank;
	bool live : 1; /* an ID has been found on it */
	bool whole : 1; /* no sector is open */
};

/* The sectors of a track, as masks. */
struct sector_sets {
	u64 clean; /* saved, and never seen to fail */
	u64 open; /* a read might improve them; each is one of the next 3 */
	u64 fresh; /* never tried by us */
	u64 damaged; /* the data came, and was wrong */
	u64 hidden; /* the ID or the data mark was not found */
	u64 untried; /* the fresh ones that no other program has tried */
};

struct pass {
	const char *name;
	u64 (*wants)(const struct rescue *rescue, const struct pass *pass,
		     u32 track);
	int (*work)(struct rescue *rescue, const struct pass *pass, u32 track,
		    u64 sectors);
	unsigned int stride; /* of the cylinders that it samples */
	unsigned int tries; /* reads of each sector */
	unsigned int earlier; /* tries, by earlier passes of its kind */
	unsigned int stable; /* so many equal readings end a vote */
	enum wd_policy policy;
};

extern const struct pass rescue_passes[NR_PASSES];

static inline const struct wd_geometry *shape(const struct rescue *rescue)
{
	return &rescue->store->states.geometry;
}

static inline u32 count_tracks(const struct rescue *rescue)
{
	return shape(rescue)->cylinders * shape(rescue)->heads;
}

static inline unsigned int cylinder_of(const struct rescue *rescue, u32 track)
{
	return track / shape(rescue)->heads;
}

static inline unsigned int head_of(const struct rescue *rescue, u32 track)
{
	return track % shape(rescue)->heads;
}

static inline u32 lba_of(const struct rescue *rescue, u32 track,
			 unsigned int sector)
{
	return track * shape(rescue)->sectors + sector - 1;
}

/* A fault of the whole drive says nothing about the sector. */
static inline bool sector_failed(const struct wd_result *result)
{
	return result->attempts && wd_fault_of_sector(result->fault);
}

/* read.c */
bool rescue_chosen(const struct rescue *rescue, u32 track);
struct sector_sets rescue_sets(const struct rescue *rescue, u32 track);
/* Bring what is derived from the sector states up to date. */
void rescue_refresh(struct rescue *rescue, u32 track);
/* Run rescue->op, a READ, and keep what it brought. */
int rescue_read(struct rescue *rescue, u32 track);
/* The same for a READ_LONG, but what it brought is left to the caller. */
int rescue_execute(struct rescue *rescue);
/* Hand one sector to the driver's own recovery. */
int rescue_ladder(struct rescue *rescue, u32 track, unsigned int sector,
		  enum wd_policy policy);
/* Record the outcome of a vote, and save the sector if its grade allows. */
int rescue_settle(struct rescue *rescue, const struct sector_history *history);

/* run.c */
int rescue_save(struct rescue *rescue, struct problem *problem);
int rescue_fail(struct rescue *rescue, enum ending ending);
/* Between operations: sync if it is time, and end the run if that is. */
int rescue_checkpoint(struct rescue *rescue);
/* Start the display afresh, for work of @total sectors. */
void rescue_show(struct rescue *rescue, const char *label, u32 done, u32 total);

/* copy.c */
bool copy_puts_off(const struct rescue *rescue, u32 track);
void copy_op(const struct rescue *rescue, u32 track, u64 sectors,
	     struct wd_op *op);
int copy_track(struct rescue *rescue, const struct pass *pass, u32 track,
	       u64 sectors);
int scrape_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors);

/* recover.c */
unsigned int rescue_tries_allowed(const struct rescue *rescue,
				  const struct pass *pass);
int retry_track(struct rescue *rescue, const struct pass *pass, u32 track,
		u64 sectors);
int vote_track(struct rescue *rescue, const struct pass *pass, u32 track,
	       u64 sectors);
int ladder_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors);
int rescue_accept_probable(struct rescue *rescue);

/* later.c: all the passes after the first copy. */
int rescue_recover(struct rescue *rescue);

/* sweep.c: 1 if the pass had work in @rank. It stops at @budget_us in all. */
#define NO_BUDGET (~0ULL)
int rescue_sweep(struct rescue *rescue, enum pass_id id, enum rank rank,
		 u64 budget_us);

/* identity.c: warn if the drive does not match what the image has of it. */
void rescue_check_identity(struct rescue *rescue);

/* tables.c: read what describes the disk, and rank each track by it. */
int rescue_read_tables(struct rescue *rescue);

#endif
