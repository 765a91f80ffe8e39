// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading every sector of a drive to grade it. Each gets one attempt, and what
 * fails gets a second look. Both are rationed on a head that keeps failing,
 * where they would take hours and tell nothing new.
 */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/scan/scan.h"

/* After so many tracks in a row without an ID, a head is only sampled. */
#define SILENT_TRACKS 3

/* Where second looks keep failing, one is tried on every so many cylinders. */
#define RATION_CYLINDERS 32

#define ID_FAULTS \
	(BIT(WD_FAULT_NO_ID) | BIT(WD_FAULT_TIMEOUT) | BIT(WD_FAULT_ABORTED))

struct head {
	unsigned int silent_tracks;
	unsigned int failed_looks; /* sectors, since the last success */
};

struct walk {
	struct scan *scan;
	struct problem *problem;
	struct progress progress;
	struct head heads[WD_MAX_HEADS];
	unsigned int silent_cylinders;
	unsigned int cylinder, head;
	struct wd_result results[WD_MAX_SECTORS + 1]; /* of this track */
	u8 data[WD_TRACK_BYTES];
};

static u64 all_sectors(const struct walk *walk)
{
	return WD_TRACK_MASK(walk->scan->dev->geometry.sectors);
}

/* Two sectors, and other ones on each cylinder. */
static u64 sample(const struct walk *walk, unsigned int cylinder)
{
	unsigned int sectors = walk->scan->dev->geometry.sectors;

	return WD_SECTOR_BIT(1 + cylinder % sectors) |
	       WD_SECTOR_BIT(1 + (cylinder + sectors / 2) % sectors);
}

static struct wd_op first_op(const struct walk *walk, unsigned int cylinder,
			     unsigned int head)
{
	bool sampled = !walk->scan->thorough &&
		       walk->heads[head].silent_tracks >= SILENT_TRACKS;

	return (struct wd_op){
		.code = WD_OP_READ,
		.policy = WD_POLICY_GENTLE,
		.cylinder = cylinder,
		.head = head,
		.sectors = sampled ? sample(walk, cylinder) : all_sectors(walk),
	};
}

/* How many whole tracks will be read in a row after this one. */
static unsigned int count_followers(const struct walk *walk)
{
	unsigned int heads = walk->scan->dev->geometry.heads,
		     next = walk->head + 1;

	while (next - walk->head <= WD_MAX_HEADS &&
	       walk->cylinder + next / heads <= walk->scan->last &&
	       !walk->heads[next % heads].silent_tracks)
		next++;
	return next - walk->head - 1;
}

static void announce_next(struct walk *walk)
{
	struct dev *dev = walk->scan->dev;
	unsigned int head = (walk->head + 1) % dev->geometry.heads;
	unsigned int cylinder = walk->cylinder + !head;
	struct wd_op op = first_op(walk, cylinder, head);

	if (cylinder <= walk->scan->last)
		dev_prefetch(dev, &op);
}

