/* SPDX-License-Identifier: GPL-2.0-only */
/* Comparing what came out of a damaged volume with the tree that went in. */
#ifndef SUPPORT_VERDICT_H
#define SUPPORT_VERDICT_H

#include "support/tree.h"

/* The files that count_exact() can find: not empty, and by their first name. */
u32 count_findable(const struct tree *tree);

/* How many of those lie anywhere below @directory, with every byte right. */
u32 count_exact(const struct tree *tree, const char *directory);

/*
 * Print each claim of @directory's manifest that is false, and return how many
 * there are. @status is what wdtool files ended with.
 */
unsigned int count_false_claims(const struct tree *tree, const char *directory,
				int status);

#endif
