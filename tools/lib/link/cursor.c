// SPDX-License-Identifier: GPL-2.0-only
/* Numbers in and out of a buffer. */
#include "lib/link/cursor.h"

void put_bytes(struct writer *out, const void *bytes, size_t count)
{
	if (count > out->left) {
		out->bad = true;
		return;
	}
	memcpy(out->at, bytes, count);
	out->at += count;
	out->left -= count;
}

void put_fixed(struct writer *out, u32 value, unsigned int width)
{
	u8 bytes[] = { value, value >> 8, value >> 16, value >> 24 };

	put_bytes(out, bytes, width);
}

void put_number(struct writer *out, u64 value)
{
	for (; value > 0x7f; value >>= 7)
		put_fixed(out, 0x80 | (value & 0x7f), 1);
	put_fixed(out, value, 1);
}

/* Cut, if need be, to what get_text() can take with the same @size. */
void put_text(struct writer *out, const char *text, size_t size)
{
	size_t length = strnlen(text, size - 1);

	put_number(out, length);
	put_bytes(out, text, length);
}

void get_bytes(struct reader *in, void *bytes, size_t count)
{
	if (in->bad || count > in->left) {
		in->bad = true;
		memset(bytes, 0, count);
		return;
	}
	memcpy(bytes, in->at, count);
	in->at += count;
	in->left -= count;
}

u32 get_fixed(struct reader *in, unsigned int width)
{
	u8 bytes[4] = { 0 };

	get_bytes(in, bytes, width);
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (u32)bytes[3] << 24;
}

u64 get_number(struct reader *in, u64 max)
{
	unsigned int shift = 0, byte;
	u64 value = 0;

	do {
		byte = get_fixed(in, 1);
		if (shift == 63 && byte > 1)
			in->bad = true;
		value |= (u64)(byte & 0x7f) << shift;
		shift += 7;
	} while (byte & 0x80 && !in->bad);

	if (value > max)
		in->bad = true;
	return in->bad ? 0 : value;
}

void get_text(struct reader *in, char *text, size_t size)
{
	size_t length = get_number(in, size - 1);

	get_bytes(in, text, length);
	text[length] = '\0';
}
