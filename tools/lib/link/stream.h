/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One session's messages, delivered once and in order over frames that may be
 * lost or doubled. Both ends run this; it does no I/O and has no clock.
 */
#ifndef LIB_LINK_STREAM_H
#define LIB_LINK_STREAM_H

#include "lib/link/frame.h"

#define STREAM_WINDOW	   16384
#define STREAM_MAX_UNACKED 32
#define MESSAGE_PREFIX	   2
#define MESSAGE_MAX	   0xffff

/* A length and as many bytes. @done counts those that have passed so far. */
struct message {
	size_t done;
	u8 bytes[MESSAGE_PREFIX + MESSAGE_MAX];
};

enum byte_state {
	BYTE_SENT,
	BYTE_WANTED,
	BYTE_ARRIVED,
};

/* A DATA frame that is not yet known to be received or lost. */
struct sent_frame {
	u32 offset;
	u16 length;
};

/* Offsets count the bytes of the session; the rings hold a window of them. */
struct stream {
	u32 session;
	bool far;
	bool ack_due;
	u32 nr_lost; /* frames, either way */

	u32 out_start; /* the peer has consumed all before this */
	u32 out_end;
	u16 sent; /* serial number of the last DATA frame */
	u16 settled; /* and of the last known to be received or lost */
	unsigned int piece; /* how much the line is trusted with at once */
	unsigned int burst; /* frames since none was unsettled */
	struct sent_frame unacked[STREAM_MAX_UNACKED];
	u8 out[STREAM_WINDOW];
	u8 out_state[STREAM_WINDOW]; /* enum byte_state */

	u32 in_start;
	u32 in_told; /* the in_start of the last ACK */
	u16 seen; /* the peer's last serial number */
	u32 arrived; /* bit n: frame seen - n did */
	u8 in[STREAM_WINDOW];
	u8 in_present[STREAM_WINDOW];
};

void stream_init(struct stream *stream, u32 session, bool far);

/* Take in a frame of this session. True if it changed the stream's state. */
bool stream_input(struct stream *stream, const struct frame *frame);

/* The next frame to send, if there is one. */
bool stream_output(struct stream *stream, struct frame *frame);
void stream_probe(struct stream *stream, struct frame *frame);

/* Call these until they return true: all of @message has passed. */
bool stream_send(struct stream *stream, struct message *message);
bool stream_receive(struct stream *stream, struct message *message);

struct writer message_begin(struct message *message);
void message_end(struct message *message, const struct writer *out);
struct reader message_reader(const struct message *message);

#endif
