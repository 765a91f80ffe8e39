// SPDX-License-Identifier: GPL-2.0-only
/* The ladder: what each kind of damaged sector gets, and what it costs. */
#include "support/core_test.h"

#define BAD	5
#define BAD_BIT WD_SECTOR_BIT(BAD)

static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
				     "wd1006-rll" };

/* Read track 1/1, where sector BAD has @fault. Its neighbours must be good. */
static struct wd_result read_damaged(struct testbed *bed, enum wd_policy policy,
				     const char *fault)
{
	testbed_faults(bed, 0, "%s", fault);
	bed->host.card.drives[0].policy = policy;
	assert_int_equal(read_track(bed, 0, 1, 1) | BAD_BIT, whole_track(bed));
	assert_int_equal(testbed_counters(bed, 0)->writes, 0);
	return bed->op.result[BAD];
}

static struct wd_result outcome(const char *card, const char *switches,
				enum wd_policy policy, const char *fault)
{
	struct testbed *bed = small_bed(card, 1, switches);
	struct wd_result result = read_damaged(bed, policy, fault);

	testbed_close(bed);
	return result;
}

static void each_kind_of_damage_gets_its_grade(void **state)
{
	static const struct {
		const char *fault;
		u8 grade, why, tried;
	} cases[] = {
		{ "burst 1 1 5 77 5", WD_GRADE_CORRECTED, WD_FAULT_NONE,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_LONG) },
		{ "burst 1 1 5 77 9", WD_GRADE_PROBABLE, WD_FAULT_DATA,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_LONG) },
		{ "burst 1 1 5 77 60", WD_GRADE_UNRECOVERED, WD_FAULT_DATA,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_LONG) },
		{ "weak 1 1 5 60 0.1", WD_GRADE_VERIFIED, WD_FAULT_NONE,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_LONG) },
		{ "noid 1 1 5", WD_GRADE_UNRECOVERED, WD_FAULT_NO_ID,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_APPROACH) |
			  BIT(WD_REMEDY_CARD_RETRIES) },
		{ "nodam 1 1 5", WD_GRADE_UNRECOVERED, WD_FAULT_NO_DAM,
		  BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_APPROACH) },
		{ "marked 1 1 5", WD_GRADE_UNRECOVERED, WD_FAULT_BAD_MARK, 0 },
	};
	size_t card, i;

	for (card = 0; card < ARRAY_SIZE(cards); card++) {
		for (i = 0; i < ARRAY_SIZE(cases); i++) {
			struct wd_result result = outcome(cards[card], NULL,
							  WD_POLICY_NORMAL,
							  cases[i].fault);

			assert_int_equal(result.grade, cases[i].grade);
			assert_int_equal(result.fault, cases[i].why);
			assert_int_equal(result.tried, cases[i].tried);
		}
	}
}

static void gentle_makes_one_attempt_and_trusts_no_correction(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1,
					"quick-correct=yes corr=command");
	struct wd_result result = read_damaged(bed, WD_POLICY_GENTLE,
					       "burst 1 1 5 77 3");

	assert_int_equal(result.fault, WD_FAULT_CORR);
	assert_int_equal(result.attempts, 1);
	assert_int_equal(testbed_counters(bed, 0)->corrections, 1);
	testbed_close(bed);
}

static void a_wide_correction_by_the_card_is_not_believed(void **state)
{
	struct wd_result result = outcome("wd1003", "quick-correct=yes span=11",
					  WD_POLICY_STUBBORN,
					  "burst 1 1 5 77 10");

	assert_int_equal(result.first_fault, WD_FAULT_CORR);
	assert_int_equal(result.grade, WD_GRADE_PROBABLE);
	assert_int_equal(result.burst_bits, 10);
}

static void with_cut_check_bytes_a_repeated_corr_counts(void **state)
{
	struct wd_result result = outcome("wd1006-rll", "long-bytes=4",
					  WD_POLICY_NORMAL, "burst 1 1 5 77 3");

	assert_int_equal(result.grade, WD_GRADE_CORRECTED);
	assert_true(result.tried & BIT(WD_REMEDY_CARD_RETRIES));
}

