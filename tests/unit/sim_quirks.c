// SPDX-License-Identifier: GPL-2.0-only
/* What some cards, drives and emulators do, and other formats on a disk. */
#include "support/bios.h"

static uint8_t lines(unsigned int port)
{
	return bios_in(port) & (RDY | WF | SC);
}

static void a_drive_faults_on_a_head_that_it_lacks(void **state)
{
	(void)state;
	bios_start(.switches = "select-fault=yes");
	assert_int_equal(bios_run(SET_PARAMETERS, 0, 15, 1, 17), 0);
	assert_int_equal(bios.status, RDY | WF | SC);
	assert_int_equal(bios_run(RESTORE, 0, 4, 1, 1), ABORTED);
	assert_int_equal(bios_run(READ, 0, 4, 1, 1), ABORTED);
	assert_int_equal(bios_run(VERIFY, 0, 3, 17, 2), ABORTED);
	bios_out(SDH, 0xa3);
	assert_int_equal(lines(STATUS), RDY | SC);
	assert_int_equal(bios_run(READ, 0, 3, 1, 1), 0);
}

static void non_latched_mode_shows_the_drive_only_at_3f6(void **state)
{
	(void)state;
	bios_start(.switches = "drive-select=non-latched");
	assert_int_equal(lines(STATUS), 0);
	assert_int_equal(lines(CONTROL), RDY | SC);
	bios_issue(WRITE, 0, 0, 1, 1);
	assert_int_equal(lines(STATUS), RDY | SC);
}

static void an_abort_freezes_the_lines_until_a_reset(void **state)
{
	(void)state;
	bios_start(.switches = "abort-status=frozen");
	assert_int_equal(bios_run(0xec, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_run(SEEK, 30, 0, 1, 1), 0);
	assert_int_equal(bios.status, RDY | SC);
	bios_add_faults("notready at 1 for 1");
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), ABORTED);
	bios_pause(2000 * MS_NS);
	assert_int_equal(lines(CONTROL), 0);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), ABORTED);
	bios_reset();
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
}

static void err_is_stale_until_a_write_has_its_data(void **state)
{
	static const uint8_t opcodes[] = { WRITE, FORMAT };

	(void)state;
	bios_start();
	for (int i = 0; i < 2; i++) {
		assert_int_equal(bios_run(VERIFY, 0, 0, 18, 1), NO_ID);
		bios_issue(opcodes[i], 0, 0, 1, 1);
		assert_int_equal(bios_wait(), RDY | SC | DRQ | ERR);
		assert_int_equal(bios_in(ERROR), NO_ID);
		bios_give(bios.data);
		assert_int_equal(bios_wait(), RDY | SC);
	}
	bios_set("stale-error=no");
	assert_int_equal(bios_run(VERIFY, 0, 0, 18, 1), NO_ID);
	bios_issue(WRITE, 0, 0, 1, 1);
	assert_int_equal(bios_wait(), RDY | SC | DRQ);
}

/* A real track had 943 us slots in a turn of 16.82 ms, and 793 us unused. */
static void a_wd1003_formats_as_the_measured_track(void **state)
{
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	unsigned int pitch;

	(void)state;
	bios_start();
	assert_int_equal(bios_format(1, 0, 17), 0);
	for (unsigned int cylinder = 0; cylinder < 2; cylinder++) {
		assert_int_equal(wdsim_track(bios.disk, cylinder, 0, slots),
				 17);
		pitch = slots[1].offset - slots[0].offset;
		assert_int_equal(pitch * 16820 / 10416, 943);
		assert_in_range((10416 - 17 * pitch) * 16820 / 10416, 785, 801);
	}
	bios_start(.card = "wd1003", .geometry = { 9, 1, 18 });
	assert_int_equal(bios_format(1, 0, 18), 0);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 36), 0);
}

static void a_format_from_sector_0_reads_within_a_track(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .from_sector_0 = true);
	memset(bios.data, 0xaa, 512);
	assert_int_equal(bios_run(WRITE, 1, 0, 0, 1), 0);
	assert_true(bios_holds(1, 0, 0, 0xaa));
	assert_int_equal(bios_run(READ, 1, 0, 0, 17), 0);
	assert_int_equal(bios_run(READ, 1, 0, 16, 2), NO_ID);
	bios_set("sector-zero=aborted");
	assert_int_equal(bios_run(READ, 1, 0, 0, 1), ABORTED);
}

static void ids_of_another_size_match_nothing(void **state)
{
	(void)state;
	bios_start(.other_size = true);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), NO_ID);
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
}

static void a_second_drive_has_its_own_faults_and_switches(void **state)
{
	(void)state;
	bios_create(0, (struct wdsim_options){ .card = "wd1006" });
	bios_create(1, (struct wdsim_options){ .switches = "select-fault=yes",
					       .faults = "offset 1" });
	bios_power_on();
	assert_int_equal(bios_run(READ | NO_RETRY, 5, 0, 1, 1), 0);
	assert_int_equal(bios_run(READ | NO_RETRY, 5, 4, 1, 1), NO_ID);
	bios.unit = 1;
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 0, 1, 1), NO_ID);
	assert_int_equal(bios_run(READ | NO_RETRY, 9, 4, 1, 1), ABORTED);
	assert_int_equal(bios_run(WRITE, 9, 0, 1, 1), 0);
	assert_int_equal(wdsim_counters(sim_disk(bios.sim, 1))->writes, 1);
	assert_int_equal(bios.counters->writes, 0);
}

