// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order of a track's sectors, found by timing reads.
 *
 * A read ends when its sector has passed the head, so the time of that, modulo
 * a revolution, is the sector's place on the track: its phase. Long reads serve
 * best, since they come from the platter and the card corrects nothing in them.
 */
#include <stdlib.h>

#include "lib/interleave.h"
#include "lib/timing.h"

#define NOMINAL_REVOLUTION_US 16667
/* A track that is worse than this is not worth the wear. */
#define MAX_FAILURES 5
#define MIN_TIMED    2

struct pass {
	u64 read;
	u64 done_us[WD_MAX_SECTORS + 1];
};

struct point {
	u32 phase_us;
	u8 sector;
};

/* The timed sectors as they pass the head. */
struct ring {
	struct point points[WD_MAX_SECTORS];
	unsigned int count;
	unsigned int sectors;
	u32 revolution_us;
};

/* The slots that follow if a certain sector is the first after the index. */
struct fit {
	u8 order[WD_MAX_SECTORS + 1];
	unsigned int span; /* slots from the first sector to the last */
	u32 slot_us;
	u32 error_us;
};

static int run_pass(struct dev *dev, const struct chs *track, u64 sectors,
		    struct pass *pass, struct problem *problem)
{
	struct wd_op op = {
		.code = WD_OP_READ_LONG,
		.policy = WD_POLICY_GENTLE,
		.max_failures = MAX_FAILURES,
		.cylinder = track->cylinder,
		.head = track->head,
		.sectors = sectors,
	};
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	pass->read = 0;
	if (!sectors)
		return 0;
	if (dev_run(dev, &op, data, problem))
		return -1;
	wd_for_each_sector(sector, sectors) {
		if (!wd_result_good(&op.result[sector]))
			continue;
		pass->read |= WD_SECTOR_BIT(sector);
		pass->done_us[sector] = op.start_us + op.result[sector].done_us;
	}
	return 0;
}

static u64 divide_closest(u64 dividend, u32 divisor)
{
	return (dividend + divisor / 2) / divisor;
}

/* @span_us is a whole number of revolutions of about @guess_us. */
static u32 refine(u32 guess_us, u64 span_us)
{
	u32 turns = divide_closest(span_us, guess_us);

	return turns ? divide_closest(span_us, turns) : guess_us;
}

static int compare_times(const void *a, const void *b)
{
	u32 left = *(const u32 *)a, right = *(const u32 *)b;

	return (left > right) - (left < right);
}

static int compare_points(const void *a, const void *b)
{
	return compare_times(&((const struct point *)a)->phase_us,
			     &((const struct point *)b)->phase_us);
}

static u32 median(u32 *times, unsigned int count)
{
	qsort(times, count, sizeof(*times), compare_times);
	return times[count / 2];
}

static u32 revolution_of(const struct pass *first, const struct pass *second,
			 u32 guess_us)
{
	unsigned int sector, count = 0;
	u32 times[WD_MAX_SECTORS];

	wd_for_each_sector(sector, second->read)
		times[count++] = refine(guess_us,
					second->done_us[sector] -
						first->done_us[sector]);
	return count ? median(times, count) : guess_us;
}

/* Keep the sectors that both passes found in one place. */
static void place_sectors(struct ring *ring, const struct pass *first,
			  const struct pass *second)
{
	u32 turn = ring->revolution_us, leeway = turn / ring->sectors / 4;
	unsigned int sector;

	wd_for_each_sector(sector, second->read) {
		u32 early = first->done_us[sector] % turn;
		u32 late = second->done_us[sector] % turn;
		u32 lag = (late + turn - early) % turn;

		/* The host can only be late, so the earlier time is truer. */
		if (lag <= leeway || turn - lag <= leeway)
			ring->points[ring->count++] = (struct point){
				lag <= leeway ? early : late, sector
			};
	}
	qsort(ring->points, ring->count, sizeof(*ring->points), compare_points);
}

static u32 gap_after(const struct ring *ring, unsigned int index)
{
	u32 from = ring->points[index % ring->count].phase_us;
	u32 to = ring->points[(index + 1) % ring->count].phase_us;

	return (to + ring->revolution_us - from) % ring->revolution_us;
}

