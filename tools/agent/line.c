// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames on a polled 8250, and finding the port and the rate that the near end
 * uses. The near end chooses the rate; the agent tries each until frames come.
 */
#include "agent.h"

#define UART_DATA	0
#define UART_INTERRUPTS 1
#define UART_FIFO	2
#define UART_FORMAT	3
#define UART_MODEM	4
#define UART_STATUS	5

#define FORMAT_8N1     0x03
#define FORMAT_DIVISOR 0x80
#define MODEM_DTR_RTS  0x03
#define STATUS_DATA    0x01
#define STATUS_ROOM    0x20
#define STATUS_IDLE    0x40

#define NR_PORTS     4
#define FRAME_HEADER 8
#define FRAME_CRC    4
#define FROM_FAR     0x80

/* Garbled bursts in a row, before another rate is tried */
#define PATIENCE_HUNTING 2
#define PATIENCE_FOUND	 4

/* zlib's CRC-32, and what it leaves after a frame with its own CRC */
#define POLYNOMIAL_HIGH 0xedb8
#define POLYNOMIAL_LOW	0x8320
#define RESIDUE_HIGH	0xdebb
#define RESIDUE_LOW	0x20e3

u16 uart_crc_low[256], uart_crc_high[256];
u8 uart_escaped[256];
struct agent_line agent_line;

static u8 divisors[AGENT_NR_RATES] = AGENT_DIVISORS;
static u8 escaped[] = { UART_FLAG, UART_ESCAPE, 0x03, 0x0a, 0x0d, 0x11, 0x13 };

static u16 ports[NR_PORTS];
static struct uart_run in, out;
static u16 garbled, patience;
static u16 was_still; /* at the last tick, and ever since */
static struct agent_timer in_use; /* no other port is looked at meanwhile */

static void make_tables(void)
{
	u16 i, bit, low, high, odd;

	for (i = 0; i < 256; i++) {
		low = i;
		high = 0;
		for (bit = 0; bit < 8; bit++) {
			odd = low & 1;
			low = low >> 1 | (high & 1 ? 0x8000 : 0);
			high >>= 1;
			if (odd) {
				low ^= POLYNOMIAL_LOW;
				high ^= POLYNOMIAL_HIGH;
			}
		}
		uart_crc_low[i] = low;
		uart_crc_high[i] = high;
	}
	for (i = 0; i < (u16)sizeof(escaped); i++)
		uart_escaped[escaped[i]] = 1;
}

static void set_rate(u16 rate)
{
	u16 i, port;

	agent_line.rate = rate;
	for (i = 0; i < NR_PORTS; i++) {
		port = ports[i];
		if (!port)
			continue;
		port_out(port + UART_FORMAT, FORMAT_DIVISOR | FORMAT_8N1);
		port_out(port + UART_DATA, divisors[rate]);
		port_out(port + UART_INTERRUPTS, 0);
		port_out(port + UART_FORMAT, FORMAT_8N1);
	}
}

static void expect_frame(void)
{
	in.at = (u8 *)&agent_line.frame;
	in.end = in.at + sizeof(agent_line.frame);
	in.crc_low = in.crc_high = 0xffff;
	in.escape = 0;
}

static void use_port(u16 com)
{
	agent_line.com = com;
	in.port = out.port = ports[com];
	expect_frame();
}

/* A port with its interrupts on has a driver, such as a mouse's. */
static int find_ports(int even_if_taken)
{
	u16 i, port, found = 0;

	for (i = NR_PORTS; i--;) {
		port = far_read(BIOS_DATA, 2 * i);
		ports[i] = 0;
		if (port < 0x100 || port_in(port + UART_STATUS) == 0xff ||
		    (port_in(port + UART_INTERRUPTS) && !even_if_taken))
			continue;
		ports[i] = port;
		port_out(port + UART_FORMAT, FORMAT_8N1);
		port_out(port + UART_INTERRUPTS, 0);
		port_out(port + UART_FIFO, 0);
		port_out(port + UART_MODEM, MODEM_DTR_RTS);
		use_port(i);
		found = 1;
	}
	return found;
}

int line_start(void)
{
	make_tables();
	memset(&agent_line, 0, sizeof(agent_line));
	if (!find_ports(0) && !find_ports(1))
		return 0;
	set_rate(0);
	garbled = was_still = 0;
	patience = PATIENCE_HUNTING;
	timer_start(&in_use, 0);
	return 1;
}

static void await_status(u8 bit)
{
	while (!(port_in(out.port + UART_STATUS) & bit))
		;
}

static void send_flag(void)
{
	await_status(STATUS_ROOM);
	port_out(out.port, UART_FLAG);
}

static void send_bytes(u8 *bytes, u16 size)
{
	if (!size)
		return;
	out.at = bytes;
	out.end = bytes + size;
	uart_send(&out);
}

void line_send(u8 type, u8 *first, u16 first_size, u8 *rest, u16 rest_size)
{
	struct agent_frame *frame = &agent_line.frame;
	u16 header[FRAME_HEADER / 2];

	send_flag();
	header[0] = AGENT_VERSION | (type | FROM_FAR) << 8;
	header[1] = first_size + rest_size;
	memcpy(header + 2, frame->session, sizeof(frame->session));
	out.crc_low = out.crc_high = 0xffff;
	send_bytes((u8 *)header, FRAME_HEADER);
	send_bytes(first, first_size);
	send_bytes(rest, rest_size);
	header[0] = ~out.crc_low;
	header[1] = ~out.crc_high;
	send_bytes((u8 *)header, FRAME_CRC);
	send_flag();
}

static void report_garbled(void)
{
	garbled = 0;
	line_send(AGENT_GARBLED, (u8 *)0, 0, (u8 *)0, 0);
	if (--patience)
		return;
	await_status(STATUS_IDLE);
	set_rate(agent_line.rate + 1 < AGENT_NR_RATES ? agent_line.rate + 1 :
							0);
	patience = PATIENCE_HUNTING;
}

static void look_at_other_ports(void)
{
	u16 i;

	for (i = 0; i < NR_PORTS; i++) {
		if (ports[i] && i != agent_line.com &&
		    (port_in(ports[i] + UART_STATUS) & STATUS_DATA)) {
			use_port(i);
			return;
		}
	}
}

static int frame_is_sound(void)
{
	struct agent_frame *frame = &agent_line.frame;
	u16 size = in.at - (u8 *)frame;

	return in.crc_low == RESIDUE_LOW && in.crc_high == RESIDUE_HIGH &&
	       size >= FRAME_HEADER + FRAME_CRC && in.at != in.end &&
	       frame->length == size - FRAME_HEADER - FRAME_CRC;
}

enum line_event line_listen(void)
{
	u8 *before = in.at;
	int sound;

	if (uart_receive(&in)) {
		was_still = 0;
		sound = frame_is_sound();
		expect_frame();
		garbled = !sound;
		/* A port with a loop-back plug hears our own frames. */
		if (!sound || (agent_line.frame.type & FROM_FAR))
			return LINE_BUSY;
		patience = PATIENCE_FOUND;
		timer_start(&in_use, 2 * TICKS_PER_SECOND);
		return LINE_FRAME;
	}
	/* The part of a frame is kept: an emulator may pause anywhere. */
	if (in.at != before) {
		garbled = 1;
		was_still = 0;
	}
	/* Only after a whole tick of silence is no request likely to come. */
	if (!was_still) {
		was_still = 1;
		return LINE_BUSY;
	}
	if (garbled)
		report_garbled();
	if (timer_expired(&in_use))
		look_at_other_ports();
	return LINE_STILL;
}
