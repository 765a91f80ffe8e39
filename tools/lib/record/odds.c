// SPDX-License-Identifier: GPL-2.0-only
/* The chance of a wrong repair that one sector may run up, over all its runs. */
#include "lib/record/odds.h"

/*
 * In patterns of the 32-bit code. Corrected pays for a short burst in two words,
 * and for solving twice. Probable pays for all the searches on one word and for
 * one more, which is a chance of 1 in 250.
 */
#define CORRECTED_PATTERNS (2 * 66048ULL + 2 * 16384ULL)
#define PROBABLE_PATTERNS  ((1ULL << 32) / 250)

/* A wrong pattern passes 32 check bits 2^24 times as often as 56. */
#define SHORT_CODE_SHIFT 24

static unsigned int price_shift(enum wd_code code)
{
	return code == WD_CODE_RLL ? 0 : SHORT_CODE_SHIFT;
}

u64 odds_left(const struct odds *odds, enum wd_code code, enum wd_grade grade)
{
	u64 left = (PROBABLE_PATTERNS << SHORT_CODE_SHIFT) - odds->probable;

	if (grade == WD_GRADE_CORRECTED)
		left = (CORRECTED_PATTERNS << SHORT_CODE_SHIFT) -
		       odds->corrected;
	return left >> price_shift(code);
}

enum wd_grade odds_spend(struct odds *odds, enum wd_code code,
			 enum wd_grade best, u64 nr_patterns)
{
	if (best == WD_GRADE_CORRECTED &&
	    nr_patterns <= odds_left(odds, code, best)) {
		odds->corrected += nr_patterns << price_shift(code);
		return WD_GRADE_CORRECTED;
	}
	if (nr_patterns > odds_left(odds, code, WD_GRADE_PROBABLE))
		return WD_GRADE_NONE;
	odds->probable += nr_patterns << price_shift(code);
	return WD_GRADE_PROBABLE;
}
