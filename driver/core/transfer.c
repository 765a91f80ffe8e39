// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and writing a track: the first attempt at each sector, in the order
 * that the planner picks. What fails goes to the ladder at once, and the rest
 * of the track resumes after it.
 */
#include "transfer.h"

/* How long, and how often, an operation waits for a drive to be ready again. */
#define WD_GLITCH_US	 WD_SECOND_US
#define WD_GLITCH_SLICES 10
#define WD_MAX_GLITCHES	 8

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
	u8 last_long; /* the sector that a long read has just delivered, or 0 */
	struct wd_plan plan;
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
static void wd_discard_attempts(struct wd_pass *pass, u64 sectors)
{
	unsigned int sector;

	wd_for_each_sector(sector, sectors)
		pass->op->result[sector] = (struct wd_result){ 0 };
	pass->pending |= sectors;
	pass->failed &= ~sectors;
}

/* Not in a read-back: a mismatch would show only after the next command began. */
static bool wd_may_relay(const struct wd_pass *pass)
{
	return pass->drive->card->ops->relay && pass->drive->planning &&
	       !pass->failed && !pass->read_back &&
	       !(pass->op->flags & (WD_OP_IN_ORDER | WD_OP_BRIEF_IRQ));
}

/* Returns whether @next has been issued. */
static bool wd_read_run(struct wd_pass *pass, struct wd_run run,
			const struct wd_command *next)
{
	struct wd_track track = wd_track_of(pass->drive, pass->op);
	unsigned int sector, end = run.first + run.count;
	struct wd_card *card = pass->drive->card;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply = { 0 };
	bool corr = false;

	for (sector = run.first; sector < end && (!fault || corr); sector++) {
		u8 *data = wd_read_buffer(pass, sector);

		if (wd_may_relay(pass))
			fault = card->ops->relay(pass->drive, data, next,
						 &reply);
		else
			fault = card->ops->read(pass->drive, data, &reply);
		wd_note_outcome(pass->drive, fault);
		if (fault == WD_FAULT_CORR)
			wd_note_corrected(track, sector);
		/* Some cards go on reporting a correction until the next command. */
		if (fault != WD_FAULT_CORR || !corr)
			wd_attempted(pass, sector, fault, &reply);
		corr = fault == WD_FAULT_CORR;
	}

	if ((!fault || corr) && !reply.next_issued && card->ops->sectors_left &&
	    card->ops->sectors_left(card)) {
		card->readahead = track;
		card->readahead.head++;
		card->readahead_sector = 1;
		/* Whatever is left to do here needs the card. */
		if (pass->failed || pass->pending || reply.unconfirmed)
			fault = wd_readahead_drain(card);
	}
	if (fault == WD_FAULT_TIMEOUT || fault == WD_FAULT_DEAD) {
		run.count = sector - run.first;
		wd_discard_attempts(pass, wd_run_sectors(run));
		reply.has_data = false;
		wd_attempted(pass, sector - 1, fault, &reply);
	}
	return reply.next_issued;
}

/* A read that a cache must not answer. */
static void wd_read_singly(struct wd_pass *pass, unsigned int sector)
{
	struct wd_reply reply;
	enum wd_fault fault;

	fault = wd_read_uncached(pass->drive, pass->op, sector, WD_CMD_READ,
				 wd_read_buffer(pass, sector), &reply);
	wd_attempted(pass, sector, fault, &reply);
}

/*
 * Proving that a reading came from the platter costs up to a revolution. A card
 * known to have no cache needs no proof, and with one known to have a cache, the
 * first proof holds for the track. The other sectors are taken as they pass.
 */
static void wd_read_long(struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	unsigned int last = pass->last_long;
	unsigned int sector = wd_plan_single(&pass->plan, pass->pending, last,
					     wd_now(drive->card));
	bool proven = !(pass->op->flags & WD_OP_IN_ORDER) &&
		      (drive->card->cache ? last :
					    wd_has_no_cache(drive->card));
	struct wd_result *result = &pass->op->result[sector];
	u8 *data = wd_read_buffer(pass, sector);
	struct wd_reply reply;
	enum wd_fault fault;

	fault = (proven ? wd_read_one :
			  wd_read_uncached)(drive, pass->op, sector,
					    WD_CMD_READ_LONG, data, &reply);
	wd_attempted(pass, sector, fault, &reply);
	pass->last_long = fault ? 0 : sector;
	if (!fault && !last)
		wd_plan_seen(&pass->plan, sector);
	if (!reply.has_data)
		return;

	result->nr_check = reply.nr_check;
	memcpy(result->check, reply.check, reply.nr_check);
	if (!fault && !wd_ecc_matches(data, reply.check, reply.nr_check))
		result->grade = WD_GRADE_UNRECOVERED;
}

