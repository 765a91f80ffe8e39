// SPDX-License-Identifier: GPL-2.0-only
/* Ctrl-C as a request, so that long work can stop at a safe point. */
#include <signal.h>
#include <stddef.h>

#include "lib/base/base.h"

static volatile sig_atomic_t caught;

void interrupt(void)
{
	caught = 1;
}

static void on_signal(int number)
{
	interrupt();
}

void catch_interrupts(void)
{
	struct sigaction action = { .sa_handler = on_signal,
				    .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
}

void catch_all_signals(void)
{
	catch_interrupts();
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

bool interrupted(void)
{
	return caught != 0;
}
