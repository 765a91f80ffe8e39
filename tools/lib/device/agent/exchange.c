// SPDX-License-Identifier: GPL-2.0-only
/*
 * One request to wdagent and its reply. The agent polls a UART with no FIFO, so
 * it is deaf while it works or sends, and the two ends take turns. A request
 * that gets no reply is simply sent again: the agent knows it by its number.
 */
#include "lib/device/agent/exchange.h"

/* Flags before a request, while the agent gets back to listening. */
#define PREAMBLE 16

/* The agent takes up to two ticks to call a burst garbled. */
#define MIN_RESEND_US 150000
#define MAX_RESEND_US 1200000
/* The longest frame at 9600 baud; any longer, and the bytes are noise. */
#define MAX_FRAME_US 1500000

#define FIRST_ANSWER_US	  (4 * SECOND_US)
#define USUAL_SILENCE_US  (8 * SECOND_US)
#define MOTION_SILENCE_US (30 * SECOND_US)

#define IN_PROGRESS 100

#define SECTOR_FAULTS                                                       \
	(BIT(AGENT_OK) | BIT(AGENT_BAD_DATA) | BIT(AGENT_CORRECTED) |       \
	 BIT(AGENT_NO_ID) | BIT(AGENT_NO_DAM) | BIT(AGENT_BAD_MARK) |       \
	 BIT(AGENT_TIMEOUT) | BIT(AGENT_ABORTED) | BIT(AGENT_WRITE_FAULT) | \
	 BIT(AGENT_NO_TRACK0) | BIT(AGENT_NOT_READY))

_Static_assert(sizeof(struct agent_request) == 22, "as on the line");
_Static_assert(sizeof(struct agent_reply) ==
		       AGENT_REPLY_SIZE(AGENT_MAX_SECTORS),
	       "as on the line");

/* One request, until its reply has come. */
struct turn {
	struct exchange *exchange;
	const struct agent_request *request;
	struct agent_reply *reply;
	struct problem *problem;
	struct frame_encoder encoder;
	u64 heard_us; /* the start, or the last sound frame */
	u64 due_us, latest_us; /* when to send it again */
	u32 resend_us;
	bool garbled; /* since the last sound frame */
	unsigned int nr_sectors;
};

static u64 now_us(const struct exchange *exchange)
{
	return exchange->end.line->ops->now_us(exchange->end.line);
}

static int nonsense(const struct exchange *exchange, struct problem *problem)
{
	return failure(
		problem,
		"%s: the agent's reply makes no sense\nRun the same release at both ends.",
		exchange->end.name);
}

static void note_frames(struct exchange *exchange, unsigned int nr_sound,
			unsigned int nr_lost)
{
	struct line *line = exchange->end.line;

	if (rate_note(&exchange->rate, line, nr_sound, nr_lost) &&
	    !exchange->tentative)
		notice("%s: trying %u baud", exchange->end.name, line->baud);
}

static void encode(struct turn *turn, const u8 *data, size_t size)
{
	struct frame_encoder *encoder = &turn->encoder;
	struct frame frame;

	frame_init(&frame, (enum frame_type)AGENT_REQUEST, false,
		   turn->exchange->end.nonce);
	frame.version = AGENT_VERSION;
	frame.length = sizeof(*turn->request) + size;
	memcpy(frame.payload, turn->request, sizeof(*turn->request));
	if (size)
		memcpy(frame.payload + sizeof(*turn->request), data, size);
	frame_encode(encoder, &frame);
	memmove(encoder->bytes + PREAMBLE, encoder->bytes, encoder->size);
	memset(encoder->bytes, FRAME_FLAG, PREAMBLE);
	encoder->size += PREAMBLE;
}