/*
 * A WD1006 asks for a sector before it has written the last, so nothing is on
 * the disk for sure until the command ends. If that goes wrong past its first
 * sector, single commands find out which one is at fault.
 */
static void wd_write_run(struct wd_pass *pass, struct wd_run run)
{
	struct wd_drive *drive = pass->drive;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply = { 0 };
	u32 first_done_us = 0;
	unsigned int i, sent;

	reply.done_us = drive->card->busy_since_us;
	for (sent = 0; sent < run.count && !fault; sent++) {
		fault = drive->card->ops->write(
			drive, wd_sector_data(pass->data, run.first + sent),
			&reply);
		if (!sent)
			first_done_us = reply.done_us;
	}
	wd_note_outcome(drive, fault);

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
static bool wd_wait_out_glitch(struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	unsigned int slice;

	if (drive->state != WD_STATE_RUNNING ||
	    pass->nr_glitches++ >= WD_MAX_GLITCHES)
		return false;
	for (slice = 0; slice < WD_GLITCH_SLICES && !wd_yield(drive); slice++)
		if (drive->card->ops->wait_ready(
			    drive, WD_GLITCH_US / WD_GLITCH_SLICES))
			return true;
	return false;
}

/* The last sector first: only it can have a fault that ends the operation. */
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
		if (fault == WD_FAULT_NOT_READY && wd_wait_out_glitch(pass)) {
			wd_discard_attempts(pass, WD_SECTOR_BIT(sector));
			continue;
		}
		if (fault)
			return fault;
		pass->nr_failures += !wd_result_good(&op->result[sector]);
	}
	return wd_drive_stuck(pass->drive) ? WD_FAULT_DEAD : WD_FAULT_NONE;
}

/* The command that begins with @sector could not be issued. */
static void wd_not_issued(struct wd_pass *pass, unsigned int sector,
			  enum wd_fault fault)
{
	struct wd_reply reply = { .done_us = wd_now(pass->drive->card) };

	wd_attempted(pass, sector, fault, &reply);
	pass->plan.had_failure = true;
}

/* The command for @run, which the planner chose from @sectors. May shorten it. */
static struct wd_command wd_run_command(const struct wd_pass *pass, u64 sectors,
					struct wd_run *run)
{
	const struct wd_op *op = pass->op;

	if ((pass->singly & sectors) || !wd_multi_sector(op))
		run->count = 1;
	return wd_command_for(op,
			      pass->plan.writing ? WD_CMD_WRITE : WD_CMD_READ,
			      run->first, wd_run_length(*run, &op->geometry));
}

/*
 * The card is at work on @run: go on to the rest of @sectors, until something
 * fails. The platter does not wait, so each command is chosen beforehand, and
 * the planner is told about the last one only after the next has been issued.
 */
static void wd_serve(struct wd_pass *pass, u64 sectors, struct wd_run run)
{
	struct wd_plan *plan = &pass->plan;
	enum wd_fault fault = WD_FAULT_NONE;

	while (sectors && !fault) {
		u32 issued_us = pass->drive->card->busy_since_us;
		struct wd_command command;
		struct wd_run next = { 0 };
		bool issued = false;

		sectors &= ~wd_run_sectors(run);
		if (sectors) {
			next = wd_plan_after(plan, run, sectors);
			command = wd_run_command(pass, sectors, &next);
		}
		if (plan->writing)
			wd_write_run(pass, run);
		else
			issued = wd_read_run(pass, run,
					     sectors ? &command : NULL);

		if (pass->failed || (pass->pending & wd_run_sectors(run))) {
			plan->had_failure = true;
			return;
		}
		if (sectors && !issued)
			fault = wd_start_command(pass->drive, &command);
		wd_plan_served(plan, run, issued_us);
		run = next;
	}
	if (fault)
		wd_not_issued(pass, run.first, fault);
}

