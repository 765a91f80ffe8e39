// SPDX-License-Identifier: GPL-2.0-only
/* GNU ddrescue's mapfiles: see "Mapfile structure" in its manual. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "lib/image/mapfile.h"

#define BLOCK_STATUSES	"?*/-+"
#define RESCUE_STATUSES BLOCK_STATUSES "FG"
#define SPACES		" \t\v\f"
#define MAX_LINE	512 /* of a comment, the rest is dropped */
#define NR_FIELDS	3

enum encoding {
	BYTES,
	UTF16_LE,
	UTF16_BE,
};

struct reader {
	FILE *stream;
	enum encoding encoding;
	bool after_cr;
	unsigned long line_number;
	char line[MAX_LINE];

	const struct map_visitor *visitor;
	struct map_progress *progress;
	bool has_progress;
	uint64_t end; /* of the blocks so far */
};

/* An editor on Windows may have put a byte order mark in front. */
static int read_mark(struct reader *reader, struct problem *problem)
{
	FILE *stream = reader->stream;
	int first = getc(stream), second;

	if (first < 0xef) {
		ungetc(first, stream);
		return 0;
	}
	second = getc(stream);
	if (first == 0xff && second == 0xfe)
		reader->encoding = UTF16_LE;
	else if (first == 0xfe && second == 0xff)
		reader->encoding = UTF16_BE;
	else if (first != 0xef || second != 0xbb || getc(stream) != 0xbf)
		return refuse(problem, "this is not text, so not a mapfile");
	return 0;
}

static int read_char(struct reader *reader)
{
	int first = getc(reader->stream), second, unit;

	if (reader->encoding == BYTES || first == EOF)
		return first;
	second = getc(reader->stream);
	if (second == EOF)
		return 0;
	unit = reader->encoding == UTF16_LE ? second << 8 | first :
					      first << 8 | second;
	return unit < 0x80 ? unit : '_';
}

/* Returns 1 for a line, 0 at the end of the file, or -1. */
static int read_line(struct reader *reader, struct problem *problem)
{
	size_t length = 0;
	int c = read_char(reader);

	if (c == '\n' && reader->after_cr)
		c = read_char(reader);
	if (c == EOF)
		return 0;
	for (; c != EOF && c != '\n' && c != '\r'; c = read_char(reader)) {
		if (!c)
			return refuse(problem,
				      "this is not text, so not a mapfile");
		if (length < MAX_LINE - 1)
			reader->line[length++] = c;
		else if (!memchr(reader->line, '#', length))
			return refuse(problem, "longer than %d characters",
				      MAX_LINE - 1);
	}
	reader->after_cr = c == '\r';
	while (length && isspace((unsigned char)reader->line[length - 1]))
		length--;
	reader->line[length] = '\0';
	return 1;
}

/* As in C: 0x is hexadecimal, and a leading 0 is octal. */
static int parse_bytes(const char *text, const char *what, uint64_t *value,
		       struct problem *problem)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, 0);
	if (!isdigit((unsigned char)*text) || *end)
		return refuse(problem, "the %s '%.40s' is not a number", what,
			      text);
	if (errno || *value > INT64_MAX)
		return refuse(problem, "the %s '%.40s' is too large", what,
			      text);
	return 0;
}

static bool is_status(const char *text, const char *statuses)
{
	return !text[1] && strchr(statuses, text[0]);
}

static int parse_progress(struct map_progress *progress, char **fields,
			  unsigned int count, struct problem *problem)
{
	unsigned long pass;
	char *end;

	if (count == NR_FIELDS && isdigit((unsigned char)*fields[1]) &&
	    is_status(fields[2], BLOCK_STATUSES))
		return refuse(
			problem,
			"the status line is missing, as in files from before ddrescue 1.6\nPut the line '0 ? 1' before the first block.");
	if (count < 2)
		return refuse(
			problem,
			"expected a mapfile's status line, 'position status pass'");
	if (parse_bytes(fields[0], "position", &progress->pos, problem))
		return -1;
	if (!is_status(fields[1], RESCUE_STATUSES))
		return refuse(problem, "the status '%.40s' is none of %s",
			      fields[1], RESCUE_STATUSES);
	progress->status = (unsigned char)*fields[1];
	if (count == 2)
		return 0;

	pass = strtoul(fields[2], &end, 10);
	if (*end || pass < 1 || pass > INT_MAX)
		return refuse(problem,
			      "the pass number must be 1 or more, not '%.40s'",
			      fields[2]);
	progress->pass = pass;
	return 0;
}

