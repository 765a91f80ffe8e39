// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting the card up for a drive, and knowing where its heads are. All of it
 * happens on first need, so a drive that nobody asks for is left alone, also
 * after a reset.
 */
#include "heads.h"

/* RESTORE is slow; from here it takes 0.2 s, and still finds a few lost steps. */
#define WD_NEAR_HOME 8

#define WD_WD1002_CYLINDERS 1024
/* No drive crosses 1024 cylinders faster than this. */
#define WD_LONG_SEEK_US 15000

void wd_note_move(struct wd_drive *drive, unsigned int cylinder)
{
	if (cylinder != drive->cylinder)
		drive->id_seen = false;
	drive->cylinder = cylinder;
	drive->used = true;
	drive->parked = false;
}

void wd_doubt_position(struct wd_drive *drive)
{
	drive->was_homed |= drive->setup.homed;
	wd_drive_event(drive, WD_ON_DROPOUT);
}

/* A SEEK or RESTORE has ended with @fault, which is returned. */
static enum wd_fault wd_note_seek(struct wd_drive *drive, unsigned int cylinder,
				  enum wd_fault fault)
{
	wd_note_move(drive, cylinder);
	drive->setup.step = !fault;
	drive->card->step = wd_step_code(drive);
	if (fault)
		drive->setup.homed = false;
	return fault;
}

static enum wd_fault wd_move(struct wd_drive *drive, unsigned int cylinder)
{
	struct wd_reply reply;

	return wd_note_seek(drive, cylinder,
			    drive->card->ops->seek(drive, cylinder, &reply));
}

enum wd_fault wd_examine(struct wd_drive *drive)
{
	enum wd_fault fault;

	/* Identifying may make a card seek, so it is done only once. */
	if (drive->examined)
		return drive->card->ops->select(drive, 0);
	fault = drive->card->ops->identify(drive);
	drive->examined = !fault;
	return fault;
}

static enum wd_fault wd_load_parameters(struct wd_drive *drive)
{
	enum wd_fault fault = drive->examined ? WD_FAULT_NONE :
						wd_examine(drive);

	if (!fault && !drive->setup.parameters)
		fault = drive->card->ops->set_geometry(drive);
	drive->setup.parameters = !fault;
	return fault;
}

enum wd_fault wd_restore(struct wd_drive *drive)
{
	enum wd_fault fault = wd_load_parameters(drive);

	if (fault)
		return fault;
	if (wd_cancelled(drive))
		return WD_FAULT_CANCELLED;
	drive->was_homed = false;
	drive->counters[WD_COUNT_RESTORES]++;
	fault = wd_note_seek(drive, 0, drive->card->ops->restore(drive));
	drive->id_seen = false;
	drive->no_track0 = fault == WD_FAULT_NO_TRACK0;
	drive->setup.homed = !fault;
	drive->setup.restored = !fault;
	return fault;
}

/* Read a sector only for its ID, with the heads where the card takes them to be. */
static enum wd_fault wd_look_for_id(struct wd_drive *drive,
				    enum wd_command_code code)
{
	struct wd_command command = { code, 0, drive->cylinder, 1, 1 };
	struct wd_card *card = drive->card;
	enum wd_fault fault = card->ops->select(drive, 0);
	struct wd_reply reply;

	if (fault)
		return fault;
	card->ops->issue(drive, &command);
	fault = card->ops->read(drive, card->scratch, &reply);
	if (fault == WD_FAULT_CORR)
		wd_note_corrected(
			(struct wd_track){ drive, drive->cylinder, 0 }, 1);
	return fault;
}

/*
 * Another RESTORE would only hammer the end stop. But with its retries on, a
 * card that misses an ID takes its position from whichever ID it does see.
 */
static enum wd_fault wd_home_by_id(struct wd_drive *drive)
{
	enum wd_fault fault = wd_move(drive, 0);

	if (!fault)
		fault = wd_look_for_id(drive, WD_CMD_READ_RETRYING);
	drive->setup.homed = wd_fault_has(fault, WD_FAULT_SEARCHED);
	return drive->setup.homed ? WD_FAULT_NONE : fault;
}

static enum wd_fault wd_home(struct wd_drive *drive)
{
	enum wd_fault fault;

