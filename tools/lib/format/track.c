// SPDX-License-Identifier: GPL-2.0-only
/* Steps on one track, which format, tune and interleave share. */
#include "lib/format/track.h"

/* A flaw can spoil one ID or two; a missing one costs up to 10 revolutions. */
#define ID_TRIES 3

/* Known cards differ by 1.5% or more, and the spindle drifts far less. */
#define PITCH_TOLERANCE_PERMILLE 7

static u8 scratch[WD_TRACK_BYTES];

struct wd_op track_op(const struct dev *dev, enum wd_op_code code,
		      unsigned int track, u64 sectors)
{
	return (struct wd_op){
		.code = code,
		.policy = WD_POLICY_GENTLE,
		.cylinder = track / dev->geometry.heads,
		.head = track % dev->geometry.heads,
		.sectors = sectors,
	};
}

void census_add(struct census *census, const struct wd_op *op)
{
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];
		u64 bit = WD_SECTOR_BIT(sector);

		if (!result->attempts)
			continue;
		census->tried |= bit;
		if (result->fault != WD_FAULT_NO_ID &&
		    result->fault != WD_FAULT_TIMEOUT &&
		    result->fault != WD_FAULT_ABORTED)
			census->ids |= bit;
		if (result->fault == WD_FAULT_BAD_MARK)
			census->marks |= bit;
		if (result->fault == WD_FAULT_DATA ||
		    result->fault == WD_FAULT_CORR ||
		    result->fault == WD_FAULT_NO_DAM)
			census->damaged |= bit;
		if (!result->fault && !result->first_fault)
			census->clean |= bit;
	}
}

int track_read(struct dev *dev, unsigned int track, u64 sectors,
	       unsigned int max_failures, void *data, struct census *census,
	       struct problem *problem)
{
	struct wd_op op = track_op(dev, WD_OP_READ, track, sectors);

	if (!sectors)
		return 0;
	op.max_failures = max_failures;
	if (!dev_run(dev, &op, data ? data : scratch, problem)) {
		census_add(census, &op);
		return 0;
	}
	if (op.fault == WD_FAULT_WRITE && op.head)
		problem_format(
			problem, STATUS_FAILED,
			"%s\nIt came with head %u, and some drives answer so if they have fewer heads.",
			problem->text, op.head);
	return -1;
}

int track_has_ids(struct dev *dev, unsigned int track, struct problem *problem)
{
	struct census census = { 0 };
	unsigned int i;

	for (i = 0; i < ID_TRIES && !census.ids; i++) {
		unsigned int sector = 1 + i * dev->geometry.sectors / ID_TRIES;

		if (track_read(dev, track, WD_SECTOR_BIT(sector), 0, NULL,
			       &census, problem))
			return -1;
	}
	return census.ids != 0;
}

int restore_heads(struct dev *dev, struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_RESTORE };

	return dev_run(dev, &op, NULL, problem);
}

/*
 * An ID under another head settles it, since the arm need not move again. One
 * on the cylinder before leaves a single step to go wrong. RESTORE comes last:
 * it takes seconds, and leaves a long seek to go wrong.
 */
int track_locate(struct dev *dev, unsigned int track, struct problem *problem)
{
	unsigned int heads = dev->geometry.heads;
	unsigned int end = track - track % heads + heads;
	unsigned int i;

	for (i = 1; i <= 2 * heads && i <= end; i++) {
		int found;

		if (end - i == track)
			continue;
		found = track_has_ids(dev, end - i, problem);
		if (found)
			return found < 0 ? -1 : 0;
	}
	return restore_heads(dev, problem);
}

int sweep_read(struct dev *dev, struct sweep *sweep, unsigned int track,
	       void *data, struct census *census, struct problem *problem)
{
	unsigned int cylinder = track / dev->geometry.heads;
	bool expected = sweep->nr_blank <= dev->geometry.heads;

	*census = (struct census){ 0 };
	if (track_read(dev, track, whole_track(dev), expected ? ID_TRIES : 1,
		       data, census, problem))
		return -1;
	if (!census->ids && expected && sweep->located != cylinder + 1) {
		sweep->located = cylinder + 1;
		*census = (struct census){ 0 };
		if (track_locate(dev, track, problem) ||
		    track_read(dev, track, whole_track(dev), ID_TRIES, data,
			       census, problem))
			return -1;
	}
	sweep->nr_blank = census->ids ? 0 : sweep->nr_blank + 1;
	return 0;
}

