// SPDX-License-Identifier: GPL-2.0-only
/* The surface map as SVG: a band for each head, with every track in place. */
#include "lib/base/base.h"
#include "lib/surface/draw.h"

#define MAP_LEFT    84
#define MAP_WIDTH   824
#define MAP_TOP	    104
#define BAND_HEIGHT 26
#define BAND_PITCH  32
#define MIN_MARK    3 /* so that one track of 2048 can be seen */

/* They differ in lightness too, for print and for colour-blind eyes. */
static const char *const colours[NR_SURFACE_STATES] = {
	[SURFACE_UNTRIED] = "#e8eaed", [SURFACE_GOOD] = "#b5dfc0",
	[SURFACE_WEAK] = "#f2b01e",    [SURFACE_CORRECTED] = "#1aa3b8",
	[SURFACE_SKIPPED] = "#b9a3cf", [SURFACE_MARKED] = "#27408b",
	[SURFACE_BAD] = "#d0231f",
};

/* Of the cylinder's left edge, in hundredths. */
static unsigned int x_of(const struct surface *surface, unsigned int cylinder)
{
	return MAP_LEFT * 100 +
	       cylinder * MAP_WIDTH * 100 / surface->geometry.cylinders;
}

static unsigned int y_of(unsigned int head)
{
	return MAP_TOP + head * BAND_PITCH;
}

static void put_heading(FILE *svg, const struct surface *surface,
			const char *title)
{
	const struct wd_geometry *geometry = &surface->geometry;

	svg_begin(svg, y_of(geometry->heads) + 56, title);
	fprintf(svg,
		"<text x='%u' y='58' fill='#666c75'>%u cylinders, %u heads, %u sectors a track. A track shows its worst sector, at half height if most are good.</text>\n",
		SVG_MARGIN, geometry->cylinders, geometry->heads,
		geometry->sectors);
}

static void put_scale(FILE *svg, const struct surface *surface)
{
	unsigned int cylinders = surface->geometry.cylinders;
	unsigned int cylinder, step = surface_tick_step(cylinders, 14);

	fprintf(svg,
		"<g fill='#666c75' font-size='12'>\n<text x='%u' y='%u'>cyl</text>\n"
		"<text x='%u' y='%u' text-anchor='end'>bad</text>\n",
		SVG_MARGIN, MAP_TOP - 12, SVG_WIDTH - SVG_MARGIN, MAP_TOP - 12);
	for (cylinder = 0; cylinder < cylinders; cylinder += step) {
		unsigned int x = x_of(surface, cylinder) / 100;

		fprintf(svg,
			"<text x='%u' y='%u' text-anchor='middle'>%u</text><rect x='%u' y='%u' width='1' height='5'/>\n",
			x, MAP_TOP - 12, cylinder, x, MAP_TOP - 7);
	}
	fputs("</g>\n", svg);
}

/* A track with trouble in few sectors is good, with a low mark over that. */
struct layer {
	enum surface_state state;
	bool low;
};

static bool in_layer(const struct surface *surface, unsigned int cylinder,
		     unsigned int head, struct layer layer)
{
	u32 counts[NR_SURFACE_STATES];
	enum surface_state worst;

	surface_sum(surface, head, cylinder, cylinder + 1, counts);
	worst = surface_worst(counts);
	if (worst <= SURFACE_GOOD || surface_widespread(counts))
		return !layer.low && layer.state == worst;
	return layer.state == (layer.low ? worst : SURFACE_GOOD);
}

/* Cylinders @from to @to - 1, with their counts as a tooltip. */
static void put_run(FILE *svg, const struct surface *surface, unsigned int head,
		    unsigned int from, unsigned int to, struct layer layer)
{
	unsigned int inset = layer.low ? BAND_HEIGHT / 4 : 0;
	unsigned int x = x_of(surface, from), width = x_of(surface, to) - x;
	const char *separator = ": ";
	u32 counts[NR_SURFACE_STATES];
	int i;

	surface_sum(surface, head, from, to, counts);
	if (layer.state > SURFACE_GOOD && width < MIN_MARK * 100) {
		x -= (MIN_MARK * 100 - width) / 2;
		width = MIN_MARK * 100;
	}
	fprintf(svg,
		"<rect x='%u.%02u' y='%u' width='%u.%02u' height='%u' fill='%s'><title>head %u, cylinder %u",
		x / 100, x % 100, y_of(head) + inset, width / 100, width % 100,
		BAND_HEIGHT - 2 * inset, colours[layer.state], head, from);
	if (to - from > 1)
		fprintf(svg, "-%u", to - 1);
	for (i = SURFACE_BAD; i >= 0; i--) {
		if (!counts[i])
			continue;
		fprintf(svg, "%s%u %s", separator, counts[i],
			surface_state_names[i]);
		separator = ", ";
	}
	fputs("</title></rect>\n", svg);
}

static void put_runs(FILE *svg, const struct surface *surface,
		     unsigned int head, struct layer layer)
{
	unsigned int cylinders = surface->geometry.cylinders, from, to;

	for (from = 0; from < cylinders; from = to + 1) {
		to = from;
		while (to < cylinders && in_layer(surface, to, head, layer))
			to++;
		if (to > from)
			put_run(svg, surface, head, from, to, layer);
	}
}

static void put_head(FILE *svg, const struct surface *surface,
		     unsigned int head)
{
	unsigned int baseline = y_of(head) + 18;
	u32 counts[NR_SURFACE_STATES];
	enum surface_state state;

	surface_sum(surface, head, 0, surface->geometry.cylinders, counts);
	fprintf(svg,
		"<text x='%u' y='%u'>head %u</text><text x='%u' y='%u' text-anchor='end'>%u</text>\n",
		SVG_MARGIN, baseline, head, SVG_WIDTH - SVG_MARGIN, baseline,
		counts[SURFACE_BAD]);
	/* The worst last, since widened marks overlap. */
	for (state = 0; state < NR_SURFACE_STATES; state++) {
		put_runs(svg, surface, head, (struct layer){ state, false });
		put_runs(svg, surface, head, (struct layer){ state, true });
	}
}

static void put_legend(FILE *svg, const struct surface *surface)
{
	unsigned int x = MAP_LEFT, y = y_of(surface->geometry.heads) + 16, i;

	fprintf(svg, "<text x='%u' y='%u' fill='#666c75'>sectors</text>\n",
		SVG_MARGIN, y + 12);
	for (i = 1; i <= NR_SURFACE_STATES; i++) {
		enum surface_state state = i % NR_SURFACE_STATES;
		char text[32];
		int length = snprintf(text, sizeof(text), "%u %s",
				      surface->totals[state],
				      surface_state_names[state]);

		fprintf(svg,
			"<rect x='%u' y='%u' width='14' height='14' rx='2' fill='%s'/><text x='%u' y='%u'>%s</text>\n",
			x, y, colours[state], x + 20, y + 12, text);
		x += 40 + 7 * length;
	}
}

void surface_print_svg(const struct surface *surface, const char *title,
		       FILE *svg)
{
	unsigned int head;

	put_heading(svg, surface, title);
	put_scale(svg, surface);
	for (head = 0; head < surface->geometry.heads; head++)
		put_head(svg, surface, head);
	put_legend(svg, surface);
	fputs("</svg>\n", svg);
}

int surface_write_svg(const struct surface *surface, const char *title,
		      const char *path, struct problem *problem)
{
	struct outfile file;

	if (outfile_open(&file, path, problem))
		return -1;
	surface_print_svg(surface, title, file.stream);
	return outfile_commit(&file, problem);
}
