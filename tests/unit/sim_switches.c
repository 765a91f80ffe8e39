// SPDX-License-Identifier: GPL-2.0-only
/* Every value of every switch shows to a host, and no mix of them crashes. */
#include <stdio.h>
#include <stdlib.h>

#include "support/bios.h"
#include "support/monkey.h"

#define FAULTS                                                             \
	"burst 1 0 2 9 3\nburst 1 0 5 9 9\nburst 1 0 6 9 20\nnoid 1 0 7\n" \
	"nodam 1 0 8\nmarked 1 0 9\nburst 1 0 9 0 1\n"

#define MOVING_FAULTS \
	"offset -1 head 1\nfading 0 0 0.3\ndrift -99 1\npowercycle 0.02 for 0.01\n"

static uint64_t trace;

static void note(uint64_t value)
{
	trace = (trace ^ value) * 0x100000001b3ULL;
}

static void note_registers(void)
{
	for (unsigned int port = ERROR; port <= STATUS; port++)
		note(bios_in(port));
	note(bios.now);
	note(bios.irqs);
}

static void run(uint8_t opcode, unsigned int cylinder, unsigned int head,
		unsigned int sector, unsigned int count)
{
	note(bios_run(opcode, cylinder, head, sector, count));
	note(bios.data[0] | bios.moved << 8 | bios.check_bytes << 16);
	note(bios.corrected);
	note_registers();
}

static void meet_errors(void)
{
	for (unsigned int sector = 1; sector <= 9; sector++) {
		run(READ, 1, 0, sector, 2);
		run(READ | NO_RETRY, 1, 0, sector, 1);
	}
	run(VERIFY, 1, 0, 1, 3);
	run(READ, 1, 0, 30, 1);
	run(READ, 1, 0, 0, 1);
	run(READ, 1, 5, 1, 1);
	run(READ, 2049, 0, 1, 1);
	run(SEEK, 2049, 0, 1, 1);
	run(0xec, 20, 0, 1, 1);
	run(SEEK, 100, 0, 1, 1);
	run(READ | NO_RETRY, 3, 0, 1, 1);
	run(RESTORE, 0, 0, 1, 1);
}

static void use_the_cache(void)
{
	static const uint8_t opcodes[] = { READ, VERIFY, READ | LONG };

	for (int i = 0; i < 6; i++)
		run(opcodes[i / 2], 2, 0, 16, 1);
	run(READ, 2, 0, 16, 1);
	bios_pause(5 * TURN_NS);
	run(READ, 2, 1, 1, 1);
	run(SEEK, 2, 1, 1, 1);
	run(READ, 2, 1, 1, 1);
}

static void write_and_format(void)
{
	run(WRITE, 3, 0, 16, 4);
	run(VERIFY, 3, 0, 16, 4);
	note(bios_format(4, 0, 17));
	run(READ, 4, 0, 9, 1);
	note(bios_format(5, 8, 17));
	run(READ, 5, 0, 1, 1);
	note(bios_format(6, 5, 17));
	run(READ, 6, 1, 1, 1);
	bios_add_faults("writefault 1");
	note(bios_format(4, 0, 17));
	run(READ, 4, 0, 1, 1);
	run(WRITE, 3, 0, 1, 20);
	bios_reset();
	bios_set_up();
}

static void format_after_an_error(void)
{
	run(VERIFY, 7, 0, 30, 1);
	bios_issue(FORMAT, 7, 0, 19, 17);
	note(bios_wait());
	memset(bios.data, 0, WDSIM_SECTOR_BYTES);
	bios_give(bios.data);
	note(bios_wait());
}

/* Whether a sector is found at once, over every angle of the platter. */
static void sweep_the_angles(void)
{
	bios_pause(2 * TURN_NS - bios.now % TURN_NS);
	for (uint64_t i = 0; i < 50; i++) {
		bios_pause(2 * TURN_NS - bios.now % TURN_NS - i * 10000);
		run(VERIFY, 0, i & 1, 1, 1);
	}
}

static void change_drives(void)
{
	bios.unit = 1;
	run(SEEK | 13, 44, 0, 1, 1);
	bios.unit = 0;
	run(READ, 30, 0, 1, 1);
	bios.unit = 1;
	run(READ, 1, 0, 1, 1);
	bios.unit = 0;
}

