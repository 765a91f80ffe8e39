/* SPDX-License-Identifier: GPL-2.0-only */
/* What a rescue got, and how sure that is: as JSON, and in words. */
#ifndef LIB_RESCUE_REPORT_H
#define LIB_RESCUE_REPORT_H

#include "lib/rescue/rescue.h"

#define SHA256_TEXT_SIZE 65

int report_hash(const struct rescue *rescue, char sha256[SHA256_TEXT_SIZE],
		struct problem *problem);

/*
 * Write IMAGE.report.json. Before the run @sha256 is NULL, and the report is a
 * stub: that is what a kill leaves, and it claims nothing that may change.
 */
int report_write(const struct rescue *rescue, const char *sha256,
		 struct problem *problem);

void summary_print(const struct rescue *rescue, const char *sha256,
		   FILE *stream);

/* The sectors under @head by outcome. */
void report_count_head(const struct ledger *ledger, unsigned int head,
		       u32 counts[NR_OUTCOMES]);

#endif
