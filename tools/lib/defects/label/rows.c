// SPDX-License-Identifier: GPL-2.0-only
/* The lines of a label whose order is stated: rows, pairs and named columns. */
#include <limits.h>

#include "lib/defects/label/reader.h"

static unsigned int count_words(struct cursor cursor)
{
	unsigned int count = 0;
	struct word word;

	while (next_word(&cursor, &word))
		count++;
	return count;
}

/* Two tabs mostly line up a column, but a spreadsheet means an empty cell. */
struct row_cursor row_start(const char *line, const struct heading *heading)
{
	struct cursor plain = { .at = line, .delimiter = heading->delimiter };
	struct cursor tabbed = plain;
	const char *fields = heading->order.fields;
	size_t width = strlen(fields);

	tabbed.tabs_are_cells = true;
	if (heading->delimiter == '\t' && count_words(plain) < width &&
	    count_words(tabbed) == width)
		plain = tabbed;
	return (struct row_cursor){ .cursor = plain, .fields = fields };
}

/* "4,410" and "4 410" are one number where that sign does not part columns. */
static void join_thousands(struct cursor *cursor, enum field field,
			   struct word *word)
{
	struct cursor ahead = *cursor;
	char sign = *cursor->at;
	struct word next;

	if (word->kind != WORD_NUMBER || word->length > 2 || !word->value ||
	    (sign != ',' && sign != ' ') || !next_word(&ahead, &next) ||
	    next.kind != WORD_NUMBER || next.length != 3 ||
	    next.text != cursor->at + 1 || next.starts_cell)
		return;
	if (strchr("ba", field) ? cursor->delimiter || cursor->quoted ||
					  (sign == ',' && !word->after_comma) :
				  field == FIELD_CYLINDER && word->value == 1 &&
					  cursor->delimiter) {
		word->value = word->value * 1000 + next.value;
		word->length += 4;
		*cursor = ahead;
	}
}

/* Notes run to the end of their cell, or else up to the next number. */
static void skip_notes(struct cursor *cursor, const struct word *first)
{
	struct cursor ahead = *cursor;
	struct word word;

	while (first->kind != WORD_EMPTY && next_word(&ahead, &word) &&
	       (cursor->delimiter ? !word.starts_cell :
				    word.kind != WORD_NUMBER))
		*cursor = ahead;
}

/* Empty cells before a table go. */
bool row_next(struct row_cursor *row, struct word *word)
{
	unsigned int column = row->count && row->fields[row->column + 1] ?
				      row->column + 1 :
				      0;

	do {
		if (!next_word(&row->cursor, word))
			return false;
	} while (!column && word->kind == WORD_EMPTY);

	row->count++;
	row->column = column;
	row->field = (u8)row->fields[column];
	if (row->field == FIELD_OTHER)
		skip_notes(&row->cursor, word);
	else
		join_thousands(&row->cursor, row->field, word);
	return true;
}

/* Before any value, since a wrong count puts them in the wrong columns. */
static int check_count(struct label_reader *reader, struct row_cursor row,
		       const struct label_order *order, bool ragged)
{
	const char *fields = order->fields, *rest;
	unsigned int width = strlen(fields), count;
	char text[ORDER_TEXT_SIZE];
	struct word word;

	/* The message about such a word will say more. */
	while (row_next(&row, &word))
		if (word.kind > WORD_EMPTY && !strchr("to", row.field))
			return 0;
	count = row.count;
	rest = fields + count % width;
	if (rest == fields || strspn(rest, "o") == strlen(rest) ||
	    (ragged && count < width && !strpbrk(rest, "ch")))
		return 0;

	reader->miscounted = true;
	return reader_refuse(reader, "%u value%s for the %u columns %s", count,
			     count == 1 ? "" : "s", width,
			     label_order_text(order, text));
}

int read_row(struct label_reader *reader, const struct heading *heading,
	     bool ragged)
{
	struct row_cursor row = row_start(reader->line->text, heading);
	struct defect *defect = NULL;
	struct word word;

	/* Such a row is short at its start, and not at its end. */
	if (heading->delimiter &&
	    empty_first_cells(reader->line->text) > heading->indent)
		ragged = false;
	reader->miscounted = false;
	if (check_count(reader, row, &heading->order, ragged))
		return -1;
	while (row_next(&row, &word)) {
		if (!row.column)
			defect = reader_defect(reader, reader->defects.count);
		if (!defect || reader_set(reader, defect, row.field, &word))
			return -1;
	}
	return 0;
}

/* Read as a row, with the names left out. */
int read_pairs(struct label_reader *reader)
{
	const char *fields = reader->line->order.fields;
	struct cursor cursor = { .at = reader->line->text };
	struct defect *defect = NULL;
	unsigned int column = 0;
	struct word word;

	while (next_word(&cursor, &word)) {
		if (word.kind != WORD_NUMBER)
			continue;
		if (!column)
			defect = reader_defect(reader, reader->defects.count);
		if (!defect ||
		    reader_set(reader, defect, fields[column], &word))
			return -1;
		column = fields[column + 1] ? column + 1 : 0;
	}
	return 0;
}

static int read_column(struct label_reader *reader, enum field field,
		       size_t *count)
{
	struct cursor cursor = { .at = reader->line->text };
	bool in_name = reader->line->kind == LINE_COLUMN;
	struct defect *defect;
	struct word word;

	while (next_word(&cursor, &word)) {
		in_name &= word.kind == WORD_NAME &&
			   !(field == FIELD_TYPE && word_among(&word, "c u"));
		if (in_name || !word.length)
			continue;
		defect = reader_defect(reader, (*count)++);
		if (!defect || reader_set(reader, defect, field, &word))
			return -1;
	}
	reader->line->order = (struct label_order){ { field } };
	return 0;
}

int read_named_columns(struct label_reader *reader)
{
	struct label *label = reader->label;
	struct label_line *line, *end = label->lines + label->nr_lines;
	size_t counts[SCHAR_MAX + 1] = { 0 };
	enum field field = FIELD_NONE;

	for (line = label->lines; line < end; line++) {
		reader->line = line;
		if (line->kind == LINE_COLUMN)
			field = (u8)line->order.fields[0];
		else if (line->kind != LINE_ROW)
			continue;
		if (read_column(reader, field, &counts[field]))
			return -1;
	}
	for (line = label->lines; line < end; line++) {
		reader->line = line;
		field = (u8)line->order.fields[0];
		if (line->kind == LINE_COLUMN &&
		    counts[field] != reader->defects.count)
			return reader_refuse(
				reader,
				"the %s column has %zu values, but another has %zu",
				field_text(field), counts[field],
				reader->defects.count);
	}
	return 0;
}
