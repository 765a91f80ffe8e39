// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order in which to ask for the sectors of a track. No delay of card, drive
 * or host is assumed: each is measured, and docs/speed.md tells how.
 */
#include "plan.h"

/* A gauge stops probing once its bounds are this close. */
#define WD_GAUGE_SLACK_US 16
#define WD_GAUGE_STRIKES  4
#define WD_GAUGE_MAX_AGE  8192

#define WD_RETRIAL_TRACKS  128
#define WD_MAX_EXCUSED	   2
#define WD_EAGER_LESSONS   8
#define WD_LESSON_INTERVAL 64
#define WD_SURVEY_AFTER	   8

/* The notice to give: one that has worked, or one that halves the doubt. */
static u32 wd_gauge_aim(const struct wd_gauge *gauge, u32 slot_us)
{
	if (!gauge->caught_us)
		return gauge->missed_us + slot_us;
	if (gauge->caught_us - gauge->missed_us <= WD_GAUGE_SLACK_US)
		return gauge->caught_us;
	return (gauge->missed_us + gauge->caught_us) / 2;
}

/*
 * A sector that ends @took_us after the decision shows that so much notice is
 * enough, and that a revolution less was not. Returns whether a miss was news.
 */
static bool wd_gauge_update(struct wd_gauge *gauge,
			    const struct wd_layout *layout, u32 took_us,
			    bool may_be_cached)
{
	u32 missed_us = took_us > layout->revolution_us ?
				took_us - layout->revolution_us :
				0;
	bool news = missed_us > gauge->missed_us;

	/* One late host, or one weak ID, is no reason to slow down for good. */
	if (gauge->caught_us &&
	    missed_us > gauge->caught_us + layout->slot_us / 8 &&
	    ++gauge->strikes < WD_GAUGE_STRIKES)
		return false;
	gauge->strikes = 0;

	if (news) {
		gauge->missed_us = missed_us;
		if (gauge->caught_us && gauge->caught_us <= missed_us)
			gauge->caught_us = missed_us + WD_GAUGE_SLACK_US;
	}
	if (!may_be_cached &&
	    (!gauge->caught_us || took_us < gauge->caught_us)) {
		gauge->caught_us = took_us;
		if (gauge->missed_us >= took_us)
			gauge->missed_us = 0;
	}
	if (++gauge->age == WD_GAUGE_MAX_AGE) {
		gauge->age = 0;
		gauge->missed_us -= gauge->missed_us / 2;
	}
	return news;
}

/* Take the faster style, but now and then look whether that still holds. */
static enum wd_style wd_choose_style(const struct wd_pace *pace)
{
	u32 runs_us = pace->track_us[WD_STYLE_RUNS];
	u32 singles_us = pace->track_us[WD_STYLE_SINGLES];
	bool singles = singles_us + singles_us / 16 < runs_us;

	if (pace->tracks >= WD_RETRIAL_TRACKS)
		singles = !singles;
	return singles ? WD_STYLE_SINGLES : WD_STYLE_RUNS;
}

void wd_plan_begin(struct wd_plan *plan, struct wd_planner *planner,
		   const struct wd_op *op, bool writing)
{
	*plan = (struct wd_plan){ .op = op };
	if (!planner || !planner->layout.revolution_us ||
	    (op->flags & WD_OP_IN_ORDER))
		return;
	plan->planner = planner;
	plan->pace = &planner->paces[writing];
	plan->style = wd_choose_style(plan->pace);
}

