// SPDX-License-Identifier: GPL-2.0-only
/* Both ends of the link, over a line in virtual time that misbehaves. */
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/base/base.h"
#include "support/ram_drive.h"
#include "support/wire.h"

#define SECOND	   1000000ULL
#define TRACK_SIZE sizeof(ram_drive.tracks[0])

static struct wire *wire;
static struct dev *dev;
static struct problem problem;
static u8 track[WD_TRACK_BYTES];

/* The notices, which the near end writes to stderr. */
static FILE *real_stderr;
static char notices[4096];

/* What happens while the far end's machine is off. */
static void (*while_off)(void);
static u64 off_at_us, on_at_us;

static void meddle(struct wire *unused)
{
	if (wire->now_us > 3600 * SECOND)
		fail_msg("the link has hung");
	if (off_at_us && wire->now_us >= off_at_us) {
		wire_power_off(wire);
		if (while_off)
			while_off();
		on_at_us = wire->now_us + 30 * SECOND;
		off_at_us = 0;
	}
	if (on_at_us && wire->now_us >= on_at_us) {
		wire_power_on(wire);
		on_at_us = 0;
	}
}

static void reboot_in(u64 us, void (*change)(void))
{
	off_at_us = wire->now_us + us;
	while_off = change;
}

static int set_up(void **state)
{
	ram_drive_reset(1);
	wire = wire_new("ram", true);
	wire->offer.open = wire->far->host.offer.open = ram_drive_open;
	wire->meddle = meddle;
	off_at_us = on_at_us = 0;
	dev = NULL;
	memset(notices, 0, sizeof(notices));
	real_stderr = stderr;
	stderr = fmemopen(notices, sizeof(notices) - 1, "w");
	return setvbuf(stderr, NULL, _IONBF, 0);
}

static int tear_down(void **state)
{
	dev_close(dev);
	wire_free(wire);
	fclose(stderr);
	stderr = real_stderr;
	return 0;
}

static void open_link(enum dev_mode mode)
{
	dev = wire_open(wire, mode, &problem);
	assert_non_null(dev);
}

static int try_op(enum wd_op_code code, unsigned int cylinder)
{
	struct wd_op op = ram_op(code, cylinder);

	return dev_run(dev, &op, track, &problem);
}

static void assert_problem(int result, const char *words)
{
	assert_int_equal(result, -1);
	if (!strstr(problem.text, words))
		fail_msg("'%s' lacks '%s'", problem.text, words);
}

static void hint(unsigned int cylinder)
{
	struct wd_op op = ram_op(WD_OP_READ, cylinder);

	dev_prefetch(dev, &op);
}

static void read_track(unsigned int cylinder)
{
	assert_int_equal(try_op(WD_OP_READ, cylinder), 0);
	assert_memory_equal(track, ram_drive.tracks[cylinder], TRACK_SIZE);
}

static void read_tracks(unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		if (i + 1 < count)
			hint(i + 1);
		read_track(i);
	}
}

static void set_noise(u32 seed, u32 fault_every, u32 replay_every)
{
	wire->to_far.noise = (struct noise){ .state = seed,
					     .fault_every = fault_every,
					     .replay_every = replay_every };
	wire->to_near.noise = wire->to_far.noise;
	wire->to_near.noise.state = ~seed;
}

static void test_each_track_is_read_once(void **state)
{
	open_link(DEV_READ);
	read_tracks(RAM_TRACKS);
	assert_int_equal(ram_drive.done[WD_OP_READ], RAM_TRACKS);
	assert_int_equal(ram_drive.flags, WD_OP_BRIEF_IRQ);
	assert_string_equal(notices, "");
	dev_close(dev);
	dev = NULL;
	assert_false(ram_drive.open);
}

static void test_the_drive_works_while_the_line_does(void **state)
{
	unsigned int i;
	u64 start_us;

	/* Every fourth track is random. One at a time, they would take 1.7 s. */
	ram_drive.op_us = 500000;
	open_link(DEV_READ);
	hint(4);
	read_track(0);
	start_us = wire->now_us;
	for (i = 4; i < RAM_TRACKS; i += 4) {
		if (i + 4 < RAM_TRACKS)
			hint(i + 4);
		read_track(i);
	}
	assert_in_range(5 * TRACK_SIZE * SECOND / (wire->now_us - start_us),
			11520 * 92 / 100, 11520);
}

