// SPDX-License-Identifier: GPL-2.0-only
/* What machine.s does for wdagent, in C; and the cable. */
#include <err.h>
#include <stdlib.h>

#include "agent/agent.h"
#include "support/pc_native.h"

#define OWN_SEGMENT 0x0800
#define NR_POINTERS 8
#define PORT_NS	    1000
#define LATENCY_NS  1000000
#define BAD_EVERY   40

static struct native *machine;

/* The last that were turned into offsets, so that the BIOS can turn them back */
static u8 *pointers[NR_POINTERS];
static unsigned int nr_pointers;

static struct pc *step(void)
{
	machine->pc.now_ns += PORT_NS;
	pc_take_tick(&machine->pc);
	if (machine->meddle)
		machine->meddle(machine);
	return &machine->pc;
}

u8 port_in(u16 port)
{
	return pc_in(step(), port, 1);
}

void port_out(u16 port, u8 value)
{
	pc_out(step(), port, 1, value);
}

u8 port_read_sector(u16 port, u8 *data)
{
	unsigned int i = 0;
	u8 status;

	if (machine->short_sector && !--machine->short_sector)
		i += 2;
	for (; i < AGENT_SECTOR_SIZE - 2; i += 2)
		put_le16(data + i, pc_in(step(), port, 2));
	status = port_in(port + 7);
	put_le16(data + i, pc_in(step(), port, 2));
	return status;
}

void port_write_sector(u16 port, u8 *data)
{
	unsigned int i;

	for (i = 0; i < AGENT_SECTOR_SIZE; i += 2)
		pc_out(step(), port, 2, get_le16(data + i));
}

/* Returns whether it was a tick that ended the wait. */
static bool await_change(u16 port)
{
	struct pc *pc = &machine->pc;
	u64 tick_ns = pc->next_tick_ns;

	pc_pass_until(pc, pc_next_change(pc, port));
	return pc->next_tick_ns != tick_ns;
}

/* The time is for the caller's loop, which may wait for a drive's line. */
void port_spin(u16 port)
{
	if (!(port_in(port) & 0x80))
		machine->pc.now_ns += 100000;
	else
		await_change(port);
}

void port_pause(void)
{
	step()->now_ns += 10000;
}

void timer_read(struct agent_time *time)
{
	struct pc *pc = step();

	pc_take_tick(pc);
	time->ticks = timer_ticks();
	pc_out(pc, 0x43, 1, 0);
	time->count = pc_in(pc, 0x40, 1);
	time->count |= pc_in(pc, 0x40, 1) << 8;
}

void timer_idle(void)
{
	pc_pass_until(step(), machine->pc.next_tick_ns);
}

static void add_to_crc(struct uart_run *run, u8 byte)
{
	u8 index = run->crc_low ^ byte;

	run->crc_low = (run->crc_low >> 8 | run->crc_high << 8) ^
		       uart_crc_low[index];
	run->crc_high = run->crc_high >> 8 ^ uart_crc_high[index];
}

static void send_byte(u16 port, u8 byte)
{
	pc_pass_until(&machine->pc, machine->pc.holding_free_ns);
	port_out(port, byte);
}

void uart_send(struct uart_run *run)
{
	for (; run->at != run->end; run->at++) {
		bool escaped = uart_escaped[*run->at];

		add_to_crc(run, *run->at);
		if (escaped)
			send_byte(run->port, UART_ESCAPE);
		send_byte(run->port,
			  *run->at ^ (escaped ? UART_ESCAPE_XOR : 0));
	}
	/* Or the caller would poll for all that time. */
	pc_pass_until(&machine->pc, machine->pc.holding_free_ns);
}

int uart_receive(struct uart_run *run)
{
	while (run->at != run->end) {
		u8 byte;

		if (!(port_in(run->port + 5) & 1)) {
			if (await_change(run->port + 5))
				return 0;
			continue;
		}
		byte = port_in(run->port);
		if (byte == UART_FLAG &&
		    (run->crc_low & run->crc_high) != 0xffff)
			break;
		if (byte != UART_FLAG && byte != UART_ESCAPE) {
			*run->at = byte ^ run->escape;
			add_to_crc(run, *run->at++);
		}
		run->escape = byte == UART_ESCAPE ? UART_ESCAPE_XOR : 0;
	}
	return 1;
}

u16 far_read(u16 segment, u16 offset)
{
	return get_le16(machine->pc.memory + (size_t)segment * 16 + offset);
}

void far_write(u16 segment, u16 offset, u16 value)
{
	put_le16(machine->pc.memory + (size_t)segment * 16 + offset, value);
}

u16 own_segment(void)
{
	return OWN_SEGMENT;
}

u16 own_offset(u8 *bytes)
{
	pointers[nr_pointers++ % NR_POINTERS] = bytes;
	return (uintptr_t)bytes;
}

