// SPDX-License-Identifier: GPL-2.0-only
/* The way into the core: admit an operation, run it, and keep the books. */
#include "platter.h"
#include "track.h"

/* A drive that was running gets less patience than one that is starting. */
#define WD_DROPOUT_TIMEOUT_S 20
#define WD_MAX_DROPOUTS	     4

void wd_card_init(struct wd_card *card, const struct wd_host_ops *host)
{
	unsigned int unit;

	memset(card, 0, sizeof(*card));
	card->host = host;
	card->ready_timeout_s = WD_READY_TIMEOUT_S;
	for (unit = 0; unit < WD_NR_UNITS; unit++) {
		struct wd_drive *drive = &card->drives[unit];

		drive->card = card;
		drive->unit = unit;
		drive->policy = WD_POLICY_NORMAL;
		drive->planning = true;
		drive->bearings_due = WD_FIRST_BEARINGS;
	}
}

const char *wd_card_detect(struct wd_card *card)
{
	if (!wd_tf_present(card))
		return "no card answers";
	if (!wd_tf_reset(card))
		return "the card stays busy after a reset";
	if (!wd_tf_registers_work(card))
		return "no card holds what is written to it";
	return NULL;
}

void wd_card_resume(struct wd_card *card)
{
	unsigned int unit;

	wd_tf_reset(card);
	for (unit = 0; unit < WD_NR_UNITS; unit++) {
		struct wd_drive *drive = &card->drives[unit];

		drive->dropouts_here = 0;
		if (drive->state != WD_STATE_DEAD)
			drive->state = WD_STATE_UNTOUCHED;
	}
}

void wd_revive(struct wd_drive *drive)
{
	if (drive->state == WD_STATE_DEAD || drive->write_fault ||
	    drive->no_track0)
		drive->setup = (struct wd_setup){ 0 };
	drive->dropouts_here = 0;
	drive->state = WD_STATE_UNTOUCHED;
	drive->last_fault = WD_FAULT_NONE;
	drive->write_fault = false;
	drive->no_track0 = false;
	drive->timeouts = 0;
	drive->card->reach = WD_REACH_UNKNOWN;
}

static void wd_adopt_geometry(struct wd_drive *drive,
			      const struct wd_geometry *geometry)
{
	if (geometry->heads != drive->geometry.heads ||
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

static enum wd_fault wd_park(struct wd_drive *drive)
{
	enum wd_fault fault;

	if (!drive->roaming && drive->cylinder &&
	    drive->cylinder == drive->geometry.landing)
		return WD_FAULT_NONE;
	fault = wd_seek(drive, drive->geometry.landing);
	if (!fault)
		drive->roaming = false;

	/* Out there a drive may lock its arm, or find its own way back. */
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
	if (op->cylinder != drive->sought) {
		drive->sought = op->cylinder;
		drive->restores_here = 0;
		drive->dropouts_here = 0;
	}

	switch (op->code) {
	case WD_OP_WRITE:
		return wd_write_track(drive, op, data);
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
		return wd_read_track(drive, op, data);
	}
}

/*
 * Each time that a drive goes away it gets a deadline. One that keeps going away
 * over the same cylinder would be restored without end.
 */
static enum wd_fault wd_await_drive(struct wd_drive *drive)
{
	u64 now_us = drive->card->host->now_us(drive->card);
	u32 seconds = drive->card->ready_timeout_s;

	if (drive->state != WD_STATE_UNTOUCHED &&
	    seconds > WD_DROPOUT_TIMEOUT_S)
		seconds = WD_DROPOUT_TIMEOUT_S;
	if (drive->state != WD_STATE_WAITING || drive->setup.parameters) {
		drive->ready_deadline_us = now_us + (u64)seconds * WD_SECOND_US;
		drive->dropouts_here++;
	}
	drive->state = WD_STATE_WAITING;
	/* It may have lost power, and moved its heads. */
	drive->setup = (struct wd_setup){ 0 };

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
		fault = wd_await_drive(drive);
	else
		drive->state = WD_STATE_RUNNING;

	if (wd_drive_stuck(drive))
		fault = WD_FAULT_DEAD;
	if (fault == WD_FAULT_DEAD)
		drive->state = WD_STATE_DEAD;

	/* If one reset has not cleared it, more would only hold up the card. */
	if (fault == WD_FAULT_WRITE && drive->last_fault != WD_FAULT_WRITE)
		wd_tf_clear_write_fault(drive);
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

static bool wd_continues_flight(struct wd_drive *drive, const struct wd_op *op)
{
	struct wd_place track = wd_place_of(drive, op);

	return wd_same_place(drive->card->flight, track) &&
	       op->code == WD_OP_READ && !(op->flags & WD_OP_IN_ORDER) &&
	       op->sectors == WD_TRACK_MASK(drive->geometry.sectors) &&
	       !memcmp(&op->geometry, &drive->geometry, sizeof(op->geometry)) &&
	       !wd_suspects(track);
}

static enum wd_fault wd_admit(struct wd_drive *drive, struct wd_op *op,
			      void *data)
{
	enum wd_fault fault;

	if (wd_op_problem(op))
		return WD_FAULT_INVALID;
	if (wd_op_writes(op) && wd_read_only(drive))
		return WD_FAULT_READ_ONLY;
	if (!wd_continues_flight(drive, op))
		wd_land(drive->card);
	if (op->code == WD_OP_DIAGNOSE)
		return wd_tf_diagnose(drive);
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
	op->start_us = card->host->now_us(card);
	op->fault = wd_admit(drive, op, data);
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
