// SPDX-License-Identifier: GPL-2.0-only
/*
 * The first way to the disk: the AT task file, polled, with its interrupt
 * masked. Each command is given once and each wait is bounded; after
 * AGENT_TIMEOUT it is for the near end to ask for a reset.
 */
#include "agent.h"

#define REG_DATA	  0
#define REG_ERROR	  1
#define REG_PRECOMP	  1
#define REG_COUNT	  2
#define REG_SECTOR	  3
#define REG_CYLINDER_LOW  4
#define REG_CYLINDER_HIGH 5
#define REG_SDH		  6
#define REG_STATUS	  7
#define REG_COMMAND	  7
#define REG_ALT_STATUS	  0x206
#define REG_CONTROL	  0x206

#define BSY  0x80
#define RDY  0x40
#define WF   0x20
#define SC   0x10
#define DRQ  0x08
#define CORR 0x04
#define IDX  0x02
#define ERR  0x01

#define SDH_ECC_512   0xa0
#define CONTROL_HS3EN 0x08
#define CONTROL_RESET 0x04
#define CONTROL_MASK  0x02

#define OP_RESTORE    0x10
#define OP_READ	      0x20
#define OP_WRITE      0x30
#define OP_FORMAT     0x50
#define OP_SEEK	      0x70
#define OP_DIAGNOSE   0x90
#define OP_PARAMETERS 0x91
#define OP_IDENTIFY   0xec
#define OP_LONG	      0x02
#define OP_ONCE	      0x01

#define FIRMWARE_TICKS (1 * TICKS_PER_SECOND)
#define ONCE_TICKS     (2 * TICKS_PER_SECOND)
#define RETRIES_TICKS  (5 * TICKS_PER_SECOND)
#define RESET_TICKS    (10 * TICKS_PER_SECOND)
#define SETTLE_TICKS   (25 * TICKS_PER_SECOND)
#define RESTORE_TICKS  (60 * TICKS_PER_SECOND)
/* 2048 steps of half a millisecond, for each unit of the step code */
#define STEP_TICKS 19

#define FORMAT_GAP   19
#define BRIEF_PAUSES 20 /* 200 us or more */

#define in(reg)		port_in(agent_state.io + (reg))
#define out(reg, value) port_out(agent_state.io + (reg), value)

/* IDNF may be left over from a retry, so errors past the ID come first. */
static struct error_bit {
	u8 bit;
	u8 fault;
} errors[] = {
	{ 0x04, AGENT_ABORTED },  { 0x80, AGENT_BAD_MARK },
	{ 0x40, AGENT_BAD_DATA }, { 0x01, AGENT_NO_DAM },
	{ 0x10, AGENT_NO_ID },	  { 0x02, AGENT_NO_TRACK0 },
	{ 0x00, AGENT_ABORTED },
};

static u16
	holds_drq; /* the card has been seen to, until a sector's last word */

/* A card in non-latched mode selects an idle drive only for a read of 3F6. */
static u8 read_status(void)
{
	u8 status = in(REG_STATUS), other;

	if (status & (BSY | RDY))
		return status;
	other = in(REG_ALT_STATUS);
	return other & BSY ? status : other;
}

/* Until BSY is clear and, if @any is given, one of those bits is set. */
static u8 await(u8 any, u16 ticks)
{
	struct agent_timer timer;
	u8 status = read_status();

	if (!(status & BSY) && (!any || (status & any)))
		return status;
	timer_start(&timer, ticks);
	do {
		port_spin(agent_state.io + REG_STATUS);
		status = read_status();
	} while (((status & BSY) || (any && !(status & any))) &&
		 !timer_expired(&timer));
	return status;
}

/* For a bit that is only a moment away, if it comes at all. */
static u8 await_briefly(u8 bit)
{
	u16 pauses = BRIEF_PAUSES;
	u8 status;

	do {
		port_pause();
		status = await(0, FIRMWARE_TICKS);
	} while (!(status & (BSY | bit)) && --pauses);
	return status;
}

