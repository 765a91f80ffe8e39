// SPDX-License-Identifier: GPL-2.0-only
/* The ports of the PC for wdagent, and its time. */
#include "support/pc.h"

#define SECOND_NS 1000000000ULL
#define TICKS_AT  0x46c

#define STATUS_DATA 0x01
#define STATUS_ROOM 0x20
#define STATUS_IDLE 0x40

void pc_violation(struct pc *pc, const char *text)
{
	if (!pc->violation)
		pc->violation = text;
}

static u64 timer_counts(u64 ns)
{
	return (unsigned __int128)ns * AGENT_TIMER_HZ / SECOND_NS;
}

static u64 tick_after(u64 ns)
{
	unsigned __int128 counts = (timer_counts(ns) | 0xffff) + 1;

	return (counts * SECOND_NS + AGENT_TIMER_HZ - 1) / AGENT_TIMER_HZ;
}

void pc_take_tick(struct pc *pc)
{
	u32 ticks;

	if (pc->now_ns < pc->next_tick_ns)
		return;
	memcpy(&ticks, pc->memory + TICKS_AT, sizeof(ticks));
	ticks = (ticks + 1) % PC_MIDNIGHT;
	memcpy(pc->memory + TICKS_AT, &ticks, sizeof(ticks));
	pc->next_tick_ns = tick_after(pc->now_ns);
	pc->now_ns += pc->tick_ns;
}

void pc_pass_until(struct pc *pc, u64 end_ns)
{
	pc_take_tick(pc);
	while (pc->now_ns < end_ns) {
		pc->now_ns = end_ns < pc->next_tick_ns ? end_ns :
							 pc->next_tick_ns;
		pc_take_tick(pc);
	}
}

static void queue_add(struct pc_queue *queue, u8 byte)
{
	if (pc_queued(queue) < PC_QUEUE)
		queue->bytes[queue->added++ % PC_QUEUE] = byte;
}

u8 pc_queue_take(struct pc_queue *queue)
{
	return queue->bytes[queue->taken++ % PC_QUEUE];
}

static u64 byte_ns(const struct pc *pc)
{
	return 10 * SECOND_NS * (pc->divisor ?: 1) / AGENT_TOP_BAUD;
}

/* An 8250 holds one byte, and the next replaces it. */
static void run_receiver(struct pc *pc)
{
	while (pc_queued(&pc->received) && pc->arrival_ns <= pc->now_ns) {
		pc->nr_overruns += pc->has_data && pc->data != UART_FLAG;
		pc->data = pc_queue_take(&pc->received);
		pc->has_data = true;
		pc->arrival_ns += byte_ns(pc);
	}
}

void pc_receive(struct pc *pc, u8 byte, u64 start_ns)
{
	run_receiver(pc);
	if (!pc_queued(&pc->received))
		pc->arrival_ns = start_ns + byte_ns(pc);
	queue_add(&pc->received, byte);
}

static void transmit(struct pc *pc, u8 byte)
{
	if (pc->now_ns < pc->holding_free_ns)
		pc_violation(pc, "a byte was written over one not yet sent");
	if (pc->format != 0x03)
		pc_violation(pc, "the line is not set to 8N1");
	pc->holding_free_ns = pc->shifted_ns > pc->now_ns ? pc->shifted_ns :
							    pc->now_ns;
	pc->shifted_ns = pc->holding_free_ns + byte_ns(pc);
	queue_add(&pc->sent, byte);
}

static u8 uart_in(struct pc *pc, unsigned int reg)
{
	run_receiver(pc);
	if (reg == 5)
		return (pc->has_data ? STATUS_DATA : 0) |
		       (pc->now_ns >= pc->holding_free_ns ? STATUS_ROOM : 0) |
		       (pc->now_ns >= pc->shifted_ns ? STATUS_IDLE : 0);
	if (reg)
		return 0;
	pc->has_data = false;
	return pc->data;
}

static void uart_out(struct pc *pc, unsigned int reg, u8 value)
{
	if (reg == 3)
		pc->format = value;
	else if (reg == 0 && (pc->format & 0x80))
		pc->divisor = (pc->divisor & 0xff00) | value;
	else if (reg == 1 && (pc->format & 0x80))
		pc->divisor = (pc->divisor & 0xff) | value << 8;
	else if (reg == 0)
		transmit(pc, value);
}

/* -1 for any port but the card's. */
static int card_port(const struct pc *pc, u16 port)
{
	if (pc->xt || (port != 0x3f6 && (port & ~7) != 0x1f0))
		return -1;
	return port == 0x3f6 ? SIM_PORT_3F6 : port & 7;
}

static u8 timer_in(struct pc *pc)
{
	if (!pc->timer_mode_2)
		pc_violation(pc, "the timer was read while it counts by twos");
	pc->timer_high = !pc->timer_high;
	return pc->timer_high ? pc->timer_latch : pc->timer_latch >> 8;
}

u16 pc_in(struct pc *pc, u16 port, unsigned int width)
{
	if ((port & ~7) == pc_uart(pc))
		return uart_in(pc, port & 7);
	if (card_port(pc, port) >= 0)
		return sim_read(pc->sim, pc->now_ns, card_port(pc, port),
				width);
	/* The other serial port has nothing plugged in. */
	if ((port & ~7) == (pc_uart(pc) ^ 0x100))
		return (port & 7) == 5 ? STATUS_ROOM | STATUS_IDLE : 0;
	return port == 0x40 ? timer_in(pc) : 0xffff >> (16 - 8 * width);
}

void pc_out(struct pc *pc, u16 port, unsigned int width, u16 value)
{
	if ((port & ~7) == pc_uart(pc))
		uart_out(pc, port & 7, value);
	else if (card_port(pc, port) >= 0)
		sim_write(pc->sim, pc->now_ns, card_port(pc, port), width,
			  value);
	else if (port == 0x43 && value)
		pc->timer_mode_2 = value == 0x34;
	else if (port == 0x43)
		pc->timer_latch = -timer_counts(pc->now_ns);
}

static u64 sooner(const struct pc *pc, u64 ns, u64 other_ns)
{
	return other_ns > pc->now_ns && other_ns < ns ? other_ns : ns;
}

u64 pc_next_change(struct pc *pc, u16 port)
{
	u64 ns = sooner(pc, SIM_NEVER, pc->next_tick_ns);

	if (card_port(pc, port) >= 0)
		return sooner(pc, ns, sim_next_event(pc->sim));
	if (pc_queued(&pc->received))
		ns = sooner(pc, ns, pc->arrival_ns);
	return sooner(pc, sooner(pc, ns, pc->holding_free_ns), pc->shifted_ns);
}

void pc_power_on(struct pc *pc)
{
	pc->next_tick_ns = tick_after(pc->now_ns);
	pc->timer_mode_2 = pc->timer_high = pc->has_data = false;
	pc->received.taken = pc->received.added;
	pc->divisor = 48;
	pc->format = 0;
	/* RAM holds no zeros by itself. */
	memset(pc->memory, 0xa5, PC_RAM_BYTES);
	pc_bios_start(pc);
}
