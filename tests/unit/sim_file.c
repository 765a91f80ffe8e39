// SPDX-License-Identifier: GPL-2.0-only
/* What a wdsim file keeps from one run to the next, however the run ends. */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/bios.h"

static void two_weak_reads(uint64_t seed, uint8_t reads[2][512])
{
	bios_start(.seed = seed, .faults = "weak 0 0 1 64 0.5");
	for (int i = 0; i < 2; i++) {
		assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
		memcpy(reads[i], bios.data, 512);
		bios_power_off();
		bios_power_on();
	}
}

static void seeds_repeat_but_runs_do_not(void **state)
{
	uint8_t first[2][512], again[2][512], other[2][512];

	(void)state;
	two_weak_reads(1, first);
	two_weak_reads(1, again);
	two_weak_reads(2, other);
	assert_memory_equal(first, again, sizeof(first));
	assert_memory_not_equal(first[0], first[1], 512);
	assert_memory_not_equal(first[0], other[0], 512);
}

static void the_heads_and_the_running_time_stay(void **state)
{
	uint64_t spent;

	(void)state;
	bios_start();
	assert_int_equal(bios_run(VERIFY, 33, 0, 1, 1), 0);
	spent = bios.now;
	bios_power_off();
	bios_power_on();
	assert_int_equal(wdsim_position(bios.disk), 33);
	assert_int_equal(bios_run(VERIFY | NO_RETRY, 30, 0, 1, 1), 0);
	assert_int_equal(bios.counters->running_ns, spent + bios.now);
}

static void a_file_has_one_user_and_any_number_of_viewers(void **state)
{
	struct wdsim_error error;
	struct wdsim *viewer;

	(void)state;
	bios_start();
	assert_null(wdsim_open(bios.paths[0], WDSIM_CHANGE, &error));
	assert_non_null(strstr(error.text, "in use"));
	viewer = wdsim_open(bios.paths[0], WDSIM_VIEW, &error);
	assert_non_null(viewer);
	assert_int_equal(wdsim_counters(viewer)->commands, 2);
	wdsim_close(viewer);
}

static void write_until_killed(int progress)
{
	bios_power_on();
	bios_set_up();
	memset(bios.data, 0xaa, 512);
	bios_run(WRITE, 0, 1, 1, 1);
	if (write(progress, "", 1) != 1)
		_exit(1);
	for (;;) {
		bios_format(0, 0, 17);
		memset(bios.data, 0xbb, (size_t)17 * 512);
		bios_run(WRITE, 0, 0, 1, 17);
	}
}

static void kill_a_writer(unsigned int after_us)
{
	int ends[2];
	char byte;
	pid_t child;

	assert_int_equal(pipe(ends), 0);
	child = fork();
	assert_true(child >= 0);
	if (!child)
		write_until_killed(ends[1]);
	close(ends[1]);
	assert_int_equal(read(ends[0], &byte, 1), 1);
	close(ends[0]);
	usleep(after_us);
	kill(child, SIGKILL);
	assert_int_equal(waitpid(child, NULL, 0), child);
}

static void the_file_survives_a_kill(void **state)
{
	(void)state;
	bios_start();
	for (unsigned int kills = 1; kills <= 10; kills++) {
		bios_power_off();
		kill_a_writer(kills * 137);
		bios_power_on();
		assert_true(bios_holds(0, 1, 1, 0xaa));
		assert_true(bios.counters->writes >= kills);
		/* A sector that reads well is the old one or the new one. */
		for (unsigned int sector = 1; sector <= 17; sector++)
			assert_true(bios_run(READ, 0, 0, sector, 1) ||
				    bios_holds(0, 0, sector, 0) ||
				    bios_holds(0, 0, sector, 0xbb));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(seeds_repeat_but_runs_do_not),
		bios_test(the_heads_and_the_running_time_stay),
		bios_test(a_file_has_one_user_and_any_number_of_viewers),
		bios_test(the_file_survives_a_kill),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
