/* SPDX-License-Identifier: GPL-2.0-only */
/* Frames: how either end finds whole, undamaged units among a line's bytes. */
#ifndef LIB_LINK_FRAME_H
#define LIB_LINK_FRAME_H

#include "lib/link/cursor.h"

#define LINK_VERSION 1

#define FRAME_FLAG	  0xc0
#define FRAME_HEADER	  8
#define FRAME_CRC	  4
#define FRAME_MAX_PAYLOAD 1030
#define FRAME_MAX	  (FRAME_HEADER + FRAME_MAX_PAYLOAD + FRAME_CRC)

enum frame_type {
	FRAME_HELLO = 1, /* the session field holds a nonce */
	FRAME_WELCOME, /* offers a session; the payload is that nonce */
	FRAME_RESET, /* the far end does not know this session */
	FRAME_DATA,
	FRAME_ACK,
	FRAME_PROBE, /* an ACK that asks for one in return */
};

struct frame {
	u8 version;
	u8 type;
	bool from_far; /* so that an end knows its own echo */
	u32 session;
	size_t length;
	u8 payload[FRAME_MAX_PAYLOAD];
};

/* One frame as it goes on the line, and how much of it has gone. */
struct frame_encoder {
	size_t size;
	size_t sent;
	u8 bytes[2 * FRAME_MAX + 2];
};

/* Starts zeroed. */
struct frame_decoder {
	size_t size;
	bool escaped;
	u8 bytes[FRAME_MAX + 1];
};

/* Begin a frame of this version, with no payload. */
void frame_init(struct frame *frame, enum frame_type type, bool from_far,
		u32 session);
void frame_add(struct frame *frame, u32 value, unsigned int width);

static inline struct reader frame_reader(const struct frame *frame)
{
	return (struct reader){ .at = frame->payload, .left = frame->length };
}

void frame_encode(struct frame_encoder *encoder, const struct frame *frame);

/* True if @byte ends a sound frame, of whatever version. */
bool frame_decode(struct frame_decoder *decoder, u8 byte, struct frame *frame);

/* A number that another run, or the same one after a reboot, will not draw. */
u32 link_random(void);

#endif
