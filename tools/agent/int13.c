// SPDX-License-Identifier: GPL-2.0-only
/* The second way to the disk: INT 13h, for a controller of any other kind. */
#include "agent.h"

#define FIRST_DISK 0x80

#define FN_READ	       0x02
#define FN_WRITE       0x03
#define FN_PARAMETERS  0x08
#define FN_READ_LONG   0x0a
#define FN_SEEK	       0x0c
#define FN_RESET       0x0d
#define FN_TEST_READY  0x10
#define FN_RECALIBRATE 0x11
#define FN_DIAGNOSE    0x14
#define FN_EXTENSIONS  0x41

#define STATUS_BAD_COMMAND 0x01
#define STATUS_FAILED	   0xff

#define MAX_CYLINDERS 1024

/*
 * On an AT, vectors 41h and 46h each point at one drive's parameters. On an XT,
 * 41h points at a table, in which the card's jumpers choose.
 */
#define NR_VECTORS    2
#define ENTRY_WORDS   8
#define TABLE_WORDS   (16 * ENTRY_WORDS)
#define ENTRY_CONTROL 4
#define NO_RETRIES    0xc0
#define CONTROL_BYTE  0x76 /* where an AT's BIOS keeps those bits */

static u8 vector_numbers[NR_VECTORS] = { 0x41, 0x46 };

static struct status_code {
	u8 status;
	u8 fault;
} statuses[] = {
	{ 0x02, AGENT_NO_DAM },	   { 0x04, AGENT_NO_ID },
	{ 0x0a, AGENT_BAD_MARK },  { 0x0b, AGENT_BAD_MARK },
	{ 0x10, AGENT_BAD_DATA },  { 0x11, AGENT_CORRECTED },
	{ 0x40, AGENT_NO_ID },	   { 0x80, AGENT_TIMEOUT },
	{ 0xaa, AGENT_NOT_READY }, { 0xcc, AGENT_WRITE_FAULT },
	{ 0x00, AGENT_ABORTED },
};

static struct agent_drive drives[2];
static struct vector {
	u16 offset, segment;
	u16 changed; /* the copy describes a drive, and has its retries off */
	u16 copy[TABLE_WORDS];
} vectors[NR_VECTORS];

static u8 call(struct bios_registers *registers, u8 function, u8 unit)
{
	registers->ax = function << 8 | (registers->ax & 0xff);
	registers->dx = (registers->dx & 0xff00) | FIRST_DISK | unit;
	bios_disk(registers);
	if (registers->carry && !(registers->ax >> 8))
		return STATUS_FAILED;
	return registers->ax >> 8;
}

static void copy_table(struct vector *vector, u16 number)
{
	u16 i;

	vector->offset = far_read(0, 4 * number);
	vector->segment = far_read(0, 4 * number + 2);
	vector->changed = 0;
	for (i = 0; i < TABLE_WORDS; i++)
		vector->copy[i] = far_read(vector->segment,
					   (u16)(vector->offset + 2 * i));
}

/* Turn retries off in the entries that fit @drive. Returns the first's size. */
static u16 change_entries(struct vector *vector, struct agent_drive *drive)
{
	u16 *entry, cylinders = 0;

	for (entry = vector->copy; entry < vector->copy + TABLE_WORDS;
	     entry += ENTRY_WORDS) {
		if ((entry[1] & 0xff) != drive->heads ||
		    (u16)(entry[0] - drive->cylinders) > 1)
			continue;
		entry[ENTRY_CONTROL] |= NO_RETRIES;
		vector->changed = 1;
		if (!cylinders)
			cylinders = entry[0];
	}
	return cylinders;
}

/* Returns how many hard disks the BIOS says that it has. */
static int find_drive(u8 unit)
{
	struct agent_drive *drive = &drives[unit];
	struct bios_registers registers;
	u16 own, other;

	memset(&registers, 0, sizeof(registers));
	if (call(&registers, FN_PARAMETERS, unit) ||
	    (registers.dx & 0xff) <= unit || !(registers.cx & 0x3f))
		return 0;
	drive->cylinders = (registers.cx >> 8 | (registers.cx & 0xc0) << 2) + 1;
	drive->heads = (registers.dx >> 8) + 1;
	drive->sectors = registers.cx & 0x3f;

	/* Unless its table says otherwise, a BIOS keeps back the last cylinder. */
	own = change_entries(&vectors[unit], drive);
	other = change_entries(&vectors[!unit], drive);
	if ((own ? own : other) != drive->cylinders &&
	    drive->cylinders < MAX_CYLINDERS)
		drive->cylinders++;
	return registers.dx & 0xff;
}

int int13_start(void)
{
	u16 i;
	int count;

	memset(drives, 0, sizeof(drives));
	for (i = 0; i < NR_VECTORS; i++)
		copy_table(&vectors[i], vector_numbers[i]);
	count = find_drive(0);
	if (count > 1)
		find_drive(1);
	return count;
}

/* No BIOS for an MFM controller has the extensions of 1995. */
static int is_ide(u8 unit)
{
	struct bios_registers registers;

	memset(&registers, 0, sizeof(registers));
	registers.bx = 0x55aa;
	call(&registers, FN_EXTENSIONS, unit);
	return !registers.carry && registers.bx == 0xaa55;
}

void int13_describe(u8 unit, struct agent_reply *reply)
{
	memcpy(&reply->detail.drive, &drives[unit], sizeof(drives[unit]));
	if (drives[unit].cylinders && is_ide(unit))
		reply->flags |= AGENT_IDE;
}

