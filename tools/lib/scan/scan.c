// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading every sector of a drive to grade it. Each gets one attempt, and what
 * fails gets a second look. Both are limited on a head that keeps failing,
 * where they would take hours and tell nothing new.
 */
#include <stdlib.h>

#include "lib/scan/scan.h"

/* Where second looks keep failing, one is tried on every so many cylinders. */
#define RETRY_CYLINDERS 32

struct scan_walk {
	struct scan *scan;
	struct problem *problem;
	struct progress progress;
	struct silence silence;
	/* Sectors whose second look failed, since the head's last success */
	unsigned int failed_looks[WD_MAX_HEADS];
	unsigned int silent_cylinders;
	unsigned int cylinder, head;
	struct wd_result results[WD_MAX_SECTORS + 1]; /* of this track */
	u8 data[WD_TRACK_BYTES];
};

static u64 all_sectors(const struct scan_walk *walk)
{
	return WD_TRACK_MASK(walk->scan->disk->geometry.sectors);
}

/* Two sectors, and other ones on each cylinder. */
static u64 sample(const struct scan_walk *walk, unsigned int cylinder)
{
	unsigned int sectors = walk->scan->disk->geometry.sectors;

	return WD_SECTOR_BIT(1 + cylinder % sectors) |
	       WD_SECTOR_BIT(1 + (cylinder + sectors / 2) % sectors);
}

static struct wd_op first_op(const struct scan_walk *walk,
			     unsigned int cylinder, unsigned int head)
{
	const struct disk *disk = walk->scan->disk;
	bool sampled = !walk->scan->thorough &&
		       head_is_silent(&walk->silence, head);

	return track_op(disk, WD_OP_READ,
			cylinder * disk->geometry.heads + head,
			sampled ? sample(walk, cylinder) : all_sectors(walk));
}

/* How many whole tracks will be read in a row after this one. */
static unsigned int count_followers(const struct scan_walk *walk)
{
	unsigned int heads = walk->scan->disk->geometry.heads,
		     next = walk->head + 1;

	while (next - walk->head <= WD_MAX_HEADS &&
	       walk->cylinder + next / heads <= walk->scan->last &&
	       !walk->silence.tracks[next % heads])
		next++;
	return next - walk->head - 1;
}

static void announce_next(struct scan_walk *walk)
{
	const struct disk *disk = walk->scan->disk;
	unsigned int head = (walk->head + 1) % disk->geometry.heads;
	unsigned int cylinder = walk->cylinder + !head;
	struct wd_op op = first_op(walk, cylinder, head);

	if (cylinder <= walk->scan->last)
		dev_prefetch(disk->dev, &op);
}

/* Run @op, and add its results to the track's. */
static int attempt(struct scan_walk *walk, struct wd_op *op)
{
	unsigned int sector;

	if (dev_run(walk->scan->disk->dev, op, walk->data, walk->problem))
		return -1;
	wd_for_each_sector(sector, op->sectors) {
		struct wd_result *result = &walk->results[sector];
		struct wd_result before = *result;
		unsigned int total = before.attempts +
				     op->result[sector].attempts;

		if (!op->result[sector].attempts)
			continue;
		*result = op->result[sector];
		result->attempts = total < 255 ? total : 255;
		if (before.attempts)
			result->first_fault = before.first_fault;
	}
	return 0;
}

static struct track_results track_so_far(const struct scan_walk *walk)
{
	struct track_results results = { 0 };

	track_results_add(&results, walk->results, all_sectors(walk));
	return results;
}

static bool saw_an_id(const struct scan_walk *walk)
{
	return track_so_far(walk).ids;
}

static u64 worth_a_look(const struct scan_walk *walk)
{
	struct track_results results = track_so_far(walk);

	return results.tried &
	       ~(walk->scan->ids_only ? results.ids :
					results.good | results.marks);
}

static int second_look(struct scan_walk *walk, struct wd_op *op)
{
	const struct scan *scan = walk->scan;
	unsigned int *failed_looks = &walk->failed_looks[walk->head];
	u64 failed = worth_a_look(walk);
	unsigned int sector;

	if (!failed)
		*failed_looks = 0;
	op->policy = scan->policy;
	op->sectors = failed;
	if (!scan->thorough && *failed_looks >= scan->disk->geometry.sectors) {
		/* What the card could correct is quick to confirm. */
		wd_for_each_sector(sector, failed)
			if (walk->results[sector].fault != WD_FAULT_CORR)
				op->sectors &= ~WD_SECTOR_BIT(sector);
		if (!(walk->cylinder % RETRY_CYLINDERS))
			op->sectors |= failed & -failed;
	}
	if (!op->sectors || scan->policy == WD_POLICY_GENTLE)
		return 0;
	if (attempt(walk, op))
		return -1;

	wd_for_each_sector(sector, op->sectors)
		*failed_looks = wd_result_good(&op->result[sector]) ?
					0 :
					*failed_looks + 1;
	return 0;
}

