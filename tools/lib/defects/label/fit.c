// SPDX-License-Identifier: GPL-2.0-only
/*
 * A label that leaves its order unsaid. Each likely reading is tried, and one
 * is taken only if all that fit the drive give the same defects.
 */
#include <limits.h>

#include "lib/defects/label/reader.h"

/* Smaller numbers are more likely heads or sectors than bytes from index. */
#define MIN_TELLING_BYTE 27
#define MAX_STACKED_ROWS 4

/*
 * With the byte first as well, a mistyped cylinder would pass as a byte rather
 * than be refused.
 */
static const struct heading usual_headings[] = {
	{ .order = { "ch" } },	 { .order = { "hc" } },
	{ .order = { "chb" } },	 { .order = { "hcb" } },
	{ .order = { "chbl" } }, { .order = { "hcbl" } },
	{ .order = { "chbt" } }, { .order = { "hcbt" } },
};

enum shape {
	SHAPE_ROWS,
	SHAPE_RAGGED_ROWS,
	SHAPE_BY_DEFECT, /* a value to a line */
	SHAPE_BY_COLUMN, /* all the first column's values, then the second's */
};

struct candidate {
	const struct heading *heading;
	enum shape shape;
	struct defect_list defects;
	unsigned int misfit; /* how badly it fails; 0 if it fits */
	size_t reached; /* defects begun before its first fault */
	struct problem problem;
};

struct row_counts {
	size_t nr_rows, nr_values;
	size_t per_row; /* 0 if the rows differ */
	struct label_line *first;
};

#define for_each_row(line, label)                                   \
	for ((line) = (label)->lines;                               \
	     (line) < (label)->lines + (label)->nr_lines; (line)++) \
		if ((line)->kind == LINE_ROW)

static struct row_counts count_rows(const struct label *label)
{
	struct row_counts counts = { 0 };
	struct label_line *line;

	for_each_row(line, label)
	{
		struct cursor cursor = { .at = line->text };
		struct word word;
		size_t count = 0;

		while (next_word(&cursor, &word))
			count += word.length > 0;
		if (!counts.nr_rows++) {
			counts.first = line;
			counts.per_row = count;
		} else if (counts.per_row != count) {
			counts.per_row = 0;
		}
		counts.nr_values += count;
	}
	return counts;
}

bool looks_stacked(const struct label *label)
{
	struct row_counts counts = count_rows(label);

	return counts.nr_rows > 1 &&
	       (counts.per_row == 1 ||
		(counts.per_row > 2 && counts.nr_rows <= MAX_STACKED_ROWS));
}

/* Every line is tried, so that the reading with the fewest faults is known. */
static void try_rows(struct label_reader *reader, struct candidate *reading)
{
	struct problem later;

	for_each_row(reader->line, reader->label)
	{
		if (!read_row(reader, reading->heading,
			      reading->shape == SHAPE_RAGGED_ROWS))
			continue;
		if (!reading->misfit)
			reading->reached = reader->defects.count;
		reading->misfit += reader->miscounted ? 2 : 1;
		reader->problem = &later;
	}
	reader->problem = &reading->problem;
}

static int try_stack(struct label_reader *reader,
		     const struct candidate *reading,
		     const struct row_counts *counts)
{
	const char *fields = reading->heading->order.fields;
	size_t width = strlen(fields), count = counts->nr_values / width, i = 0;
	bool by_column = reading->shape == SHAPE_BY_COLUMN;

	reader->line = counts->first;
	reader->miscounted = counts->nr_values % width ||
			     (counts->per_row > 1 && counts->nr_rows != width);
	if (reader->miscounted)
		return reader_refuse(reader,
				     "%zu values do not fill %zu columns",
				     counts->nr_values, width);
	for_each_row(reader->line, reader->label)
	{
		struct cursor cursor = { .at = reader->line->text };
		struct defect *defect;
		struct word word;

		while (next_word(&cursor, &word)) {
			if (!word.length)
				continue;
			defect = reader_defect(reader, by_column ? i % count :
								   i / width);
			if (!defect ||
			    reader_set(
				    reader, defect,
				    fields[by_column ? i / count : i % width],
				    &word))
				return -1;
			i++;
		}
	}
	return 0;
}

static bool bytes_are_telling(const struct candidate *reading)
{
	size_t i;

	for (i = 0; i < reading->defects.count; i++)
		if (reading->defects.items[i].bfi >= MIN_TELLING_BYTE)
			return true;
	return !strchr(reading->heading->order.fields, FIELD_BYTE);
}

struct fit {
	const struct label_reader *reader;
	const struct heading *headings;
	size_t nr_headings;
	bool stated; /* the label has that heading */
	struct row_counts counts;
	struct candidate best;
};

