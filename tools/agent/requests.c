// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks each request, carries it out once, and answers it. There are two jobs,
 * so that one read can go on while the sectors of the last are on the line.
 */
#include "agent.h"

#define JOB_BYTES (AGENT_MAX_SECTORS * AGENT_SECTOR_SIZE)

#define MAX_CYLINDERS 2048
#define MAX_HEADS     16
#define MAX_SECTORS   63
#define MAX_STEP      15

/* Half a revolution, in counts of the timer */
#define QUICK_COUNTS 9545

/* A 64 KB boundary, which DMA cannot cross, wastes less than a job's worth. */
static u8 space[3 * JOB_BYTES];

static struct {
	struct agent_job jobs[2];
	struct agent_job *job, *ahead;
	u16 reads_ahead;
	u8 loaded[AGENT_MAX_SECTORS]; /* slots that are ready for a write */
	struct agent_reply plain; /* to what does not touch the drive */
	struct agent_reply
		*reply; /* the last; NULL while there is no session */
	u8 session[4];
} state;

void requests_start(void)
{
	u8 *data = space;
	u16 i, room;

	memset(&state, 0, sizeof(state));
	for (i = 0; i < 2; i++) {
		room = 0 - (own_segment() << 4) - own_offset(data);
		if (room < JOB_BYTES)
			data += room;
		state.jobs[i].data = data;
		data += JOB_BYTES;
	}
	state.job = &state.jobs[0];
	state.ahead = &state.jobs[1];
}

static void finish(struct agent_job *job)
{
	while (job->open)
		taskfile_take(job, 1);
}

/* No command aborts a read. */
static void drop_ahead(void)
{
	finish(state.ahead);
	state.reads_ahead = 0;
}

void requests_end_session(void)
{
	drop_ahead();
	state.reply = 0;
	state.job->reply.nr_results = 0;
	memset(state.loaded, 0, sizeof(state.loaded));
}

static void begin(struct agent_job *job)
{
	memset(&job->reply, 0, AGENT_REPLY_SIZE(0));
	if (agent_state.io)
		taskfile_run(job);
	else
		int13_run(job);
}

/* A transfer must stay on its track. */
static int place_is_valid(struct agent_request *request, struct agent_place *at)
{
	return at->cylinder < MAX_CYLINDERS && at->head < MAX_HEADS &&
	       at->count <= AGENT_MAX_SECTORS && at->sector <= MAX_SECTORS &&
	       (at->count <= 1 ||
		at->sector + at->count - 1 <= request->sectors);
}

static int is_valid(struct agent_request *request, u16 data_size)
{
	struct agent_place *at = &request->at;
	u8 code = request->code;

	if (!code || code >= AGENT_NR_CODES || request->unit > 1 ||
	    data_size > (code == AGENT_PUT ? AGENT_SECTOR_SIZE : 0))
		return 0;
	if (code == AGENT_PUT || code == AGENT_FETCH)
		return at->count && at->sector + at->count <= AGENT_MAX_SECTORS;
	if (code < AGENT_RESET)
		return 1;
	if (request->heads > MAX_HEADS || request->sectors > MAX_SECTORS ||
	    request->step > MAX_STEP || !place_is_valid(request, at) ||
	    !place_is_valid(request, &request->ahead))
		return 0;
	if (code >= AGENT_SET_GEOMETRY &&
	    (!request->heads || !request->sectors))
		return 0;
	if (code == AGENT_READ_LONG || code == AGENT_FORMAT)
		return at->count == 1;
	if (code == AGENT_JOIN)
		return state.reads_ahead;
	return code < AGENT_READ || at->count;
}

static u8 refusal(struct agent_request *request, u16 data_size)
{
	u16 slot;

	if (!is_valid(request, data_size))
		return AGENT_INVALID;
	if (request->code < AGENT_WRITE)
		return AGENT_OK;
	if (!agent_state.writable)
		return AGENT_READ_ONLY;
	for (slot = 0; slot < request->at.count; slot++)
		if (!state.loaded[slot])
			return AGENT_INVALID;
	return AGENT_OK;
}

static void put(struct agent_frame *frame, u16 data_size)
{
	struct agent_place *at = &frame->request.at;
	u16 slot;

	state.job->reply.nr_results = 0;
	for (slot = at->sector; slot < at->sector + at->count; slot++) {
		u8 *data = job_slot(state.job, slot);

		memcpy(data, frame->data, data_size);
		memset(data + data_size, frame->request.fill,
		       AGENT_SECTOR_SIZE - data_size);
		state.loaded[slot] = 1;
	}
}

static void send_sectors(u8 number, u16 slot, u16 end)
{
	struct agent_job *job = state.job;
	u8 label[2];

	label[0] = number;
	for (; slot < end && slot < job->reply.nr_results; slot++) {
		if ((job->reply.results[slot].state &
		     (AGENT_HAS_DATA | AGENT_IS_FILL | AGENT_IS_COPY)) !=
		    AGENT_HAS_DATA)
			continue;
		label[1] = slot;
		line_send(AGENT_SECTOR, label, 2, job_slot(job, slot),
			  AGENT_SECTOR_SIZE);
		if (state.ahead->open)
			taskfile_take(state.ahead, 0);
	}
}

