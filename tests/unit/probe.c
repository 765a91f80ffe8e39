// SPDX-License-Identifier: GPL-2.0-only
/* The probe against damaged and misleading drives in the model. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/probe/probe.h"
#include "support/specimen.h"

#define SECOND_NS 1000000000ULL

#define DRIVE(...) ((struct wdsim_options){ __VA_ARGS__ })

static struct specimen specimen;
static struct probe probe;
static struct problem problem;

static int run(struct wdsim_options options, bool dos, enum probe_depth depth)
{
	int result;

	specimen_open(&specimen, &options, dos);
	result = probe_drive(&(struct disk){ .dev = specimen.dev }, depth,
			     &probe, &problem);
	specimen_close(&specimen);
	if (depth == PROBE_FULL && probe.state != PROBE_SILENT) {
		assert_true(specimen.counters.running_ns < 30 * SECOND_NS);
		assert_int_equal(specimen.counters.overruns, 0);
	}
	return result;
}

static void expect(struct wdsim_options options, bool dos,
		   enum probe_depth depth)
{
	const struct wdsim_geometry *truth = &specimen.geometry;
	unsigned int interleave = options.interleave ? options.interleave : 3;

	if (options.switches && strstr(options.switches, "rotation=no"))
		interleave = 0;
	if (run(options, dos, depth))
		fail_msg("%s", problem.text);
	if (probe.heads.value != truth->heads ||
	    probe.sectors.value != truth->sectors ||
	    probe.cylinders.value !=
		    (dos || depth == PROBE_CYLINDERS ? truth->cylinders : 0) ||
	    (depth != PROBE_QUICK && probe.interleave.value != interleave))
		fail_msg("found %u,%u,%u at %u:1 with '%s'",
			 probe.cylinders.value, probe.heads.value,
			 probe.sectors.value, probe.interleave.value,
			 options.faults ? options.faults : options.switches);
}

static void every_count_of_heads_is_found_on_a_bare_disk(void **state)
{
	unsigned int heads;

	for (heads = 1; heads < 16; heads++) {
		expect(DRIVE(.geometry = { 9, heads, 17 }), false, PROBE_FULL);
		assert_in_range(specimen.position, 0, 2);
	}
	/* Zeros on 16 heads look just like zeros on 8; DOS tells them apart. */
	expect(DRIVE(.geometry = { 9, 16, 17 }), true, PROBE_FULL);
	expect(DRIVE(.geometry = { 9, 8, 17 }), true, PROBE_FULL);
}

static void any_head_may_be_dead(void **state)
{
	unsigned int head;
	char faults[20];

	for (head = 0; head < 15; head++) {
		snprintf(faults, sizeof(faults), "deadhead %u", head);
		expect(DRIVE(.drive = "XT-1140", .faults = faults), true,
		       head % 2 ? PROBE_FULL : PROBE_QUICK);
		assert_int_equal(probe.dead_heads, BIT(head));
	}
	expect(DRIVE(.drive = "ST-225", .faults = "deadhead 3"), true,
	       PROBE_FULL);
	assert_int_equal(probe.heads.basis, BASIS_PARTITION_TABLE);
	expect(DRIVE(.drive = "ST-251", .faults = "deadhead 2\ndeadhead 3"),
	       false, PROBE_FULL);
}

static void a_bad_track_0_leaves_the_boot_sector(void **state)
{
	expect(DRIVE(.drive = "ST-225", .faults = "flaw 0 0 0 83000"), true,
	       PROBE_FULL);
	assert_int_equal(probe.cylinders.basis, BASIS_BOOT_SECTOR);
	assert_int_equal(probe.dead_heads, 0);
	expect(DRIVE(.drive = "ST-412", .faults = "notrack0"), true,
	       PROBE_QUICK);
}

static void missing_last_sectors_do_not_shorten_the_track(void **state)
{
	expect(DRIVE(.drive = "ST-238R",
		     .faults = "noid 0 0 26\nnoid 0 0 17\nnoid 0 1 26"),
	       false, PROBE_FULL);
}

static void slow_and_odd_cards_are_probed_in_time(void **state)
{
	expect(DRIVE(.geometry = { 9, 1, 26 }, .interleave = 1,
		     .switches = "quick-search=10 cache-long=yes"),
	       false, PROBE_FULL);
	expect(DRIVE(.drive = "ST-225", .card = "wd1002", .interleave = 1,
		     .switches = "command-us=3000"),
	       true, PROBE_FULL);
	expect(DRIVE(.drive = "ST-251", .switches = "missing-head=fault"), true,
	       PROBE_FULL);
	expect(DRIVE(.drive = "ST-225", .switches = "missing-head=alias"),
	       false, PROBE_FULL);
}

