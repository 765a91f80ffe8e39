// SPDX-License-Identifier: GPL-2.0-only
/* The core's ECC and vote. One test reads real sectors from ../shared. */
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include "support/testbed.h"

#include <cmocka.h>

static void flip(u8 *raw, unsigned int bit)
{
	raw[bit / 8] ^= 0x80 >> bit % 8;
}

static void seal(enum wd_code code, u8 *raw)
{
	unsigned int i, size = wd_ecc_size(code);
	u64 check;

	memset(raw + WD_SECTOR_SIZE, 0, size);
	check = wd_ecc_syndrome(code, raw);
	for (i = 0; i < size; i++)
		raw[WD_SECTOR_SIZE + i] = check >> 8 * (size - 1 - i);
}

static void make_sector(enum wd_code code, u8 *raw, u64 *seed)
{
	dice_fill(seed, raw, WD_RAW_SIZE);
	seal(code, raw);
}

static enum wd_grade add(struct wd_vote *vote, const u8 *raw)
{
	return wd_vote_add(vote, raw, raw + WD_SECTOR_SIZE);
}

static void check_bytes_are_those_of_real_disks(void **state)
{
	u8 raw[WD_RAW_SIZE] = { 0 };

	assert_int_equal(wd_ecc_syndrome(WD_CODE_MFM, raw), 0x15cfe3a9);
	assert_int_equal(wd_ecc_syndrome(WD_CODE_RLL, raw), 0xda409de590bc21);
	assert_int_equal(wd_ecc_syndrome(WD_CODE_RLL_CUT, raw), 0xda409de5);
}

/* The codes are linear, so each bit's syndrome is worked out only once. */
static void correct_every_burst(enum wd_code code, unsigned int expected)
{
	unsigned int nr_bits = 8 * (WD_SECTOR_SIZE + wd_ecc_size(code));
	unsigned int last, pattern, i, count = 0;
	static u64 syndromes[8 * WD_RAW_SIZE];
	u8 raw[WD_RAW_SIZE], good[WD_RAW_SIZE];
	u64 seed = 1;

	make_sector(code, good, &seed);
	memcpy(raw, good, sizeof(raw));
	for (last = 0; last < nr_bits; last++) {
		flip(raw, last);
		syndromes[last] = wd_ecc_syndrome(code, raw);
		flip(raw, last);

		for (pattern = 1;
		     pattern < 32 && (last > 3 || pattern < 2U << last);
		     pattern += 2) {
			struct wd_burst burst;
			u64 syndrome = 0;

			for (i = 0; pattern >> i; i++) {
				if (pattern >> i & 1) {
					syndrome ^= syndromes[last - i];
					flip(raw, last - i);
				}
			}
			assert_true(wd_ecc_find_burst(
				code, syndrome, WD_SPAN_CORRECTED, &burst));
			assert_int_equal(burst.bits, i);
			wd_ecc_fix(raw, &burst);
			assert_int_equal(memcmp(raw, good, sizeof(raw)), 0);
			count++;
		}
	}
	assert_int_equal(count, expected);
}

static void every_mfm_burst_of_up_to_5_bits_is_corrected(void **state)
{
	correct_every_burst(WD_CODE_MFM, 65999);
}

static void every_rll_burst_of_up_to_5_bits_is_corrected(void **state)
{
	correct_every_burst(WD_CODE_RLL, 65999 + 24 * 16);
}

static size_t parse_hex(const char *text, u8 *bytes)
{
	size_t count;

	for (count = 0; text[2 * count]; count++) {
		char pair[3] = { text[2 * count], text[2 * count + 1] };

		bytes[count] = strtoul(pair, NULL, 16);
	}
	return count;
}

static void grade_real_track(const char *path, unsigned int *grades)
{
	char line[1200], data[1025], check[15];
	FILE *file = fopen(path, "r");
	static struct wd_vote vote;
	u8 raw[WD_RAW_SIZE] = { 0 };

	assert_non_null(file);
	while (fgets(line, sizeof(line), file)) {
		if (*line == '#' ||
		    sscanf(line, "%*s %*s %*s %1024s %14s", data, check) != 2)
			continue;
		parse_hex(data, raw);
		wd_vote_init(&vote,
			     wd_ecc_code(parse_hex(check, raw + WD_SECTOR_SIZE),
					 17));
		add(&vote, raw);
		grades[add(&vote, raw)]++;
		if (vote.grade == WD_GRADE_CORRECTED) {
			assert_int_equal(raw[360], 0x80);
			assert_int_equal(vote.best[360], 0xaa);
			assert_int_equal(vote.burst_bits, 5);
		}
	}
	fclose(file);
}

