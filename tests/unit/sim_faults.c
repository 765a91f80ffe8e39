// SPDX-License-Identifier: GPL-2.0-only
/* Each line of a faults file does to the host what it says. */
#include "support/bios.h"

static unsigned int wrong_bits(size_t nr_bytes)
{
	unsigned int count = 0;

	for (size_t i = 0; i < nr_bytes; i++)
		count += __builtin_popcount(bios.data[i]);
	return count;
}

static unsigned int turns_to_fail(uint8_t opcode, unsigned int sector,
				  uint8_t error)
{
	uint64_t start = bios.now;

	assert_int_equal(bios_run(opcode, 0, 0, sector, 1), error);
	return (bios.now - start + TURN_NS - MS_NS / 2) / TURN_NS;
}

static void a_short_burst_is_corrected_and_a_write_heals_it(void **state)
{
	uint8_t stored[512];

	(void)state;
	bios_start(.faults = "burst 0 0 2 6 5");
	assert_true(wdsim_stored_data(bios.disk, 0, 0, 2, stored));
	assert_int_equal(stored[0] & 0xfe, 0x02);
	assert_int_equal(stored[1] & 0x3f, 0x20);
	assert_int_equal(bios_run(READ, 0, 0, 2, 1), 0);
	assert_true(bios.corrected);
	assert_int_equal(wrong_bits(512), 0);
	assert_int_equal(bios.counters->reads, 2);
	assert_int_equal(bios_run(READ | LONG, 0, 0, 2, 1), 0);
	assert_memory_equal(bios.data, stored, 512);
	assert_int_equal(bios_run(READ | NO_RETRY, 0, 0, 2, 1), BAD_ECC);
	assert_int_equal(bios_run(WRITE, 0, 0, 2, 1), 0);
	assert_int_equal(bios_run(READ | NO_RETRY, 0, 0, 2, 1), 0);
}

static void a_long_burst_ends_the_command_after_its_data(void **state)
{
	(void)state;
	bios_start(.faults = "burst 0 0 3 100 6");
	assert_int_equal(bios_run(READ, 0, 0, 1, 5), BAD_ECC);
	assert_int_equal(bios.moved, 3);
	assert_int_equal(bios.counters->reads, 2 + 9);
	assert_int_equal(bios_in(SECTOR), 3);
	assert_int_equal(bios_in(COUNT), 3);
	bios_set("error-drq=never end-address=next error-count=without");
	assert_int_equal(bios_run(READ, 0, 0, 1, 5), BAD_ECC);
	assert_int_equal(bios.moved, 2);
	assert_int_equal(bios_in(SECTOR), 4);
	assert_int_equal(bios_in(COUNT), 2);
	bios_set("span=11");
	assert_int_equal(bios_run(READ, 0, 0, 1, 5), 0);
}

static void the_wd1006_corrects_from_one_read_and_then_from_its_cache(
	void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .faults = "burst 0 0 17 9 3");
	for (int i = 0; i < 2; i++) {
		assert_int_equal(bios_run(READ | NO_RETRY, 0, 0, 17, 1), 0);
		assert_true(bios.corrected);
	}
	assert_int_equal(bios.counters->reads, 1);
}

static void a_read_ahead_keeps_its_trouble_to_itself(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .faults = "nodam 0 0 3");
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	bios_pause(5 * TURN_NS);
	assert_int_equal(bios_in(STATUS) & ~IDX, RDY | SC);
	assert_int_equal(bios.irqs, 1);
	assert_int_equal(bios_run(READ, 0, 0, 2, 3), NO_DAM);
	assert_int_equal(bios_in(SECTOR), 3);
}

static void weak_bits_are_wrong_as_often_as_stated(void **state)
{
	uint8_t ever[512] = { 0 };
	unsigned int total = 0;

	(void)state;
	bios_start(.faults = "weak 0 0 1 24 0.25");
	for (int i = 0; i < 200; i++) {
		assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
		total += wrong_bits(512);
		for (int n = 0; n < 512; n++)
			ever[n] |= bios.data[n];
	}
	assert_in_range(total, 1200 - 120, 1200 + 120);
	memcpy(bios.data, ever, 512);
	assert_int_equal(wrong_bits(512), 24);
	assert_true(bios_holds(0, 0, 1, 0));
}

