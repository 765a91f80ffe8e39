// SPDX-License-Identifier: GPL-2.0-only
/* wdagent and its near end, over a line in virtual time that misbehaves. */
#include "support/agent_test.h"

#define ALL whole_track(test.bed)

static u64 event_ns;
static void (*while_off)(void);

static const struct wdsim_counters *counters(void)
{
	return testbed_counters(test.bed, 0);
}

static u64 now_ns(void)
{
	return test.native->pc.now_ns;
}

static void pull_cable(struct native *native)
{
	if (now_ns() < event_ns)
		return;
	native->cut_until_ns = now_ns() + 20 * SECOND_NS;
	native->meddle = NULL;
}

static void reboot(struct native *native)
{
	if (now_ns() < event_ns)
		return;
	if (while_off)
		while_off();
	native->pc.keys = "WY";
	native->pc.now_ns += 20 * SECOND_NS;
	native_reboot(native);
}

static void plan(void (*event)(struct native *), u64 in_ns)
{
	event_ns = now_ns() + in_ns;
	while_off = NULL;
	test.native->meddle = event;
}

static void fill_sectors_cost_a_few_bytes(void **state)
{
	unsigned long before;

	agent_test_connect(DEV_WRITE);
	agent_test_read(20, 0);
	before = test.native->nr_to_near + test.native->nr_to_far;
	memset(test.bed->track, 0xf6, sizeof(test.bed->track));
	agent_test_run((struct wd_op){
		.code = WD_OP_WRITE, .cylinder = 20, .sectors = ALL });
	assert_int_equal(agent_test_read(20, 0), ALL);
	assert_int_equal(test.bed->track[16 * WD_SECTOR_SIZE + 511], 0xf6);
	assert_in_range(test.native->nr_to_near + test.native->nr_to_far -
				before,
			1, 2 * 17 * 12);
}

static void equal_sectors_cross_the_line_once(void **state)
{
	struct wd_op op = { .code = WD_OP_WRITE, .sectors = ALL };
	unsigned long before;
	size_t i;

	agent_test_connect(DEV_WRITE);
	for (i = 0; i < sizeof(test.bed->track); i++)
		test.bed->track[i] = 'a' + i % WD_SECTOR_SIZE % 3;
	/* So sectors 9 and 10 each differ from the one before. */
	test.bed->track[9 * WD_SECTOR_SIZE - 1]++;
	assert_int_equal(agent_test_run(op), 0);
	before = test.native->nr_to_near;
	assert_int_equal(agent_test_read(0, 0), ALL);
	assert_in_range(test.native->nr_to_near - before, 3 * WD_SECTOR_SIZE,
			4 * WD_SECTOR_SIZE - 1);
}

static void the_drive_works_while_the_line_does(void **state)
{
	struct wd_op next = { .code = WD_OP_READ,
			      .head = 1,
			      .geometry = test.bed->geometries[0],
			      .sectors = ALL };

	agent_test_connect(DEV_READ);
	dev_prefetch(test.dev, &next);
	agent_test_read(0, 0);
	assert_in_range(counters()->reads, 17 + 15, 17 + 17);
	assert_int_equal(agent_test_read(0, 1), ALL);
	assert_int_equal(counters()->reads, 2 * 17);

	/* A hint that proves wrong does no harm. */
	next.cylinder = 2;
	dev_prefetch(test.dev, &next);
	assert_int_equal(agent_test_read(1, 0), ALL);
	assert_int_equal(agent_test_read(3, 1), ALL);
}

static void noise_repeats_no_command(void **state)
{
	u32 seed;

	for (seed = 1; seed <= 4; seed++) {
		struct noise noise = { .state = seed,
				       .fault_every = 1500,
				       .replay_every = seed & 1 ? 20000 : 0 };

		agent_test_set_up(state);
		agent_test_connect(DEV_WRITE);
		test.native->to_far = noise;
		noise.state = ~seed;
		test.native->to_near = noise;
		agent_test_sweep(2);
		assert_int_equal(counters()->reads, 2 * 17);
		assert_int_equal(agent_test_write(2, 0), ALL);
		assert_int_equal(counters()->writes, 17);
		assert_true(test.native->to_far.faults &&
			    test.native->to_near.faults);
	}
}

/* How long the write of a track takes, and a little more. */
static u64 write_ns(void)
{
	u64 start_ns;

	agent_test_connect(DEV_WRITE);
	agent_test_read(0, 0);
	start_ns = now_ns();
	agent_test_write(1, 0);
	return now_ns() - start_ns;
}

/* Most of the time goes on the line, so the moments crowd towards the end. */
static u64 moment_ns(u64 span_ns, unsigned int index)
{
	return index ? span_ns - (index - 1) * 15000000ULL : span_ns / 2;
}

static void a_pulled_cable_repeats_no_write(void **state)
{
	u64 span_ns = write_ns();
	unsigned int i;

	for (i = 0; i < 4; i++) {
		plan(pull_cable, moment_ns(span_ns, i));
		assert_int_equal(agent_test_write(1, i), ALL);
		assert_int_equal(agent_test_read(1, i), ALL);
		assert_null(test.native->meddle);
		assert_int_equal(counters()->writes, 17 * (i + 2));
	}
	assert_holds(test.notices, "the agent is silent");
	assert_int_equal(test.native->line.baud, 115200);
}

static void a_reboot_repeats_no_write(void **state)
{
	u64 span_ns = write_ns();
	unsigned int i;

	for (i = 0; i < 8; i++) {
		plan(reboot, moment_ns(span_ns, i));
		assert_int_equal(agent_test_write(1, i % 4), ALL);
		assert_int_equal(agent_test_read(1, i % 4), ALL);
		assert_int_equal(test.dev->nr_restarts, i + 1);
		assert_int_equal(counters()->writes, 17 * (i + 2));
	}
}

