/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Numbers in and out of a buffer. A cursor that runs off its end, or meets a
 * value out of range, turns bad and stays so: check once, when done.
 */
#ifndef LIB_LINK_CURSOR_H
#define LIB_LINK_CURSOR_H

#include "core/base.h"

struct writer {
	u8 *at;
	size_t left;
	bool bad;
};

struct reader {
	const u8 *at;
	size_t left;
	bool bad;
};

void put_bytes(struct writer *out, const void *bytes, size_t count);
/* Little-endian, in @width bytes. */
void put_fixed(struct writer *out, u32 value, unsigned int width);
/* LEB128: seven bits to a byte, lowest first. */
void put_number(struct writer *out, u64 value);
void put_text(struct writer *out, const char *text, size_t size);

/* On a bad cursor these yield zeros. */
void get_bytes(struct reader *in, void *bytes, size_t count);
u32 get_fixed(struct reader *in, unsigned int width);
u64 get_number(struct reader *in, u64 max);
void get_text(struct reader *in, char *text, size_t size);

static inline bool read_whole(const struct reader *in)
{
	return !in->bad && !in->left;
}

#endif
