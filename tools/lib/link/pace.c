// SPDX-License-Identifier: GPL-2.0-only
/*
 * How long the near end pauses after each byte that it sends.
 *
 * A UART with no FIFO loses bytes whenever its machine keeps interrupts off for
 * longer than a byte takes, as a 486 does on every timer tick. Pauses cure that
 * and, unlike a lower baud rate, leave the far end to send at full speed. They
 * do not cure noise, and an adapter may close them up, so they are only tried:
 * the stream's piece shrinks with its losses, and shows whether they help.
 */
#include "lib/link/pace.h"

/* A 486's tick takes about 270 us. */
#define MIN_GAP_US 350

#define FAILING_PIECE 12
/* In its frame, this is longer than the time between two ticks. */
#define TRIAL_PIECE 32

/* Full speed gets another chance after this, and ever more seldom. */
#define FIRST_TRIAL_US 30000000ULL
#define MAX_DOUBLINGS  4

static void set_gap(struct pace *pace, struct stream *stream,
		    unsigned int gap_us)
{
	pace->gap_us = gap_us;
	pace->changing = true;
	pace->last_serial = stream->sent;
	stream->piece = TRIAL_PIECE;
}

static void begin_trial(struct pace *pace, struct stream *stream, u64 now_us)
{
	pace->trial_ends_us = now_us + (FIRST_TRIAL_US << pace->nr_trials);
	if (pace->nr_trials < MAX_DOUBLINGS)
		pace->nr_trials++;
	set_gap(pace, stream, MIN_GAP_US);
}

void pace_adjust(struct pace *pace, struct stream *stream, u64 now_us)
{
	bool in_trial = now_us < pace->trial_ends_us;
	bool failing = stream->piece <= FAILING_PIECE;

	if (pace->changing) {
		u16 unsettled = pace->last_serial - stream->settled;

		stream->piece = TRIAL_PIECE;
		pace->changing = unsettled && unsettled <= STREAM_MAX_UNACKED;
	} else if (!pace->gap_us) {
		if (failing && !in_trial)
			begin_trial(pace, stream, now_us);
	} else if (!in_trial || (failing && pace->gap_us == PACE_MAX_GAP_US)) {
		set_gap(pace, stream, 0);
	} else if (failing) {
		set_gap(pace, stream, 2 * pace->gap_us);
	}
}
