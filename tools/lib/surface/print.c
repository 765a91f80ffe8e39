// SPDX-License-Identifier: GPL-2.0-only
/*
 * The surface map as text: a row for each head. Every state has a character of
 * its own, so colour and UTF-8 only add to it.
 */
#include "lib/surface/draw.h"

#define LEFT_MARGIN  8 /* "head 15 " */
#define RIGHT_MARGIN 8 /* the count of bad sectors, and a free last column */
#define MIN_CELLS    16
#define MAX_CELLS    160
#define TICK_CELLS   7

struct look {
	const char *ascii;
	const char *utf8; /* only what a PC's console font has too */
	const char *colour;
};

static const struct look looks[NR_SURFACE_STATES] = {
	[SURFACE_UNTRIED] = { ".", "\u00b7", "0" },
	[SURFACE_GOOD] = { "=", "\u25a0", "0;32" },
	[SURFACE_WEAK] = { "w", "w", "0;30;43" },
	[SURFACE_CORRECTED] = { "c", "c", "0;30;46" },
	[SURFACE_SKIPPED] = { "?", "?", "0;35" },
	[SURFACE_MARKED] = { "M", "M", "0;1;37;44" },
	[SURFACE_BAD] = { "x", "x", "0;1;31" },
};

/* Good so far, with sectors still to try. */
static const struct look partly_good = { "-", "-", "0;32" };

static const struct look mostly_bad = { "X", "X", "0;1;37;41" };

struct pen {
	const struct terminal *terminal;
	FILE *stream;
	const char *colour;
};

static void set_colour(struct pen *pen, const char *colour)
{
	if (pen->terminal->colour && strcmp(colour, pen->colour) != 0)
		fprintf(pen->stream, "\033[%sm", colour);
	pen->colour = colour;
}

static void put_cell(struct pen *pen, const struct look *look)
{
	set_colour(pen, look->colour);
	fputs(pen->terminal->utf8 ? look->utf8 : look->ascii, pen->stream);
}

static unsigned int nr_cells(const struct surface *surface,
			     const struct terminal *terminal)
{
	int cells = (int)terminal->columns - LEFT_MARGIN - RIGHT_MARGIN;

	if (cells < MIN_CELLS)
		cells = MIN_CELLS;
	if (cells > MAX_CELLS)
		cells = MAX_CELLS;
	return cells < surface->geometry.cylinders ?
		       cells :
		       surface->geometry.cylinders;
}

/* Each figure starts above the cell that holds its cylinder. */
static void print_scale(const struct surface *surface, struct pen *pen)
{
	unsigned int cylinders = surface->geometry.cylinders;
	unsigned int cells = nr_cells(surface, pen->terminal);
	unsigned int step = surface_tick_step(cylinders,
					      cells / TICK_CELLS + 1);
	unsigned int cylinder, at = 0;

	fprintf(pen->stream, "%-*s", LEFT_MARGIN, "cyl");
	for (cylinder = 0; cylinder < cylinders; cylinder += step) {
		unsigned int cell = cylinder * cells / cylinders;

		if (cylinder && (cell <= at || cell + 2 > cells))
			continue;
		at += fprintf(pen->stream, "%*s%u", (int)(cell - at), "",
			      cylinder);
	}
	fprintf(pen->stream, "%*s", (int)(cells + RIGHT_MARGIN - 1 - at),
		"bad");
}

static void print_head(const struct surface *surface, unsigned int head,
		       struct pen *pen)
{
	unsigned int cylinders = surface->geometry.cylinders;
	unsigned int cells = nr_cells(surface, pen->terminal);
	unsigned int cell, from = 0;
	u32 counts[NR_SURFACE_STATES], nr_bad = 0;

	fprintf(pen->stream, "head %2u ", head);
	for (cell = 1; cell <= cells; cell++) {
		unsigned int to = (cell * cylinders + cells - 1) / cells;
		enum surface_state state;

		surface_sum(surface, head, from, to, counts);
		state = surface_worst(counts);
		if (state == SURFACE_GOOD && counts[SURFACE_UNTRIED])
			put_cell(pen, &partly_good);
		else if (state == SURFACE_BAD && surface_widespread(counts))
			put_cell(pen, &mostly_bad);
		else
			put_cell(pen, &looks[state]);
		nr_bad += counts[SURFACE_BAD];
		from = to;
	}
	set_colour(pen, "0");
	fprintf(pen->stream, "%*u", RIGHT_MARGIN - 1, nr_bad);
}

/* As much as fits: a line that wrapped would break a live display. */
static void print_legend(struct pen *pen)
{
	static const struct {
		const struct look *look;
		const char *text;
	} keys[] = {
		{ &looks[SURFACE_GOOD], "good" },
		{ &looks[SURFACE_WEAK], "weak" },
		{ &looks[SURFACE_CORRECTED], "corrected" },
		{ &looks[SURFACE_MARKED], "marked" },
		{ &looks[SURFACE_BAD], "bad" },
		{ &mostly_bad, "most bad" },
		{ &looks[SURFACE_SKIPPED], "skipped" },
		{ &looks[SURFACE_UNTRIED], "untried" },
	};
	unsigned int i, at = 0;

	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		int gap = i ? 2 : 0;

		at += gap + 2 + strlen(keys[i].text);
		if (at >= pen->terminal->columns)
			break;
		fprintf(pen->stream, "%*s", gap, "");
		put_cell(pen, keys[i].look);
		set_colour(pen, "0");
		fprintf(pen->stream, " %s", keys[i].text);
	}
}

static void print_line(const void *context, unsigned int line,
		       const struct terminal *terminal, FILE *stream)
{
	const struct surface *surface = context;
	struct pen pen = { terminal, stream, "0" };

	if (!line)
		print_scale(surface, &pen);
	else if (line <= surface->geometry.heads)
		print_head(surface, line - 1, &pen);
	else
		print_legend(&pen);
}

struct progress_map surface_live_map(const struct surface *surface)
{
	return (struct progress_map){ surface->geometry.heads + 2, print_line,
				      surface };
}

void surface_print(const struct surface *surface, FILE *stream)
{
	struct terminal terminal = terminal_of(stream);
	unsigned int line;

	for (line = 0; line < surface_live_map(surface).nr_lines; line++) {
		print_line(surface, line, &terminal, stream);
		fputc('\n', stream);
	}
}
