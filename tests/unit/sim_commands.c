// SPDX-License-Identifier: GPL-2.0-only
/* The model's handshakes, its timing, and the violations that it counts. */
#include <stdio.h>

#include "support/bios.h"

static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
				     "wd1006-rll" };

static uint8_t pattern(size_t offset)
{
	return (uint8_t)(offset * 7 + offset / 512);
}

/* It crosses heads and a cylinder. */
static void round_trip(unsigned int count)
{
	size_t size = (size_t)count * 512;
	uint8_t sector[512];

	for (size_t i = 0; i < size; i++)
		bios.data[i] = pattern(i);
	bios.irqs = 0;
	assert_int_equal(bios_run(WRITE, 7, 3, 16, count), 0);
	assert_int_equal(bios.irqs, count);
	assert_int_equal(bios_in(COUNT), 0);
	assert_true(wdsim_stored_data(bios.disk, 8, 0, 1, sector));
	assert_memory_equal(sector, bios.data + 1024, 512);

	memset(bios.data, 0, size);
	assert_int_equal(bios_run(READ, 7, 3, 16, count), 0);
	assert_int_equal(bios.irqs, 2 * count);
	for (size_t i = 0; i < size; i++)
		if (bios.data[i] != pattern(i))
			fail_msg("byte %zu differs", i);
	assert_int_equal(bios_run(VERIFY, 7, 3, 16, count), 0);
	assert_int_equal(bios.irqs, 2 * count + 1);
	assert_int_equal(bios.status, RDY | SC);
}

static void every_card_moves_256_sectors(void **state)
{
	(void)state;
	for (int i = 0; i < 4; i++) {
		bios_start(.card = cards[i]);
		round_trip(256);
		assert_int_equal(bios.counters->writes, 256);
		assert_int_equal(bios.counters->stray_writes, 0);
	}
}

static void try_values(const struct wdsim_switch *sw)
{
	const char *value = sw->values;
	char setting[64];

	/* The default comes last, which sets the switch back. */
	do {
		value = strchr(value, ' ') ? strchr(value, ' ') + 1 :
					     sw->values;
		snprintf(setting, sizeof(setting), "%s=%.*s", sw->name,
			 (int)strcspn(value, " "), value);
		bios_set(setting);
		assert_int_equal(bios_format(8, 0, 17), 0);
		round_trip(4);
	} while (value != sw->values);
}

static void a_correct_host_works_with_every_switch(void **state)
{
	(void)state;
	for (int i = 0; i < 3; i++) {
		bios_start(.card = cards[i]);
		for (size_t n = 0; n < wdsim_nr_switches; n++)
			try_values(&wdsim_switches[n]);
	}
}

/* Tenths of a revolution for a track, starting just before the index. */
static unsigned int tenths_for_track(uint8_t opcode)
{
	uint64_t start;

	bios_pause(2 * TURN_NS - bios.now % TURN_NS - 600000);
	start = bios.now;
	assert_int_equal(bios_run(opcode, 0, 0, 1, 17), 0);
	return (10 * (bios.now - start) + TURN_NS / 2) / TURN_NS;
}

static void interleave_and_card_set_the_time_of_a_track(void **state)
{
	(void)state;
	static const struct {
		const char *card;
		unsigned int interleave, tenths;
	} rows[] = {
		{ "wd1003", 3, 29 }, { "wd1003", 2, 19 }, { "wd1003", 1, 170 },
		{ "wd1002", 2, 19 }, { "wd1006", 1, 10 }, { "wd1006", 3, 29 },
	};

	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++) {
		bios_start(.card = rows[i].card,
			   .interleave = rows[i].interleave);
		assert_int_equal(tenths_for_track(READ), rows[i].tenths);
		assert_int_equal(tenths_for_track(WRITE), rows[i].tenths);
		assert_int_equal(tenths_for_track(VERIFY), rows[i].tenths);
	}
}

