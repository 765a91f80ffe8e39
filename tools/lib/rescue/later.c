// SPDX-License-Identifier: GPL-2.0-only
/* The passes after the first copy: which of them runs next, and for how long. */
#include "lib/rescue/passes.h"

/* Returns 1 if the pass had work to do. */
static int run_pass(struct rescue *rescue, enum pass_id id)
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

int rescue_recover(struct rescue *rescue)
{
	enum pass_id id = PASS_EDGES;

	rescue->copied = true;
	rescue->descending = true;
	while (id < NR_PASSES) {
		int worked = run_pass(rescue, id);

		if (worked < 0)
			return -1;
		id = worked ? PASS_EDGES : id + 1;
	}
	return 0;
}
