/* SPDX-License-Identifier: GPL-2.0-only */
/* The words of a label's line, and the fields that a heading can name. */
#ifndef LIB_DEFECTS_LABEL_WORDS_H
#define LIB_DEFECTS_LABEL_WORDS_H

#include "lib/defects/defects.h"

/* Letters, so that an order of columns is a string. */
enum field {
	FIELD_NONE,
	FIELD_CYLINDER = 'c',
	FIELD_HEAD = 'h',
	FIELD_SECTOR = 's',
	FIELD_BYTE = 'b',
	FIELD_BCAI = 'a',
	FIELD_BCD48 = 'd',
	FIELD_BITS = 'l',
	FIELD_LENGTH_BYTES = 'L',
	FIELD_TYPE = 't',
	FIELD_OTHER = 'o', /* a running number, or notes */
};

enum word_kind {
	WORD_NUMBER,
	WORD_EMPTY, /* a cell with nothing, or a dash, in it */
	WORD_NAME, /* letters only */
	WORD_OTHER,
};

struct word {
	enum word_kind kind;
	const char *text;
	int length;
	u32 value; /* of a number; it stops growing far above any valid one */
	bool joined; /* only one space, dash or underscore comes before it */
	bool after_comma;
	bool starts_cell; /* after the cursor's delimiter, outside quotes */
	bool bracketed;
};

/* A copy of a cursor looks ahead. */
struct cursor {
	const char *at;
	char delimiter; /* between cells, if the heading showed one */
	bool tabs_are_cells; /* and not just a way to line things up */
	bool started, quoted, bracketed;
};

/* False at the end of the line, or at a comment. */
bool next_word(struct cursor *cursor, struct word *word);

/* Those that next_word() passes over at the start of @line. */
unsigned int empty_first_cells(const char *line);

/* Whether @word is among @names, which are parted by spaces; in any case. */
bool word_among(const struct word *word, const char *names);

enum field field_named(const struct word *word);
const char *field_text(enum field field);

struct heading {
	struct label_order order; /* of one table, if several stand abreast */
	unsigned int indent; /* its empty first cells */
	char delimiter;
	bool uneven; /* those tables differ */
};

/* False if the line has numbers, reads as prose, or names no field. */
bool heading_parse(const char *line, struct heading *heading);

#endif
