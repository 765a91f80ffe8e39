/* SPDX-License-Identifier: GPL-2.0-only */
/* What seems wrong with a drive, and what to try next. */
#ifndef LIB_RESCUE_DIAGNOSIS_H
#define LIB_RESCUE_DIAGNOSIS_H

#include "lib/rescue/rescue.h"

struct finding {
	const char *kind; /* docs/reference/rescue.md lists them */
	const char *text; /* one line */
	const char *advice; /* one or more */
};

typedef void finding_fn(void *context, const struct finding *finding);

/* Visit the findings of a run that has ended, the gravest first. */
void rescue_diagnose(const struct rescue *rescue, finding_fn *visit,
		     void *context);

#endif