static void missing_marks_cost_the_documented_revolutions(void **state)
{
	(void)state;
	bios_start(.card = "wd1006",
		   .faults =
			   "noid 0 0 1\nnodam 0 0 2\nmarked 0 0 3\ndeadhead 1");
	assert_int_equal(turns_to_fail(READ | NO_RETRY, 1, NO_ID), 2);
	assert_int_equal(turns_to_fail(READ, 1, NO_ID), 20);
	assert_int_equal(turns_to_fail(READ, 2, NO_DAM), 10);
	assert_int_equal(turns_to_fail(READ, 3, BAD_BLOCK), 1);
	assert_int_equal(bios_run(WRITE, 0, 0, 3, 1), BAD_BLOCK);
	assert_int_equal(bios_run(READ, 5, 1, 9, 1), NO_ID);
	assert_int_equal(bios.counters->writes, 0);
}

static void retries_find_an_id_that_is_sometimes_missed(void **state)
{
	unsigned int missed = 0;

	(void)state;
	bios_start(.faults = "noid 0 0 9 0.5");
	for (int i = 0; i < 100; i++) {
		missed += bios_run(VERIFY | NO_RETRY, 0, 0, 9, 1) == NO_ID;
		assert_int_equal(bios_run(VERIFY, 0, 0, 9, 1), 0);
	}
	assert_in_range(missed, 30, 70);
}

/* Slot n begins at byte 27 + 584 n. */
static void a_flaw_spoils_whatever_lies_on_it(void **state)
{
	(void)state;
	bios_start(.faults =
			   "flaw 0 0 3000 30\nflaw 0 1 627 2\n"
			   "flaw 0 2 647 1\nflaw 0 3 590 60\nflaw 0 3 10000 99");
	assert_int_equal(bios_run(VERIFY, 0, 0, 14, 1), BAD_ECC);
	assert_int_equal(bios_run(VERIFY, 0, 1, 7, 1), NO_ID);
	assert_int_equal(bios_run(VERIFY, 0, 2, 7, 1), NO_DAM);
	assert_int_equal(bios_run(VERIFY | NO_RETRY, 0, 3, 1, 17), 0);
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 17), 0);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 17), BAD_ECC);
	assert_int_equal(bios_in(SECTOR), 6);
	assert_int_equal(bios_run(VERIFY, 0, 0, 7, 11), 0);
}

static void spin_up_counts_from_each_start_and_death_from_the_first(
	void **state)
{
	(void)state;
	bios_start();
	bios_add_faults("spinup 30\ndies 70");
	for (int start = 0; start < 2; start++) {
		assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), ABORTED);
		bios_pause(30000 * MS_NS);
		assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
		bios_power_off();
		bios_power_on();
	}
	bios_pause(30000 * MS_NS);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios.status, ERR);
}

static void a_drive_drops_ready_and_returns(void **state)
{
	(void)state;
	bios_start(.faults = "notready after 0.1 for 2");
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 255), ABORTED);
	assert_int_equal(bios.now / MS_NS, 100);
	bios_pause(2000 * MS_NS);
	bios_add_faults("notready at 2 for 1");
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
	assert_int_equal(bios_run(SEEK, 0, 0, 1, 1), ABORTED);
	bios_pause(1000 * MS_NS);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
}

static void format_does_not_report_a_loss_of_ready(void **state)
{
	(void)state;
	bios_start();
	bios_add_faults("notready at 1 for 1\nnotready after 2.025 for 1");
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios.status, 0);
	assert_int_equal(bios.counters->formats, 0);

	bios_pause(2005 * MS_NS - bios.now);
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios.status, 0);
	assert_int_equal(bios.counters->torn_writes, 1);

	bios_set("format-fault=aborted");
	assert_int_equal(bios_format(0, 0, 17), ABORTED);
}

static void interrupts_get_lost_and_made_up(void **state)
{
	(void)state;
	bios_start();
	bios_add_faults("lostirq at 2");
	assert_int_equal(bios_run(READ, 0, 0, 1, 5), 0);
	assert_int_equal(bios.irqs, 4);
	bios_add_faults("spuriousirq at 1");
	assert_int_equal(bios_run(VERIFY, 9, 0, 1, 1), 0);
	assert_int_equal(bios.irqs, 6);
	bios_add_faults("lostirq 1");
	assert_int_equal(bios_run(READ, 0, 0, 1, 5), 0);
	assert_int_equal(bios.irqs, 6);
}

static void a_reset_frees_a_stuck_card_but_not_a_hung_one(void **state)
{
	(void)state;
	bios_start();
	bios_add_faults("stuckbusy at 1\nhang at 3");
	bios_issue(READ, 0, 0, 1, 1);
	assert_true(bios_wait() & BSY);
	bios_reset();
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	bios_issue(READ, 0, 0, 1, 1);
	bios_reset();
	assert_true(bios.status & BSY);
}

