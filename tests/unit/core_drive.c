// SPDX-License-Identifier: GPL-2.0-only
/* Faults of the card and the drive themselves. */
#include "support/core_test.h"

static struct wd_drive *drive_of(struct testbed *bed, unsigned int unit)
{
	return &bed->host.card.drives[unit];
}

static void a_slow_starter_is_waited_for(void **state)
{
	struct testbed *bed = small_bed("wd1003", 2, NULL);
	struct wd_op op = { .code = WD_OP_EXAMINE };

	testbed_faults(bed, 0, "spinup 30");
	assert_int_equal(wd_execute(drive_of(bed, 0), &op, NULL),
			 WD_FAULT_NOT_READY);
	assert_int_equal(read_track(bed, 1, 1, 1), whole_track(bed));
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	assert_in_range(bed->host.now_ns / 1000000000, 30, 31);
	testbed_close(bed);
}

static void a_dead_drive_fails_at_once_until_it_is_revived(void **state)
{
	struct testbed *bed = small_bed("wd1003", 2, NULL);

	read_track(bed, 0, 0, 0);
	testbed_faults(bed, 0, "notready at 1 for 25");
	assert_int_equal(read_track(bed, 0, 1, 1), 0);
	assert_int_equal(bed->op.fault, WD_FAULT_DEAD);
	assert_int_equal(read_track(bed, 1, 1, 1), whole_track(bed));
	assert_int_equal(read_track(bed, 0, 1, 1), 0);
	assert_int_equal(bed->op.elapsed_us, 0);

	RUN(bed, 0, .code = WD_OP_REVIVE);
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	testbed_close(bed);
}

static void a_stuck_card_is_reset_and_both_drives_set_up_again(void **state)
{
	struct testbed *bed = small_bed("wd1003", 2, NULL);

	read_track(bed, 0, 3, 0);
	read_track(bed, 1, 2, 0);
	testbed_faults(bed, 0, "stuckbusy at 1");
	assert_int_equal(write_track(bed, 0, 3, 3), whole_track(bed));
	assert_int_equal(drive_of(bed, 0)->counters[WD_COUNT_RESETS], 1);
	assert_int_equal(write_track(bed, 1, 2, 3), whole_track(bed));
	assert_int_equal(drive_of(bed, 1)->counters[WD_COUNT_RETRIES], 0);
	testbed_close(bed);
}

static void a_card_that_stays_stuck_is_given_up(void **state)
{
	static const char *const faults[] = { "hang at 1", "stuckbusy" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		struct testbed *bed = small_bed("wd1003", 1, NULL);

		read_track(bed, 0, 0, 0);
		testbed_faults(bed, 0, "%s", faults[i]);
		assert_int_equal(read_track(bed, 0, 1, 1), 0);
		assert_int_equal(bed->op.fault, WD_FAULT_DEAD);
		assert_in_range(bed->op.elapsed_us, 0, 30000000);
		testbed_close(bed);
	}
}

static void without_interrupts_it_polls(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	testbed_faults(bed, 0, "lostirq at 5");
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	assert_false(bed->host.card.polling);
	testbed_faults(bed, 0, "lostirq");
	assert_int_equal(read_track(bed, 0, 1, 2), whole_track(bed));
	assert_true(bed->host.card.polling);
	assert_int_equal(write_track(bed, 0, 1, 3), whole_track(bed));
	assert_int_equal(drive_of(bed, 0)->counters[WD_COUNT_LOST_IRQS], 4);
	testbed_close(bed);
}

static void a_write_fault_stops_all_writes_but_no_read(void **state)
{
	static const char *const kinds[] = { "write-fault=passing",
					     "write-fault=latched" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct testbed *bed = small_bed("wd1003", 2, kinds[i]);

		testbed_faults(bed, 0, "writefault at 3");
		write_track(bed, 0, 1, 1);
		assert_int_equal(bed->op.fault, WD_FAULT_WRITE);
		assert_int_equal(write_track(bed, 0, 1, 2), 0);
		assert_int_equal(testbed_counters(bed, 0)->writes, 2);
		assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
		assert_int_equal(write_track(bed, 1, 1, 1), whole_track(bed));
		RUN(bed, 0, .code = WD_OP_REVIVE);
		assert_int_equal(write_track(bed, 0, 1, 2), whole_track(bed));
		testbed_close(bed);
	}
}

static void without_track_0_it_reads_but_will_not_format(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	struct wd_op format = format_op(bed, 1, 1);

	testbed_faults(bed, 0, "notrack0\nmisseek at 3 by 2");
	assert_int_equal(read_track(bed, 0, 3, 1), whole_track(bed));
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	assert_int_equal(read_track(bed, 0, 2, 1), whole_track(bed));
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NO_TRACK0);
	assert_int_equal(testbed_counters(bed, 0)->restores, 1);
	testbed_close(bed);
}

