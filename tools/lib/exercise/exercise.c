// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeks of each distance in turn, from ever other cylinders. A SEEK checks no
 * ID, so each is followed by a read that shows where the heads are.
 */
#include "lib/exercise/exercise.h"

/* A prime above any cylinder count, so that its multiples reach every start. */
#define STRIDE 7919
/* Timing a track takes up to a second. */
#define SPINDLE_INTERVAL_S 4

struct exercise_run {
	struct exercise *exercise;
	const struct disk *disk;
	struct problem *problem;
	unsigned int cylinder, head; /* the last track that showed an ID */
	unsigned int edge, deepest; /* the outermost and innermost that did */
	unsigned int nr_starts;
	bool first_round;
};

/* Powers of two, and each third of the stroke: a third is the average seek. */
static void list_distances(struct plot *seeks, unsigned int stroke)
{
	unsigned int x;

	for (x = 1; x <= stroke; x++)
		if (!(x & (x - 1)) || x == stroke / 3 || x == 2 * stroke / 3 ||
		    x == stroke)
			seeks->points[seeks->nr_points++].x = x;
}

/* 1 if some head finds an ID of @cylinder, 0 if none does, or -1. */
static int shows_id(struct exercise_run *run, unsigned int cylinder)
{
	unsigned int i, heads = run->disk->geometry.heads;

	for (i = 0; i < heads; i++) {
		unsigned int head = (run->head + i) % heads;
		int found = track_has_ids(run->disk, cylinder * heads + head,
					  run->problem);

		if (!found)
			continue;
		run->cylinder = cylinder;
		run->head = head;
		if (cylinder > run->deepest)
			run->deepest = cylinder;
		return found;
	}
	return 0;
}

enum arrival {
	ARRIVED,
	ARRIVED_AFTER_RESTORE, /* so the seek went wrong */
	ARRIVAL_UNKNOWN,
};

/* The core restores by itself when IDs stay missing, so ask its counter. */
static int count_restores(struct exercise_run *run, u64 *count)
{
	struct wd_info info;

	if (dev_info(run->disk->dev, &info, run->problem))
		return -1;
	*count = info.counters[WD_COUNT_RESTORES];
	return 0;
}

/* Seek, and see where that led. Returns an enum arrival, or -1. */
static int seek(struct exercise_run *run, unsigned int cylinder, u32 *us)
{
	struct wd_op op = track_op(run->disk, WD_OP_SEEK,
				   cylinder * run->disk->geometry.heads, 0);
	u64 before, after;
	int found, tries;

	if (dev_run(run->disk->dev, &op, NULL, run->problem) ||
	    count_restores(run, &before))
		return -1;
	*us = op.elapsed_us;
	/* The way back from track 0 can go wrong too, hence twice. */
	for (tries = 0; !(found = shows_id(run, cylinder)); tries++) {
		if (tries == 2)
			return ARRIVAL_UNKNOWN;
		if (restore_heads(run->disk, run->problem))
			return -1;
	}
	if (found < 0 || count_restores(run, &after))
		return -1;
	return after != before ? ARRIVED_AFTER_RESTORE : ARRIVED;
}

/*
 * That cylinder may be damaged, or lie past the end of a smaller drive. So stay
 * below it, unless the next shows an ID: the end stop is not met again.
 */
static int note_unchecked(struct exercise_run *run, unsigned int cylinder)
{
	struct exercise *exercise = run->exercise;
	int found = 1;

	exercise->nr_unchecked++;
	if (cylinder > run->deepest)
		found = cylinder + 1 < exercise->cylinders ?
				shows_id(run, cylinder + 1) :
				0;
	if (found)
		return found < 0 ? -1 : 0;
	exercise->cylinders = run->deepest + 1;
	return restore_heads(run->disk, run->problem);
}

