// SPDX-License-Identifier: GPL-2.0-only
/* Real time. */
#include <time.h>

#include "lib/base/base.h"

uint64_t real_now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND_US + now.tv_nsec / 1000;
}

void real_sleep_us(uint32_t us)
{
	struct timespec span = { us / 1000000, (long)(us % 1000000) * 1000 };

	nanosleep(&span, NULL);
}
