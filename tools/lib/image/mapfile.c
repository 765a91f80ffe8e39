// SPDX-License-Identifier: GPL-2.0-only
/* GNU ddrescue's mapfiles: see "Mapfile structure" in its manual. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>

#include "lib/image/mapfile.h"

#define BLOCK_STATUSES	"?*/-+"
#define RESCUE_STATUSES BLOCK_STATUSES "FG"
#define SPACES		" \t"
#define MAX_LINE	512 /* without its comment */
#define MAX_BYTES	(256UL << 20) /* 2 million sectors, each a block */
#define NR_FIELDS	3

struct map_reader {
	struct text text;
	const struct map_visitor *visitor;
	struct map_progress *progress;
	bool has_progress;
	uint64_t end; /* of the blocks so far */
};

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

static int parse_block(struct map_reader *reader, char **fields,
		       unsigned int count, struct problem *problem)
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

static int parse_line(struct map_reader *reader, struct problem *problem)
{
	const struct map_visitor *visitor = reader->visitor;
	char *text = reader->text.line + strspn(reader->text.line, SPACES);
	char *fields[NR_FIELDS], *field;
	unsigned int count = 0;

	if (*text == '#' && visitor->comment)
		return visitor->comment(visitor->context,
					text + 1 + strspn(text + 1, SPACES),
					problem);
	text[strcspn(text, "#")] = '\0';
	if (strlen(text) >= MAX_LINE)
		return refuse(problem, "longer than %d characters",
			      MAX_LINE - 1);
	for (field = text; *field; field++)
		if (*field != '\t' && iscntrl((unsigned char)*field))
			return refuse(problem,
				      "this is not text, so not a mapfile");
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

int mapfile_read(FILE *stream, const char *name,
		 const struct map_visitor *visitor,
		 struct map_progress *progress, struct problem *problem)
{
	struct map_reader reader = { .visitor = visitor, .progress = progress };
	int more;

	*progress = (struct map_progress){ .status = MAP_UNTRIED, .pass = 1 };
	text_from_stream(&reader.text, stream, name, MAX_BYTES);
	while ((more = text_next(&reader.text, problem)) > 0)
		if (parse_line(&reader, problem))
			break;
	if (more > 0)
		problem_format(problem, problem->status, "%s, line %u: %s",
			       name, reader.text.number, problem->text);
	text_close(&reader.text);
	return more ? -1 : 0;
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
