// SPDX-License-Identifier: GPL-2.0-only
/*
 * One session's messages, delivered once and in order.
 *
 * A line keeps bytes in order, so a frame that has not arrived when a later one
 * has is lost. That takes the place of a retransmission timer: nothing is sent
 * twice because the line is slow or its buffers are deep. Lost bytes are cut
 * into frames afresh, smaller ones as the line gets worse.
 */
#include "lib/link/stream.h"

/* Its frame fits between two timer ticks of a machine whose UART has no FIFO. */
#define MIN_PIECE   8
#define SMALL_PIECE 32
#define MIN_BURST   4
#define FIRST_PIECE 512
#define MAX_PIECE   1024
/*
 * A loss takes a quarter off the piece, and a success adds this. They balance
 * where losses cost as much as the headers do, which is the best size. Small
 * pieces grow half as fast, as a few bytes more may be too many between ticks.
 */
#define PIECE_GROWTH 6

static size_t slot(u32 offset)
{
	return offset % STREAM_WINDOW;
}

void stream_init(struct stream *stream, u32 session, bool far)
{
	memset(stream, 0, sizeof(*stream));
	stream->session = session;
	stream->far = far;
	stream->piece = FIRST_PIECE;
}

/* The peer has sent its frames up to @serial. True if that was not known. */
static bool note_serial(struct stream *stream, u16 serial)
{
	u16 step = serial - stream->seen;

	if (!step || step > STREAM_MAX_UNACKED)
		return false;
	stream->arrived = (u64)stream->arrived << step;
	stream->nr_lost += step - 1;
	stream->seen = serial;
	stream->ack_due = true;
	return true;
}

static bool take_data(struct stream *stream, struct reader *in)
{
	u16 serial = get_fixed(in, 2);
	u32 offset = get_fixed(in, 4);
	size_t i;

	if (in->bad || !note_serial(stream, serial))
		return false;
	stream->arrived |= 1;
	for (i = 0; i < in->left; i++, offset++) {
		if (offset - stream->in_start >= STREAM_WINDOW)
			continue;
		stream->in[slot(offset)] = in->at[i];
		stream->in_present[slot(offset)] = true;
	}
	return true;
}

/* A byte that has arrived in one frame is not missed in another. */
static void set_state(struct stream *stream, const struct sent_frame *unacked,
		      enum byte_state state)
{
	u32 i, offset = unacked->offset;

	for (i = 0; i < unacked->length; i++, offset++)
		if (offset - stream->out_start <
			    stream->out_end - stream->out_start &&
		    stream->out_state[slot(offset)] != BYTE_ARRIVED)
			stream->out_state[slot(offset)] = state;
}

static void settle(struct stream *stream, u16 seen, u32 arrived)
{
	bool loss = false;

	while (stream->settled != seen) {
		u16 serial = ++stream->settled;
		const struct sent_frame *unacked =
			&stream->unacked[serial % STREAM_MAX_UNACKED];

		if (!(arrived & BIT((u16)(seen - serial)))) {
			set_state(stream, unacked, BYTE_WANTED);
			stream->nr_lost++;
			loss = true;
			continue;
		}
		if (unacked->length < SMALL_PIECE)
			set_state(stream, unacked, BYTE_ARRIVED);
		if (unacked->length > stream->piece / 2)
			stream->piece += stream->piece < SMALL_PIECE ?
						 PIECE_GROWTH / 2 :
						 PIECE_GROWTH;
	}
	/* Once only: a pulled cable says nothing about noise. */
	if (loss)
		stream->piece -= stream->piece / 4;
	if (stream->piece < MIN_PIECE)
		stream->piece = MIN_PIECE;
	if (stream->piece > MAX_PIECE)
		stream->piece = MAX_PIECE;
}

static bool take_ack(struct stream *stream, struct reader *in)
{
	u16 sent = get_fixed(in, 2);
	u16 seen = get_fixed(in, 2);
	u32 arrived = get_fixed(in, 4);
	u32 consumed = get_fixed(in, 4);
	bool news;

	/* Both tests also reject an ACK that is older than the last. */
	if (!read_whole(in) ||
	    (u16)(seen - stream->settled) >
		    (u16)(stream->sent - stream->settled) ||
	    consumed - stream->out_start > stream->out_end - stream->out_start)
		return false;

	news = note_serial(stream, sent) || seen != stream->settled;
	stream->out_start = consumed;
	settle(stream, seen, arrived);
	return news;
}

bool stream_input(struct stream *stream, const struct frame *frame)
{
	struct reader in = frame_reader(frame);

	switch (frame->type) {
	case FRAME_DATA:
		return take_data(stream, &in);
	case FRAME_PROBE:
		stream->ack_due = true;
		return take_ack(stream, &in);
	case FRAME_ACK:
		return take_ack(stream, &in);
	default:
		return false;
	}
}

