/* SPDX-License-Identifier: GPL-2.0-only */
/* From several raw readings of one sector to its bytes and their grade. */
#ifndef WD_CORE_VOTE_H
#define WD_CORE_VOTE_H

#include "ecc.h"

/* Readings past this are still checked, but have no vote. */
#define WD_MAX_READINGS 127

/**
 * struct wd_vote - the readings of one sector so far
 * @grade: the best verdict yet
 * @burst_bits: length of the burst that was corrected for it, or 0
 * @best: the raw sector that goes with @grade; the majority, if unrecovered
 * @nr_readings: how many have voted
 * @nr_distinct: how many of those differ; 1 means that the damage is stable
 * @code: the code of the check bytes
 * @nr_guesses: different words that a correction was tried on
 * @last_guess: the syndrome of the latest of those
 * @close: on some bit, the majority is not clear yet
 * @nr_unstable: the bits that have been read both ways
 * @unstable: which they are
 * @majority: each bit as most readings have it
 * @syndromes: of each reading
 * @dissent: for each bit, the readings that differ from @first
 * @first: the first reading
 */
struct wd_vote {
	enum wd_grade grade;
	unsigned int burst_bits;
	u8 best[WD_RAW_SIZE];
	unsigned int nr_readings;
	unsigned int nr_distinct;

	enum wd_code code;
	unsigned int nr_guesses;
	u64 last_guess;
	bool close;
	unsigned int nr_unstable;
	u8 unstable[WD_RAW_SIZE];
	u8 majority[WD_RAW_SIZE];
	u64 syndromes[WD_MAX_READINGS];
	u8 dissent[WD_RAW_SIZE][8];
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

#endif
