// SPDX-License-Identifier: GPL-2.0-only
/* Finding the interleave and skews that suit this card, drive and host. */
#include "lib/track/track.h"

/* Wider ones are timed only for a host that misses its turn at all of these. */
#define USUAL_WIDEST 8
#define ROUNDS	     3
#define NEVER	     ((u32)-1)

struct tuner {
	struct locator *locator;
	const struct disk *disk;
	unsigned int track;
	struct track_timing timing;
	struct problem *problem;
	u8 data[WD_TRACK_BYTES];
};

static int lay_out(struct tuner *tuner, unsigned int interleave)
{
	const struct disk *disk = tuner->disk;
	u8 order[WD_MAX_SECTORS];
	const struct format_request request = {
		.track = tuner->track,
		.order = order,
		.ids = whole_track(disk),
		.amid_data = true,
	};

	interleave_table(disk->geometry.sectors, interleave, 0, order);
	return track_format(tuner->locator, &request);
}

/* As DOS reads: left to itself, the driver would hide a poor interleave. */
static int time_read(struct tuner *tuner, u32 *us)
{
	const struct disk *disk = tuner->disk;
	unsigned int last = disk->geometry.sectors;
	struct wd_op op = track_op(disk, WD_OP_READ, tuner->track,
				   whole_track(disk));
	struct track_results results = { 0 };

	/* A write empties the WD1006's cache. */
	memset(tuner->data, 0, WD_SECTOR_SIZE);
	if (track_write(disk, tuner->track, WD_SECTOR_BIT(1), tuner->data,
			tuner->problem))
		return -1;
	op.flags = WD_OP_IN_ORDER;
	if (dev_run(disk->dev, &op, tuner->data, tuner->problem))
		return -1;
	track_results_add(&results, op.result, op.sectors);
	*us = NEVER;
	if (results.clean != op.sectors)
		return 0;
	/* From sector 1 until it comes round again after the last. */
	*us = op.result[last].done_us - op.result[1].done_us;
	*us = (*us / REVOLUTION_US + 1) * REVOLUTION_US;
	return 0;
}

static u32 median(u32 a, u32 b, u32 c)
{
	u32 low = a < b ? a : b, high = a < b ? b : a;

	return c < low ? low : c > high ? high : c;
}

static int time_interleave(struct tuner *tuner, unsigned int interleave,
			   u32 *us)
{
	u32 rounds[ROUNDS];
	unsigned int i;

	if (lay_out(tuner, interleave))
		return -1;
	for (i = 0; i < ROUNDS; i++)
		if (time_read(tuner, &rounds[i]))
			return -1;
	*us = median(rounds[0], rounds[1], rounds[2]);
	if (*us == NEVER)
		return failure(
			tuner->problem,
			"%s: the test track %u/%u does not read cleanly once it is formatted",
			tuner->disk->dev->name,
			TRACK_ARGS(tuner->disk, tuner->track));
	return 0;
}

static int choose_interleave(struct tuner *tuner, struct tuning *tuning,
			     unsigned int *best)
{
	unsigned int i;

	*best = 1;
	for (i = 1; i < tuner->disk->geometry.sectors; i++) {
		if (i > USUAL_WIDEST &&
		    tuning->track_us[*best] < i * REVOLUTION_US)
			break;
		if (time_interleave(tuner, i, &tuning->track_us[i]))
			return -1;
		tuning->widest = i;
		if (tuning->track_us[i] < tuning->track_us[*best])
			*best = i;
	}
	return 0;
}

/* When a read of one sector ended; 0 if it was not clean. */
static int read_ends(struct tuner *tuner, unsigned int track,
		     unsigned int sector, u64 *at_us)
{
	struct wd_op op = track_op(tuner->disk, WD_OP_READ, track,
				   WD_SECTOR_BIT(sector));

	if (dev_run(tuner->disk->dev, &op, tuner->data, tuner->problem))
		return -1;
	*at_us = wd_result_good(&op.result[sector]) ?
			 op.start_us + op.result[sector].done_us :
			 0;
	return 0;
}

/* A read on another track, and at once another on the test track. */
struct hop {
	unsigned int from_track;
	unsigned int from_sector;
	unsigned int to_sector;
};

/* Lower @least_us if the hop is quicker every time. */
static int time_hop(struct tuner *tuner, const struct hop *hop, u32 *least_us)
{
	u64 left_us, arrived_us, worst_us = 0;
	unsigned int i;

	for (i = 0; i < ROUNDS; i++) {
		if (read_ends(tuner, hop->from_track, hop->from_sector,
			      &left_us) ||
		    read_ends(tuner, tuner->track, hop->to_sector, &arrived_us))
			return -1;
		/* One mis-seek must not spoil all the hops after it. */
		if (!arrived_us)
			return locate(tuner->locator, tuner->track) < 0 ? -1 :
									  0;
		if (!left_us ||
		    arrived_us - left_us + tuner->timing.slot_us / 8 >=
			    *least_us)
			return 0;
		if (arrived_us - left_us > worst_us)
			worst_us = arrived_us - left_us;
	}
	*least_us = worst_us;
	return 0;
}