void int13_reset(void)
{
	struct bios_registers registers;

	memset(&registers, 0, sizeof(registers));
	call(&registers, FN_RESET, 0);
}

/* No interrupt goes through these vectors, so they may change by halves. */
static void set_vector(u16 number, u16 segment, u16 offset)
{
	far_write(0, 4 * number, offset);
	far_write(0, 4 * number + 2, segment);
}

static void set_retries(int on)
{
	struct vector *vector = vectors;
	u16 i, control;

	for (i = 0; i < NR_VECTORS; i++, vector++) {
		if (!vector->changed)
			continue;
		if (on)
			set_vector(vector_numbers[i], vector->segment,
				   vector->offset);
		else
			set_vector(vector_numbers[i], own_segment(),
				   own_offset((u8 *)vector->copy));
	}
	control = far_read(BIOS_DATA, CONTROL_BYTE);
	far_write(BIOS_DATA, CONTROL_BYTE,
		  on ? control & ~NO_RETRIES : control | NO_RETRIES);
}

static u8 command(struct agent_job *job, u8 function)
{
	struct agent_place *at = &job->request.at;
	struct bios_registers registers;
	struct status_code *row = statuses;
	u8 status;

	registers.ax = at->count;
	registers.bx = own_offset(job->data);
	registers.cx = at->cylinder << 8 | (at->cylinder >> 2 & 0xc0) |
		       (at->sector ? at->sector : function == FN_SEEK);
	registers.dx = at->head << 8;
	job->reply.flags |= AGENT_ISSUED;
	timer_read(&job->reply.issued);
	status = call(&registers, function, job->request.unit);
	timer_read(&job->reply.ended);
	job->reply.status = status;
	if (!status)
		return AGENT_OK;
	while (row->status && row->status != status)
		row++;
	return row->fault;
}

/* Not every BIOS has every function. */
static u8 optional(struct agent_job *job, u8 function, u8 failure)
{
	u8 fault = command(job, function), status = job->reply.status;

	if (!fault || status == STATUS_BAD_COMMAND || status == STATUS_FAILED)
		return AGENT_OK;
	return fault == AGENT_NOT_READY || fault == AGENT_TIMEOUT ?
		       AGENT_NOT_READY :
		       failure;
}

static u8 transfer(struct agent_job *job, u8 function)
{
	int once = !(job->request.flags & AGENT_RETRIES);
	u8 fault;

	if (once)
		set_retries(0);
	fault = command(job, function);
	if (once)
		set_retries(1);
	return fault;
}

/* A BIOS does not say which of several sectors failed, or was corrected. */
static u8 read_sectors(struct agent_job *job, u8 function)
{
	struct agent_reply *reply = &job->reply;
	struct agent_result *result = reply->results;
	u8 fault = transfer(job, function), left = job->request.at.count;

	if (fault && left > 1)
		return fault;
	reply->nr_results = left;
	for (; left; left--, result++) {
		result->state = fault;
		if (!fault || fault == AGENT_CORRECTED)
			result->state |= AGENT_HAS_DATA;
		result->done.count = reply->ended.count;
		result->done.ticks = reply->ended.ticks;
	}
	if (function == FN_READ_LONG && !fault) {
		reply->nr_check = 4;
		memcpy(reply->detail.check, job_slot(job, 1), 4);
	}
	return AGENT_OK;
}

/* For IDE, which needs no waiting, a BIOS may answer for another disk. */
static u8 test_ready(struct agent_job *job)
{
	if (is_ide(job->request.unit)) {
		job->reply.flags |= AGENT_IDE;
		return AGENT_OK;
	}
	return optional(job, FN_TEST_READY, AGENT_NOT_READY);
}

/* Past its geometry, a BIOS may well transfer some other sector. */
static int is_in_reach(struct agent_request *request)
{
	struct agent_drive *drive = &drives[request->unit];
	struct agent_place *at = &request->at;

	return at->cylinder < drive->cylinders && at->head < drive->heads &&
	       at->sector && at->sector + at->count - 1 <= drive->sectors;
}

static u8 run(struct agent_job *job)
{
	struct agent_request *request = &job->request;

	if (!drives[request->unit].cylinders)
		return AGENT_NOT_READY;
	if (request->at.cylinder >= MAX_CYLINDERS)
		return AGENT_ABORTED;
	if (request->code >= AGENT_READ && !is_in_reach(request))
		return AGENT_NO_ID;
	switch (request->code) {
	case AGENT_RESET:
		command(job, FN_RESET);
		return AGENT_OK;
	case AGENT_DIAGNOSE:
		job->reply.detail.diagnostic = !command(job, FN_DIAGNOSE);
		return job->reply.status == STATUS_BAD_COMMAND ? AGENT_ABORTED :
								 AGENT_OK;
	case AGENT_IDENTIFY:
	case AGENT_SELECT:
	case AGENT_SET_GEOMETRY:
		return test_ready(job);
	case AGENT_RESTORE:
		return optional(job, FN_RECALIBRATE, AGENT_NO_TRACK0);
	case AGENT_SEEK:
		return command(job, FN_SEEK);
	case AGENT_READ:
		return read_sectors(job, FN_READ);
	case AGENT_READ_LONG:
		return read_sectors(job, FN_READ_LONG);
	case AGENT_WRITE:
		return transfer(job, FN_WRITE);
	default:
		/* An XT and an AT format by different rules, and neither says which. */
		return AGENT_INVALID;
	}
}

void int13_run(struct agent_job *job)
{
	job->reply.fault = run(job);
}
