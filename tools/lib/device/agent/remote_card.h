/* SPDX-License-Identifier: GPL-2.0-only */
/* The core at the near end, with wdagent as its card. */
#ifndef LIB_DEVICE_AGENT_REMOTE_CARD_H
#define LIB_DEVICE_AGENT_REMOTE_CARD_H

#include "core/recovery/reread.h"
#include "lib/device/agent/exchange.h"

/* Whether a BIOS's check bytes are those of our MFM code. */
struct code_proof {
	unsigned int nr_ours, nr_foreign; /* clean sectors that showed so */
	bool tried; /* in this operation */
	struct wd_command clean; /* the last read that was; no count if none */
};

struct remote_card {
	struct wd_card card;
	struct wd_drive *drive;
	struct exchange *exchange;
	struct agent_drive far; /* in this machine's byte order */

	/* After a failure of the line every command ends with WD_FAULT_DEAD. */
	int err;
	struct problem *problem;

	u32 raw_time; /* of the last reply, as the agent has it */
	u64 counts; /* the same, and it never wraps or runs backwards */
	u64 first_issued_us; /* of the operation's first command; 0 if none */

	const struct wd_op *op, *next;
	bool had_failure;
	bool wrote; /* a command of this operation may have altered the disk */
	bool maybe_frozen; /* an abort may have latched the drive's lines */

	struct wd_command command; /* what is left of it */
	unsigned int slot, nr_slots; /* of the part that the agent last had */
	struct wd_command
		ahead; /* no count if the agent is not reading ahead */

	bool singly; /* the BIOS gets one sector at a time */
	struct code_proof proof;
};

/* remote_card.c */

void remote_card_init(struct remote_card *remote, struct exchange *exchange);

/* Sends @request, with the drive and its geometry. The reply is the exchange's. */
enum wd_fault remote_call(struct remote_card *remote,
			  struct agent_request request);
/* A read of @command, which has at most AGENT_MAX_SECTORS. */
enum wd_fault remote_read(struct remote_card *remote,
			  const struct wd_command *command, u8 flags);

/* Like wd_execute(). @next may be NULL. Returns remote->err. */
int remote_execute(struct remote_card *remote, struct wd_op *op, void *data,
		   const struct wd_op *next);

/* through_bios.c */

static inline bool through_bios(const struct remote_card *remote)
{
	return !remote->far.io;
}

/* How many of the sectors of @command lie within the BIOS's geometry. */
unsigned int bios_reaches(const struct remote_card *remote,
			  const struct wd_command *command);
/* Like remote_read(), but it may read fewer. A fault is the first sector's. */
enum wd_fault bios_read(struct remote_card *remote, struct wd_command command,
			u8 flags);

#endif
