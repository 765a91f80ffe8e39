// SPDX-License-Identifier: GPL-2.0-only
/* Numbers as people type them. */
#include <stdlib.h>

#include "lib/base/base.h"

#define MAX_DURATION 1000000 /* in any unit */

int parse_number(const char *text, const char *what, unsigned int min,
		 unsigned int max, unsigned int *value, struct problem *problem)
{
	unsigned long long number = strtoull(text, NULL, 10);

	if (!*text || text[strspn(text, "0123456789")] || number < min ||
	    number > max)
		return refuse(problem,
			      "%s must be a number from %u to %u, not '%.40s'",
			      what, min, max, text);
	*value = number;
	return 0;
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

bool parse_range(const char *text, unsigned int max, unsigned int *first,
		 unsigned int *last)
{
	return take_range(&text, max, first, last) && !*text;
}

bool parse_ranges(const char *text, unsigned int max, uint32_t *mask)
{
	unsigned int first, last;

	*mask = 0;
	while (take_range(&text, max, &first, &last)) {
		*mask |= (2U << last) - (1U << first);
		if (*text != ',')
			return !*text;
		text += 1 + strspn(text + 1, " ");
	}
	return false;
}

bool parse_duration(const char *text, uint64_t *us)
{
	static const struct {
		const char *name;
		unsigned int seconds;
	} units[] = {
		{ "", 1 },     { "s", 1 },    { "m", 60 },
		{ "min", 60 }, { "h", 3600 },
	};
	unsigned int count, i;

	if (!take_number(&text, MAX_DURATION, &count) || !count)
		return false;
	text += strspn(text, " ");
	for (i = 0; i < sizeof(units) / sizeof(*units); i++) {
		*us = SECOND_US * count * units[i].seconds;
		if (!strcasecmp(text, units[i].name))
			return true;
	}
	return false;
}

const char *ranges_text(uint64_t mask, char text[RANGES_SIZE])
{
	int at = 0;

	*text = '\0';
	while (mask) {
		uint64_t run = mask & ~(mask + (mask & -mask));
		unsigned int first = __builtin_ctzll(run);
		unsigned int last = first + __builtin_popcountll(run) - 1;

		at += snprintf(text + at, RANGES_SIZE - at, "%s%u",
			       at ? "," : "", first);
		if (last > first)
			at += snprintf(text + at, RANGES_SIZE - at, "-%u",
				       last);
		mask ^= run;
	}
	return text;
}
