// SPDX-License-Identifier: GPL-2.0-only
/*
 * The core's commands as requests to wdagent. A transfer is one request, however
 * many sectors it has, and its sectors are handed to the core from the reply.
 * The planner is off, since no command can follow another within a slot.
 */
#include <endian.h>

#include "lib/device/agent/remote_card.h"

#define SAME_FAULT(agent, core) \
	_Static_assert((int)(agent) == (int)(core), "as on the line")

SAME_FAULT(AGENT_BAD_DATA, WD_FAULT_DATA);
SAME_FAULT(AGENT_CORRECTED, WD_FAULT_CORR);
SAME_FAULT(AGENT_NO_ID, WD_FAULT_NO_ID);
SAME_FAULT(AGENT_NO_DAM, WD_FAULT_NO_DAM);
SAME_FAULT(AGENT_BAD_MARK, WD_FAULT_BAD_MARK);
SAME_FAULT(AGENT_TIMEOUT, WD_FAULT_TIMEOUT);
SAME_FAULT(AGENT_ABORTED, WD_FAULT_ABORTED);
SAME_FAULT(AGENT_WRITE_FAULT, WD_FAULT_WRITE);
SAME_FAULT(AGENT_NO_TRACK0, WD_FAULT_NO_TRACK0);
SAME_FAULT(AGENT_NOT_READY, WD_FAULT_NOT_READY);
SAME_FAULT(AGENT_READ_ONLY, WD_FAULT_READ_ONLY);

#define COUNTS_PER_TICK 65536
#define QUICK_US	8000
#define FORMAT_MARK	0x80

static struct remote_card *remote_of(struct wd_drive *drive)
{
	return drive->card->private;
}

static u64 counts_us(u64 counts)
{
	return counts * SECOND_US / AGENT_TIMER_HZ;
}

static u32 raw_time(struct agent_time time)
{
	return (u32)le16toh(time.ticks) << 16 | (u16)-le16toh(time.count);
}

/* An emulator may deliver a tick late, and midnight starts the ticks again. */
static void advance_clock(struct remote_card *remote, struct agent_time now)
{
	s32 passed = (s32)(raw_time(now) - remote->raw_time);

	if (passed > 0)
		remote->counts += passed;
	if (passed > 0 || passed <= -COUNTS_PER_TICK)
		remote->raw_time = raw_time(now);
}

/* For a time in the last reply. A read ahead counts from the operation's start. */
static u64 time_us(const struct remote_card *remote, struct agent_time time)
{
	s32 ago = (s32)(remote->raw_time - raw_time(time));
	u64 now_us = counts_us(remote->counts);
	u64 ago_us = ago > 0 ? counts_us(ago) : 0;

	return ago_us < now_us - remote->op->start_us ? now_us - ago_us :
							remote->op->start_us;
}

static u32 interval_us(struct agent_time from, struct agent_time to)
{
	s32 passed = (s32)(raw_time(to) - raw_time(from));

	return passed > 0 ? counts_us(passed) : 0;
}

static u64 remote_now_us(struct wd_card *card)
{
	return counts_us(((struct remote_card *)card->private)->counts);
}

/* Of the time since the last reply, only that of a command was the drive's. */
static void take_time(struct remote_card *remote,
		      const struct agent_reply *reply)
{
	u32 before_us = wd_now(&remote->card), passed_us, busy_us = 0;

	advance_clock(remote, reply->ended);
	passed_us = wd_now(&remote->card) - before_us;
	if (reply->flags & AGENT_ISSUED)
		busy_us = interval_us(reply->issued, reply->ended);
	if (passed_us > busy_us)
		remote->card.line_us += passed_us - busy_us;
}

static struct agent_place place_of(const struct remote_card *remote,
				   const struct wd_command *command)
{
	return (struct agent_place){
		.cylinder = htole16(command->cylinder),
		.head = command->head,
		.sector = wd_sector_id(&remote->drive->geometry,
				       command->sector),
		.count = command->count,
	};
}

enum wd_fault remote_call(struct remote_card *remote,
			  struct agent_request request)
{
	const struct agent_reply *reply = &remote->exchange->reply;
	struct wd_drive *drive = remote->drive;

