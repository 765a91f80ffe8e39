/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The chance that a sector has been repaired wrongly. Each error pattern that a
 * search would accept adds to it, whether or not the search finds anything.
 */
#ifndef LIB_RECORD_ODDS_H
#define LIB_RECORD_ODDS_H

#include "core/recovery/ecc.h"

/* What all the searches on one sector have spent, in units of 2^-56. */
struct odds {
	u64 spent[WD_NR_GRADES];
};

/* How many more patterns may be tried for @grade. */
u64 odds_left(const struct odds *odds, enum wd_code code, enum wd_grade grade);

/*
 * Pay for a search of @nr_patterns. Returns the grade that its result may claim:
 * @best, probable in place of corrected, or none if the search must not be made.
 */
enum wd_grade odds_spend(struct odds *odds, enum wd_code code,
			 enum wd_grade best, u64 nr_patterns);

#endif
