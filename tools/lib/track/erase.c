// SPDX-License-Identifier: GPL-2.0-only
/* FORMAT of one track, with what proof there is that the heads are on it. */
#include "lib/track/track.h"

static struct wd_op format_op(const struct disk *disk, unsigned int track,
			      const u8 *order, u64 marks, u64 ids)
{
	struct wd_op op = track_op(disk, WD_OP_FORMAT, track, ids);

	memcpy(op.order, order, disk->geometry.sectors);
	op.marks = marks;
	return op;
}

int track_format_blind(const struct disk *disk, unsigned int track,
		       const u8 *order, u64 marks, struct problem *problem)
{
	struct wd_op op = format_op(disk, track, order, marks, 0);

	op.flags = WD_OP_BLIND;
	return dev_run(disk->dev, &op, NULL, problem);
}

int track_format_checked(const struct disk *disk, unsigned int track,
			 const u8 *order, u64 marks, u64 ids,
			 struct problem *problem)
{
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++) {
		struct wd_op op = format_op(disk, track, order, marks, ids);

		if (attempt && restore_heads(disk, problem))
			return -1;
		if (dev_execute(disk->dev, &op, NULL, problem))
			return -1;
		if (!op.fault)
			return 1;
		if (op.fault != WD_FAULT_NO_ID)
			return dev_explain(disk->dev, op.fault, problem);
	}
	return 0;
}

int track_format(const struct disk *disk, unsigned int track, const u8 *order,
		 u64 marks, u64 ids, struct problem *problem)
{
	int done = 0;

	if (ids)
		done = track_format_checked(disk, track, order, marks, ids,
					    problem);
	if (done)
		return done < 0 ? -1 : 0;
	if (track_locate(disk, track, problem))
		return -1;

	/* After a mis-seek, the IDs may be there after all. */
	done = track_has_ids(disk, track, problem);
	if (done > 0)
		done = track_format_checked(disk, track, order, marks,
					    whole_track(disk), problem);
	if (done)
		return done < 0 ? -1 : 0;
	return track_format_blind(disk, track, order, marks, problem);
}
