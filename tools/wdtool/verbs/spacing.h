/* SPDX-License-Identifier: GPL-2.0-only */
/* The options and the words that format, tune and interleave share. */
#ifndef WDTOOL_VERBS_SPACING_H
#define WDTOOL_VERBS_SPACING_H

#include "lib/guard/guard.h"
#include "wdtool/cli.h"

/* clang-format off */
#define SKEW_OPTIONS \
	{ "skew", "N|auto", "slots of skew; 0, or auto with interleave auto" }, \
	{ "cylinder-skew", "N|auto", "the same after a seek, if it is to differ" }

#define RANGE_OPTIONS \
	{ "from", "C[,H]", "the first track" }, \
	{ "to", "C[,H]", "the last track" }
/* clang-format on */

struct consent arg_consent(const struct args *args);

/* @interleave is a number or "auto". @automatic gets enum tune_part. */
int arg_spacing(const struct args *args, const char *interleave,
		unsigned int sectors, struct spacing *spacing,
		unsigned int *automatic, struct problem *problem);

/* The range of --from and --to, without the tracks that the maker keeps. */
int arg_tracks(const struct args *args, const struct disk *disk,
	       unsigned int *first, unsigned int *last,
	       struct problem *problem);

/* "interleave 3, head skew 0, cylinder skew 5", with no line end. */
void print_spacing(const struct spacing *spacing, unsigned int automatic);
/* The parts in @automatic are null. */
void json_add_spacing(json_object *object, const struct spacing *spacing,
		      unsigned int automatic);

/* For any AT with this card. @measured is what it needed here, or 0. */
unsigned int safe_interleave(const struct disk *disk, unsigned int measured);
/* Which machine @interleave suits, and what is safe for another. */
void print_interleave_advice(const struct disk *disk, unsigned int interleave,
			     bool measured);
/* Its second half. @measured is the interleave that was measured, or 0. */
void print_safe_interleave(const struct disk *disk, unsigned int interleave,
			   unsigned int measured);

#endif
