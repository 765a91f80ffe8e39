// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order of a track's sectors, found by timing reads.
 *
 * A read ends when its sector has passed the head, so the time of that, modulo
 * a revolution, is the sector's place on the track: its phase. Long reads serve
 * best, since they come from the platter and the card corrects nothing in them.
 */
#include <stdlib.h>

#include "lib/track/track.h"

/* A microsecond's error in a revolution would add up to a slot's fraction. */
#define NS_PER_US	      1000
#define NOMINAL_REVOLUTION_NS 16666667
#define MAX_PASSES	      6
#define MAX_TRIES	      4
/* A track that is worse than this is not worth the wear. */
#define MAX_FAILURES 5
#define MIN_TIMED    2

/* Known cards differ by 1.5% or more, and the spindle drifts far less. */
#define PITCH_TOLERANCE_PERMILLE 7

#define PATIENT_RETRIES 16

/* The track, and how often a pass asks again for a sector that it missed. */
struct timed_track {
	const struct disk *disk;
	unsigned int track;
	unsigned int retries;
};

struct timed_pass {
	u64 read;
	u64 done_ns[WD_MAX_SECTORS + 1];
};

struct point {
	u32 phase_ns;
	u8 sector;
};

/* The timed sectors as they pass the head. */
struct ring {
	struct point points[WD_MAX_SECTORS];
	unsigned int count;
	unsigned int sectors;
	u32 revolution_ns;
	u32 jitter_ns; /* the most that one sector's times differ */
};

/* The slots that follow if a certain sector is the first after the index. */
struct slot_fit {
	u8 order[WD_MAX_SECTORS + 1];
	unsigned int span; /* slots from the first sector to the last */
	u32 slot_ns;
	u32 error_ns;
};

static int add_times(const struct disk *disk, unsigned int track, u64 sectors,
		     struct timed_pass *pass, struct problem *problem)
{
	struct wd_op op = track_op(disk, WD_OP_READ_LONG, track, sectors);
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	op.max_failures = MAX_FAILURES;
	/* Otherwise a card may have read the sector ahead. */
	op.flags |= WD_OP_IN_ORDER;
	if (dev_run(disk->dev, &op, data, problem))
		return -1;
	wd_for_each_sector(sector, sectors) {
		if (!wd_result_good(&op.result[sector]))
			continue;
		pass->read |= WD_SECTOR_BIT(sector);
		pass->done_ns[sector] =
			(op.start_us + op.result[sector].done_us) * NS_PER_US;
	}
	return 0;
}

static int run_pass(const struct timed_track *target, u64 sectors,
		    struct timed_pass *pass, struct problem *problem)
{
	unsigned int i;

	pass->read = 0;
	for (i = 0; i <= target->retries && pass->read != sectors; i++)
		if (add_times(target->disk, target->track,
			      sectors & ~pass->read, pass, problem))
			return -1;
	return 0;
}

static u64 divide_closest(u64 dividend, u32 divisor)
{
	return (dividend + divisor / 2) / divisor;
}

/* @span_ns is a whole number of revolutions of about @guess_ns. */
static u32 refine(u32 guess_ns, u64 span_ns)
{
	u32 turns = divide_closest(span_ns, guess_ns);
	u64 turn_ns = turns ? divide_closest(span_ns, turns) : 0;

	/* The times may come from another machine, and may be anything. */
	if (turn_ns < NOMINAL_REVOLUTION_NS / 4 ||
	    turn_ns > NOMINAL_REVOLUTION_NS * 4ULL)
		return guess_ns;
	return turn_ns;
}

static int compare_times(const void *a, const void *b)
{
	u32 left = *(const u32 *)a, right = *(const u32 *)b;

	return (left > right) - (left < right);
}

static int compare_points(const void *a, const void *b)
{
	return compare_times(&((const struct point *)a)->phase_ns,
			     &((const struct point *)b)->phase_ns);
}

static u32 median(u32 *times, unsigned int count)
{
	qsort(times, count, sizeof(*times), compare_times);
	return times[count / 2];
}

static u32 revolution_of(const struct timed_pass *first,
			 const struct timed_pass *second, u32 guess_ns)
{
	unsigned int sector, count = 0;
	u32 times[WD_MAX_SECTORS];

	wd_for_each_sector(sector, second->read)
		times[count++] = refine(guess_ns,
					second->done_ns[sector] -
						first->done_ns[sector]);
	return count ? median(times, count) : guess_ns;
}

/*
 * The host can only be late, so a sector's earliest phase is the truest. It
 * counts if another pass comes close to it.
 */
static void place_sector(struct ring *ring, const struct timed_pass *passes,
			 unsigned int nr_passes, unsigned int sector)
{
	u32 turn = ring->revolution_ns, phases[MAX_PASSES];
	/* Counted from here, the phases do not wrap round. */
	u32 origin = (passes->done_ns[sector] + turn / 2) % turn;
	unsigned int i, count = 0;

	for (i = 0; i < nr_passes; i++)
		if (passes[i].read & WD_SECTOR_BIT(sector))
			phases[count++] =
				(passes[i].done_ns[sector] + turn - origin) %
				turn;
	if (count < 2)
		return;
	qsort(phases, count, sizeof(*phases), compare_times);
	if (phases[count - 1] - phases[0] > ring->jitter_ns)
		ring->jitter_ns = phases[count - 1] - phases[0];
	if (phases[1] - phases[0] <= turn / ring->sectors / 4)
		ring->points[ring->count++] =
			(struct point){ (origin + phases[0]) % turn, sector };
}

