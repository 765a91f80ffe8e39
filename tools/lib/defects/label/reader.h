/* SPDX-License-Identifier: GPL-2.0-only */
/* One attempt at turning a label's lines into defects. */
#ifndef LIB_DEFECTS_LABEL_READER_H
#define LIB_DEFECTS_LABEL_READER_H

#include "lib/defects/label/words.h"

struct label_reader {
	struct label *label;
	const struct wd_geometry *geometry;
	struct problem *problem;
	struct label_line *line;
	struct defect_list defects;
	bool miscounted; /* the last refusal was for the number of values */
};

/*
 * Give each line its kind. Returns the kind that the table starts with, which
 * tells the label's form.
 */
enum line_kind classify_lines(struct label *label);
bool line_heading(const struct label_line *line, struct heading *heading);

/* Like refuse(), after the label's name and the current line's number. */
#define reader_refuse(reader, ...) (reader_problem(reader, __VA_ARGS__), -1)
void reader_problem(const struct label_reader *reader, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* The defect at @index, which may be the one after the last. Or NULL. */
struct defect *reader_defect(struct label_reader *reader, size_t index);

/* Check @word against the drive, and make it that @field of @defect. */
int reader_set(struct label_reader *reader, struct defect *defect,
	       enum field field, const struct word *word);

/* Some bytes from index are too many for MFM. */
bool counts_rll_bytes(const struct defect *defect);

/* The values of a row, one by one, with the field that each stands for. */
struct row_cursor {
	struct cursor cursor;
	const char *fields;
	unsigned int count; /* of the values so far */
	unsigned int column; /* of the latest */
	enum field field;
};

struct row_cursor row_start(const char *line, const struct heading *heading);
bool row_next(struct row_cursor *row, struct word *word);

/* The current line. With @ragged, a lone defect may lack its last columns. */
int read_row(struct label_reader *reader, const struct heading *heading,
	     bool ragged);
int read_pairs(struct label_reader *reader);

/* Once the rows read: refuse them if their writer may have meant otherwise. */
int refuse_doubtful_rows(struct label_reader *reader,
			 const struct heading *heading);

/* All the lines, where each column stands under its own name. */
int read_named_columns(struct label_reader *reader);

/*
 * All the rows, where the order or the arrangement is not stated: whichever
 * alone fits the drive. @heading may be NULL.
 */
int read_by_fit(struct label_reader *reader, const struct heading *heading);

/* Whether the rows may hold the table a value or a column to a line. */
bool looks_stacked(const struct label *label);

#endif