/* True once all of the request is on its way. */
static bool send_request(struct turn *turn)
{
	struct frame_encoder *out = &turn->encoder;
	struct line *line = turn->exchange->end.line;
	u64 gone_us;

	if (out->sent == out->size)
		return true;
	out->sent += line->ops->write(line, out->bytes + out->sent,
				      out->size - out->sent);
	gone_us = now_us(turn->exchange) +
		  out->size * 10 * SECOND_US / (line->baud ?: AGENT_TOP_BAUD);
	turn->due_us = gone_us + turn->resend_us;
	turn->latest_us = turn->due_us + MAX_FRAME_US;
	return out->sent == out->size;
}

/* Silence is a busy agent or a pulled cable; only noise counts as a loss. */
static void send_again(struct turn *turn)
{
	if (turn->garbled) {
		note_frames(turn->exchange, 0, 1);
		turn->resend_us = MIN_RESEND_US;
	} else if (turn->resend_us < MAX_RESEND_US) {
		turn->resend_us *= 2;
	}
	turn->garbled = false;
	turn->encoder.sent = 0;
}

static void hear(struct turn *turn)
{
	struct exchange *exchange = turn->exchange;

	if (exchange->told_silence)
		notice("%s: the agent answers", exchange->end.name);
	exchange->told_silence = false;
	exchange->end.line->persist = true;
	turn->garbled = false;
	turn->heard_us = now_us(exchange);
	turn->latest_us = turn->heard_us + MAX_FRAME_US;
}

static int take_sector(struct turn *turn, const struct frame *frame)
{
	struct exchange *exchange = turn->exchange;
	u8 slot = frame->payload[1];

	if (frame->length != 2 + AGENT_SECTOR_SIZE || slot >= AGENT_MAX_SECTORS)
		return nonsense(exchange, turn->problem);
	memcpy(exchange->slots[slot], frame->payload + 2, AGENT_SECTOR_SIZE);
	exchange->arrived |= BIT(slot);
	turn->nr_sectors++;
	return IN_PROGRESS;
}

static int take_reply(struct turn *turn, const struct frame *frame)
{
	struct agent_reply *reply = turn->reply;

	if (frame->length < AGENT_REPLY_SIZE(0) ||
	    frame->length > sizeof(*reply))
		return nonsense(turn->exchange, turn->problem);
	memcpy(reply, frame->payload, frame->length);
	if (frame->length != AGENT_REPLY_SIZE((size_t)reply->nr_results))
		return nonsense(turn->exchange, turn->problem);
	return 0;
}

static int take_frame(struct turn *turn, const struct frame *frame)
{
	enum agent_frame_type type = frame->type;

	if (!frame->from_far || frame->version != AGENT_VERSION)
		return IN_PROGRESS;
	turn->exchange->tentative = false;
	if (type == AGENT_GARBLED) {
		turn->due_us = 0;
		return IN_PROGRESS;
	}
	turn->garbled = false;
	if (frame->session != turn->exchange->end.nonce)
		return IN_PROGRESS;
	if (type == AGENT_NO_SESSION)
		return CHANNEL_RESET;
	/* An earlier request that was sent twice has two replies. */
	if (!frame->length || frame->payload[0] != turn->request->number)
		return IN_PROGRESS;
	hear(turn);
	if (type == AGENT_SECTOR)
		return take_sector(turn, frame);
	if (type == AGENT_REPLY)
		return take_reply(turn, frame);
	return nonsense(turn->exchange, turn->problem);
}

/* Whatever follows the reply is stale, and is dropped. */
static int take_input(struct turn *turn)
{
	struct exchange *exchange = turn->exchange;
	struct line *line = exchange->end.line;
	int result = IN_PROGRESS;
	struct frame frame;
	u8 bytes[4096];
	size_t i, count = line->ops->read(line, bytes, sizeof(bytes));

	if (count && turn->due_us < now_us(exchange) + MIN_RESEND_US)
		turn->due_us = now_us(exchange) + MIN_RESEND_US;
	for (i = 0; i < count; i++) {
		turn->garbled |= bytes[i] != FRAME_FLAG;
		if (frame_decode(&exchange->decoder, bytes[i], &frame) &&
		    result == IN_PROGRESS)
			result = take_frame(turn, &frame);
	}
	return result;
}

