// SPDX-License-Identifier: GPL-2.0-only
/*
 * From several raw readings of one sector to its bytes and their grade.
 *
 * Testing a word against its check bytes is nearly free: a wrong one passes
 * once in 4e9. Trying to correct a word is not: a wrong one "succeeds" once in
 * 65,000 at a span of 5 bits. So every reading and every majority is tested,
 * but a correction is tried only on a word that was read twice and is also the
 * majority, and each new word that is tried counts against the grade.
 */
#include "vote.h"

/* With more words tried than this, a correction is only probable... */
#define WD_GUESSES_CORRECTED 1
/* ...and this many at the longer span would make it worthless. */
#define WD_GUESSES_PROBABLE 2

void wd_vote_init(struct wd_vote *vote, enum wd_code code)
{
	memset(vote, 0, sizeof(*vote));
	vote->code = code;
}

static unsigned int wd_vote_size(const struct wd_vote *vote)
{
	return WD_SECTOR_SIZE + wd_ecc_size(vote->code);
}

static unsigned int wd_vote_times_seen(const struct wd_vote *vote, u64 syndrome)
{
	unsigned int i, seen = 0;

	for (i = 0; i < vote->nr_readings; i++)
		seen += vote->syndromes[i] == syndrome;
	return seen;
}

/* A tie leaves a bit as it was. */
static void wd_vote_count_byte(struct wd_vote *vote, unsigned int i, u8 byte)
{
	u8 differs = byte ^ vote->first[i];
	u8 overruled = vote->majority[i] ^ vote->first[i];
	unsigned int bit;

	for (bit = 0; (differs | overruled) >> bit; bit++) {
		u8 *dissent = &vote->dissent[i][bit];

		*dissent += differs >> bit & 1;
		if (2U * *dissent > vote->nr_readings)
			overruled |= BIT(bit);
		else if (2U * *dissent < vote->nr_readings)
			overruled &= ~BIT(bit);
	}
	vote->majority[i] = vote->first[i] ^ overruled;
}

static void wd_vote_count(struct wd_vote *vote, const u8 *raw, u64 syndrome)
{
	unsigned int i, size = wd_vote_size(vote);

	if (!vote->nr_readings) {
		memcpy(vote->first, raw, size);
		memcpy(vote->majority, raw, size);
	}
	vote->nr_distinct += !wd_vote_times_seen(vote, syndrome);
	vote->syndromes[vote->nr_readings++] = syndrome;
	for (i = 0; i < size; i++)
		wd_vote_count_byte(vote, i, raw[i]);
}

static void wd_vote_decide(struct wd_vote *vote, enum wd_grade grade,
			   const u8 *raw, const struct wd_burst *burst)
{
	if (grade < vote->grade)
		return;
	vote->grade = grade;
	vote->burst_bits = burst ? burst->bits : 0;
	memcpy(vote->best, raw, wd_vote_size(vote));
	if (burst)
		wd_ecc_fix(vote->best, burst);
}

static void wd_vote_correct(struct wd_vote *vote, u64 syndrome)
{
	struct wd_burst burst;

	if (syndrome == vote->last_guess ||
	    vote->nr_guesses == WD_GUESSES_PROBABLE)
		return;
	vote->last_guess = syndrome;
	vote->nr_guesses++;

	if (wd_ecc_find_burst(vote->code, syndrome, WD_SPAN_CORRECTED, &burst))
		wd_vote_decide(vote,
			       vote->nr_guesses <= WD_GUESSES_CORRECTED ?
				       WD_GRADE_CORRECTED :
				       WD_GRADE_PROBABLE,
			       vote->majority, &burst);
	else if (wd_ecc_find_burst(vote->code, syndrome, WD_SPAN_PROBABLE,
				   &burst))
		wd_vote_decide(vote, WD_GRADE_PROBABLE, vote->majority, &burst);
}

enum wd_grade wd_vote_add(struct wd_vote *vote, const u8 *data, const u8 *check)
{
	u8 raw[WD_RAW_SIZE];
	u64 syndrome;

	memcpy(raw, data, WD_SECTOR_SIZE);
	memcpy(raw + WD_SECTOR_SIZE, check, wd_ecc_size(vote->code));
	syndrome = wd_ecc_syndrome(vote->code, raw);
	if (!syndrome)
		wd_vote_decide(vote, WD_GRADE_VERIFIED, raw, NULL);
	if (vote->nr_readings == WD_MAX_READINGS)
		return vote->grade;

	wd_vote_count(vote, raw, syndrome);
	if (memcmp(raw, vote->majority, wd_vote_size(vote)) != 0)
		syndrome = wd_ecc_syndrome(vote->code, vote->majority);
	wd_vote_decide(vote,
		       syndrome ? WD_GRADE_UNRECOVERED : WD_GRADE_VERIFIED,
		       vote->majority, NULL);
	if (syndrome && wd_vote_times_seen(vote, syndrome) >= 2)
		wd_vote_correct(vote, syndrome);
	return vote->grade;
}