/* Run @op, and add its results to the track's. */
static int attempt(struct walk *walk, struct wd_op *op)
{
	unsigned int sector;

	if (dev_run(walk->scan->dev, op, walk->data, walk->problem))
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

/* The sectors that were tried and whose fault is among @faults, by BIT(). */
static u64 with_faults(const struct walk *walk, u32 faults)
{
	unsigned int sector;
	u64 found = 0;

	wd_for_each_sector(sector, all_sectors(walk))
		if (walk->results[sector].attempts &&
		    faults & BIT(walk->results[sector].fault))
			found |= WD_SECTOR_BIT(sector);
	return found;
}

bool fault_follows_id(enum wd_fault fault)
{
	return !(BIT(fault) & ID_FAULTS);
}

static bool saw_an_id(const struct walk *walk)
{
	return with_faults(walk, ~ID_FAULTS);
}

static u64 worth_a_look(const struct walk *walk)
{
	u32 faults = ~(BIT(WD_FAULT_NONE) | BIT(WD_FAULT_BAD_MARK));

	return with_faults(walk, walk->scan->ids_only ? ID_FAULTS : faults);
}

static int second_look(struct walk *walk, struct wd_op *op)
{
	const struct scan *scan = walk->scan;
	struct head *head = &walk->heads[walk->head];
	u64 failed = worth_a_look(walk);
	unsigned int sector;

	if (!failed)
		head->failed_looks = 0;
	op->policy = scan->policy;
	op->sectors = failed;
	if (!scan->thorough &&
	    head->failed_looks >= scan->dev->geometry.sectors) {
		/* What the card could correct is quick to confirm. */
		op->sectors &= with_faults(walk, BIT(WD_FAULT_CORR));
		if (!(walk->cylinder % RATION_CYLINDERS))
			op->sectors |= failed & -failed;
	}
	if (!op->sectors || scan->policy == WD_POLICY_GENTLE)
		return 0;
	if (attempt(walk, op))
		return -1;

	wd_for_each_sector(sector, op->sectors)
		head->failed_looks = wd_result_good(&op->result[sector]) ?
					     0 :
					     head->failed_looks + 1;
	return 0;
}

static int read_track(struct walk *walk)
{
	struct wd_op op = first_op(walk, walk->cylinder, walk->head);
	struct head *head = &walk->heads[walk->head];

	memset(walk->results, 0, sizeof(walk->results));
	op.more_tracks = count_followers(walk);
	announce_next(walk);
	if (attempt(walk, &op))
		return -1;
	if (!saw_an_id(walk)) {
		head->silent_tracks++;
		return walk->scan->thorough ? second_look(walk, &op) : 0;
	}

	head->silent_tracks = 0;
	op.sectors ^= all_sectors(walk);
	if (op.sectors && attempt(walk, &op))
		return -1;
	return second_look(walk, &op);
}

static int add_finding(struct walk *walk, unsigned int sector, u8 state)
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

static int record_track(struct walk *walk)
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
static int read_cylinder(struct walk *walk)
{
	unsigned int heads = walk->scan->dev->geometry.heads;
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
static int find_cylinder(struct walk *walk)
{
	struct dev *dev = walk->scan->dev;
	unsigned int head, best = 0;
	struct wd_op op;

	for (head = 1; head < dev->geometry.heads; head++)
		if (walk->heads[head].silent_tracks <
		    walk->heads[best].silent_tracks)
			best = head;
	op = first_op(walk, walk->cylinder, best);
	op.policy = WD_POLICY_NORMAL;
	op.sectors &= -op.sectors;
	memset(walk->results, 0, sizeof(walk->results));
	return attempt(walk, &op) ? -1 : saw_an_id(walk);
}

static int scan_cylinder(struct walk *walk)
{
	size_t nr_findings = walk->scan->nr_findings;
	int found = read_cylinder(walk);

	if (!found && !(walk->silent_cylinders++ % RATION_CYLINDERS)) {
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

static void show_progress(struct walk *walk)
{
	const struct scan *scan = walk->scan;

	snprintf(walk->progress.detail, sizeof(walk->progress.detail),
		 "cylinder %u, %u bad", walk->cylinder,
		 scan->surface.totals[SURFACE_BAD]);
	progress_update(&walk->progress, scan->next - scan->first);
}

int scan_run(struct scan *scan, struct problem *problem)
{
	struct walk walk = { .scan = scan, .problem = problem };
	u64 start_us = dev_now_us(scan->dev);
	int status = 0;

	scan->next = scan->first;
	if (surface_init(&scan->surface, &scan->dev->geometry, problem))
		return -1;
	progress_start(&walk.progress, &scan->dev->clock, "scan", 0,
		       scan->last + 1 - scan->first);
	walk.progress.map = surface_live_map(&scan->surface);

	while (!status && scan->next <= scan->last) {
		walk.cylinder = scan->next;
		status = scan_cylinder(&walk);
		scan->next += !status;
		show_progress(&walk);
	}
	progress_clear(&walk.progress);
	scan->elapsed_us = dev_now_us(scan->dev) - start_us;
	return status;
}

void scan_free(struct scan *scan)
{
	surface_free(&scan->surface);
	free(scan->findings);
	scan->findings = NULL;
}