/* At 2:1 there are 1005 us between a field and the next ID; the host takes 200. */
static void the_cards_delay_counts_once(void **state)
{
	(void)state;
	bios_start(.interleave = 2, .switches = "command-us=700");
	assert_int_equal(tenths_for_track(READ), 29);
	bios_set("command-us=850");
	assert_in_range(tenths_for_track(READ), 170, 200);
}

static uint64_t ms_to_seek(uint8_t opcode, unsigned int cylinder)
{
	uint64_t start = bios.now;

	assert_int_equal(bios_run(opcode, cylinder, 0, 1, 1), 0);
	return (bios.now - start) / MS_NS;
}

static void seeks_take_the_drives_time(void **state)
{
	(void)state;
	bios_start(.drive = "ST-225", .switches = "seek-irq=settled");
	assert_int_equal(ms_to_seek(SEEK, 614), 150);
	assert_int_equal(ms_to_seek(SEEK, 613), 20);
	assert_int_equal(ms_to_seek(SEEK | 6, 513), 99 * 3 + 20);
	assert_int_equal(ms_to_seek(RESTORE, 0), 513 * 20);
	assert_int_equal(bios.counters->seeks, 4);
	bios_set("seek-irq=early");
	assert_int_equal(ms_to_seek(SEEK, 614), 21);
	assert_int_equal(bios.status, RDY);
}

static void a_d5126_seeks_as_one_was_measured(void **state)
{
	(void)state;
	bios_start(.drive = "D5126", .switches = "seek-irq=settled");
	assert_in_range(ms_to_seek(SEEK, 613), 199, 201);
	assert_in_range(ms_to_seek(SEEK, 613 - 256), 101, 103);
	assert_in_range(ms_to_seek(SEEK, 613 - 256 - 64), 40, 42);
	assert_in_range(ms_to_seek(SEEK, 613 - 256 - 65), 15, 16);
}

static void a_seek_after_a_change_of_drive_needs_an_id(void **state)
{
	(void)state;
	bios_create(0,
		    (struct wdsim_options){ .switches = "drive-change=scanned",
					    .faults = "misseek at 1" });
	bios_create(1, (struct wdsim_options){ .blank = true });
	bios_power_on();
	assert_int_equal(bios_run(SEEK, 5, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 6);
	bios.unit = 1;
	assert_int_equal(bios_run(SEEK, 5, 0, 1, 1), NO_ID);
	assert_int_equal(wdsim_position(sim_disk(bios.sim, 1)), 0);
	assert_int_equal(bios_run(RESTORE, 0, 0, 1, 1), 0);
	assert_int_equal(bios_run(SEEK, 5, 0, 1, 1), 0);
	bios.unit = 0;
	assert_int_equal(bios_run(SEEK, 9, 0, 1, 1), 0);
	assert_int_equal(wdsim_position(bios.disk), 9);
}

static void format_writes_in_one_revolution_from_the_index(void **state)
{
	(void)state;
	bios_start(.blank = true);
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_in_range(bios.now, 2 * TURN_NS, 2 * TURN_NS + 10000);
	assert_int_equal(bios_run(READ, 0, 1, 1, 1), NO_ID);
	assert_int_equal(bios_run(READ, 0, 0, 17, 1), 0);
	assert_int_equal(bios.counters->formats, 1);
}

static void the_wd1006_answers_from_its_cache(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .interleave = 1,
		   .switches = "read-ahead=4");
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	bios_pause(TURN_NS);
	assert_int_equal(bios.counters->reads, 5);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	assert_int_equal(bios.counters->reads, 5);
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	assert_int_equal(bios.counters->reads, 6);

	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	bios_pause(TURN_NS);
	memset(bios.data, 0x5a, 512);
	assert_int_equal(bios_run(WRITE, 0, 0, 2, 1), 0);
	assert_int_equal(bios_run(READ, 0, 0, 1, 2), 0);
	assert_int_equal(bios.data[512], 0x5a);
	assert_int_equal(bios.counters->cache_hits, 1);
}

