/* SPDX-License-Identifier: GPL-2.0-only */
/* GNU ddrescue's mapfiles, read and written a block at a time. */
#ifndef LIB_IMAGE_MAPFILE_H
#define LIB_IMAGE_MAPFILE_H

#include <stdint.h>

#include "lib/base/base.h"

/* The status of a block, and of the rescue as a whole. */
enum map_status {
	MAP_UNTRIED = '?', /* of the rescue: copying */
	MAP_UNTRIMMED = '*', /* trimming */
	MAP_UNSCRAPED = '/', /* scraping */
	MAP_BAD = '-', /* retrying */
	MAP_GOOD = '+', /* finished */
	MAP_FILLING = 'F', /* these two are never a block's */
	MAP_GENERATING = 'G',
};

/* In bytes, and not always whole sectors. */
struct map_block {
	uint64_t pos;
	uint64_t size;
	enum map_status status;
};

/* The status line: where the rescue had got to. */
struct map_progress {
	uint64_t pos;
	enum map_status status;
	unsigned int pass; /* from 1 */
};

/*
 * Either call may be NULL. One that fails ends the reading, and its problem
 * gets the file's name and the line number put in front.
 */
struct map_visitor {
	/* In order, without gap or overlap; the first may start past 0. */
	int (*block)(void *context, const struct map_block *block,
		     struct problem *problem);
	/* A line that is only a comment, less its '#' and outer spaces. */
	int (*comment)(void *context, const char *text,
		       struct problem *problem);
	void *context;
};

/*
 * Read @stream to its end; @name is for messages. As for ddrescue, a file of
 * nothing but comments is a map without blocks.
 */
int mapfile_read(FILE *stream, const char *name,
		 const struct map_visitor *visitor,
		 struct map_progress *progress, struct problem *problem);

/*
 * Writing goes: mapfile_comment() for each line of the heading,
 * mapfile_begin(), mapfile_add() for each stretch, mapfile_end(). Write to the
 * stream of an outfile, whose commit finds any error and makes it atomic.
 */
struct map_writer {
	FILE *stream;
	struct map_block pending;
};

void mapfile_comment(FILE *stream, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
void mapfile_begin(struct map_writer *writer, FILE *stream,
		   const struct map_progress *progress);
/* The next @size bytes. Neighbours of one status become one block. */
void mapfile_add(struct map_writer *writer, uint64_t size,
		 enum map_status status);
void mapfile_end(struct map_writer *writer);

#endif
