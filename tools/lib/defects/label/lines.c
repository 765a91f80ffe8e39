// SPDX-License-Identifier: GPL-2.0-only
/*
 * What kind of line each line of a label is. A line that may list a defect is
 * never passed over: in doubt it is a row, to be read or refused.
 */
#include <ctype.h>

#include "lib/defects/label/reader.h"

/* Letters that are typed, or scanned, in place of a digit. */
#define DIGIT_LOOKALIKES "BIOSZilo"

static const char counted[] = "page sheet table total totals defects count";
static const char plurals[] = "cyls cylinders hds heads";

struct word_counts {
	struct word first;
	unsigned int nr_words, nr_numbers;
	bool has_digits, has_prose;
};

static bool is_prose(const struct word *word)
{
	return (isalpha((unsigned char)*word->text) || *word->text & 0x80) &&
	       (int)strspn(word->text, DIGIT_LOOKALIKES "0123456789") <
		       word->length &&
	       !word_among(word, "c u");
}

/* "87-2" may be a track; "1987-03-12" and "ST-225" are none. */
static bool is_numeric(const struct word *word)
{
	int first = strspn(word->text, "0123456789");

	if (word->kind != WORD_OTHER)
		return word->kind == WORD_NUMBER;
	return first && first + 1 < word->length &&
	       first + 1 + (int)strspn(word->text + first + 1, "0123456789") ==
		       word->length;
}

static struct word_counts count_words(const char *line)
{
	struct cursor cursor = { .at = line };
	struct word_counts counts = { 0 };
	struct word word;
	int i;

	while (next_word(&cursor, &word)) {
		if (word.kind == WORD_EMPTY)
			continue;
		if (!counts.nr_words++)
			counts.first = word;
		counts.nr_numbers += is_numeric(&word);
		counts.has_prose |= is_prose(&word);
		for (i = 0; word.kind != WORD_NAME && i < word.length; i++)
			counts.has_digits |=
				isdigit((unsigned char)word.text[i]) != 0;
	}
	return counts;
}

static bool names_a_track(const struct label_order *order)
{
	return strchr(order->fields, FIELD_CYLINDER) &&
	       strchr(order->fields, FIELD_HEAD);
}

/* "CYL 87 HD 2", once or more; "Cylinders 615 Heads 4" describes the drive. */
static bool parse_pairs(const char *line, struct label_order *order)
{
	struct cursor cursor = { .at = line };
	unsigned int count = 0, width = 0;
	struct word name, value;

	for (; next_word(&cursor, &name) && name.kind != WORD_EMPTY; count++) {
		enum field field = field_named(&name);

		if (!field || field == FIELD_TYPE ||
		    word_among(&name, plurals) || !next_word(&cursor, &value) ||
		    value.kind != WORD_NUMBER)
			return false;
		if (!width || (count == width && !strchr(order->fields, field)))
			order->fields[width++] = field;
		if (order->fields[count % width] != (char)field)
			return false;
	}
	while (next_word(&cursor, &name))
		if (name.kind != WORD_EMPTY)
			return false;
	return width && names_a_track(order) && !(count % width);
}

/* The name of one field, and perhaps its values. */
static bool parse_column(const char *line, struct label_order *order)
{
	struct cursor cursor = { .at = line };
	struct heading heading;
	char name[64] = "";
	struct word word;

	while (next_word(&cursor, &word) && word.kind == WORD_NAME &&
	       !word_among(&word, "c u") &&
	       cursor.at - line < (int)sizeof(name))
		memcpy(name, line, cursor.at - line);
	if (!heading_parse(name, &heading) || heading.order.fields[1])
		return false;
	while (next_word(&cursor, &word))
		if (is_prose(&word))
			return false;
	*order = heading.order;
	return true;
}

bool line_heading(const struct label_line *line, struct heading *heading)
{
	const char *text = line->text + strspn(line->text, " \t");
	bool commented = !count_words(text).nr_words && *text == '#';

	if (!heading_parse(text + commented, heading) ||
	    !names_a_track(&heading->order))
		return false;
	/* In a comment, only a heading that has nothing else counts. */
	return !commented || !strchr(heading->order.fields, FIELD_OTHER);
}

/* "Head 2" or "Cyl 87, Head 2 and 3" */
static bool starts_with_address(const char *line)
{
	struct cursor cursor = { .at = line };
	struct word name, value;

	return next_word(&cursor, &name) && !word_among(&name, plurals) &&
	       (field_named(&name) == FIELD_CYLINDER ||
		field_named(&name) == FIELD_HEAD) &&
	       next_word(&cursor, &value) &&
	       isdigit((unsigned char)*value.text);
}

static enum line_kind kind_of(struct label_line *line)
{
	struct word_counts counts = count_words(line->text);
	struct label_order pairs = { 0 };
	struct heading heading;

	if (!counts.has_digits && line_heading(line, &heading)) {
		line->order = heading.order;
		return LINE_HEADING;
	}
	if (!counts.nr_words)
		return LINE_COMMENT;
	if (parse_pairs(line->text, &pairs)) {
		line->order = pairs;
		return LINE_PAIRS;
	}
	if (parse_column(line->text, &line->order))
		return LINE_COLUMN;
	if (!counts.has_digits && !word_among(&counts.first, "c u"))
		return LINE_TITLE;
	/* "Seagate ST-225", "Page 2", "Total: 7 defects" */
	if (counts.first.kind == WORD_NAME && counts.has_prose &&
	    !starts_with_address(line->text) &&
	    counts.nr_numbers <= word_among(&counts.first, counted))
		return LINE_TITLE;
	return LINE_ROW;
}

/* Above the table there is room for a model, a serial number and a date. */
static bool may_be_title(const struct label_line *line, bool above_heading)
{
	struct word_counts counts = count_words(line->text);

	if (starts_with_address(line->text))
		return false;
	if (counts.nr_numbers < 2)
		return above_heading || counts.has_prose;
	return counts.has_prose && counts.first.kind != WORD_NUMBER;
}

static bool has_column(const struct label *label, enum field field)
{
	size_t i;

	for (i = 0; i < label->nr_lines; i++)
		if (label->lines[i].kind == LINE_COLUMN &&
		    label->lines[i].order.fields[0] == (char)field)
			return true;
	return false;
}

static enum line_kind leading_kind(const struct label *label)
{
	size_t i;

	for (i = 0; i < label->nr_lines; i++)
		if (label->lines[i].kind == LINE_HEADING)
			return LINE_HEADING;
	for (i = 0; i < label->nr_lines; i++)
		if (label->lines[i].kind == LINE_PAIRS)
			return LINE_PAIRS;
	return has_column(label, FIELD_CYLINDER) &&
			       has_column(label, FIELD_HEAD) ?
		       LINE_COLUMN :
		       LINE_ROW;
}

enum line_kind classify_lines(struct label *label)
{
	enum line_kind leader;
	bool begun = false;
	size_t i;

	for (i = 0; i < label->nr_lines; i++)
		label->lines[i].kind = kind_of(&label->lines[i]);
	leader = leading_kind(label);

	for (i = 0; i < label->nr_lines; i++) {
		struct label_line *line = &label->lines[i];

		if (line->kind == LINE_COLUMN && leader != LINE_COLUMN) {
			line->order = (struct label_order){ 0 };
			line->kind = count_words(line->text).has_digits ?
					     LINE_ROW :
					     LINE_TITLE;
		}
		if (!begun && line->kind == LINE_ROW &&
		    may_be_title(line, leader != LINE_ROW))
			line->kind = LINE_TITLE;
		begun |= line->kind == leader;
	}
	return leader;
}
