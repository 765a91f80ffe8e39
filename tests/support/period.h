/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A host with the habits of the AT BIOSes and the early Unix drivers, which ran
 * on real cards. It waits for interrupts, and uses the card and bios.data of
 * bios.h. docs/internals/model.md lists the habits.
 */
#ifndef SUPPORT_PERIOD_H
#define SUPPORT_PERIOD_H

#include "support/bios.h"

enum period_style {
	PERIOD_BIOS, /* takes a sector's data, and then looks at the status */
	PERIOD_UNIX, /* looks first, and leaves a failed sector in the buffer */
};

struct period {
	enum period_style style;
	unsigned int check_bytes; /* that LONG moves */
	unsigned int irqs_taken;
	const char *complaint; /* the first thing that it could not accept */
};

/* Reset, DIAGNOSE, SET PARAMETERS and RESTORE. */
void period_boot(struct period *host);
/* Returns the error register if ERR, or 0. After a complaint it does nothing. */
uint8_t period_run(struct period *host, uint8_t opcode, unsigned int cylinder,
		   unsigned int head, unsigned int sector, unsigned int count);

#endif
