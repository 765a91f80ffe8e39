/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A fuzzer's input as a script for one end of a link. Bytes alone would never
 * get past a CRC, so each chunk says at which layer it goes in: a tag byte, a
 * length byte, and that many bytes.
 */
#ifndef SUPPORT_CHUNKS_H
#define SUPPORT_CHUNKS_H

#include "lib/link/stream.h"

/* A peer that frames whatever it is told to. */
struct chunks {
	struct reader script;
	bool far;
	u8 version; /* of the frames; 0 for the link's own */
	u32 session;
	u16 serial;
	u32 offset;
};

/* Put the next chunk into @out as it goes on the line; false at the end. */
bool next_chunk(struct chunks *chunks, struct frame_encoder *out);

#endif
