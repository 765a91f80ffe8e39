/* SPDX-License-Identifier: GPL-2.0-only */
/* From several raw readings of one sector to its bytes and their grade. */
#ifndef WD_CORE_VOTE_H
#define WD_CORE_VOTE_H

#include "ecc.h"

/* Readings past this are still checked, but have no vote. */
#define WD_MAX_READINGS 127

/* The readings of one sector so far. */
struct wd_vote {
	enum wd_grade grade; /* the best yet */
	unsigned int burst_bits; /* of the burst corrected for that, or 0 */
	u8 best[WD_RAW_SIZE]; /* goes with @grade; the majority if unrecovered */
	unsigned int nr_readings;
	unsigned int nr_distinct; /* 1 means that the damage is stable */

	enum wd_code code;
	unsigned int nr_guesses; /* different inputs to a correction so far */
	u64 last_guess; /* the syndrome of the latest of those */
	bool close; /* on some bit, the majority is not clear yet */
	unsigned int nr_unstable;
	u8 unstable[WD_RAW_SIZE]; /* the bits that have been read both ways */
	u8 majority[WD_RAW_SIZE]; /* each bit as most readings have it */
	u64 syndrome; /* of @majority */
	unsigned int nr_agreeing; /* readings equal to it; 0 while @close */
	u64 syndromes[WD_MAX_READINGS];
	u8 dissent[WD_RAW_SIZE][8]; /* for each bit, readings unlike @first */
	u8 first[WD_RAW_SIZE];
};

void wd_vote_init(struct wd_vote *vote, enum wd_code code);

/**
 * wd_vote_add() - count one reading
 * @vote: the readings so far
 * @data: 512 bytes. Each call must bring a reading of its own from the platter.
 * @check: its check bytes
 *
 * Return: the grade. Once that is corrected or verified, stop reading.
 */
enum wd_grade wd_vote_add(struct wd_vote *vote, const u8 *data,
			  const u8 *check);

/* The same without the correction, for a caller that makes its own. */
void wd_vote_test(struct wd_vote *vote, const u8 *data, const u8 *check);

#endif
