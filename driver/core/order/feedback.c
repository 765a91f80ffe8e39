// SPDX-License-Identifier: GPL-2.0-only
/* What the planner learns from the times at which its commands ended. */
#include "plan.h"

/* After so many failures in a row, learning is tried less and less often. */
#define WD_EAGER_TRIES	8
#define WD_MAX_FAILURES (WD_EAGER_TRIES + 6)
/* Operations on parts of tracks, before a whole one is read to learn from. */
#define WD_OWN_READ_AFTER 8

/* A WD1006 interrupts for a write early, so count back from the run's end. */
static u32 wd_first_written_us(const struct wd_plan *plan, struct wd_run run)
{
	const struct wd_layout *layout = &plan->planner->layout;
	u32 done_us = plan->last_done_us;
	unsigned int sector;

	for (sector = run.first + run.count - 1; sector > run.first; sector--)
		done_us -= wd_layout_interval_us(layout, layout->shift,
						 sector - 1, sector, 0);
	return done_us;
}

/* Which ends of a run were seen on the platter, and not in a cache. */
struct wd_run_times {
	u32 first_us;
	bool first;
	bool last;
};

static struct wd_run_times wd_time_run(struct wd_plan *plan, struct wd_run run,
				       u32 issued_us)
{
	struct wd_layout *layout = &plan->planner->layout;
	unsigned int last = run.first + run.count - 1;
	const struct wd_op *op = plan->op;
	struct wd_run_times seen = { .first_us = wd_done_us(op, run.first) };

	plan->last_done_us = wd_done_us(op, last);
	wd_pace_note_run(plan->pace, layout, run.count,
			 plan->last_done_us - seen.first_us);

	if (plan->writing && run.count > 1) {
		seen.last = wd_layout_observe(layout, op, last,
					      &plan->last_done_us);
		seen.first = seen.last && plan->pace->keeps_up;
		if (seen.first)
			seen.first_us = wd_first_written_us(plan, run);
		return seen;
	}
	/* Less time than a sector takes to pass means a cache. */
	seen.first = !plan->untimed &&
		     (s32)(seen.first_us - issued_us) > (s32)layout->slot_us &&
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

void wd_plan_served(struct wd_plan *plan, struct wd_run run, u32 issued_us)
{
	struct wd_planner *planner = plan->planner;
	const struct wd_op *op = plan->op;
	struct wd_run_times seen;
	u32 lba;

	if (!wd_planning(plan))
		return;
	lba = (op->cylinder * op->geometry.heads + op->head) *
		      op->geometry.sectors +
	      run.first;
	seen = wd_time_run(plan, run, issued_us);
	if (seen.last)
		wd_layout_note_fits(&planner->layout, run.count);
	if (seen.first && planner->lead && wd_planning(plan) &&
	    (s32)(seen.first_us - planner->lead_from_us) > 0)
		plan->lead_grew |= wd_lead_update(
			planner->lead, &planner->layout,
			seen.first_us - planner->lead_from_us,
			!plan->writing && lba == planner->next_lba);
	planner->next_lba = lba + run.count;
	plan->nr_served += run.count;

	/* The run from wd_plan_after() is timed from this one's end. */
	planner->lead = seen.last ? &plan->pace->same_track : NULL;
	planner->lead_from_us = plan->last_done_us;
	plan->untimed = false;
}

void wd_plan_seen(const struct wd_plan *plan, unsigned int sector)
{
	u32 done_us = wd_done_us(plan->op, sector);

	if (wd_planning(plan) && wd_layout_observe(&plan->planner->layout,
						   plan->op, sector, &done_us))
		wd_layout_note_fits(&plan->planner->layout, 1);
}

void wd_plan_end(struct wd_plan *plan)
{
	if (!plan->planner)
		return;
	plan->planner->lead = NULL;
	if (!plan->had_failure && !plan->long_seek &&
	    plan->nr_served == plan->op->geometry.sectors)
		wd_pace_note_track(plan->pace, &plan->planner->layout,
				   plan->last_done_us - plan->began_us,
				   plan->lead_grew);
}

enum wd_learning wd_plan_learning(struct wd_planner *planner,
				  const struct wd_op *op)
{
	unsigned int interval = BIT(planner->failures) >> WD_EAGER_TRIES;
	bool whole = op->code == WD_OP_READ &&
		     op->sectors == WD_TRACK_MASK(op->geometry.sectors);
	unsigned int sector;

	if (planner->layout.revolution_us || op->code == WD_OP_READ_LONG ||
	    (op->flags & WD_OP_IN_ORDER) || wd_count_bits(op->sectors) < 2)
		return WD_LEARN_NOTHING;
	wd_for_each_sector(sector, op->sectors)
		if (op->result[sector].attempts != 1 ||
		    op->result[sector].fault)
			return WD_LEARN_NOTHING;

	if (!whole)
		interval = 8 * interval + WD_OWN_READ_AFTER;
	if (planner->unplanned++ < interval)
		return WD_LEARN_NOTHING;
	planner->unplanned = 0;
	return whole ? WD_LEARN_FROM_OP : WD_LEARN_BY_READ;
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

/* The leads depend on card and host, not on the layout, so they stay. */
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
	u32 caught_us = planner->paces[0].same_track.caught_us;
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
