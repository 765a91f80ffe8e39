// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and writing a track: the first attempt at each sector, in the order
 * that the planner picks. What fails goes to the ladder at once, and the rest
 * of the track resumes after it.
 */
#include "recover.h"
#include "track.h"

/* Losses of RDY that an operation sits out. */
#define WD_GLITCH_US	WD_SECOND_US
#define WD_MAX_GLITCHES 8

/* One pass over some sectors of the track. */
struct wd_pass {
	struct wd_drive *drive;
	struct wd_op *op;
	u8 *data;
	u64 pending;
	u64 singly; /* these must have a command of their own */
	u64 failed; /* in the latest command */
	unsigned int nr_failures;
	unsigned int nr_glitches;
	bool read_back;
	struct wd_plan plan;
};

/* A run, and the command that asks for it. */
struct wd_step {
	struct wd_run run;
	struct wd_command command;
};

static u8 *wd_read_buffer(const struct wd_pass *pass, unsigned int sector)
{
	return pass->read_back ? pass->drive->card->scratch :
				 wd_sector_data(pass->data, sector);
}

static void wd_attempted(struct wd_pass *pass, unsigned int sector,
			 enum wd_fault fault, const struct wd_reply *reply)
{
	if (pass->read_back)
		fault = wd_compare(fault, pass->drive->card->scratch,
				   wd_sector_data(pass->data, sector));
	wd_record(pass->op, sector, fault, reply);
	pass->pending &= ~WD_SECTOR_BIT(sector);
	if (fault)
		pass->failed |= WD_SECTOR_BIT(sector);
}

/* These attempts say nothing about their sectors. */
static void wd_take_back(struct wd_pass *pass, u64 sectors)
{
	unsigned int sector;

	wd_for_each_sector(sector, sectors)
		pass->op->result[sector] = (struct wd_result){ 0 };
	pass->pending |= sectors;
	pass->failed &= ~sectors;
}

/* A read-back finds fault with a sector only when it has been taken. */
static bool wd_may_relay(const struct wd_pass *pass)
{
	return pass->drive->planning && !pass->failed && !pass->read_back &&
	       !(pass->op->flags & (WD_OP_IN_ORDER | WD_OP_BRIEF_IRQ));
}

/* Returns whether @next has been given. */
static bool wd_read_run(struct wd_pass *pass, const struct wd_step *step,
			const struct wd_command *next)
{
	const struct wd_command *command = &step->command;
	struct wd_run run = step->run;
	struct wd_place track = wd_place_of(pass->drive, pass->op);
	unsigned int sector, end = run.first + run.count;
	struct wd_card *card = pass->drive->card;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply = { 0 };
	bool corr = false;

	for (sector = run.first; sector < end && (!fault || corr); sector++) {
		u8 *data = wd_read_buffer(pass, sector);

		if (wd_may_relay(pass))
			fault = wd_tf_relay(pass->drive, command, data, next,
					    &reply);
		else
			fault = wd_tf_read(pass->drive, command, data, &reply);
		wd_observe(pass->drive, fault);
		if (fault == WD_FAULT_CORR)
			wd_suspect(track, sector);
		/* Some cards leave CORR set until the next command. */
		if (fault != WD_FAULT_CORR || !corr)
			wd_attempted(pass, sector, fault, &reply);
		corr = fault == WD_FAULT_CORR;
	}

	if (fault == WD_FAULT_TIMEOUT) {
		wd_take_back(pass, WD_TRACK_MASK(sector - 1 - run.first)
					   << (run.first - 1));
	} else if ((!fault || corr) && card->sectors_left &&
		   !reply.next_given) {
		card->flight = track;
		card->flight.head++;
		card->flight_sector = 1;
		/* Whatever is left to do here needs the card. */
		if (pass->failed || pass->pending)
			wd_land(card);
	}
	return reply.next_given;
}

/* A long read, or a read that a cache must not answer. */
static void wd_read_carefully(struct wd_pass *pass, unsigned int sector)
{
	struct wd_result *result = &pass->op->result[sector];
	bool is_long = pass->op->code == WD_OP_READ_LONG;
	u8 *data = wd_read_buffer(pass, sector);
	struct wd_reply reply;
	enum wd_fault fault;

	fault = wd_read_platter(pass->drive, pass->op, sector,
				WD_CMD_READ | WD_CMD_ONCE |
					(is_long ? WD_CMD_LONG : 0),
				data, &reply);
	wd_attempted(pass, sector, fault, &reply);
	if (fault || !is_long)
		return;

	result->nr_check = reply.nr_check;
	memcpy(result->check, reply.check, reply.nr_check);
	if (!wd_ecc_matches(data, reply.check, reply.nr_check))
		result->grade = WD_GRADE_UNRECOVERED;
}

