// SPDX-License-Identifier: GPL-2.0-only
/* The format pass, and the order of the stages around it. */
#include "lib/format/format.h"

/* The most blank cylinders between two checks of the position. */
#define MAX_BAND   64
#define MAX_DRIFTS 8

struct format_pass {
	struct format *format;
	struct progress progress;
	unsigned int nr_drifts;
	struct problem *problem;
};

/*
 * Whether the cylinder from @track on is blank, and so far inside the range
 * that its position may be checked afterwards.
 */
static bool may_go_blind(const struct format *format, unsigned int track)
{
	unsigned int end = format_cylinder_end(format, track);

	if (end > format->last || format_near_edge(format, track))
		return false;
	for (; track < end; track++)
		if (format_state(format, track)->ids)
			return false;
	return true;
}

/* So short that the heads stay in the range even if every step goes wrong. */
static unsigned int band_end(const struct format *format, unsigned int start)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int room = format->last - start, end = start + heads;

	if (format->first && start - format->first < room)
		room = start - format->first;
	while (end - start < MAX_BAND * heads &&
	       (end + heads - start) * (MAX_SEEK_ERROR / 2) <= room &&
	       may_go_blind(format, end))
		end += heads;
	return end;
}

/* 1 if the heads were where the card had counted them, 0 if not, or -1. */
static int kept_count(struct format *format, unsigned int end)
{
	unsigned int track = end - format->disk->geometry.heads;
	int found = 0, error;

	if (count_steps(&format->locator, &error))
		return -1;
	if (!error)
		return 1;
	/* The way home may have gone wrong, and not the band. */
	for (; track < end && !found; track++)
		found = track_is_in_place(&format->locator, track);
	return found;
}

/*
 * A step lost between blind FORMATs shifts every later cylinder, and each reads
 * well until the next RESTORE. 1 if the band is in place, 0 if not, or -1.
 */
static int format_band(struct format_pass *pass, unsigned int start,
		       unsigned int end)
{
	struct format *format = pass->format;
	u8 order[WD_MAX_SECTORS];
	struct format_request request = { .order = order };
	int done = seeks_are_sound(&format->locator);

	if (done <= 0)
		return done ? -1 : heads_are_lost(&format->locator, start);
	for (request.track = start; request.track < end; request.track++) {
		if (format_may_go_on(format, pass->problem))
			return -1;
		request.marks = format_table(format, request.track, order);
		done = track_format_blind(&format->locator, &request);
		if (done <= 0)
			return done;
		format_state(format, request.track)->ids =
			whole_track(format->disk);
		progress_update(&pass->progress,
				request.track + 1 - format->first);
	}
	return kept_count(format, end);
}

/* The heads may have fallen back, onto cylinders that were done. */
static int go_back(struct format_pass *pass, unsigned int *start,
		   unsigned int end)
{
	struct format *format = pass->format;
	unsigned int track,
		back = MAX_SEEK_ERROR * format->disk->geometry.heads;

	if (++pass->nr_drifts > MAX_DRIFTS)
		return heads_are_lost(&format->locator, *start);
	*start = *start > format->first + back ? *start - back : format->first;
	for (track = *start; track < end; track++)
		format_state(format, track)->ids = 0;
	format->locator.seeks = SEEKS_UNTESTED;
	return go_home(&format->locator);
}

/* Format a band or a cylinder, and move @start on, or back. */
static int format_next(struct format_pass *pass, unsigned int *start)
{
	struct format *format = pass->format;
	unsigned int end = format_cylinder_end(format, *start);
	int in_place;

	if (may_go_blind(format, *start)) {
		end = band_end(format, *start);
		in_place = format_band(pass, *start, end);
		if (in_place <= 0)
			return in_place ? -1 : go_back(pass, start, end);
		*start = end;
	}
	for (; *start < end; ++*start) {
		if (format_may_go_on(format, pass->problem) ||
		    format_track(format, *start))
			return -1;
		progress_update(&pass->progress, *start + 1 - format->first);
	}
	return 0;
}

static int format_tracks(struct format_pass *pass)
{
	struct format *format = pass->format;
	unsigned int start = format->first;

	/* The first band, too, is to be counted from track 0. */
	if (go_home(&format->locator))
		return -1;
	while (start <= format->last) {
		if (format_next(pass, &start))
			return -1;
		if (!format->verify)
			format->resume = start;
	}
	return 0;
}

static int format_pass(struct format *format, struct problem *problem)
{
	struct format_pass pass = { .format = format, .problem = problem };
	u64 start_us = dev_now_us(format->disk->dev);
	int result;

	progress_start(&pass.progress, &format->disk->dev->clock, "formatting",
		       0, format->last + 1 - format->first);
	result = format_tracks(&pass);
	progress_clear(&pass.progress);
	format->format_us = dev_now_us(format->disk->dev) - start_us;
	return result;
}

int format_run(struct format *format, struct problem *problem)
{
	struct wd_op seek = track_op(format->disk, WD_OP_SEEK, format->first,
				     0);

	if (format_may_go_on(format, problem) ||
	    format_check_heads(format, problem) ||
	    format_measure(format, problem) || format_pass(format, problem))
		return -1;
	if (format->verify && format_verify(format, problem))
		return -1;
	/* From the far end, the next RESTORE would take seconds. */
	return dev_run(format->disk->dev, &seek, NULL, problem);
}