static u8 *resolve(struct pc *pc, u16 segment, u16 offset)
{
	unsigned int i;

	for (i = 0; segment == OWN_SEGMENT && i < NR_POINTERS; i++)
		if ((u16)(uintptr_t)pointers[i] == offset)
			return pointers[i];
	return pc->memory + (size_t)segment * 16 + offset;
}

int sector_is_fill(u8 *data)
{
	return bytes_repeat(data, AGENT_SECTOR_SIZE, 1);
}

int sector_is_copy(u8 *data)
{
	return !memcmp(data - AGENT_SECTOR_SIZE, data, AGENT_SECTOR_SIZE);
}

void bios_disk(struct bios_registers *registers)
{
	pc_bios_disk(step(), registers, OWN_SEGMENT);
}

void bios_putchar(u8 character)
{
	pc_bios_putchar(&machine->pc, character);
}

u8 bios_getchar(void)
{
	return pc_bios_key(&machine->pc, true);
}

/* At another rate than the sender's, a byte arrives as some other. */
static size_t carry(struct native *native, struct noise *noise, u8 byte,
		    u8 out[NOISE_MAX_OUT])
{
	unsigned int baud = native->line.baud;

	if (native->pc.now_ns < native->cut_until_ns)
		return 0;
	if (baud != pc_baud(&native->pc) ||
	    (baud > native->best_baud && noise_random(noise) % BAD_EVERY == 0))
		byte = noise_random(noise) | 0x80;
	return noise_pass(noise, byte, out);
}

static size_t cable_write(struct line *line, const void *bytes, size_t count)
{
	struct native *native = (struct native *)line;
	u8 out[NOISE_MAX_OUT];
	size_t i, k, length;

	for (i = 0; i < count; i++) {
		length = carry(native, &native->to_far, ((const u8 *)bytes)[i],
			       out);
		for (k = 0; k < length; k++)
			pc_receive(&native->pc, out[k],
				   native->pc.now_ns + LATENCY_NS);
	}
	native->nr_to_far += count;
	return count;
}

static size_t cable_read(struct line *line, void *bytes, size_t size)
{
	struct native *native = (struct native *)line;
	size_t count = 0, length;
	u8 out[NOISE_MAX_OUT];

	while (count < size && pc_queued(&native->pc.sent)) {
		length = carry(native, &native->to_near,
			       pc_queue_take(&native->pc.sent), out);
		if (length > size - count)
			length = size - count;
		memcpy((u8 *)bytes + count, out, length);
		count += length;
		native->nr_to_near++;
	}
	return count;
}

static void cable_wait(struct line *line, bool writing, unsigned int timeout_ms)
{
	struct native *native = (struct native *)line;
	u64 end_ns = native->pc.now_ns + timeout_ms * 1000000ULL;

	if (setjmp(native->rebooted)) {
		native_boot(native);
		return;
	}
	while (!pc_queued(&native->pc.sent) && native->pc.now_ns < end_ns)
		agent_turn();
}

static u64 cable_now_us(struct line *line)
{
	return ((struct native *)line)->pc.now_ns / 1000;
}

static void cable_close(struct line *line)
{
	line->persist = false;
}

static void cable_set_baud(struct line *line, unsigned int baud)
{
	line->baud = baud;
}

static const struct line_ops cable_ops = {
	.read = cable_read,
	.write = cable_write,
	.wait = cable_wait,
	.now_us = cable_now_us,
	.close = cable_close,
	.set_baud = cable_set_baud,
};

struct native *native_new(struct testbed *bed)
{
	struct native *native = calloc(1, sizeof(*native));

	if (!native)
		abort();
	native->line = (struct line){ .ops = &cable_ops,
				      .baud = AGENT_TOP_BAUD };
	native->best_baud = AGENT_TOP_BAUD;
	native->to_far.state = 1;
	native->to_near.state = 2;
	native->bed = bed;
	native->pc.sim = bed->host.sim;
	native->pc.now_ns = bed->host.now_ns;
	native->pc.resolve = resolve;
	return native;
}

void native_boot(struct native *native)
{
	machine = native;
	pc_power_on(&native->pc);
	agent_start(0);
}

void native_reboot(struct native *native)
{
	native->meddle = NULL;
	longjmp(native->rebooted, 1);
}

void native_free(struct native *native)
{
	if (native->pc.violation)
		errx(1, "the PC: %s", native->pc.violation);
	native->bed->host.now_ns = native->pc.now_ns;
	if (native->breaks_rules) {
		sim_host_close(&native->bed->host);
		free(native->bed);
	} else {
		testbed_close(native->bed);
	}
	free(native);
}

struct dev *native_open(struct native *native, unsigned int unit,
			enum dev_mode mode, struct problem *problem)
{
	static u32 nonce;
	struct far_end end = { &native->line, "agent", nonce += 1000, unit };

	return dev_far_end_open(&end, mode, problem);
}
