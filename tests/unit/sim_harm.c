// SPDX-License-Identifier: GPL-2.0-only
/* Each way in which a host can destroy data does so in the model. */
#include "support/bios.h"

static void write_byte(unsigned int cylinder, unsigned int head,
		       unsigned int sector, unsigned int count, uint8_t byte)
{
	memset(bios.data, byte, (size_t)count * 512);
	assert_int_equal(bios_run(WRITE, cylinder, head, sector, count), 0);
}

static void format_erases_whatever_is_under_the_head(void **state)
{
	(void)state;
	bios_start();
	write_byte(6, 0, 1, 1, 0xaa);
	bios_add_faults("misseek at 1");
	assert_int_equal(bios_format(5, 0, 17), 0);
	assert_true(bios_holds(6, 0, 1, 0));
	assert_int_equal(bios.counters->stray_writes, 1);
}

static void format_past_the_end_stop_erases_cylinder_0(void **state)
{
	(void)state;
	bios_start(.drive = "ST-225");
	write_byte(0, 0, 1, 1, 0xaa);
	assert_int_equal(bios_format(670, 0, 17), 0);
	assert_int_equal(bios.counters->reserved_formats, 1);
	assert_true(bios_holds(0, 0, 1, 0xaa));
	assert_int_equal(bios_format(671, 0, 17), 0);
	assert_true(bios_holds(0, 0, 1, 0));
	assert_int_equal(bios.counters->overruns, 1);
	bios_set_up();
	assert_int_equal(bios_run(READ | NO_RETRY, 0, 0, 1, 1), NO_ID);
}

static void an_older_drive_runs_into_its_stop(void **state)
{
	(void)state;
	bios_start(.drive = "ST-412");
	assert_int_equal(bios_run(SEEK, 400, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 305 + 8);
}

static void steps_that_come_too_fast_are_lost(void **state)
{
	(void)state;
	bios_start(.drive = "9415-5");
	assert_int_equal(bios_run(SEEK | 14, 300, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 100);
}

static void steps_sent_before_seek_complete_can_be_lost(void **state)
{
	(void)state;
	bios_start(.switches = "early-steps=lost");
	write_byte(5, 0, 1, 1, 0xaa);
	assert_int_equal(bios_run(SEEK, 20, 0, 1, 1), 0);
	bios_pause(200 * MS_NS);
	assert_int_equal(bios_run(SEEK, 5, 0, 1, 1), 0);
	assert_int_equal(bios.status, RDY);
	assert_int_equal(bios_format(9, 0, 17), 0);
	assert_true(bios_holds(5, 0, 1, 0));
	assert_int_equal(bios.counters->stray_writes, 1);

	/* The card's own RESTORE is not the host's fault. */
	bios_start(.card = "wd1002", .switches = "early-steps=lost");
	write_byte(5, 0, 1, 1, 0xaa);
	bios_reset();
	assert_int_equal(bios_run(READ | NO_RETRY, 5, 0, 1, 1), 0);
}

static void cylinder_1024_is_cylinder_0_to_a_wd1002(void **state)
{
	(void)state;
	bios_start(.card = "wd1002", .geometry = { 1224, 2, 17 });
	write_byte(1024, 0, 1, 1, 0xaa);
	assert_true(bios_holds(0, 0, 1, 0xaa));
	assert_int_equal(bios.counters->stray_writes, 1);
}

static void heads_8_and_up_alias_without_hs3en(void **state)
{
	(void)state;
	bios_start(.geometry = { 40, 15, 17 });
	write_byte(0, 9, 1, 1, 0x11);
	assert_true(bios_holds(0, 9, 1, 0x11));
	bios_out(CONTROL, 0);
	write_byte(0, 9, 1, 1, 0x22);
	assert_true(bios_holds(0, 1, 1, 0x22));
	bios.precomp = 20 / 4;
	write_byte(20, 1, 1, 1, 0x33);
	assert_true(bios_holds(20, 9, 1, 0x33));

	bios_start();
	bios_out(CONTROL, HS3EN);
	write_byte(0, 9, 1, 1, 0x44);
	assert_true(bios_holds(0, 1, 1, 0x44));
}

static void a_wd1006_finds_no_upper_heads_on_a_wd1003s_disk(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .formatted_by = "wd1003",
		   .geometry = { 9, 15, 17 });
	assert_int_equal(bios_run(READ, 0, 7, 1, 1), 0);
	assert_int_equal(bios_run(READ, 0, 8, 1, 1), NO_ID);
	bios_set("head-bits=3");
	assert_int_equal(bios_run(READ, 0, 8, 1, 1), 0);
}

static void wrong_parameters_send_a_write_to_the_wrong_track(void **state)
{
	(void)state;
	bios_start();
	assert_int_equal(bios_run(SET_PARAMETERS, 0, 1, 1, 17), 0);
	write_byte(0, 1, 17, 2, 0xaa);
	assert_true(bios_holds(1, 0, 1, 0xaa));
	bios_reset();
	write_byte(1, 0, 17, 2, 0xbb);
	assert_true(bios_holds(2, 0, 1, 0xbb));
	bios.expected_violations = 1;
}

static void wrong_precompensation_is_counted(void **state)
{
	(void)state;
	bios_start(.drive = "ST-225");
	bios.precomp = 300 / 4;
	write_byte(299, 3, 17, 2, 0);
	assert_int_equal(bios.counters->wrong_precomp, 0);
	bios.precomp = 0xff;
	write_byte(299, 3, 17, 3, 0);
	assert_int_equal(bios.counters->wrong_precomp, 2);
}

static void a_reset_tears_a_sector(void **state)
{
	(void)state;
	bios_start();
	memset(bios.data, 0xaa, 512);
	bios_issue(WRITE, 0, 0, 2, 1);
	bios_give(bios.data);
	bios_pause(sim_next_event(bios.sim) - bios.now);
	bios_pause(sim_next_event(bios.sim) - bios.now - 400000);
	bios_reset();
	assert_int_equal(bios_run(READ, 0, 0, 2, 1), BAD_ECC);
	assert_int_equal(bios.data[200], 0xaa);
	assert_int_equal(bios.data[300], 0);
	assert_int_equal(bios.counters->torn_writes, 1);
}

static void a_reset_before_the_last_word_writes_nothing(void **state)
{
	(void)state;
	bios_start();
	bios_issue(WRITE, 0, 0, 2, 1);
	sim_write(bios.sim, bios.now, DATA, 2, 0xaaaa);
	bios_pause(3 * TURN_NS);
	bios_reset();
	assert_int_equal(bios.counters->writes, 0);
}

static void a_power_cut_tears_a_format(void **state)
{
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];

	(void)state;
	bios_start();
	write_byte(0, 0, 1, 17, 0xaa);
	memset(bios.data, 0, 512);
	bios_issue(FORMAT, 0, 0, 1, 17);
	bios_give(bios.data);
	bios_pause(sim_next_event(bios.sim) - bios.now - TURN_NS / 2);
	bios_power_off();
	bios_power_on();
	assert_int_equal(wdsim_track(bios.disk, 0, 0, slots), 17);
	assert_int_equal(slots[8].sector, 0);
	assert_int_equal(slots[9].sector, 4);
	assert_true(bios_holds(0, 0, 4, 0xaa));
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), NO_ID);
}

