// SPDX-License-Identifier: GPL-2.0-only
/* Admits an operation, runs it, and updates the drive's state and counters. */
#include "transfer.h"

/* A drive that was running gets less time than one that is spinning up. */
#define WD_DROPOUT_TIMEOUT_S 20
#define WD_MAX_DROPOUTS	     4
/* A drive that was last found not ready so long ago gets a fresh start. */
#define WD_DROPOUT_MEMORY_US (10 * WD_SECOND_US)

void wd_card_init(struct wd_card *card, const struct wd_card_ops *ops)
{
	unsigned int unit;

	memset(card, 0, sizeof(*card));
	card->ops = ops;
	card->ready_timeout_s = WD_READY_TIMEOUT_S;
	for (unit = 0; unit < WD_NR_UNITS; unit++) {
		struct wd_drive *drive = &card->drives[unit];

		drive->card = card;
		drive->unit = unit;
		drive->policy = WD_POLICY_NORMAL;
		drive->planning = true;
		drive->next_position_check = WD_FIRST_POSITION_CHECK;
	}
}

static void wd_adopt_geometry(struct wd_drive *drive,
			      const struct wd_geometry *geometry)
{
	bool renumbered = geometry->zero_based != drive->geometry.zero_based;

	/* What the card has corrected now goes by another number. */
	if (renumbered && drive->card->corrected_track.drive == drive)
		drive->card->corrected_sectors = WD_TRACK_MASK(WD_MAX_SECTORS);
	if (renumbered || geometry->heads != drive->geometry.heads ||
	    geometry->sectors != drive->geometry.sectors) {
		drive->setup.parameters = false;
		drive->silent_heads = 0;
		wd_plan_forget(&drive->planner);
	}
	if (geometry->step != drive->geometry.step)
		drive->setup.step = false;
	/* Under another geometry, the heads may have been sent past the end. */
	if (geometry->step != drive->geometry.step ||
	    geometry->cylinders != drive->geometry.cylinders)
		drive->setup.restored = false;
	drive->geometry = *geometry;
}

/* No ID lies in the landing zone, so the position is checked on the way. */
static enum wd_fault wd_park(struct wd_drive *drive)
{
	enum wd_fault fault;

	wd_doubt_position(drive);
	fault = wd_seek(drive, drive->geometry.landing);
	drive->parked = !fault;

	/* Past its last cylinder a drive may lock its arm, or recalibrate. */
	if (drive->geometry.landing >= drive->geometry.cylinders)
		drive->setup.homed = drive->setup.restored = false;
	return fault;
}

static enum wd_fault wd_dispatch(struct wd_drive *drive, struct wd_op *op,
				 void *data)
{
	if (op->code == WD_OP_EXAMINE)
		return wd_examine(drive);

	wd_adopt_geometry(drive, &op->geometry);
	if (op->cylinder != drive->op_cylinder) {
		drive->op_cylinder = op->cylinder;
		drive->restores_here = 0;
		drive->dropouts_here = 0;
	}

	switch (op->code) {
	case WD_OP_FORMAT:
		return wd_format_track(drive, op);
	case WD_OP_SEEK:
		return wd_seek(drive, op->cylinder);
	case WD_OP_RESTORE:
		return drive->no_track0 ? WD_FAULT_NO_TRACK0 :
					  wd_restore(drive);
	case WD_OP_PARK:
		return wd_park(drive);
	default:
		return wd_transfer_track(drive, op, data);
	}
}

/*
 * Each drop-out gets a deadline of its own. Their number on one cylinder is
 * limited too, or a drive that always fails there would be restored for ever.
 */
static enum wd_fault wd_await_drive(struct wd_drive *drive,
				    const struct wd_op *op)
{
	u64 now_us = drive->card->now_us(drive->card);
	u32 seconds = drive->card->ready_timeout_s;

	if (op->start_us - drive->not_ready_us > WD_DROPOUT_MEMORY_US) {
		drive->dropouts_here = 0;
		if (drive->state == WD_STATE_WAITING)
			drive->state = WD_STATE_UNTOUCHED;
	}
	drive->not_ready_us = now_us;

	if (drive->state != WD_STATE_UNTOUCHED &&
	    seconds > WD_DROPOUT_TIMEOUT_S)
		seconds = WD_DROPOUT_TIMEOUT_S;
	/* A drive that has been set up again was back in between. */
	if (drive->state != WD_STATE_WAITING || drive->setup.parameters) {
		drive->ready_deadline_us = now_us + (u64)seconds * WD_SECOND_US;
		drive->dropouts_here++;
	}
	drive->state = WD_STATE_WAITING;
	wd_doubt_position(drive);

	if (now_us >= drive->ready_deadline_us ||
	    drive->dropouts_here > WD_MAX_DROPOUTS)
		return WD_FAULT_DEAD;
	return WD_FAULT_NOT_READY;
}