static void lost_steps_are_found_under_any_policy(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	read_track(bed, 0, 0, 0);
	testbed_faults(bed, 0, "misseek at 1");
	assert_int_equal(write_track(bed, 0, 20, 1), whole_track(bed));

	drive_of(bed, 0)->policy = WD_POLICY_GENTLE;
	testbed_faults(bed, 0, "misseek at 1 by -1");
	assert_int_equal(wd_count_bits(read_track(bed, 0, 3, 1)), 17 - 3);
	assert_int_equal(testbed_counters(bed, 0)->stray_writes, 0);
	testbed_close(bed);
}

static void brief_losses_of_ready_cost_no_restore(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	unsigned int track;

	read_track(bed, 0, 0, 0);
	testbed_faults(bed, 0, "notready 0.05 for 0.3");
	drive_of(bed, 0)->policy = WD_POLICY_GENTLE;
	for (track = 0; track < 40; track++) {
		assert_int_equal(write_track(bed, 0, 39, track % 4),
				 whole_track(bed));
		assert_int_equal(read_track(bed, 0, 39, track % 4),
				 whole_track(bed));
	}
	assert_int_equal(testbed_counters(bed, 0)->restores, 1);
	testbed_close(bed);
}

static void a_drive_that_always_goes_away_again_is_given_up(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	unsigned int round = 0;

	/* As when one sector of a track is harmless, and another fatal. */
	while (!RUN(bed, 0, .code = WD_OP_READ, .cylinder = 9, .sectors = 2)) {
		assert_in_range(round++, 0, 5);
		testbed_faults(bed, 0, "notready at 1 for 5");
	}
	assert_int_equal(bed->op.fault, WD_FAULT_DEAD);
	testbed_close(bed);
}

static void expect_parked_on(struct testbed *bed, unsigned int cylinder)
{
	assert_true(wd_needs_parking(drive_of(bed, 0)));
	assert_int_equal(RUN(bed, 0, .code = WD_OP_PARK), WD_FAULT_NONE);
	assert_int_equal(wdsim_position(testbed_disk(bed, 0)), cylinder);
	assert_false(wd_needs_parking(drive_of(bed, 0)));
}

/* The drive is switched off and on, and the driver sees nothing of it. */
static void cycle_power(struct testbed *bed)
{
	testbed_faults(bed, 0, "powercycle after %f for 1",
		       testbed_turns(bed) / 60 + 0.5);
	sim_host_pass_us(&bed->host, 2000000);
	assert_int_equal(wdsim_position(testbed_disk(bed, 0)), 0);
}

static void parking_moves_the_heads_whatever_went_before(void **state)
{
	static const unsigned int landings[] = { 39, 45 };
	static const char *const cards[] = { "wd1003", "wd1006" };
	unsigned int i;

	for (i = 0; i < 4; i++) {
		struct testbed *bed = small_bed(cards[i / 2], 1,
						"unknown-seek=yes");
		unsigned int landing = landings[i % 2];

		bed->geometries[0].landing = landing;
		assert_false(wd_needs_parking(drive_of(bed, 0)));
		read_track(bed, 0, 20, 0);
		expect_parked_on(bed, landing);
		assert_int_equal(testbed_counters(bed, 0)->restores, 1);
		RUN(bed, 0, .code = WD_OP_EXAMINE);
		assert_int_equal(wdsim_position(testbed_disk(bed, 0)), landing);

		cycle_power(bed);
		wd_card_resume(&bed->host.card);
		expect_parked_on(bed, landing);
		cycle_power(bed);
		RUN(bed, 0, .code = WD_OP_REVIVE);
		expect_parked_on(bed, landing);
		cycle_power(bed);
		RUN(bed, 0, .code = WD_OP_PARK);
		assert_int_equal(wdsim_position(testbed_disk(bed, 0)), landing);

		assert_int_equal(read_track(bed, 0, 20, 0), whole_track(bed));
		cycle_power(bed);
		expect_parked_on(bed, landing);
		testbed_close(bed);
	}
}

static void an_old_wait_does_not_count_against_the_drive(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	struct wd_op op = { .code = WD_OP_EXAMINE };
	unsigned int round;

	testbed_faults(bed, 0, "spinup 640");
	assert_int_equal(wd_execute(drive_of(bed, 0), &op, NULL),
			 WD_FAULT_NOT_READY);
	sim_host_pass_us(&bed->host, 600000000);
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));

	/* Nor do drop-outs that lie a minute apart. */
	for (round = 0; round < 6; round++) {
		sim_host_pass_us(&bed->host, 60000000);
		testbed_faults(bed, 0, "notready at 1 for 5");
		assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	}
	testbed_close(bed);
}

