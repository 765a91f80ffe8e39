// SPDX-License-Identifier: GPL-2.0-only
/*
 * The near end's session. All of the link's timers are here.
 *
 * Whenever the line is still, the near end probes. A far end answers at once,
 * even while its drive is busy, so silence always means a lost far end, and no
 * operation needs a time limit.
 */
#include "lib/base/base.h"
#include "lib/link/channel.h"

#define MIN_RESEND_US  100000
#define MAX_RESEND_US  800000
#define SILENCE_US     4000000
#define FIRST_ANSWER_S 60
#define LOSSY_FRAMES   16
/* After so many probes with no answer, the next may be too fast as well. */
#define FAST_PROBES 3

static u64 now_us(const struct channel *channel)
{
	return channel->line->ops->now_us(channel->line);
}

/* Time that the caller spent elsewhere is not the far end's silence. */
static void start_waiting(struct channel *channel)
{
	channel->heard_us = now_us(channel);
	channel->active_us = channel->probed_us = channel->heard_us;
	channel->resend_us = MIN_RESEND_US;
}

static void hear(struct channel *channel)
{
	if (channel->told_silence)
		notice("%s: the far end answers", channel->name);
	channel->told_silence = false;
	channel->heard_us = now_us(channel);
	channel->unanswered = 0;
}

static void take_welcome(struct channel *channel, const struct frame *frame)
{
	struct reader in = frame_reader(frame);

	if (frame->type != FRAME_WELCOME ||
	    get_fixed(&in, 4) != channel->nonce || !read_whole(&in))
		return;
	stream_init(&channel->stream, frame->session, false);
	channel->connected = true;
	channel->line->persist = true;
	hear(channel);
}

static void adjust_pace(struct channel *channel)
{
	bool tried = channel->pace.nr_trials;

	pace_adjust(&channel->pace, &channel->stream, now_us(channel));
	if (channel->pace.nr_trials && !tried)
		notice("%s: the far end loses bytes; sending more slowly",
		       channel->name);
}

static void take_frame(struct channel *channel, const struct frame *frame)
{
	if (!frame->from_far)
		return;
	if (frame->version != LINK_VERSION) {
		channel->other_version = frame->version;
	} else if (!channel->connected) {
		take_welcome(channel, frame);
	} else if (frame->session == channel->stream.session) {
		hear(channel);
		if (stream_input(&channel->stream, frame))
			channel->resend_us = MIN_RESEND_US;
		adjust_pace(channel);
		if (frame->type == FRAME_RESET) {
			channel->connected = false;
			channel->nonce++;
		}
	}
}

static void take_input(struct channel *channel)
{
	struct line *line = channel->line;
	struct frame frame;
	u8 bytes[4096];
	size_t i, count = line->ops->read(line, bytes, sizeof(bytes));

	if (count)
		channel->active_us = now_us(channel);
	for (i = 0; i < count; i++) {
		channel->saw_noise |= !bytes[i] || bytes[i] > '~';
		if (frame_decode(&channel->decoder, bytes[i], &frame))
			take_frame(channel, &frame);
	}
}

/* A frame may be half way here, so bytes put a probe off; but not for ever. */
static u64 probe_time(const struct channel *channel)
{
	u64 still = channel->active_us + channel->resend_us;
	u64 last = channel->probed_us > channel->heard_us ? channel->probed_us :
							    channel->heard_us;

	return still < last + 2 * MAX_RESEND_US ? still :
						  last + 2 * MAX_RESEND_US;
}

/* On a line that loses much, a short silence is most likely one more loss. */
static bool backs_off(const struct channel *channel, u64 now)
{
	return channel->resend_us < MAX_RESEND_US &&
	       (channel->stream.nr_lost < LOSSY_FRAMES ||
		now - channel->heard_us > SILENCE_US / 2);
}

static bool next_frame(struct channel *channel, struct frame *frame)
{
	u64 now = now_us(channel);

	if (channel->connected && stream_output(&channel->stream, frame))
		return true;
	if (now < probe_time(channel))
		return false;

	channel->active_us = channel->probed_us = now;
	channel->unanswered++;
	if (backs_off(channel, now))
		channel->resend_us *= 2;
	if (channel->connected)
		stream_probe(&channel->stream, frame);
	else
		frame_init(frame, FRAME_HELLO, false, channel->nonce);
	return true;
}