	request.unit = drive->unit;
	request.heads = drive->geometry.heads;
	request.sectors = drive->geometry.sectors;
	request.precomp = htole16(drive->geometry.precomp);
	request.step = wd_step_code(drive);
	if (drive->ide)
		request.flags |= AGENT_NO_SETTLE;
	if (!remote->err) {
		remote->wrote |= request.code >= AGENT_WRITE;
		remote->err = exchange_call(remote->exchange, &request,
					    remote->problem);
	}
	if (remote->err)
		return WD_FAULT_DEAD;

	take_time(remote, reply);
	if (request.code < AGENT_RESET)
		return WD_FAULT_NONE;
	remote->ahead.count = 0;
	drive->status = reply->status;
	if (remote->op && (reply->flags & AGENT_ISSUED)) {
		remote->card.busy_since_us = time_us(remote, reply->issued);
		if (!remote->first_issued_us)
			remote->first_issued_us = time_us(remote,
							  reply->issued);
	}
	return reply->fault;
}

static enum wd_fault call_plain(struct remote_card *remote, u8 code)
{
	return remote_call(remote, (struct agent_request){ .code = code });
}

static bool remote_reset(struct wd_card *card)
{
	struct remote_card *remote = card->private;

	remote->maybe_frozen = false;
	if (call_plain(remote, AGENT_RESET))
		return false;
	if (!through_bios(remote))
		card->diagnostic = remote->exchange->reply.detail.diagnostic;
	return true;
}

/*
 * Do what @fault asks of an implementation. A card may go on showing the lines
 * of a drive as they were at an abort, so that it never seems to come back.
 */
static enum wd_fault conclude(struct remote_card *remote, enum wd_fault fault)
{
	u8 flags = remote->exchange->reply.flags;

	remote->had_failure |= fault != WD_FAULT_NONE;
	if (remote->err)
		return WD_FAULT_DEAD;
	if (fault == WD_FAULT_TIMEOUT)
		return wd_reset_after_timeout(remote->drive);
	if (fault && (flags & AGENT_NEEDS_RESET)) {
		wd_reset_after_timeout(remote->drive);
	} else if (fault == WD_FAULT_NOT_READY && !through_bios(remote)) {
		if (flags & AGENT_ISSUED)
			remote->maybe_frozen = true;
		else if (remote->maybe_frozen)
			wd_card_reset(&remote->card);
	}
	return fault;
}

static enum wd_fault run_plain(struct wd_drive *drive, u8 code)
{
	return conclude(remote_of(drive), call_plain(remote_of(drive), code));
}

static enum wd_fault remote_diagnose(struct wd_drive *drive)
{
	enum wd_fault fault;

	wd_card_forget(drive->card);
	fault = run_plain(drive, AGENT_DIAGNOSE);
	if (!fault)
		drive->card->diagnostic =
			remote_of(drive)->exchange->reply.detail.diagnostic;
	return fault;
}

static enum wd_fault remote_identify(struct wd_drive *drive)
{
	struct remote_card *remote = remote_of(drive);
	enum wd_fault fault = run_plain(drive, AGENT_IDENTIFY);

	if (fault)
		return fault;
	drive->ide = remote->exchange->reply.flags & AGENT_IDE;
	/* The abort may have latched the lines. */
	if (!drive->ide && !through_bios(remote) && !wd_card_reset(drive->card))
		return WD_FAULT_DEAD;
	return WD_FAULT_NONE;
}

static enum wd_fault remote_set_geometry(struct wd_drive *drive)
{
	return run_plain(drive, AGENT_SET_GEOMETRY);
}

static bool remote_wait_ready(struct wd_drive *drive, u32 timeout_us)
{
	struct agent_request pause = { .code = AGENT_SLEEP, .at.count = 1 };
	unsigned int pauses = timeout_us / counts_us(2 * COUNTS_PER_TICK);
	struct remote_card *remote = remote_of(drive);
	enum wd_fault fault;

	while ((fault = call_plain(remote, AGENT_SELECT)) ==
		       WD_FAULT_NOT_READY &&
	       pauses--)
		remote_call(remote, pause);
	return !fault;
}

