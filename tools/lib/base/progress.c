// SPDX-License-Identifier: GPL-2.0-only
/* Progress with a time estimate: a live display, or plain lines. */
#include <stdlib.h>
#include <zlib.h>

#include "lib/base/base.h"

/* A slow terminal must not hold up the drive: draw seldom, and only changes. */
#define DRAW_US	   (SECOND_US / 2)
#define REFRESH_US (30 * SECOND_US) /* repairs what other output shifted */

#define MIN_LINE_US (5 * SECOND_US)
#define MAX_LINE_US (300 * SECOND_US)
#define ESTIMATE_US (2 * SECOND_US) /* an earlier estimate is unreliable */

#define MIN_BAR 10
#define MAX_BAR 30

const char *duration_text(uint64_t us, char text[DURATION_SIZE])
{
	unsigned int seconds = (us + SECOND_US / 2) / SECOND_US;

	if (seconds < 60)
		snprintf(text, DURATION_SIZE, "%u s", seconds);
	else if (seconds < 3600)
		snprintf(text, DURATION_SIZE, "%u min %02u s", seconds / 60,
			 seconds % 60);
	else
		snprintf(text, DURATION_SIZE, "%u h %02u min", seconds / 3600,
			 seconds / 60 % 60);
	return text;
}

void progress_start(struct progress *progress, const struct clock *clock,
		    const char *label, uint32_t done, uint32_t total)
{
	uint64_t now = clock->now_us(clock->context);

	*progress = (struct progress){
		.clock = clock,
		.label = label,
		.terminal = terminal_of(stderr),
		.total = total,
		.done = done,
		.first = done,
		.told = done,
		.start_us = now,
		.told_us = now,
	};
}

static uint64_t now_us(const struct progress *progress)
{
	return progress->clock->now_us(progress->clock->context);
}

/* How many of @parts the work @done fills. */
static unsigned int share(const struct progress *progress, uint32_t done,
			  unsigned int parts)
{
	return done < progress->total ?
		       (uint64_t)done * parts / progress->total :
		       parts;
}

/* "42%, 160 KiB/s, 1 min 10 s left, DETAIL" */
static void describe(const struct progress *progress, char *text, size_t size)
{
	uint64_t spent_us = now_us(progress) - progress->start_us;
	uint32_t done = progress->done;
	char rate[32] = "", left[40] = "", duration[DURATION_SIZE];

	if (spent_us >= ESTIMATE_US && done > progress->first) {
		uint64_t gained = done - progress->first,
			 spent_ms = spent_us / 1000;

		if (progress->unit_bytes)
			snprintf(rate, sizeof(rate), ", %u KiB/s",
				 (unsigned int)(gained * progress->unit_bytes *
						1000 / 1024 / spent_ms));
		if (done < progress->total)
			snprintf(left, sizeof(left), ", %s left",
				 duration_text((progress->total - done) *
						       spent_ms / gained * 1000,
					       duration));
	}
	snprintf(text, size, "%u%%%s%s%s%s", share(progress, done, 100), rate,
		 left, *progress->detail ? ", " : "", progress->detail);
}

static void print_line(struct progress *progress)
{
	uint64_t now = now_us(progress), quiet_us = now - progress->told_us;
	bool new_tenth = share(progress, progress->done, 10) !=
			 share(progress, progress->told, 10);
	char text[128];

	if (quiet_us < (new_tenth ? MIN_LINE_US : MAX_LINE_US))
		return;
	progress->told = progress->done;
	progress->told_us = now;
	describe(progress, text, sizeof(text));
	notice("%s: %s", progress->label, text);
}

static void draw_bar(const struct progress *progress, FILE *frame)
{
	/* The last column stays free, since writing there may wrap. */
	int room = (int)progress->terminal.columns - 1, width, filled, i;
	char text[128], bar[MAX_BAR + 1] = "", line[256];

	/* Its width must not follow the text's, or it would jitter. */
	width = room - 60 - (int)strlen(progress->label);
	width = width < MIN_BAR ? MIN_BAR : width > MAX_BAR ? MAX_BAR : width;
	filled = share(progress, progress->done, width);
	for (i = 0; i < width; i++)
		bar[i] = i < filled ? '#' : '-';
	describe(progress, text, sizeof(text));
	snprintf(line, sizeof(line), "%s [%s] %s", progress->label, bar, text);
	fprintf(frame, "%.*s\033[K\n", room, line);
}

static void draw_map_line(struct progress *progress, unsigned int line,
			  FILE *frame)
{
	char *text = NULL;
	size_t size = 0;
	FILE *stream = open_memstream(&text, &size);
	uint32_t sum;

	if (stream) {
		progress->map.print_line(progress->map.context, line,
					 &progress->terminal, stream);
		fclose(stream);
	}
	sum = adler32(1, (const Bytef *)text, size);
	if (text && sum != progress->line_sums[line])
		fprintf(frame, "%s\033[K", text);
	progress->line_sums[line] = sum;
	fputc('\n', frame);
	free(text);
}

/* The cursor rests below the display. */
static void draw(struct progress *progress, FILE *frame)
{
	unsigned int i, nr_lines = progress->map.nr_lines;

	if (nr_lines > PROGRESS_MAX_LINES ||
	    nr_lines + 2 > progress->terminal.rows)
		nr_lines = 0;

	if (progress->nr_lines)
		fprintf(frame, "\r\033[%uA", progress->nr_lines);
	if (progress->nr_lines != nr_lines + 1 ||
	    progress->drawn_us - progress->refreshed_us > REFRESH_US) {
		memset(progress->line_sums, 0, sizeof(progress->line_sums));
		progress->refreshed_us = progress->drawn_us;
		fputs("\033[J", frame);
	}
	for (i = 0; i < nr_lines; i++)
		draw_map_line(progress, i, frame);
	draw_bar(progress, frame);
	progress->nr_lines = nr_lines + 1;
}

/* Redraw by real time, even where the drive's time is virtual. */
static void show(struct progress *progress)
{
	uint64_t now = real_now_us();
	char *text = NULL;
	size_t size;
	FILE *frame;

	if (progress->drawn_us && now - progress->drawn_us < DRAW_US)
		return;
	progress->drawn_us = now;
	progress->terminal = terminal_of(stderr); /* it may have been resized */

	/* stderr has no buffer, and one write does not flicker. */
	frame = open_memstream(&text, &size);
	if (!frame)
		return;
	draw(progress, frame);
	if (!fclose(frame))
		fwrite(text, 1, size, stderr);
	free(text);
}

void progress_update(struct progress *progress, uint32_t done)
{
	progress->done = done;
	if (progress->terminal.live)
		show(progress);
	else
		print_line(progress);
}

void progress_clear(struct progress *progress)
{
	if (progress->nr_lines)
		fprintf(stderr, "\r\033[%uA\033[J", progress->nr_lines);
	progress->nr_lines = 0;
}