static void try_reading(const struct fit *fit, struct candidate *reading)
{
	struct label_reader reader = *fit->reader;

	reader.defects = (struct defect_list){ 0 };
	reader.problem = &reading->problem;
	if (reading->shape <= SHAPE_RAGGED_ROWS)
		try_rows(&reader, reading);
	else if (try_stack(&reader, reading, &fit->counts))
		reading->misfit = fit->counts.nr_rows + reader.miscounted;
	reading->defects = reader.defects;

	if (!reading->misfit && !fit->stated && !bytes_are_telling(reading)) {
		reader.line = fit->counts.first;
		reader_problem(&reader,
			       "the third column is too small to be bytes");
		reading->misfit = 2;
	}
}

static bool same_defects(const struct defect_list *a,
			 const struct defect_list *b)
{
	size_t i;

	for (i = 0; a->count == b->count && i < a->count; i++)
		if (a->items[i].cylinder != b->items[i].cylinder ||
		    a->items[i].head != b->items[i].head ||
		    a->items[i].bfi != b->items[i].bfi)
			return false;
	return a->count == b->count;
}

static int refuse_both(const struct fit *fit, const struct candidate *other)
{
	static const char *const shapes[] = {
		[SHAPE_ROWS] = "",
		[SHAPE_RAGGED_ROWS] = "",
		[SHAPE_BY_DEFECT] = " defect by defect",
		[SHAPE_BY_COLUMN] = " column by column",
	};
	char first[ORDER_TEXT_SIZE], second[ORDER_TEXT_SIZE];
	struct label_reader reader = *fit->reader;

	reader.line = fit->counts.first;
	return reader_refuse(
		&reader,
		"the order is ambiguous: '%s'%s fits, and so does '%s'%s\nType the label's heading, such as 'CYL HD BFI', and a defect to a line below it.",
		label_order_text(&fit->best.heading->order, first),
		shapes[fit->best.shape],
		label_order_text(&other->heading->order, second),
		shapes[other->shape]);
}

/* Try each order in @shape, and keep the best so far. */
static int try_shape(struct fit *fit, enum shape shape)
{
	struct candidate *best = &fit->best;
	int status = 0;
	size_t i;

	for (i = 0; !status && i < fit->nr_headings; i++) {
		struct candidate reading = { .heading = &fit->headings[i],
					     .shape = shape };

		try_reading(fit, &reading);
		if (!reading.misfit && !best->misfit &&
		    !same_defects(&reading.defects, &best->defects))
			status = refuse_both(fit, &reading);
		if (reading.misfit < best->misfit ||
		    (reading.misfit == best->misfit &&
		     reading.reached > best->reached)) {
			defects_free(&best->defects);
			*best = reading;
		} else {
			defects_free(&reading.defects);
		}
	}
	return status;
}

static int find_best(struct fit *fit)
{
	if (fit->counts.per_row == 1)
		return try_shape(fit, SHAPE_BY_COLUMN) ||
		       try_shape(fit, SHAPE_BY_DEFECT);
	if (try_shape(fit, SHAPE_ROWS) ||
	    (fit->best.misfit && try_shape(fit, SHAPE_RAGGED_ROWS)))
		return -1;
	if (fit->best.misfit && looks_stacked(fit->reader->label))
		return try_shape(fit, SHAPE_BY_COLUMN);
	return 0;
}

static int refuse_all(const struct fit *fit)
{
	struct problem *problem = fit->reader->problem;
	char order[ORDER_TEXT_SIZE];

	*problem = fit->best.problem;
	if (fit->stated || problem->status != STATUS_USAGE)
		return -1;
	return refuse(
		problem,
		"%s\nThere is no heading, and '%s' is the order that comes nearest.",
		problem->text,
		label_order_text(&fit->best.heading->order, order));
}

int read_by_fit(struct label_reader *reader, const struct heading *heading)
{
	struct fit fit = {
		.reader = reader,
		.headings = heading ? heading : usual_headings,
		.nr_headings = heading ? 1 : ARRAY_SIZE(usual_headings),
		.stated = heading,
		.counts = count_rows(reader->label),
		.best.misfit = UINT_MAX,
	};
	int status = find_best(&fit) ? -1 : 0;

	reader->defects = fit.best.defects;
	if (!status && fit.best.misfit)
		return refuse_all(&fit);
	if (!heading)
		reader->label->inferred = fit.best.heading->order;
	if (status || fit.best.shape > SHAPE_RAGGED_ROWS)
		return status;
	return refuse_doubtful_rows(reader, fit.best.heading);
}
