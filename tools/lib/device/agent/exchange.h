/* SPDX-License-Identifier: GPL-2.0-only */
/* One request to wdagent and its reply, over a line that may lose either. */
#ifndef LIB_DEVICE_AGENT_EXCHANGE_H
#define LIB_DEVICE_AGENT_EXCHANGE_H

#include "agent/protocol.h"
#include "lib/device/session.h"

/* rate.c: the fastest rate that works. Rates are counted from the fastest. */

struct rate {
	unsigned int fastest, current;
	int losses; /* less the frames that came through since */
	u32 nr_clean; /* frames at this rate */
	u32 probation; /* so many, before a faster one is tried again */
	bool tried_all;
};

void rate_start(struct rate *rate, struct line *line);
/* Returns whether it has changed the line's rate. */
bool rate_note(struct rate *rate, struct line *line, unsigned int nr_sound,
	       unsigned int nr_lost);

/* exchange.c */

struct exchange {
	struct far_end end; /* its nonce names the session */
	bool tentative; /* nothing has shown yet that an agent is there */
	bool told_silence;
	u8 number; /* of the last request */
	struct rate rate;
	struct frame_decoder decoder;

	struct agent_reply reply;
	u32 arrived; /* a bit for each slot */
	u8 slots[AGENT_MAX_SECTORS][AGENT_SECTOR_SIZE];
};

/*
 * Have @request carried out once. After a read, the slots of all results with
 * data are filled, unless none was asked for. The reply has been checked against
 * the request. Returns 0, -1, CHANNEL_RESET, or if tentative SESSION_NO_AGENT.
 */
int exchange_call(struct exchange *exchange, struct agent_request *request,
		  struct problem *problem);

/* Copy the first @count slots to the agent. */
int exchange_put(struct exchange *exchange, unsigned int count,
		 struct problem *problem);

static inline enum wd_fault result_fault(const struct agent_result *result)
{
	return result->state & AGENT_FAULT_MASK;
}

#endif
