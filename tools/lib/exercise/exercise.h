/* SPDX-License-Identifier: GPL-2.0-only */
/* Testing a drive's seeks and its spindle. Nothing is written. */
#ifndef LIB_EXERCISE_H
#define LIB_EXERCISE_H

#include "lib/surface/surface.h"
#include "lib/track/track.h"

/* Makers allow a spindle 0.5% to 1%, and some drives are built 1% slow. */
#define MAX_SPEED_ERROR_PERCENT 2
#define MAX_DRIFT_PERCENT	1

struct exercise {
	/* The caller sets these, and zeroes the rest. */
	const struct disk *disk;
	uint64_t limit_us;

	struct plot seeks; /* ms by distance */
	unsigned int errors[PLOT_MAX_POINTS]; /* by the points of @seeks */
	unsigned int nr_seeks, nr_errors; /* timed or not */
	unsigned int nr_unchecked; /* seeks that ended where no ID reads */
	unsigned int
		cylinders; /* that were used: those past the last ID are not */
	struct plot spindle; /* rpm by seconds */
	u64 elapsed_us;
};

/* Shows its progress. Ctrl-C ends it early, and is no failure. */
int exercise_run(struct exercise *exercise, struct problem *problem);

#endif
