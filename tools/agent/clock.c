// SPDX-License-Identifier: GPL-2.0-only
/* Time limits, in the BIOS's ticks of 55 ms. */
#include "agent.h"

void timer_start(struct agent_timer *timer, u16 ticks)
{
	timer->left = ticks + 1;
	timer->seen = timer_ticks();
}

int timer_expired(struct agent_timer *timer)
{
	u16 now = timer_ticks();
	u16 passed = now - timer->seen;

	/* At midnight the count goes back to 0. */
	if (passed & 0x8000)
		passed = 1;
	timer->seen = now;
	timer->left = passed < timer->left ? timer->left - passed : 0;
	return !timer->left;
}

void timer_sleep(u16 ticks)
{
	struct agent_timer timer;

	timer_start(&timer, ticks);
	while (!timer_expired(&timer))
		timer_idle();
}