static void remote_clear_write_fault(struct wd_drive *drive)
{
	if (run_plain(drive, AGENT_SELECT) != WD_FAULT_WRITE)
		return;
	drive->counters[WD_COUNT_RESETS]++;
	wd_card_reset(drive->card);
}

static enum wd_fault remote_restore(struct wd_drive *drive)
{
	return run_plain(drive, AGENT_RESTORE);
}

static enum wd_fault remote_seek(struct wd_drive *drive, unsigned int cylinder,
				 struct wd_reply *reply)
{
	struct remote_card *remote = remote_of(drive);
	const struct agent_reply *far = &remote->exchange->reply;
	struct agent_request request = { .code = AGENT_SEEK,
					 .at.cylinder = htole16(cylinder) };
	enum wd_fault fault = remote_call(remote, request);

	*reply = (struct wd_reply){ .done_us = wd_now(drive->card) };
	if (!fault)
		reply->busy_us = interval_us(far->issued, far->ended);
	return conclude(remote, fault);
}

/* The agent selects before each command, so this is mostly spared a request. */
static enum wd_fault remote_select(struct wd_drive *drive, u8 head)
{
	if (remote_of(drive)->op->code == WD_OP_EXAMINE)
		return run_plain(drive, AGENT_SELECT);
	return WD_FAULT_NONE;
}

static void remote_issue(struct wd_drive *drive,
			 const struct wd_command *command)
{
	struct remote_card *remote = remote_of(drive);

	remote->command = *command;
	remote->slot = remote->nr_slots = 0;
}

static struct wd_command first_part(struct wd_command command)
{
	if (command.count > AGENT_MAX_SECTORS)
		command.count = AGENT_MAX_SECTORS;
	return command;
}

static bool on_track(const struct wd_command *command, const struct wd_op *op)
{
	return command->cylinder == op->cylinder && command->head == op->head;
}

/* How the core will begin @op, which is a READ. */
static struct wd_command first_command(const struct wd_op *op)
{
	struct wd_run run = wd_run_from(op->sectors,
					wd_lowest_bit(op->sectors));

	return first_part(wd_command_for(op, WD_CMD_READ, run.first,
					 wd_multi_sector(op) ? run.count : 1));
}

/* Whether @op may begin with a read that was made before it was asked for. */
static bool suits_ahead(struct remote_card *remote, const struct wd_op *op)
{
	return op->code == WD_OP_READ && op->sectors &&
	       !(op->flags & WD_OP_IN_ORDER) &&
	       !memcmp(&op->geometry, &remote->drive->geometry,
		       sizeof(op->geometry)) &&
	       !wd_corrected_sectors(wd_track_of(remote->drive, op));
}

/* What the drive may work on while the sectors of @part are on the line. */
static struct wd_command choose_ahead(struct remote_card *remote,
				      const struct wd_command *part)
{
	const struct wd_op *op = remote->op, *next = remote->next;
	struct wd_command rest = remote->command, none = { 0 };

	if (through_bios(remote) || part->code != WD_CMD_READ ||
	    (op->flags & WD_OP_IN_ORDER))
		return none;
	rest.sector += part->count;
	rest.count -= part->count;
	if (rest.count)
		return first_part(rest);
	if (!next || remote->had_failure || op->code != WD_OP_READ ||
	    !on_track(part, op) ||
	    wd_next_sector(op->sectors, rest.sector - 1) ||
	    !suits_ahead(remote, next))
		return none;
	/* Until the core has measured it, cylinder 1024 may be cylinder 0. */
	if (next->cylinder >= WD_MAX_CYLINDERS / 2 && !remote->drive->ide &&
	    remote->card.cylinder_limit != WD_MAX_CYLINDERS)
		return none;
	return first_command(next);
}

static bool is_ahead(const struct remote_card *remote,
		     const struct wd_command *command)
{
	return !memcmp(command, &remote->ahead, sizeof(*command));
}