/* False if the line is full. */
static bool flush(struct channel *channel)
{
	struct frame_encoder *out = &channel->encoder;
	struct line *line = channel->line;
	struct frame frame;

	for (;;) {
		line->gap_us = channel->unanswered <= FAST_PROBES ?
				       channel->pace.gap_us :
				       PACE_MAX_GAP_US;
		if (out->sent < out->size)
			out->sent += line->ops->write(line,
						      out->bytes + out->sent,
						      out->size - out->sent);
		if (out->sent < out->size)
			return false;
		if (!next_frame(channel, &frame))
			return true;
		frame_encode(out, &frame);
	}
}

bool channel_is_garbled(const struct channel *channel)
{
	const struct line *line = channel->line;

	return channel->stops_if_garbled && channel->saw_noise && line->baud &&
	       !line->persist && !line->down && !channel->other_version &&
	       now_us(channel) - channel->heard_us >= SILENCE_US &&
	       !interrupted();
}

static int judge_silence(struct channel *channel, struct problem *problem)
{
	u64 silence_us = now_us(channel) - channel->heard_us;
	const struct line *line = channel->line;

	if (line->down && !line->persist)
		return failure(problem,
			       "%s: the line closed before a far end answered",
			       channel->name);
	if (silence_us < SILENCE_US && !line->down)
		return 0;
	if (channel_is_garbled(channel))
		return failure(problem, "%s: only noise comes", channel->name);
	if (interrupted() || channel->leaving)
		return failure(problem,
			       "%s: interrupted while the far end is silent",
			       channel->name);
	if (!line->persist && silence_us > FIRST_ANSWER_S * 1000000ULL)
		return failure(
			problem,
			"%s: no answer in %d seconds\nCheck that 'wdtool serve' or wdagent runs there; on a serial line, check the baud rate and that the cable is a null-modem one.",
			channel->name, FIRST_ANSWER_S);
	if (!channel->told_silence)
		notice("%s: the far end is silent; waiting for it (Ctrl-C stops)",
		       channel->name);
	channel->told_silence = true;
	return 0;
}

/* One turn: send what is due, wait a little, and take in what came. */
static int pump(struct channel *channel, struct problem *problem)
{
	struct line *line = channel->line;
	bool full = !flush(channel);
	u64 now = now_us(channel), due = probe_time(channel);
	u64 wait_us = full ? MIN_RESEND_US : due > now ? due - now : 0;

	line->ops->wait(line, full, wait_us / 1000 + 1);
	take_input(channel);
	if (channel->other_version)
		return failure(
			problem,
			"%s: the far end speaks version %u of the link, and this end %u\nRun the same release at both ends.",
			channel->name, channel->other_version, LINK_VERSION);
	return judge_silence(channel, problem);
}

int channel_connect(struct channel *channel, struct problem *problem)
{
	struct frame hello;

	start_waiting(channel);
	frame_init(&hello, FRAME_HELLO, false, channel->nonce);
	frame_encode(&channel->encoder, &hello);
	while (!channel->connected)
		if (pump(channel, problem))
			return -1;
	return 0;
}

static int pass(struct channel *channel, struct message *message,
		bool (*step)(struct stream *, struct message *),
		struct problem *problem)
{
	u32 session = channel->stream.session;

	message->done = 0;
	start_waiting(channel);
	while (channel->connected && channel->stream.session == session) {
		if (step(&channel->stream, message)) {
			flush(channel);
			return 0;
		}
		if (pump(channel, problem))
			return -1;
	}
	return CHANNEL_RESET;
}

int channel_send(struct channel *channel, struct message *message,
		 struct problem *problem)
{
	return pass(channel, message, stream_send, problem);
}

int channel_receive(struct channel *channel, struct message *message,
		    struct problem *problem)
{
	return pass(channel, message, stream_receive, problem);
}
