/* SPDX-License-Identifier: GPL-2.0-only */
/* The options and the words that format, tune and interleave share. */
#ifndef WDTOOL_VERBS_SPACING_H
#define WDTOOL_VERBS_SPACING_H

#include "lib/rewrite/rewrite.h"
#include "lib/guard/guard.h"
#include "wdtool/cli.h"

/* clang-format off */
#define SKEW_OPTIONS \
	{ "skew", "N|auto", "slots of skew; 0, or auto with interleave auto" }, \
	{ "cylinder-skew", "N|auto", "the same after a seek, if it is to differ" }

#define JOURNAL_OPTIONS \
	{ "journal", "FILE", "holds the track in hand; on another disk" }, \
	{ "yes", NULL, "go ahead and write" }, \
	{ "allow-ide", NULL, "accept a disk that answers IDENTIFY" }
/* clang-format on */

struct consent arg_consent(const struct args *args);

/* @interleave is a number or "auto". @automatic gets enum tune_part. */
int arg_spacing(const struct args *args, const char *interleave,
		unsigned int sectors, struct spacing *spacing,
		unsigned int *automatic, struct problem *problem);

/* Pass the guards, open --journal, and finish the track that it holds. */
struct rewriter *open_rewriter(const struct args *args, const struct disk *disk,
			       struct problem *problem);

/* "interleave 3, head skew 0, cylinder skew 5", with no line end. */
void print_spacing(const struct spacing *spacing, unsigned int automatic);
/* The parts in @automatic are null. */
void json_add_spacing(json_object *object, const struct spacing *spacing,
		      unsigned int automatic);

#endif
