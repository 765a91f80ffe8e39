// SPDX-License-Identifier: GPL-2.0-only
/* Starting and stopping, the choice of controller, and the keyboard. */
#include "agent.h"

#define TIMER_COUNT   0x40
#define TIMER_CONTROL 0x43
#define TIMER_MODE_2  0x34 /* counts down by ones, so that it can be read */
#define TIMER_MODE_3  0x36 /* as the BIOS sets it */

#define KEY_ESCAPE 27

/* In the order in which they are tried */
static struct controller {
	u16 io;
	char *text;
} controllers[] = {
	{ 0x1f0, "Disk: the AT controller at 1F0." },
	{ 0, "Disk: through the BIOS." },
	{ 0x170, "Disk: the AT controller at 170." },
};

#define NR_CONTROLLERS 3

struct agent_state agent_state;
static u16 chosen, confirming;

static void set_timer_mode(u8 mode)
{
	port_out(TIMER_CONTROL, mode);
	port_out(TIMER_COUNT, 0);
	port_out(TIMER_COUNT, 0);
}

static void set_writable(int writable)
{
	agent_state.writable = writable;
	screen_say(writable ? "WRITES ARE ALLOWED." : "Writes are refused.");
}

static void choose_next_controller(void)
{
	int tries;

	for (tries = 0; tries < NR_CONTROLLERS; tries++) {
		if (++chosen >= NR_CONTROLLERS)
			chosen = 0;
		agent_state.io = controllers[chosen].io;
		if (agent_state.io ? taskfile_present() : int13_start()) {
			screen_say(controllers[chosen].text);
			return;
		}
	}
	agent_state.io = 0;
	screen_say(
		"Disk: none. No AT controller answers, and the BIOS has none.");
}

/* The BIOS must load its own settings into a card that we have driven. */
static void release_controller(void)
{
	requests_end_session();
	if (agent_state.io)
		int13_reset();
}

/* Two keys allow writes, so that no stray one can. */
static void take_key(u8 key)
{
	if (key >= 'a')
		key -= 'a' - 'A';
	if (confirming) {
		confirming = 0;
		set_writable(key == 'Y');
	} else if (key == 'W' && agent_state.writable) {
		set_writable(0);
	} else if (key == 'W') {
		confirming = 1;
		screen_say("Let the other end write to the disks? Press Y.");
	} else if (key == 'C') {
		release_controller();
		choose_next_controller();
		set_writable(0);
	} else if (key == KEY_ESCAPE) {
		agent_state.quit = agent_state.under_dos;
	}
}

void agent_start(int under_dos)
{
	memset(&agent_state, 0, sizeof(agent_state));
	agent_state.under_dos = under_dos;
	chosen = NR_CONTROLLERS;
	confirming = 0;
	set_timer_mode(TIMER_MODE_2);

	screen_start();
	screen_say("wdagent: the far end for 'wdtool VERB serial:PORT'");
	screen_say(
		"Keys: W allows or refuses writes. C changes the controller.");
	if (under_dos)
		screen_say("      Esc quits.");
	choose_next_controller();
	set_writable(0);
	requests_start();
	if (!line_start()) {
		screen_say("There is no serial port.");
		agent_state.quit = 1;
	}
}

void agent_turn(void)
{
	enum line_event event = line_listen();
	u8 key;

	if (event == LINE_BUSY)
		return;
	key = bios_getchar();
	if (key)
		take_key(key);
	/* Nothing may follow an answer: the next request comes at once. */
	if (event == LINE_FRAME)
		requests_answer(&agent_line.frame);
	else
		screen_update();
}

void agent_main(int under_dos)
{
	agent_start(under_dos);
	while (!agent_state.quit)
		agent_turn();
	release_controller();
	set_timer_mode(TIMER_MODE_3);
	screen_say("wdagent has ended.");
}
