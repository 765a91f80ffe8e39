/* SPDX-License-Identifier: GPL-2.0-only */
/* The limits of a rescue, as people type them. */
#ifndef LIB_RESCUE_OPTIONS_H
#define LIB_RESCUE_OPTIONS_H

#include <limits.h>

#include "core/op.h"
#include "lib/drives/drives.h"

#define RESCUE_ALL_RETRIES UINT_MAX

struct rescue_options {
	unsigned int first_cylinder, last_cylinder;
	u32 heads; /* a bit for each */
	u64 time_limit_us; /* 0 for none */
	unsigned int retries; /* further reads of a sector that failed */
	bool accept_probable;
	bool quiet; /* show no progress */
};

/* Every pass, on the whole drive, for as long as that takes. */
struct rescue_options rescue_defaults(void);

int parse_cylinders(const char *text, unsigned int nr_cylinders,
		    struct rescue_options *options, struct problem *problem);
int parse_heads(const char *text, unsigned int nr_heads,
		struct rescue_options *options, struct problem *problem);
int parse_time_limit(const char *text, struct rescue_options *options,
		     struct problem *problem);

#endif
