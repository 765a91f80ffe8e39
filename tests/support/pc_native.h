/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * wdagent's own C, compiled for this machine, as the CPU of the PC in pc.h; and
 * the cable to it. Computing takes no time. The agent has its state in static
 * variables, so there is one of these at a time.
 */
#ifndef SUPPORT_PC_NATIVE_H
#define SUPPORT_PC_NATIVE_H

#include <setjmp.h>

#include "lib/device/session.h"
#include "support/noise.h"
#include "support/pc.h"
#include "support/testbed.h"

struct native {
	struct line line;
	struct pc pc;
	struct testbed *bed; /* owns the card; its core is not used */
	struct noise to_far, to_near;
	unsigned int best_baud; /* any faster, one byte in 40 is spoilt */
	u64 cut_until_ns;
	bool breaks_rules; /* of the card, whose violations are then ignored */
	unsigned int short_sector; /* counts down to one that loses a word */
	unsigned long nr_to_far, nr_to_near; /* bytes */
	/* Called at each port access and BIOS call; it may reboot the agent. */
	void (*meddle)(struct native *native);
	jmp_buf rebooted;
};

/* Set what differs from an AT with its cable on COM1, then boot it. */
struct native *native_new(struct testbed *bed);
void native_boot(struct native *native);
/* From meddle(): it does not return. */
void native_reboot(struct native *native);
/* Closes the testbed. Aborts if card or PC counted a violation. */
void native_free(struct native *native);

struct dev *native_open(struct native *native, unsigned int unit,
			enum dev_mode mode, struct problem *problem);

#endif
