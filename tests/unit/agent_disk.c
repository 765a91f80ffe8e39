// SPDX-License-Identifier: GPL-2.0-only
/* wdagent's two ways to the disk, with the core at the near end. */
#include "support/agent_test.h"

#define ALL    whole_track(test.bed)
#define ROUNDS 60
#define S      WD_SECTOR_BIT

static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
				     "wd1006-rll" };

static const struct wdsim_counters *counters(void)
{
	return testbed_counters(test.bed, 0);
}

static void nothing_is_read_unasked(void **state)
{
	native_boot(test.native);
	agent_test_idle(10 * SECOND_NS);
	assert_int_equal(counters()->commands, 0);
	assert_true(agent_test_open(0, DEV_READ));
	assert_int_equal(counters()->reads + counters()->seeks, 0);

	agent_test_sweep(6);
	agent_test_idle(2 * SECOND_NS);
	assert_int_equal(counters()->reads, 6 * 17);
	assert_holds(test.native->pc.screen, "read drive 0 at 1/1");
	assert_string_equal(test.notices, "");
}

static void writes_need_two_keys(void **state)
{
	static const char *const wrong[] = { "",    "W",   "Y",	  "WN",
					     "WXY", "WYW", "WYCC" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(wrong); i++) {
		test.native->pc.keys = wrong[i];
		native_boot(test.native);
		agent_test_idle(2 * SECOND_NS);
		assert_false(agent_test_open(0, DEV_WRITE));
		assert_holds(test.problem.text, "press W and then Y");
	}
	test.native->pc.keys = "wy";
	assert_true(agent_test_open(0, DEV_WRITE));
	assert_int_equal(agent_test_write(1, 1), ALL);
}

/* The near end still believes that it may write, so it is the agent that refuses. */
static void permission_can_be_withdrawn(void **state)
{
	agent_test_connect(DEV_WRITE);
	test.native->pc.keys = "W";
	agent_test_idle(SECOND_NS);
	assert_int_equal(agent_test_run((struct wd_op){ .code = WD_OP_WRITE,
							.sectors = ALL }),
			 -1);
	assert_holds(test.problem.text, "no longer allows writes");
	assert_int_equal(agent_test_run(format_op(test.bed, 1, 1)), -1);
	assert_int_equal(counters()->writes + counters()->formats, 0);
}

static void expect(u64 actual, u64 expected, const char *what,
		   const char *setup)
{
	if (actual != expected)
		fail_msg("%s: %s gave %llx, not %llx", setup, what,
			 (unsigned long long)actual,
			 (unsigned long long)expected);
}

/* The line costs time, so most of this is on tracks that hold only zeros. */
static void exercise(const char *card, const char *switches)
{
	u64 lost = S(7) | S(9) | S(12);
	char setup[2100];

	snprintf(setup, sizeof(setup), "%s %s", card, switches);
	agent_test_begin(card, 2, switches);
	testbed_faults(test.bed, 0, "noid 9 1 7\nnodam 9 1 9\nmarked 9 1 12");
	/* An emulator has no data errors, and would not survive their recovery. */
	if (!strstr(switches, "rotation=no")) {
		testbed_faults(test.bed, 0,
			       "burst 9 1 2 77 4\nburst 9 1 4 77 60");
		lost |= S(4);
	}
	agent_test_connect(DEV_WRITE);
	expect(agent_test_read(9, 1), ALL & ~lost, "a damaged read", setup);
	testbed_faults(test.bed, 0, "stuckbusy at 1");
	expect(agent_test_read(12, 3), ALL, "a stuck card", setup);
	expect(agent_test_run(format_op(test.bed, 20, 2)) || test.bed->op.fault,
	       0, "FORMAT", setup);

	memset(test.bed->track, 0x6c, sizeof(test.bed->track));
	agent_test_run((struct wd_op){ .code = WD_OP_WRITE,
				       .cylinder = 9,
				       .head = 1,
				       .sectors = ALL });
	expect(good_sectors(test.bed, 0), ALL & ~S(7) & ~S(12),
	       "a damaged write", setup);
	testbed_faults(test.bed, 0, "misseek at 1\nwritefault at 1");
	expect(agent_test_read(13, 0), ALL, "a mis-seek", setup);
	agent_test_run((struct wd_op){
		.code = WD_OP_WRITE, .cylinder = 13, .sectors = ALL });
	expect(test.bed->op.fault, WD_FAULT_WRITE, "a write fault", setup);
	expect(agent_test_read(13, 1), ALL, "a read after that", setup);
	expect(agent_test_open(1, DEV_READ) && agent_test_read(30, 3) == ALL,
	       true, "the second drive", setup);
	expect(counters()->stray_writes, 0, "stray writes", setup);
	expect(counters()->violations, 0, "violations", setup);
}

static void each_card_with_random_switches(void **state)
{
	unsigned int round;
	u64 seed = 1;

	for (round = 0; round < ROUNDS; round++) {
		char switches[2000] = "";

		if (round >= ARRAY_SIZE(cards))
			random_switches(&seed, switches, sizeof(switches));
		exercise(cards[round % ARRAY_SIZE(cards)], switches);
	}
}

static void a_drive_that_drops_out_is_waited_for(void **state)
{
	size_t card;

	for (card = 0; card < ARRAY_SIZE(cards); card++) {
		agent_test_begin(cards[card], 1,
				 card & 1 ? "abort-status=frozen" : NULL);
		testbed_faults(test.bed, 0,
			       "spinup 5\nnotready at 5 for 0.3\n"
			       "powercycle at 9 for 4");
		agent_test_connect(DEV_READ);
		agent_test_sweep(8);
	}
}

