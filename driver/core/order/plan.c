// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order in which to ask for the sectors of a track.
 * docs/internals/planner.md gives the whole picture.
 */
#include "plan.h"

/* A command may ask for 256 sectors, but not every card supports that. */
#define WD_MAX_COMMAND_SECTORS 255

void wd_plan_begin(struct wd_plan *plan, struct wd_planner *planner,
		   const struct wd_op *op, bool writing)
{
	*plan = (struct wd_plan){ .op = op, .writing = writing };
	if (!planner || !planner->layout.revolution_us ||
	    (op->flags & WD_OP_IN_ORDER))
		return;
	plan->planner = planner;
	plan->pace = &planner->paces[writing];
}

/* The first pending sector to end at or after @angle_us. */
static unsigned int wd_soonest(const struct wd_layout *layout,
			       unsigned int shift, u64 pending, u32 angle_us)
{
	unsigned int slot = (angle_us + layout->slot_us - 1) / layout->slot_us;

	if (slot >= layout->nr_slots)
		slot = 0;
	while (!(pending &
		 WD_SECTOR_BIT(wd_layout_sector(layout, shift, slot))))
		slot++;
	return wd_layout_sector(layout, shift, slot);
}

/* From the end of one command to that of the next one's first sector. */
static u32 wd_turnaround_us(const struct wd_plan *plan)
{
	return wd_lead_us(&plan->pace->same_track, &plan->planner->layout);
}

/* Whether the next sector in logical order beats any new command. */
static bool wd_long_run_is_faster(const struct wd_plan *plan)
{
	const struct wd_layout *layout = &plan->planner->layout;

	return plan->pace->keeps_up &&
	       (wd_layout_stride(layout) - 1) * layout->slot_us <
		       wd_turnaround_us(plan);
}

/* The run goes on for as long as no new command could get a sector sooner. */
static struct wd_run wd_next_greedy(const struct wd_plan *plan,
				    unsigned int shift, u64 pending,
				    u32 angle_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	unsigned int first = wd_soonest(layout, shift, pending, angle_us);
	u32 lead_us = wd_turnaround_us(plan);
	unsigned int last, soonest;

	for (last = first; plan->pace->keeps_up && (pending >> last & 2);
	     last++) {
		pending &= ~WD_SECTOR_BIT(last);
		angle_us = wd_layout_slot(layout, shift, last) *
			   layout->slot_us;
		soonest = wd_soonest(layout, shift, pending,
				     (angle_us + lead_us) %
					     layout->revolution_us);
		if (wd_layout_interval_us(layout, shift, last, soonest,
					  lead_us) <
		    wd_layout_interval_us(layout, shift, last, last + 1, 0))
			break;
	}
	return (struct wd_run){ .first = first, .count = last - first + 1 };
}

/*
 * Starting within a run saves waiting for its first sector, but a second
 * command must then catch that one straight after the last.
 */
static struct wd_run wd_next_ascending(const struct wd_plan *plan,
				       unsigned int shift, u64 pending,
				       u32 angle_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	struct wd_run run = wd_run_from(pending, wd_lowest_bit(pending));
	unsigned int last = run.first + run.count - 1;
	unsigned int within = wd_soonest(layout, shift, wd_run_sectors(run),
					 angle_us);
	u32 first_us = wd_layout_wait_us(
		layout, angle_us, wd_layout_slot(layout, shift, run.first));
	u32 within_us = wd_layout_wait_us(
		layout, angle_us, wd_layout_slot(layout, shift, within));

	if (within == run.first || first_us < 2 * layout->slot_us)
		return run;
	first_us += wd_layout_interval_us(layout, shift, within - 1, within, 0);
	within_us += layout->slot_us +
		     wd_layout_interval_us(layout, shift, last, run.first,
					   wd_turnaround_us(plan));
	return within_us < first_us ? wd_run_from(pending, within) : run;
}

/* The track under @head, and up to @more after it on the same cylinder. */
static struct wd_run wd_run_across_tracks(const struct wd_geometry *geometry,
					  unsigned int head, unsigned int more)
{
	unsigned int room = WD_MAX_COMMAND_SECTORS / geometry->sectors - 1;

	if (room > geometry->heads - 1 - head)
		room = geometry->heads - 1 - head;
	return (struct wd_run){ 1, geometry->sectors,
				more < room ? more : room };
}

/* Whether this track is read whole, and the next one will be. */
static bool wd_in_sequence(const struct wd_plan *plan)
{
	const struct wd_op *op = plan->op;

	return plan->more_tracks && !plan->had_failure &&
	       op->code == WD_OP_READ &&
	       op->sectors == WD_TRACK_MASK(op->geometry.sectors);
}

