// SPDX-License-Identifier: GPL-2.0-only
/* The few reads that are made only so that the planner can learn a layout. */
#include "transfer.h"

/* When each sector ends in a plain read of the whole track, if all are clean. */
static bool wd_time_track(struct wd_drive *drive, const struct wd_op *op,
			  u32 *done_us)
{
	struct wd_command command = wd_command_for(op, WD_CMD_READ, 1,
						   op->geometry.sectors);
	enum wd_fault fault = wd_start_command(drive, &command);
	struct wd_reply reply;
	unsigned int sector;
	bool clean = !fault;

	for (sector = 1; sector <= command.count; sector++) {
		if (fault && fault != WD_FAULT_CORR)
			break;
		fault = drive->card->ops->read(drive, drive->card->scratch,
					       &reply);
		if (fault == WD_FAULT_CORR)
			wd_note_corrected(wd_track_of(drive, op), sector);
		clean &= !fault;
		done_us[sector] = reply.done_us;
	}
	return clean;
}

/*
 * Learn the track's layout from the read that has just ended. Its first sector
 * is read once more, which measures the revolution. If no operation reads a
 * whole track, one is read for the purpose, but only on a healthy drive.
 */
void wd_learn(struct wd_drive *drive, const struct wd_op *op)
{
	bool no_extra_read = wd_policy_for(drive, op) == WD_POLICY_GENTLE ||
			     drive->counters[WD_COUNT_FAILED] ||
			     drive->counters[WD_COUNT_RECOVERED];
	u32 done_us[WD_MAX_SECTORS + 1];
	struct wd_reply reply;
	enum wd_learning learning;
	unsigned int sector;

	if (!drive->planning || drive->ide || drive->card->readahead.drive)
		return;
	learning = wd_plan_learning(&drive->planner, op);
	if (learning == WD_LEARN_FROM_OP) {
		wd_for_each_sector(sector, op->sectors)
			done_us[sector] = wd_done_us(op, sector);
	} else if (learning == WD_LEARN_NOTHING || no_extra_read ||
		   !wd_multi_sector(op) || !wd_time_track(drive, op, done_us)) {
		return;
	}
	if (wd_read_one(drive, op, 1, WD_CMD_READ, drive->card->scratch,
			&reply))
		return;
	done_us[0] = reply.done_us;
	wd_plan_learn(&drive->planner, op, done_us);
}
