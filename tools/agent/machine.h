/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that the agent needs of a PC. machine.s supplies it, and knows the layout
 * of these structures.
 */
#ifndef AGENT_MACHINE_H
#define AGENT_MACHINE_H

#include "protocol.h"

#define UART_FLAG	0xc0
#define UART_ESCAPE	0xc1
#define UART_ESCAPE_XOR 0x20

/* A run of bytes on its way in or out. The CRC is updated with each. */
struct uart_run {
	u16 port;
	u16 crc_low;
	u16 crc_high;
	u16 escape; /* UART_ESCAPE_XOR after an escape has come, else 0 */
	u8 *at;
	u8 *end;
};

/* line.c fills these in. */
extern u16 uart_crc_low[256], uart_crc_high[256];
extern u8 uart_escaped[256];

void uart_send(struct uart_run *run);
/*
 * Store bytes until a flag follows some, or the room ends: then it returns 1.
 * It returns 0 at a timer tick while the line is still. Interrupts are off while
 * bytes flow, since an 8250 holds only one.
 */
int uart_receive(struct uart_run *run);

u8 port_in(u16 port);
void port_out(u16 port, u8 value);
/* Returns the task file's status as it was before the last word. */
u8 port_read_sector(u16 port, u8 *data);
void port_write_sector(u16 port, u8 *data);
/* Until bit 7 is clear, or the timer ticks. */
void port_spin(u16 port);
/* At least 10 us. */
void port_pause(void);

/* The timer must be in mode 2. */
void timer_read(struct agent_time *time);
/* Until the next interrupt. */
void timer_idle(void);

u16 far_read(u16 segment, u16 offset);
void far_write(u16 segment, u16 offset, u16 value);
u16 own_segment(void);
u16 own_offset(u8 *bytes);

/* Whether a sector's bytes are all the same. */
int sector_is_fill(u8 *data);
/* Whether it equals the sector that lies before it in memory. */
int sector_is_copy(u8 *data);

struct bios_registers {
	u16 ax, bx, cx, dx;
	u16 carry;
};

/* INT 13h, with ES our own segment; INT 10h; INT 16h, or 0 if no key waits. */
void bios_disk(struct bios_registers *registers);
void bios_putchar(u8 character);
u8 bios_getchar(void);

#endif
