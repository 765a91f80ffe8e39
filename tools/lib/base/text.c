// SPDX-License-Identifier: GPL-2.0-only
/* Text files as people save them, a line at a time. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/base/text.h"

#define DOS_EOF 0x1a

/* What editors and web pages leave where a space, or nothing, was meant. */
static const struct {
	const char *utf8;
	bool is_space;
} invisibles[] = {
	{ "\xc2\xa0", true }, /* no-break space */
	{ "\xe2\x80\x89", true }, /* thin space */
	{ "\xe2\x80\xaf", true }, /* narrow no-break space */
	{ "\xe3\x80\x80", true }, /* ideographic space */
	{ "\xe2\x80\x8b", false }, /* zero-width space */
	{ "\xef\xbb\xbf", false }, /* byte order mark */
};

static int too_large(const char *name, size_t limit, struct problem *problem)
{
	return refuse(problem, "%s is larger than the limit of %zu KiB", name,
		      limit / 1024);
}

void text_from_stream(struct text *text, FILE *stream, const char *name,
		      size_t limit)
{
	int first = getc(stream), second = getc(stream);

	*text = (struct text){
		.name = name,
		.stream = stream,
		.limit = limit,
		.ahead = { second, first },
		.nr_ahead = 2,
	};
	/* Without a mark, UTF-16 shows by the zero half of an ASCII letter. */
	if ((first == 0xff && second == 0xfe) || (first > 0 && !second))
		text->encoding = TEXT_UTF16LE;
	else if ((first == 0xfe && second == 0xff) || (!first && second > 0))
		text->encoding = TEXT_UTF16BE;
}

int text_open(struct text *text, const char *path, size_t limit,
	      struct problem *problem)
{
	bool piped = !strcmp(path, "-");
	FILE *stream = piped ? stdin : fopen(path, "rbe");
	struct stat info;

	if (!stream)
		return refuse(problem, "cannot open %s: %s", path,
			      strerror(errno));
	text_from_stream(text, stream, piped ? "standard input" : path, limit);
	if (!fstat(fileno(stream), &info) && S_ISREG(info.st_mode) &&
	    (unsigned long long)info.st_size > limit) {
		text_close(text);
		return too_large(text->name, limit, problem);
	}
	return 0;
}

void text_close(struct text *text)
{
	if (text->stream && text->stream != stdin)
		fclose(text->stream);
	free(text->line);
	text->stream = NULL;
	text->line = NULL;
}

static int next_byte(struct text *text)
{
	int byte = text->nr_ahead ? text->ahead[--text->nr_ahead] :
				    getc_unlocked(text->stream);

	if (byte == EOF || ++text->consumed > text->limit)
		return EOF;
	return byte;
}

/* A byte, or a unit of UTF-16. */
static int next_unit(struct text *text)
{
	int first = next_byte(text), second;

	if (first == EOF || text->encoding == TEXT_BYTES)
		return first;
	second = next_byte(text);
	if (second == EOF)
		return EOF;
	return text->encoding == TEXT_UTF16LE ? second << 8 | first :
						first << 8 | second;
}

/* Room for one more character and the terminator. */
static int make_room(struct text *text, struct problem *problem)
{
	size_t capacity = text->capacity ? 2 * text->capacity : 128;
	char *line;

	if (text->length + 4 <= text->capacity)
		return 0;
	line = realloc(text->line, capacity);
	if (!line)
		return failure(problem, "out of memory reading %s", text->name);
	text->line = line;
	text->capacity = capacity;
	return 0;
}

static void append(struct text *text, unsigned int unit)
{
	char *end = text->line + text->length;

	/* No format of ours gives a meaning to what needs two units. */
	if (unit >= 0xd800 && unit < 0xe000)
		unit = 0xfffd;
	if (unit < 0x80 || text->encoding == TEXT_BYTES) {
		*end++ = unit == '\f' || unit == '\v' ? ' ' : unit;
	} else if (unit < 0x800) {
		*end++ = 0xc0 | unit >> 6;
		*end++ = 0x80 | (unit & 0x3f);
	} else {
		*end++ = 0xe0 | unit >> 12;
		*end++ = 0x80 | (unit >> 6 & 0x3f);
		*end++ = 0x80 | (unit & 0x3f);
	}
	text->length = end - text->line;
}

/* Copy the character at *@from to *@to, or what stands for it. */
static void copy_visible(char **to, const char **from, bool after_ascii)
{
	size_t i;

	for (i = 0;
	     **from & 0x80 && i < sizeof(invisibles) / sizeof(*invisibles);
	     i++) {
		size_t length = strlen(invisibles[i].utf8);

		if (!strncmp(*from, invisibles[i].utf8, length)) {
			if (invisibles[i].is_space)
				*(*to)++ = ' ';
			*from += length;
			return;
		}
	}
	/* After ASCII, A0 cannot be UTF-8: it is Windows' no-break space. */
	*(*to)++ = after_ascii && **from == '\xa0' ? ' ' : **from;
	(*from)++;
}

static void tidy_line(struct text *text)
{
	const char *from = text->line;
	char *to = text->line;

	text->line[text->length] = '\0';
	while (*from)
		copy_visible(&to, &from, to == text->line || !(to[-1] & 0x80));
	while (to > text->line && (to[-1] == ' ' || to[-1] == '\t'))
		to--;
	*to = '\0';
}

/* Returns whether there was a line end, or -1. */
static int read_line(struct text *text, struct problem *problem)
{
	for (;;) {
		int unit = next_unit(text);
		bool second_half = text->after_cr && unit == '\n';

		if (make_room(text, problem))
			return -1;
		text->after_cr = unit == '\r';
		if (second_half)
			continue;
		if (unit == '\r' || unit == '\n')
			return 1;
		if (unit == EOF || unit == DOS_EOF)
			return 0;
		if (!unit)
			return text_refuse(
				text, problem,
				"a zero byte: this is not a plain text file");
		append(text, unit);
	}
}

int text_next(struct text *text, struct problem *problem)
{
	int whole;

	if (text->ended)
		return 0;
	text->length = 0;
	text->number++;
	whole = read_line(text, problem);
	if (whole < 0)
		return -1;
	if (ferror(text->stream))
		return refuse(problem, "cannot read %s: %s", text->name,
			      strerror(errno));
	if (text->consumed > text->limit)
		return too_large(text->name, text->limit, problem);

	text->ended = !whole;
	if (text->ended && !text->length) {
		text->number--;
		return 0;
	}
	tidy_line(text);
	return 1;
}

void text_problem(const struct text *text, struct problem *problem,
		  const char *format, ...)
{
	char cause[sizeof(problem->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	problem_format(problem, STATUS_USAGE, "%s, line %u: %s", text->name,
		       text->number, cause);
}
