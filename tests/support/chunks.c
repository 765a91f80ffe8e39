// SPDX-License-Identifier: GPL-2.0-only
/* A fuzzer's input as a script for one end of a link. */
#include "support/chunks.h"

/* The tag's low bits. For a frame, the rest of it is the type. */
enum layer {
	AS_MESSAGE,
	AS_FRAME,
	AS_STRANGER,
	AS_BYTES,
	NR_LAYERS
};

static void begin_message(struct chunks *chunks, struct frame *frame,
			  size_t length)
{
	frame_init(frame, FRAME_DATA, chunks->far, chunks->session);
	frame_add(frame, ++chunks->serial, 2);
	frame_add(frame, chunks->offset, 4);
	frame_add(frame, length, MESSAGE_PREFIX);
	chunks->offset += MESSAGE_PREFIX + length;
}

bool next_chunk(struct chunks *chunks, struct frame_encoder *out)
{
	struct reader *script = &chunks->script;
	unsigned int tag = get_fixed(script, 1), layer = tag % NR_LAYERS;
	size_t length = get_fixed(script, 1);
	struct frame frame;

	if (script->bad)
		return false;
	if (length > script->left)
		length = script->left;
	if (layer == AS_BYTES) {
		get_bytes(script, out->bytes, length);
		out->size = length;
		out->sent = 0;
		return true;
	}

	if (layer == AS_MESSAGE)
		begin_message(chunks, &frame, length);
	else
		frame_init(&frame, tag / NR_LAYERS, chunks->far,
			   chunks->session + (layer == AS_STRANGER));
	if (chunks->version)
		frame.version = chunks->version;
	while (length--)
		frame_add(&frame, get_fixed(script, 1), 1);
	frame_encode(out, &frame);
	return true;
}
