// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fastest rate that works. Only this end decides: the agent tries each rate
 * in turn whenever it hears nothing but noise.
 */
#include "lib/device/agent/exchange.h"

/* The agent may need 12 garbled requests to come round to a rate. */
#define MAX_LOSSES 20
/* A pulled cable loses a whole track at once, and says nothing of the rate. */
#define MAX_AT_ONCE	4
#define FIRST_PROBATION 1000
#define MAX_PROBATION	64000

static unsigned int baud_of(unsigned int index)
{
	static const u8 divisors[AGENT_NR_RATES] = AGENT_DIVISORS;

	return AGENT_TOP_BAUD / divisors[index];
}

static void change(struct rate *rate, struct line *line, unsigned int index)
{
	rate->current = index;
	rate->losses = 0;
	rate->nr_clean = 0;
	line->ops->set_baud(line, baud_of(index));
}

void rate_start(struct rate *rate, struct line *line)
{
	*rate = (struct rate){ .probation = FIRST_PROBATION / 2 };
	if (!line->baud)
		return;
	while (rate->fastest + 1 < AGENT_NR_RATES &&
	       baud_of(rate->fastest) > line->baud)
		rate->fastest++;
	change(rate, line, rate->fastest);
}

/* Past the slowest rate the fault lies elsewhere, and may have gone again. */
static void step_down(struct rate *rate, struct line *line)
{
	bool slowest = rate->current + 1 == AGENT_NR_RATES;

	rate->tried_all |= slowest;
	if (rate->probation < MAX_PROBATION)
		rate->probation *= 2;
	change(rate, line, slowest ? rate->fastest : rate->current + 1);
}

/* Half the rate is worth having once more than half of the frames are lost. */
bool rate_note(struct rate *rate, struct line *line, unsigned int nr_sound,
	       unsigned int nr_lost)
{
	int balance = (int)nr_lost - (int)nr_sound;
	unsigned int before = rate->current;

	if (!line->baud)
		return false;
	rate->losses += balance < MAX_AT_ONCE ? balance : MAX_AT_ONCE;
	if (rate->losses < 0)
		rate->losses = 0;
	rate->nr_clean = nr_lost ? rate->nr_clean / 2 :
				   rate->nr_clean + nr_sound;

	if (rate->losses >= MAX_LOSSES)
		step_down(rate, line);
	else if (rate->current > rate->fastest &&
		 rate->nr_clean >= rate->probation)
		change(rate, line, rate->current - 1);
	return rate->current != before;
}