static void test_a_slow_line_gets_nothing_twice(void **state)
{
	wire->baud = 9600;
	open_link(DEV_WRITE);
	read_track(0);
	assert_int_equal(try_op(WD_OP_WRITE, 1), 0);
	assert_in_range(wire->to_near.carried, TRACK_SIZE, TRACK_SIZE * 1.2);
	assert_in_range(wire->to_far.carried, TRACK_SIZE, TRACK_SIZE * 1.2);
	assert_string_equal(notices, "");
}

static void test_no_read_ahead_after_trouble(void **state)
{
	ram_drive.unreadable[0] = WD_SECTOR_BIT(5);
	open_link(DEV_READ);
	hint(1);
	assert_int_equal(try_op(WD_OP_READ, 0), 0);
	read_track(9);
	assert_int_equal(ram_drive.reads[1], 0);

	/* A client that goes on all the same still gets each track, once. */
	hint(1);
	assert_int_equal(try_op(WD_OP_READ, 0), 0);
	hint(2);
	read_track(1);
	read_track(2);
	assert_int_equal(ram_drive.reads[1], 1);
	assert_int_equal(ram_drive.reads[2], 1);
}

static void test_a_read_ahead_outlives_info_but_not_a_write(void **state)
{
	struct wd_info info;

	open_link(DEV_WRITE);
	hint(1);
	read_track(0);
	assert_int_equal(dev_info(dev, &info, &problem), 0);
	dev_sleep_us(dev, 1000);
	hint(2);
	read_track(1);
	assert_int_equal(ram_drive.reads[1], 1);

	assert_int_equal(try_op(WD_OP_WRITE, 2), 0);
	memset(track, 0, sizeof(track));
	read_track(2);
	assert_memory_equal(track, ram_drive.tracks[1], TRACK_SIZE);
}

static void one_random_op(struct noise *dice, unsigned int *asked)
{
	enum wd_op_code code = WD_OP_READ + noise_random(dice) % WD_OP_FORMAT;
	struct wd_op op = ram_op(code, noise_random(dice) % RAM_TRACKS);
	unsigned int sector, reading;

	op.sectors &= noise_random(dice);
	op.sectors |= WD_SECTOR_BIT(1);
	memcpy(track, ram_drive.tracks[noise_random(dice) % RAM_TRACKS],
	       TRACK_SIZE);
	if (noise_random(dice) % 4 == 0)
		hint(noise_random(dice) % RAM_TRACKS);
	assert_int_equal(dev_run(dev, &op, track, &problem), 0);

	if (code != WD_OP_READ)
		assert_int_equal(ram_drive.done[code], ++asked[code]);
	memcpy(&reading, op.result[1].check, sizeof(reading));
	if (code == WD_OP_READ_LONG)
		assert_int_equal(reading, asked[code]);
	wd_for_each_sector(sector, code == WD_OP_FORMAT ? 0 : op.sectors)
		assert_memory_equal(
			wd_sector_data(track, sector),
			wd_sector_data(ram_drive.tracks[op.cylinder], sector),
			WD_SECTOR_SIZE);
}

/* Noise and replays: each operation is done once, and each reading is new. */
static void test_exactly_once_on_a_bad_line(void **state)
{
	static const u32 fault_every[] = { 0, 5000, 500, 100 };
	unsigned int seed, i, asked[WD_OP_FORMAT + 1] = { 0 };

	for (seed = 0; seed < 8; seed++) {
		struct noise dice = { .state = seed };

		set_noise(seed, fault_every[seed % 4], 3000);
		open_link(DEV_WRITE);
		for (i = 0; i < 12; i++)
			one_random_op(&dice, asked);
		dev_close(dev);
		assert_true(wire->to_far.noise.faults +
				    wire->to_near.noise.faults >
			    3);
	}
	dev = NULL;
}