/*
 * How many slots on, from the last one read on @from_track, the first lies that
 * can be caught on the test track; 0 if no hop could be timed. Hops start from
 * several places, since one across the long gap at the index counts too many.
 */
static int count_hop(struct tuner *tuner, unsigned int from_track,
		     unsigned int *slots)
{
	unsigned int i, sectors = tuner->disk->geometry.sectors;
	struct hop hop = { .from_track = from_track };
	u32 least_us = NEVER, slot_us = tuner->timing.slot_us;

	for (i = 0; i < ROUNDS; i++) {
		hop.from_sector = 1 + i * sectors / ROUNDS;
		for (hop.to_sector = 1; hop.to_sector <= sectors;
		     hop.to_sector++)
			if (time_hop(tuner, &hop, &least_us))
				return -1;
	}
	*slots = 0;
	if (least_us == NEVER)
		return 0;
	/* Round up, allowing an eighth of a slot for the clock's error. */
	least_us = (least_us - slot_us / 8) % tuner->timing.revolution_us;
	*slots = least_us / slot_us + 1;
	if (*slots > sectors)
		*slots = sectors;
	return 0;
}

/* From any head of @cylinder that reads, except the test track's own. */
static int count_hop_from(struct tuner *tuner, unsigned int cylinder,
			  unsigned int *slots)
{
	const struct wd_geometry *geometry = &tuner->disk->geometry;
	unsigned int head;

	*slots = 0;
	if (!tuner->timing.slot_us || cylinder >= geometry->cylinders)
		return 0;
	for (head = geometry->heads; head-- && !*slots;) {
		unsigned int track = cylinder * geometry->heads + head;
		int found;

		if (track == tuner->track)
			continue;
		found = track_has_ids(tuner->disk, track, tuner->problem);
		if (found < 0 || (found && count_hop(tuner, track, slots)))
			return -1;
	}
	return 0;
}

/* The skew that puts sector 1 @slots after the previous track's last sector. */
static unsigned int skew_for(unsigned int sectors, unsigned int interleave,
			     unsigned int slots)
{
	u8 order[WD_MAX_SECTORS];
	u64 last;

	interleave_table(sectors, interleave, 0, order);
	last = slots_of_sectors(order, sectors, WD_SECTOR_BIT(sectors));
	return (wd_lowest_bit(last) + slots) % sectors;
}

static int choose_head_skew(struct tuner *tuner, struct spacing *spacing)
{
	const struct wd_geometry *geometry = &tuner->disk->geometry;
	unsigned int slots;

	if (count_hop_from(tuner, tuner->track / geometry->heads, &slots))
		return -1;
	if (!slots && geometry->heads > 1)
		notice("no head switch could be timed, so none is allowed for");
	/* What the host needs between two sectors, it needs here too. */
	if (slots < spacing->interleave)
		slots = spacing->interleave;
	spacing->head_skew = skew_for(geometry->sectors, spacing->interleave,
				      slots);
	return 0;
}

static int choose_cylinder_skew(struct tuner *tuner, struct spacing *spacing)
{
	const struct wd_geometry *geometry = &tuner->disk->geometry;
	unsigned int slots, cylinder = tuner->track / geometry->heads;

	if (count_hop_from(tuner, cylinder ? cylinder - 1 : 1, &slots))
		return -1;
	if (!slots)
		notice("no seek could be timed, so none is allowed for");
	/* Settling varies, and to be a slot early costs a whole revolution. */
	spacing->cylinder_skew =
		skew_for(geometry->sectors, spacing->interleave,
			 slots ? slots + 1 : spacing->interleave);
	return 0;
}

int tune(struct locator *locator, unsigned int track, unsigned int parts,
	 struct spacing *spacing, struct tuning *tuning)
{
	const struct disk *disk = locator->disk;
	struct tuner tuner = { .locator = locator,
			       .disk = disk,
			       .track = track,
			       .problem = locator->problem };
	int rotates = locate(locator, track) < 0 ?
			      -1 :
			      disk_rotates(disk, track, whole_track(disk),
					   tuner.problem);

	*tuning = (struct tuning){ .track = track };
	if (!rotates)
		notice("%s: the disk does not seem to turn, as in an emulator, so nothing is measured",
		       disk->dev->name);
	if (rotates <= 0)
		return rotates;
	if ((parts & TUNE_INTERLEAVE) &&
	    choose_interleave(&tuner, tuning, &spacing->interleave))
		return -1;
	if (!(parts & ~TUNE_INTERLEAVE))
		return 0;
	/* A hop is two operations; a link's round trip would lie between. */
	if (!dev_can(disk->dev, DEV_CAN_CHAIN)) {
		notice("%s: skews cannot be measured over a link, so they are taken as 0",
		       disk->dev->name);
		return 0;
	}
	if (lay_out(&tuner, spacing->interleave) ||
	    track_time(disk, track, 0, &tuner.timing, tuner.problem))
		return -1;
	if ((parts & TUNE_HEAD_SKEW) && choose_head_skew(&tuner, spacing))
		return -1;
	if (parts & TUNE_CYLINDER_SKEW)
		return choose_cylinder_skew(&tuner, spacing);
	return 0;
}
