// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bit that reads either way half of the time defeats any vote. But the
 * readings show where such bits are, and the code is linear: each bit has a
 * fixed effect on the syndrome, so elimination finds which of them to turn.
 */
#include <stdlib.h>

#include "lib/record/solve.h"

/* Noise is judged each time that so many more readings are in. */
#define NOISE_READINGS 32
#define NOISE_BITS     48

#define MAX_CLOSE_BITS 5
#define RLL_MORE_BITS  24
#define MAX_SUSPECTS   (SOLVE_PROBABLE_BITS + RLL_MORE_BITS)

/* Turning the suspects in the mask @turns changes the syndrome by @effect. */
struct equation {
	u64 effect;
	u64 turns;
};

static unsigned int raw_size(const struct wd_vote *vote)
{
	return WD_SECTOR_SIZE + wd_ecc_size(vote->code);
}

static unsigned int dissent(const struct wd_vote *vote, unsigned int bit)
{
	return vote->dissent[bit / 8][bit % 8];
}

/* By how many readings the majority won. */
static unsigned int margin(const struct wd_vote *vote, unsigned int bit)
{
	return abs((int)vote->nr_readings - 2 * (int)dissent(vote, bit));
}

static bool too_many_unsure(const struct wd_vote *vote)
{
	unsigned int bit, nr_unsure = 0;

	for (bit = 0; bit < 8 * raw_size(vote); bit++)
		nr_unsure += 5 * margin(vote, bit) < vote->nr_readings;
	return nr_unsure > NOISE_BITS;
}

bool vote_is_noise(const struct wd_vote *vote)
{
	return vote->nr_readings && !(vote->nr_readings % NOISE_READINGS) &&
	       too_many_unsure(vote);
}

/* The bits that have been read both ways, the least certain first. */
static unsigned int find_suspects(const struct wd_vote *vote, u16 *suspects)
{
	unsigned int count = 0, bit, i;

	for (bit = 0; bit < 8 * raw_size(vote); bit++) {
		if (!dissent(vote, bit))
			continue;
		for (i = count;
		     i && margin(vote, suspects[i - 1]) > margin(vote, bit);
		     i--)
			suspects[i] = suspects[i - 1];
		suspects[i] = bit;
		count += count < MAX_SUSPECTS;
	}
	return count;
}

static void turn(u8 *raw, unsigned int bit)
{
	raw[bit / 8] ^= BIT(bit % 8);
}

/* Clear in @row the lowest bit of the effect of @pivot. */
static void eliminate(struct equation *row, const struct equation *pivot)
{
	if (row->effect & pivot->effect & -pivot->effect) {
		row->effect ^= pivot->effect;
		row->turns ^= pivot->turns;
	}
}

/* Returns how many suspects it takes to explain the syndrome, or 0. */
static unsigned int explain(enum wd_code code, u8 *raw, const u16 *suspects,
			    unsigned int nr_suspects)
{
	u64 syndrome = wd_ecc_syndrome(code, raw);
	struct equation rows[MAX_SUSPECTS], rest = { syndrome, 0 };
	unsigned int n, i;

	for (n = 0; n < nr_suspects && rest.effect; n++) {
		turn(raw, suspects[n]);
		rows[n].effect = wd_ecc_syndrome(code, raw) ^ syndrome;
		rows[n].turns = 1ULL << n;
		turn(raw, suspects[n]);
		for (i = 0; i < n; i++)
			eliminate(&rows[n], &rows[i]);
		/* Two settings would look the same to the check bytes. */
		if (!rows[n].effect)
			return 0;
		eliminate(&rest, &rows[n]);
	}
	if (rest.effect)
		return 0;
	for (i = 0; i < n; i++)
		if (rest.turns >> i & 1)
			turn(raw, suspects[i]);
	return n;
}

/* Pay for as many of @nr_suspects as @grade allows, and return how many. */
static unsigned int pay(struct odds *odds, enum wd_code code,
			enum wd_grade grade, unsigned int nr_suspects)
{
	unsigned int bits = grade == WD_GRADE_CORRECTED ? SOLVE_CORRECTED_BITS :
							  SOLVE_PROBABLE_BITS;

	if (code == WD_CODE_RLL)
		bits += RLL_MORE_BITS;
	if (bits > nr_suspects)
		bits = nr_suspects;
	while (bits && 1ULL << bits > odds_left(odds, code, grade))
		bits--;
	if (bits)
		odds_spend(odds, code, grade, 1ULL << bits);
	return bits;
}

bool solve_weak_bits(struct odds *odds, const struct wd_vote *vote,
		     struct repair *repair)
{
	u16 suspects[MAX_SUSPECTS + 1];
	unsigned int nr_suspects = find_suspects(vote, suspects);
	enum wd_grade grade;

	if (too_many_unsure(vote))
		return false;
	for (grade = WD_GRADE_CORRECTED; grade >= WD_GRADE_PROBABLE; grade--) {
		*repair = (struct repair){ .grade = grade,
					   .kind = REPAIR_SOLVED };
		memcpy(repair->raw, vote->majority, sizeof(repair->raw));
		repair->bits =
			explain(vote->code, repair->raw, suspects,
				pay(odds, vote->code, grade, nr_suspects));
		if (repair->bits)
			return true;
	}
	return false;
}

bool solve_close_bits(struct odds *odds, const struct wd_vote *vote,
		      struct repair *repair)
{
	u16 suspects[MAX_CLOSE_BITS];
	unsigned int count = 0, byte, bit;

	/* The vote has tested every value of so few. */
	if (vote->nr_unstable <= MAX_CLOSE_BITS)
		return false;
	for (byte = 0; byte < raw_size(vote); byte++) {
		for (bit = 8 * byte; vote->unstable[byte] && bit < 8 * byte + 8;
		     bit++) {
			if (!dissent(vote, bit) || margin(vote, bit) > 1)
				continue;
			if (count == MAX_CLOSE_BITS)
				return false;
			suspects[count++] = bit;
		}
	}
	if (!count ||
	    !odds_spend(odds, vote->code, WD_GRADE_VERIFIED, BIT(count) - 1))
		return false;
	*repair = (struct repair){ .grade = WD_GRADE_VERIFIED };
	memcpy(repair->raw, vote->majority, sizeof(repair->raw));
	return explain(vote->code, repair->raw, suspects, count);
}
