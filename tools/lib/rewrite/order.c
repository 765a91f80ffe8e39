// SPDX-License-Identifier: GPL-2.0-only
/* The table of a track that is to be formatted again as it was. */
#include "lib/rewrite/rewrite.h"

/* Tracks on either side that may show where the index is. */
#define MAX_REFERENCE_DISTANCE 4
#define MAX_SLOT_TRIES	       16

/* When a long read of @sector ended; 0 if it failed. */
static int read_ends(struct rewriter *rewriter, unsigned int track,
		     unsigned int sector, u64 *at_us)
{
	struct wd_op op = track_op(rewriter->disk, WD_OP_READ_LONG, track,
				   WD_SECTOR_BIT(sector));
	u8 data[WD_TRACK_BYTES];

	op.flags |= WD_OP_IN_ORDER;
	if (dev_run(rewriter->disk->dev, &op, data, rewriter->problem))
		return -1;
	*at_us = wd_result_good(&op.result[sector]) ?
			 op.start_us + op.result[sector].done_us :
			 0;
	return 0;
}

/* 1 with a track near @track whose first slot is known, 0 if none is, or -1. */
static int find_reference(struct rewriter *rewriter, unsigned int track,
			  unsigned int *found, struct track_timing *timing)
{
	const struct disk *disk = rewriter->disk;
	unsigned int i, total = disk->geometry.cylinders * disk->geometry.heads;

	for (i = 2; i < 2 * (MAX_REFERENCE_DISTANCE + 1); i++) {
		*found = i % 2 ? track + i / 2 : track - i / 2;
		if (*found >= total)
			continue;
		if (locate(&rewriter->locator, *found) < 0 ||
		    track_time(disk, *found, 0, timing, rewriter->problem))
			return -1;
		if (timing->anchored)
			return 1;
	}
	return 0;
}

/*
 * A mark beside the index hides the gap there, but all tracks share the index.
 * 1 with the @slot of @sector, once two timings agree; 0 if none do, or -1.
 */
static int find_slot(struct rewriter *rewriter, unsigned int track,
		     unsigned int sector, unsigned int *slot)
{
	struct track_timing known;
	unsigned int i, reference, previous = WD_MAX_SECTORS;
	int found = find_reference(rewriter, track, &reference, &known);
	u64 first_us, own_us;

	for (i = 0; found > 0 && i < MAX_SLOT_TRIES; i++) {
		if (locate(&rewriter->locator, reference) < 0 ||
		    read_ends(rewriter, reference, known.order[0], &first_us) ||
		    read_ends(rewriter, track, sector, &own_us))
			return -1;
		if (!first_us || own_us <= first_us)
			continue;
		*slot = (own_us - first_us + known.slot_us / 2) %
			known.revolution_us / known.slot_us;
		if (*slot == previous &&
		    *slot < rewriter->disk->geometry.sectors)
			return 1;
		previous = *slot;
	}
	return found < 0 ? -1 : 0;
}

/* The regular table that has @sector in @slot. */
static void turn_table(struct track_timing *timing, unsigned int sectors,
		       unsigned int sector, unsigned int slot)
{
	u8 *order = timing->order;
	unsigned int from;

	interleave_table(sectors, timing->interleave, 0, order);
	from = wd_lowest_bit(
		slots_of_sectors(order, sectors, WD_SECTOR_BIT(sector)));
	interleave_table(sectors, timing->interleave, slot + sectors - from,
			 order);
}

/* Put the sectors that were not timed into the empty slots. Returns them. */
static u64 fill_holes(u8 *order, unsigned int sectors)
{
	u64 missing = WD_TRACK_MASK(sectors) &
		      ~sectors_in_slots(order, sectors, (u64)-1);
	unsigned int sector;

	wd_for_each_sector(sector, missing)
		*(u8 *)memchr(order, 0, sectors) = sector;
	return missing;
}

int rewrite_find_order(struct rewriter *rewriter, unsigned int track, u64 marks,
		       struct track_timing *timing)
{
	unsigned int slot = 0, sectors = rewriter->disk->geometry.sectors;
	u64 missing;
	int certain;

	if (track_time_patiently(rewriter->disk, track, marks, timing,
				 rewriter->problem))
		return -1;
	if (!timing->timed) {
		interleave_table(sectors, FALLBACK_INTERLEAVE, 0,
				 timing->order);
		return 0;
	}
	if (!timing->interleave) {
		missing = fill_holes(timing->order, sectors);
		return timing->certain ||
		       (timing->anchored && !(missing & ~marks));
	}
	certain = timing->anchored ?
			  1 :
			  find_slot(rewriter, track, timing->order[0], &slot);
	if (certain >= 0)
		turn_table(timing, sectors, timing->order[0],
			   certain ? slot : 0);
	return certain;
}
