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

/* An IDE disk need not know any code but 0, and has no use for one. */
static u8 wd_step(const struct wd_drive *drive)
{
	return drive->ide ? 0 : drive->geometry.step;
}

static void wd_moved(struct wd_drive *drive, unsigned int cylinder)
{
	if (cylinder != drive->cylinder)
		drive->id_seen = false;
	drive->cylinder = cylinder;
	drive->roaming = true;
}

/* SEEK or RESTORE. Either sets the step rate of later implied seeks. */
static enum wd_fault wd_move(struct wd_drive *drive, u8 opcode,
			     unsigned int cylinder, struct wd_reply *reply)
{
	struct wd_command command = {
		.opcode = opcode | wd_step(drive),
		.cylinder = cylinder,
		.sector = 1,
		.count = 1,
	};
	enum wd_fault fault = wd_tf_run(drive, &command, reply);

	wd_moved(drive, cylinder);
	drive->setup.step = !fault;
	drive->card->step = wd_step(drive);
	if (fault)
		drive->setup.homed = false;
	return fault;
}

enum wd_fault wd_examine(struct wd_drive *drive)
{
	enum wd_fault fault;

	/* IDENTIFY may make a card seek, so it is sent only once. */
	if (drive->examined)
		return wd_tf_select(drive, 0);
	fault = wd_tf_identify(drive);
	drive->examined = !fault;
	return fault;
}

static enum wd_fault wd_load_parameters(struct wd_drive *drive)
{
	struct wd_command command = {
		.opcode = WD_CMD_PARAMETERS,
		.head = drive->geometry.heads - 1,
		.sector = 1,
		.count = drive->geometry.sectors,
	};
	enum wd_fault fault = drive->examined ? WD_FAULT_NONE :
						wd_examine(drive);
	struct wd_reply reply;

	if (!fault && !drive->setup.parameters)
		fault = wd_tf_run(drive, &command, &reply);
	drive->setup.parameters = !fault;
	return fault;
}

enum wd_fault wd_restore(struct wd_drive *drive)
{
	enum wd_fault fault = wd_load_parameters(drive);
	struct wd_reply reply;

	if (fault)
		return fault;
	drive->counters[WD_COUNT_RESTORES]++;
	fault = wd_move(drive, WD_CMD_RESTORE, 0, &reply);
	drive->id_seen = false;
	drive->no_track0 = fault == WD_FAULT_NO_TRACK0;
	drive->setup.homed = !fault;
	drive->setup.restored = !fault;
	return fault;
}

/*
 * Another RESTORE would only hammer the end stop. But with its retries on, a
 * card that misses an ID takes its position from whichever ID it does see.
 */
static enum wd_fault wd_home_by_id(struct wd_drive *drive)
{
	static const struct wd_command command = {
		.opcode = WD_CMD_READ,
		.sector = 1,
		.count = 1,
	};
	struct wd_reply reply;
	enum wd_fault fault = wd_move(drive, WD_CMD_SEEK, 0, &reply);

	if (!fault)
		fault = wd_tf_start(drive, &command);
	if (!fault)
		fault = wd_tf_read(drive, &command, drive->card->scratch,
				   &reply);
	drive->setup.homed = wd_fault_has(fault, WD_FAULT_SEARCHED);
	return drive->setup.homed ? WD_FAULT_NONE : fault;
}

static enum wd_fault wd_home(struct wd_drive *drive)
{
	enum wd_fault fault = drive->no_track0 ? WD_FAULT_NO_TRACK0 :
						 wd_restore(drive);

	return fault == WD_FAULT_NO_TRACK0 ? wd_home_by_id(drive) : fault;
}

/*
 * A WD1002 drops the eleventh cylinder bit, so that cylinder 1024 is cylinder
 * 0, IDs and all. Only the time that a seek between the two takes gives it away.
 */
static enum wd_fault wd_measure_reach(struct wd_drive *drive)
{
	struct wd_reply reply;
	enum wd_fault fault = wd_move(drive, WD_CMD_SEEK, 0, &reply);
	bool polling = drive->card->polling;

	if (fault)
		return fault;
	/* A late interrupt would pass for a long seek; a late poll cannot. */
	drive->card->polling = true;
	fault = wd_move(drive, WD_CMD_SEEK, WD_WD1002_CYLINDERS, &reply);
	drive->card->polling = polling;
	if (fault == WD_FAULT_TIMEOUT || wd_fault_ends_op(fault))
		return fault;
	if (!fault && reply.busy_us >= WD_LONG_SEEK_US) {
		drive->card->reach = WD_REACH_2048;
	} else {
		drive->card->reach = WD_REACH_1024;
		drive->setup.homed = false;
	}
	return WD_FAULT_NONE;
}

enum wd_fault wd_prepare(struct wd_drive *drive, unsigned int cylinder)
{
	enum wd_fault fault = wd_load_parameters(drive);
	struct wd_card *card = drive->card;
	struct wd_reply reply;

	if (!fault && !drive->setup.homed)
		fault = wd_home(drive);
	if (!fault && (!drive->setup.step || card->step != wd_step(drive)))
		fault = wd_move(drive, WD_CMD_SEEK, drive->cylinder, &reply);
	if (fault || cylinder < WD_WD1002_CYLINDERS || drive->ide)
		return fault;

	if (card->reach == WD_REACH_UNKNOWN)
		fault = wd_measure_reach(drive);
	return card->reach == WD_REACH_1024 ? WD_FAULT_CYLINDER : fault;
}

enum wd_fault wd_seek(struct wd_drive *drive, unsigned int cylinder)
{
	enum wd_fault fault = wd_prepare(drive, cylinder);
	struct wd_reply reply;

	if (fault || cylinder == drive->cylinder)
		return fault;
	return wd_move(drive, WD_CMD_SEEK, cylinder, &reply);
}

enum wd_fault wd_recalibrate(struct wd_drive *drive)
{
	if (drive->setup.homed && drive->cylinder > WD_NEAR_HOME &&
	    !drive->no_track0) {
		enum wd_fault fault = wd_seek(drive, WD_NEAR_HOME);

		if (wd_fault_ends_op(fault))
			return fault;
	}
	drive->setup.homed = false;
	return wd_prepare(drive, 0);
}

enum wd_fault wd_get_set(struct wd_drive *drive, unsigned int cylinder, u8 head)
{
	enum wd_fault fault = wd_prepare(drive, cylinder);

	return fault ? fault : wd_tf_select(drive, head);
}

void wd_go(struct wd_drive *drive, const struct wd_command *command)
{
	wd_tf_issue(drive, command);
	wd_moved(drive, command->cylinder);
}

enum wd_fault wd_start(struct wd_drive *drive, const struct wd_command *command)
{
	enum wd_fault fault = wd_get_set(drive, command->cylinder,
					 command->head);

	if (!fault)
		wd_go(drive, command);
	return fault;
}

enum wd_fault wd_observe(struct wd_drive *drive, enum wd_fault fault)
{
	if (wd_fault_found_id(fault)) {
		drive->id_seen = true;
		drive->id_misses = 0;
		drive->bearings_due = WD_FIRST_BEARINGS;
		drive->restores_here = 0;
		drive->timeouts = 0;
	} else if (fault == WD_FAULT_NO_ID) {
		drive->id_misses++;
	} else {
		drive->setup.restored = false;
	}
	return fault;
}
