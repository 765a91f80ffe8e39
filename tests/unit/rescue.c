// SPDX-License-Identifier: GPL-2.0-only
/* The rescue's files, and whole rescues of drives with random damage. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

#include "lib/record/record.h"
#include "lib/rescue/rescue.h"
#include "lib/record/record.h"
#include "sim/wdsim.h"

#define CYLINDERS 6
#define HEADS	  2

static char directory[] = "/tmp/wd-rescue-XXXXXX";
static struct problem problem;

static int remove_files(void **state)
{
	static const char *const names[] = { "sim", "img", "img.readings",
					     "map" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		unlink(names[i]);
	return 0;
}

static void open_store(struct store *store, unsigned int sectors)
{
	struct wd_geometry geometry = geometry_plain(CYLINDERS, HEADS, sectors);

	assert_int_equal(store_init(store, "img", "map", NULL, &problem), 0);
	if (store_open(store, &geometry, false, &problem))
		fail_msg("%s", problem.text);
}

static void randomise(u8 *bytes, size_t count)
{
	while (count--)
		*bytes++ = random();
}

static void add_readings(struct store *store, struct sector_history *history,
			 u8 *raw, unsigned int count, unsigned int nr_changes)
{
	unsigned int i;

	while (count--) {
		for (i = 0; i < nr_changes; i++)
			raw[random() % WD_RAW_SIZE] = random();
		assert_int_equal(history_add(&store->readings, history, raw,
					     raw + WD_SECTOR_SIZE, 4, &problem),
				 0);
	}
}

static void readings_come_back_as_they_went_in(void **state)
{
	static const unsigned int changes[] = { 0, 1, 170, 210, 3000 };
	static struct sector_history kept[ARRAY_SIZE(changes)], loaded;
	u8 raws[ARRAY_SIZE(changes)][WD_RAW_SIZE];
	struct store store;
	unsigned int i, round;

	srandom(1);
	randomise(raws[0], sizeof(raws));
	open_store(&store, 17);
	for (round = 0; round < 3; round++) {
		for (i = 0; i < ARRAY_SIZE(changes); i++) {
			kept[i].lba = 16 * i;
			add_readings(&store, &kept[i], raws[i], 7, changes[i]);
		}
		store_close(&store);
		open_store(&store, 17);
	}
	for (i = 0; i < ARRAY_SIZE(changes); i++) {
		assert_int_equal(history_load(&store.readings, 16 * i, &loaded,
					      &problem),
				 0);
		assert_int_equal(loaded.tally.nr_readings, 21);
		/* The file has been opened anew, and so has a new series. */
		kept[i].in_series = false;
		tally_start_series(&kept[i].tally);
		assert_memory_equal(&loaded, &kept[i], sizeof(loaded));
	}
	store_close(&store);
}

static void a_torn_record_costs_one_reading(void **state)
{
	static struct sector_history history;
	u8 raw[WD_RAW_SIZE] = { 1 };
	struct store store;
	unsigned int left;

	open_store(&store, 17);
	add_readings(&store, &history, raw, 9, 2);
	for (left = 8; left; left--) {
		assert_int_equal(
			truncate("img.readings", store.readings.end - left), 0);
		store_close(&store);
		open_store(&store, 17);
		assert_int_equal(history_load(&store.readings, 0, &history,
					      &problem),
				 0);
		assert_int_equal(history.tally.nr_readings, left);
	}
	store_close(&store);
}

static void a_sector_stops_growing_the_file(void **state)
{
	static struct sector_history history;
	u8 raw[WD_RAW_SIZE] = { 1 };
	struct store store;
	u32 end;

	open_store(&store, 17);
	add_readings(&store, &history, raw, READINGS_MAX_RECORDS, 1);
	end = store.readings.end;
	add_readings(&store, &history, raw, 5, 1);
	assert_int_equal(store.readings.end, end);
	store_close(&store);
}

static void only_whole_sectors_of_a_map_are_good(void **state)
{
	static char text[] =
		"0 ?\n"
		"100 924 +\n" /* the end of 0, and 1 */
		"1024 10 +\n1034 600 +\n" /* 2, and the start of 3 */
		"1634 1 -\n1635 925 +\n" /* the rest of 3, and 4 */
		"2560 512 *\n";
	static const enum outcome expected[] = {
		OUTCOME_UNTRIED,     OUTCOME_INHERITED, OUTCOME_INHERITED,
		OUTCOME_UNRECOVERED, OUTCOME_INHERITED, OUTCOME_UNTRIED,
	};
	struct wd_geometry geometry = geometry_plain(1, 1, 6);
	FILE *stream = fmemopen(text, strlen(text), "r");
	struct sector_states states;
	u32 lba;

	assert_int_equal(states_init(&states, &geometry, &problem), 0);
	/* The map overrules a states that was synced just before a crash. */
	states_set(&states, 5,
		   (struct entry){ .grade = WD_GRADE_VERIFIED, .saved = true });
	assert_int_equal(map_load(&states, stream, "map", &problem), 1);
	for (lba = 0; lba < ARRAY_SIZE(expected); lba++)
		assert_int_equal(entry_outcome(states_get(&states, lba)),
				 expected[lba]);
	assert_int_equal(states.nr_saved, 3);
	fclose(stream);
	states_free(&states);
}

