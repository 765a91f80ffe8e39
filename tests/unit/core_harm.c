// SPDX-License-Identifier: GPL-2.0-only
/* The ways in which a driver could harm a disk; the core takes none of them. */
#include "core/op.h"
#include "lib/drives/drives.h"
#include "support/core_test.h"

static void format_erases_no_track_but_its_own(void **state)
{
	struct testbed *bed = small_bed("wd1006", 2, "cache-flush=write");
	struct wd_op format = format_op(bed, 2, 1);

	/* The cache still holds the track when the heads come back wrong. */
	format.sectors = WD_SECTOR_BIT(17);
	read_track(bed, 0, 2, 1);
	RUN(bed, 0, .code = WD_OP_SEEK, .cylinder = 9);
	testbed_faults(bed, 0, "misseek at 1");
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NO_ID);
	assert_int_equal(testbed_counters(bed, 0)->formats, 0);

	format.marks = WD_SECTOR_BIT(4);
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NONE);
	assert_int_equal(read_track(bed, 0, 2, 1),
			 whole_track(bed) & ~format.marks);
	assert_int_equal(testbed_counters(bed, 0)->stray_writes, 0);
	testbed_close(bed);
}

static void cylinder_1024_never_becomes_cylinder_0(void **state)
{
	static const struct {
		const char *card, *switches;
		enum wd_fault fault;
	} cases[] = {
		{ "wd1002", NULL, WD_FAULT_CYLINDER },
		{ "wd1002", "high-cylinder=refused", WD_FAULT_CYLINDER },
		{ "wd1002", "command-us=3000 seek-irq=settled",
		  WD_FAULT_CYLINDER },
		{ "wd1003", NULL, WD_FAULT_NONE },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct wdsim_options options = {
			.geometry = { 1224, 1, 17 },
			.card = cases[i].card,
			.formatted_by = "wd1003",
			.switches = cases[i].switches,
		};
		struct testbed *bed = testbed_open(&options, NULL);

		write_track(bed, 0, 1030, 0);
		assert_int_equal(bed->op.fault, cases[i].fault);
		assert_int_equal(write_track(bed, 0, 1023, 0),
				 whole_track(bed));
		assert_int_equal(testbed_counters(bed, 0)->stray_writes, 0);
		testbed_close(bed);
	}
}

/* HS3EN, precompensation and the step rate are each shared by both drives. */
static void unlike_drives_each_get_their_own_settings(void **state)
{
	struct wdsim_options slow = { .drive = "ST-506" };
	struct wdsim_options tall = { .drive = "XT-2190" };
	struct testbed *bed = testbed_open(&slow, &tall);
	unsigned int round, unit;
	u64 seed = 1;

	bed->geometries[0] = geometry_of_drive(drive_find(slow.drive));
	bed->geometries[1] = geometry_of_drive(drive_find(tall.drive));
	for (round = 0; round < 60; round++) {
		const struct wd_geometry *size =
			&bed->geometries[unit = round & 1];

		assert_int_equal(write_track(bed, unit,
					     dice(&seed, size->cylinders),
					     dice(&seed, size->heads)),
				 whole_track(bed));
		if (round == 30)
			RUN(bed, 0, .code = WD_OP_DIAGNOSE);
	}
	for (unit = 0; unit < WD_NR_UNITS; unit++) {
		assert_int_equal(
			bed->host.card.drives[unit].counters[WD_COUNT_RETRIES],
			0);
		assert_int_equal(testbed_counters(bed, unit)->wrong_precomp, 0);
		assert_int_equal(testbed_counters(bed, unit)->stray_writes, 0);
	}
	testbed_close(bed);
}

static void read_only_and_invalid_operations_touch_nothing(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	struct wd_op format = format_op(bed, 1, 1);

	format.order[3] = 1;
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_INVALID);
	assert_int_equal(RUN(bed, 0, .code = WD_OP_READ, .cylinder = 40,
			     .sectors = 2),
			 WD_FAULT_INVALID);
	assert_int_equal(RUN(bed, 0, .code = WD_OP_READ, .sectors = 1),
			 WD_FAULT_INVALID);
	assert_int_equal(RUN(bed, 0, .code = WD_OP_WRITE,
			     .sectors = WD_SECTOR_BIT(18)),
			 WD_FAULT_INVALID);

	bed->host.card.read_only = true;
	format = format_op(bed, 1, 1);
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_READ_ONLY);
	assert_int_equal(RUN(bed, 0, .code = WD_OP_WRITE, .sectors = 2),
			 WD_FAULT_READ_ONLY);
	assert_int_equal(testbed_counters(bed, 0)->commands, 0);
	testbed_close(bed);
}

static void a_look_past_the_end_does_not_mislead_a_format(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	struct wd_op format = format_op(bed, 20, 0);

	RUN(bed, 0, .code = WD_OP_READ, .policy = WD_POLICY_GENTLE,
	    .cylinder = 70, .sectors = 2,
	    .geometry = geometry_plain(100, 4, 17));
	format.flags = WD_OP_BLIND;
	assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NONE);
	assert_int_equal(testbed_counters(bed, 0)->stray_writes, 0);
	testbed_close(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(format_erases_no_track_but_its_own),
		cmocka_unit_test(cylinder_1024_never_becomes_cylinder_0),
		cmocka_unit_test(unlike_drives_each_get_their_own_settings),
		cmocka_unit_test(
			read_only_and_invalid_operations_touch_nothing),
		cmocka_unit_test(a_look_past_the_end_does_not_mislead_a_format),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