static enum wd_fault wd_update_state(struct wd_drive *drive,
				     const struct wd_op *op,
				     enum wd_fault fault)
{
	if (fault == WD_FAULT_NOT_READY)
		fault = wd_await_drive(drive, op);
	else if (fault != WD_FAULT_CANCELLED)
		drive->state = WD_STATE_RUNNING;

	if (wd_drive_stuck(drive))
		fault = WD_FAULT_DEAD;
	if (fault == WD_FAULT_DEAD)
		drive->state = WD_STATE_DEAD;

	/* If one reset has not cleared it, more would only hold up the card. */
	if (fault == WD_FAULT_WRITE && drive->last_fault != WD_FAULT_WRITE)
		drive->card->ops->clear_write_fault(drive);
	if (fault == WD_FAULT_WRITE && wd_op_writes(op))
		drive->write_fault = true;
	drive->last_fault = fault;
	return fault;
}

static void wd_count_sectors(struct wd_drive *drive, const struct wd_op *op)
{
	u64 *counters = drive->counters;
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];

		if (result->fault) {
			counters[WD_COUNT_FAILED]++;
		} else if (result->attempts) {
			counters[op->code == WD_OP_WRITE ? WD_COUNT_WRITTEN :
							   WD_COUNT_READ]++;
			if (result->first_fault)
				counters[WD_COUNT_RECOVERED]++;
			if (result->grade == WD_GRADE_CORRECTED)
				counters[WD_COUNT_CORRECTED]++;
		}
	}
}

static bool wd_continues_readahead(struct wd_drive *drive,
				   const struct wd_op *op)
{
	struct wd_track track = wd_track_of(drive, op);

	return wd_same_track(drive->card->readahead, track) &&
	       op->code == WD_OP_READ && !(op->flags & WD_OP_IN_ORDER) &&
	       op->sectors == WD_TRACK_MASK(drive->geometry.sectors) &&
	       !memcmp(&op->geometry, &drive->geometry, sizeof(op->geometry)) &&
	       !wd_corrected_sectors(track);
}

static enum wd_fault wd_admit_and_run(struct wd_drive *drive, struct wd_op *op,
				      void *data)
{
	enum wd_fault fault;

	if (wd_op_problem(op))
		return WD_FAULT_INVALID;
	if (wd_op_writes(op) && wd_read_only(drive))
		return WD_FAULT_READ_ONLY;
	if (wd_cancelled(drive))
		return WD_FAULT_CANCELLED;
	if (!wd_continues_readahead(drive, op))
		wd_readahead_drain(drive->card);
	if (op->code == WD_OP_DIAGNOSE)
		return drive->card->ops->diagnose(drive);
	if (op->code == WD_OP_REVIVE) {
		wd_revive(drive);
		return WD_FAULT_NONE;
	}
	if (drive->state == WD_STATE_DEAD)
		return WD_FAULT_DEAD;
	if (wd_op_writes(op) && drive->write_fault)
		return WD_FAULT_WRITE;

	fault = wd_update_state(drive, op, wd_dispatch(drive, op, data));
	if (fault != WD_FAULT_NOT_READY &&
	    (op->code == WD_OP_READ || op->code == WD_OP_WRITE))
		wd_count_sectors(drive, op);
	return fault;
}

enum wd_fault wd_execute(struct wd_drive *drive, struct wd_op *op, void *data)
{
	struct wd_card *card = drive->card;
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors)
		op->result[sector] = (struct wd_result){ 0 };
	op->start_us = card->now_us(card);
	op->fault = wd_admit_and_run(drive, op, data);
	op->elapsed_us = wd_now(card) - (u32)op->start_us;
	return op->fault;
}

void wd_drive_info(const struct wd_drive *drive, struct wd_info *info)
{
	const struct wd_card *card = drive->card;

	memset(info, 0, sizeof(*info));
	info->unit = drive->unit;
	info->state = drive->state;
	info->policy = drive->policy;
	info->status = drive->status;
	info->diagnostic = card->diagnostic;
	info->flags = (wd_read_only(drive) ? WD_INFO_READ_ONLY : 0) |
		      (card->polling ? WD_INFO_POLLING : 0) |
		      (card->cache ? WD_INFO_CACHE : 0) |
		      (drive->ide ? WD_INFO_IDE : 0) |
		      (drive->no_track0 ? WD_INFO_NO_TRACK0 : 0) |
		      (drive->write_fault ? WD_INFO_WRITE_FAULT : 0) |
		      (drive->read_back ? WD_INFO_READ_BACK : 0) |
		      (drive->planning ? WD_INFO_PLANNING : 0);
	wd_plan_report(&drive->planner, &info->rotation);
	memcpy(info->counters, drive->counters, sizeof(drive->counters));
}