/* Its data is dropped, but a cache might later deliver a correction as clean. */
static void drop_ahead(struct remote_card *remote)
{
	const struct agent_reply *reply = &remote->exchange->reply;
	struct wd_command ahead = remote->ahead;
	struct wd_track track = { remote->drive, ahead.cylinder, ahead.head };
	struct agent_request request = { .code = AGENT_JOIN,
					 .flags = AGENT_NO_DATA,
					 .at = place_of(remote, &ahead) };
	unsigned int slot;

	if (!ahead.count || remote_call(remote, request))
		return;
	for (slot = 0; slot < reply->nr_results; slot++) {
		if (result_fault(&reply->results[slot]) == WD_FAULT_CORR)
			wd_note_corrected(track, ahead.sector + slot);
		if (result_fault(&reply->results[slot]) == WD_FAULT_NOT_READY)
			remote->maybe_frozen = true;
	}
}

enum wd_fault remote_read(struct remote_card *remote,
			  const struct wd_command *command, u8 flags)
{
	struct wd_command ahead = choose_ahead(remote, command);
	struct agent_request request = { .code = AGENT_READ,
					 .flags = flags,
					 .at = place_of(remote, command) };
	enum wd_fault fault;

	if (is_ahead(remote, command))
		request.code = AGENT_JOIN;
	else
		drop_ahead(remote);
	if (command->code == WD_CMD_READ_LONG)
		request.code = AGENT_READ_LONG;
	if (command->code == WD_CMD_READ_RETRYING)
		request.flags |= AGENT_RETRIES;
	if (ahead.count)
		request.ahead = place_of(remote, &ahead);

	fault = remote_call(remote, request);
	if (!fault && (remote->exchange->reply.flags & AGENT_READS_AHEAD))
		remote->ahead = ahead;
	return fault;
}

/*
 * The core finds a cache by reading a sector twice at once, which only the agent
 * can do. Of a read on another track, or before a format, it wants just the ID.
 */
static enum wd_fault read_part(struct remote_card *remote)
{
	const struct agent_reply *far = &remote->exchange->reply;
	struct wd_command part = first_part(remote->command);
	bool twice = part.code == WD_CMD_READ_LONG && !remote->card.cache;
	u8 flags = twice ? AGENT_AGAIN_IF_QUICK : 0;
	enum wd_fault fault;

	if (!on_track(&part, remote->op) ||
	    !wd_op_has(remote->op, WD_OP_MOVES_DATA))
		flags |= AGENT_NO_DATA;
	fault = through_bios(remote) ? bios_read(remote, part, flags) :
				       remote_read(remote, &part, flags);
	if (fault)
		return fault;
	if (twice && far->nr_check && !result_fault(far->results) &&
	    interval_us(far->issued, far->results->done) < QUICK_US)
		remote->card.cache = true;
	remote->slot = 0;
	remote->nr_slots = far->nr_results;
	return WD_FAULT_NONE;
}

static enum wd_fault remote_read_sector(struct wd_drive *drive, u8 *data,
					struct wd_reply *reply)
{
	struct remote_card *remote = remote_of(drive);
	const struct agent_reply *far = &remote->exchange->reply;
	enum wd_fault fault = WD_FAULT_NONE;
	const struct agent_result *result;

	if (remote->slot == remote->nr_slots)
		fault = read_part(remote);
	*reply = (struct wd_reply){ .done_us = wd_now(drive->card) };
	if (fault)
		return conclude(remote, fault);

	result = &far->results[remote->slot];
	reply->done_us = time_us(remote, result->done);
	reply->busy_us = interval_us(remote->slot ? result[-1].done :
						    far->issued,
				     result->done);
	reply->has_data = result->state & AGENT_HAS_DATA;
	if (reply->has_data) {
		memcpy(data, remote->exchange->slots[remote->slot],
		       WD_SECTOR_SIZE);
		reply->nr_check = far->nr_check;
		memcpy(reply->check, far->detail.check, far->nr_check);
	}
	remote->slot++;
	remote->command.sector++;
	remote->command.count--;
	return conclude(remote, result_fault(result));
}

static enum wd_fault put_and_call(struct remote_card *remote,
				  struct agent_request request)
{
	if (!remote->err)
		remote->err = exchange_put(remote->exchange, request.at.count,
					   remote->problem);
	return conclude(remote, remote_call(remote, request));
}