/* When a sector could end at the earliest, for a command issued now. */
static u32 wd_start_lead(const struct wd_plan *plan, unsigned int from,
			 unsigned int to, u32 now_us)
{
	struct wd_planner *planner = plan->planner;

	planner->lead = wd_pace_lead(plan->pace, from, to);
	planner->lead_from_us = now_us;
	return now_us + wd_lead_us(planner->lead, &planner->layout);
}

bool wd_plan_wants_readahead(const struct wd_plan *plan)
{
	if (!wd_in_sequence(plan) || !wd_planning(plan))
		return false;
	/* Only a card that keeps up with 1:1 can buffer for a late host. */
	return plan->pace->style == WD_STYLE_READAHEAD ||
	       (plan->pace->keeps_up &&
		wd_layout_stride(&plan->planner->layout) <= 1);
}

struct wd_run wd_plan_readahead(const struct wd_plan *plan,
				unsigned int cylinder, unsigned int head,
				u32 now_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	const struct wd_op *op = plan->op;
	u32 earliest_us;

	if (plan->pace->style == WD_STYLE_READAHEAD)
		return wd_run_across_tracks(&op->geometry, head,
					    plan->more_tracks - 1);
	earliest_us = wd_start_lead(plan, op->cylinder, cylinder, now_us);
	return wd_next_ascending(plan, wd_layout_shift(layout, cylinder, head),
				 op->sectors,
				 wd_layout_angle_us(layout, earliest_us));
}

void wd_plan_join(struct wd_plan *plan, u32 now_us)
{
	plan->began_us = now_us;
	plan->untimed = plan->planner && !plan->planner->lead;
}

struct wd_run wd_plan_next(struct wd_plan *plan, u64 pending,
			   unsigned int cylinder, u32 now_us)
{
	struct wd_run run = wd_run_from(pending, wd_lowest_bit(pending));
	const struct wd_op *op = plan->op;
	const struct wd_layout *layout;
	u32 earliest_us, angle_us;
	unsigned int shift;

	if (!wd_planning(plan))
		return run;
	layout = &plan->planner->layout;

	if (!plan->nr_served)
		plan->began_us = now_us;
	earliest_us = wd_start_lead(plan, cylinder, op->cylinder, now_us);
	plan->long_seek |= plan->planner->lead > &plan->pace->leads[1];
	if (plan->pace->style == WD_STYLE_READAHEAD && wd_in_sequence(plan) &&
	    pending == op->sectors)
		return wd_run_across_tracks(&op->geometry, op->head,
					    plan->more_tracks);

	if (!wd_layout_in_phase(layout, earliest_us)) {
		/* Any one sector will show the platter's angle. */
		if (plan->pace->style == WD_STYLE_GREEDY &&
		    !wd_long_run_is_faster(plan))
			run.count = 1;
		return run;
	}
	shift = wd_layout_shift(layout, op->cylinder, op->head);
	angle_us = wd_layout_angle_us(layout, earliest_us);
	if (plan->pace->style == WD_STYLE_GREEDY)
		return wd_next_greedy(plan, shift, pending, angle_us);
	return plan->nr_served ?
		       run :
		       wd_next_ascending(plan, shift, pending, angle_us);
}

struct wd_run wd_plan_after(const struct wd_plan *plan, struct wd_run run,
			    u64 pending)
{
	const struct wd_layout *layout;
	unsigned int shift;
	u32 angle_us;

	if (!wd_planning(plan) || plan->pace->style != WD_STYLE_GREEDY)
		return wd_run_from(pending, wd_lowest_bit(pending));
	layout = &plan->planner->layout;
	shift = wd_layout_shift(layout, plan->op->cylinder, plan->op->head);
	angle_us = wd_layout_slot(layout, shift, run.first + run.count - 1) *
			   layout->slot_us +
		   wd_turnaround_us(plan);
	return wd_next_greedy(plan, shift, pending,
			      angle_us % layout->revolution_us);
}

unsigned int wd_plan_single(const struct wd_plan *plan, u64 pending,
			    unsigned int last, u32 now_us)
{
	const struct wd_layout *layout;
	u32 lead_us, angle_us;
	unsigned int shift;

	if (!wd_planning(plan))
		return wd_lowest_bit(pending);
	layout = &plan->planner->layout;
	shift = wd_layout_shift(layout, plan->op->cylinder, plan->op->head);
	lead_us = wd_turnaround_us(plan);

	if (last)
		angle_us = wd_layout_slot(layout, shift, last) *
				   layout->slot_us +
			   now_us - wd_done_us(plan->op, last);
	else if (wd_layout_in_phase(layout, now_us))
		angle_us = wd_layout_angle_us(layout, now_us);
	else
		return wd_lowest_bit(pending);
	return wd_soonest(layout, shift, pending,
			  (angle_us + lead_us) % layout->revolution_us);
}
