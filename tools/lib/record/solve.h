/* SPDX-License-Identifier: GPL-2.0-only */
/* Settling by the check bytes the bits that a vote leaves in doubt. */
#ifndef LIB_RECORD_SOLVE_H
#define LIB_RECORD_SOLVE_H

#include "core/recovery/vote.h"

/*
 * Letting n bits be anything tries 2^n words, and a wrong word passes 32 check
 * bits once in 2^32. These limits keep within the odds of each grade.
 */
#define SOLVE_CORRECTED_BITS 14
#define SOLVE_PROBABLE_BITS  22

/*
 * Raise the grade of @vote if its least certain bits can be set so that the
 * check bytes match. Returns how many bits that took, or 0. Each call is a
 * fresh chance of a wrong sector: make one, when the last reading is in.
 */
unsigned int solve_weak_bits(struct wd_vote *vote);

/* Whether too many bits read either way for any vote to settle them. */
bool vote_is_noise(const struct wd_vote *vote);

#endif