static void a_word_lost_on_the_bus_is_noticed(void **state)
{
	static const unsigned int sectors[] = { 1, 2, 16, 17 };
	size_t card, i;

	for (card = 1; card <= 2; card++) {
		agent_test_begin(cards[card], 1, NULL);
		test.native->breaks_rules = true;
		agent_test_connect(DEV_READ);
		for (i = 0; i < ARRAY_SIZE(sectors); i++) {
			test.native->short_sector = sectors[i];
			assert_int_equal(agent_test_read(i, 0), ALL);
			assert_int_equal(test.native->short_sector, 0);
		}
		/* This READ ends early, so its end cannot show the loss. */
		testbed_faults(test.bed, 0, "noid 1 1 9");
		for (i = 1; i < 9; i++) {
			test.native->short_sector = i;
			assert_int_equal(agent_test_read(1, 1), ALL & ~S(9));
		}
	}
}

/* Each reading of a weak sector differs, so a cached copy would stall the vote. */
static void a_cache_never_stands_in_for_the_platter(void **state)
{
	agent_test_begin("wd1006", 1, "cache-long=yes");
	testbed_faults(test.bed, 0, "weak 1 1 5 30 0.2\nburst 1 1 9 77 4");
	agent_test_connect(DEV_READ);
	assert_int_equal(agent_test_read(1, 1), ALL);
	assert_int_equal(agent_test_read(1, 1), ALL);
	assert_int_equal(test.bed->op.result[9].grade, WD_GRADE_CORRECTED);
}

static void connect_xt(enum pc_long_reads long_reads, enum dev_mode mode)
{
	test.native->pc.xt = true;
	test.native->pc.long_reads = long_reads;
	agent_test_connect(mode);
}

static void the_bios_gives_its_hidden_cylinder_and_no_more(void **state)
{
	struct wd_op op = { .code = WD_OP_READ, .sectors = S(1) };
	struct wd_info info;

	connect_xt(PC_LONG_OURS, DEV_WRITE);
	assert_int_equal(dev_info(test.dev, &info, &test.problem), 0);
	assert_int_equal(info.geometry.cylinders, 40);
	assert_int_equal(agent_test_write(39, 3), ALL);
	assert_int_equal(agent_test_read(39, 3), ALL);

	op.geometry = geometry_plain(41, 5, 17);
	op.head = 4;
	assert_int_equal(agent_test_run(op), 0);
	assert_int_equal(test.bed->op.result[1].fault, WD_FAULT_NO_ID);
	assert_int_equal(agent_test_run(format_op(test.bed, 1, 1)), -1);
	assert_holds(test.problem.text, "through a BIOS");
}

static void the_bios_tries_once_and_keeps_its_tables(void **state)
{
	const u8 *vector = test.native->pc.memory + (size_t)0x41 * 4;

	testbed_faults(test.bed, 0, "burst 1 1 4 77 60\nnoid 1 1 8");
	connect_xt(PC_LONG_OURS, DEV_READ);
	agent_test_run((struct wd_op){ .code = WD_OP_READ,
				       .policy = WD_POLICY_GENTLE,
				       .cylinder = 1,
				       .head = 1,
				       .sectors = ALL });
	assert_int_equal(good_sectors(test.bed, 0), ALL & ~S(4) & ~S(8));
	assert_int_equal(test.native->pc.nr_retrying_reads, 0);
	assert_int_equal(get_le16(vector + 2), PC_ROM >> 4);
}

static void only_our_own_check_bytes_mend_through_a_bios(void **state)
{
	const struct wd_result *result;
	unsigned int kind, card;

	for (card = 1; card <= 2; card++) {
		for (kind = PC_LONG_OURS; kind <= PC_LONG_NONE; kind++) {
			agent_test_begin(cards[card], 1, "quick-correct=yes");
			testbed_faults(test.bed, 0, "burst 1 1 4 77 4");
			connect_xt(kind, DEV_READ);
			result = &test.bed->op.result[4];
			assert_int_equal(agent_test_read(1, 1) | S(4), ALL);
			assert_int_equal(result->nr_check,
					 kind == PC_LONG_OURS ? 4 : 0);
			assert_int_equal(result->grade,
					 kind == PC_LONG_OURS ?
						 WD_GRADE_CORRECTED :
						 WD_GRADE_UNRECOVERED);
			assert_int_equal(!strstr(test.notices,
						 "no check bytes"),
					 kind == PC_LONG_OURS);
		}
	}
}

static void a_missing_drive_is_named(void **state)
{
	connect_xt(PC_LONG_OURS, DEV_READ);
	assert_false(agent_test_open(1, DEV_READ));
	assert_holds(test.problem.text, "has no drive 1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		AGENT_TEST(nothing_is_read_unasked),
		AGENT_TEST(writes_need_two_keys),
		AGENT_TEST(permission_can_be_withdrawn),
		AGENT_TEST(each_card_with_random_switches),
		AGENT_TEST(a_drive_that_drops_out_is_waited_for),
		AGENT_TEST(a_word_lost_on_the_bus_is_noticed),
		AGENT_TEST(a_cache_never_stands_in_for_the_platter),
		AGENT_TEST(the_bios_gives_its_hidden_cylinder_and_no_more),
		AGENT_TEST(the_bios_tries_once_and_keeps_its_tables),
		AGENT_TEST(only_our_own_check_bytes_mend_through_a_bios),
		AGENT_TEST(a_missing_drive_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
