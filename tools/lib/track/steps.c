// SPDX-License-Identifier: GPL-2.0-only
/*
 * Counting steps with no ID to go by. RESTORE goes step by step, so its time
 * tells how far from track 0 the heads really were.
 */
#include "lib/track/track.h"

/* No drive settles faster. With less, as on IDE, the time tells nothing. */
#define MIN_STEP_US 500

/*
 * A drive that misses one seek in N passes a trial of K with a chance of
 * exp(-K/N). One miss, or a late interrupt, earns it a longer trial.
 */
#define TRIAL_SEEKS 256
#define NR_TRIALS   3

int seek_to(struct locator *locator, unsigned int cylinder)
{
	struct wd_op op = track_op(locator->disk, WD_OP_SEEK, 0, 0);

	op.cylinder = cylinder;
	if (op.geometry.cylinders <= cylinder)
		op.geometry.cylinders = cylinder + 1;
	return dev_run(locator->disk->dev, &op, NULL, locator->problem);
}

int time_restore(struct locator *locator, u32 *us)
{
	struct wd_op op = track_op(locator->disk, WD_OP_RESTORE, 0, 0);

	if (dev_run(locator->disk->dev, &op, NULL, locator->problem))
		return -1;
	*us = op.elapsed_us;
	return 0;
}

int go_home(struct locator *locator)
{
	if (locator->disk->geometry.cylinders > LOW_CYLINDER &&
	    seek_to(locator, LOW_CYLINDER))
		return -1;
	return restore_heads(locator->disk, locator->problem);
}

/* The median of three. */
static int typical_restore(struct locator *locator, unsigned int from, u32 *us)
{
	u32 least = -1, most = 0, one;
	unsigned int i;

	*us = 0;
	for (i = 0; i < 3; i++) {
		if (seek_to(locator, from) || time_restore(locator, &one))
			return -1;
		*us += one;
		least = one < least ? one : least;
		most = one > most ? one : most;
	}
	*us -= least + most;
	return 0;
}

int time_steps(struct locator *locator)
{
	u32 far, near;

	if (go_home(locator) || typical_restore(locator, LOW_CYLINDER, &far) ||
	    typical_restore(locator, LOW_CYLINDER - 1, &near))
		return -1;
	locator->restore_us = far;
	locator->step_us = far >= near + MIN_STEP_US ? far - near : 0;
	return 0;
}

int count_steps(struct locator *locator, int *error)
{
	u32 us, slack_us = locator->step_us / 2;

	if (seek_to(locator, LOW_CYLINDER) || time_restore(locator, &us))
		return -1;
	*error = (us > locator->restore_us + slack_us) -
		 (us + slack_us < locator->restore_us);
	return 0;
}

/*
 * 1 if @total seeks lose no step, 0 if they do, or -1. The runs start short, so
 * that a drive that misses every seek is not driven into its stop.
 */
static int run_trial(struct locator *locator, unsigned int total)
{
	unsigned int i, run;
	int error = 0;

	if (time_steps(locator))
		return -1;
	/* With no platter, as in an emulator, there are no steps to lose. */
	if (!locator->step_us)
		return search_fails_at_once(locator->disk, locator->problem);
	for (run = total / 128; run < total && !error; run *= 4) {
		for (i = 0; i < run * 3 / 2; i++)
			if (seek_to(locator, LOW_CYLINDER + 1 - i % 2))
				return -1;
		if (count_steps(locator, &error))
			return -1;
	}
	return !error;
}

int seeks_are_sound(struct locator *locator)
{
	unsigned int i;
	int passed = 0;

	if (locator->seeks != SEEKS_UNTESTED)
		return locator->seeks == SEEKS_SOUND;
	for (i = 0; i < NR_TRIALS && !passed; i++)
		passed = run_trial(locator, TRIAL_SEEKS << i);
	if (passed >= 0)
		locator->seeks = passed ? SEEKS_SOUND : SEEKS_UNSOUND;
	return passed;
}
