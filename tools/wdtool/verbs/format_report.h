/* SPDX-License-Identifier: GPL-2.0-only */
/* What wdtool format says: its plan in a dry run, and its outcome. */
#ifndef WDTOOL_VERBS_FORMAT_REPORT_H
#define WDTOOL_VERBS_FORMAT_REPORT_H

#include "lib/guard/guard.h"
#include "lib/format/format.h"

void report_format_plan(const struct format *format,
			const struct contents *contents, bool json);

/* Returns how many sectors are marked bad. */
unsigned int report_format(const struct format *format, bool json);

#endif