static void a_write_fault_stops_a_write(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .faults = "writefault from 2");
	memset(bios.data, 0xee, 2048);
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 4), ABORTED);
	assert_true(bios.status & WF);
	assert_int_equal(bios.moved, 3);
	assert_true(bios_holds(0, 0, 1, 0xee));
	assert_true(bios_holds(0, 0, 2, 0));
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_true(bios_holds(0, 0, 1, 0xee));
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);

	bios_set("write-fault=latched");
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), ABORTED);
	bios_reset();
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
}

static void a_drive_without_track_0_still_reads(void **state)
{
	(void)state;
	bios_start();
	bios_add_faults("notrack0");
	assert_int_equal(bios_run(RESTORE, 0, 0, 1, 1), NO_TK0);
	assert_int_equal(bios.now / MS_NS, 2047 * 20);
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 0, 1, 1), 0);
}

static void only_retries_mend_a_mis_seek(void **state)
{
	(void)state;
	bios_start(.faults = "misseek at 1 by -2");
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 0, 1, 1), NO_ID);
	assert_int_equal(wdsim_position(bios.disk), 7);
	assert_int_equal(bios_run(READ, 9, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 9);
}

static void an_older_card_may_search_only_once(void **state)
{
	(void)state;
	bios_start(.switches = "reseek=no",
		   .faults = "noid 0 0 1\nmisseek at 1");
	assert_int_equal(turns_to_fail(READ | NO_RETRY, 1, NO_ID), 2);
	assert_int_equal(turns_to_fail(READ, 1, NO_ID), 10);
	assert_int_equal(bios_run(READ, 9, 0, 1, 1), NO_ID);
	assert_int_equal(wdsim_position(bios.disk), 10);

	bios_start(.card = "wd1006", .switches = "reseek=no",
		   .faults = "misseek at 1");
	assert_int_equal(bios_run(READ, 9, 0, 1, 1), 0);
}

static void heads_sit_a_steady_way_off(void **state)
{
	(void)state;
	bios_start(.faults = "offset -2");
	assert_int_equal(bios_run(READ | NO_RETRY, 1, 0, 1, 1), NO_ID);
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 0, 1, 1), NO_ID);
	assert_int_equal(bios_run(READ, 9, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 11);
	assert_int_equal(bios_run(READ | NO_RETRY, 20, 3, 1, 1), 0);
	assert_int_equal(bios_run(RESTORE, 0, 0, 1, 1), 0);
	assert_int_equal(bios_run(READ | NO_RETRY, 20, 3, 1, 1), NO_ID);

	bios_start(.faults = "offset +1 head 2");
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 1, 1, 1), 0);
	assert_int_equal(bios_run(READ, 9, 2, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 8);
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 1, 1, 1), NO_ID);
	assert_int_equal(bios_format(9, 1, 17), 0);
	assert_int_equal(bios.counters->stray_writes, 1);
}

static unsigned int failures_in_200(unsigned int sector, uint8_t error)
{
	unsigned int count = 0;

	for (int i = 0; i < 200; i++)
		count += bios_run(VERIFY | NO_RETRY, 0, 0, sector, 1) == error;
	return count;
}

static void a_write_cures_faded_data_and_a_format_the_ids_too(void **state)
{
	(void)state;
	bios_start(.faults = "fading 0 0 0.5\nflaw 0 0 3000 30");
	assert_in_range(failures_in_200(1, BAD_ECC), 35, 80);
	assert_true(bios_holds(0, 0, 1, 0));
	assert_int_equal(bios_run(VERIFY | NO_RETRY, 0, 1, 1, 17), 0);
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 1), 0);
	assert_int_equal(failures_in_200(1, BAD_ECC), 0);
	assert_in_range(failures_in_200(1, NO_ID), 50, 125);
	assert_in_range(failures_in_200(2, BAD_ECC), 35, 80);

	assert_int_equal(bios_format(0, 0, 17), 0);
	bios_power_off();
	bios_power_on();
	assert_int_equal(failures_in_200(2, 0), 200);
	assert_int_equal(failures_in_200(6, BAD_ECC), 200);
}

static uint64_t turn_us(void)
{
	uint64_t start;

	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
	start = bios.now;
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
	return (bios.now - start) / 1000;
}