static struct wd_run wd_run_from(u64 pending, unsigned int first)
{
	return (struct wd_run){ first, wd_lowest_bit(~(pending >> first)) };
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

static struct wd_run wd_next_single(const struct wd_plan *plan, u64 pending,
				    u32 angle_us)
{
	const struct wd_layout *layout = &plan->planner->layout;
	unsigned int shift = wd_layout_shift(layout, plan->op);
	unsigned int slot = (angle_us + layout->slot_us - 1) / layout->slot_us;

	if (slot >= layout->nr_slots)
		slot = 0;
	while (!(pending &
		 WD_SECTOR_BIT(wd_layout_sector(layout, shift, slot))))
		slot++;
	return (struct wd_run){ wd_layout_sector(layout, shift, slot), 1 };
}

/*
 * Starting within a run saves waiting for its first sector, but a second
 * command must then catch that one straight after the last.
 */
static struct wd_run wd_next_run(const struct wd_plan *plan, u64 pending,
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
			    plan->pace->host_us +
				    wd_gauge_aim(&plan->pace->gauges[0],
						 layout->slot_us));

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

struct wd_run wd_plan_next(struct wd_plan *plan, u64 pending,
			   unsigned int cylinder, u32 now_us)
{
	struct wd_run run = wd_run_from(pending, wd_lowest_bit(pending));
	unsigned int target = plan->op->cylinder, distance;
	const struct wd_layout *layout;
	u32 earliest_us, angle_us;

	if (!plan->planner || !plan->planner->layout.revolution_us)
		return run;
	layout = &plan->planner->layout;

	if (plan->nr_served && !plan->upset &&
	    now_us - plan->last_done_us < 4 * layout->slot_us)
		plan->pace->host_us = now_us - plan->last_done_us;
	distance = target > cylinder ? target - cylinder : cylinder - target;
	plan->gauge =
		&plan->pace->gauges[distance < 8 ? distance : 7 + distance / 8];
	plan->decided_us = now_us;

	earliest_us = now_us + wd_gauge_aim(plan->gauge, layout->slot_us);
	if (!wd_layout_in_phase(layout, earliest_us)) {
		if (plan->style == WD_STYLE_SINGLES)
			run.count = 1;
		return run;
	}
	angle_us = (earliest_us - layout->index_us) % layout->revolution_us;
	return plan->style == WD_STYLE_SINGLES ?
		       wd_next_single(plan, pending, angle_us) :
		       wd_next_run(plan, pending, angle_us);
}

static u32 wd_done_us(const struct wd_op *op, unsigned int sector)
{
	return (u32)op->start_us + op->result[sector].done_us;
}

void wd_plan_served(struct wd_plan *plan, struct wd_run run)
{
	struct wd_planner *planner = plan->planner;
	const struct wd_op *op = plan->op;
	unsigned int last = run.first + run.count - 1;
	u32 done_us = wd_done_us(op, run.first), block;
	s32 took_us = (s32)(done_us - plan->decided_us);

	if (!planner || !planner->layout.revolution_us)
		return;
	block = (op->cylinder * op->geometry.heads + op->head) *
			op->geometry.sectors +
		run.first;

	/* Less time than a sector takes to pass means a cache. */
	if (took_us > (s32)planner->layout.slot_us &&
	    wd_layout_observe(&planner->layout, op, run.first, done_us))
		plan->explored |= wd_gauge_update(plan->gauge, &planner->layout,
						  took_us,
						  block == planner->successor);
	if (run.count > 1)
		wd_layout_observe(&planner->layout, op, last,
				  wd_done_us(op, last));

	planner->successor = block + run.count;
	if (!plan->nr_served)
		plan->first_done_us = done_us;
	plan->last_done_us = wd_done_us(op, last);
	plan->nr_served += run.count;
}

void wd_plan_upset(struct wd_plan *plan)
{
	plan->upset = true;
}

void wd_plan_end(struct wd_plan *plan)
{
	struct wd_pace *pace = plan->pace;
	u32 took_us = plan->last_done_us - plan->first_done_us, *track_us;

	if (!plan->planner || plan->upset ||
	    plan->nr_served != plan->op->geometry.sectors)
		return;
	if (plan->explored && pace->excused++ < WD_MAX_EXCUSED)
		return;
	pace->excused = 0;

	track_us = &pace->track_us[plan->style];
	if (pace->tracks >= WD_RETRIAL_TRACKS) {
		*track_us = took_us;
		pace->tracks = 0;
		return;
	}
	*track_us = (3 * *track_us + took_us) / 4;
	/* A style that takes twice as long is not worth another trial. */
	if (pace->track_us[!plan->style] < 2 * *track_us)
		pace->tracks++;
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
	for (i = 0; i < ARRAY_SIZE(planner->paces); i++) {
		struct wd_pace *pace = &planner->paces[i];

		/* No host turns round between two neighbouring slots. */
		pace->track_us[WD_STYLE_SINGLES] =
			2 * planner->layout.revolution_us * (nr - 1) / nr;
		pace->track_us[WD_STYLE_RUNS] = done_us[nr] - done_us[1];
		pace->tracks = 0;
	}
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
		rotation->turnaround_us = caught_us - layout->slot_us;
	rotation->interleave = wd_layout_interleave(layout);
	rotation->head_skew = layout->head_skew;
	rotation->cylinder_skew = layout->cylinder_skew;
	for (slot = 0; slot < layout->nr_slots; slot++)
		rotation->order[slot] = wd_layout_sector(layout, layout->shift,
							 slot);
}