static void break_the_rules(void)
{
	bios_issue(READ, 1, 0, 6, 1);
	note(bios_in(CONTROL));
	note_registers();
	bios_out(SDH, 0xb0);
	note_registers();
	bios_wait();
	note_registers();
	bios_issue(SEEK, 9, 0, 1, 1);
	note(bios_wait());

	bios_out(CONTROL, RST);
	bios_pause(5000);
	bios_out(CONTROL, MASK_IRQ);
	bios_wait();
	run(VERIFY, 30, 0, 17, 2);
	bios_reset();
	run(DIAGNOSE, 0, 0, 1, 1);
	bios_issue(WRITE, 0, 0, 1, 1);
	note(bios_in(CONTROL));
	bios.expected_violations = bios.counters->violations;
}

/* The model would report each broken rule of each run. */
static void quietly(void (*function)(void))
{
	FILE *complaints = stderr;

	stderr = fopen("/dev/null", "w");
	function();
	fclose(stderr);
	stderr = complaints;
}

/* A digest of all that the host sees in a run that touches everything. */
static uint64_t observe(const char *card, const char *setting)
{
	assert_int_equal(bios_end(NULL), 0);
	bios_create(0, (struct wdsim_options){ .card = card,
					       .interleave = 1,
					       .switches = setting,
					       .faults = FAULTS });
	bios_create(1, (struct wdsim_options){ .card = card });
	bios_power_on();
	bios_set_up();
	trace = 0;
	meet_errors();
	use_the_cache();
	write_and_format();
	format_after_an_error();
	sweep_the_angles();
	change_drives();
	assert_int_equal(bios.counters->violations, 0);
	quietly(break_the_rules);
	return trace;
}

static bool shows(const char *setting)
{
	static const char *const cards[] = { "wd1003", "wd1006-rll", "wd1002" };
	static uint64_t plain[3];

	for (int i = 0; i < 3; i++) {
		if (!plain[i])
			plain[i] = observe(cards[i], "");
		if (observe(cards[i], setting) != plain[i])
			return true;
	}
	return false;
}

/* The first is what this drive does anyway; sim_quirks.c has the fatal ones. */
static bool is_exempt(const char *setting)
{
	return strstr("past-end=recalibrate rotation=no absent-drive=fatal",
		      setting);
}

static void every_switch_shows(void **state)
{
	unsigned int idle = 0;

	(void)state;
	assert_false(shows("command-us=300"));
	for (size_t i = 0; i < wdsim_nr_switches; i++) {
		const char *value = wdsim_switches[i].values;
		char setting[64];

		while ((value = strchr(value, ' '))) {
			value++;
			snprintf(setting, sizeof(setting), "%s=%.*s",
				 wdsim_switches[i].name,
				 (int)strcspn(value, " "), value);
			if (!is_exempt(setting) && !shows(setting)) {
				print_message("%s changes nothing\n", setting);
				idle++;
			}
		}
	}
	assert_int_equal(idle, 0);
}

static void set_at_random(struct wdsim *disk, const struct wdsim_switch *sw,
			  unsigned int *seed)
{
	const char *value = sw->values;
	struct wdsim_error error;
	char setting[64];

	while (strchr(value, ' ') && rand_r(seed) % 2)
		value = strchr(value, ' ') + 1;
	snprintf(setting, sizeof(setting), "%s=%.*s", sw->name,
		 (int)strcspn(value, " "), value);
	assert_int_equal(wdsim_set(disk, setting, &error), 0);
}

static void any_mix_bears_a_host_that_heeds_no_rule(void **state)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
					     "wd1006-rll" };
	struct wdsim_error error;
	uint8_t script[600];

	(void)state;
	for (unsigned int run = 0, seed = 1; run < 100; run++) {
		const char *path = monkey_drive(cards[run % 4]);
		struct wdsim *disk = wdsim_open(path, WDSIM_CHANGE, &error);

		for (size_t i = 0; i < wdsim_nr_switches; i++)
			set_at_random(disk, &wdsim_switches[i], &seed);
		assert_int_equal(wdsim_add_faults(disk, MOVING_FAULTS, &error),
				 0);
		wdsim_close(disk);
		for (size_t i = 0; i < sizeof(script); i++)
			script[i] = (uint8_t)rand_r(&seed);
		monkey_tour(path);
		monkey_play(path, script, sizeof(script));
		disk = wdsim_open(path, WDSIM_VIEW, &error);
		assert_non_null(disk);
		assert_true(wdsim_counters(disk)->commands > 0);
		wdsim_close(disk);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(every_switch_shows),
		cmocka_unit_test(any_mix_bears_a_host_that_heeds_no_rule),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
