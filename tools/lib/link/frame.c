// SPDX-License-Identifier: GPL-2.0-only
/* Frames: how either end finds whole, undamaged units among a line's bytes. */
#include <sys/random.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/link/frame.h"

#define ESCAPE	   0xc1
#define ESCAPE_XOR 0x20
#define FROM_FAR   0x80

/*
 * Beside its own two marks, a frame hides XON and XOFF, which an adapter may
 * swallow, and the bytes that would make a menu or a shell act.
 */
static bool needs_escape(u8 byte)
{
	return byte == FRAME_FLAG || byte == ESCAPE || byte == 0x11 ||
	       byte == 0x13 || byte == '\r' || byte == '\n' || byte == 0x03;
}

void frame_init(struct frame *frame, enum frame_type type, bool from_far,
		u32 session)
{
	frame->version = LINK_VERSION;
	frame->type = type;
	frame->from_far = from_far;
	frame->session = session;
	frame->length = 0;
}

void frame_add(struct frame *frame, u32 value, unsigned int width)
{
	struct writer out = { .at = frame->payload + frame->length,
			      .left = FRAME_MAX_PAYLOAD - frame->length };

	put_fixed(&out, value, width);
	frame->length = out.at - frame->payload;
}

void frame_encode(struct frame_encoder *encoder, const struct frame *frame)
{
	u8 plain[FRAME_MAX], *to = encoder->bytes;
	struct writer out = { .at = plain, .left = sizeof(plain) };
	const u8 *from;

	put_fixed(&out, frame->version, 1);
	put_fixed(&out, frame->type | (frame->from_far ? FROM_FAR : 0), 1);
	put_fixed(&out, frame->length, 2);
	put_fixed(&out, frame->session, 4);
	put_bytes(&out, frame->payload, frame->length);
	put_fixed(&out, crc32(0, plain, out.at - plain), FRAME_CRC);

	/* The first flag parts the frame from any noise before it. */
	*to++ = FRAME_FLAG;
	for (from = plain; from < out.at; from++) {
		if (needs_escape(*from)) {
			*to++ = ESCAPE;
			*to++ = *from ^ ESCAPE_XOR;
		} else {
			*to++ = *from;
		}
	}
	*to++ = FRAME_FLAG;
	encoder->size = to - encoder->bytes;
	encoder->sent = 0;
}

static bool parse(const u8 *bytes, size_t size, struct frame *frame)
{
	struct reader in = { .at = bytes, .left = size };
	u8 type;

	if (size < FRAME_HEADER + FRAME_CRC || size > FRAME_MAX)
		return false;
	frame->version = get_fixed(&in, 1);
	type = get_fixed(&in, 1);
	frame->type = type & ~FROM_FAR;
	frame->from_far = type & FROM_FAR;
	frame->length = get_fixed(&in, 2);
	frame->session = get_fixed(&in, 4);
	if (frame->length != in.left - FRAME_CRC)
		return false;
	get_bytes(&in, frame->payload, frame->length);
	return get_fixed(&in, FRAME_CRC) == crc32(0, bytes, size - FRAME_CRC);
}

bool frame_decode(struct frame_decoder *decoder, u8 byte, struct frame *frame)
{
	size_t size = decoder->size;
	bool escaped = decoder->escaped;

	decoder->escaped = byte == ESCAPE;
	if (byte == FRAME_FLAG) {
		decoder->size = 0;
		return parse(decoder->bytes, size, frame);
	}
	if (byte != ESCAPE && size < sizeof(decoder->bytes))
		decoder->bytes[decoder->size++] = escaped ? byte ^ ESCAPE_XOR :
							    byte;
	return false;
}

u32 link_random(void)
{
	struct timespec now;
	u32 value;

	if (getrandom(&value, sizeof(value), GRND_NONBLOCK) == sizeof(value))
		return value;
	/* A 486 that has just booted has no entropy, but it has a clock. */
	clock_gettime(CLOCK_REALTIME, &now);
	return crc32(getpid(), (const u8 *)&now, sizeof(now));
}
