// SPDX-License-Identifier: GPL-2.0-only
/* The order of a track, as timing finds it in the model. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/track/track.h"
#include "support/specimen.h"

#define ROUNDS 42

/* A host that notices each completion up to this much late. */
static unsigned int jitter_us, jitter_seed;
static const struct dev_ops *prompt_ops;

static int execute_late(struct dev *dev, struct wd_op *op, void *data,
			struct problem *problem)
{
	int result = prompt_ops->execute(dev, op, data, problem);
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors)
		op->result[sector].done_us += rand_r(&jitter_seed) %
					      (jitter_us + 1);
	return result;
}

static struct track_timing measure(struct wdsim_options options)
{
	struct track_timing timing;
	struct specimen specimen;
	struct problem problem;
	struct disk disk = { 0 };
	struct dev_ops ops;

	options.geometry.cylinders = 4;
	options.geometry.heads = 2;
	if (!options.geometry.sectors)
		options.geometry.sectors = 17;
	specimen_open(&specimen, &options, false);
	prompt_ops = specimen.dev->ops;
	ops = *prompt_ops;
	ops.execute = execute_late;
	specimen.dev->ops = &ops;
	disk.dev = specimen.dev;
	disk.geometry = geometry_plain(4, 2, options.geometry.sectors);
	assert_false(track_time(&disk, 1, 0, &timing, &problem));
	specimen_close(&specimen);
	return timing;
}

static void expect_table(const struct track_timing *timing,
			 const struct wdsim_options *options)
{
	unsigned int sectors = options->geometry.sectors;
	u8 order[WD_MAX_SECTORS + 1];

	interleave_table(sectors, options->interleave, options->skew, order);
	assert_memory_equal(timing->order, order, sectors);
}

static void any_table_on_any_card_is_found(void **state)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
					     "wd1006-rll" };
	unsigned int seed = 1, round;
	char switches[100];

	for (round = 0; round < 40; round++) {
		unsigned int sectors = round % 4 == 3 ? 26 : 17;
		struct wdsim_options options = {
			.card = cards[round % 4],
			.geometry.sectors = sectors,
			.interleave = 1 + rand_r(&seed) % (sectors - 1),
			.skew = rand_r(&seed) % sectors,
			.switches = switches,
		};
		unsigned int rpm = 3564 + rand_r(&seed) % 73;
		unsigned int gap = 13 +
				   rand_r(&seed) % (sectors == 17 ? 20 : 10);
		struct track_timing timing;

		snprintf(switches, sizeof(switches),
			 "rpm=%u gap=%u command-us=%u cache-long=%s", rpm, gap,
			 rand_r(&seed) % 3000, round & 4 ? "yes" : "no");
		timing = measure(options);
		assert_true(timing.certain);
		assert_int_equal(timing.interleave, options.interleave);
		assert_in_range(timing.revolution_us, 60000000 / rpm - 2,
				60000000 / rpm + 2);
		expect_table(&timing, &options);
	}
}

/* A gap of 22 makes the index look just like one missing sector. */
static void a_hole_never_gives_a_wrong_certainty(void **state)
{
	unsigned int sector, gap, certain = 0;
	char faults[40], switches[40];

	for (gap = 13; gap <= 22; gap += 9) {
		for (sector = 1; sector <= 17; sector++) {
			struct wdsim_options options = {
				.geometry.sectors = 17,
				.interleave = 3,
				.skew = 5,
				.faults = faults,
				.switches = switches,
			};
			struct track_timing timing;

			snprintf(faults, sizeof(faults), "marked 0 1 %u",
				 sector);
			snprintf(switches, sizeof(switches), "gap=%u", gap);
			timing = measure(options);
			assert_int_equal(timing.interleave, 3);
			if (timing.certain)
				expect_table(&timing, &options);
			certain += timing.certain;
		}
	}
	/* With the WD1003's gap, all but the two beside the index. */
	assert_int_equal(certain, 15);
}

static void a_late_host_costs_certainty_but_never_truth(void **state)
{
	static const unsigned int jitters_us[] = { 300, 600, 1000, 4000 };
	unsigned int round, found = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(jitters_us); i++) {
		for (round = 0; round < ROUNDS; round++) {
			struct wdsim_options options = {
				.geometry.sectors = round % 2 ? 26 : 17,
				.interleave = 1 + round % 7,
				.skew = round % 17,
				.faults = round % 3 ? "" : "marked 0 1 5",
			};
			struct track_timing timing;

			jitter_us = jitters_us[i];
			timing = measure(options);
			jitter_us = 0;
			if (timing.interleave)
				assert_int_equal(timing.interleave,
						 options.interleave);
			if (timing.certain)
				expect_table(&timing, &options);
			found += i == 0 && timing.interleave;
		}
	}
	/* The driver's polling is no later than the first. */
	assert_true(found >= ROUNDS * 9 / 10);
}

static void two_holes_leave_a_doubt(void **state)
{
	struct track_timing timing = measure((struct wdsim_options){
		.faults = "noid 0 1 2\nmarked 0 1 9\nburst 0 1 4 100 20" });

	assert_true(timing.anchored);
	assert_false(timing.certain);
	assert_int_equal(wd_count_bits(timing.timed), 15);
}

static void a_dead_track_times_nothing(void **state)
{
	struct track_timing timing =
		measure((struct wdsim_options){ .faults = "deadhead 1" });

	assert_int_equal(timing.revolution_us, 0);
	assert_int_equal(timing_skew(&timing, &timing, 17), -1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_table_on_any_card_is_found),
		cmocka_unit_test(a_hole_never_gives_a_wrong_certainty),
		cmocka_unit_test(a_late_host_costs_certainty_but_never_truth),
		cmocka_unit_test(two_holes_leave_a_doubt),
		cmocka_unit_test(a_dead_track_times_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
