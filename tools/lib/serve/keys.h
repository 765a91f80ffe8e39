/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Typed lines, from a terminal that may also carry frames or noise.
 *
 * Bytes count as keys only if they come in a short burst of what a keyboard
 * sends, with a pause on both sides. Any other byte voids the line so far and
 * all that follows, until the terminal has been still for a while.
 */
#ifndef LIB_SERVE_KEYS_H
#define LIB_SERVE_KEYS_H

#include "core/base.h"

#define KEYS_SETTLE_MS 30
#define KEYS_MUTE_MS   500
#define KEYS_BURST     128
#define KEYS_LINE      64

enum key_event {
	KEY_NONE,
	KEY_ECHO, /* show ->echo */
	KEY_LINE, /* ->line is complete, until the next call */
	KEY_CANCEL, /* Ctrl-C */
};

/* Starts zeroed. */
struct keys {
	u64 last_us; /* of the last byte */
	bool muted;
	bool after_return;
	size_t nr_held;
	u8 held[KEYS_BURST];
	size_t length;
	char line[KEYS_LINE];
	char echo[4];
};

void keys_input(struct keys *keys, const u8 *bytes, size_t count, u64 now_us);

/* Call this until KEY_NONE, and again soon while keys->nr_held. */
enum key_event keys_next(struct keys *keys, u64 now_us);

#endif
