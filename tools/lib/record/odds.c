// SPDX-License-Identifier: GPL-2.0-only
/* The chance of a wrong repair that one sector may run up, over all its runs. */
#include "lib/record/odds.h"

/* In patterns of the 32-bit code */
static const u64 limits[WD_NR_GRADES] = {
	/* As many words as two full votes test anyway */
	[WD_GRADE_VERIFIED] = 512,
	/* A short burst in two words, and solving twice */
	[WD_GRADE_CORRECTED] = 2 * 66048 + 2 * 16384,
	/* All the searches on one word, and one more */
	[WD_GRADE_PROBABLE] = (1ULL << 32) / 250,
};

/* A wrong pattern passes 32 check bits 2^24 times as often as 56. */
#define SHORT_CODE_SHIFT 24

static unsigned int price_shift(enum wd_code code)
{
	return code == WD_CODE_RLL ? 0 : SHORT_CODE_SHIFT;
}

u64 odds_left(const struct odds *odds, enum wd_code code, enum wd_grade grade)
{
	return ((limits[grade] << SHORT_CODE_SHIFT) - odds->spent[grade]) >>
	       price_shift(code);
}

enum wd_grade odds_spend(struct odds *odds, enum wd_code code,
			 enum wd_grade best, u64 nr_patterns)
{
	enum wd_grade grade = best;

	if (grade == WD_GRADE_CORRECTED &&
	    nr_patterns > odds_left(odds, code, grade))
		grade = WD_GRADE_PROBABLE;
	if (nr_patterns > odds_left(odds, code, grade))
		return WD_GRADE_NONE;
	odds->spent[grade] += nr_patterns << price_shift(code);
	return grade;
}