static void each_buffered_sector_has_its_own_interrupt(void **state)
{
	(void)state;
	bios_start(.card = "wd1006", .interleave = 1);
	bios_issue(READ, 0, 0, 1, 2);
	bios_pause(2 * TURN_NS);
	bios_take(bios.data);
	bios_pause(19000);
	assert_false(bios.irq_level);
	assert_int_equal(bios_in(CONTROL) & (BSY | DRQ), BSY);
	bios_pause(1000);
	assert_int_equal(bios.irqs, 2);
}

/* Whatever the cache and its switches do, a read gives what was written. */
static void random_commands_agree_with_a_plain_array(void **state)
{
	(void)state;
	static const char *const settings[] = {
		"",
		"cache-repeat=no write-buffer=16",
		"read-ahead-to=cylinder cache-flush=write cache-verify=yes",
	};

	for (uint32_t run = 0, random = 1; run < 3; run++) {
		uint8_t truth[100] = { 0 };

		bios_start(.card = "wd1006", .interleave = 1,
			   .switches = settings[run]);
		for (int i = 0; i < 400; i++) {
			static const uint8_t opcodes[] = { READ,   READ, READ,
							   READ,   READ, WRITE,
							   VERIFY, SEEK };
			unsigned int lba, count;
			uint8_t opcode;

			random = random * 1664525 + 1013904223;
			lba = 45 + (random >> 8) % 30;
			count = 1 + (random >> 16) % (i % 4 ? 3 : 20);
			opcode = opcodes[random >> 29];
			memset(bios.data, i, (size_t)count * 512);
			assert_int_equal(bios_run(opcode, lba / 68,
						  lba / 17 % 4, lba % 17 + 1,
						  count),
					 0);
			if (opcode == WRITE)
				memset(truth + lba, i, count);
			for (size_t n = 0; opcode == READ && n < count; n++)
				assert_int_equal(bios.data[512 * n],
						 truth[lba + n]);
			bios_pause(random % 3 * (random % TURN_NS));
		}
		assert_true(bios.counters->cache_hits > 10);
	}
}

static void diagnose_and_reset_leave_the_documented_registers(void **state)
{
	(void)state;
	bios_start();
	assert_int_equal(bios_run(DIAGNOSE, 300, 2, 5, 9), 0);
	assert_int_equal(bios.irqs, 1);
	assert_int_equal(bios_in(ERROR), 1);
	assert_int_equal(bios_in(COUNT), 1);
	assert_int_equal(bios_in(CYL_LOW) | bios_in(CYL_HIGH) | bios_in(SDH),
			 0);
	bios_issue(READ, 0, 0, 99, 1);
	bios_add_faults("diagnose 3");
	bios_reset();
	assert_int_equal(bios.status, RDY | SC);
	assert_int_equal(bios_in(ERROR), 3);
	assert_int_equal(bios.irqs, 1);
}

static void no_status_bit_is_valid_beside_bsy(void **state)
{
	(void)state;
	bios_start(.switches = "busy-status=wrong");
	bios_issue(READ, 0, 0, 1, 1);
	assert_int_equal(bios_in(CONTROL) & ~IDX,
			 BSY | WF | SC | DRQ | CORR | ERR);
	assert_int_equal(bios_wait(), RDY | SC | DRQ);
}

static void a_masked_interrupt_waits(void **state)
{
	(void)state;
	bios_create(0, (struct wdsim_options){ .card = "wd1006" });
	bios_power_on();
	bios_issue(RESTORE, 0, 0, 1, 1);
	bios_pause(MS_NS);
	assert_false(bios.irq_level);
	bios_out(CONTROL, 0);
	bios_in(CONTROL);
	assert_true(bios.irq_level);
	bios_in(STATUS);
	assert_false(bios.irq_level);
}