/* Out to a new start, which is checked but not timed, then by the distance. */
static int try_distance(struct exercise_run *run, unsigned int index)
{
	struct exercise *exercise = run->exercise;
	struct plot_point *point = &exercise->seeks.points[index];
	unsigned int ends[2], low, leg;
	bool outward = point->count % 2;
	u32 us = 0;

	if (point->x >= exercise->cylinders)
		return 0;
	/* The first round starts at the edge, and so goes inward by degrees. */
	low = run->first_round ? run->edge : ++run->nr_starts * STRIDE;
	low %= exercise->cylinders - point->x;
	ends[outward] = low;
	ends[!outward] = low + point->x;
	for (leg = 0; leg < 2; leg++) {
		int arrival = seek(run, ends[leg], &us);

		if (arrival < 0)
			return -1;
		if (arrival == ARRIVAL_UNKNOWN)
			return note_unchecked(run, ends[leg]);
		exercise->nr_seeks++;
		if (arrival == ARRIVED_AFTER_RESTORE) {
			exercise->nr_errors++;
			exercise->errors[index] += leg;
		}
	}
	plot_add(point, us / 1000.0);
	return 0;
}

/* Once in each of the plot's intervals, on the track that the heads are on. */
static int time_spindle(struct exercise_run *run)
{
	struct exercise *exercise = run->exercise;
	struct plot *plot = &exercise->spindle;
	unsigned int interval = exercise->limit_us / SECOND_US /
					PLOT_MAX_POINTS +
				SPINDLE_INTERVAL_S;
	unsigned int seconds = exercise->elapsed_us / SECOND_US;
	struct plot_point *point = plot->points + plot->nr_points;
	struct track_timing timing;

	if (plot->nr_points == PLOT_MAX_POINTS ||
	    (plot->nr_points && seconds < point[-1].x + interval))
		return 0;
	if (track_time(run->disk,
		       run->cylinder * run->disk->geometry.heads + run->head, 0,
		       &timing, run->problem))
		return -1;
	point->x = seconds;
	plot->nr_points++;
	if (timing.revolution_us)
		plot_add(point, 60.0 * SECOND_US / timing.revolution_us);
	return 0;
}

static int find_start(struct exercise_run *run)
{
	unsigned int i;

	for (i = 0; i < run->exercise->cylinders && i < SILENT_TRACKS; i++) {
		int found = shows_id(run, i);

		run->edge = i;
		if (found)
			return found < 0 ? -1 : 0;
	}
	return failure(
		run->problem,
		"%s shows no ID near cylinder 0, so no seek could be checked\nSee 'wdtool probe'.",
		run->disk->dev->name);
}

int exercise_run(struct exercise *exercise, struct problem *problem)
{
	const struct disk *disk = exercise->disk;
	struct exercise_run run = { .exercise = exercise,
				    .disk = disk,
				    .problem = problem };
	u64 start_us = dev_now_us(disk->dev);
	struct progress progress;
	unsigned int i;
	int err;

	exercise->cylinders = disk->geometry.cylinders;
	exercise->seeks = (struct plot){ .title = "Seek time in ms",
					 .x_label = "cylinders",
					 .min_span = 10 };
	exercise->spindle = (struct plot){ .title = "Spindle speed in rpm",
					   .x_label = "seconds",
					   .min_span = 36 };
	list_distances(&exercise->seeks, exercise->cylinders - 1);
	if (!exercise->seeks.nr_points)
		return refuse(problem,
			      "one cylinder leaves nowhere to seek to");

	progress_start(&progress, &disk->dev->clock, "exercising", 0,
		       exercise->limit_us / SECOND_US);
	err = find_start(&run);
	for (i = 0; !err && !interrupted() && exercise->cylinders > 1 &&
		    exercise->elapsed_us < exercise->limit_us;
	     i++) {
		run.first_round = i < exercise->seeks.nr_points;
		err = time_spindle(&run) ||
		      try_distance(&run, i % exercise->seeks.nr_points);
		exercise->elapsed_us = dev_now_us(disk->dev) - start_us;
		snprintf(progress.detail, sizeof(progress.detail),
			 "%u seeks, %u wrong", exercise->nr_seeks,
			 exercise->nr_errors);
		if (exercise->elapsed_us < exercise->limit_us)
			progress_update(&progress,
					exercise->elapsed_us / SECOND_US);
	}
	progress_clear(&progress);
	return err ? -1 : 0;
}
