/* SPDX-License-Identifier: GPL-2.0-only */
/* Settling by the check bytes the bits that a vote leaves in doubt. */
#ifndef LIB_RECORD_SOLVE_H
#define LIB_RECORD_SOLVE_H

#include "lib/record/repair.h"

/*
 * Letting n bits be anything tries 2^n words, and a wrong word passes 32 check
 * bits once in 2^32. These limits keep within the odds of each grade; RLL's 24
 * further check bits allow as many more.
 */
#define SOLVE_CORRECTED_BITS 14
#define SOLVE_PROBABLE_BITS  22

/*
 * Whether the least certain bits of @vote can be set so that the check bytes
 * match. Each call is paid for from @odds: make one, when the vote is full.
 */
bool solve_weak_bits(struct odds *odds, const struct wd_vote *vote,
		     struct repair *repair);

/* The same for a vote with a few bits that one more reading could turn. */
bool solve_close_bits(struct odds *odds, const struct wd_vote *vote,
		      struct repair *repair);

/* Whether too many bits read either way for any vote to settle them. */
bool vote_is_noise(const struct wd_vote *vote);

#endif
