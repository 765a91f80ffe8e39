// SPDX-License-Identifier: GPL-2.0-only
/* The heading of a label, which tells the order of its columns. */
#include "lib/defects/label/words.h"

#define MAX_CELLS 64

static const struct {
	enum field field;
	const char *text;
	const char *names;
} fields[] = {
	{ FIELD_CYLINDER, "cylinder",
	  "c cy cyl cyls cylinder cylinders trk track" },
	{ FIELD_HEAD, "head", "h hd hds head heads surf surface" },
	{ FIELD_SECTOR, "sector", "s sec sect sector" },
	{ FIELD_BYTE, "byte", "bfi byte bytes offset pos position" },
	{ FIELD_BCAI, "BCAI", "bcai" },
	{ FIELD_BCD48, "BCD48", "bcd48" },
	{ FIELD_BITS, "bits", "len lng length bit bits size" },
	{ FIELD_LENGTH_BYTES, "length in bytes", "" },
	{ FIELD_TYPE, "type", "type c/u" },
	{ FIELD_OTHER, "ignored", "" },
};

static const char prose[] = "and by with then";
static const char prefixes[] = "error defect flaw bad";
static const char suffixes[] = "from after index count no nr num number in of";

/* All the columns of the line, before they are cut down to one table's. */
struct cells {
	char fields[MAX_CELLS + 1];
	unsigned int count, nr_known, nr_unknown;
	bool in_cells; /* each column starts after the delimiter */
};

enum field field_named(const struct word *word)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(fields); i++)
		if (word_among(word, fields[i].names))
			return fields[i].field;
	return FIELD_NONE;
}

const char *field_text(enum field field)
{
	size_t i = 0;

	while (fields[i].field != field && fields[i].field != FIELD_OTHER)
		i++;
	return fields[i].text;
}

const char *label_order_text(const struct label_order *order,
			     char text[ORDER_TEXT_SIZE])
{
	const char *field;
	char *end = text;

	*end = '\0';
	for (field = order->fields; *field; field++)
		end = stpcpy(stpcpy(end, end == text ? "" : ", "),
			     field_text(*field));
	return text;
}

/* Whether @word only goes on with the name of the last column. */
static bool extends_name(struct cells *cells, const struct word *word)
{
	enum field field = field_named(word);
	char *last;

	if (!cells->count || word->starts_cell)
		return false;
	last = &cells->fields[cells->count - 1];

	if (*last == FIELD_BITS && word_among(word, "byte bytes") &&
	    (word->bracketed || strpbrk(cells->fields, "bad"))) {
		*last = FIELD_LENGTH_BYTES;
		return true;
	}
	/* "Bits from index" is how some owners spell out BFI. */
	if (*last == FIELD_BITS && word_among(word, "from after"))
		*last = FIELD_BYTE;
	if (word->bracketed)
		return true;
	if (!word->joined)
		return false;
	return field ? (char)field == *last :
		       *last == FIELD_OTHER || word_among(word, suffixes);
}

static bool starts_name(const struct word *word, struct cursor ahead)
{
	struct word next;

	return word_among(word, prefixes) && next_word(&ahead, &next) &&
	       next.joined;
}

static bool read_cells(struct cursor cursor, struct cells *cells)
{
	bool new_cell = true;
	struct word word;

	while (next_word(&cursor, &word)) {
		enum field field = field_named(&word);

		if (word.kind == WORD_NUMBER || word_among(&word, prose) ||
		    cells->count == MAX_CELLS)
			return false;
		new_cell |= word.starts_cell;
		if (!field && word.kind != WORD_EMPTY && !word.bracketed &&
		    !word_among(&word, suffixes))
			cells->nr_unknown++;
		if (starts_name(&word, cursor) || extends_name(cells, &word))
			continue;

		cells->fields[cells->count++] = field ? field : FIELD_OTHER;
		cells->nr_known += field != FIELD_NONE;
		cells->in_cells &= new_cell;
		new_cell = false;
	}
	return cells->nr_known && cells->nr_unknown <= cells->nr_known + 1;
}

/* Where a field comes round again, a second table begins. */
static unsigned int table_width(const struct cells *cells)
{
	const char *all = cells->fields;
	unsigned int width;

	for (width = 1; width < cells->count; width++)
		if (all[width] != FIELD_OTHER && memchr(all, all[width], width))
			break;
	return width;
}

static bool tables_agree(const struct cells *cells, unsigned int width)
{
	const char *all = cells->fields;
	unsigned int i, at = 0;

	for (i = width; i < cells->count; i++) {
		if (all[i] == FIELD_OTHER)
			continue;
		while (all[at % width] == FIELD_OTHER)
			at++;
		if (all[i] != all[at++ % width])
			return false;
	}
	return true;
}

bool heading_parse(const char *line, struct heading *heading)
{
	struct cells cells = { .in_cells = true };
	const char *delimiter = strpbrk(line, ",;|\t");
	struct cursor cursor = { .at = line };
	unsigned int width;

	*heading = (struct heading){ .indent = empty_first_cells(line) };
	cursor.delimiter = delimiter ? *delimiter : 0;
	if (!read_cells(cursor, &cells))
		return false;

	width = table_width(&cells);
	heading->uneven = !tables_agree(&cells, width);
	/* That is the next table's running number. */
	if (width < cells.count && cells.fields[0] == FIELD_OTHER &&
	    cells.fields[width - 1] == FIELD_OTHER)
		width--;
	if (width > LABEL_MAX_COLUMNS)
		return false;
	memcpy(heading->order.fields, cells.fields, width);
	heading->delimiter = cells.in_cells ? cursor.delimiter : 0;
	return true;
}