static u16 transfer_ticks(struct agent_request *request)
{
	return request->step * STEP_TICKS +
	       (request->flags & AGENT_RETRIES ? RETRIES_TICKS : ONCE_TICKS);
}

static u8 drive_fault(struct agent_job *job, u8 status)
{
	if (status & BSY)
		return AGENT_TIMEOUT;
	job->reply.status = status & ~IDX;
	if (!(status & RDY))
		return AGENT_NOT_READY;
	return status & WF ? AGENT_WRITE_FAULT : AGENT_OK;
}

static u8 decode(struct agent_job *job, u8 status)
{
	struct error_bit *row = errors;
	u8 fault = drive_fault(job, status), error;

	if (fault || !(status & ERR))
		return fault;
	error = in(REG_ERROR);
	while (row->bit && !(error & row->bit))
		row++;
	return row->fault;
}

/* Tick by tick, since a drive that drops RDY meanwhile never settles. */
static u8 settle(struct agent_job *job)
{
	u8 status = await_briefly(RDY), fault;
	u16 ticks;

	for (ticks = 0; ticks < SETTLE_TICKS; ticks++) {
		fault = drive_fault(job, status);
		if (fault || (status & SC) ||
		    (job->request.flags & AGENT_NO_SETTLE))
			return fault;
		status = await(SC, 0);
	}
	return AGENT_TIMEOUT;
}

static int is_idle(void)
{
	return !(await(0, FIRMWARE_TICKS) & (BSY | DRQ));
}

static void select_head(struct agent_job *job, u8 head)
{
	out(REG_SDH, SDH_ECC_512 | job->request.unit << 4 | head);
}

static u8 select_drive(struct agent_job *job)
{
	if (!is_idle())
		return AGENT_TIMEOUT;
	out(REG_CONTROL,
	    CONTROL_MASK | (job->request.heads > 8 ? CONTROL_HS3EN : 0));
	select_head(job, job->request.at.head);
	return settle(job);
}

static void issue(struct agent_job *job, u8 opcode, u8 sector, u8 count)
{
	u16 precomp = job->request.precomp >> 2;

	out(REG_PRECOMP, precomp < 0xff ? precomp : 0xff);
	out(REG_COUNT, count);
	out(REG_SECTOR, sector);
	out(REG_CYLINDER_LOW, job->request.at.cylinder & 0xff);
	out(REG_CYLINDER_HIGH, job->request.at.cylinder >> 8);
	out(REG_COMMAND, opcode);
	timer_read(&job->reply.issued);
	job->reply.flags |= AGENT_ISSUED;
	port_pause();
}

static u8 take_diagnostic(struct agent_job *job)
{
	port_pause();
	if (await(0, RESET_TICKS) & BSY)
		return AGENT_TIMEOUT;
	job->reply.detail.diagnostic = in(REG_ERROR);
	return AGENT_OK;
}

static void pulse_reset(void)
{
	out(REG_CONTROL, CONTROL_RESET | CONTROL_MASK);
	port_pause();
	out(REG_CONTROL, CONTROL_MASK);
	timer_sleep(1);
}

static u8 diagnose(struct agent_job *job)
{
	if (!is_idle())
		return AGENT_TIMEOUT;
	out(REG_SDH, SDH_ECC_512);
	out(REG_COMMAND, OP_DIAGNOSE);
	return take_diagnostic(job);
}

static u8 identify(struct agent_job *job)
{
	u8 status;

	issue(job, OP_IDENTIFY, 1, 1);
	status = await(0, SETTLE_TICKS);
	if (status & BSY)
		return AGENT_TIMEOUT;
	if ((status & (DRQ | ERR)) == DRQ)
		job->reply.flags |= AGENT_IDE;
	if (status & DRQ) {
		port_read_sector(agent_state.io, job->data);
		port_pause();
	}
	return AGENT_OK;
}