/* A RESTORE may take a minute, so no silence is ever too long. */
static int judge_silence(struct turn *turn)
{
	struct exchange *exchange = turn->exchange;
	u64 silence_us = now_us(exchange) - turn->heard_us;
	const struct line *line = exchange->end.line;
	u8 code = turn->request->code;

	if (exchange->tentative &&
	    (exchange->rate.tried_all || interrupted() ||
	     silence_us > FIRST_ANSWER_US * (exchange->rate.current + 2)))
		return SESSION_NO_AGENT;
	if (line->down && !line->persist)
		return failure(turn->problem,
			       "%s: the line closed before the agent answered",
			       exchange->end.name);
	if (exchange->tentative ||
	    (!line->down &&
	     silence_us < (code == AGENT_RESTORE || code == AGENT_SEEK ?
				   MOTION_SILENCE_US :
				   USUAL_SILENCE_US)))
		return IN_PROGRESS;
	if (interrupted())
		return failure(turn->problem,
			       "%s: interrupted while the agent is silent",
			       exchange->end.name);
	if (!exchange->told_silence)
		notice("%s: the agent is silent; waiting for it (Ctrl-C stops)",
		       exchange->end.name);
	exchange->told_silence = true;
	return IN_PROGRESS;
}

static int step(struct turn *turn)
{
	struct line *line = turn->exchange->end.line;
	bool sent = send_request(turn);
	u64 now = now_us(turn->exchange);
	int result;

	line->ops->wait(line, !sent,
			turn->due_us > now ? (turn->due_us - now) / 1000 + 1 :
					     0);
	result = take_input(turn);
	if (result != IN_PROGRESS)
		return result;
	now = now_us(turn->exchange);
	if (sent && (now >= turn->due_us || now >= turn->latest_us))
		send_again(turn);
	return judge_silence(turn);
}

static int transact(struct exchange *exchange, struct agent_request *request,
		    const u8 *data, size_t size, struct agent_reply *reply,
		    struct problem *problem)
{
	struct turn turn = {
		.exchange = exchange,
		.request = request,
		.reply = reply,
		.problem = problem,
		.heard_us = now_us(exchange),
		.resend_us = MIN_RESEND_US,
	};
	int result;

	request->number = ++exchange->number;
	exchange->end.line->gap_us = 0;
	encode(&turn, data, size);
	do
		result = step(&turn);
	while (result == IN_PROGRESS);
	if (result)
		return result;
	if (reply->fault == AGENT_READ_ONLY && request->code >= AGENT_WRITE)
		return 0;
	if (reply->fault > AGENT_FAULT_MASK ||
	    !(BIT(reply->fault) & SECTOR_FAULTS) ||
	    (reply->fault && request->code < AGENT_RESET))
		return nonsense(exchange, problem);
	return 0;
}

/* Every sector up to the first that failed, and each good one with its data. */
static bool read_makes_sense(const struct agent_request *request,
			     const struct agent_reply *reply)
{
	enum wd_fault fault = WD_FAULT_NONE;
	bool goes_on = true;
	unsigned int slot;

	if (reply->fault)
		return !reply->nr_results;
	if (!reply->nr_results || reply->nr_results > request->at.count ||
	    (reply->results[0].state & AGENT_IS_COPY))
		return false;
	for (slot = 0; slot < reply->nr_results; slot++) {
		if (!goes_on)
			return false;
		fault = result_fault(&reply->results[slot]);
		goes_on = !fault || fault == WD_FAULT_CORR;
		if (!(BIT(fault) & SECTOR_FAULTS) ||
		    (goes_on && !(reply->results[slot].state & AGENT_HAS_DATA)))
			return false;
	}
	if (goes_on && slot != request->at.count)
		return false;
	if (request->code != AGENT_READ_LONG)
		return !reply->nr_check;
	return reply->nr_check == 4 || reply->nr_check == AGENT_MAX_CHECK ||
	       (fault && reply->nr_check < AGENT_MAX_CHECK);
}