/* From the cache, every long read of weak bits would be the same. */
static void a_cache_gets_no_second_vote(void **state)
{
	struct testbed *bed = small_bed("wd1006", 1,
					"cache-long=yes cache-flush=write");
	u8 previous[WD_SECTOR_SIZE] = { 0 };
	const u8 *data = wd_sector_data(bed->track, BAD);
	int i;

	testbed_faults(bed, 0, "weak 1 1 5 200 0.5");
	for (i = 0; i < 20; i++) {
		RUN(bed, 0, .code = WD_OP_READ_LONG, .cylinder = 1, .head = 1,
		    .sectors = BAD_BIT);
		assert_int_equal(bed->op.result[BAD].nr_check, 4);
		assert_memory_not_equal(previous, data, sizeof(previous));
		memcpy(previous, data, sizeof(previous));
		sim_host_pass_us(&bed->host, 1777 * i);
	}
	assert_true(bed->host.card.cache);
	testbed_close(bed);
}

static void read_ahead_gets_no_ladder_and_failures_can_end_the_op(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	testbed_faults(bed, 0, "burst 1 1 5 77 3\nnoid 1 1 9");
	RUN(bed, 0, .code = WD_OP_READ, .cylinder = 1, .head = 1,
	    .sectors = whole_track(bed), .no_recovery = BAD_BIT,
	    .max_failures = 1);
	assert_int_equal(good_sectors(bed, 0), WD_TRACK_MASK(BAD - 1));
	assert_int_equal(bed->op.result[BAD].attempts, 1);
	assert_int_equal(bed->op.result[9].attempts, 0);
	testbed_close(bed);
}

static void a_command_resumes_at_the_sector_that_failed(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	read_damaged(bed, WD_POLICY_GENTLE, "burst 1 1 5 77 60");
	assert_int_equal(testbed_counters(bed, 0)->reads, 17);
	testbed_close(bed);
}

static void a_dead_head_causes_no_restore(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	unsigned int cylinder;

	testbed_faults(bed, 0, "deadhead 0");
	for (cylinder = 0; cylinder < 4; cylinder++)
		assert_int_equal(read_track(bed, 0, cylinder, 0), 0);
	assert_int_equal(testbed_counters(bed, 0)->restores, 1);
	testbed_close(bed);
}

/*
 * The times that docs/internals/recovery.md states, for a sector that shows
 * each fault.
 */
static void no_sector_takes_longer_than_its_policy_says(void **state)
{
	static const u32 worst_ms[WD_NR_POLICIES] = {
		[WD_POLICY_GENTLE] = 250,
		[WD_POLICY_NORMAL] = 5000,
		[WD_POLICY_STUBBORN] = 16000,
	};
	static const char *const faults[] = {
		"noid 1 1 5",
		"nodam 1 1 5",
		"weak 1 1 5 200 0.5",
		"weak 1 1 5 200 0.5\nnoid 1 1 5 0.85\nnodam 1 1 5 0.2",
	};
	enum wd_policy policy;
	size_t card, i;

	for (card = 1; card < 3; card++) {
		struct testbed *bed = small_bed(
			cards[card], 1,
			"quick-search=10 mark-reads=10 blank-search=10 cache-long=yes");

		read_track(bed, 0, 1, 1);
		for (policy = WD_POLICY_GENTLE; policy < WD_NR_POLICIES;
		     policy++) {
			for (i = 0; i < 5 * ARRAY_SIZE(faults); i++) {
				wdsim_clear_faults(testbed_disk(bed, 0));
				read_track(bed, 0, 1, 0);
				testbed_faults(bed, 0, "%s",
					       faults[i % ARRAY_SIZE(faults)]);
				RUN(bed, 0, .code = WD_OP_READ,
				    .policy = policy, .cylinder = 1, .head = 1,
				    .sectors = BAD_BIT);
				assert_int_equal(good_sectors(bed, 0), 0);
				assert_in_range(bed->op.elapsed_us / 1000, 0,
						worst_ms[policy]);
			}
		}
		testbed_close(bed);
	}
}

