// SPDX-License-Identifier: GPL-2.0-only
/*
 * Rows that fit the drive, although their writer may have meant something else:
 * running numbers, ditto marks, thousands, lists of heads. Nothing is guessed
 * about these; they are refused.
 */
#include "lib/defects/label/reader.h"

/* A flaw is a few bits long, so a larger length is a byte in the wrong column. */
#define USUAL_MAX_BITS 255
#define MAX_SIGNS      8

struct value {
	struct word word;
	enum field field;
	char signs[MAX_SIGNS]; /* between it and the value before, but blanks */
	size_t gap; /* the length of all that is between them */
};

struct row_summary {
	unsigned int count;
	size_t indent; /* all that comes before its first value */
	u32 first, second;
	bool long_flaw;
};

/* Rows that count 1, 2, 3, and whose second column could be the heads. */
struct numbering {
	struct label_line *first;
	unsigned int count;
	bool broken, long_flaw;
};

static unsigned int nr_heads(const struct label_reader *reader)
{
	return reader->geometry->heads ?: WD_MAX_HEADS;
}

static bool is_number(const struct value *value)
{
	return value->word.kind == WORD_NUMBER && value->field != FIELD_OTHER;
}

static bool next_value(struct row_cursor *row, struct value *value)
{
	const char *at = row->cursor.at;
	size_t count = 0;

	if (!row_next(row, &value->word))
		return false;
	value->field = row->field;
	value->gap = value->word.text - at;
	for (; at < value->word.text; at++)
		if (!strchr(" \t\"", *at) && count < MAX_SIGNS - 1)
			value->signs[count++] = *at;
	value->signs[count] = '\0';
	return true;
}

/* "1,003" or "4 410" */
static bool may_be_thousands(const struct label_reader *reader,
			     const struct value *left,
			     const struct value *right)
{
	const struct word *high = &left->word, *low = &right->word;

	if (right->gap != 1 || !strchr(", ", low->text[-1]) ||
	    low->length != 3 || high->length > 2 || *high->text == '0')
		return false;
	if (left->field == FIELD_CYLINDER)
		return high->value * 1000 + low->value <
		       (u32)(reader->geometry->cylinders ?: WD_MAX_CYLINDERS);
	return strchr("ba", left->field) &&
	       high->value * 1000 < RLL_TRACK_BYTES;
}

static int check_number(struct label_reader *reader, const struct value *left,
			const struct value *right)
{
	const struct word *word = &right->word;

	if (word->text[word->length - 1] == '.')
		return reader_refuse(
			reader,
			"'%u.' looks like a running number, but stands for the %s\nAdd 'No.' to the heading, or leave such numbers out.",
			word->value, field_text(right->field));
	if (is_number(left) && may_be_thousands(reader, left, right))
		return reader_refuse(
			reader,
			"'%.*s' may be one number or two\nWrite it without a separator, or put more blanks between the values.",
			left->word.length + 4, left->word.text);
	return 0;
}

/* One sign parts all values within the defects of a row, but for "87/2 4410". */
static int check_signs(struct label_reader *reader, struct row_cursor row)
{
	struct value left = { .field = FIELD_OTHER }, right;
	struct value usual[2] = { 0 };
	bool slashed = false;

	for (; next_value(&row, &right); left = right) {
		bool address = strchr("ch", left.field) &&
			       strchr("ch", right.field);
		struct value *first;

		if (is_number(&right) && check_number(reader, &left, &right))
			return -1;
		if (!row.column || !is_number(&left) || !is_number(&right))
			continue;
		if (address && row.count <= strlen(row.fields))
			slashed = !strcmp(right.signs, "/");
		first = &usual[address && slashed];
		if (!first->field)
			*first = right;
		if (strcmp(first->signs, right.signs) != 0)
			return reader_refuse(
				reader,
				"the values are parted in different ways, so their columns are not clear\nType one defect to a line, with the same sign between all its values.");
	}
	return 0;
}

