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

static struct wd_run wd_run_from(u64 pending, unsigned int first)
{
	return (struct wd_run){ .first = first,
				.count = wd_lowest_bit(~(pending >> first)) };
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
	return plan->pace->host_us +
	       wd_gauge_aim(&plan->pace->gauges[0], &plan->planner->layout);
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
static struct wd_run wd_next_greedy(const struct wd_plan *plan, u64 pending,
				    u32 angle_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	unsigned int shift = wd_layout_shift(layout, plan->op);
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
static struct wd_run wd_next_ascending(const struct wd_plan *plan, u64 pending,
				       u32 angle_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	struct wd_run run = wd_run_from(pending, wd_lowest_bit(pending));
	unsigned int shift = wd_layout_shift(layout, plan->op);
	unsigned int last = run.first + run.count - 1, best = run.first, sector;
	u32 best_us = wd_wait_us(layout, angle_us,
				 wd_layout_slot(layout, shift, run.first));
	u32 wrap_us;

	if (plan->nr_served || best_us < 2 * layout->slot_us)
		return run;
	wrap_us = wd_hop_us(layout, shift, last, run.first,
			    wd_turnaround_us(plan));

	for (sector = run.first + 1; sector <= last; sector++) {
		u32 saved_us = wd_hop_us(layout, shift, sector - 1, sector, 0);
		u32 cost_us = wrap_us + layout->slot_us +
			      wd_wait_us(layout, angle_us,
					 wd_layout_slot(layout, shift, sector));

		if (cost_us < best_us + saved_us && cost_us > saved_us) {
			best_us = cost_us - saved_us;
			best = sector;
		}
	}
	return wd_run_from(pending, best);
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

static bool wd_going_onward(const struct wd_plan *plan)
{
	const struct wd_op *op = plan->op;

	return plan->planner && plan->pace->style == WD_STYLE_ONWARD &&
	       !plan->upset && op->code == WD_OP_READ && op->more_tracks &&
	       op->sectors == WD_TRACK_MASK(op->geometry.sectors);
}

struct wd_run wd_plan_launch(const struct wd_plan *plan)
{
	const struct wd_op *op = plan->op;

	if (!wd_going_onward(plan))
		return (struct wd_run){ 0 };
	return wd_run_onward(&op->geometry, (op->head + 1) % op->geometry.heads,
			     op->more_tracks - 1);
}

struct wd_run wd_plan_next(struct wd_plan *plan, u64 pending,
			   unsigned int cylinder, u32 now_us, bool in_flight)
{
	struct wd_run run = wd_run_from(pending, wd_lowest_bit(pending));
	const struct wd_layout *layout;
	u32 earliest_us, angle_us;

	if (!plan->planner || !plan->planner->layout.revolution_us)
		return run;
	layout = &plan->planner->layout;

	if (plan->nr_served && !plan->upset &&
	    now_us - plan->last_done_us < 4 * layout->slot_us)
		plan->pace->host_us = now_us - plan->last_done_us;
	plan->gauge = wd_pace_gauge(plan->pace, cylinder, plan->op->cylinder);
	plan->decided_us = now_us;
	if (!plan->nr_served)
		plan->began_us = now_us;
	earliest_us = now_us + wd_gauge_aim(plan->gauge, layout);
	plan->far |= plan->gauge > &plan->pace->gauges[1];
	if (in_flight) {
		plan->gauge = NULL;
		return run;
	}
	if (wd_going_onward(plan) && pending == plan->op->sectors)
		return wd_run_onward(&plan->op->geometry, plan->op->head,
				     plan->op->more_tracks);

	if (!wd_layout_in_phase(layout, earliest_us)) {
		/* Any one sector will show where the platter stands. */
		if (plan->pace->style == WD_STYLE_GREEDY && !wd_runs_pay(plan))
			run.count = 1;
		return run;
	}
	angle_us = (earliest_us - layout->index_us) % layout->revolution_us;
	return plan->pace->style == WD_STYLE_GREEDY ?
		       wd_next_greedy(plan, pending, angle_us) :
		       wd_next_ascending(plan, pending, angle_us);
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

/* When the first sector of @run ended on the platter, if that can be told. */
static bool wd_time_run(struct wd_plan *plan, struct wd_run run, u32 *first_us)
{
	struct wd_layout *layout = &plan->planner->layout;
	unsigned int last = run.first + run.count - 1;
	const struct wd_op *op = plan->op;
	bool fits;

	*first_us = wd_done_us(op, run.first);
	plan->last_done_us = wd_done_us(op, last);
	wd_pace_note_run(plan->pace, layout, run.count,
			 plan->last_done_us - *first_us);

	if (plan->writing && run.count > 1) {
		if (!wd_layout_observe(layout, op, last, &plan->last_done_us) ||
		    !plan->pace->streams)
			return false;
		*first_us = wd_first_written_us(plan, run);
		return true;
	}
	/* Less time than a sector takes to pass means a cache. */
	fits = plan->gauge &&
	       (s32)(*first_us - plan->decided_us) > (s32)layout->slot_us &&
	       wd_layout_observe(layout, op, run.first, first_us);
	if (run.count > 1)
		wd_layout_observe(layout, op, last, &plan->last_done_us);
	return fits;
}

void wd_plan_served(struct wd_plan *plan, struct wd_run run)
{
	struct wd_planner *planner = plan->planner;
	const struct wd_op *op = plan->op;
	u32 first_us, block;

	if (!planner || !planner->layout.revolution_us)
		return;
	block = (op->cylinder * op->geometry.heads + op->head) *
			op->geometry.sectors +
		run.first;
	if (wd_time_run(plan, run, &first_us) &&
	    planner->layout.revolution_us &&
	    (s32)(first_us - plan->decided_us) > 0)
		plan->explored |= wd_gauge_update(
			plan->gauge, &planner->layout,
			first_us - plan->decided_us,
			!plan->writing && block == planner->successor);
	planner->successor = block + run.count;
	plan->nr_served += run.count;
}

void wd_plan_upset(struct wd_plan *plan)
{
	plan->upset = true;
}

void wd_plan_end(struct wd_plan *plan)
{
	if (plan->planner && !plan->upset && !plan->far &&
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
	u32 caught_us = planner->paces[0].gauges[0].caught_us;
	unsigned int slot;

	if (!layout->revolution_us)
		return;
	rotation->revolution_us = layout->revolution_us;
	rotation->slot_us = layout->slot_us;
	if (caught_us > layout->slot_us)
		rotation->turnaround_us = planner->paces[0].host_us +
					  caught_us - layout->slot_us;
	rotation->interleave = wd_layout_interleave(layout);
	rotation->head_skew = layout->head_skew;
	rotation->cylinder_skew = layout->cylinder_skew;
	for (slot = 0; slot < layout->nr_slots; slot++)
		rotation->order[slot] = wd_layout_sector(layout, layout->shift,
							 slot);
}
