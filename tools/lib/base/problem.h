/* SPDX-License-Identifier: GPL-2.0-only */
/* How library code says what went wrong, and the tools' exit statuses. */
#ifndef LIB_BASE_PROBLEM_H
#define LIB_BASE_PROBLEM_H

#include <stdio.h>

enum status {
	STATUS_OK,
	STATUS_FAILED,
	STATUS_USAGE, /* wrong usage or input */
	STATUS_DAMAGED, /* done, but some sectors are bad or missing */
};

/* The text names the object, the cause and the way out. */
struct problem {
	enum status status;
	char text[1024];
};

void problem_format(struct problem *problem, enum status status,
		    const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Both are -1, which is how a function that takes a problem fails. */
#define failure(problem, ...) \
	(problem_format(problem, STATUS_FAILED, __VA_ARGS__), -1)
#define refuse(problem, ...) \
	(problem_format(problem, STATUS_USAGE, __VA_ARGS__), -1)

/* Print text that a terminal must not obey. Only line ends pass as they are. */
void print_safely(FILE *stream, const char *text);

/* One line on stderr, after the program's name. */
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