/* "87 2 3 4": the head is followed by nothing but higher heads. */
static int check_head_list(struct label_reader *reader, struct row_cursor row)
{
	struct value head = { 0 }, next;
	unsigned int count = 0;

	if (strchr(row.fields, FIELD_CYLINDER) > strchr(row.fields, FIELD_HEAD))
		return 0;
	while (head.field != FIELD_HEAD)
		if (!next_value(&row, &head))
			return 0;
	for (; next_value(&row, &next); head = next, count++)
		if (!is_number(&next) ||
		    (!count && strchr("slL", next.field)) ||
		    next.word.value <= head.word.value ||
		    next.word.value >= nr_heads(reader) ||
		    (!row.column && next.gap > head.gap))
			return 0;
	if (!count)
		return 0;
	return reader_refuse(
		reader,
		"the numbers after the cylinder may all be heads\nType one defect to a line, and leave out a byte that is so low.");
}

static struct row_summary summarise(const char *line, struct row_cursor row)
{
	struct row_summary summary = { 0 };
	struct word word;

	while (row_next(&row, &word)) {
		if (row.count == 1) {
			summary.indent = word.text - line;
			summary.first = word.value;
		}
		if (row.count == 2)
			summary.second = word.value;
		summary.long_flaw |= row.field == FIELD_BITS &&
				     word.value > USUAL_MAX_BITS;
	}
	summary.count = row.count;
	return summary;
}

/* A blank or a sign may stand for "as above", and move the rest to the left. */
static int check_ditto(struct label_reader *reader, const char *fields,
		       const struct row_summary *above,
		       const struct row_summary *row)
{
	if (row->count >= above->count || row->count >= strlen(fields) ||
	    fields[row->count] == FIELD_OTHER || row->indent <= above->indent ||
	    (fields[1] == FIELD_HEAD && row->first >= nr_heads(reader)))
		return 0;
	return reader_refuse(
		reader,
		"the row is short, and may lack its first value or its last\nRepeat a value in place of a ditto mark, and type - for one that is unknown.");
}

static void note_number(struct numbering *numbering,
			struct label_reader *reader,
			const struct row_summary *row)
{
	if (!numbering->count++)
		numbering->first = reader->line;
	numbering->long_flaw |= row->long_flaw;
	numbering->broken |= row->first != numbering->count || row->count < 3 ||
			     row->second >= nr_heads(reader);
}

static int check_numbering(struct label_reader *reader,
			   const struct numbering *numbering,
			   const char *fields)
{
	if (numbering->broken || *fields != FIELD_HEAD ||
	    numbering->count < (numbering->long_flaw ? 1U : 2U))
		return 0;
	reader->line = numbering->first;
	return reader_refuse(
		reader,
		"the first column may be running numbers, and the second the heads\nAdd 'No.' to the heading, or leave such numbers out.");
}

int refuse_doubtful_rows(struct label_reader *reader,
			 const struct heading *given)
{
	struct label *label = reader->label;
	struct heading heading = *given;
	const char *fields = heading.order.fields;
	struct numbering numbering = { 0 };
	struct row_summary above = { 0 };
	size_t i;

	for (i = 0; i < label->nr_lines; i++) {
		struct row_summary summary;
		struct row_cursor row;

		reader->line = &label->lines[i];
		if (reader->line->kind == LINE_HEADING)
			line_heading(reader->line, &heading);
		if (reader->line->kind != LINE_ROW)
			continue;
		row = row_start(reader->line->text, &heading);
		summary = summarise(reader->line->text, row);
		if (check_signs(reader, row) || check_head_list(reader, row) ||
		    check_ditto(reader, fields, &above, &summary))
			return -1;
		note_number(&numbering, reader, &summary);
		if (summary.count >= above.count)
			above = summary;
	}
	return check_numbering(reader, &numbering, fields);
}
