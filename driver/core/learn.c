// SPDX-License-Identifier: GPL-2.0-only
/* The few reads that are made only so that the planner can learn a layout. */
#include "recover.h"
#include "track.h"

/* When each sector ends in a plain read of the whole track, if all are clean. */
static bool wd_survey(struct wd_drive *drive, const struct wd_op *op,
		      u32 *done_us)
{
	struct wd_run run = { .first = 1, .count = drive->geometry.sectors };
	struct wd_command command = wd_command_for(op, WD_CMD_READ, run);
	enum wd_fault fault = wd_start(drive, &command);
	struct wd_reply reply;
	unsigned int sector;
	bool clean = !fault;

	for (sector = 1; sector <= run.count; sector++) {
		if (fault && fault != WD_FAULT_CORR)
			break;
		fault = wd_tf_read(drive, &command, drive->card->scratch,
				   &reply);
		if (fault == WD_FAULT_CORR)
			wd_suspect(wd_place_of(drive, op), sector);
		clean &= !fault;
		done_us[sector] = reply.done_us;
	}
	return clean;
}

/*
 * Learn the track's layout from the read that has just ended. Its first sector
 * is read once more, which measures the revolution. A drive that never gets a
 * whole track to read, and has been healthy, is given one.
 */
void wd_learn(struct wd_drive *drive, const struct wd_op *op)
{
	bool spare = wd_policy_for(drive, op) == WD_POLICY_GENTLE ||
		     drive->counters[WD_COUNT_FAILED] ||
		     drive->counters[WD_COUNT_RECOVERED];
	u32 done_us[WD_MAX_SECTORS + 1];
	struct wd_reply reply;
	enum wd_lesson lesson;
	unsigned int sector;

	if (!drive->planning || drive->ide || drive->card->flight.drive)
		return;
	lesson = wd_plan_lesson(&drive->planner, op);
	if (lesson == WD_LESSON_AT_HAND) {
		wd_for_each_sector(sector, op->sectors)
			done_us[sector] = (u32)op->start_us +
					  op->result[sector].done_us;
	} else if (lesson == WD_LESSON_NONE || spare ||
		   !wd_survey(drive, op, done_us)) {
		return;
	}
	if (wd_read_one(drive, op, 1, WD_CMD_READ | WD_CMD_ONCE,
			drive->card->scratch, &reply))
		return;
	done_us[0] = reply.done_us;
	wd_plan_learn(&drive->planner, op, done_us);
}
