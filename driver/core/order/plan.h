/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The order in which to ask for the sectors of a track. The planner only
 * computes: it names pending sectors and no others, so a wrong estimate costs
 * time and nothing else.
 */
#ifndef WD_CORE_PLAN_H
#define WD_CORE_PLAN_H

#include "pace.h"

struct wd_planner {
	struct wd_layout layout;
	struct wd_pace paces[2]; /* of reads, and of writes */
	struct wd_lead *lead; /* the one that the latest run measures, if any */
	u32 lead_from_us; /* the start of that measurement */
	u32 next_lba; /* the sector that a cache would read next */
	u16 unplanned; /* operations since the last try at learning */
	u8 failures; /* such tries in a row that came to nothing */
};

/* Sectors for one command, which may run on through whole tracks after them. */
struct wd_run {
	u8 first;
	u8 count;
	u8 more_tracks;
};

/* From @first on, as far as @sectors has no hole. */
static inline struct wd_run wd_run_from(u64 sectors, unsigned int first)
{
	return (struct wd_run){ .first = first,
				.count = wd_lowest_bit(~(sectors >> first)) };
}

static inline u64 wd_run_sectors(struct wd_run run)
{
	return WD_TRACK_MASK(run.count) << (run.first - 1);
}

static inline u8 wd_run_length(struct wd_run run,
			       const struct wd_geometry *geometry)
{
	return run.count + run.more_tracks * geometry->sectors;
}

/* The planning of one pass over a track. */
struct wd_plan {
	struct wd_planner *planner; /* NULL for plain ascending order */
	const struct wd_op *op;
	struct wd_pace *pace;
	u32 began_us;
	u32 last_done_us;
	u8 nr_served;
	bool writing;
	u8 more_tracks; /* that may be read ahead */
	bool untimed; /* the start of the latest run is not known */
	bool lead_grew; /* a miss has raised the lower bound of a lead */
	bool long_seek; /* it began with a seek of several cylinders */
	bool had_failure;
};

static inline bool wd_planning(const struct wd_plan *plan)
{
	return plan->planner && plan->planner->layout.revolution_us;
}

enum wd_learning {
	WD_LEARN_NOTHING,
	WD_LEARN_FROM_OP, /* the operation's own times will do */
	WD_LEARN_BY_READ, /* it would pay to read a whole track for it */
};

void wd_plan_begin(struct wd_plan *plan, struct wd_planner *planner,
		   const struct wd_op *op, bool writing);
/* The next command, for heads that are on @cylinder at @now_us. */
struct wd_run wd_plan_next(struct wd_plan *plan, u64 pending,
			   unsigned int cylinder, u32 now_us);
/* In place of wd_plan_next(), if the first command is a READ that is open. */
void wd_plan_join(struct wd_plan *plan, u32 now_us);
/*
 * The command to issue as soon as @run has ended, when @pending will be left. It
 * needs no clock, so it can be worked out while the card is busy.
 */
struct wd_run wd_plan_after(const struct wd_plan *plan, struct wd_run run,
			    u64 pending);
/* The sector for a command of its own at @now_us. @last has just ended, or is 0. */
unsigned int wd_plan_single(const struct wd_plan *plan, u64 pending,
			    unsigned int last, u32 now_us);
/* Such a command has had @sector from the platter. */
void wd_plan_seen(const struct wd_plan *plan, unsigned int sector);
/* @run was issued at @issued_us and went well; op->result has its times. */
void wd_plan_served(struct wd_plan *plan, struct wd_run run, u32 issued_us);
void wd_plan_end(struct wd_plan *plan);
/* After that: whether to start a READ on the next track at once, and which. */
bool wd_plan_wants_readahead(const struct wd_plan *plan);
struct wd_run wd_plan_readahead(const struct wd_plan *plan,
				unsigned int cylinder, unsigned int head,
				u32 now_us);

/* After @op: is there a layout to learn? @done_us is as for wd_layout_fit(). */
enum wd_learning wd_plan_learning(struct wd_planner *planner,
				  const struct wd_op *op);
void wd_plan_learn(struct wd_planner *planner, const struct wd_op *op,
		   const u32 *done_us);
void wd_plan_forget(struct wd_planner *planner);
void wd_plan_report(const struct wd_planner *planner,
		    struct wd_rotation *rotation);

#endif