static void another_coding_looks_blank(void **state)
{
	static const char *const others[] = { "other", "wd1006-rll" };

	(void)state;
	for (int i = 0; i < 2; i++) {
		bios_start(.formatted_by = others[i], .faults = "marked 0 0 2");
		memset(bios.data, 0xaa, 512);
		assert_true(wdsim_put_data(bios.disk, 0, 0, 1, bios.data));
		assert_int_equal(bios_run(READ, 0, 0, 1, 1), NO_ID);
		assert_true(bios_holds(0, 0, 1, 0xaa));
		assert_int_equal(bios_format(0, 0, 17), 0);
		assert_true(bios_holds(0, 0, 1, 0));
		assert_int_equal(bios_run(VERIFY, 0, 0, 1, 17), 0);
	}
}

static void an_rll_rom_translates_to_17_sectors(void **state)
{
	(void)state;
	bios_start(.geometry = { 40, 4, 26 }, .switches = "translate=yes");
	assert_int_equal(bios_run(SET_PARAMETERS, 0, 3, 1, 17), 0);
	write_byte(0, 1, 10, 1, 0xaa);
	assert_true(bios_holds(0, 1, 1, 0xaa));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(format_erases_whatever_is_under_the_head),
		bios_test(format_past_the_end_stop_erases_cylinder_0),
		bios_test(an_older_drive_runs_into_its_stop),
		bios_test(steps_that_come_too_fast_are_lost),
		bios_test(steps_sent_before_seek_complete_can_be_lost),
		bios_test(cylinder_1024_is_cylinder_0_to_a_wd1002),
		bios_test(heads_8_and_up_alias_without_hs3en),
		bios_test(a_wd1006_finds_no_upper_heads_on_a_wd1003s_disk),
		bios_test(wrong_parameters_send_a_write_to_the_wrong_track),
		bios_test(wrong_precompensation_is_counted),
		bios_test(a_reset_tears_a_sector),
		bios_test(a_reset_before_the_last_word_writes_nothing),
		bios_test(a_power_cut_tears_a_format),
		bios_test(another_coding_looks_blank),
		bios_test(an_rll_rom_translates_to_17_sectors),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
