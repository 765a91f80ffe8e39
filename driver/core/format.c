// SPDX-License-Identifier: GPL-2.0-only
/* FORMAT TRACK, which erases whatever is under the head. */
#include "platter.h"
#include "track.h"

/*
 * Some cards take gap 3 from the sector register, less 3. A gap of 22 fits 17
 * MFM or 26 RLL sectors, even on a drive that turns 1% fast.
 */
#define WD_FORMAT_GAP	   19
#define WD_FORMAT_ID_TRIES 4

/* FORMAT compares no ID, so see one first: it proves cylinder and head. */
static enum wd_fault wd_confirm_track(struct wd_drive *drive,
				      const struct wd_op *op)
{
	enum wd_fault fault = WD_FAULT_NO_ID;
	unsigned int sector, tries = 0;
	struct wd_reply reply;

	wd_for_each_sector(sector, op->sectors) {
		fault = wd_read_platter(drive, op, sector,
					WD_CMD_READ | WD_CMD_ONCE,
					drive->card->scratch, &reply);
		if (fault != WD_FAULT_NO_ID || ++tries == WD_FORMAT_ID_TRIES)
			break;
	}
	if (wd_fault_found_id(fault))
		return WD_FAULT_NONE;
	/* The heads may be lost; have the next operation look for them. */
	if (fault == WD_FAULT_NO_ID)
		drive->setup.restored = false;
	return fault;
}

enum wd_fault wd_format_track(struct wd_drive *drive, const struct wd_op *op)
{
	struct wd_command command = {
		.opcode = WD_CMD_FORMAT,
		.head = op->head,
		.cylinder = op->cylinder,
		.sector = WD_FORMAT_GAP,
		.count = drive->geometry.sectors,
	};
	u8 *table = drive->card->scratch;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply;
	unsigned int slot;

	/* The manuals demand a RESTORE after each change of drive. */
	if (!drive->setup.restored)
		fault = wd_recalibrate(drive);
	if (!fault && drive->no_track0)
		fault = WD_FAULT_NO_TRACK0;
	if (!fault)
		fault = wd_seek(drive, op->cylinder);
	if (!fault && !(op->flags & WD_OP_BLIND))
		fault = wd_confirm_track(drive, op);
	if (!fault)
		fault = wd_start(drive, &command);
	if (fault)
		return fault;

	memset(table, 0, WD_SECTOR_SIZE);
	for (slot = 0; slot < command.count; slot++) {
		if (op->marks & WD_SECTOR_BIT(op->order[slot]))
			table[2 * slot] = WD_FORMAT_MARK;
		table[2 * slot + 1] = op->order[slot];
	}
	wd_plan_forget(&drive->planner);
	drive->counters[WD_COUNT_FORMATS]++;
	return wd_tf_write(drive, &command, table, &reply);
}