static int parse_block(struct reader *reader, char **fields, unsigned int count,
		       struct problem *problem)
{
	const struct map_visitor *visitor = reader->visitor;
	struct map_block block;

	if (count != NR_FIELDS)
		return refuse(problem,
			      "expected a block, 'position size status'");
	if (parse_bytes(fields[0], "position", &block.pos, problem) ||
	    parse_bytes(fields[1], "size", &block.size, problem))
		return -1;
	if (!is_status(fields[2], BLOCK_STATUSES))
		return refuse(problem, "the status '%.40s' is none of %s",
			      fields[2], BLOCK_STATUSES);
	block.status = (unsigned char)*fields[2];

	if (reader->end && block.pos != reader->end)
		return refuse(problem,
			      "%s: this block starts at 0x%" PRIX64
			      ", but the one before ends at 0x%" PRIX64,
			      block.pos > reader->end ? "a gap" : "an overlap",
			      block.pos, reader->end);
	if (block.size > INT64_MAX - block.pos)
		return refuse(problem, "the block ends past 2^63 bytes");
	/* The map of an empty input has one empty block. */
	if (!block.size)
		return block.pos ? refuse(problem, "the block's size is 0") : 0;
	reader->end = block.pos + block.size;
	return visitor->block ?
		       visitor->block(visitor->context, &block, problem) :
		       0;
}

static int parse_line(struct reader *reader, struct problem *problem)
{
	const struct map_visitor *visitor = reader->visitor;
	char *text = reader->line + strspn(reader->line, SPACES);
	char *fields[NR_FIELDS], *field;
	unsigned int count = 0;

	if (*text == '#' && visitor->comment)
		return visitor->comment(visitor->context,
					text + 1 + strspn(text + 1, SPACES),
					problem);
	text[strcspn(text, "#")] = '\0';
	/* Like ddrescue, ignore whatever follows the third field. */
	while (count < NR_FIELDS && (field = strsep(&text, SPACES)))
		if (*field)
			fields[count++] = field;

	if (!count)
		return 0;
	if (reader->has_progress)
		return parse_block(reader, fields, count, problem);
	reader->has_progress = true;
	return parse_progress(reader->progress, fields, count, problem);
}

static int parse_lines(struct reader *reader, struct problem *problem)
{
	int found;

	if (read_mark(reader, problem))
		return -1;
	for (; (found = read_line(reader, problem)) > 0; reader->line_number++)
		if (parse_line(reader, problem))
			return -1;
	return found;
}

int mapfile_read(FILE *stream, const char *name,
		 const struct map_visitor *visitor,
		 struct map_progress *progress, struct problem *problem)
{
	struct reader reader = {
		.stream = stream,
		.line_number = 1,
		.visitor = visitor,
		.progress = progress,
	};
	int failed;

	*progress = (struct map_progress){ .status = MAP_UNTRIED, .pass = 1 };
	failed = parse_lines(&reader, problem);
	if (ferror(stream))
		return failure(problem, "cannot read %s: %s", name,
			       strerror(errno));
	if (failed)
		problem_format(problem, problem->status, "%s, line %lu: %s",
			       name, reader.line_number, problem->text);
	return failed;
}

void mapfile_comment(FILE *stream, const char *format, ...)
{
	char text[MAX_LINE - 2], *c;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* A line end in a file's name must not start a line of the map. */
	for (c = text; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	fprintf(stream, "# %s\n", text);
}

void mapfile_begin(struct map_writer *writer, FILE *stream,
		   const struct map_progress *progress)
{
	*writer = (struct map_writer){ .stream = stream };
	fprintf(stream,
		"# current_pos  current_status  current_pass\n"
		"0x%08" PRIX64 "     %c               %u\n"
		"#      pos        size  status\n",
		progress->pos, progress->status,
		progress->pass ? progress->pass : 1);
}

static void write_pending(struct map_writer *writer)
{
	struct map_block *block = &writer->pending;

	if (block->size)
		fprintf(writer->stream,
			"0x%08" PRIX64 "  0x%08" PRIX64 "  %c\n", block->pos,
			block->size, block->status);
	block->pos += block->size;
	block->size = 0;
}

void mapfile_add(struct map_writer *writer, uint64_t size,
		 enum map_status status)
{
	if (!size)
		return;
	if (status != writer->pending.status)
		write_pending(writer);
	writer->pending.status = status;
	writer->pending.size += size;
}

void mapfile_end(struct map_writer *writer)
{
	write_pending(writer);
}