/*
 * A WD1006 asks for a sector before it has written the last, so nothing is on
 * the disk for sure until the command ends. If that goes wrong past its first
 * sector, single commands find out which one is at fault.
 */
static void wd_write_run(struct wd_pass *pass, const struct wd_step *step)
{
	struct wd_run run = step->run;
	struct wd_drive *drive = pass->drive;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply = { 0 };
	u32 first_done_us = 0;
	unsigned int i, sent;

	reply.done_us = drive->card->busy_since_us;
	for (sent = 0; sent < run.count && !fault; sent++) {
		fault = wd_tf_write(
			drive, &step->command,
			wd_sector_data(pass->data, run.first + sent), &reply);
		if (!sent)
			first_done_us = reply.done_us;
	}
	wd_observe(drive, fault);

	if (!fault) {
		for (i = 0; i < run.count; i++)
			wd_attempted(pass, run.first + i, fault, &reply);
		pass->op->result[run.first].done_us = first_done_us -
						      (u32)pass->op->start_us;
	} else if (sent == 1 || wd_fault_ends_op(fault)) {
		wd_attempted(pass, run.first, fault, &reply);
	} else {
		pass->singly |= WD_TRACK_MASK(sent) << (run.first - 1);
	}
}

/* A drive that is back this soon has kept turning, and its heads in place. */
static bool wd_ride_out(struct wd_pass *pass)
{
	return pass->drive->state == WD_STATE_RUNNING &&
	       pass->nr_glitches++ < WD_MAX_GLITCHES &&
	       wd_tf_ready_within(pass->drive, WD_GLITCH_US);
}

/* From the last back, since only that one can have a fault that ends the op. */
static enum wd_fault wd_recover_failed(struct wd_pass *pass)
{
	struct wd_op *op = pass->op;
	unsigned int sector;

	for (sector = WD_MAX_SECTORS; pass->failed; sector--) {
		enum wd_fault fault = op->result[sector].fault;

		if (!(pass->failed & WD_SECTOR_BIT(sector)))
			continue;
		pass->failed &= ~WD_SECTOR_BIT(sector);
		if (!wd_fault_ends_op(fault))
			fault = wd_recover(pass->drive, op, sector,
					   wd_sector_data(pass->data, sector));
		if (fault == WD_FAULT_NOT_READY && wd_ride_out(pass)) {
			wd_take_back(pass, WD_SECTOR_BIT(sector));
			continue;
		}
		if (fault)
			return fault;
		pass->nr_failures += !wd_result_good(&op->result[sector]);
	}
	return wd_drive_stuck(pass->drive) ? WD_FAULT_DEAD : WD_FAULT_NONE;
}

/* The command that begins with @sector could not be given. */
static void wd_refused(struct wd_pass *pass, unsigned int sector,
		       enum wd_fault fault)
{
	struct wd_reply reply = { .done_us = wd_now(pass->drive->card) };

	wd_attempted(pass, sector, fault, &reply);
	wd_plan_upset(&pass->plan);
}

/* What the planner has chosen from @sectors, as a command. */
static struct wd_step wd_step_for(const struct wd_pass *pass, u64 sectors,
				  struct wd_run run)
{
	u8 opcode = pass->plan.writing ? WD_CMD_WRITE : WD_CMD_READ;

	if (pass->singly & sectors)
		run.count = 1;
	return (struct wd_step){ run, wd_command_for(pass->op, opcode, run) };
}

/*
 * The card is at work on @step: go on to the rest of @sectors, until something
 * fails. The platter does not wait, so each command is chosen beforehand and
 * given first, and the books are kept while it runs.
 */
static void wd_serve(struct wd_pass *pass, u64 sectors, struct wd_step step)
{
	struct wd_plan *plan = &pass->plan;
	enum wd_fault fault = WD_FAULT_NONE;

	while (sectors && !fault) {
		u32 given_us = pass->drive->card->busy_since_us;
		struct wd_step next = { 0 };
		bool given = false;

		sectors &= ~wd_run_sectors(step.run);
		if (sectors)
			next = wd_step_for(pass, sectors,
					   wd_plan_after(plan, step.run,
							 sectors));
		if (plan->writing)
			wd_write_run(pass, &step);
		else
			given = wd_read_run(pass, &step,
					    sectors ? &next.command : NULL);

		if (pass->failed ||
		    (pass->pending & wd_run_sectors(step.run))) {
			wd_plan_upset(plan);
			return;
		}
		if (sectors && !given)
			fault = wd_start(pass->drive, &next.command);
		wd_plan_served(plan, step.run, given_us);
		step = next;
	}
	if (fault)
		wd_refused(pass, step.run.first, fault);
}

