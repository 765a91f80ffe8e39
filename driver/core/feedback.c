// SPDX-License-Identifier: GPL-2.0-only
/* What the planner learns from the times at which its commands ended. */
#include "plan.h"

/* Learning is tried at each chance so many times, and then less and less often. */
#define WD_EAGER_LESSONS 8
#define WD_MAX_FAILURES	 (WD_EAGER_LESSONS + 6)
#define WD_SURVEY_AFTER	 8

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
		done_us -= wd_layout_hop_us(layout, layout->shift, sector - 1,
					    sector, 0);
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
	if (seen.last)
		wd_layout_trust(&planner->layout, run.count);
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
	unsigned int interval = BIT(planner->failures) >> WD_EAGER_LESSONS;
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
		planner->failures += planner->failures < WD_MAX_FAILURES;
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