	/* A RESTORE from far in would hold the card for seconds. */
	if (drive->was_homed && drive->cylinder) {
		fault = wd_look_for_id(drive, WD_CMD_READ);
		if (wd_fault_ends_op(fault))
			return fault;
		drive->was_homed = false;
		drive->setup.homed = wd_fault_found_id(fault);
		if (drive->setup.homed)
			return WD_FAULT_NONE;
	}
	fault = drive->no_track0 ? WD_FAULT_NO_TRACK0 : wd_restore(drive);
	return fault == WD_FAULT_NO_TRACK0 ? wd_home_by_id(drive) : fault;
}

/*
 * A WD1002 drops the eleventh cylinder bit, so that cylinder 1024 is cylinder
 * 0, IDs and all. Only the duration of a seek between the two shows that.
 */
static enum wd_fault wd_measure_cylinder_limit(struct wd_drive *drive)
{
	enum wd_fault fault = wd_move(drive, 0);
	struct wd_card *card = drive->card;
	struct wd_reply reply;

	if (fault)
		return fault;
	/* A late interrupt would pass for a long seek; a late poll cannot. */
	card->timing_seek = true;
	fault = card->ops->seek(drive, WD_WD1002_CYLINDERS, &reply);
	card->timing_seek = false;
	wd_note_seek(drive, WD_WD1002_CYLINDERS, fault);
	if (fault == WD_FAULT_TIMEOUT || wd_fault_ends_op(fault))
		return fault;
	if (!fault && reply.busy_us >= WD_LONG_SEEK_US) {
		card->cylinder_limit = WD_MAX_CYLINDERS;
	} else {
		card->cylinder_limit = WD_WD1002_CYLINDERS;
		drive->setup.homed = false;
	}
	return WD_FAULT_NONE;
}

enum wd_fault wd_prepare_drive(struct wd_drive *drive, unsigned int cylinder)
{
	enum wd_fault fault = wd_load_parameters(drive);
	struct wd_card *card = drive->card;

	if (!fault && !drive->setup.homed)
		fault = wd_home(drive);
	if (!fault && (!drive->setup.step || card->step != wd_step_code(drive)))
		fault = wd_move(drive, drive->cylinder);
	if (fault || cylinder < WD_WD1002_CYLINDERS || drive->ide)
		return fault;

	if (!card->cylinder_limit)
		fault = wd_measure_cylinder_limit(drive);
	return card->cylinder_limit == WD_WD1002_CYLINDERS ? WD_FAULT_CYLINDER :
							     fault;
}

enum wd_fault wd_seek(struct wd_drive *drive, unsigned int cylinder)
{
	enum wd_fault fault = wd_prepare_drive(drive, cylinder);

	if (fault || cylinder == drive->cylinder)
		return fault;
	return wd_move(drive, cylinder);
}

enum wd_fault wd_recalibrate(struct wd_drive *drive)
{
	if (drive->setup.homed && drive->cylinder > WD_NEAR_HOME &&
	    !drive->no_track0) {
		enum wd_fault fault = wd_seek(drive, WD_NEAR_HOME);

		if (wd_fault_ends_op(fault))
			return fault;
	}
	drive->setup.homed = drive->was_homed = false;
	return wd_prepare_drive(drive, 0);
}

enum wd_fault wd_prepare_command(struct wd_drive *drive, unsigned int cylinder,
				 u8 head)
{
	enum wd_fault fault = wd_prepare_drive(drive, cylinder);

	return fault ? fault : drive->card->ops->select(drive, head);
}

void wd_issue_command(struct wd_drive *drive, const struct wd_command *command)
{
	drive->card->ops->issue(drive, command);
	wd_note_move(drive, command->cylinder);
}

enum wd_fault wd_start_command(struct wd_drive *drive,
			       const struct wd_command *command)
{
	enum wd_fault fault = wd_prepare_command(drive, command->cylinder,
						 command->head);

	if (!fault)
		wd_issue_command(drive, command);
	return fault;
}

enum wd_fault wd_note_outcome(struct wd_drive *drive, enum wd_fault fault)
{
	if (wd_fault_found_id(fault)) {
		drive->id_seen = true;
		drive->reseek_due = false;
		drive->id_misses = 0;
		drive->next_position_check = WD_FIRST_POSITION_CHECK;
		drive->restores_here = 0;
		drive->timeouts = 0;
	} else if (fault == WD_FAULT_NO_ID) {
		drive->id_misses++;
	} else {
		drive->setup.restored = false;
	}
	return fault;
}