static void wd_serve_flight(struct wd_pass *pass)
{
	struct wd_card *card = pass->drive->card;
	u64 sectors = pass->pending;

	card->flight.drive = NULL;
	wd_plan_join(&pass->plan, (u32)pass->op->start_us);
	wd_serve(pass, sectors,
		 wd_step_for(pass, sectors,
			     wd_run_from(sectors, card->flight_sector)));
}

static void wd_serve_afresh(struct wd_pass *pass, u64 sectors)
{
	struct wd_drive *drive = pass->drive;
	enum wd_fault fault = wd_get_set(drive, pass->op->cylinder,
					 pass->op->head);
	struct wd_step step;

	if (fault) {
		wd_refused(pass, wd_lowest_bit(sectors), fault);
		return;
	}
	step = wd_step_for(pass, sectors,
			   wd_plan_next(&pass->plan, sectors, drive->cylinder,
					wd_now(drive->card)));
	wd_go(drive, &step.command);
	wd_serve(pass, sectors, step);
}

static void wd_attempt_more(struct wd_pass *pass)
{
	struct wd_place track = wd_place_of(pass->drive, pass->op);
	u64 careful = pass->pending;

	if (pass->op->code != WD_OP_READ_LONG)
		careful &= pass->plan.writing ? 0 : wd_suspects(track);

	if (pass->drive->card->flight.drive)
		wd_serve_flight(pass);
	else if (pass->pending & ~careful)
		wd_serve_afresh(pass, pass->pending & ~careful);
	else
		wd_read_carefully(pass, wd_lowest_bit(careful));
}

/* Start on the next track, while the host is busy with this one. */
static void wd_launch(const struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	struct wd_card *card = drive->card;
	struct wd_run run = wd_plan_launch(&pass->plan, wd_now(card));
	struct wd_command command = wd_command_for(pass->op, WD_CMD_READ, run);

	if (++command.head == pass->op->geometry.heads) {
		command.head = 0;
		command.cylinder++;
	}
	if (!run.count || wd_start(drive, &command))
		return;
	card->flight = (struct wd_place){ drive, command.cylinder,
					  command.head };
	card->flight_sector = run.first;
}

static enum wd_fault wd_run_pass(struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	struct wd_op *op = pass->op;
	enum wd_fault fault = WD_FAULT_NONE;

	wd_plan_begin(&pass->plan, drive->planning ? &drive->planner : NULL, op,
		      op->code == WD_OP_WRITE && !pass->read_back);
	while (pass->pending && !fault &&
	       (!op->max_failures || pass->nr_failures < op->max_failures)) {
		wd_attempt_more(pass);
		fault = wd_recover_failed(pass);
	}
	if (pass->pending || fault)
		return fault;
	wd_plan_end(&pass->plan);
	if (op->more_tracks && !drive->card->flight.drive)
		wd_launch(pass);
	return WD_FAULT_NONE;
}

enum wd_fault wd_read_track(struct wd_drive *drive, struct wd_op *op, u8 *data)
{
	struct wd_pass pass = { .drive = drive, .op = op };
	enum wd_fault fault;

	pass.data = data;
	pass.pending = op->sectors;
	fault = wd_run_pass(&pass);
	if (!fault)
		wd_learn(drive, op);
	return fault;
}

/* Only what has been compared counts as written. */
static enum wd_fault wd_read_back(struct wd_pass *pass, enum wd_fault fault)
{
	struct wd_op *op = pass->op;
	unsigned int sector;

	pass->read_back = true;
	pass->pending = 0;
	pass->singly = 0;
	pass->nr_failures = 0;
	wd_for_each_sector(sector, op->sectors) {
		struct wd_result *result = &op->result[sector];

		/* The ladder compares what it writes. */
		if (wd_result_good(result) && !result->first_fault) {
			pass->pending |= WD_SECTOR_BIT(sector);
			result->attempts = 0;
		}
	}
	if (fault || !pass->pending)
		return fault;

	fault = wd_detour(pass->drive, op, 1);
	return wd_fault_ends_op(fault) ? fault : wd_run_pass(pass);
}

enum wd_fault wd_write_track(struct wd_drive *drive, struct wd_op *op, u8 *data)
{
	struct wd_pass pass = { .drive = drive, .op = op };
	enum wd_fault fault;

	pass.data = data;
	pass.pending = op->sectors;
	fault = wd_run_pass(&pass);
	if (wd_reads_back(drive, op))
		fault = wd_read_back(&pass, fault);
	if (!fault)
		wd_learn(drive, op);
	return fault;
}
