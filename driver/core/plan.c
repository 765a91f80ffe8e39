// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order in which to ask for the sectors of a track. docs/speed.md gives the
 * whole picture.
 */
#include "plan.h"

/* The count register allows 256, but not every card does. */
#define WD_MAX_COMMAND_SECTORS 255

/* Learning is tried at each chance so many times, and then less often. */
#define WD_EAGER_LESSONS   8
#define WD_LESSON_INTERVAL 64
#define WD_SURVEY_AFTER	   8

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

/* From the angle @from_us to the next end of @slot. */
static u32 wd_wait_us(const struct wd_layout *layout, u32 from_us,
		      unsigned int slot)
{
	u32 end_us = slot * layout->slot_us;

	return end_us >= from_us ? end_us - from_us :
				   end_us + layout->revolution_us - from_us;
}

/* From the end of @from to that of @to, which needs @notice_us. */
static u32 wd_hop_us(const struct wd_layout *layout, unsigned int shift,
		     unsigned int from, unsigned int to, u32 notice_us)
{
	u32 angle_us = wd_layout_slot(layout, shift, from) * layout->slot_us;

	return notice_us +
	       wd_wait_us(layout,
			  (angle_us + notice_us) % layout->revolution_us,
			  wd_layout_slot(layout, shift, to));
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
	return wd_gauge_aim(&plan->pace->hop, &plan->planner->layout);
}