static void try_switch(const struct wdsim_switch *sw, const char *value)
{
	unsigned int sectors = 25;
	char setting[60];

	snprintf(setting, sizeof(setting), "%s=%.*s", sw->name,
		 (int)strcspn(value, " "), value);
	expect(DRIVE(.geometry = { 9, 4, 17 }, .switches = setting), true,
	       PROBE_FULL);
	/* A blank image of 25 sectors answers just as 26 from sector 0 do. */
	sectors += !strcmp(setting, "addressing=image");
	expect(DRIVE(.geometry = { 9, 9, sectors }, .switches = setting), false,
	       PROBE_CYLINDERS);
}

static void no_switch_of_the_model_misleads_it(void **state)
{
	const struct wdsim_switch *sw = wdsim_switches;
	const char *gap;

	for (; sw < wdsim_switches + wdsim_nr_switches; sw++)
		for (gap = strchr(sw->values, ' '); gap;
		     gap = strchr(gap + 1, ' '))
			try_switch(sw, gap + 1);
}

static void one_mishap_at_any_point_does_not_mislead_it(void **state)
{
	static const char *const kinds[] = { "misseek", "stuckbusy",
					     "lostirq" };
	unsigned int when;
	char faults[40];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		for (when = 1; when < 30; when++) {
			snprintf(faults, sizeof(faults), "%s at %u", kinds[i],
				 when);
			expect(DRIVE(.geometry = { 9, 4, 17 },
				     .faults = faults),
			       when % 2, PROBE_CYLINDERS);
			expect(DRIVE(.geometry = { 9, 4, 17 },
				     .faults = faults),
			       true, PROBE_QUICK);
		}
	}
}

static void skews_are_measured(void **state)
{
	expect(DRIVE(.drive = "ST-251", .skew = 2, .cylinder_skew = 9), true,
	       PROBE_FULL);
	assert_int_equal(probe.head_skew, 2);
	assert_int_equal(probe.cylinder_skew, 9);
}

static void a_foreign_format_is_not_a_dead_drive(void **state)
{
	assert_true(run(DRIVE(.drive = "ST-225", .card = "wd1006",
			      .formatted_by = "wd1006-rll",
			      .switches = "quick-search=10"),
			false, PROBE_FULL));
	assert_int_equal(probe.state, PROBE_NO_IDS);
	assert_non_null(strstr(problem.text, "Formatting would destroy"));
	assert_true(run(DRIVE(.drive = "ST-225", .faults = "spinup 1000"),
			false, PROBE_FULL));
	assert_int_equal(probe.state, PROBE_SILENT);
}

static void the_walk_stops_one_step_past_the_end(void **state)
{
	expect(DRIVE(.geometry = { 30, 2, 17 }, .faults = "deadhead 0"), false,
	       PROBE_CYLINDERS);
	assert_int_equal(specimen.counters.overruns, 0);
	assert_int_equal(specimen.position, 29);
	expect(DRIVE(.drive = "ST-506"), true, PROBE_CYLINDERS);
}

static void a_wd1002_is_not_taken_round_the_clock(void **state)
{
	const struct wdsim_options options = { .drive = "XT-2085",
					       .card = "wd1002" };

	assert_false(run(options, true, PROBE_QUICK));
	assert_int_equal(probe.cylinders.value, 1024);
	assert_false(run(options, false, PROBE_CYLINDERS));
	assert_int_equal(probe.cylinders.value, 1024);
	assert_non_null(strstr(probe.notes[0], "reaches only 1024"));
}

static void the_quick_probe_costs_little(void **state)
{
	expect(DRIVE(.drive = "ST-225"), true, PROBE_QUICK);
	assert_in_range(specimen.counters.running_ns, 0, SECOND_NS);
	assert_in_range(specimen.counters.seeks, 1, 7);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_count_of_heads_is_found_on_a_bare_disk),
		cmocka_unit_test(any_head_may_be_dead),
		cmocka_unit_test(a_bad_track_0_leaves_the_boot_sector),
		cmocka_unit_test(missing_last_sectors_do_not_shorten_the_track),
		cmocka_unit_test(slow_and_odd_cards_are_probed_in_time),
		cmocka_unit_test(no_switch_of_the_model_misleads_it),
		cmocka_unit_test(one_mishap_at_any_point_does_not_mislead_it),
		cmocka_unit_test(skews_are_measured),
		cmocka_unit_test(a_foreign_format_is_not_a_dead_drive),
		cmocka_unit_test(the_walk_stops_one_step_past_the_end),
		cmocka_unit_test(a_wd1002_is_not_taken_round_the_clock),
		cmocka_unit_test(the_quick_probe_costs_little),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