static void limits_parse_as_typed(void **state)
{
	static const char *const wrong[] = { "",     "-1", "3-2",
					     "1,,2", "1,", "+1",
					     "1-99", "x",  "4294967297" };
	struct rescue_options options = rescue_defaults();
	size_t i;

	assert_true(parse_ranges("0, 2-3,014-", 15, &options.heads));
	assert_int_equal(options.heads, 0xc00d);
	assert_true(parse_range("010-", 614, &options.first_cylinder,
				&options.last_cylinder));
	assert_int_equal(options.first_cylinder, 10);
	assert_int_equal(options.last_cylinder, 614);
	assert_true(parse_duration("2 H", &options.time_limit_us));
	assert_int_equal(options.time_limit_us, 7200000000);
	for (i = 0; i < ARRAY_SIZE(wrong); i++) {
		assert_false(parse_ranges(wrong[i], 15, &options.heads));
		assert_false(parse_range(wrong[i], 15, &options.first_cylinder,
					 &options.last_cylinder));
		assert_false(parse_duration(wrong[i], &options.time_limit_us));
	}
}

/* Vote on a sector of zeros in which @nr_weak bits read either way. */
static enum wd_grade solve(unsigned int nr_weak, bool also_stuck)
{
	static const u8 truth[WD_RAW_SIZE] = { [512] = 0x15, 0xcf, 0xe3, 0xa9 };
	unsigned int first = random() % 100, step = 20 + random() % 80, i, n;
	static struct wd_vote vote;
	struct odds odds = { 0 };
	struct repair repair;
	u8 raw[WD_RAW_SIZE];

	wd_vote_init(&vote, WD_CODE_MFM);
	for (n = 0; n < 21; n++) {
		memcpy(raw, truth, sizeof(raw));
		raw[500] = also_stuck;
		/* One is always wrong, and each is wrong more often than not. */
		for (i = 0; i < nr_weak; i++)
			if (n % nr_weak == i || (n + i) % 3)
				raw[(first + i * step) / 8] ^=
					BIT((first + i * step) % 8);
		wd_vote_add(&vote, raw, raw + WD_SECTOR_SIZE);
	}
	assert_int_equal(vote.grade, WD_GRADE_UNRECOVERED);
	if (!solve_weak_bits(&odds, &vote, &repair))
		return WD_GRADE_UNRECOVERED;
	assert_memory_equal(repair.raw, truth, WD_SECTOR_SIZE + 4);
	return repair.grade;
}

static void solving_more_bits_earns_a_lower_grade(void **state)
{
	unsigned int round;

	srandom(2);
	for (round = 0; round < 10; round++) {
		assert_int_equal(solve(9, false), WD_GRADE_CORRECTED);
		assert_int_equal(solve(14, false), WD_GRADE_CORRECTED);
		assert_int_equal(solve(15, false), WD_GRADE_PROBABLE);
		assert_int_equal(solve(22, false), WD_GRADE_PROBABLE);
		assert_int_equal(solve(23, false), WD_GRADE_UNRECOVERED);
		assert_int_equal(solve(9, true), WD_GRADE_UNRECOVERED);
	}
}

/* A fault's line, around its address, and whether the sector can be had. */
static const struct {
	const char *kind, *rest;
	bool readable;
} damages[] = {
	{ "burst", "900 4", true },  { "burst", "17 60", false },
	{ "weak", "24 0.25", true }, { "weak", "12 0.5", true },
	{ "weak", "4 0.8", true },   { "noid", "0.8", true },
	{ "noid", "", false },	     { "nodam", "0.7", true },
	{ "marked", "", false },
};

