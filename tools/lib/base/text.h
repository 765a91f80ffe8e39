/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Text files as people save them, a line at a time: UTF-8 or UTF-16, with or
 * without a byte order mark; LF, CRLF or CR; a last line without its end; DOS's
 * Ctrl-Z. The model uses this too, so it includes nothing from driver/.
 */
#ifndef LIB_BASE_TEXT_H
#define LIB_BASE_TEXT_H

#include <stdbool.h>

#include "lib/base/problem.h"

enum text_encoding {
	TEXT_BYTES,
	TEXT_UTF16LE,
	TEXT_UTF16BE
};

struct text {
	const char *name;
	/*
	 * The current line, which the caller may change. It has no line end and
	 * no trailing blanks, and every kind of space but the tab is ' '.
	 */
	char *line;
	unsigned int number; /* of that line, from 1 */

	/* private */
	FILE *stream;
	enum text_encoding encoding;
	size_t limit, consumed, length, capacity;
	int ahead[2];
	unsigned int nr_ahead;
	bool after_cr, ended;
};

/*
 * "-" is standard input. A file of more than @limit bytes is refused: here if
 * its size is known, or else by text_next(). Call text_close() after success.
 */
int text_open(struct text *text, const char *path, size_t limit,
	      struct problem *problem);
/* The same for an open stream, which text_close() will close. */
void text_from_stream(struct text *text, FILE *stream, const char *name,
		      size_t limit);
void text_close(struct text *text);

/* 1 with text->line set, 0 at the end, or -1. */
int text_next(struct text *text, struct problem *problem);

/* Like refuse(), after "NAME, line N: ". */
#define text_refuse(text, problem, ...) \
	(text_problem(text, problem, __VA_ARGS__), -1)
void text_problem(const struct text *text, struct problem *problem,
		  const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
