/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A PC for wdagent, without its CPU: a timer, an 8250 that overruns, and the
 * model, on the ports of an AT or behind the BIOS of an XT. Its time is virtual.
 * pc_native.c and tests/bench/pc86.c each supply a CPU.
 */
#ifndef SUPPORT_PC_H
#define SUPPORT_PC_H

#include "agent/machine.h"
#include "core/base.h"
#include "sim/sim.h"
#include "sim/wdsim.h"

#define PC_RAM_BYTES (128 << 10)
#define PC_ROM	     0xf0000
#define PC_UART	     0x3f8
#define PC_QUEUE     65536
#define PC_MIDNIGHT  0x1800b0 /* ticks */

enum pc_long_reads {
	PC_LONG_OURS,
	PC_LONG_FOREIGN, /* the check bytes are of another code */
	PC_LONG_NONE,
};

struct pc_queue {
	size_t taken, added;
	u8 bytes[PC_QUEUE];
};

struct pc {
	/* The caller sets these before pc_power_on(). */
	struct sim *sim;
	bool xt; /* only the BIOS has the disk */
	enum pc_long_reads long_reads;
	u32 tick_ns, character_ns; /* what the BIOS takes over each */
	u16 com; /* which of the first two ports has the cable */
	const char *keys;
	const u8 *floppy;
	size_t floppy_size;
	/* Where the BIOS finds a buffer or table */
	u8 *(*resolve)(struct pc *pc, u16 segment, u16 offset);

	u64 now_ns;
	u64 next_tick_ns;
	bool timer_mode_2, timer_high;
	u16 timer_latch;

	struct pc_queue received, sent;
	u64 arrival_ns; /* of the first byte in @received */
	u64 holding_free_ns, shifted_ns;
	u16 divisor;
	u8 format, data;
	bool has_data;

	unsigned long nr_overruns;
	unsigned long nr_retrying_reads; /* through the BIOS */
	const char *violation; /* the first thing that no PC would stand for */
	size_t screen_length;
	char screen[4096]; /* the latest that was printed */
	u8 memory[1 << 20];
};

/* Also for a reboot; the card keeps its state, as after Ctrl-Alt-Del. */
void pc_power_on(struct pc *pc);
void pc_violation(struct pc *pc, const char *text);

u16 pc_in(struct pc *pc, u16 port, unsigned int width);
void pc_out(struct pc *pc, u16 port, unsigned int width, u16 value);
/* When a read of @port could next give another value. */
u64 pc_next_change(struct pc *pc, u16 port);

/* Run the timer's interrupt if it is due. Ticks that were missed are lost. */
void pc_take_tick(struct pc *pc);
/* Let time pass with interrupts on. */
void pc_pass_until(struct pc *pc, u64 end_ns);

static inline unsigned int pc_baud(const struct pc *pc)
{
	return AGENT_TOP_BAUD / (pc->divisor ?: 65536);
}

static inline u16 pc_uart(const struct pc *pc)
{
	return PC_UART - 0x100 * pc->com;
}

static inline size_t pc_queued(const struct pc_queue *queue)
{
	return queue->added - queue->taken;
}

/* A byte on the cable. If none is ahead of it, it starts at @start_ns. */
void pc_receive(struct pc *pc, u8 byte, u64 start_ns);
u8 pc_queue_take(struct pc_queue *queue);

/* pc_bios.c */

void pc_bios_start(struct pc *pc);
void pc_bios_disk(struct pc *pc, struct bios_registers *registers, u16 es);
void pc_bios_putchar(struct pc *pc, u8 character);
/* 0 if no key waits. */
u8 pc_bios_key(struct pc *pc, bool take);

#endif