static void expect_2_ms(uint8_t opcode, unsigned int cylinder,
			unsigned int sector, unsigned int count, uint8_t error)
{
	uint64_t start = bios.now;

	assert_int_equal(bios_run(opcode, cylinder, 0, sector, count), error);
	assert_in_range(bios.now - start, 2 * MS_NS, 2 * MS_NS + 250000);
}

static void in_an_emulator_nothing_rotates(void **state)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006" };

	(void)state;
	for (int i = 0; i < 3; i++) {
		bios_start(.card = cards[i], .switches = "rotation=no");
		expect_2_ms(READ, 30, 1, 1, 0);
		expect_2_ms(READ, 30, 1, 1, 0);
		expect_2_ms(READ, 30, 2, 1, 0);
		expect_2_ms(READ, 30, 18, 1, NO_ID);
		expect_2_ms(VERIFY, 9, 1, 200, 0);
		expect_2_ms(WRITE, 39, 5, 1, 0);
		expect_2_ms(FORMAT, 20, 1, 17, 0);
		expect_2_ms(SEEK, 35, 1, 1, 0);
		expect_2_ms(RESTORE, 0, 1, 1, 0);
	}
	for (int i = 0; i < 200; i++, bios_pause(100000))
		assert_false(bios_in(CONTROL) & IDX);
}

static void expect_the_end(uint8_t opcode)
{
	bios_issue(opcode, 0, 0, 1, 1);
	bios_reset();
	assert_true(bios.status & BSY);
	bios.expected_violations = 1;
}

static void some_commands_end_an_emulator(void **state)
{
	(void)state;
	bios_start(.switches = "rotation=no");
	expect_the_end(READ | LONG);
	bios_start(.switches = "rotation=no");
	expect_the_end(WRITE | LONG | NO_RETRY);
	bios_start(.switches = "absent-drive=fatal");
	bios_out(SDH, 0xb0);
	assert_int_equal(bios_in(STATUS), 0);
	bios.unit = 1;
	expect_the_end(SET_PARAMETERS);
}

static void an_emulator_formats_in_its_own_way(void **state)
{
	(void)state;
	bios_start(.switches = "format-busy=yes format-sector=checked");
	bios_issue(FORMAT, 0, 0, 18, 17);
	assert_int_equal(bios_wait(), BSY | DRQ);
	bios_give(bios.data);
	assert_int_equal(bios_wait(), RDY | SC | ERR);
	assert_int_equal(bios_in(ERROR), NO_ID);
	assert_int_equal(bios.counters->formats, 0);
	assert_int_equal(bios_run(FORMAT, 0, 0, 17, 17), 0);
	assert_int_equal(bios.counters->formats, 1);
}

static void an_emulator_computes_a_place_in_its_image(void **state)
{
	(void)state;
	bios_start(.switches = "addressing=image");
	memset(bios.data, 0xaa, 512);
	assert_int_equal(bios_run(WRITE, 3, 4, 17, 1), 0);
	assert_true(bios_holds(4, 0, 17, 0xaa));
	assert_int_equal(bios_run(READ, 4, 1, 0, 1), 0);
	assert_int_equal(bios.data[0], 0xaa);
	assert_int_equal(bios_run(VERIFY, 3, 5, 1, 1), NO_ID);
	assert_int_equal(bios_run(VERIFY, 3, 0, 18, 1), NO_ID);
	assert_int_equal(bios_run(VERIFY, 39, 4, 1, 1), NO_ID);
	assert_int_equal(bios_run(VERIFY, 900, 0, 1, 1), NO_ID);

	assert_int_equal(bios_run(SET_PARAMETERS, 0, 15, 1, 26), 0);
	assert_int_equal(bios_run(WRITE, 1, 0, 1, 1), 0);
	assert_true(bios_holds(6, 0, 16 * 26 - 6 * 68 + 1, 0xaa));
	assert_int_equal(bios.counters->stray_writes, 2);
	bios_reset();
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), NO_ID);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(a_drive_faults_on_a_head_that_it_lacks),
		bios_test(non_latched_mode_shows_the_drive_only_at_3f6),
		bios_test(an_abort_freezes_the_lines_until_a_reset),
		bios_test(err_is_stale_until_a_write_has_its_data),
		bios_test(a_wd1003_formats_as_the_measured_track),
		bios_test(a_format_from_sector_0_reads_within_a_track),
		bios_test(ids_of_another_size_match_nothing),
		bios_test(a_second_drive_has_its_own_faults_and_switches),
		bios_test(in_an_emulator_nothing_rotates),
		bios_test(some_commands_end_an_emulator),
		bios_test(an_emulator_formats_in_its_own_way),
		bios_test(an_emulator_computes_a_place_in_its_image),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
