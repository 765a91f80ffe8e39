/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A map of the platters by head and cylinder, for a terminal or as SVG. It
 * keeps counts, not sectors: 7 bytes a track.
 */
#ifndef LIB_SURFACE_H
#define LIB_SURFACE_H

#include "core/op.h"
#include "lib/base/base.h"
#include "lib/drives/drives.h"

/* From best to worst. Where tracks share a cell, the worst shows. */
enum surface_state {
	SURFACE_UNTRIED,
	SURFACE_GOOD,
	SURFACE_WEAK, /* verified, but not at the first attempt */
	SURFACE_CORRECTED,
	SURFACE_SKIPPED, /* left out, or put off, among failing neighbours */
	SURFACE_MARKED,
	SURFACE_BAD,
	NR_SURFACE_STATES
};

extern const char *const surface_state_names[NR_SURFACE_STATES];

struct surface {
	struct wd_geometry geometry;
	u32 totals[NR_SURFACE_STATES]; /* sectors */
	u8 (*tracks)[NR_SURFACE_STATES]; /* private */
};

/* Every sector starts as untried. */
int surface_init(struct surface *surface, const struct wd_geometry *geometry,
		 struct problem *problem);
void surface_free(struct surface *surface);

/* @states holds an enum surface_state for each sector number, from 1. */
void surface_set_track(struct surface *surface, unsigned int cylinder,
		       unsigned int head, const u8 *states);

/* The sectors in each state under @head, on cylinders @from to @to - 1. */
void surface_sum(const struct surface *surface, unsigned int head,
		 unsigned int from, unsigned int to,
		 u32 counts[NR_SURFACE_STATES]);

/* The state that a read earned. A probable sector is bad. */
enum surface_state surface_state_of(const struct wd_result *result);

/* The map with its scale and legend, as wide and colourful as @stream allows. */
void surface_print(const struct surface *surface, FILE *stream);

/* The same, for a live display. */
struct progress_map surface_live_map(const struct surface *surface);

/* @title may be any bytes. */
void surface_print_svg(const struct surface *surface, const char *title,
		       FILE *svg);
int surface_write_svg(const struct surface *surface, const char *title,
		      const char *path, struct problem *problem);

/* plot.c: a measured curve */

#define PLOT_MAX_POINTS 60

/* The values that were measured at one @x. Starts zeroed, but for @x. */
struct plot_point {
	unsigned int x, count;
	double low, sum, high;
};

struct plot {
	const char *title, *x_label;
	double min_span; /* of the y axis, so that noise stays flat */
	unsigned int nr_points;
	struct plot_point points[PLOT_MAX_POINTS]; /* by ascending x */
};

void plot_add(struct plot_point *point, double value);

static inline double plot_mean(const struct plot_point *point)
{
	return point->sum / point->count;
}

/* All of the plot's values as one point, with the last x that has any. */
struct plot_point plot_total(const struct plot *plot);

/* Points without a value are left out, and so is a plot without any. */
void plot_print(const struct plot *plot, FILE *stream);
#define PLOT_SVG_HEIGHT 280
void plot_print_svg(const struct plot *plot, unsigned int top, FILE *svg);

#endif