static void place_sectors(struct ring *ring, const struct timed_pass *passes,
			  unsigned int nr_passes)
{
	unsigned int sector;

	ring->count = 0;
	ring->revolution_ns = revolution_of(passes, &passes[nr_passes - 1],
					    ring->revolution_ns);
	wd_for_each_sector(sector, passes->read)
		place_sector(ring, passes, nr_passes, sector);
	qsort(ring->points, ring->count, sizeof(*ring->points), compare_points);
}

static u32 gap_after(const struct ring *ring, unsigned int index)
{
	u32 from = ring->points[index % ring->count].phase_ns;
	u32 to = ring->points[(index + 1) % ring->count].phase_ns;

	return (to + ring->revolution_ns - from) % ring->revolution_ns;
}

/* Most gaps are one slot. In the mean of those, the jitter cancels out. */
static u32 usual_gap(const struct ring *ring)
{
	u32 gaps[WD_MAX_SECTORS], middle, sum = 0;
	unsigned int i, count = 0;

	for (i = 0; i < ring->count; i++)
		gaps[i] = gap_after(ring, i);
	middle = median(gaps, ring->count);
	for (i = 0; i < ring->count; i++) {
		if (gaps[i] > middle / 2 && gaps[i] < middle + middle / 2) {
			sum += gaps[i];
			count++;
		}
	}
	return count ? sum / count : 0;
}

static bool fit_from(const struct ring *ring, unsigned int start, u32 slot_ns,
		     struct slot_fit *fit)
{
	unsigned int i, end = start + ring->count - 1;

	*fit = (struct slot_fit){ .order[0] = ring->points[start].sector };
	for (i = start; i < end; i++) {
		u32 gap = gap_after(ring, i);
		u32 slots = divide_closest(gap, slot_ns);
		u32 error = abs((int)(gap - slots * slot_ns));

		fit->span += slots;
		if (!slots || fit->span >= ring->sectors)
			return false;
		fit->order[fit->span] =
			ring->points[(i + 1) % ring->count].sector;
		if (error > fit->error_ns)
			fit->error_ns = error;
	}
	if (!fit->span)
		return false;
	fit->slot_ns = divide_closest(
		ring->revolution_ns - gap_after(ring, end), fit->span);
	return true;
}

/* Whether @order, with its holes, is @table turned round. */
static bool is_turned(const u8 *order, const u8 *table, unsigned int sectors)
{
	const u8 *first = memchr(table, order[0], sectors);
	unsigned int slot;

	for (slot = 0; slot < sectors; slot++)
		if (order[slot] &&
		    order[slot] != table[(first - table + slot) % sectors])
			return false;
	return true;
}

static unsigned int interleave_of(const u8 *order, unsigned int sectors)
{
	unsigned int interleave, found = 0;
	u8 table[WD_MAX_SECTORS + 1];

	for (interleave = 1; interleave < sectors; interleave++) {
		interleave_table(sectors, interleave, 0, table);
		if (!is_turned(order, table, sectors))
			continue;
		if (found)
			return 0;
		found = interleave;
	}
	return found;
}

static void fill_last_hole(struct track_timing *timing, unsigned int sectors)
{
	u64 missing = WD_TRACK_MASK(sectors) & ~timing->timed;
	u8 *hole = memchr(timing->order, 0, sectors);

	if (hole && wd_count_bits(missing) == 1)
		*hole = wd_lowest_bit(missing);
	timing->certain = wd_count_bits(missing) <= 1;
}

/*
 * The gap at the index is no whole number of slots, and too long for all the
 * sectors to fit if it is taken for a hole. If that leaves a doubt, a start
 * that gives a regular table is preferred, but nothing is called certain.
 */
static void arrange(const struct ring *ring, struct track_timing *timing)
{
	u32 slot_ns = usual_gap(ring), least_ns = slot_ns;
	unsigned int i, nr_fits = 0, span = 0;
	struct slot_fit fit;

	if (!slot_ns)
		return;
	for (i = 0; i < ring->count; i++)
		if (fit_from(ring, i, slot_ns, &fit) && fit.error_ns < least_ns)
			least_ns = fit.error_ns;
	if (least_ns > slot_ns / 3)
		return;
	for (i = 0; i < ring->count; i++) {
		if (!fit_from(ring, i, slot_ns, &fit) ||
		    fit.error_ns > least_ns + ring->jitter_ns + slot_ns / 16)
			continue;
		nr_fits++;
		if (timing->interleave)
			continue;
		timing->interleave = interleave_of(fit.order, ring->sectors);
		timing->slot_us = divide_closest(fit.slot_ns, NS_PER_US);
		memcpy(timing->order, fit.order, sizeof(timing->order));
		span = fit.span;
	}

	timing->revolution_us = divide_closest(ring->revolution_ns, NS_PER_US);
	for (i = 0; i < ring->count; i++)
		timing->timed |= WD_SECTOR_BIT(ring->points[i].sector);
	/* An untimed sector beside the index may lie on either side of it. */
	timing->anchored = nr_fits == 1 && span == ring->sectors - 1 &&
			   ring->jitter_ns < slot_ns / 2;
	if (timing->anchored)
		fill_last_hole(timing, ring->sectors);
}