static void a_buffered_write_blames_the_right_sector(void **state)
{
	struct testbed *bed = small_bed("wd1006", 1, "write-buffer=16");

	testbed_faults(bed, 0, "noid 1 1 5");
	assert_int_equal(write_track(bed, 0, 1, 1),
			 whole_track(bed) & ~BAD_BIT);
	assert_int_equal(bed->op.result[BAD].fault, WD_FAULT_NO_ID);
	testbed_close(bed);
}

static void only_a_read_back_finds_a_write_that_did_not_take(void **state)
{
	struct testbed *bed = small_bed("wd1006", 1, NULL);

	testbed_faults(bed, 0, "weak 1 1 5 40 0.5");
	assert_int_equal(write_track(bed, 0, 1, 1), whole_track(bed));
	bed->host.card.drives[0].read_back = true;
	assert_int_equal(write_track(bed, 0, 1, 1),
			 whole_track(bed) & ~BAD_BIT);
	assert_int_equal(bed->op.result[BAD].fault, WD_FAULT_MISMATCH);
	assert_int_equal(bed->op.result[BAD].attempts, 3);
	testbed_close(bed);
}

/* 30 long reads of eight weak sectors. Returns the revolutions for each. */
static double read_weak_track(const char *card, const char *switches)
{
	struct testbed *bed = small_bed(card, 1, switches);
	static u8 before[WD_TRACK_BYTES];
	const u64 weak = 0x5a5a;
	unsigned int round, sector;
	double turns;

	read_cylinders(bed, 0, 4);
	wd_for_each_sector(sector, weak)
		testbed_faults(bed, 0, "weak 1 1 %u 200 0.5", sector);
	turns = testbed_turns(bed);
	for (round = 0; round < 30; round++) {
		memcpy(before, bed->track, sizeof(before));
		RUN(bed, 0, .code = WD_OP_READ_LONG, .cylinder = 1, .head = 1,
		    .sectors = weak);
		wd_for_each_sector(sector, weak)
			assert_memory_not_equal(wd_sector_data(before, sector),
						wd_sector_data(bed->track,
							       sector),
						WD_SECTOR_SIZE);
	}
	turns = (testbed_turns(bed) - turns) / 30;
	testbed_close(bed);
	return turns;
}

static void long_reads_share_revolutions_and_never_repeat(void **state)
{
	assert_true(read_weak_track("wd1003", NULL) < 3);
	assert_true(read_weak_track("wd1006", NULL) < 3);
	read_weak_track("wd1006", "cache-long=yes");
	read_weak_track("wd1006", "cache-long=yes read-ahead-to=cylinder");
}

static void heads_a_cylinder_off_are_followed(void **state)
{
	static const int offsets[] = { 1, -1, 2 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(offsets); i++) {
		struct testbed *bed = small_bed("wd1003", 1, NULL);

		testbed_faults(bed, 0, "offset %d", offsets[i]);
		bed->host.card.drives[0].policy = WD_POLICY_GENTLE;
		assert_true(wd_count_bits(read_track(bed, 0, 3, 0)) >= 17 - 4);
		assert_int_equal(read_track(bed, 0, 2, 1), whole_track(bed));
		assert_int_equal(testbed_counters(bed, 0)->restores, 2);
		testbed_close(bed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_kind_of_damage_gets_its_grade),
		cmocka_unit_test(
			gentle_makes_one_attempt_and_trusts_no_correction),
		cmocka_unit_test(a_wide_correction_by_the_card_is_not_believed),
		cmocka_unit_test(with_cut_check_bytes_a_repeated_corr_counts),
		cmocka_unit_test(a_cache_gets_no_second_vote),
		cmocka_unit_test(
			read_ahead_gets_no_ladder_and_failures_can_end_the_op),
		cmocka_unit_test(a_command_resumes_at_the_sector_that_failed),
		cmocka_unit_test(long_reads_share_revolutions_and_never_repeat),
		cmocka_unit_test(heads_a_cylinder_off_are_followed),
		cmocka_unit_test(a_dead_head_causes_no_restore),
		cmocka_unit_test(no_sector_takes_longer_than_its_policy_says),
		cmocka_unit_test(a_buffered_write_blames_the_right_sector),
		cmocka_unit_test(
			only_a_read_back_finds_a_write_that_did_not_take),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