/* Some drives show a write fault while a head that they lack is selected. */
static u8 set_geometry(struct agent_job *job)
{
	u8 status;

	select_head(job, job->request.heads - 1);
	issue(job, OP_PARAMETERS, 1, job->request.sectors);
	status = await(0, FIRMWARE_TICKS);
	if (status & BSY)
		return AGENT_TIMEOUT;
	select_head(job, 0);
	return status & ERR ? decode(job, status) : settle(job);
}

/* The command may end with the last step pulse. */
static u8 move(struct agent_job *job, u8 opcode, u16 ticks)
{
	u8 fault;

	issue(job, opcode | job->request.step, 1, 1);
	fault = decode(job, await(0, ticks));
	return fault ? fault : settle(job);
}

/*
 * ERR may still be the last command's. Emulators show BSY until they have
 * FORMAT's table, which a card does only for a moment.
 */
static u8 await_first_request(int formatting)
{
	u8 status = await(DRQ, 1);

	if (formatting && (status & DRQ))
		return DRQ;
	if (!(status & (BSY | DRQ | ERR)) || (status & BSY))
		status = await(DRQ, FIRMWARE_TICKS);
	return status;
}

/* @status would have to ask for a sector. After a fault it must not. */
static u8 write_failed(struct agent_job *job, u8 status, int sent)
{
	u8 fault = decode(job, status);

	if (!fault)
		return AGENT_TIMEOUT;
	if ((status & (BSY | DRQ)) == DRQ)
		job->reply.flags |= AGENT_NEEDS_RESET;
	/* A card reports a write fault as ABRT; WF itself may have cleared. */
	return fault == AGENT_ABORTED && sent ? AGENT_WRITE_FAULT : fault;
}

static u8 write_sectors(struct agent_job *job)
{
	struct agent_request *request = &job->request;
	u8 status = await_first_request(request->code == AGENT_FORMAT);
	u16 slot;

	for (slot = 0; slot < request->at.count; slot++) {
		if ((status & (BSY | DRQ)) != DRQ)
			return write_failed(job, status, slot);
		port_write_sector(agent_state.io, job_slot(job, slot));
		port_pause();
		status = await(0, job->patience);
		if ((status & (BSY | RDY | WF | ERR)) != RDY)
			return write_failed(job, status, 1);
		if (slot + 1 < request->at.count)
			status = await(DRQ | ERR, FIRMWARE_TICKS);
		if (status & ERR)
			return write_failed(job, status, 1);
	}
	return status & DRQ ? AGENT_TIMEOUT : AGENT_OK;
}

/* Four bytes, and on some RLL cards three more for as long as DRQ stays. */
static int take_check_bytes(struct agent_reply *reply, int expected)
{
	u8 status;

	while (reply->nr_check < AGENT_MAX_CHECK) {
		status = await_briefly(DRQ);
		if (expected && reply->nr_check != 4)
			status = await(DRQ, FIRMWARE_TICKS);
		if ((status & (BSY | DRQ)) != DRQ)
			break;
		reply->detail.check[reply->nr_check++] = in(REG_DATA);
	}
	return reply->nr_check == 4 || reply->nr_check == AGENT_MAX_CHECK;
}

/*
 * After a word is lost on the bus each later sector ends early, and the card may
 * pause for the rest of ours and so hide the loss. False if that has happened. A
 * card that fetches ahead may always drop DRQ early.
 */
static int empty_buffer(u8 *data)
{
	if ((port_read_sector(agent_state.io, data) & (BSY | DRQ)) != DRQ)
		return !holds_drq;
	holds_drq = 1;
	return 1;
}

