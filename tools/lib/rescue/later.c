// SPDX-License-Identifier: GPL-2.0-only
/* The passes after the first copy: which of them runs next, and for how long. */
#include "lib/rescue/passes.h"

/* Returns 1 if the pass had work to do. */
static int sweep_ranks(struct rescue *rescue, enum pass_id id)
{
	enum rank rank;
	int worked = 0;

	for (rank = 0; rank < NR_RANKS; rank++) {
		int result = rescue_sweep(rescue, id, rank, NO_BUDGET);

		if (result < 0)
			return -1;
		/* Turning round saves a seek, and meets a zone's other edge. */
		if (result)
			rescue->descending = !rescue->descending;
		worked |= result;
	}
	return worked;
}

static int sweep_by_samples(struct rescue *rescue, enum pass_id id)
{
	int worked = effort_begin(rescue, id);

	if (worked <= 0)
		return worked;
	do {
		worked = sweep_ranks(rescue, id);
	} while (worked >= 0 && effort_extend(rescue, id));
	effort_end(rescue);
	return worked < 0 ? -1 : 1;
}

/* Until no pass has work left. Returns 1 if any had some. */
static int run_passes(struct rescue *rescue, bool by_samples)
{
	enum pass_id id = PASS_EDGES;
	int any = 0;

	while (id < NR_PASSES) {
		int worked = by_samples && rescue_passes[id].sample ?
				     sweep_by_samples(rescue, id) :
				     sweep_ranks(rescue, id);

		if (worked < 0)
			return -1;
		any |= worked;
		id = worked ? PASS_EDGES : id + 1;
	}
	return rescue_settle_twins(rescue) ? -1 : any;
}

/* Start the passes afresh. Returns whether there is a sector that they may get. */
static bool start_again(struct rescue *rescue)
{
	bool open = false;
	u32 track;

	for (track = 0; track < count_tracks(rescue); track++) {
		rescue->tracks[track].visited &= BIT(PASS_MARKED);
		rescue->tracks[track].spared = false;
		open |= rescue_has_work(rescue, track) &&
			rescue_sets(rescue, track).open;
	}
	readings_start_series(&rescue->store->readings);
	return open;
}

static int persist(struct rescue *rescue)
{
	int worked;

	if (!start_again(rescue))
		return 0;
	if (!rescue->options.quiet) {
		progress_clear(&rescue->progress);
		notice("a rescue would end here; this one goes on until it is stopped");
	}
	do {
		worked = run_passes(rescue, false);
	} while (worked > 0 && start_again(rescue));
	return worked < 0 ? -1 : 0;
}

int rescue_recover(struct rescue *rescue)
{
	rescue->copied = true;
	rescue->descending = true;
	if (rescue_settle_twins(rescue) || run_passes(rescue, true) < 0)
		return -1;
	return rescue->options.persist ? persist(rescue) : 0;
}