static void real_sectors_verify_and_the_flawed_one_is_repaired(void **state)
{
	unsigned int grades[WD_NR_GRADES] = { 0 };
	glob_t found;
	size_t i;

	if (glob("../shared/data/tracks/*.sectors.txt", 0, NULL, &found)) {
		print_message("needs the outside data ../shared/data/tracks\n");
		skip();
	}
	for (i = 0; i < found.gl_pathc; i++)
		grade_real_track(found.gl_pathv[i], grades);
	globfree(&found);
	assert_int_equal(grades[WD_GRADE_VERIFIED], 162);
	assert_int_equal(grades[WD_GRADE_CORRECTED], 1);
}

static void a_correction_needs_two_readings_and_a_short_burst(void **state)
{
	static struct wd_vote vote;
	u8 raw[WD_RAW_SIZE];
	unsigned int bits;
	u64 seed = 2;

	for (bits = 2; bits <= 12; bits++) {
		make_sector(WD_CODE_MFM, raw, &seed);
		flip(raw, 1000);
		flip(raw, 1000 + bits - 1);
		wd_vote_init(&vote, WD_CODE_MFM);
		assert_int_equal(add(&vote, raw), WD_GRADE_UNRECOVERED);
		assert_int_equal(add(&vote, raw),
				 bits <= 5  ? WD_GRADE_CORRECTED :
				 bits <= 11 ? WD_GRADE_PROBABLE :
					      WD_GRADE_UNRECOVERED);
	}
}

/* Three weak bits lie far from a short burst, and each reads wrong for a time. */
static void each_guess_counts_against_the_grade(void **state)
{
	u8 right[WD_RAW_SIZE], raw[WD_RAW_SIZE];
	static struct wd_vote vote;
	unsigned int wasted, i;
	u64 seed = 3;

	make_sector(WD_CODE_MFM, right, &seed);
	flip(right, 100);
	for (wasted = 0; wasted < 4; wasted++) {
		wd_vote_init(&vote, WD_CODE_MFM);
		for (i = 0; i <= wasted; i++) {
			memcpy(raw, right, sizeof(raw));
			if (i < wasted)
				flip(raw, 3000 + 100 * i);
			do
				add(&vote, raw);
			while (vote.nr_readings < 2 || vote.close ||
			       memcmp(vote.majority, raw, WD_SECTOR_SIZE) != 0);
		}
		assert_int_equal(vote.grade, wasted < 2 ? WD_GRADE_CORRECTED :
					     wasted == 2 ?
							  WD_GRADE_PROBABLE :
							  WD_GRADE_UNRECOVERED);
	}
}

static void a_few_unstable_bits_need_no_majority(void **state)
{
	u8 good[WD_RAW_SIZE], raw[WD_RAW_SIZE];
	static struct wd_vote vote;
	unsigned int nr_bits, half, i;
	u64 seed = 5;

	make_sector(WD_CODE_MFM, good, &seed);
	for (nr_bits = 2; nr_bits <= 6; nr_bits++) {
		wd_vote_init(&vote, WD_CODE_MFM);
		for (half = 0; half < 2; half++) {
			memcpy(raw, good, sizeof(raw));
			for (i = half; i < nr_bits; i += 2)
				flip(raw, 825 * i);
			add(&vote, raw);
		}
		assert_int_equal(vote.grade == WD_GRADE_VERIFIED, nr_bits <= 5);
		assert_int_equal(!memcmp(vote.best, good, 516), nr_bits <= 5);
	}
}

static void weak_bits_are_outvoted(void **state)
{
	u8 good[WD_RAW_SIZE], raw[WD_RAW_SIZE];
	static struct wd_vote vote;
	unsigned int round, i;
	u64 seed = 4;

	for (round = 0; round < 60; round++) {
		enum wd_code code = round % 3;

		make_sector(code, good, &seed);
		wd_vote_init(&vote, code);
		while (vote.grade < WD_GRADE_CORRECTED) {
			assert_in_range(vote.nr_readings, 0, 95);
			memcpy(raw, good, sizeof(raw));
			for (i = 0; i < 24; i++)
				if (!dice(&seed, 4))
					flip(raw, 171 * i + round);
			add(&vote, raw);
		}
		assert_int_equal(vote.grade, WD_GRADE_VERIFIED);
		assert_memory_equal(vote.best, good, WD_SECTOR_SIZE);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(check_bytes_are_those_of_real_disks),
		cmocka_unit_test(every_mfm_burst_of_up_to_5_bits_is_corrected),
		cmocka_unit_test(every_rll_burst_of_up_to_5_bits_is_corrected),
		cmocka_unit_test(
			real_sectors_verify_and_the_flawed_one_is_repaired),
		cmocka_unit_test(
			a_correction_needs_two_readings_and_a_short_burst),
		cmocka_unit_test(each_guess_counts_against_the_grade),
		cmocka_unit_test(a_few_unstable_bits_need_no_majority),
		cmocka_unit_test(weak_bits_are_outvoted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
