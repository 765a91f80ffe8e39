/* SPDX-License-Identifier: GPL-2.0-only */
/* Shorthand for the core's unit tests. */
#ifndef SUPPORT_CORE_TEST_H
#define SUPPORT_CORE_TEST_H

#include <setjmp.h>
#include <stdarg.h>

#include "support/testbed.h"

#include <cmocka.h>

#define RUN(bed, unit, ...) \
	testbed_run(bed, unit, &(struct wd_op){ __VA_ARGS__ })

/* Drives of 40 cylinders; the first four hold random data. */
struct testbed *small_bed(const char *card, unsigned int nr_drives,
			  const char *switches);

u64 whole_track(const struct testbed *bed);

/* Of the latest operation: the sectors that are good. None may be wrong. */
u64 good_sectors(struct testbed *bed, unsigned int unit);

/* A whole track; these return good_sectors(). The written data is random. */
u64 read_track(struct testbed *bed, unsigned int unit, unsigned int cylinder,
	       unsigned int head);
u64 write_track(struct testbed *bed, unsigned int unit, unsigned int cylinder,
		unsigned int head);

/* Of a sound drive 0 with four heads. Returns the revolutions that a track took. */
double read_cylinders(struct testbed *bed, unsigned int first,
		      unsigned int count);

/* A FORMAT in ascending order, to fill in further. */
struct wd_op format_op(const struct testbed *bed, unsigned int cylinder,
		       unsigned int head);

/* The value of a switch that is @index places after its default, or NULL. */
const char *switch_value(size_t which, unsigned int index, int *length);
/* A value for every switch. */
void random_switches(u64 *seed, char *settings, size_t size);

#endif
