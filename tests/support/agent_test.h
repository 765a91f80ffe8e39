/* SPDX-License-Identifier: GPL-2.0-only */
/* Shorthand for the unit tests of wdagent and its near end. */
#ifndef SUPPORT_AGENT_TEST_H
#define SUPPORT_AGENT_TEST_H

#include "support/core_test.h"
#include "support/pc_native.h"

#define SECOND_NS 1000000000ULL

/* The latest operation and its data are in the testbed. */
extern struct agent_test {
	struct native *native;
	struct testbed *bed;
	struct dev *dev;
	unsigned int unit;
	struct problem problem;
	FILE *real_stderr;
	char notices[8192];
} test;

/* An AT with the drives of small_bed(). Change test.native, then connect. */
void agent_test_begin(const char *card, unsigned int nr_drives,
		      const char *switches);
/* For cmocka; the first begins with one drive on a WD1003. */
int agent_test_set_up(void **state);
int agent_test_end(void **state);

#define AGENT_TEST(function)                                         \
	cmocka_unit_test_setup_teardown(function, agent_test_set_up, \
					agent_test_end)

/* Open @unit in place of the last device. False on failure. */
bool agent_test_open(unsigned int unit, enum dev_mode mode);
/* Boot, allow writes if @mode needs them, and open drive 0. */
void agent_test_connect(enum dev_mode mode);
void agent_test_idle(u64 ns);

/* Like dev_execute(), by the drive's geometry unless @op has one. */
int agent_test_run(struct wd_op op);
/* A whole track; these return good_sectors(). The written data is random. */
u64 agent_test_read(unsigned int cylinder, unsigned int head);
u64 agent_test_write(unsigned int cylinder, unsigned int head);
/* Read the first tracks of a sound drive, with a hint before each. */
void agent_test_sweep(unsigned int nr_tracks);

#define assert_holds(text, words)                                 \
	do {                                                      \
		if (!strstr(text, words))                         \
			fail_msg("'%s' lacks '%s'", text, words); \
	} while (0)

#endif
