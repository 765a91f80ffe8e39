/* SPDX-License-Identifier: GPL-2.0-only */
/* The core on a model card whose drives live in temporary files. */
#ifndef SUPPORT_TESTBED_H
#define SUPPORT_TESTBED_H

#include "lib/device/sim_host.h"
#include "sim/wdsim.h"

struct testbed {
	struct sim_host host;
	struct wd_geometry geometries[WD_NR_UNITS];
	struct wd_op op; /* the latest, with its results */
	u8 track[WD_TRACK_BYTES];
};

/* These abort on a mistake in the test itself. @second may be NULL. */
struct testbed *testbed_open(const struct wdsim_options *first,
			     const struct wdsim_options *second);
void testbed_faults(struct testbed *bed, unsigned int unit, const char *format,
		    ...) __attribute__((format(printf, 3, 4)));
/* Aborts if the model counted a violation. */
void testbed_close(struct testbed *bed);

struct wdsim *testbed_disk(struct testbed *bed, unsigned int unit);
const struct wdsim_counters *testbed_counters(struct testbed *bed,
					      unsigned int unit);
double testbed_turns(const struct testbed *bed);

/* Put random data on the first @cylinders. */
void testbed_fill(struct testbed *bed, unsigned int unit,
		  unsigned int cylinders);

/* Run @op on bed->track, waiting for the drive; bed->op has the results. */
enum wd_fault testbed_run(struct testbed *bed, unsigned int unit,
			  const struct wd_op *op);

/* Whether bed->track holds what was last written to that sector of bed->op. */
bool testbed_is_true(struct testbed *bed, unsigned int unit,
		     unsigned int sector);

/* A seeded generator: a number below @limit. */
u32 dice(u64 *state, u32 limit);
void dice_fill(u64 *state, u8 *bytes, size_t count);

#endif
