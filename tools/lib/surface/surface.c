// SPDX-License-Identifier: GPL-2.0-only
/* The counts behind the surface map. */
#include <stdlib.h>

#include "lib/surface/draw.h"

const char *const surface_state_names[NR_SURFACE_STATES] = {
	[SURFACE_UNTRIED] = "untried", [SURFACE_GOOD] = "good",
	[SURFACE_WEAK] = "weak",       [SURFACE_CORRECTED] = "corrected",
	[SURFACE_SKIPPED] = "skipped", [SURFACE_MARKED] = "marked",
	[SURFACE_BAD] = "bad",
};

int surface_init(struct surface *surface, const struct wd_geometry *geometry,
		 struct problem *problem)
{
	size_t i, nr_tracks = (size_t)geometry->cylinders * geometry->heads;

	*surface = (struct surface){ .geometry = *geometry };
	surface->tracks = calloc(nr_tracks, sizeof(*surface->tracks));
	if (!surface->tracks)
		return failure(problem, "out of memory for the surface map");
	for (i = 0; i < nr_tracks; i++)
		surface->tracks[i][SURFACE_UNTRIED] = geometry->sectors;
	surface->totals[SURFACE_UNTRIED] = wd_capacity(geometry);
	return 0;
}

void surface_free(struct surface *surface)
{
	free(surface->tracks);
	surface->tracks = NULL;
}

static u8 *track_counts(const struct surface *surface, unsigned int cylinder,
			unsigned int head)
{
	return surface->tracks[cylinder * surface->geometry.heads + head];
}

void surface_set_track(struct surface *surface, unsigned int cylinder,
		       unsigned int head, const u8 *states)
{
	u8 *counts = track_counts(surface, cylinder, head);
	unsigned int i;

	for (i = 0; i < NR_SURFACE_STATES; i++) {
		surface->totals[i] -= counts[i];
		counts[i] = 0;
	}
	for (i = 1; i <= surface->geometry.sectors; i++) {
		surface->totals[states[i]]++;
		counts[states[i]]++;
	}
}

enum surface_state surface_state_of(const struct wd_result *result)
{
	if (!result->attempts)
		return SURFACE_UNTRIED;
	if (result->fault == WD_FAULT_BAD_MARK)
		return SURFACE_MARKED;
	if (result->fault)
		return SURFACE_BAD;
	if (result->grade == WD_GRADE_CORRECTED)
		return SURFACE_CORRECTED;
	return result->first_fault ? SURFACE_WEAK : SURFACE_GOOD;
}

void surface_sum(const struct surface *surface, unsigned int head,
		 unsigned int from, unsigned int to,
		 u32 counts[NR_SURFACE_STATES])
{
	unsigned int i;

	memset(counts, 0, NR_SURFACE_STATES * sizeof(*counts));
	for (; from < to; from++) {
		const u8 *track = track_counts(surface, from, head);

		for (i = 0; i < NR_SURFACE_STATES; i++)
			counts[i] += track[i];
	}
}

enum surface_state surface_worst(const u32 counts[NR_SURFACE_STATES])
{
	enum surface_state state = SURFACE_BAD;

	while (state > SURFACE_UNTRIED && !counts[state])
		state--;
	return state;
}

bool surface_widespread(const u32 counts[NR_SURFACE_STATES])
{
	enum surface_state state;
	u32 troubled = 0;

	for (state = SURFACE_WEAK; state < NR_SURFACE_STATES; state++)
		troubled += counts[state];
	return troubled >= counts[SURFACE_GOOD];
}

unsigned int surface_tick_step(unsigned int cylinders, unsigned int max_ticks)
{
	static const u16 steps[] = { 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000 };
	unsigned int i = 0;

	while (i < ARRAY_SIZE(steps) - 1 && steps[i] * max_ticks < cylinders)
		i++;
	return steps[i];
}