static void wd_serve_readahead(struct wd_pass *pass)
{
	struct wd_card *card = pass->drive->card;

	card->readahead.drive = NULL;
	wd_plan_join(&pass->plan, (u32)pass->op->start_us);
	wd_serve(pass, pass->pending,
		 wd_run_from(pass->pending, card->readahead_sector));
}

static void wd_serve_new(struct wd_pass *pass, u64 sectors)
{
	struct wd_drive *drive = pass->drive;
	enum wd_fault fault = wd_prepare_command(drive, pass->op->cylinder,
						 pass->op->head);
	struct wd_command command;
	struct wd_run run;

	if (fault) {
		wd_not_issued(pass, wd_lowest_bit(sectors), fault);
		return;
	}
	run = wd_plan_next(&pass->plan, sectors, drive->cylinder,
			   wd_now(drive->card));
	command = wd_run_command(pass, sectors, &run);
	wd_issue_command(drive, &command);
	wd_serve(pass, sectors, run);
}

static void wd_attempt_more(struct wd_pass *pass)
{
	struct wd_track track = wd_track_of(pass->drive, pass->op);
	u64 uncached = pass->plan.writing ?
			       0 :
			       pass->pending & wd_corrected_sectors(track);

	if (pass->drive->card->readahead.drive)
		wd_serve_readahead(pass);
	else if (pass->op->code == WD_OP_READ_LONG)
		wd_read_long(pass);
	else if (pass->pending & ~uncached)
		wd_serve_new(pass, pass->pending & ~uncached);
	else
		wd_read_singly(pass, wd_lowest_bit(uncached));
}

/* Start on the next track, while the host is busy with this one. */
static void wd_readahead_start(const struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	const struct wd_op *op = pass->op;
	u8 head = (op->head + 1) % op->geometry.heads;
	u16 cylinder = op->cylinder + !head;
	struct wd_run run = wd_plan_readahead(&pass->plan, cylinder, head,
					      wd_now(drive->card));
	struct wd_command command = { WD_CMD_READ, head, cylinder, run.first,
				      wd_run_length(run, &op->geometry) };

	if (wd_start_command(drive, &command))
		return;
	drive->card->readahead = (struct wd_track){ drive, cylinder, head };
	drive->card->readahead_sector = run.first;
}

static enum wd_fault wd_run_pass(struct wd_pass *pass)
{
	struct wd_drive *drive = pass->drive;
	struct wd_op *op = pass->op;
	enum wd_fault fault = WD_FAULT_NONE;

	wd_plan_begin(&pass->plan, drive->planning ? &drive->planner : NULL, op,
		      op->code == WD_OP_WRITE && !pass->read_back);
	if (drive->card->ops->sectors_left && wd_multi_sector(op))
		pass->plan.more_tracks = op->more_tracks;
	while (pass->pending && !fault &&
	       (!op->max_failures || pass->nr_failures < op->max_failures)) {
		wd_attempt_more(pass);
		fault = wd_recover_failed(pass);
		if (!fault && pass->pending)
			fault = wd_yield(drive);
	}
	if (pass->pending || fault)
		return fault;
	wd_plan_end(&pass->plan);
	if (!drive->card->readahead.drive &&
	    wd_plan_wants_readahead(&pass->plan))
		wd_readahead_start(pass);
	return WD_FAULT_NONE;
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
	if (!fault && pass->pending)
		fault = wd_yield(pass->drive);
	if (fault || !pass->pending)
		return fault;

	fault = wd_read_other_track(pass->drive, op, 1);
	return wd_fault_ends_op(fault) ? fault : wd_run_pass(pass);
}

enum wd_fault wd_transfer_track(struct wd_drive *drive, struct wd_op *op,
				u8 *data)
{
	struct wd_pass pass = { .drive = drive, .op = op };
	enum wd_fault fault;

	pass.data = data;
	pass.pending = op->sectors;
	fault = wd_run_pass(&pass);
	if (op->code == WD_OP_WRITE && wd_reads_back(drive, op))
		fault = wd_read_back(&pass, fault);
	if (!fault && !wd_cancelled(drive))
		wd_learn(drive, op);
	return fault;
}
