/* SPDX-License-Identifier: GPL-2.0-only */
/* What the verbs that rewrite tracks through a journal share. */
#ifndef WDTOOL_VERBS_JOURNAL_H
#define WDTOOL_VERBS_JOURNAL_H

#include "lib/rewrite/rewrite.h"
#include "wdtool/verbs/spacing.h"

/* clang-format off */
#define JOURNAL_OPTIONS \
	{ "journal", "FILE", "holds the track in hand; on another disk" }, \
	{ "yes", NULL, "go ahead and write" }, \
	{ "allow-ide", NULL, "accept a disk that answers IDENTIFY" }
/* clang-format on */

/*
 * Pass the guards, open --journal, and finish the track that it holds. @log is
 * another file that the verb will write, or NULL.
 */
struct rewriter *open_rewriter(const struct args *args, const struct disk *disk,
			       const char *log, struct problem *problem);

unsigned int count_left_alone(const struct rewriter *rewriter);
void print_left_alone(const struct rewriter *rewriter);
void json_add_left_alone(json_object *root, const struct rewriter *rewriter);

#endif
