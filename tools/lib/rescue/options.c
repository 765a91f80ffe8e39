// SPDX-License-Identifier: GPL-2.0-only
/* The limits of a rescue, as people type them. */
#include <stdlib.h>

#include "lib/rescue/options.h"

#define MAX_TIME 1000000 /* in any unit */

struct rescue_options rescue_defaults(void)
{
	return (struct rescue_options){
		.last_cylinder = WD_MAX_CYLINDERS - 1,
		.heads = BIT(WD_MAX_HEADS) - 1,
		.retries = RESCUE_ALL_RETRIES,
	};
}

/* Step over a decimal number; false if there is none, or it exceeds @max. */
static bool take_number(const char **text, unsigned int max,
			unsigned int *value)
{
	size_t length = strspn(*text, "0123456789");
	unsigned long number = strtoul(*text, NULL, 10);

	*text += length;
	*value = number;
	return length && number <= max;
}

/* "N", "N-M", or "N-" for all from N to @max. */
static bool take_range(const char **text, unsigned int max, unsigned int *first,
		       unsigned int *last)
{
	if (!take_number(text, max, first))
		return false;
	*last = *first;
	if (**text != '-')
		return true;
	++*text;
	*last = max;
	return !**text || (take_number(text, max, last) && *last >= *first);
}

int parse_cylinders(const char *text, unsigned int nr_cylinders,
		    struct rescue_options *options, struct problem *problem)
{
	const char *rest = text;

	if (take_range(&rest, nr_cylinders - 1, &options->first_cylinder,
		       &options->last_cylinder) &&
	    !*rest)
		return 0;
	return refuse(
		problem,
		"--cylinders must be FIRST-LAST or one cylinder, within 0-%u, not '%s'",
		nr_cylinders - 1, text);
}

int parse_heads(const char *text, unsigned int nr_heads,
		struct rescue_options *options, struct problem *problem)
{
	const char *rest = text;
	unsigned int first, last;

	options->heads = 0;
	while (take_range(&rest, nr_heads - 1, &first, &last)) {
		options->heads |= BIT(last + 1) - BIT(first);
		if (!*rest)
			return 0;
		if (*rest++ != ',')
			break;
		rest += strspn(rest, " ");
	}
	return refuse(
		problem,
		"--heads must be a list like 0,2-3, within 0-%u, not '%s'",
		nr_heads - 1, text);
}

int parse_time_limit(const char *text, struct rescue_options *options,
		     struct problem *problem)
{
	static const struct {
		const char *name;
		unsigned int seconds;
	} units[] = {
		{ "", 1 },     { "s", 1 },    { "m", 60 },
		{ "min", 60 }, { "h", 3600 },
	};
	const char *rest = text;
	unsigned int count, i;

	if (take_number(&rest, MAX_TIME, &count) && count) {
		rest += strspn(rest, " ");
		for (i = 0; i < ARRAY_SIZE(units); i++) {
			options->time_limit_us = 1000000ULL * count *
						 units[i].seconds;
			if (!strcasecmp(rest, units[i].name))
				return 0;
		}
	}
	return refuse(
		problem,
		"--time-limit must be a whole number above 0, like 90s, 10m or 2h, not '%s'",
		text);
}
