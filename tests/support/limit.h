/* SPDX-License-Identifier: GPL-2.0-only */
/* What the model's timing allows, for a host that knows all of it. */
#ifndef SUPPORT_LIMIT_H
#define SUPPORT_LIMIT_H

#include "sim/wdsim.h"

/*
 * Revolutions a track for the best order in which to read or write @disk,
 * an ST-225 by its timing, one track after another.
 */
double limit_turns(struct wdsim *disk, unsigned int command_us,
		   unsigned int wake_us);

#endif
