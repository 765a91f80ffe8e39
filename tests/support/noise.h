/* SPDX-License-Identifier: GPL-2.0-only */
/* What a bad line does to bytes, the same for the same seed. */
#ifndef SUPPORT_NOISE_H
#define SUPPORT_NOISE_H

#include "core/base.h"

#define NOISE_HISTORY 8192
#define NOISE_MAX_OUT (NOISE_HISTORY + 1)

struct noise {
	u32 state; /* the seed */
	/* One byte in so many is lost, doubled or garbled; 0 for none. */
	u32 fault_every;
	/* After one byte in so many, the recent past comes by again. */
	u32 replay_every;
	unsigned long faults;
	size_t count;
	u8 history[NOISE_HISTORY];
};

u32 noise_random(struct noise *noise);

/* What arrives when @byte is sent. Returns how many bytes that is. */
size_t noise_pass(struct noise *noise, u8 byte, u8 out[NOISE_MAX_OUT]);

#endif
