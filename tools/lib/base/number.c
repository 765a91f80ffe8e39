// SPDX-License-Identifier: GPL-2.0-only
/* Numbers as people type them. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/base.h"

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