/* Most sectors have a timed neighbour, so most gaps are one slot. */
static u32 usual_gap(const struct ring *ring)
{
	u32 gaps[WD_MAX_SECTORS];
	unsigned int i, count = 0;

	for (i = 0; i < ring->count; i++)
		if (gap_after(ring, i) <= ring->revolution_us / ring->sectors)
			gaps[count++] = gap_after(ring, i);
	return count ? median(gaps, count) : 0;
}

static bool fit_from(const struct ring *ring, unsigned int start, u32 slot_us,
		     struct fit *fit)
{
	unsigned int i, end = start + ring->count - 1;

	*fit = (struct fit){ .order[0] = ring->points[start].sector };
	for (i = start; i < end; i++) {
		u32 gap = gap_after(ring, i);
		u32 slots = divide_closest(gap, slot_us);
		u32 error = abs((int)(gap - slots * slot_us));

		fit->span += slots;
		if (!slots || fit->span >= ring->sectors)
			return false;
		fit->order[fit->span] =
			ring->points[(i + 1) % ring->count].sector;
		if (error > fit->error_us)
			fit->error_us = error;
	}
	if (!fit->span)
		return false;
	fit->slot_us = divide_closest(
		ring->revolution_us - gap_after(ring, end), fit->span);
	return fit->error_us < slot_us / 3;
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
	u32 slot_us = usual_gap(ring), least_us = slot_us;
	unsigned int i, nr_fits = 0, span = 0;
	struct fit fit;

	if (!slot_us)
		return;
	for (i = 0; i < ring->count; i++)
		if (fit_from(ring, i, slot_us, &fit) && fit.error_us < least_us)
			least_us = fit.error_us;
	for (i = 0; i < ring->count; i++) {
		if (!fit_from(ring, i, slot_us, &fit) ||
		    fit.error_us > 2 * least_us + slot_us / 16)
			continue;
		nr_fits++;
		if (timing->interleave)
			continue;
		timing->interleave = interleave_of(fit.order, ring->sectors);
		timing->slot_us = fit.slot_us;
		memcpy(timing->order, fit.order, sizeof(timing->order));
		span = fit.span;
	}
	if (!nr_fits)
		return;

	timing->revolution_us = ring->revolution_us;
	for (i = 0; i < ring->count; i++)
		timing->timed |= WD_SECTOR_BIT(ring->points[i].sector);
	/* An untimed sector beside the index may lie on either side of it. */
	timing->anchored = nr_fits == 1 && span == ring->sectors - 1;
	if (timing->anchored)
		fill_last_hole(timing, ring->sectors);
}

/*
 * The two passes lie too far apart to count the revolutions between them at
 * the nominal speed. One sector, read twice running, gives a closer speed.
 */
static int guess_revolution(struct dev *dev, const struct chs *track,
			    const struct pass *first, u32 *guess_us,
			    struct problem *problem)
{
	struct pass once, twice;
	unsigned int sector;

	*guess_us = NOMINAL_REVOLUTION_US;
	wd_for_each_sector(sector, first->read) {
		if (run_pass(dev, track, WD_SECTOR_BIT(sector), &once,
			     problem) ||
		    run_pass(dev, track, once.read, &twice, problem))
			return -1;
		if (twice.read) {
			*guess_us = revolution_of(&once, &twice, *guess_us);
			*guess_us = revolution_of(first, &twice, *guess_us);
			break;
		}
	}
	return 0;
}

int timing_measure(struct dev *dev, unsigned int cylinder, unsigned int head,
		   u64 skip, struct track_timing *timing,
		   struct problem *problem)
{
	struct ring ring = { .sectors = dev->geometry.sectors };
	const struct chs track = { cylinder, head, 0 };
	struct pass first, second;
	u32 guess_us;

	*timing = (struct track_timing){ 0 };
	if (run_pass(dev, &track, WD_TRACK_MASK(ring.sectors) & ~skip, &first,
		     problem))
		return -1;
	if (wd_count_bits(first.read) < MIN_TIMED)
		return 0;
	if (guess_revolution(dev, &track, &first, &guess_us, problem) ||
	    run_pass(dev, &track, first.read, &second, problem))
		return -1;

	ring.revolution_us = revolution_of(&first, &second, guess_us);
	place_sectors(&ring, &first, &second);
	if (ring.count >= MIN_TIMED)
		arrange(&ring, timing);
	return 0;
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