/* Whether the next sector in logical order beats any new command. */
static bool wd_runs_pay(const struct wd_plan *plan)
{
	const struct wd_layout *layout = &plan->planner->layout;

	return plan->pace->streams &&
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
	u32 notice_us = wd_turnaround_us(plan);
	unsigned int last, rival;

	for (last = first; plan->pace->streams && (pending >> last & 2);
	     last++) {
		pending &= ~WD_SECTOR_BIT(last);
		angle_us = wd_layout_slot(layout, shift, last) *
			   layout->slot_us;
		rival = wd_soonest(layout, shift, pending,
				   (angle_us + notice_us) %
					   layout->revolution_us);
		if (wd_hop_us(layout, shift, last, rival, notice_us) <
		    wd_hop_us(layout, shift, last, last + 1, 0))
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
	u32 first_us = wd_wait_us(layout, angle_us,
				  wd_layout_slot(layout, shift, run.first));
	u32 within_us = wd_wait_us(layout, angle_us,
				   wd_layout_slot(layout, shift, within));

	if (within == run.first || first_us < 2 * layout->slot_us)
		return run;
	first_us += wd_hop_us(layout, shift, within - 1, within, 0);
	within_us += layout->slot_us + wd_hop_us(layout, shift, last, run.first,
						 wd_turnaround_us(plan));
	return within_us < first_us ? wd_run_from(pending, within) : run;
}

/* A whole track under @head, and of @more after it, those on its cylinder. */
static struct wd_run wd_run_onward(const struct wd_geometry *geometry,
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

	return !plan->upset && op->code == WD_OP_READ && op->more_tracks &&
	       op->sectors == WD_TRACK_MASK(op->geometry.sectors);
}

static bool wd_planning(const struct wd_plan *plan)
{
	return plan->planner && plan->planner->layout.revolution_us;
}

/* When a sector could end at the earliest, for a command given now. */
static u32 wd_give_notice(const struct wd_plan *plan, unsigned int from,
			  unsigned int to, u32 now_us)
{
	struct wd_planner *planner = plan->planner;

	planner->gauge = wd_pace_gauge(plan->pace, from, to);
	planner->notice_from_us = now_us;
	return now_us + wd_gauge_aim(planner->gauge, &planner->layout);
}

struct wd_run wd_plan_launch(const struct wd_plan *plan, u32 now_us)
{
	const struct wd_op *op = plan->op;
	unsigned int head = (op->head + 1) % op->geometry.heads;
	unsigned int cylinder = op->cylinder + !head;
	const struct wd_layout *layout;
	u32 earliest_us;

	if (!wd_planning(plan) || !wd_in_sequence(plan))
		return (struct wd_run){ 0 };
	if (plan->pace->style == WD_STYLE_ONWARD)
		return wd_run_onward(&op->geometry, head, op->more_tracks - 1);

	/* Only a card that keeps up with 1:1 has room for a host that is late. */
	layout = &plan->planner->layout;
	if (!plan->pace->streams || wd_layout_stride(layout) > 1)
		return (struct wd_run){ 0 };
	earliest_us = wd_give_notice(plan, op->cylinder, cylinder, now_us);
	return wd_next_ascending(plan, wd_layout_shift(layout, cylinder, head),
				 op->sectors,
				 wd_layout_angle_us(layout, earliest_us));
}

void wd_plan_join(struct wd_plan *plan, u32 now_us)
{
	plan->began_us = now_us;
	plan->untimed = plan->planner && !plan->planner->gauge;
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
	earliest_us = wd_give_notice(plan, cylinder, op->cylinder, now_us);
	plan->far |= plan->planner->gauge > &plan->pace->gauges[1];
	if (plan->pace->style == WD_STYLE_ONWARD && wd_in_sequence(plan) &&
	    pending == op->sectors)
		return wd_run_onward(&op->geometry, op->head, op->more_tracks);

	if (!wd_layout_in_phase(layout, earliest_us)) {
		/* Any one sector will show where the platter stands. */
		if (plan->pace->style == WD_STYLE_GREEDY && !wd_runs_pay(plan))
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

static u32 wd_done_us(const struct wd_op *op, unsigned int sector)
{
	return (u32)op->start_us + op->result[sector].done_us;
}

/* A WD1006 interrupts for a write early, so count back from the run's end. */
static u32 wd_first_written_us(const struct wd_plan *plan, struct wd_run run)
{
	const struct wd_layout *layout = &plan->planner->layout;
	u32 done_us = plan->last_done_us;
	unsigned int sector;

	for (sector = run.first + run.count - 1; sector > run.first; sector--)
		done_us -= wd_hop_us(layout, layout->shift, sector - 1, sector,
				     0);
	return done_us;
}

/* Which ends of a run were seen on the platter, and not in a cache. */
struct wd_timing {
	u32 first_us;
	bool first;
	bool last;
};

static struct wd_timing wd_time_run(struct wd_plan *plan, struct wd_run run,
				    u32 given_us)
{
	struct wd_layout *layout = &plan->planner->layout;
	unsigned int last = run.first + run.count - 1;
	const struct wd_op *op = plan->op;
	struct wd_timing seen = { .first_us = wd_done_us(op, run.first) };

	plan->last_done_us = wd_done_us(op, last);
	wd_pace_note_run(plan->pace, layout, run.count,
			 plan->last_done_us - seen.first_us);

	if (plan->writing && run.count > 1) {
		seen.last = wd_layout_observe(layout, op, last,
					      &plan->last_done_us);
		seen.first = seen.last && plan->pace->streams;
		if (seen.first)
			seen.first_us = wd_first_written_us(plan, run);
		return seen;
	}
	/* Less time than a sector takes to pass means a cache. */
	seen.first = !plan->untimed &&
		     (s32)(seen.first_us - given_us) > (s32)layout->slot_us &&
		     wd_layout_observe(layout, op, run.first, &seen.first_us);
	if (run.count > 1) {
		seen.last = wd_layout_observe(layout, op, last,
					      &plan->last_done_us);
	} else {
		seen.last = seen.first;
		plan->last_done_us = seen.first_us;
	}
	return seen;
}

void wd_plan_served(struct wd_plan *plan, struct wd_run run, u32 given_us)
{
	struct wd_planner *planner = plan->planner;
	const struct wd_op *op = plan->op;
	struct wd_timing seen;
	u32 block;

	if (!wd_planning(plan))
		return;
	block = (op->cylinder * op->geometry.heads + op->head) *
			op->geometry.sectors +
		run.first;
	seen = wd_time_run(plan, run, given_us);
	if (seen.first && planner->gauge && wd_planning(plan) &&
	    (s32)(seen.first_us - planner->notice_from_us) > 0)
		plan->explored |= wd_gauge_update(
			planner->gauge, &planner->layout,
			seen.first_us - planner->notice_from_us,
			!plan->writing && block == planner->successor);
	planner->successor = block + run.count;
	plan->nr_served += run.count;

	/* For the run of wd_plan_after() */
	planner->gauge = seen.last ? &plan->pace->hop : NULL;
	planner->notice_from_us = plan->last_done_us;
	plan->untimed = false;
}

void wd_plan_upset(struct wd_plan *plan)
{
	plan->upset = true;
}

void wd_plan_end(struct wd_plan *plan)
{
	if (!plan->planner)
		return;
	plan->planner->gauge = NULL;
	if (!plan->upset && !plan->far &&
	    plan->nr_served == plan->op->geometry.sectors)
		wd_pace_note_track(plan->pace, &plan->planner->layout,
				   plan->last_done_us - plan->began_us,
				   plan->explored);
}

enum wd_lesson wd_plan_lesson(struct wd_planner *planner,
			      const struct wd_op *op)
{
	unsigned int interval = planner->failures < WD_EAGER_LESSONS ?
					0 :
					WD_LESSON_INTERVAL;
	bool whole = op->code == WD_OP_READ &&
		     op->sectors == WD_TRACK_MASK(op->geometry.sectors);
	unsigned int sector;

	if (planner->layout.revolution_us || op->code == WD_OP_READ_LONG ||
	    (op->flags & WD_OP_IN_ORDER) || wd_count_bits(op->sectors) < 2)
		return WD_LESSON_NONE;
	wd_for_each_sector(sector, op->sectors)
		if (op->result[sector].attempts != 1 ||
		    op->result[sector].fault)
			return WD_LESSON_NONE;

	if (!whole)
		interval = 8 * interval + WD_SURVEY_AFTER;
	if (planner->unplanned++ < interval)
		return WD_LESSON_NONE;
	planner->unplanned = 0;
	return whole ? WD_LESSON_AT_HAND : WD_LESSON_WANTED;
}

void wd_plan_learn(struct wd_planner *planner, const struct wd_op *op,
		   const u32 *done_us)
{
	unsigned int nr = op->geometry.sectors, i;

	if (!wd_layout_fit(&planner->layout, op, done_us)) {
		planner->failures += planner->failures < WD_EAGER_LESSONS;
		return;
	}
	planner->failures = 0;
	for (i = 0; i < ARRAY_SIZE(planner->paces); i++)
		wd_pace_restart(&planner->paces[i], &planner->layout,
				done_us[nr] - done_us[1], i);
}

/* The gauges measure card and host, and stay. */
void wd_plan_forget(struct wd_planner *planner)
{
	planner->layout.revolution_us = 0;
	planner->unplanned = 0;
	planner->failures = 0;
}

void wd_plan_report(const struct wd_planner *planner,
		    struct wd_rotation *rotation)
{
	const struct wd_layout *layout = &planner->layout;
	u32 caught_us = planner->paces[0].hop.caught_us;
	unsigned int slot;

	if (!layout->revolution_us)
		return;
	rotation->revolution_us = layout->revolution_us;
	rotation->slot_us = layout->slot_us;
	if (caught_us > layout->slot_us)
		rotation->turnaround_us = caught_us - layout->slot_us;
	rotation->interleave = wd_layout_interleave(layout);
	rotation->head_skew = layout->head_skew;
	rotation->cylinder_skew = layout->cylinder_skew;
	for (slot = 0; slot < layout->nr_slots; slot++)
		rotation->order[slot] = wd_layout_sector(layout, layout->shift,
							 slot);
}
