/* SPDX-License-Identifier: GPL-2.0-only */
/* How long the near end pauses after each byte that it sends. */
#ifndef LIB_LINK_PACE_H
#define LIB_LINK_PACE_H

#include "lib/link/stream.h"

#define PACE_MAX_GAP_US 1400

/* Starts zeroed. */
struct pace {
	unsigned int gap_us;
	unsigned int nr_trials;
	u64 trial_ends_us;
	bool changing; /* frames up to @last_serial went at the pace before */
	u16 last_serial;
};

/* Call this after each frame that @stream has taken in. */
void pace_adjust(struct pace *pace, struct stream *stream, u64 now_us);

#endif