static void make_drive(struct wdsim_options *options, bool *readable)
{
	struct wd_geometry geometry = geometry_plain(CYLINDERS, HEADS,
						     options->geometry.sectors);
	struct wdsim_error error;
	u8 data[WD_SECTOR_SIZE];
	struct wdsim *disk;
	char line[64];
	u32 lba;

	if (wdsim_create("sim", options, &error))
		fail_msg("%s", error.text);
	disk = wdsim_open("sim", WDSIM_CHANGE, &error);
	for (lba = 0; lba < wd_capacity(&geometry); lba++) {
		struct chs at = geometry_chs(&geometry, lba);
		size_t i = random() % (12 * ARRAY_SIZE(damages));

		randomise(data, sizeof(data));
		wdsim_put_data(disk, at.cylinder, at.head, at.sector, data);
		readable[lba] = i >= ARRAY_SIZE(damages) || damages[i].readable;
		if (i >= ARRAY_SIZE(damages))
			continue;
		snprintf(line, sizeof(line), "%s %u %u %u %s", damages[i].kind,
			 at.cylinder, at.head, at.sector, damages[i].rest);
		assert_int_equal(wdsim_add_faults(disk, line, &error), 0);
	}
	wdsim_close(disk);
}

static enum ending run_once(struct store *store, u64 time_limit_us)
{
	struct rescue_options options = rescue_defaults();
	struct dev *dev = dev_open("sim:sim", DEV_READ, &problem);
	struct disk disk = { .dev = dev, .geometry = store->states.geometry };
	struct rescue rescue;

	assert_non_null(dev);
	options.quiet = true;
	options.time_limit_us = time_limit_us;
	assert_int_equal(rescue_init(&rescue, &disk, store, &options, &problem),
			 0);
	rescue_run(&rescue);
	rescue_free(&rescue);
	dev_close(dev);
	return rescue.ending;
}

static void check_image(struct store *store, const bool *readable)
{
	u8 truth[WD_SECTOR_SIZE], saved[WD_SECTOR_SIZE];
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open("sim", WDSIM_VIEW, &error);
	u32 lba;

	for (lba = 0; lba < store->states.nr_sectors; lba++) {
		struct chs at = geometry_chs(&store->states.geometry, lba);

		if (store_read(store, lba, saved) != readable[lba])
			fail_msg("%s: sector %u has the entry %#x",
				 wdsim_card(disk), lba,
				 store->states.bytes[lba]);
		assert_true(wdsim_true_data(disk, at.cylinder, at.head,
					    at.sector, truth));
		if (readable[lba])
			assert_memory_equal(saved, truth, sizeof(truth));
	}
	assert_int_equal(store->states.counts[OUTCOME_UNTRIED], 0);
	assert_int_equal(wdsim_counters(disk)->violations, 0);
	assert_int_equal(wdsim_counters(disk)->writes, 0);
	wdsim_close(disk);
}

static void every_readable_sector_comes_back_on_every_card(void **state)
{
	static const struct wdsim_options cards[] = {
		{ .card = "wd1002", .geometry.sectors = 17 },
		{ .card = "wd1003", .geometry.sectors = 17 },
		{ .card = "wd1003",
		  .geometry.sectors = 17,
		  .switches = "quick-correct=yes span=11 error-drq=never" },
		{ .card = "wd1003",
		  .geometry.sectors = 17,
		  .faults = "misseek 0.1\nlostirq 0.001" },
		{ .card = "wd1006",
		  .geometry.sectors = 17,
		  .interleave = 1,
		  .switches = "cache-long=yes quick-search=10" },
		{ .card = "wd1006-rll", .geometry.sectors = 26 },
		{ .card = "wd1006-rll",
		  .geometry.sectors = 26,
		  .switches = "long-bytes=4" },
	};
	bool readable[CYLINDERS * HEADS * 26] = { false };
	struct store store;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cards); i++) {
		struct wdsim_options options = cards[i];

		srandom(i + 1);
		options.seed = i;
		options.geometry.cylinders = CYLINDERS;
		options.geometry.heads = HEADS;
		make_drive(&options, readable);

		open_store(&store, options.geometry.sectors);
		assert_int_equal(run_once(&store, 1 + random() % 2000000),
				 END_TIME_LIMIT);
		store_close(&store);
		open_store(&store, options.geometry.sectors);
		assert_int_equal(run_once(&store, 0), END_FINISHED);
		check_image(&store, readable);
		store_close(&store);
		remove_files(state);
	}
}

#define TEST(name) cmocka_unit_test_teardown(name, remove_files)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(readings_come_back_as_they_went_in),
		TEST(a_torn_record_costs_one_reading),
		TEST(a_sector_stops_growing_the_file),
		TEST(only_whole_sectors_of_a_map_are_good),
		TEST(limits_parse_as_typed),
		TEST(solving_more_bits_earns_a_lower_grade),
		TEST(every_readable_sector_comes_back_on_every_card),
	};
	int nr_failed;

	if (!mkdtemp(directory) || chdir(directory))
		return 1;
	nr_failed = cmocka_run_group_tests(tests, NULL, NULL);
	rmdir(directory);
	return nr_failed;
}
