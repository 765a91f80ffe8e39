// SPDX-License-Identifier: GPL-2.0-only
/* The format pass, and the order of the stages around it. */
#include "lib/format/format.h"

/* Cylinders between two checks of the position, where no ID confirms it. */
#define BAND 64
/* This near the end of the range, the position is checked at each cylinder. */
#define MARGIN	   3
#define MAX_DRIFTS 8

struct format_pass {
	struct format *format;
	struct progress progress;
	bool blind; /* in the present band */
	struct problem *problem;
};

/* The first and last cylinders of the range border on what must be kept. */
static bool on_border(const struct format *format, unsigned int track)
{
	unsigned int heads = format->disk->geometry.heads;

	return track / heads == format->first / heads ||
	       track / heads == format->last / heads;
}

static int pass_over(struct format_pass *pass, unsigned int track)
{
	struct format *format = pass->format;
	struct track_state *state = format_state(format, track);
	u8 order[WD_MAX_SECTORS];
	u64 marks;

	pass->blind |= !state->ids;
	if (state->ids || on_border(format, track))
		return format_track(format, track, pass->problem);
	marks = format_table(format, track, order);
	if (track_format_blind(format->disk, track, order, marks,
			       pass->problem))
		return -1;
	state->ids = whole_track(format->disk);
	return 0;
}

/* 1 if the cylinder of @track is where the card believes, 0 if not, or -1. */
static int still_there(struct format_pass *pass, unsigned int track)
{
	const struct disk *disk = pass->format->disk;
	unsigned int head, heads = disk->geometry.heads;
	int found = 0;

	for (head = 0; head < heads && !found; head++)
		found = track_has_ids(disk, track - track % heads + head,
				      pass->problem);
	return found;
}

static unsigned int band_end(const struct format *format, unsigned int start)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int left = format->last / heads - start / heads;
	unsigned int count = left > MARGIN ? left - MARGIN : 1;
	unsigned int end = (start / heads + (count < BAND ? count : BAND)) *
			   heads;

	return end <= format->last ? end : format->last + 1;
}

/*
 * A step lost between blind formats shifts every later cylinder, and each reads
 * well until the next RESTORE. So look back at the cylinder before the band;
 * and since the driver may RESTORE in search of that, at the band's last one
 * again. Returns 1 if the tracks from @start to @end are in place, 0 if not, or
 * -1.
 */
static int format_band(struct format_pass *pass, unsigned int start,
		       unsigned int end)
{
	struct format *format = pass->format;
	unsigned int track;
	int found;

	pass->blind = false;
	for (track = start; track < end; track++) {
		if (format_may_go_on(format, pass->problem) ||
		    pass_over(pass, track))
			return -1;
		progress_update(&pass->progress, track + 1 - format->first);
	}
	if (!pass->blind)
		return 1;
	found = still_there(pass, start > format->first ? start - 1 : start);
	return found > 0 ? still_there(pass, end - 1) : found;
}

/* The heads may have fallen back, onto cylinders that were done. */
static unsigned int go_back(struct format *format, unsigned int start,
			    unsigned int end)
{
	unsigned int track, back = MARGIN * format->disk->geometry.heads;

	start = start > format->first + back ? start - back : format->first;
	for (track = start; track < end; track++)
		format_state(format, track)->ids = 0;
	return start;
}

static int format_bands(struct format_pass *pass)
{
	struct format *format = pass->format;
	unsigned int start = format->first, drifts = 0;

	while (start <= format->last) {
		unsigned int end = band_end(format, start);
		int in_place = format_band(pass, start, end);

		if (in_place < 0)
			return -1;
		if (!in_place && ++drifts > MAX_DRIFTS)
			return failure(
				pass->problem,
				"%s: the heads keep losing their place, near cylinder %u\nCheck the step code and the drive's cables.",
				format->disk->dev->name,
				start / format->disk->geometry.heads);
		if (!in_place && restore_heads(format->disk, pass->problem))
			return -1;
		start = in_place ? end : go_back(format, start, end);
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
	result = format_bands(&pass);
	progress_clear(&pass.progress);
	format->format_us = dev_now_us(format->disk->dev) - start_us;
	return result;
}

int format_run(struct format *format, struct problem *problem)
{
	struct wd_op seek = track_op(format->disk, WD_OP_SEEK, format->first,
				     0);

	if (format_may_go_on(format, problem) ||
	    format_choose_ids(format, problem) ||
	    format_check_heads(format, problem) ||
	    format_measure(format, problem) || format_pass(format, problem))
		return -1;
	if (format->verify && format_verify(format, problem))
		return -1;
	/* From the far end, the next RESTORE would take seconds. */
	return dev_run(format->disk->dev, &seek, NULL, problem);
}
