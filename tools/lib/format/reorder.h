/* SPDX-License-Identifier: GPL-2.0-only */
/* Measuring and changing the spacing of a disk that holds data. */
#ifndef LIB_FORMAT_REORDER_H
#define LIB_FORMAT_REORDER_H

#include "lib/format/rewrite.h"
#include "lib/format/tune.h"

/*
 * tune() on the last clean track, which gets its data and its order back.
 * @present is the interleave that it had, or 0 if that is not known.
 */
int reorder_tune(struct rewriter *rewriter, unsigned int parts,
		 struct spacing *spacing, struct tuning *tuning,
		 unsigned int *present);

/*
 * Give every clean track @spacing, after measuring the parts in @automatic.
 * The others are noted in rewriter->hindrances.
 */
int reorder_disk(struct rewriter *rewriter, unsigned int automatic,
		 struct spacing *spacing);

#endif