static void the_spindle_drifts_and_then_holds_its_speed(void **state)
{
	static const struct {
		const char *fault;
		int rpm;
	} rows[] = { { "drift -300 100", -300 }, { "drift 72 100", 72 } };

	(void)state;
	for (int i = 0; i < 2; i++) {
		bios_start(.faults = rows[i].fault);
		for (int tenths = 0; tenths < 14; tenths++) {
			double share = tenths < 10 ? tenths / 10.0 : 1;
			uint64_t us =
				(uint64_t)(60e6 / (3600 + share * rows[i].rpm));

			bios_pause(10000 * MS_NS * tenths + MS_NS - bios.now);
			assert_in_range(turn_us(), us - 2, us + 2);
			assert_int_equal(bios_format(0, 1, 17), 0);
			bios_pause(us * 1000 - 100000);
			assert_true(bios_in(CONTROL) & IDX);
		}
	}
}

static void a_power_cycle_sends_the_heads_home_unseen(void **state)
{
	static const char *const faults[] = { "powercycle after 1 for 5",
					      "powercycle at 4 for 5" };

	(void)state;
	for (int i = 0; i < 2; i++) {
		bios_start(.faults = faults[i]);
		assert_int_equal(bios_run(VERIFY, 30, 0, 1, 1), 0);
		bios_pause(1000 * MS_NS);
		assert_int_equal(bios_run(VERIFY, 30, 0, 1, 1), ABORTED);
		bios_pause(5000 * MS_NS);
		assert_int_equal(wdsim_position(bios.disk), 0);
		assert_int_equal(bios_run(VERIFY | NO_RETRY, 30, 0, 1, 1),
				 NO_ID);
		assert_int_equal(bios_run(VERIFY, 30, 0, 1, 1), 0);
	}
}

static void a_card_can_hand_over_a_marked_sector(void **state)
{
	uint8_t sound[516];

	(void)state;
	bios_start(.switches = "bad-block-data=yes");
	memset(bios.data, 0xaa, 512);
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 1), 0);
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	memcpy(sound, bios.data, sizeof(sound));
	assert_int_equal(bios_run(READ | LONG, 0, 0, 2, 1), 0);
	bios_add_faults("marked 0 0 1");
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), BAD_BLOCK);
	assert_memory_equal(bios.data, sound, sizeof(sound));
}

static void a_bad_line_adds_nothing(void **state)
{
	struct wdsim_error error;

	(void)state;
	bios_start();
	assert_int_equal(wdsim_add_faults(bios.disk,
					  "marked 0 0 1\n\nnoid 0 4 1", &error),
			 -1);
	assert_string_equal(
		error.text,
		"line 3: the head must be a whole number from 0 to 3, not '4'");
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
	bios_add_faults("noid 0 0 1");
	wdsim_clear_faults(bios.disk);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
}

static void an_empty_field_shifts_no_other(void **state)
{
	struct wdsim_error error;

	(void)state;
	bios_start();
	assert_int_equal(wdsim_add_faults(bios.disk, "noid,3, ,1,1", &error),
			 -1);
	assert_string_equal(error.text, "line 1: a field is empty");
	bios_add_faults(",,,\n,,noid, 3,\t\t1 ,1,,\r\n");
	assert_int_not_equal(bios_run(VERIFY, 3, 1, 1, 1), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(a_short_burst_is_corrected_and_a_write_heals_it),
		bios_test(a_long_burst_ends_the_command_after_its_data),
		bios_test(
			the_wd1006_corrects_from_one_read_and_then_from_its_cache),
		bios_test(a_read_ahead_keeps_its_trouble_to_itself),
		bios_test(weak_bits_are_wrong_as_often_as_stated),
		bios_test(missing_marks_cost_the_documented_revolutions),
		bios_test(retries_find_an_id_that_is_sometimes_missed),
		bios_test(a_flaw_spoils_whatever_lies_on_it),
		bios_test(
			spin_up_counts_from_each_start_and_death_from_the_first),
		bios_test(a_drive_drops_ready_and_returns),
		bios_test(format_does_not_report_a_loss_of_ready),
		bios_test(interrupts_get_lost_and_made_up),
		bios_test(a_reset_frees_a_stuck_card_but_not_a_hung_one),
		bios_test(a_write_fault_stops_a_write),
		bios_test(a_drive_without_track_0_still_reads),
		bios_test(only_retries_mend_a_mis_seek),
		bios_test(an_older_card_may_search_only_once),
		bios_test(heads_sit_a_steady_way_off),
		bios_test(a_write_cures_faded_data_and_a_format_the_ids_too),
		bios_test(the_spindle_drifts_and_then_holds_its_speed),
		bios_test(a_power_cycle_sends_the_heads_home_unseen),
		bios_test(a_card_can_hand_over_a_marked_sector),
		bios_test(a_bad_line_adds_nothing),
		bios_test(an_empty_field_shifts_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