static void asking_for_what_is_not_there_is_no_violation(void **state)
{
	(void)state;
	bios_start();
	assert_int_equal(bios_run(0xec, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_run(READ, 0, 0, 18, 1), NO_ID);
	assert_int_equal(bios_run(READ, 0, 5, 1, 1), NO_ID);
	assert_int_equal(bios_run(READ, 900, 0, 1, 1), NO_ID);
	bios.unit = 1;
	assert_int_equal(bios_run(SET_PARAMETERS, 0, 3, 1, 17), 0);
	assert_int_equal(bios.status, 0);
	assert_int_equal(bios_run(RESTORE, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_run(WRITE, 0, 0, 1, 1), ABORTED);
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios.status, 0);
}

static void a_card_without_drives_still_answers(void **state)
{
	(void)state;
	bios_power_on();
	assert_int_equal(bios_run(DIAGNOSE, 0, 0, 1, 1), 0);
	assert_int_equal(bios_in(ERROR), 1);
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), ABORTED);
}

static void expect_violation(const char *words)
{
	char text[WDSIM_VIOLATION_BYTES];

	assert_true(wdsim_violation(bios.disk, 0, text));
	assert_non_null(strstr(text, words));
	bios.expected_violations = 1;
	bios_start();
}

static void wrong_handshakes_are_counted(void **state)
{
	(void)state;
	bios_start();
	bios_issue(READ, 0, 0, 1, 1);
	bios_out(STATUS, READ);
	expect_violation("while BSY");

	bios_issue(WRITE, 0, 0, 1, 1);
	bios_out(SECTOR, 2);
	expect_violation("while DRQ");

	bios_issue(READ, 0, 0, 1, 1);
	sim_read(bios.sim, bios.now, DATA, 2);
	expect_violation("without DRQ");

	bios_issue(WRITE, 0, 0, 1, 1);
	sim_read(bios.sim, bios.now, DATA, 2);
	expect_violation("direction");

	bios_issue(WRITE, 0, 0, 1, 1);
	bios_out(DATA, 0);
	expect_violation("as a byte");

	bios_issue(READ | LONG, 0, 0, 1, 1);
	bios_wait();
	bios_take(bios.data);
	bios_in(DATA);
	expect_violation("within 2 us");

	bios_out(CONTROL, RST);
	bios_out(CONTROL, 0);
	expect_violation("5 us");
}

static void wrong_commands_are_counted(void **state)
{
	(void)state;
	bios_start();
	bios_out(SDH, 0x20);
	bios_out(STATUS, VERIFY);
	expect_violation("SDH 20");

	bios_format(0, 0, 26);
	expect_violation("18 fit");

	bios.data[0] = 1;
	bios_run(FORMAT, 0, 0, 1, 17);
	expect_violation("flag 01");

	bios_power_off();
	bios_create(1, (struct wdsim_options){ 0 });
	bios_power_on();
	assert_int_equal(bios_run(VERIFY, 0, 0, 1, 1), 0);
	bios.unit = 1;
	assert_int_equal(bios_format(0, 0, 17), 0);
	assert_int_equal(bios.counters->formats, 0);
	assert_int_equal(wdsim_counters(sim_disk(bios.sim, 1))->formats, 1);
	expect_violation("change of drive");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(every_card_moves_256_sectors),
		bios_test(a_correct_host_works_with_every_switch),
		bios_test(interleave_and_card_set_the_time_of_a_track),
		bios_test(the_cards_delay_counts_once),
		bios_test(seeks_take_the_drives_time),
		bios_test(a_d5126_seeks_as_one_was_measured),
		bios_test(a_seek_after_a_change_of_drive_needs_an_id),
		bios_test(format_writes_in_one_revolution_from_the_index),
		bios_test(the_wd1006_answers_from_its_cache),
		bios_test(each_buffered_sector_has_its_own_interrupt),
		bios_test(random_commands_agree_with_a_plain_array),
		bios_test(diagnose_and_reset_leave_the_documented_registers),
		bios_test(no_status_bit_is_valid_beside_bsy),
		bios_test(a_masked_interrupt_waits),
		bios_test(asking_for_what_is_not_there_is_no_violation),
		bios_test(a_card_without_drives_still_answers),
		bios_test(wrong_handshakes_are_counted),
		bios_test(wrong_commands_are_counted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
