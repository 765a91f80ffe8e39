/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A serial line in virtual time, with the real far end on its other side. The
 * line and the far end's drive run side by side on one clock, which moves only
 * while the near end waits. Computing takes no time.
 */
#ifndef SUPPORT_WIRE_H
#define SUPPORT_WIRE_H

#include "lib/serve/far.h"
#include "lib/device/kinds.h"
#include "support/noise.h"

#define WIRE_BUFFER 4096 /* as much as Linux queues for a UART */

/*
 * A UART with no FIFO. Of each @tick_us, its machine spends the first @busy_us
 * with interrupts off, and keeps only one of the bytes that arrive meanwhile.
 */
struct uart {
	u32 tick_us; /* 0 for a UART that loses nothing */
	u32 busy_us;
	u64 full_until_us;
	unsigned long overruns;
};

#define UART_OF_A_486 ((struct uart){ .tick_us = 4001, .busy_us = 270 })

/* Whether a byte that arrives at @at_us is lost. */
bool uart_overruns(struct uart *uart, u64 at_us);

struct wire_way {
	struct noise noise;
	struct uart uart; /* the receiver's */
	u64 carried; /* bytes, so far */
	u64 arrived_ns; /* the last of them */
	u32 gap_us; /* the sender's pause after each */
	size_t queued;
	u8 queue[WIRE_BUFFER];
};

struct wire {
	struct line line;
	unsigned int baud;
	u64 now_us;
	u64 cut_until_us;
	bool closes_gaps; /* an adapter holds bytes back, and sends whole frames */
	u32 paused_us; /* by the near end, and not yet on the clock */
	/* Called each millisecond, to pull the cable and the like. */
	void (*meddle)(struct wire *wire);
	struct wire_way to_far, to_near;

	struct offer offer;
	struct far *far; /* NULL while the machine is off */
	u32 boots;
	bool working;
	u64 work_ends_us;

	size_t received;
	u8 inbox[4 * NOISE_MAX_OUT];
};

/* With a far end that serves @name, through dev_open(), at 115,200 baud. */
struct wire *wire_new(const char *name, bool writable);
void wire_free(struct wire *wire);

struct dev *wire_open(struct wire *wire, enum dev_mode mode,
		      struct problem *problem);

void wire_power_off(struct wire *wire);
void wire_power_on(struct wire *wire);

#endif
