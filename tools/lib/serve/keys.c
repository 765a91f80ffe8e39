// SPDX-License-Identifier: GPL-2.0-only
/* Typed lines, from a terminal that may also carry frames or noise. */
#include "lib/serve/keys.h"

#define CTRL_C 0x03
#define ESC    0x1b
#define DEL    0x7f

static bool from_keyboard(u8 byte)
{
	return (byte >= ' ' && byte <= DEL) || byte == '\r' || byte == '\n' ||
	       byte == '\b' || byte == '\t' || byte == ESC || byte == CTRL_C;
}

void keys_input(struct keys *keys, const u8 *bytes, size_t count, u64 now_us)
{
	size_t i;

	if (!count)
		return;
	if (now_us - keys->last_us >= KEYS_MUTE_MS * 1000ULL)
		keys->muted = false;
	keys->last_us = now_us;

	for (i = 0; i < count && !keys->muted; i++) {
		if (from_keyboard(bytes[i]) && keys->nr_held < KEYS_BURST) {
			keys->held[keys->nr_held++] = bytes[i];
		} else {
			keys->muted = true;
			keys->nr_held = keys->length = 0;
		}
	}
}

static enum key_event press(struct keys *keys, u8 key)
{
	bool second_half = key == '\n' && keys->after_return;

	keys->after_return = key == '\r';
	if (second_half)
		return KEY_NONE;
	if (key == '\r' || key == '\n' || key == CTRL_C) {
		keys->line[keys->length] = '\0';
		keys->length = 0;
		return key == CTRL_C ? KEY_CANCEL : KEY_LINE;
	}
	if (key == '\b' || key == DEL) {
		if (!keys->length)
			return KEY_NONE;
		keys->length--;
		memcpy(keys->echo, "\b \b", sizeof(keys->echo));
		return KEY_ECHO;
	}
	if (key < ' ' || keys->length == KEYS_LINE - 1)
		return KEY_NONE;
	keys->line[keys->length++] = keys->echo[0] = key;
	keys->echo[1] = '\0';
	return KEY_ECHO;
}

enum key_event keys_next(struct keys *keys, u64 now_us)
{
	enum key_event event = KEY_NONE;

	if (now_us - keys->last_us < KEYS_SETTLE_MS * 1000ULL)
		return KEY_NONE;
	while (keys->nr_held && !event) {
		event = press(keys, keys->held[0]);
		memmove(keys->held, keys->held + 1, --keys->nr_held);
	}
	return event;
}