static void it_stops_polling_when_interrupts_are_back(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	read_track(bed, 0, 1, 1);
	testbed_faults(bed, 0, "lostirq at 1\nlostirq at 2\nlostirq at 3");
	RUN(bed, 0, .code = WD_OP_READ, .cylinder = 1,
	    .sectors = WD_TRACK_MASK(4));
	assert_true(bed->host.card.polling);
	assert_int_equal(read_track(bed, 0, 1, 2), whole_track(bed));
	assert_false(bed->host.card.polling);
	assert_int_equal(read_track(bed, 0, 1, 3), whole_track(bed));
	assert_int_equal(drive_of(bed, 0)->counters[WD_COUNT_LOST_IRQS], 3);
	testbed_close(bed);
}

/* A RESTORE from there would keep the card from the other drive. */
static void after_a_dropout_one_id_confirms_the_position(void **state)
{
	struct testbed *bed = small_bed("wd1003", 2, NULL);

	read_track(bed, 1, 0, 0);
	read_track(bed, 0, 30, 0);
	testbed_faults(bed, 0, "notready at 1 for 5");
	assert_int_equal(write_track(bed, 0, 30, 1), whole_track(bed));
	assert_int_equal(testbed_counters(bed, 0)->restores, 1);
	testbed_faults(bed, 0, "powercycle at 1 for 5");
	assert_int_equal(write_track(bed, 0, 30, 2), whole_track(bed));
	assert_int_equal(read_track(bed, 1, 0, 0), whole_track(bed));
	assert_int_equal(drive_of(bed, 0)->counters[WD_COUNT_RETRIES], 0);
	assert_int_equal(testbed_counters(bed, 1)->restores, 1);
	testbed_close(bed);
}

static void a_status_that_an_abort_froze_hides_no_drive(void **state)
{
	unsigned int nr_drives;

	for (nr_drives = 1; nr_drives <= 2; nr_drives++) {
		struct testbed *bed = small_bed("wd1003", nr_drives,
						"abort-status=frozen");

		read_track(bed, nr_drives - 1, 0, 0);
		read_track(bed, 0, 0, 0);
		testbed_faults(bed, 0, "notready at 1 for 0.3");
		assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
		testbed_faults(bed, 0, "notready at 1 for 10");
		assert_int_equal(write_track(bed, 0, 2, 1), whole_track(bed));
		assert_int_equal(read_track(bed, nr_drives - 1, 3, 1),
				 whole_track(bed));
		testbed_close(bed);
	}
}

static void a_head_that_faults_when_selected_spoils_no_other(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, "select-fault=yes");

	bed->geometries[0].heads = 16;
	assert_int_equal(read_track(bed, 0, 1, 3), whole_track(bed));
	read_track(bed, 0, 1, 4);
	assert_int_equal(bed->op.fault, WD_FAULT_WRITE);
	assert_int_equal(write_track(bed, 0, 1, 0), whole_track(bed));
	testbed_close(bed);
}

static void a_write_is_not_blamed_for_the_last_commands_error(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1,
					"stale-error=yes drq-delay-us=1000");
	struct wd_op format = format_op(bed, 1, 1);

	drive_of(bed, 0)->policy = WD_POLICY_GENTLE;
	testbed_faults(bed, 0, "burst 1 1 1 77 60\nnoid 1 2 17");
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NONE);
	read_track(bed, 0, 1, 2);
	assert_int_equal(write_track(bed, 0, 1, 1), whole_track(bed));
	assert_int_equal(drive_of(bed, 0)->counters[WD_COUNT_RESETS], 0);
	testbed_close(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_slow_starter_is_waited_for),
		cmocka_unit_test(
			a_dead_drive_fails_at_once_until_it_is_revived),
		cmocka_unit_test(
			a_stuck_card_is_reset_and_both_drives_set_up_again),
		cmocka_unit_test(a_card_that_stays_stuck_is_given_up),
		cmocka_unit_test(without_interrupts_it_polls),
		cmocka_unit_test(a_write_fault_stops_all_writes_but_no_read),
		cmocka_unit_test(without_track_0_it_reads_but_will_not_format),
		cmocka_unit_test(lost_steps_are_found_under_any_policy),
		cmocka_unit_test(brief_losses_of_ready_cost_no_restore),
		cmocka_unit_test(
			a_drive_that_always_goes_away_again_is_given_up),
		cmocka_unit_test(parking_moves_the_heads_whatever_went_before),
		cmocka_unit_test(an_old_wait_does_not_count_against_the_drive),
		cmocka_unit_test(it_stops_polling_when_interrupts_are_back),
		cmocka_unit_test(after_a_dropout_one_id_confirms_the_position),
		cmocka_unit_test(a_status_that_an_abort_froze_hides_no_drive),
		cmocka_unit_test(
			a_head_that_faults_when_selected_spoils_no_other),
		cmocka_unit_test(
			a_write_is_not_blamed_for_the_last_commands_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