int sweep_read_all(struct dev *dev, struct sweep *sweep, unsigned int track,
		   struct census *census, struct problem *problem)
{
	if (sweep_read(dev, sweep, track, NULL, census, problem))
		return -1;
	if (!census->ids)
		return 0;
	if (track_read(dev, track, whole_track(dev) & ~census->tried, 0, NULL,
		       census, problem))
		return -1;
	/* An ID that was missed once may yet carry a mark. */
	return track_read(dev, track, whole_track(dev) & ~census->ids, 0, NULL,
			  census, problem);
}

static struct wd_op format_op(const struct dev *dev, unsigned int track,
			      const u8 *order, u64 marks, u64 ids)
{
	struct wd_op op = track_op(dev, WD_OP_FORMAT, track, ids);

	memcpy(op.order, order, dev->geometry.sectors);
	op.marks = marks;
	return op;
}

int track_format_blind(struct dev *dev, unsigned int track, const u8 *order,
		       u64 marks, struct problem *problem)
{
	struct wd_op op = format_op(dev, track, order, marks, 0);

	op.flags = WD_OP_BLIND;
	return dev_run(dev, &op, NULL, problem);
}

int track_format_checked(struct dev *dev, unsigned int track, const u8 *order,
			 u64 marks, u64 ids, struct problem *problem)
{
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++) {
		struct wd_op op = format_op(dev, track, order, marks, ids);

		if (attempt && restore_heads(dev, problem))
			return -1;
		if (dev_execute(dev, &op, NULL, problem))
			return -1;
		if (!op.fault)
			return 1;
		if (op.fault != WD_FAULT_NO_ID)
			return dev_explain(dev, op.fault, problem);
	}
	return 0;
}

int track_format(struct dev *dev, unsigned int track, const u8 *order,
		 u64 marks, u64 ids, struct problem *problem)
{
	int done = 0;

	if (ids)
		done = track_format_checked(dev, track, order, marks, ids,
					    problem);
	if (done)
		return done < 0 ? -1 : 0;
	if (track_locate(dev, track, problem))
		return -1;

	/* If the heads were astray, the IDs may be there after all. */
	done = track_has_ids(dev, track, problem);
	if (done > 0)
		done = track_format_checked(dev, track, order, marks,
					    whole_track(dev), problem);
	if (done)
		return done < 0 ? -1 : 0;
	return track_format_blind(dev, track, order, marks, problem);
}

int track_write(struct dev *dev, unsigned int track, u64 sectors, void *data,
		struct problem *problem)
{
	struct wd_op op = track_op(dev, WD_OP_WRITE, track, sectors);

	return sectors ? dev_run(dev, &op, data, problem) : 0;
}

int track_compare(struct dev *dev, unsigned int track, u64 sectors, void *data,
		  struct census *census, struct problem *problem)
{
	unsigned int sector;

	*census = (struct census){ 0 };
	if (track_read(dev, track, sectors, 0, scratch, census, problem))
		return -1;
	wd_for_each_sector(sector, census->clean)
		if (memcmp(wd_sector_data(scratch, sector),
			   wd_sector_data(data, sector), WD_SECTOR_SIZE) != 0)
			census->clean &= ~WD_SECTOR_BIT(sector);
	return 0;
}

int track_time(struct dev *dev, unsigned int track, u64 skip,
	       struct track_timing *timing, struct problem *problem)
{
	return timing_measure(dev, TRACK_ARGS(dev, track), skip, timing,
			      problem);
}

int track_pitch(struct dev *dev, unsigned int track, u64 skip, u32 *slot_us,
		struct problem *problem)
{
	struct track_timing timing;

	if (track_time(dev, track, skip, &timing, problem))
		return -1;
	/* With every other slot missing, two pass for one. */
	*slot_us = wd_count_bits(timing.timed) * 3 >
				   dev->geometry.sectors * 2U ?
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

bool sector_is_fill(const u8 *sector)
{
	return !memcmp(sector, sector + 1, WD_SECTOR_SIZE - 1);
}