static int read_track(struct scan_walk *walk)
{
	struct wd_op op = first_op(walk, walk->cylinder, walk->head);

	memset(walk->results, 0, sizeof(walk->results));
	op.more_tracks = count_followers(walk);
	announce_next(walk);
	if (attempt(walk, &op))
		return -1;
	silence_note(&walk->silence, walk->cylinder, walk->head,
		     !saw_an_id(walk));
	if (!saw_an_id(walk))
		return walk->scan->thorough ? second_look(walk, &op) : 0;

	op.sectors ^= all_sectors(walk);
	if (op.sectors && attempt(walk, &op))
		return -1;
	return second_look(walk, &op);
}

static int add_finding(struct scan_walk *walk, unsigned int sector, u8 state)
{
	const struct wd_result *result = &walk->results[sector];
	struct scan *scan = walk->scan;

	if (scan->nr_findings == scan->capacity) {
		size_t capacity = scan->capacity * 3 / 2 + 256;
		struct scan_finding *findings =
			realloc(scan->findings, capacity * sizeof(*findings));

		if (!findings)
			return failure(walk->problem,
				       "out of memory for the bad sectors");
		scan->findings = findings;
		scan->capacity = capacity;
	}
	scan->findings[scan->nr_findings++] = (struct scan_finding){
		.cylinder = walk->cylinder,
		.head = walk->head,
		.sector = sector,
		.state = state,
		.grade = result->grade,
		.fault = result->fault ? result->fault : result->first_fault,
		.attempts = result->attempts,
	};
	return 0;
}

static int record_track(struct scan_walk *walk)
{
	struct scan *scan = walk->scan;
	u8 states[WD_MAX_SECTORS + 1];
	unsigned int sector;

	wd_for_each_sector(sector, all_sectors(walk)) {
		states[sector] = surface_state_of(&walk->results[sector]);
		if (states[sector] == SURFACE_UNTRIED)
			states[sector] = SURFACE_SKIPPED;
		else if (states[sector] != SURFACE_GOOD &&
			 add_finding(walk, sector, states[sector]))
			return -1;
	}
	surface_set_track(&scan->surface, walk->cylinder, walk->head, states);
	return 0;
}

/* 1 if any head found an ID, 0 if none did, or -1. */
static int read_cylinder(struct scan_walk *walk)
{
	unsigned int heads = walk->scan->disk->geometry.heads;
	bool found = false;

	for (walk->head = 0; walk->head < heads; walk->head++) {
		if (interrupted())
			return failure(walk->problem, "interrupted");
		if (read_track(walk) || record_track(walk))
			return -1;
		found |= saw_an_id(walk);
	}
	return found;
}

/*
 * A cylinder without any ID may be a mis-seek, which single attempts never
 * mend. Recovery does, so give it one sector of the head that last did best.
 */
static int find_cylinder(struct scan_walk *walk)
{
	const struct disk *disk = walk->scan->disk;
	unsigned int head, best = 0;
	struct wd_op op;

	for (head = 1; head < disk->geometry.heads; head++)
		if (walk->silence.tracks[head] < walk->silence.tracks[best])
			best = head;
	op = first_op(walk, walk->cylinder, best);
	op.policy = WD_POLICY_NORMAL;
	op.sectors &= -op.sectors;
	memset(walk->results, 0, sizeof(walk->results));
	return attempt(walk, &op) ? -1 : saw_an_id(walk);
}

static int scan_cylinder(struct scan_walk *walk)
{
	size_t nr_findings = walk->scan->nr_findings;
	int found = read_cylinder(walk);

	if (!found && !(walk->silent_cylinders++ % RETRY_CYLINDERS)) {
		found = find_cylinder(walk);
		if (found > 0) {
			walk->scan->nr_findings = nr_findings;
			found = read_cylinder(walk);
		}
	}
	if (found > 0)
		walk->silent_cylinders = 0;
	return found < 0 ? -1 : 0;
}

static void show_progress(struct scan_walk *walk)
{
	const struct scan *scan = walk->scan;

	snprintf(walk->progress.detail, sizeof(walk->progress.detail),
		 "cylinder %u, %u bad", walk->cylinder,
		 scan->surface.totals[SURFACE_BAD]);
	progress_update(&walk->progress, scan->next - scan->first);
}

int scan_run(struct scan *scan, struct problem *problem)
{
	struct scan_walk walk = { .scan = scan, .problem = problem };
	u64 start_us = dev_now_us(scan->disk->dev);
	int status = 0;

	scan->next = scan->first;
	if (surface_init(&scan->surface, &scan->disk->geometry, problem))
		return -1;
	progress_start(&walk.progress, &scan->disk->dev->clock, "scan", 0,
		       scan->last + 1 - scan->first);
	walk.progress.map = surface_live_map(&scan->surface);

	while (!status && scan->next <= scan->last) {
		walk.cylinder = scan->next;
		status = scan_cylinder(&walk);
		scan->next += !status;
		show_progress(&walk);
	}
	progress_clear(&walk.progress);
	scan->elapsed_us = dev_now_us(scan->disk->dev) - start_us;
	return status;
}

void scan_free(struct scan *scan)
{
	surface_free(&scan->surface);
	free(scan->findings);
	scan->findings = NULL;
}
