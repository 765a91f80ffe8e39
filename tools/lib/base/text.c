// SPDX-License-Identifier: GPL-2.0-only
/* Text files as people save them, a line at a time. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "lib/base/base.h"

#define DOS_EOF	 0x1a
#define NOT_TEXT (-2)
/* NOLINTNEXTLINE(performance-no-int-to-ptr): as iconv_open() fails */
#define NO_CONVERTER ((iconv_t)-1)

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
	const unsigned char *start = (unsigned char *)text->raw;
	const char *encoding = NULL;

	*text = (struct text){ .name = name, .stream = stream, .limit = limit };
	text->consumed = text->nr_raw = fread(text->raw, 1, 2, stream);
	if (text->nr_raw < 2)
		return;
	/* Without a mark, UTF-16 shows by the zero half of an ASCII letter. */
	if (get_le16(start) == 0xfeff || (start[0] && !start[1]))
		encoding = "UTF-16LE";
	else if (get_le16(start) == 0xfffe || (!start[0] && start[1]))
		encoding = "UTF-16BE";
	if (encoding)
		text->converter = iconv_open("UTF-8", encoding);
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
	text->owns_stream = !piped;
	if (!fstat(fileno(stream), &info) && S_ISREG(info.st_mode) &&
	    (unsigned long long)info.st_size > limit) {
		text_close(text);
		return too_large(text->name, limit, problem);
	}
	return 0;
}

void text_close(struct text *text)
{
	if (text->owns_stream)
		fclose(text->stream);
	if (text->converter && text->converter != NO_CONVERTER)
		iconv_close(text->converter);
	free(text->line);
	*text = (struct text){ .name = text->name };
}

/* Fill text->utf8 from the file; false if its bytes cannot be converted. */
static bool refill(struct text *text)
{
	size_t got = fread(text->raw + text->nr_raw, 1,
			   sizeof(text->raw) - text->nr_raw, text->stream);
	size_t room = sizeof(text->utf8);
	char *in = text->raw, *out = text->utf8;

	text->consumed += got;
	text->nr_raw += got;
	errno = 0;
	if (!text->converter) {
		out = mempcpy(out, in, text->nr_raw);
		text->nr_raw = 0;
	} else if (text->converter != NO_CONVERTER) {
		iconv(text->converter, &in, &text->nr_raw, &out, &room);
		memmove(text->raw, in, text->nr_raw);
	}
	text->nr_utf8 = out - text->utf8;
	text->next = 0;
	return text->nr_utf8 ||
	       (errno != EILSEQ && text->converter != NO_CONVERTER);
}

/* A byte of UTF-8, EOF or NOT_TEXT. */
static int next_byte(struct text *text)
{
	if (text->next == text->nr_utf8 && !refill(text))
		return NOT_TEXT;
	if (text->next == text->nr_utf8 || text->consumed > text->limit)
		return EOF;
	return (unsigned char)text->utf8[text->next++];
}

/* Room for one more byte and the terminator. */
static int make_room(struct text *text, struct problem *problem)
{
	size_t capacity = text->capacity ? 2 * text->capacity : 128;
	char *line;

	if (text->length + 2 <= text->capacity)
		return 0;
	line = realloc(text->line, capacity);
	if (!line)
		return failure(problem, "out of memory reading %s", text->name);
	text->line = line;
	text->capacity = capacity;
	return 0;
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
		int byte = next_byte(text);
		bool second_half = text->after_cr && byte == '\n';

		if (make_room(text, problem))
			return -1;
		text->after_cr = byte == '\r';
		if (second_half)
			continue;
		if (byte == '\r' || byte == '\n')
			return 1;
		if (byte == EOF || byte == DOS_EOF)
			return 0;
		if (!byte)
			return text_refuse(
				text, problem,
				"a zero byte: this is not a plain text file");
		if (byte == NOT_TEXT)
			return text_refuse(
				text, problem,
				"this UTF-16 cannot be converted; save it as UTF-8");
		text->line[text->length++] = byte == '\f' || byte == '\v' ?
						     ' ' :
						     byte;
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

size_t text_from_cp437(char *to, const char *from, size_t count)
{
	static iconv_t converter;
	char *in = (char *)from, *out = to;
	size_t room = 3 * count;

	if (!converter)
		converter = iconv_open("UTF-8", "CP437");
	if (converter != NO_CONVERTER)
		iconv(converter, &in, &count, &out, &room);
	/* A C library without that code page leaves the bytes as they are. */
	out = mempcpy(out, in, count);
	*out = '\0';
	return out - to;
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
