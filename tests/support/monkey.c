// SPDX-License-Identifier: GPL-2.0-only
/* For fuzzing the model: a scratch file, and a host that heeds no rule. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/sim.h"
#include "sim/wdsim.h"
#include "support/monkey.h"

/* A step is an action and a value. Actions 0 to 8 write the value to a port. */
enum {
	READ_PORT = 9,
	READ_WORDS,
	WRITE_WORDS,
	WAIT,
	NEXT_EVENTS,
	NR_ACTIONS
};

static char scratch[256];

static void remove_scratch(void)
{
	unlink(scratch);
}

const char *monkey_drive(const char *card)
{
	struct wdsim_options options = { .geometry = { 3, 2, 17 },
					 .card = card };
	struct wdsim_error error;

	if (!*scratch) {
		snprintf(scratch, sizeof(scratch), "%s/monkey-%d.sim",
			 getenv("TMPDIR") ?: "/tmp", (int)getpid());
		atexit(remove_scratch);
	}
	remove_scratch();
	if (wdsim_create(scratch, &options, &error))
		abort();
	return scratch;
}

static void act(struct sim *sim, uint64_t *now, unsigned int action,
		uint8_t value)
{
	*now += SIM_ACCESS_NS;
	switch (action) {
	case READ_PORT:
		sim_read(sim, *now, value % 9, 1);
		break;
	case READ_WORDS:
		for (int i = 0; i <= value; i++)
			sim_read(sim, *now, 0, 2);
		break;
	case WRITE_WORDS:
		for (int i = 0; i <= value; i++)
			sim_write(sim, *now, 0, 2, i << 8);
		break;
	case WAIT:
		sim_advance(sim, *now += 10000ULL * value * value);
		break;
	case NEXT_EVENTS:
		for (int i = 0; i < value && sim_next_event(sim) != SIM_NEVER;
		     i++)
			sim_advance(sim, *now = sim_next_event(sim));
		break;
	default:
		sim_write(sim, *now, action, 1, value);
	}
}

void monkey_play(const char *path, const uint8_t *script, size_t size)
{
	const char *paths[2] = { path, NULL };
	FILE *complaints = stderr;
	uint64_t now = 0;
	struct sim *sim;
	char error[256];

	sim = sim_open(paths, NULL, NULL, error, sizeof(error));
	if (!sim)
		return;
	/* This silences the violations; sanitizers write to the descriptor. */
	stderr = fopen("/dev/null", "w");
	for (size_t i = 0; i + 1 < size; i += 2)
		act(sim, &now, script[i] % NR_ACTIONS, script[i + 1]);
	sim_close(sim, now);
	fclose(stderr);
	stderr = complaints;
}

#define COMMAND(opcode, cylinder, sector, count) \
	2, count, 3, sector, 4, cylinder, 6, 0xa0, 7, opcode
#define SETTLE NEXT_EVENTS, 255

void monkey_tour(const char *path)
{
	/* clang-format off */
	static const uint8_t script[] = {
		COMMAND(0x10, 0, 1, 1), SETTLE,
		COMMAND(0x20, 0, 1, 1), SETTLE, READ_WORDS, 255,
		COMMAND(0x40, 0, 2, 20), SETTLE,
		COMMAND(0x30, 1, 1, 1), WRITE_WORDS, 255, SETTLE,
		COMMAND(0x50, 0, 1, 17), WRITE_WORDS, 255, SETTLE,
		COMMAND(0x22, 0, 2, 1), SETTLE, READ_WORDS, 255,
	};
	/* clang-format on */

	monkey_play(path, script, sizeof(script));
}
