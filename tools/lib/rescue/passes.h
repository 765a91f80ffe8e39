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
	u64 varying; /* damaged sectors whose readings differ, in this run */
	u32 visited; /* a bit for each pass that has been here in this run */
	u8 earned; /* a bit for each kind of damage that has yielded here */
	u8 remedies; /* for a lost position, tried in the latest operation here */
	u8 rank;
	bool live : 1; /* an ID has been found on it */
	bool spared : 1; /* a pass has left it, since its zone gave nothing */
	bool whole : 1; /* no sector is open or marked */
};

/* The sectors of a track, as masks. */
struct sector_sets {
	u64 clean; /* saved, and never seen to fail */
	u64 open; /* a read might improve them; each is one of the next 3 */
	u64 fresh; /* never tried by us */
	u64 damaged; /* the data came, and was wrong */
	u64 hidden; /* the ID or the data mark was not found */
	u64 probable; /* the damaged ones that have that grade */
	u64 no_mark; /* the hidden ones whose ID was found */
	u64 marked; /* not saved, and not open */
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
	unsigned int sample; /* of a zone: see effort.c; 0 to take it all */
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

/* twin.c: verify a sector of a table by its copy, if the image has one. */
void rescue_try_twins(const struct rescue *rescue,
		      struct sector_history *history);
/* The same for all that are damaged. This needs no drive. */
int rescue_settle_twins(struct rescue *rescue);

/* marked.c */
bool marks_hide_data(const struct rescue *rescue);
int marked_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors);

/* wait.c: run rescue->op, again if the drive drops out and comes back in time. */
int rescue_deliver(struct rescue *rescue);

/* symptoms.c: note what rescue->op has shown of the drive. */
void symptoms_note(struct rescue *rescue);

/* effort.c: begin returns 1 if the pass has work, and then needs its end. */
int effort_begin(struct rescue *rescue, enum pass_id id);
/* After a round of sweeps: whether its gains call for another. */
bool effort_extend(struct rescue *rescue, enum pass_id id);
void effort_end(struct rescue *rescue);
/* The sectors of @track for this round, and what came of them. */
u64 effort_sectors(const struct rescue *rescue, u32 track);
void effort_note(struct rescue *rescue, u32 track);

/* later.c: all the passes after the first copy. */
int rescue_recover(struct rescue *rescue);

/* sweep.c: 1 if the pass had work in @rank. It stops at @budget_us in all. */
#define NO_BUDGET (~0ULL)
int rescue_sweep(struct rescue *rescue, enum pass_id id, enum rank rank,
		 u64 budget_us);
/* Whether @track is chosen, within reach, and has a sector left to read. */
bool rescue_has_work(const struct rescue *rescue, u32 track);

/* identity.c: end the run if the drive is not the one that the image is of. */
int rescue_check_identity(struct rescue *rescue);

/* extent.c */
int rescue_start_extent(struct rescue *rescue);
/* An ID has been found on @cylinder. */
void rescue_note_live(struct rescue *rescue, unsigned int cylinder);
/* A sweep of the first copy, which goes on as far as the drive proves to. */
int rescue_copy(struct rescue *rescue, enum pass_id id, enum rank rank);
/*
 * Look, once, for cylinders that the geometry leaves out. With @around, for
 * heads and sectors too, after which the driver must learn the rotation anew.
 */
int rescue_look_further(struct rescue *rescue, bool around);
/* Whether the chosen cylinders go on to the end of the drive. */
bool rescue_chose_end(const struct rescue *rescue);
void rescue_end_extent(struct rescue *rescue);

/* tables.c: read what describes the disk, and rank each track by it. */
int rescue_read_tables(struct rescue *rescue);

#endif
