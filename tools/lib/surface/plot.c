// SPDX-License-Identifier: GPL-2.0-only
/* A measured curve, for a terminal or as SVG. */
#include <math.h>

#include "lib/surface/surface.h"

#define ROWS	9
#define COLUMNS 61

#define FRAME_LEFT   84
#define FRAME_WIDTH  880
#define FRAME_TOP    36
#define FRAME_HEIGHT 200

/* Both y values are whole numbers, and so are the quarters between them. */
struct axes {
	double x_end, y_low, y_high;
};

static void merge(struct plot_point *point, const struct plot_point *more)
{
	if (!point->count || more->low < point->low)
		point->low = more->low;
	if (!point->count || more->high > point->high)
		point->high = more->high;
	point->sum += more->sum;
	point->count += more->count;
}

void plot_add(struct plot_point *point, double value)
{
	merge(point, &(struct plot_point){ 0, 1, value, value, value });
}

struct plot_point plot_total(const struct plot *plot)
{
	struct plot_point total = { 0 };
	unsigned int i;

	for (i = 0; i < plot->nr_points; i++) {
		if (!plot->points[i].count)
			continue;
		merge(&total, &plot->points[i]);
		total.x = plot->points[i].x;
	}
	return total;
}

static bool find_axes(const struct plot *plot, struct axes *axes)
{
	struct plot_point total = plot_total(plot);
	double span = fmax(ceil(total.high) - floor(total.low), plot->min_span);

	span = 4 * ceil((span + 1) / 4);
	axes->x_end = fmax(total.x, 1);
	axes->y_low = fmax(floor((total.low + total.high + 1 - span) / 2), 0);
	axes->y_high = axes->y_low + span;
	return total.count;
}

/* From 0 at the top to 1 at the bottom. */
static double depth(const struct axes *axes, double y)
{
	y = (axes->y_high - y) / (axes->y_high - axes->y_low);
	return fmin(fmax(y, 0), 1);
}

static double quarter(const struct axes *axes, unsigned int i)
{
	return axes->y_high - i * (axes->y_high - axes->y_low) / 4;
}

static void draw_grid(const struct plot *plot, const struct axes *axes,
		      char grid[ROWS][COLUMNS])
{
	long column, last_column = COLUMNS;
	double last_row = 0;
	unsigned int i;

	memset(grid, ' ', sizeof(char[ROWS][COLUMNS]));
	for (i = 0; i < plot->nr_points; i++) {
		const struct plot_point *point = &plot->points[i];
		long x = lround(point->x * (COLUMNS - 1) / axes->x_end);
		double row;

		if (!point->count)
			continue;
		row = depth(axes, plot_mean(point)) * (ROWS - 1);
		for (column = last_column + 1; column < x; column++) {
			last_row += (row - last_row) / (double)(x - column + 1);
			grid[lround(last_row)][column] = '.';
		}
		grid[lround(row)][x] = '*';
		last_column = x;
		last_row = row;
	}
}

void plot_print(const struct plot *plot, FILE *stream)
{
	char grid[ROWS][COLUMNS];
	unsigned int row;
	struct axes axes;

	if (!find_axes(plot, &axes))
		return;
	draw_grid(plot, &axes, grid);
	fprintf(stream, "%s\n", plot->title);
	for (row = 0; row < ROWS; row++) {
		int length = COLUMNS;

		while (length && grid[row][length - 1] == ' ')
			length--;
		if (row % 2)
			fprintf(stream, "%6s", "");
		else
			fprintf(stream, "%6.0f", quarter(&axes, row / 2));
		fprintf(stream, " |%.*s\n", length, grid[row]);
	}
	fprintf(stream, "%8s0%*.0f %s\n\n", "", COLUMNS - 1, axes.x_end,
		plot->x_label);
}

static double x_of(const struct axes *axes, double x)
{
	return FRAME_LEFT + x * FRAME_WIDTH / axes->x_end;
}

static double y_of(const struct axes *axes, double y)
{
	return FRAME_TOP + depth(axes, y) * FRAME_HEIGHT;
}

static void put_axes(const struct plot *plot, const struct axes *axes,
		     FILE *svg)
{
	unsigned int i;

	fprintf(svg,
		"<text x='%u' y='20' font-weight='bold'>%s</text>\n"
		"<text x='%u' y='%u' text-anchor='middle'>%s</text>\n",
		SVG_MARGIN, plot->title, FRAME_LEFT + FRAME_WIDTH / 2,
		FRAME_TOP + FRAME_HEIGHT + 38, plot->x_label);
	for (i = 0; i <= 4; i++) {
		double x = round(i * axes->x_end / 4), y = quarter(axes, i);

		fprintf(svg,
			"<path d='M%u %.1fh%u' stroke='#e8eaed'/><text x='%u' y='%.1f' text-anchor='end'>%.0f</text>"
			"<text x='%.1f' y='%u' text-anchor='middle'>%.0f</text>\n",
			FRAME_LEFT, y_of(axes, y), FRAME_WIDTH, FRAME_LEFT - 10,
			y_of(axes, y) + 4, y, x_of(axes, x),
			FRAME_TOP + FRAME_HEIGHT + 20, x);
	}
}

void plot_print_svg(const struct plot *plot, unsigned int top, FILE *svg)
{
	const struct plot_point *point, *end = plot->points + plot->nr_points;
	struct axes axes;

	if (!find_axes(plot, &axes))
		return;
	fprintf(svg, "<g transform='translate(0 %u)'>\n", top);
	put_axes(plot, &axes, svg);
	fputs("<g fill='#27408b' stroke='#27408b'><polyline fill='none' points='",
	      svg);
	for (point = plot->points; point < end; point++)
		if (point->count)
			fprintf(svg, "%.1f,%.1f ", x_of(&axes, point->x),
				y_of(&axes, plot_mean(point)));
	fputs("'/>\n", svg);
	for (point = plot->points; point < end; point++)
		if (point->count)
			fprintf(svg,
				"<path d='M%.1f %.1fV%.1f'/><circle cx='%.1f' cy='%.1f' r='2.5'><title>%u %s: %.1f to %.1f</title></circle>\n",
				x_of(&axes, point->x), y_of(&axes, point->low),
				y_of(&axes, point->high), x_of(&axes, point->x),
				y_of(&axes, plot_mean(point)), point->x,
				plot->x_label, point->low, point->high);
	fputs("</g></g>\n", svg);
}
