// SPDX-License-Identifier: GPL-2.0-only
/* The screen: lines of news, and under them one of status. */
#include "agent.h"

static char *actions[AGENT_NR_CODES] = {
	"waiting", "connected", 0,	    0,	      0,	 "reset",
	"test",	   "select",	"identify", "set up", "restore", "seek",
	"read",	   "read long", 0,	    "WRITE",  "FORMAT",
};

static char *bauds[AGENT_NR_RATES] = { "115200", "57600", "38400", "19200",
				       "9600" };

static struct {
	u8 code, unit;
	struct agent_place at;
	u16 nr_faults;
	u16 stale, com, rate;
	u16 column, width; /* of the status line */
	struct agent_timer pause;
} screen;

static void print(char *text)
{
	for (; *text; screen.column++)
		bios_putchar(*text++);
}

static void print_number(u16 number)
{
	char digits[6];
	char *first = digits + 5;

	*first = 0;
	do
		*--first = '0' + number % 10;
	while (number /= 10);
	print(first);
}

static void begin_line(void)
{
	bios_putchar('\r');
	screen.column = 0;
}

/* Wipe what is left of the last status. */
static void end_line(void)
{
	u16 width = screen.column;

	while (screen.column < screen.width)
		print(" ");
	screen.width = width;
}

void screen_start(void)
{
	memset(&screen, 0, sizeof(screen));
}

void screen_say(char *text)
{
	begin_line();
	print(text);
	end_line();
	print("\r\n");
	screen.width = 0;
	screen.stale = 1;
}

void screen_note(struct agent_request *request)
{
	if (!actions[request->code])
		return;
	screen.code = request->code;
	screen.unit = request->unit;
	memcpy(&screen.at, &request->at, sizeof(screen.at));
	screen.stale = 1;
}

void screen_note_fault(void)
{
	if (screen.nr_faults != 0xffff)
		screen.nr_faults++;
	screen.stale = 1;
}

static void print_action(void)
{
	print(actions[screen.code]);
	if (screen.code < AGENT_RESET)
		return;
	print(" drive ");
	print_number(screen.unit);
	if (screen.code < AGENT_SEEK)
		return;
	print(" at ");
	print_number(screen.at.cylinder);
	print("/");
	print_number(screen.at.head);
}

void screen_update(void)
{
	if (!timer_expired(&screen.pause))
		return;
	if (!screen.stale && screen.com == agent_line.com &&
	    screen.rate == agent_line.rate)
		return;
	screen.stale = 0;
	screen.com = agent_line.com;
	screen.rate = agent_line.rate;

	begin_line();
	print("COM");
	print_number(screen.com + 1);
	print(" ");
	print(bauds[screen.rate]);
	print(": ");
	print_action();
	if (screen.nr_faults) {
		print(", errors ");
		print_number(screen.nr_faults);
	}
	end_line();
	timer_start(&screen.pause, TICKS_PER_SECOND);
}
