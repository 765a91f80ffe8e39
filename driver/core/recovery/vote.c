// SPDX-License-Identifier: GPL-2.0-only
/*
 * From several raw readings of one sector to its bytes and their grade.
 *
 * Testing a codeword (data and check bytes) is nearly safe: a wrong one passes
 * once in 4e9. Correcting one is not: a wrong one "succeeds" once in 65,000 at
 * a span of 5 bits. So every reading and every majority is tested, but only a
 * codeword that was read twice and is the clear majority is corrected, and each
 * new one that is tried counts against the grade.
 */
#include "vote.h"

/* With more codewords tried than this, a correction is only probable... */
#define WD_GUESSES_CORRECTED 2
/* ...and with more than this, it would be worthless. */
#define WD_GUESSES_PROBABLE 3
/* The margin that makes the majority clear, on a bit that has read both ways. */
#define WD_CLEAR_MARGIN 3
/* Testing all 32 values of so many bits risks no more than 32 readings do. */
#define WD_FEW_BITS 5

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
	u8 flipped = vote->majority[i] ^ vote->first[i];
	unsigned int bit;

	vote->nr_unstable += wd_count_bits(differs & ~vote->unstable[i]);
	vote->unstable[i] |= differs;
	for (bit = 0; vote->unstable[i] >> bit; bit++) {
		u8 *dissent = &vote->dissent[i][bit];

		*dissent += differs >> bit & 1;
		if (*dissent &&
		    2U * *dissent + WD_CLEAR_MARGIN > vote->nr_readings &&
		    2U * *dissent < vote->nr_readings + WD_CLEAR_MARGIN)
			vote->close = true;
		if (2U * *dissent > vote->nr_readings)
			flipped |= BIT(bit);
		else if (2U * *dissent < vote->nr_readings)
			flipped &= ~BIT(bit);
	}
	vote->majority[i] = vote->first[i] ^ flipped;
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
	vote->close = false;
	for (i = 0; i < size; i++)
		if (raw[i] != vote->first[i] || vote->unstable[i])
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

/* Set the unstable bits of @raw as the first reading has them, or by @flips. */
static void wd_vote_variant(const struct wd_vote *vote, u32 flips, u8 *raw)
{
	unsigned int i, bit;

	memcpy(raw, vote->first, WD_RAW_SIZE);
	for (i = 0; flips; i++) {
		for (bit = 0; vote->unstable[i] >> bit; bit++) {
			if (vote->unstable[i] & BIT(bit)) {
				raw[i] ^= (flips & 1) << bit;
				flips >>= 1;
			}
		}
	}
}

/* No vote settles a bit that is right half the time, so test both values. */
static void wd_vote_try_variants(struct wd_vote *vote, u8 *raw)
{
	u64 effects[WD_FEW_BITS], syndrome = vote->syndromes[0];
	u32 i;

	for (i = 0; i < vote->nr_unstable; i++) {
		wd_vote_variant(vote, BIT(i), raw);
		effects[i] = wd_ecc_syndrome(vote->code, raw) ^ syndrome;
	}
	/* In Gray code, so that each step flips one bit. */
	for (i = 1; i < BIT(vote->nr_unstable); i++) {
		syndrome ^= effects[wd_lowest_bit(i)];
		if (!syndrome) {
			wd_vote_variant(vote, i ^ i >> 1, raw);
			wd_vote_decide(vote, WD_GRADE_VERIFIED, raw, NULL);
		}
	}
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

void wd_vote_test(struct wd_vote *vote, const u8 *data, const u8 *check)
{
	unsigned int were_unstable = vote->nr_unstable;
	u8 raw[WD_RAW_SIZE];
	u64 syndrome;

	memcpy(raw, data, WD_SECTOR_SIZE);
	memcpy(raw + WD_SECTOR_SIZE, check, wd_ecc_size(vote->code));
	syndrome = wd_ecc_syndrome(vote->code, raw);
	if (!syndrome)
		wd_vote_decide(vote, WD_GRADE_VERIFIED, raw, NULL);
	if (vote->nr_readings == WD_MAX_READINGS)
		return;

	wd_vote_count(vote, raw, syndrome);
	if (memcmp(raw, vote->majority, wd_vote_size(vote)) != 0)
		syndrome = wd_ecc_syndrome(vote->code, vote->majority);
	wd_vote_decide(vote,
		       syndrome ? WD_GRADE_UNRECOVERED : WD_GRADE_VERIFIED,
		       vote->majority, NULL);
	if (vote->nr_unstable > were_unstable &&
	    vote->nr_unstable <= WD_FEW_BITS)
		wd_vote_try_variants(vote, raw);
	vote->syndrome = syndrome;
	vote->nr_agreeing = vote->close ? 0 :
					  wd_vote_times_seen(vote, syndrome);
}

enum wd_grade wd_vote_add(struct wd_vote *vote, const u8 *data, const u8 *check)
{
	wd_vote_test(vote, data, check);
	if (vote->syndrome && vote->nr_agreeing >= 2)
		wd_vote_correct(vote, vote->syndrome);
	return vote->grade;
}