/*
 * The two passes lie too far apart to count the revolutions between them at
 * the nominal speed. One sector, read twice running, gives a closer speed.
 */
static int guess_revolution(const struct timed_track *target,
			    const struct timed_pass *first, u32 *guess_ns,
			    struct problem *problem)
{
	struct timed_pass once, twice;
	unsigned int sector;

	*guess_ns = NOMINAL_REVOLUTION_NS;
	wd_for_each_sector(sector, first->read) {
		if (run_pass(target, WD_SECTOR_BIT(sector), &once, problem) ||
		    run_pass(target, once.read, &twice, problem))
			return -1;
		if (twice.read) {
			*guess_ns = revolution_of(&once, &twice, *guess_ns);
			*guess_ns = revolution_of(first, &twice, *guess_ns);
			break;
		}
	}
	return 0;
}

/* More passes help against a host that is late by part of a slot, as in polling. */
static bool worth_another_pass(const struct ring *ring,
			       const struct timed_pass *first)
{
	return ring->jitter_ns > ring->revolution_ns / ring->sectors / 16 &&
	       ring->count > wd_count_bits(first->read) / 2;
}

static int time_track(const struct timed_track *target, u64 skip,
		      struct track_timing *timing, struct problem *problem)
{
	struct ring ring = { .sectors = target->disk->geometry.sectors };
	struct timed_pass passes[MAX_PASSES];
	u64 sectors = whole_track(target->disk) & ~skip;
	int rotates = disk_rotates(target->disk, target->track, sectors,
				   problem);
	unsigned int count = 1;

	*timing = (struct track_timing){ 0 };
	if (rotates <= 0)
		return rotates;
	if (run_pass(target, sectors, passes, problem))
		return -1;
	if (wd_count_bits(passes->read) < MIN_TIMED)
		return 0;
	if (guess_revolution(target, passes, &ring.revolution_ns, problem))
		return -1;
	do {
		if (run_pass(target, passes->read, &passes[count++], problem))
			return -1;
		place_sectors(&ring, passes, count);
		*timing = (struct track_timing){ 0 };
		/* A few sectors fit some table or other by chance. */
		if (ring.count > ring.sectors / 2)
			arrange(&ring, timing);
	} while (!(timing->anchored && timing->timed == passes->read) &&
		 count < MAX_PASSES && worth_another_pass(&ring, passes));
	return 0;
}

static int time_on_one_clock(const struct timed_track *target, u64 skip,
			     struct track_timing *timing,
			     struct problem *problem)
{
	const struct disk *disk = target->disk;
	unsigned int tries, nr_restarts;

	/* Passes before and after a far end's restart have no clock in common. */
	for (tries = 0; tries < MAX_TRIES; tries++) {
		nr_restarts = disk->dev->nr_restarts;
		if (time_track(target, skip, timing, problem))
			return -1;
		if (nr_restarts == disk->dev->nr_restarts)
			return 0;
	}
	return failure(problem, "%s: the far end keeps restarting",
		       disk->dev->name);
}

int track_time(const struct disk *disk, unsigned int track, u64 skip,
	       struct track_timing *timing, struct problem *problem)
{
	const struct timed_track target = { disk, track, 0 };

	return time_on_one_clock(&target, skip, timing, problem);
}

int track_time_patiently(const struct disk *disk, unsigned int track, u64 skip,
			 struct track_timing *timing, struct problem *problem)
{
	const struct timed_track target = { disk, track, PATIENT_RETRIES };

	return time_on_one_clock(&target, skip, timing, problem);
}

int timing_skew(const struct track_timing *previous,
		const struct track_timing *next, unsigned int sectors)
{
	const u8 *moved;

	if (!previous->anchored || !next->anchored || !next->interleave ||
	    previous->interleave != next->interleave)
		return -1;
	moved = memchr(next->order, previous->order[0], sectors);
	return moved ? (int)(moved - next->order) : -1;
}

int track_pitch(const struct disk *disk, unsigned int track, u64 skip,
		u32 *slot_us, struct problem *problem)
{
	struct track_timing timing;

	if (track_time(disk, track, skip, &timing, problem))
		return -1;
	/* With every other slot missing, two pass for one. */
	*slot_us = wd_count_bits(timing.timed) * 3 >
				   disk->geometry.sectors * 2U ?
			   timing.slot_us :
			   0;
	return 0;
}

bool pitch_differs(u32 slot_us, u32 other_us)
{
	u32 apart = slot_us > other_us ? slot_us - other_us :
					 other_us - slot_us;

	return apart * 1000 > slot_us * PITCH_TOLERANCE_PERMILLE;
}
