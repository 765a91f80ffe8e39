// SPDX-License-Identifier: GPL-2.0-only
/* Taking one pass across the tracks of one rank, in one direction. */
#include "lib/rescue/passes.h"

struct pass_sweep {
	struct rescue *rescue;
	enum pass_id id;
	enum rank rank;
};

/* Heads go upwards either way, since that is how their tracks are skewed. */
static u32 track_at(const struct rescue *rescue, u32 step)
{
	const struct wd_geometry *geometry = shape(rescue);
	unsigned int cylinder;

	if (!rescue->descending)
		return step;
	cylinder = geometry->cylinders - 1 - cylinder_of(rescue, step);
	return cylinder * geometry->heads + head_of(rescue, step);
}

bool rescue_has_work(const struct rescue *rescue, u32 track)
{
	return !rescue->tracks[track].whole && rescue_chosen(rescue, track) &&
	       cylinder_of(rescue, track) < rescue->nr_reachable &&
	       !(rescue->symptoms.faulty_heads & BIT(head_of(rescue, track)));
}

static bool is_due(const struct pass_sweep *sweep, u32 track)
{
	const struct rescue *rescue = sweep->rescue;
	const struct track_state *state = &rescue->tracks[track];

	if (state->rank != sweep->rank || !rescue_has_work(rescue, track))
		return false;
	return rescue->efforts ? effort_sectors(rescue, track) != 0 :
				 !(state->visited & BIT(sweep->id));
}

/* Move @step on to a track with work, and return its sectors; 0 at the end. */
static u64 find_work(const struct pass_sweep *sweep, u32 *step)
{
	const struct rescue *rescue = sweep->rescue;
	const struct pass *pass = &rescue_passes[sweep->id];

	for (; *step < count_tracks(rescue); ++*step) {
		u32 track = track_at(rescue, *step);
		u64 sectors;

		if (!is_due(sweep, track))
			continue;
		sectors = pass->wants(rescue, pass, track);
		if (rescue->efforts)
			sectors &= effort_sectors(rescue, track);
		if (sectors)
			return sectors;
	}
	return 0;
}

/* The first three passes share one display; each later sweep has its own. */
static void announce(const struct pass_sweep *sweep, u32 step)
{
	u32 total = 0;
	u64 sectors;

	if (!sweep->rescue->copied)
		return;
	for (; (sectors = find_work(sweep, &step)); step++)
		total += wd_count_bits(sectors);
	rescue_show(sweep->rescue, pass_name(sweep->id), 0, total);
}

static void hint_next(const struct pass_sweep *sweep, u32 step)
{
	struct rescue *rescue = sweep->rescue;
	u64 sectors = find_work(sweep, &step);
	struct wd_op op;

	if (!sectors)
		return;
	copy_op(rescue, track_at(rescue, step), sectors, &op);
	dev_prefetch(rescue->disk.dev, &op);
}

/* How many whole tracks this sweep will read in a row after that of @step. */
static unsigned int count_followers(const struct pass_sweep *sweep, u32 step)
{
	const struct rescue *rescue = sweep->rescue;
	const struct pass *pass = &rescue_passes[sweep->id];
	u32 track = track_at(rescue, step), count = 0;

	while (count < WD_MAX_HEADS && ++step < count_tracks(rescue) &&
	       track_at(rescue, step) == ++track && is_due(sweep, track) &&
	       !rescue->silence.tracks[head_of(rescue, track)] &&
	       pass->wants(rescue, pass, track) ==
		       WD_TRACK_MASK(rescue->disk.geometry.sectors))
		count++;
	return count;
}

static int visit(const struct pass_sweep *sweep, u32 step, u64 sectors)
{
	struct rescue *rescue = sweep->rescue;
	const struct pass *pass = &rescue_passes[sweep->id];
	struct pass_stats *stats = &rescue->stats[sweep->id];
	u32 track = track_at(rescue, step);
	u64 start_us = dev_now_us(rescue->disk.dev);
	int err;

	if (rescue_checkpoint(rescue))
		return -1;
	if (pass->work == copy_track) {
		hint_next(sweep, step + 1);
		rescue->nr_followers = count_followers(sweep, step);
	}
	rescue->pass = sweep->id;
	if (!rescue->efforts)
		rescue->tracks[track].visited |= BIT(sweep->id);
	err = pass->work(rescue, pass, track, sectors);
	if (rescue->efforts)
		effort_note(rescue, track);

	stats->ran = true;
	stats->spent_us += dev_now_us(rescue->disk.dev) - start_us;
	rescue->work_done += wd_count_bits(sectors);
	return err;
}

int rescue_sweep(struct rescue *rescue, enum pass_id id, enum rank rank,
		 u64 budget_us)
{
	const struct pass_sweep sweep = { rescue, id, rank };
	u64 sectors;
	u32 step = 0;

	if (rescue_passes[id].tries &&
	    !rescue_tries_allowed(rescue, &rescue_passes[id]))
		return 0;
	if (!find_work(&sweep, &step))
		return 0;

	announce(&sweep, step);
	for (; rescue->stats[id].spent_us < budget_us &&
	       (sectors = find_work(&sweep, &step));
	     step++)
		if (visit(&sweep, step, sectors))
			return -1;
	return 1;
}
