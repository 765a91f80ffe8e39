// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the model's timing allows: a beam search over the orders of each track's
 * sectors. It shares nothing with the planner, and takes the slots from the
 * model's own tracks.
 */
#include <stdlib.h>
#include <string.h>

#include "sim/sim.h"
#include "support/limit.h"

#define TURN_NS	      16666667LL
#define ONE_STEP_NS   20000000
#define ID_MARK_BYTE  14
#define DATA_END_BYTE 550
#define SECTOR_NS     (256LL * SIM_ACCESS_NS)
/* The handshake: the status thrice, the task file, and 10 us for BSY to show */
#define COMMAND_NS (11LL * SIM_ACCESS_NS + 10000)

#define BEAM	  48
#define CYLINDERS 18 /* 17 bring any skew round again */

struct state {
	long long time_ns;
	uint32_t done; /* a bit for each slot */
	unsigned int sector; /* the latest */
};

struct search {
	const struct limit_host *host;
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	int nr_slots;
	double byte_ns;
	long long field_ns; /* from the ID mark to the end of the check bytes */
	long long host_ns; /* from a sector's end to a new command */
	long long card_ns;
	bool streams; /* a command's later sectors need no notice */
	struct state states[BEAM * WDSIM_MAX_SLOTS];
	int nr_states;
};

static int by_time(const void *left, const void *right)
{
	const struct state *a = left, *b = right;

	if (a->time_ns != b->time_ns)
		return a->time_ns < b->time_ns ? -1 : 1;
	return (a->done > b->done) - (a->done < b->done);
}

/* Whether one command could serve @to after the last sector of @from. */
static bool follows(const struct search *search, const struct state *from,
		    int to)
{
	unsigned int sector = search->slots[to].sector;

	if (from->done)
		return sector == from->sector + 1;
	return !search->host->writes && sector == 1 &&
	       from->sector == (unsigned int)search->nr_slots;
}

static long long notice_ns(const struct search *search,
			   const struct state *from, int to, bool seek)
{
	if (seek)
		return search->host_ns + ONE_STEP_NS;
	if (!follows(search, from, to))
		return search->host_ns + search->card_ns;
	return search->streams ? 0 :
				 search->host_ns - COMMAND_NS + search->card_ns;
}

static struct state hop(const struct search *search, const struct state *from,
			int to, bool seek)
{
	long long ready_ns = from->time_ns + notice_ns(search, from, to, seek);
	long long mark_ns =
		(long long)(search->byte_ns *
			    (search->slots[to].offset + ID_MARK_BYTE));

	ready_ns += (mark_ns + TURN_NS - ready_ns % TURN_NS) % TURN_NS;
	return (struct state){ ready_ns + search->field_ns,
			       from->done | 1U << to,
			       search->slots[to].sector };
}

static void take_one_more(struct search *search, bool seek)
{
	struct state before[BEAM];
	int nr_before = search->nr_states, count = 0, i, to;

	memcpy(before, search->states, nr_before * sizeof(*before));
	for (i = 0; i < nr_before; i++)
		for (to = 0; to < search->nr_slots; to++)
			if (!(before[i].done & 1U << to) &&
			    (!search->host->logical_order ||
			     search->slots[to].sector ==
				     1U + __builtin_popcount(before[i].done)))
				search->states[count++] =
					hop(search, &before[i], to, seek);

	qsort(search->states, count, sizeof(*before), by_time);
	search->nr_states = 1;
	for (i = 1; i < count && search->nr_states < BEAM; i++)
		if (by_time(&search->states[i], &search->states[i - 1]))
			search->states[search->nr_states++] = search->states[i];
}

double limit_turns(struct wdsim *disk, const struct limit_host *host)
{
	bool rll = strstr(wdsim_card(disk), "rll");
	unsigned int heads = wdsim_geometry(disk).heads, track;
	struct search search = {
		.host = host,
		.byte_ns = rll ? 3200 / 3.0 : 1600,
		.host_ns = host->wake_us * 1000LL + SECTOR_NS + COMMAND_NS,
		.card_ns = host->command_us * 1000LL,
		.streams = strstr(wdsim_card(disk), "wd1006"),
		.nr_states = 1,
	};
	long long start_ns = 0;
	int i;

	search.field_ns =
		(long long)(search.byte_ns *
			    (DATA_END_BYTE - ID_MARK_BYTE + (rll ? 7 : 4)));
	for (track = 0; track < CYLINDERS * heads; track++) {
		if (track == heads)
			start_ns = search.states[0].time_ns;
		search.nr_slots = wdsim_track(disk, track / heads,
					      track % heads, search.slots);
		for (i = 0; i < search.nr_states; i++)
			search.states[i].done = 0;
		for (i = 0; i < search.nr_slots; i++)
			take_one_more(&search, !i && track % heads == 0);
	}
	return (double)(search.states[0].time_ns - start_ns) / TURN_NS /
	       ((CYLINDERS - 1) * heads);
}