/* The sectors are gathered, so a fault shows only with the last. */
static enum wd_fault remote_write_sector(struct wd_drive *drive, const u8 *data,
					 struct wd_reply *reply)
{
	struct remote_card *remote = remote_of(drive);
	struct wd_command part = first_part(remote->command);
	struct agent_request request = { .code = AGENT_WRITE,
					 .at = place_of(remote, &part) };
	enum wd_fault fault = WD_FAULT_NONE;

	memcpy(remote->exchange->slots[remote->slot++], data, WD_SECTOR_SIZE);
	if (part.code == WD_CMD_WRITE_RETRYING)
		request.flags = AGENT_RETRIES;
	if (remote->slot == part.count) {
		remote->slot = 0;
		remote->command.sector += part.count;
		remote->command.count -= part.count;
		if (through_bios(remote) &&
		    bios_reaches(remote, &part) < part.count)
			fault = WD_FAULT_NO_ID;
		else
			fault = put_and_call(remote, request);
	}
	*reply = (struct wd_reply){ .done_us = wd_now(drive->card) };
	return fault;
}

static enum wd_fault remote_format(struct wd_drive *drive,
				   const struct wd_op *op)
{
	struct wd_command track = wd_command_for(op, WD_CMD_WRITE, 1, 1);
	struct remote_card *remote = remote_of(drive);
	struct agent_request request = { .code = AGENT_FORMAT,
					 .at = place_of(remote, &track) };
	u8 *entry = remote->exchange->slots[0];
	unsigned int slot;

	memset(entry, 0, WD_SECTOR_SIZE);
	for (slot = 0; slot < op->geometry.sectors; slot++, entry += 2) {
		if (op->marks & WD_SECTOR_BIT(op->order[slot]))
			entry[0] = FORMAT_MARK;
		entry[1] = wd_sector_id(&op->geometry, op->order[slot]);
	}
	return put_and_call(remote, request);
}

static const struct wd_card_ops remote_ops = {
	.reset = remote_reset,
	.diagnose = remote_diagnose,
	.identify = remote_identify,
	.set_geometry = remote_set_geometry,
	.wait_ready = remote_wait_ready,
	.clear_write_fault = remote_clear_write_fault,
	.restore = remote_restore,
	.seek = remote_seek,
	.select = remote_select,
	.issue = remote_issue,
	.read = remote_read_sector,
	.write = remote_write_sector,
	.format = remote_format,
};

void remote_card_init(struct remote_card *remote, struct exchange *exchange)
{
	memset(remote, 0, sizeof(*remote));
	wd_card_init(&remote->card, &remote_ops);
	remote->card.private = remote;
	remote->card.now_us = remote_now_us;
	remote->card.polling = true;
	remote->drive = &remote->card.drives[exchange->end.unit];
	remote->drive->planning = false;
	remote->exchange = exchange;
}

/* The time before the first command was the line's, and not the drive's. */
static void start_at_first_command(const struct remote_card *remote,
				   struct wd_op *op)
{
	u32 late_us = remote->first_issued_us - op->start_us;
	unsigned int sector;

	if (!remote->first_issued_us)
		return;
	op->start_us += late_us;
	op->elapsed_us -= late_us;
	wd_for_each_sector(sector, op->sectors) {
		u32 *done_us = &op->result[sector].done_us;

		*done_us = *done_us > late_us ? *done_us - late_us : 0;
	}
}

int remote_execute(struct remote_card *remote, struct wd_op *op, void *data,
		   const struct wd_op *next)
{
	if (remote->ahead.count) {
		struct wd_command first = { 0 };

		if (suits_ahead(remote, op))
			first = first_command(op);
		if (!is_ahead(remote, &first))
			drop_ahead(remote);
	}
	remote->op = op;
	remote->next = next;
	remote->first_issued_us = 0;
	remote->had_failure = remote->wrote = false;
	remote->singly = remote->proof.tried = false;
	wd_execute(remote->drive, op, data);
	start_at_first_command(remote, op);
	remote->op = remote->next = NULL;
	if (remote->ahead.count)
		wd_note_move(remote->drive, remote->ahead.cylinder);
	return remote->err;
}