/* Returns the state of the sector's result. */
static u8 take_sector(struct agent_job *job, u8 status)
{
	u16 slot = job->reply.nr_results;
	int is_long = job->request.code == AGENT_READ_LONG, in_step = 1;
	u8 fault;

	if (!(status & (BSY | DRQ | ERR)))
		status = await(DRQ | ERR, FIRMWARE_TICKS);
	if ((status & (BSY | DRQ)) != DRQ) {
		fault = decode(job, status);
		return fault ? fault : AGENT_TIMEOUT;
	}
	if (!empty_buffer(job_slot(job, slot)))
		return AGENT_TIMEOUT;
	if (is_long)
		in_step = take_check_bytes(&job->reply, !(status & ERR));
	port_pause();

	/* An error may offer the buffer too, with another sector's bytes. */
	if (status & ERR) {
		job->reply.nr_check = 0;
		if (await(0, FIRMWARE_TICKS) & BSY)
			return AGENT_TIMEOUT;
		fault = decode(job, status);
		return fault == AGENT_BAD_DATA ? fault | AGENT_HAS_DATA : fault;
	}
	/* DRQ after the last sector means that a word was lost on the bus. */
	if (!in_step || (slot + 1 == job->request.at.count && !is_idle()))
		return AGENT_TIMEOUT;
	return AGENT_HAS_DATA |
	       ((status & CORR) && !is_long ? AGENT_CORRECTED : AGENT_OK);
}

void taskfile_take(struct agent_job *job, int wait)
{
	struct agent_result *result =
		&job->reply.results[job->reply.nr_results];
	u8 status, fault;

	if (!wait && (in(REG_STATUS)&BSY))
		return;
	status = await(0, job->patience);
	timer_read(&result->done);
	result->state = take_sector(job, status);
	fault = result->state & AGENT_FAULT_MASK;
	if (++job->reply.nr_results == job->request.at.count ||
	    (fault && fault != AGENT_CORRECTED))
		job->open = 0;
}

static u8 run(struct agent_job *job)
{
	struct agent_request *request = &job->request;
	struct agent_place *at = &request->at;
	u8 once = request->flags & AGENT_RETRIES ? 0 : OP_ONCE;
	u8 fault;

	if (request->code == AGENT_RESET) {
		pulse_reset();
		return take_diagnostic(job);
	}
	if (request->code == AGENT_DIAGNOSE)
		return diagnose(job);
	fault = select_drive(job);
	if (fault)
		return fault;

	job->patience = transfer_ticks(request);
	switch (request->code) {
	case AGENT_IDENTIFY:
		return identify(job);
	case AGENT_SET_GEOMETRY:
		return set_geometry(job);
	case AGENT_RESTORE:
		return move(job, OP_RESTORE, RESTORE_TICKS);
	case AGENT_SEEK:
		return move(job, OP_SEEK, SETTLE_TICKS + job->patience);
	case AGENT_READ:
	case AGENT_READ_LONG:
		issue(job,
		      OP_READ | once |
			      (request->code == AGENT_READ ? 0 : OP_LONG),
		      at->sector, at->count);
		job->open = 1;
		return AGENT_OK;
	case AGENT_WRITE:
		issue(job, OP_WRITE | once, at->sector, at->count);
		return write_sectors(job);
	case AGENT_FORMAT:
		/* Some cards take a gap from the sector register; PCem a sector. */
		issue(job, OP_FORMAT,
		      request->sectors < FORMAT_GAP ? request->sectors :
						      FORMAT_GAP,
		      request->sectors);
		return write_sectors(job);
	default:
		return AGENT_OK;
	}
}

void taskfile_run(struct agent_job *job)
{
	job->reply.fault = run(job);
}

/* An empty bus reads as all ones, or as the last byte that was on it. */
int taskfile_present(void)
{
	u8 status = in(REG_STATUS);

	holds_drq = 0;
	if (status == 0xff)
		return 0;
	/* A card that was stopped in a command takes no register until reset. */
	if (status & (BSY | DRQ)) {
		pulse_reset();
		await(0, FIRMWARE_TICKS);
	}
	out(REG_SECTOR, 0x15);
	out(REG_CYLINDER_LOW, 0xa5);
	return in(REG_SECTOR) == 0x15 && in(REG_CYLINDER_LOW) == 0xa5;
}