static void run_plain(struct agent_frame *frame, u16 data_size)
{
	struct agent_request *request = &frame->request;

	switch (request->code) {
	case AGENT_OPEN:
		state.plain.detail.drive.io = agent_state.io;
		if (!agent_state.io)
			int13_describe(request->unit, &state.plain);
		break;
	case AGENT_PUT:
		put(frame, data_size);
		break;
	case AGENT_FETCH:
		send_sectors(request->number, request->at.sector,
			     request->at.sector + request->at.count);
		break;
	default:
		timer_sleep(request->at.count);
	}
}

static int was_quick(struct agent_reply *reply)
{
	struct agent_time *done = &reply->results[0].done;

	return reply->nr_results == 1 &&
	       (reply->results[0].state & AGENT_FAULT_MASK) == AGENT_OK &&
	       (u16)(done->ticks - reply->issued.ticks) <= 1 &&
	       (u16)(reply->issued.count - done->count) < QUICK_COUNTS;
}

static int is_clean(struct agent_reply *reply)
{
	struct agent_result *result = reply->results;
	u16 left;

	for (left = reply->nr_results; left; left--, result++)
		if (result->state & AGENT_FAULT_MASK)
			return 0;
	return !reply->fault;
}

/* Only the last of the results can lack data. */
static void find_repeats(struct agent_job *job)
{
	struct agent_result *result = job->reply.results;
	u8 *data = job->data;
	u16 left;

	for (left = job->reply.nr_results; left; left--, result++) {
		result->fill = 0;
		if (!(result->state & AGENT_HAS_DATA))
			return;
		if (sector_is_fill(data)) {
			result->state |= AGENT_IS_FILL;
			result->fill = *data;
		} else if (data != job->data && sector_is_copy(data)) {
			result->state |= AGENT_IS_COPY;
		}
		data += AGENT_SECTOR_SIZE;
	}
}

static void begin_ahead(struct agent_request *request)
{
	struct agent_request *next = &state.ahead->request;

	memcpy(next, request, sizeof(*next));
	memcpy(&next->at, &request->ahead, sizeof(next->at));
	next->code = AGENT_READ;
	next->flags &= AGENT_RETRIES | AGENT_NO_SETTLE;
	screen_note(next);
	begin(state.ahead);
	state.reads_ahead = 1;
	state.job->reply.flags |= AGENT_READS_AHEAD;
}

static void run_command(struct agent_request *request)
{
	struct agent_job *job = state.job;
	u8 code = request->code;

	drop_ahead();
	memset(state.loaded, 0, sizeof(state.loaded));
	if (code == AGENT_JOIN) {
		state.job = state.ahead;
		state.ahead = job;
		job = state.job;
	} else {
		memcpy(&job->request, request, sizeof(*request));
		begin(job);
		finish(job);
	}
	if (code == AGENT_READ_LONG &&
	    (request->flags & AGENT_AGAIN_IF_QUICK) && was_quick(&job->reply)) {
		begin(job);
		finish(job);
	}
	timer_read(&job->reply.ended);
	state.reply = &job->reply;

	if (!is_clean(&job->reply))
		screen_note_fault();
	else if (agent_state.io && request->ahead.count &&
		 (code == AGENT_READ || code == AGENT_JOIN))
		begin_ahead(request);
	if (request->flags & AGENT_NO_DATA)
		return;
	find_repeats(job);
	send_sectors(request->number, 0, AGENT_MAX_SECTORS);
}

static void run(struct agent_frame *frame)
{
	struct agent_request *request = &frame->request;
	u16 data_size = frame->length - sizeof(*request);

	state.reply = &state.plain;
	memset(&state.plain, 0, AGENT_REPLY_SIZE(0));
	state.plain.fault = refusal(request, data_size);
	if (!state.plain.fault) {
		screen_note(request);
		screen_update();
		if (request->code < AGENT_RESET)
			run_plain(frame, data_size);
		else
			run_command(request);
	}
	if (state.reply == &state.plain)
		timer_read(&state.plain.ended);
	state.reply->number = request->number;
	if (agent_state.writable)
		state.reply->flags |= AGENT_WRITABLE;
}

void requests_answer(struct agent_frame *frame)
{
	struct agent_request *request = &frame->request;
	int is_request = frame->version == AGENT_VERSION &&
			 frame->type == AGENT_REQUEST &&
			 frame->length >= sizeof(*request);
	int known = state.reply && !memcmp(state.session, frame->session,
					   sizeof(state.session));

	if (!is_request || (!known && request->code != AGENT_OPEN)) {
		/* This also tells a near end's HELLO who is here. */
		line_send(AGENT_NO_SESSION, (u8 *)0, 0, (u8 *)0, 0);
		return;
	}
	if (!known) {
		requests_end_session();
		memcpy(state.session, frame->session, sizeof(state.session));
	}
	if (!known || request->number == (u8)(state.reply->number + 1))
		run(frame);
	line_send(AGENT_REPLY, (u8 *)state.reply,
		  AGENT_REPLY_SIZE(state.reply->nr_results), (u8 *)0, 0);
}
