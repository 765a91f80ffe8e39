/* SPDX-License-Identifier: GPL-2.0-only */
/* What 'wdtool restore --fit' says of its plan. */
#ifndef WDTOOL_VERBS_FIT_REPORT_H
#define WDTOOL_VERBS_FIT_REPORT_H

#include "lib/restore/restore.h"

void fit_print(const struct fitting *fit, const struct restore_outcome *outcome,
	       bool dry_run);
void fit_add_json(json_object *root, const struct fitting *fit, bool dry_run);

#endif
