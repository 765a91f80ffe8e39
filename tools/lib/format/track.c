// SPDX-License-Identifier: GPL-2.0-only
/* Steps on one track, which format, tune and interleave share. */
#include "lib/format/track.h"

/* A flaw can spoil one ID or two; a missing one costs up to 10 revolutions. */
#define ID_TRIES 3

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
		if (!result->fault && !result->first_fault)
			census->clean |= bit;
	}
}

int track_read(struct dev *dev, unsigned int track, u64 sectors,
	       unsigned int max_failures, void *data, struct census *census,
	       struct problem *problem)
{
	static u8 unwanted[WD_TRACK_BYTES];
	struct wd_op op = track_op(dev, WD_OP_READ, track, sectors);

	if (!sectors)
		return 0;
	op.max_failures = max_failures;
	if (dev_run(dev, &op, data ? data : unwanted, problem))
		return -1;
	census_add(census, &op);
	return 0;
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

bool sector_is_fill(const u8 *sector)
{
	return !memcmp(sector, sector + 1, WD_SECTOR_SIZE - 1);
}
