// SPDX-License-Identifier: GPL-2.0-only
/* A serial line in virtual time, with the real far end on its other side. */
#include <stdint.h>
#include <stdlib.h>

#include "support/wire.h"

#define TICK_US	      1000
#define BITS_PER_BYTE 10

static struct wire *wire_of(struct line *line)
{
	return (struct wire *)line;
}

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

static size_t enqueue(struct wire_way *way, const void *bytes, size_t count)
{
	count = smaller(count, WIRE_BUFFER - way->queued);
	memcpy(way->queue + way->queued, bytes, count);
	way->queued += count;
	return count;
}

static void deliver(struct wire *wire, struct wire_way *way, u8 byte)
{
	u8 bytes[NOISE_MAX_OUT];
	size_t count = noise_pass(&way->noise, byte, bytes);

	if (wire->now_us < wire->cut_until_us)
		return;
	if (way == &wire->to_near) {
		count = smaller(count, sizeof(wire->inbox) - wire->received);
		memcpy(wire->inbox + wire->received, bytes, count);
		wire->received += count;
	} else if (wire->far) {
		far_input(wire->far, bytes, count);
	}
}

bool uart_overruns(struct uart *uart, u64 at_us)
{
	if (at_us < uart->full_until_us) {
		uart->overruns++;
		return true;
	}
	if (uart->tick_us)
		uart->full_until_us = at_us - at_us % uart->tick_us +
				      uart->busy_us;
	return false;
}

/* An idle line saves up nothing but the part of a byte. */
static void carry(struct wire *wire, struct wire_way *way)
{
	u64 byte_ns = BITS_PER_BYTE * 1000000000ULL / wire->baud;
	u64 now_ns = wire->now_us * 1000;
	size_t count = 0;

	if (way->gap_us * 1000ULL > byte_ns)
		byte_ns = way->gap_us * 1000ULL;
	if (way->arrived_ns + byte_ns < now_ns - TICK_US * 1000)
		way->arrived_ns = now_ns - TICK_US * 1000;
	while (count < way->queued && way->arrived_ns + byte_ns <= now_ns) {
		way->arrived_ns += byte_ns;
		if (!uart_overruns(&way->uart, way->arrived_ns / 1000))
			deliver(wire, way, way->queue[count]);
		count++;
	}
	way->carried += count;
	way->queued -= count;
	memmove(way->queue, way->queue + count, way->queued);
}

/* The work is done at once, and its reply held back for as long as it took. */
static void start_work(struct wire *wire)
{
	struct host *host = &wire->far->host;
	u64 before_us = UINT64_MAX;

	if (host->dev) {
		/* The platters turned while the drive had nothing to do. */
		dev_sleep_us(host->dev, wire->now_us - wire->work_ends_us);
		before_us = dev_now_us(host->dev);
	}
	far_work(wire->far);
	wire->working = true;
	wire->work_ends_us = wire->now_us;
	if (host->dev && dev_now_us(host->dev) > before_us)
		wire->work_ends_us += dev_now_us(host->dev) - before_us;
}

static void run_far_end(struct wire *wire)
{
	struct frame_encoder *out;

	if (wire->working && wire->now_us >= wire->work_ends_us) {
		wire->working = false;
		far_work_done(wire->far);
	}
	while (wire->to_near.queued < WIRE_BUFFER &&
	       (out = far_output(wire->far)))
		out->sent += enqueue(&wire->to_near, out->bytes + out->sent,
				     out->size - out->sent);
	if (far_take_work(wire->far))
		start_work(wire);
}

static void tick(struct wire *wire)
{
	wire->now_us += TICK_US;
	carry(wire, &wire->to_far);
	carry(wire, &wire->to_near);
	if (wire->far)
		run_far_end(wire);
	if (wire->meddle)
		wire->meddle(wire);
}

static void wire_wait(struct line *line, bool writing, unsigned int timeout_ms)
{
	struct wire *wire = wire_of(line);

	while (timeout_ms-- && !wire->received &&
	       !(writing && wire->to_far.queued < WIRE_BUFFER))
		tick(wire);
}

static size_t wire_read(struct line *line, void *bytes, size_t size)
{
	struct wire *wire = wire_of(line);
	size_t count = smaller(size, wire->received);

	memcpy(bytes, wire->inbox, count);
	wire->received -= count;
	memmove(wire->inbox, wire->inbox + count, wire->received);
	return count;
}

static size_t wire_write(struct line *line, const void *bytes, size_t count)
{
	struct wire *wire = wire_of(line);
	struct wire_way *way = &wire->to_far;

	way->gap_us = wire->closes_gaps ? 0 : line->gap_us;
	if (!line->gap_us)
		return enqueue(way, bytes, count);
	count = enqueue(way, bytes, 1);
	wire->paused_us += line->gap_us;
	if (wire->closes_gaps && *(const u8 *)bytes != FRAME_FLAG)
		return count;
	for (; wire->paused_us >= TICK_US; wire->paused_us -= TICK_US)
		tick(wire);
	return count;
}

static u64 wire_now_us(struct line *line)
{
	return wire_of(line)->now_us;
}

static void wire_close(struct line *line)
{
	line->persist = false;
}

static const struct line_ops wire_ops = {
	.read = wire_read,
	.write = wire_write,
	.wait = wire_wait,
	.now_us = wire_now_us,
	.close = wire_close,
};

void wire_power_on(struct wire *wire)
{
	wire->far = far_new(&wire->offer, ++wire->boots << 16);
	if (!wire->far)
		abort();
}

void wire_power_off(struct wire *wire)
{
	if (wire->far)
		far_free(wire->far);
	wire->far = NULL;
	wire->working = false;
	wire->to_near.queued = 0;
}

struct wire *wire_new(const char *name, bool writable)
{
	struct wire *wire = calloc(1, sizeof(*wire));

	if (!wire)
		abort();
	wire->line.ops = &wire_ops;
	wire->baud = 115200;
	wire->offer = (struct offer){ .name = name,
				      .writable = writable,
				      .open = dev_open };
	wire_power_on(wire);
	return wire;
}

void wire_free(struct wire *wire)
{
	wire_power_off(wire);
	free(wire);
}

struct dev *wire_open(struct wire *wire, enum dev_mode mode,
		      struct problem *problem)
{
	return dev_link_open(&wire->line, "wire", wire->now_us + 1, mode,
			     problem);
}
