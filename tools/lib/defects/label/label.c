// SPDX-License-Identifier: GPL-2.0-only
/* Reading a defect label: its lines, then its defects by the form it has. */
#include <stdlib.h>

#include "lib/defects/label/reader.h"

void label_free(struct label *label)
{
	while (label->nr_lines)
		free(label->lines[--label->nr_lines].text);
	free(label->lines);
	label->lines = NULL;
	defects_free(&label->defects);
}

static bool keep_line(struct label *label, const struct text *text)
{
	struct label_line line = { .number = text->number };

	/* The array doubles whenever its count is a power of two. */
	if (!(label->nr_lines & (label->nr_lines - 1))) {
		struct label_line *lines = realloc(
			label->lines, (2 * label->nr_lines + 1) * sizeof(line));

		if (!lines)
			return false;
		label->lines = lines;
	}
	line.text = strdup(text->line);
	if (line.text)
		label->lines[label->nr_lines++] = line;
	return line.text;
}

static int load_lines(struct label *label, struct text *text,
		      struct problem *problem)
{
	int more;

	while ((more = text_next(text, problem)) > 0) {
		if (!*text->line)
			continue;
		if (label->nr_lines == LABEL_MAX_LINES)
			return text_refuse(text, problem,
					   "more than the limit of %u lines",
					   LABEL_MAX_LINES);
		if (!keep_line(label, text))
			return failure(problem, "out of memory reading %s",
				       text->name);
	}
	return more;
}

static size_t count_lines(const struct label *label, enum line_kind kind)
{
	size_t i, count = 0;

	for (i = 0; i < label->nr_lines; i++)
		count += label->lines[i].kind == kind;
	return count;
}

/* Lines that look like remarks, but change the meaning of the label. */
static int check_passed_over(struct label_reader *reader, enum line_kind leader)
{
	const char *text = reader->line->text +
			   strspn(reader->line->text, " \t");
	struct heading heading;

	if (reader->line->kind == LINE_COMMENT && !strncmp(text, "#1", 2) &&
	    strspn(text + 1, "0123456789") == 1)
		return reader_refuse(
			reader,
			"'#1' may be a running number, or the start of a remark\nLeave such numbers out, or put a blank after the #.");
	if (reader->line->kind == LINE_TITLE && leader == LINE_ROW &&
	    heading_parse(text, &heading) && heading.order.fields[1] &&
	    !strchr(heading.order.fields, FIELD_OTHER))
		return reader_refuse(
			reader,
			"the heading must name both the cylinder and the head");
	return 0;
}

/* Returns how many headings there are, and the last in @heading; or -1. */
static int check_headings(struct label_reader *reader, enum line_kind leader,
			  struct heading *heading)
{
	struct label *label = reader->label;
	bool begun = false;
	int count = 0;
	size_t i;

	for (i = 0; i < label->nr_lines; i++) {
		enum line_kind kind = label->lines[i].kind;

		reader->line = &label->lines[i];
		begun |= kind == leader;
		if (check_passed_over(reader, leader))
			return -1;
		if (kind == LINE_ROW && (!begun || leader == LINE_PAIRS))
			return reader_refuse(
				reader,
				"no heading above says what these numbers are\nAdd one, or put # before a line that lists no defect.");
		if (kind != LINE_HEADING)
			continue;
		count++;
		line_heading(reader->line, heading);
		if (heading->uneven)
			return reader_refuse(
				reader,
				"a column is named twice, or the tables side by side differ\nType the tables one below the other.");
	}
	return count;
}

/* Each heading holds until the next. */
static int read_tables(struct label_reader *reader)
{
	struct label *label = reader->label;
	struct heading heading = { 0 };
	size_t i;

	for (i = 0; i < label->nr_lines; i++) {
		enum line_kind kind = label->lines[i].kind;

		reader->line = &label->lines[i];
		if (kind == LINE_HEADING)
			line_heading(reader->line, &heading);
		if ((kind == LINE_ROW && read_row(reader, &heading, true)) ||
		    (kind == LINE_PAIRS && read_pairs(reader)))
			return -1;
	}
	return refuse_doubtful_rows(reader, &heading);
}

static int read_defects(struct label_reader *reader)
{
	struct label *label = reader->label;
	enum line_kind leader = classify_lines(label);
	struct heading heading;
	int nr_headings = check_headings(reader, leader, &heading);

	if (nr_headings < 0)
		return -1;
	if (!count_lines(label, leader))
		return refuse(
			reader->problem,
			"%s lists no defects\nA label is a heading such as 'CYL HD BFI' and a defect to a line.",
			label->name);
	if (leader == LINE_COLUMN)
		return read_named_columns(reader);
	if (leader == LINE_ROW)
		return read_by_fit(reader, NULL);
	if (nr_headings == 1 && !count_lines(label, LINE_PAIRS) &&
	    looks_stacked(label))
		return read_by_fit(reader, &heading);
	return read_tables(reader);
}

/*
 * An RLL card may run a drive that was tested as MFM, so there a byte has two
 * possible places unless some byte on the label is too high for MFM.
 */
static void settle_scales(struct defect_list *list,
			  const struct wd_geometry *geometry)
{
	bool rll_label = false;
	size_t i;

	for (i = 0; i < list->count; i++)
		rll_label |= counts_rll_bytes(&list->items[i]);
	for (i = 0; i < list->count; i++) {
		struct defect *defect = &list->items[i];

		if (!(defect->scales & SCALE_MFM))
			continue;
		if (defect->type)
			defect->scales |= SCALE_WREN;
		if (geometry->sectors > MFM_MAX_SECTORS)
			defect->scales |= SCALE_RLL;
		if (rll_label)
			defect->scales = SCALE_RLL;
	}
}

int label_parse(struct label *label, struct text *text,
		const struct wd_geometry *geometry, struct problem *problem)
{
	struct label_reader reader = {
		.label = label,
		.geometry = geometry,
		.problem = problem,
	};
	bool failed;

	*label = (struct label){ .name = text->name };
	failed = load_lines(label, text, problem) || read_defects(&reader);
	label->defects = reader.defects;
	if (failed) {
		label_free(label);
		return -1;
	}
	settle_scales(&label->defects, geometry);
	return 0;
}

int label_read(struct label *label, const char *path,
	       const struct wd_geometry *geometry, struct problem *problem)
{
	struct text text;
	int status;

	if (text_open(&text, path, LABEL_MAX_BYTES, problem))
		return -1;
	status = label_parse(label, &text, geometry, problem);
	text_close(&text);
	return status;
}

int defects_read_label(const char *path, const struct wd_geometry *geometry,
		       struct defect_list *list, struct problem *problem)
{
	struct label label;
	int status = 0;
	size_t i;

	if (label_read(&label, path, geometry, problem))
		return -1;
	for (i = 0; !status && i < label.defects.count; i++)
		status = defects_add(list, &label.defects.items[i], problem);
	label_free(&label);
	defects_sort(list);
	return status;
}
