/* SPDX-License-Identifier: GPL-2.0-only */
/* What the two drawings of the surface map share. */
#ifndef LIB_SURFACE_DRAW_H
#define LIB_SURFACE_DRAW_H

#include "lib/surface/surface.h"

enum surface_state surface_worst(const u32 counts[NR_SURFACE_STATES]);

/* Whether at least half of the sectors tried had some trouble. */
bool surface_widespread(const u32 counts[NR_SURFACE_STATES]);

/* A round number of cylinders from one figure of the scale to the next. */
unsigned int surface_tick_step(unsigned int cylinders, unsigned int max_ticks);

#endif