static void a_reboot_loses_no_read(void **state)
{
	unsigned int i;

	agent_test_connect(DEV_READ);
	for (i = 0; i < 3; i++) {
		plan(reboot, SECOND_NS * (1 + 3 * i) / 4);
		agent_test_sweep(3);
		assert_int_equal(test.dev->nr_restarts, i + 1);
	}
}

/* No vote settles these bits, so the ladder runs to its end. */
static void the_line_uses_up_none_of_a_recovery(void **state)
{
	struct wd_op op = { .code = WD_OP_READ, .sectors = WD_SECTOR_BIT(5) };
	unsigned int attempts;

	testbed_faults(test.bed, 0, "weak 0 0 5 200 0.5");
	testbed_run(test.bed, 0, &op);
	attempts = test.bed->op.result[5].attempts;
	assert_true(attempts > 30);

	test.native->pc.now_ns = test.bed->host.now_ns;
	test.native->line.baud = 9600;
	agent_test_connect(DEV_READ);
	plan(pull_cable, 5 * SECOND_NS);
	assert_int_equal(agent_test_run(op), 0);
	assert_null(test.native->meddle);
	assert_int_equal(test.bed->op.result[5].attempts, attempts);
}

static void swap_drive(void)
{
	u8 other[WD_SECTOR_SIZE] = { 1, 2, 3 };

	wdsim_put_data(testbed_disk(test.bed, 0), 0, 0, 1, other);
}

static void another_drive_is_not_written_after_a_reboot(void **state)
{
	agent_test_connect(DEV_WRITE);
	agent_test_read(0, 0);
	plan(reboot, 0);
	while_off = swap_drive;
	assert_int_equal(agent_test_run((struct wd_op){ .code = WD_OP_WRITE,
							.cylinder = 1,
							.sectors = ALL }),
			 -1);
	assert_holds(test.problem.text, "holds other data");
	assert_int_equal(counters()->writes, 0);
}

static void reboot_after_format(struct native *native)
{
	if (counters()->formats)
		reboot(native);
}

static void an_unanswered_format_is_not_repeated(void **state)
{
	agent_test_connect(DEV_WRITE);
	agent_test_read(0, 0);
	plan(reboot_after_format, 0);
	assert_int_equal(agent_test_run(format_op(test.bed, 2, 1)), -1);
	assert_holds(test.problem.text, "was to format track 2/1");
	assert_int_equal(counters()->formats, 1);
}

static void the_fastest_rate_that_works_is_found(void **state)
{
	static const unsigned int bauds[] = { 57600, 38400, 9600 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bauds); i++) {
		agent_test_set_up(state);
		test.native->best_baud = bauds[i];
		agent_test_connect(DEV_READ);
		agent_test_sweep(2);
		assert_int_equal(test.native->line.baud, bauds[i]);
	}
}

static void the_rate_steps_down_and_up_again(void **state)
{
	unsigned int i;

	agent_test_connect(DEV_WRITE);
	agent_test_sweep(1);
	test.native->best_baud = 57600;
	assert_int_equal(agent_test_write(1, 0), ALL);
	assert_int_equal(counters()->writes, 17);
	assert_int_equal(test.native->line.baud, 57600);
	assert_holds(test.notices, "trying 57600 baud");

	test.native->best_baud = 115200;
	for (i = 0; i < 1100; i++)
		dev_sleep_us(test.dev, 1);
	agent_test_sweep(1);
	assert_int_equal(test.native->line.baud, 115200);
}

static void the_agent_finds_the_port_and_a_rate_that_was_given(void **state)
{
	test.native->line.baud = 19200;
	test.native->pc.com = 1;
	agent_test_connect(DEV_READ);
	agent_test_sweep(1);
	assert_int_equal(test.native->line.baud, 19200);
	assert_holds(test.native->pc.screen, "COM2 19200");
}

static void midnight_does_not_turn_the_clock_back(void **state)
{
	u32 ticks = PC_MIDNIGHT - 30;
	u64 last_us = 0;
	unsigned int i;

	native_boot(test.native);
	memcpy(test.native->pc.memory + 0x46c, &ticks, sizeof(ticks));
	assert_true(agent_test_open(0, DEV_READ));
	for (i = 0; i < 4; i++) {
		assert_int_equal(agent_test_read(0, i), ALL);
		assert_true(test.bed->op.start_us >= last_us);
		assert_in_range(test.bed->op.elapsed_us, 0, 1000000);
		last_us = test.bed->op.start_us + test.bed->op.elapsed_us;
	}
	assert_in_range(get_le16(test.native->pc.memory + 0x46c), 1, 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		AGENT_TEST(fill_sectors_cost_a_few_bytes),
		AGENT_TEST(equal_sectors_cross_the_line_once),
		AGENT_TEST(the_drive_works_while_the_line_does),
		AGENT_TEST(noise_repeats_no_command),
		AGENT_TEST(a_pulled_cable_repeats_no_write),
		AGENT_TEST(a_reboot_repeats_no_write),
		AGENT_TEST(a_reboot_loses_no_read),
		AGENT_TEST(the_line_uses_up_none_of_a_recovery),
		AGENT_TEST(another_drive_is_not_written_after_a_reboot),
		AGENT_TEST(an_unanswered_format_is_not_repeated),
		AGENT_TEST(the_fastest_rate_that_works_is_found),
		AGENT_TEST(the_rate_steps_down_and_up_again),
		AGENT_TEST(the_agent_finds_the_port_and_a_rate_that_was_given),
		AGENT_TEST(midnight_does_not_turn_the_clock_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
