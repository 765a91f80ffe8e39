/* SPDX-License-Identifier: GPL-2.0-only */
/* What reading can show of a card's behaviour that no manual states. */
#ifndef LIB_SURVEY_H
#define LIB_SURVEY_H

#include "lib/probe/probe.h"

#define SURVEY_MAX_ANSWERS 40

struct answer {
	const char *key;
	const char *word; /* if NULL, the answer is @number */
	u32 number;
};

/* A question that this card and drive cannot settle has no answer here. */
struct survey {
	unsigned int nr_answers;
	struct answer answers[SURVEY_MAX_ANSWERS];
};

/*
 * @damaged, if not NULL, is a sector known to be bad, on which the card shows
 * how it treats errors. A failure leaves the answers found until then.
 */
int survey_run(const struct disk *disk, const struct chs *damaged,
	       struct survey *survey, struct problem *problem);

#endif