static void test_pieces_shrink_on_a_noisy_line(void **state)
{
	/* Here 1 in 30,000 of the largest pieces would get through. */
	set_noise(1, 100, 0);
	open_link(DEV_READ);
	read_track(0);
	assert_in_range(wire->now_us, SECOND, 15 * SECOND);
}

/* Bytes a second, for tracks of random data, once the link has settled. */
static unsigned int settled_rate(enum wd_op_code code)
{
	unsigned int i, before = ram_drive.done[code];
	u64 start_us = 0;

	for (i = 0; i < RAM_TRACKS; i += 4) {
		if (i == 12)
			start_us = wire->now_us;
		if (code == WD_OP_READ) {
			if (i + 4 < RAM_TRACKS)
				hint(i + 4);
			read_track(i);
			continue;
		}
		memcpy(track, ram_drive.tracks[i], TRACK_SIZE);
		assert_int_equal(try_op(code, i + 1), 0);
		assert_memory_equal(ram_drive.tracks[i + 1], track, TRACK_SIZE);
	}
	assert_int_equal(ram_drive.done[code], before + RAM_TRACKS / 4);
	return 3 * TRACK_SIZE * SECOND / (wire->now_us - start_us);
}

static void test_a_far_uart_with_no_fifo(void **state)
{
	wire->to_far.uart = UART_OF_A_486;
	open_link(DEV_WRITE);
	assert_in_range(settled_rate(WD_OP_WRITE), 2200, 11520);
	assert_in_range(settled_rate(WD_OP_READ), 10000, 11520);
	assert_true(wire->to_far.uart.overruns > 100);
	assert_non_null(strstr(notices, "sending more slowly"));
}

static void test_reads_alone_find_the_pace(void **state)
{
	wire->to_far.uart = UART_OF_A_486;
	open_link(DEV_READ);
	read_tracks(RAM_TRACKS);
	memset(ram_drive.done, 0, sizeof(ram_drive.done));
	assert_in_range(settled_rate(WD_OP_READ), 10000, 11520);
}

