// SPDX-License-Identifier: GPL-2.0-only
/* FORMAT TRACK, which erases whatever is under the head. */
#include "transfer.h"

#define WD_FORMAT_ID_TRIES 4

/* FORMAT compares no ID, so see one first: it proves cylinder and head. */
static enum wd_fault wd_confirm_track(struct wd_drive *drive,
				      const struct wd_op *op)
{
	enum wd_fault fault = WD_FAULT_NO_ID;
	unsigned int sector, tries = 0;
	struct wd_reply reply;

	wd_for_each_sector(sector, op->sectors) {
		fault = wd_read_uncached(drive, op, sector, WD_CMD_READ,
					 drive->card->scratch, &reply);
		if (fault != WD_FAULT_NO_ID || ++tries == WD_FORMAT_ID_TRIES)
			break;
	}
	if (wd_fault_found_id(fault))
		return WD_FAULT_NONE;
	/* The heads may be on another cylinder: recalibrate next time. */
	if (fault == WD_FAULT_NO_ID)
		drive->setup.restored = false;
	return fault;
}

/* For a track with no ID of its own: see one under another head. */
static enum wd_fault wd_confirm_cylinder(struct wd_drive *drive,
					 const struct wd_op *op)
{
	enum wd_fault fault = WD_FAULT_NO_ID;
	unsigned int i;

	for (i = 1; i < op->geometry.heads && fault == WD_FAULT_NO_ID; i++)
		fault = wd_read_other_track(drive, op, i);
	return wd_fault_found_id(fault) ? WD_FAULT_NONE : fault;
}

enum wd_fault wd_format_track(struct wd_drive *drive, const struct wd_op *op)
{
	/* The caller has seen an ID here, but the RESTORE will undo that proof. */
	bool leaves_proof = !drive->setup.restored && drive->id_seen &&
			    drive->cylinder == op->cylinder;
	enum wd_fault fault = WD_FAULT_NONE;

	/* The manuals demand a RESTORE after each change of drive. */
	if (!drive->setup.restored)
		fault = wd_recalibrate(drive);
	if (!fault && drive->no_track0)
		fault = WD_FAULT_NO_TRACK0;
	if (!fault)
		fault = wd_seek(drive, op->cylinder);
	if (!fault && !(op->flags & WD_OP_BLIND))
		fault = wd_confirm_track(drive, op);
	else if (!fault && leaves_proof && op->geometry.heads > 1)
		fault = wd_confirm_cylinder(drive, op);
	if (!fault)
		fault = wd_prepare_command(drive, op->cylinder, op->head);
	if (fault)
		return fault;

	wd_note_move(drive, op->cylinder);
	if (!(op->flags & WD_OP_IN_ORDER))
		wd_plan_forget(&drive->planner);
	drive->counters[WD_COUNT_FORMATS]++;
	return drive->card->ops->format(drive, op);
}
