/* SPDX-License-Identifier: GPL-2.0-only */
/* What the model's timing allows, for a host that knows all of it. */
#ifndef SUPPORT_LIMIT_H
#define SUPPORT_LIMIT_H

#include "sim/wdsim.h"

struct limit_host {
	unsigned int command_us; /* the card's delay */
	unsigned int wake_us;
	bool writes; /* and so starts a new command for each track */
	bool logical_order;
};

/*
 * Revolutions a track for the best order in which to pass over @disk, an ST-225
 * by its timing, one track after another.
 */
double limit_turns(struct wdsim *disk, const struct limit_host *host);

#endif