/* Not even a HELLO fits between the first's ticks. */
static void test_any_tick_finds_its_pace(void **state)
{
	static const struct uart uarts[] = {
		{ .tick_us = 1001, .busy_us = 270 },
		{ .tick_us = 4001, .busy_us = 600 },
		{ .tick_us = 4001, .busy_us = 1200 },
		{ .tick_us = 10003, .busy_us = 270 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(uarts); i++) {
		wire->to_far.uart = uarts[i];
		open_link(DEV_WRITE);
		assert_in_range(settled_rate(WD_OP_WRITE), 500, 11520);
		dev_close(dev);
	}
	dev = NULL;
}

static void test_small_pieces_pass_where_pauses_do_not_help(void **state)
{
	wire->to_far.uart = UART_OF_A_486;
	wire->closes_gaps = true;
	open_link(DEV_WRITE);
	assert_in_range(settled_rate(WD_OP_WRITE), 900, 11520);
	assert_in_range(settled_rate(WD_OP_READ), 9000, 11520);
}

static void test_a_near_uart_with_no_fifo(void **state)
{
	wire->to_near.uart = UART_OF_A_486;
	open_link(DEV_WRITE);
	assert_in_range(settled_rate(WD_OP_READ), 900, 11520);
	wire->to_far.uart = UART_OF_A_486;
	assert_in_range(settled_rate(WD_OP_READ), 600, 11520);
	assert_in_range(settled_rate(WD_OP_WRITE), 2000, 11520);
}

static void test_full_speed_returns(void **state)
{
	wire->to_far.uart = UART_OF_A_486;
	open_link(DEV_WRITE);
	settled_rate(WD_OP_WRITE);
	wire->to_far.uart.tick_us = 0;
	dev_sleep_us(dev, 60 * SECOND);
	assert_in_range(settled_rate(WD_OP_WRITE), 9000, 11520);
}

static void test_a_pulled_cable_is_waited_out(void **state)
{
	open_link(DEV_READ);
	hint(1);
	read_track(0);
	wire->cut_until_us = wire->now_us + 300 * SECOND;
	read_track(1);
	assert_in_range(wire->now_us - wire->cut_until_us, 0, 2 * SECOND);
	assert_int_equal(ram_drive.reads[1], 1);
	assert_non_null(strstr(notices, "the far end is silent"));
	assert_non_null(strstr(notices, "the far end answers"));
}

static void test_busy_is_not_lost(void **state)
{
	ram_drive.op_us = 120 * SECOND;
	open_link(DEV_READ);
	assert_int_equal(try_op(WD_OP_RESTORE, 0), 0);
	assert_true(wire->now_us > 120 * SECOND);
	assert_int_equal(ram_drive.done[WD_OP_RESTORE], 1);
	assert_string_equal(notices, "");
}

static void test_a_reboot_at_any_moment(void **state)
{
	unsigned int ms;

	open_link(DEV_WRITE);
	read_track(0);
	for (ms = 1; ms < 2000; ms += 331) {
		u32 boots = wire->boots;

		reboot_in(ms * 1000, NULL);
		read_tracks(2);
		assert_int_equal(try_op(WD_OP_WRITE, 5), 0);
		assert_memory_equal(ram_drive.tracks[5], ram_drive.tracks[1],
				    TRACK_SIZE);
		assert_int_equal(wire->boots, boots + 1);
	}
	assert_non_null(strstr(notices, "restarted; going on"));
}

static void test_a_reboot_does_not_falsify_a_restore(void **state)
{
	struct wd_op op = ram_op(WD_OP_RESTORE, 0);

	open_link(DEV_READ);
	read_track(1);
	assert_int_equal(try_op(WD_OP_SEEK, 20), 0);
	reboot_in(40000, NULL);
	assert_int_equal(dev_run(dev, &op, NULL, &problem), 0);
	assert_int_equal(wire->boots, 2);
	assert_int_equal(op.elapsed_us, ram_drive.op_us + 20 * 1000);
}

static void reset_clock(void)
{
	ram_drive.now_us = 0;
}

static void test_time_runs_on_across_a_reboot(void **state)
{
	struct wd_op before = ram_op(WD_OP_READ, 0), after = before;

	ram_drive.now_us = 1000 * SECOND;
	open_link(DEV_READ);
	assert_int_equal(dev_run(dev, &before, track, &problem), 0);
	assert_int_equal(dev->nr_restarts, 0);
	reboot_in(1000, reset_clock);
	assert_int_equal(dev_run(dev, &after, track, &problem), 0);
	assert_int_equal(dev->nr_restarts, 1);
	assert_true(after.start_us >= before.start_us + before.elapsed_us);
}

/* As two disks with the same DOS would be. */
static void swap_for_a_twin(void)
{
	ram_drive.tracks[1][7] ^= 1;
}

static void swap_for_a_blank(void)
{
	memset(ram_drive.unreadable, 0xff, sizeof(ram_drive.unreadable));
}

static void turn_to_unit_1(void)
{
	ram_drive.unit = 1;
}

static void make_read_only(void)
{
	wire->offer.writable = false;
}

static void test_a_changed_far_end_gets_no_write(void **state)
{
	static const struct {
		void (*change)(void);
		const char *words;
	} cases[] = {
		{ swap_for_a_twin, "its drive holds other data" },
		{ swap_for_a_blank, "nothing shows that it has the same" },
		{ turn_to_unit_1, "serves another device" },
		{ make_read_only, "served read-only" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		ram_drive_reset(1);
		open_link(DEV_WRITE);
		read_tracks(2);
		reboot_in(1000, cases[i].change);
		assert_problem(try_op(WD_OP_WRITE, 3), cases[i].words);
		assert_problem(try_op(WD_OP_FORMAT, 3), cases[i].words);
		assert_int_equal(ram_drive.done[WD_OP_WRITE], 0);
		assert_int_equal(ram_drive.done[WD_OP_FORMAT], 0);
		dev_close(dev);
	}
	dev = NULL;
}

static void test_a_format_is_not_repeated_on_trust(void **state)
{
	open_link(DEV_WRITE);
	read_track(0);
	reboot_in(40000, NULL);
	assert_problem(try_op(WD_OP_FORMAT, 0), "nothing shows");
	assert_int_equal(ram_drive.done[WD_OP_FORMAT], 1);
}

static void test_a_replayed_session_writes_nothing(void **state)
{
	struct noise *sent = &wire->to_far.noise;
	size_t i, count;

	open_link(DEV_WRITE);
	assert_int_equal(try_op(WD_OP_FORMAT, 0), 0);
	count = sent->count;
	dev_close(dev);
	open_link(DEV_READ);
	for (i = 0; i < count; i++) {
		far_input(wire->far, &sent->history[i], 1);
		assert_false(far_take_work(wire->far));
	}
	read_track(1);
	assert_int_equal(ram_drive.done[WD_OP_FORMAT], 1);
	assert_string_equal(notices, "");
}

static void test_the_far_end_enforces_read_only(void **state)
{
	struct wd_info info;

	wire->far->host.offer.writable = false;
	assert_problem(wire_open(wire, DEV_WRITE, &problem) ? 0 : -1,
		       "--writable");
	open_link(DEV_READ);
	assert_int_equal(ram_drive.dev.mode, DEV_READ);
	assert_int_equal(dev_info(dev, &info, &problem), 0);
	assert_true(info.flags & WD_INFO_READ_ONLY);
	dev->mode = DEV_WRITE;
	assert_problem(try_op(WD_OP_WRITE, 0), "at the far end");
	assert_problem(try_op(WD_OP_FORMAT, 0), "reading only");
	read_track(0);
}

static void test_no_far_end(void **state)
{
	wire_power_off(wire);
	assert_problem(wire_open(wire, DEV_READ, &problem) ? 0 : -1,
		       "no answer in 60 seconds");
	assert_in_range(wire->now_us, 60 * SECOND, 62 * SECOND);
}

static void test_another_version(void **state)
{
	struct frame frame;

	frame_init(&frame, FRAME_RESET, true, 0);
	frame.version++;
	frame_encode(&wire->far->encoder, &frame);
	assert_problem(wire_open(wire, DEV_READ, &problem) ? 0 : -1,
		       "speaks version 2");
}

/* Last, since an interruption cannot be taken back. */
static void test_ctrl_c_ends_only_a_hopeless_wait(void **state)
{
	catch_interrupts();
	raise(SIGINT);
	ram_drive.op_us = 20 * SECOND;
	open_link(DEV_READ);
	read_track(0);
	wire->cut_until_us = UINT64_MAX;
	assert_problem(try_op(WD_OP_READ, 1), "interrupted");
	assert_in_range(wire->now_us, 20 * SECOND, 30 * SECOND);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_each_track_is_read_once),
		TEST(test_the_drive_works_while_the_line_does),
		TEST(test_a_slow_line_gets_nothing_twice),
		TEST(test_no_read_ahead_after_trouble),
		TEST(test_a_read_ahead_outlives_info_but_not_a_write),
		TEST(test_exactly_once_on_a_bad_line),
		TEST(test_pieces_shrink_on_a_noisy_line),
		TEST(test_a_far_uart_with_no_fifo),
		TEST(test_reads_alone_find_the_pace),
		TEST(test_any_tick_finds_its_pace),
		TEST(test_small_pieces_pass_where_pauses_do_not_help),
		TEST(test_a_near_uart_with_no_fifo),
		TEST(test_full_speed_returns),
		TEST(test_a_pulled_cable_is_waited_out),
		TEST(test_busy_is_not_lost),
		TEST(test_a_reboot_at_any_moment),
		TEST(test_a_reboot_does_not_falsify_a_restore),
		TEST(test_time_runs_on_across_a_reboot),
		TEST(test_a_changed_far_end_gets_no_write),
		TEST(test_a_format_is_not_repeated_on_trust),
		TEST(test_a_replayed_session_writes_nothing),
		TEST(test_the_far_end_enforces_read_only),
		TEST(test_no_far_end),
		TEST(test_another_version),
		TEST(test_ctrl_c_ends_only_a_hopeless_wait),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