/* A bit for each slot that needs the line. */
static u32 slots_to_come(const struct agent_reply *reply)
{
	unsigned int slot;
	u32 slots = 0;

	for (slot = 0; slot < reply->nr_results; slot++)
		if ((reply->results[slot].state &
		     (AGENT_HAS_DATA | AGENT_IS_FILL | AGENT_IS_COPY)) ==
		    AGENT_HAS_DATA)
			slots |= BIT(slot);
	return slots;
}

static void fill_other_slots(struct exchange *exchange)
{
	const struct agent_reply *reply = &exchange->reply;
	unsigned int slot;

	for (slot = 0; slot < reply->nr_results; slot++) {
		const struct agent_result *result = &reply->results[slot];

		if (result->state & AGENT_IS_FILL)
			memset(exchange->slots[slot], result->fill,
			       AGENT_SECTOR_SIZE);
		else if (result->state & AGENT_IS_COPY)
			memcpy(exchange->slots[slot], exchange->slots[slot - 1],
			       AGENT_SECTOR_SIZE);
	}
}

/* Ask again for each run of sectors that the line has lost. */
static int fetch_lost(struct exchange *exchange, struct problem *problem)
{
	u32 wanted = slots_to_come(&exchange->reply), asked = wanted;

	if (!wanted)
		note_frames(exchange, 1, 0);
	while (asked) {
		struct agent_request request = { .code = AGENT_FETCH };
		u32 lost = wanted & ~exchange->arrived;
		struct agent_reply reply;
		int err;

		note_frames(exchange, wd_count_bits(asked & ~lost),
			    wd_count_bits(asked & lost));
		if (!lost)
			break;
		if (interrupted() && !(asked & ~lost))
			return failure(
				problem,
				"%s: interrupted while the line loses data",
				exchange->end.name);
		request.at.sector = wd_lowest_bit(lost);
		request.at.count = wd_lowest_bit(~(lost >> request.at.sector));
		asked = (BIT(request.at.count) - 1) << request.at.sector;
		err = transact(exchange, &request, NULL, 0, &reply, problem);
		if (err)
			return err;
	}
	fill_other_slots(exchange);
	return 0;
}

int exchange_call(struct exchange *exchange, struct agent_request *request,
		  struct problem *problem)
{
	bool reads = request->code >= AGENT_READ && request->code <= AGENT_JOIN;
	struct agent_reply *reply = &exchange->reply;
	int err;

	exchange->arrived = 0;
	err = transact(exchange, request, NULL, 0, reply, problem);
	if (err)
		return err;
	if (reads ? !read_makes_sense(request, reply) : reply->nr_results)
		return nonsense(exchange, problem);
	if (reads && !(request->flags & AGENT_NO_DATA))
		return fetch_lost(exchange, problem);
	note_frames(exchange, 1, 0);
	return 0;
}

/* Equal slots go at once, and without the run of one byte that ends them. */
int exchange_put(struct exchange *exchange, unsigned int count,
		 struct problem *problem)
{
	unsigned int slot = 0;

	while (slot < count) {
		const u8 *data = exchange->slots[slot];
		size_t size = AGENT_SECTOR_SIZE;
		struct agent_request request = {
			.code = AGENT_PUT,
			.fill = data[size - 1],
			.at = { .sector = slot },
		};
		struct agent_reply reply;
		int err;

		while (size && data[size - 1] == request.fill)
			size--;
		while (slot < count &&
		       !memcmp(data, exchange->slots[slot], AGENT_SECTOR_SIZE))
			slot++;
		request.at.count = slot - request.at.sector;
		err = transact(exchange, &request, data, size, &reply, problem);
		if (err)
			return err;
		note_frames(exchange, 1, 0);
	}
	return 0;
}
