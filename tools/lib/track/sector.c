// SPDX-License-Identifier: GPL-2.0-only
/* Reading one sector. */
#include "lib/track/track.h"

/* Tables on a dead surface must not take longer than a scan of the disk. */
#define MAX_FAILED_RECOVERIES 16

struct wd_op sector_op(const struct disk *disk, struct chs at)
{
	struct wd_op op = track_op(disk, WD_OP_READ, 0,
				   WD_SECTOR_BIT(at.sector));

	op.cylinder = at.cylinder;
	op.head = at.head;
	return op;
}

int sector_read(const struct disk *disk, struct chs at, enum wd_policy policy,
		u8 *sector, struct problem *problem)
{
	struct wd_op op = sector_op(disk, at);
	u8 track[WD_TRACK_BYTES];

	op.policy = policy;
	if (dev_execute(disk->dev, &op, track, problem))
		return -1;
	if (op.fault)
		return op.fault;
	if (!op.result[at.sector].fault)
		memcpy(sector, wd_sector_data(track, at.sector),
		       WD_SECTOR_SIZE);
	return op.result[at.sector].fault;
}

bool disk_read_sector(void *context, u32 lba, u8 *sector)
{
	struct disk_reader *reader = context;
	const struct disk *disk = reader->disk;
	bool recover = reader->nr_unreadable < MAX_FAILED_RECOVERIES;
	int fault;

	if (reader->failed || lba >= wd_capacity(&disk->geometry))
		return false;
	fault = sector_read(disk, geometry_chs(&disk->geometry, lba),
			    recover ? WD_POLICY_NORMAL : WD_POLICY_GENTLE,
			    sector, reader->problem);
	if (fault > 0 && wd_fault_ends_op(fault))
		fault = dev_explain(disk->dev, fault, reader->problem);
	reader->failed = fault < 0;
	reader->nr_unreadable += fault > 0;
	return !fault;
}