static void make_ack(struct stream *stream, enum frame_type type,
		     struct frame *frame)
{
	frame_init(frame, type, stream->far, stream->session);
	frame_add(frame, stream->sent, 2);
	frame_add(frame, stream->seen, 2);
	frame_add(frame, stream->arrived, 4);
	frame_add(frame, stream->in_start, 4);
	stream->in_told = stream->in_start;
	stream->ack_due = false;
}

void stream_probe(struct stream *stream, struct frame *frame)
{
	make_ack(stream, FRAME_PROBE, frame);
}

/* This runs for every frame, on a 486 too: hence memchr(). */
static u32 first_wanted(const struct stream *stream)
{
	u32 offset = stream->out_start;

	while (offset != stream->out_end) {
		const u8 *from = &stream->out_state[slot(offset)], *found;
		size_t span = STREAM_WINDOW - slot(offset);

		if (span > stream->out_end - offset)
			span = stream->out_end - offset;
		found = memchr(from, BYTE_WANTED, span);
		if (found)
			return offset + (found - from);
		offset += span;
	}
	return offset;
}

/*
 * A frame that answers another is always in the same place between two timer
 * ticks, and so may be lost every time. Of several in a row, one gets through.
 */
static u32 repeat_last(struct stream *stream)
{
	if (stream->piece >= SMALL_PIECE || !stream->burst ||
	    stream->burst >= MIN_BURST)
		return stream->out_end;
	set_state(stream, &stream->unacked[stream->sent % STREAM_MAX_UNACKED],
		  BYTE_WANTED);
	return first_wanted(stream);
}

static bool make_data(struct stream *stream, struct frame *frame)
{
	u32 offset = first_wanted(stream);
	struct sent_frame *unacked;

	if (stream->sent == stream->settled)
		stream->burst = 0;
	if (offset == stream->out_end)
		offset = repeat_last(stream);
	if (offset == stream->out_end ||
	    (u16)(stream->sent - stream->settled) == STREAM_MAX_UNACKED)
		return false;

	stream->burst++;
	unacked = &stream->unacked[++stream->sent % STREAM_MAX_UNACKED];
	*unacked = (struct sent_frame){ .offset = offset };
	frame_init(frame, FRAME_DATA, stream->far, stream->session);
	frame_add(frame, stream->sent, 2);
	frame_add(frame, offset, 4);
	while (unacked->length < stream->piece && offset != stream->out_end &&
	       stream->out_state[slot(offset)] == BYTE_WANTED) {
		stream->out_state[slot(offset)] = BYTE_SENT;
		frame->payload[frame->length++] = stream->out[slot(offset++)];
		unacked->length++;
	}
	return true;
}

bool stream_output(struct stream *stream, struct frame *frame)
{
	if (!stream->ack_due &&
	    stream->in_start - stream->in_told < STREAM_WINDOW / 4)
		return make_data(stream, frame);
	make_ack(stream, FRAME_ACK, frame);
	return true;
}

static size_t message_length(const struct message *message)
{
	return message->bytes[0] | message->bytes[1] << 8;
}

/* If it is, @message is ready to pass again. */
static bool message_passed(struct message *message)
{
	if (message->done < MESSAGE_PREFIX + message_length(message))
		return false;
	message->done = 0;
	return true;
}

bool stream_send(struct stream *stream, struct message *message)
{
	while (stream->out_end - stream->out_start < STREAM_WINDOW) {
		size_t at = slot(stream->out_end++);

		stream->out[at] = message->bytes[message->done++];
		stream->out_state[at] = BYTE_WANTED;
		if (message_passed(message))
			return true;
	}
	return false;
}

bool stream_receive(struct stream *stream, struct message *message)
{
	while (stream->in_present[slot(stream->in_start)]) {
		size_t at = slot(stream->in_start++);

		stream->in_present[at] = false;
		message->bytes[message->done++] = stream->in[at];
		if (message_passed(message))
			return true;
	}
	return false;
}

struct writer message_begin(struct message *message)
{
	return (struct writer){ .at = message->bytes + MESSAGE_PREFIX,
				.left = MESSAGE_MAX };
}

void message_end(struct message *message, const struct writer *out)
{
	struct writer prefix = { .at = message->bytes, .left = MESSAGE_PREFIX };

	put_fixed(&prefix, MESSAGE_MAX - out->left, MESSAGE_PREFIX);
	message->done = 0;
}

struct reader message_reader(const struct message *message)
{
	return (struct reader){ .at = message->bytes + MESSAGE_PREFIX,
				.left = message_length(message) };
}
