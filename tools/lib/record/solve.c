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

/* Turning the suspects in the mask @turns changes the syndrome by @effect. */
struct equation {
	u64 effect;
	u32 turns;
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

bool vote_is_noise(const struct wd_vote *vote)
{
	unsigned int bit, nr_unsure = 0;

	if (!vote->nr_readings || vote->nr_readings % NOISE_READINGS)
		return false;
	for (bit = 0; bit < 8 * raw_size(vote); bit++)
		nr_unsure += 5 * margin(vote, bit) < vote->nr_readings;
	return nr_unsure > NOISE_BITS;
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
		count += count < SOLVE_PROBABLE_BITS;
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
	struct equation rows[SOLVE_PROBABLE_BITS], rest = { syndrome, 0 };
	unsigned int n, i;

	for (n = 0; n < nr_suspects && rest.effect; n++) {
		turn(raw, suspects[n]);
		rows[n].effect = wd_ecc_syndrome(code, raw) ^ syndrome;
		rows[n].turns = BIT(n);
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
		if (rest.turns & BIT(i))
			turn(raw, suspects[i]);
	return n;
}

unsigned int solve_weak_bits(struct wd_vote *vote)
{
	u16 suspects[SOLVE_PROBABLE_BITS + 1];
	unsigned int nr_suspects = find_suspects(vote, suspects), nr_bits;
	enum wd_grade grade;
	u8 raw[WD_RAW_SIZE];

	memcpy(raw, vote->majority, sizeof(raw));
	nr_bits = explain(vote->code, raw, suspects, nr_suspects);
	grade = nr_bits <= SOLVE_CORRECTED_BITS ? WD_GRADE_CORRECTED :
						  WD_GRADE_PROBABLE;
	if (!nr_bits || grade <= vote->grade)
		return 0;
	vote->grade = grade;
	vote->burst_bits = 0;
	memcpy(vote->best, raw, sizeof(raw));
	return nr_bits;
}
