// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a format: write hard patterns, read them without the card's help, and
 * mark what fails. FORMAT reports no errors, so nothing else shows that it
 * took.
 */
#include "lib/format/format.h"
#include "lib/base/base.h"

/*
 * 110 over and over sets the shortest and the longest spans between flux
 * changes side by side, which shifts the peaks most; its complement moves them
 * onto other spots. Zeros have the most flux changes, and are what is left on
 * disk.
 */
static const u8 patterns[][3] = {
	{ 0x6d, 0xb6, 0xdb },
	{ 0x92, 0x49, 0x24 },
	{ 0x00, 0x00, 0x00 },
};

struct verifier {
	struct format *format;
	struct sweep sweep;
	struct progress progress;
	unsigned int nr_failed;
	struct problem *problem;
	u8 data[WD_TRACK_BYTES];
};

/* Take those that fail out of @good. */
static int try_pattern(struct verifier *verifier, unsigned int track,
		       const u8 *pattern, u64 *good)
{
	struct dev *dev = verifier->format->dev;
	u64 sectors = *good;
	struct census census;
	unsigned int i;

	for (i = 0; i < WD_SECTOR_SIZE; i++)
		verifier->data[i] = pattern[i % sizeof(patterns[0])];
	for (i = 2; i <= dev->geometry.sectors; i++)
		memcpy(wd_sector_data(verifier->data, i), verifier->data,
		       WD_SECTOR_SIZE);

	/* A mark is for good, so a stall of the card or the host earns none. */
	for (i = 0; i < 2 && sectors; i++) {
		if (track_write(dev, track, sectors, verifier->data,
				verifier->problem) ||
		    track_compare(dev, track, sectors, verifier->data, &census,
				  verifier->problem))
			return -1;
		*good &= ~census.damaged;
		sectors &= ~(census.clean | census.damaged);
	}
	*good &= ~sectors;
	return 0;
}

/* Read the track as formatted, and format it again if that did not take. */
static int check_format(struct verifier *verifier, unsigned int track,
			u64 marks, struct census *census)
{
	struct format *format = verifier->format;
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++) {
		if (attempt && format_track(format, track, verifier->problem))
			return -1;
		if (sweep_read_all(format->dev, &verifier->sweep, track, census,
				   verifier->problem))
			return -1;
		format_state(format, track)->ids = census->ids;
		if (census->ids && census->marks == (marks & census->ids))
			return 0;
	}
	if (!census->ids)
		return 0;
	return failure(
		verifier->problem,
		"%s: track %u/%u keeps its old marks, so the drive does not write\nCheck the drive's cables.",
		format->dev->name, TRACK_ARGS(format->dev, track));
}

/* Each round that finds a failure marks it, so the rounds come to an end. */
static int verify_track(struct verifier *verifier, unsigned int track)
{
	struct format *format = verifier->format;
	struct dev *dev = format->dev;
	u8 order[WD_MAX_SECTORS];

	for (;;) {
		u64 marks = format_table(format, track, order);
		struct census census;
		u64 good, failed;
		size_t i;

		if (check_format(verifier, track, marks, &census))
			return -1;
		good = census.ids & ~marks;
		for (i = 0; i < ARRAY_SIZE(patterns); i++)
			if (try_pattern(verifier, track, patterns[i], &good))
				return -1;
		failed = whole_track(dev) & ~(good | marks);
		if (!failed)
			return 0;

		verifier->nr_failed += wd_count_bits(failed);
		format_state(format, track)->failed_slots |=
			slots_of_sectors(order, dev->geometry.sectors, failed);
		if (format_track(format, track, verifier->problem))
			return -1;
		if (!census.ids)
			return 0;
	}
}

static int verify_tracks(struct verifier *verifier)
{
	struct format *format = verifier->format;
	struct progress *progress = &verifier->progress;

	for (; format->resume <= format->last; format->resume++) {
		if (format_may_go_on(format, verifier->problem) ||
		    verify_track(verifier, format->resume))
			return -1;
		snprintf(progress->detail, sizeof(progress->detail),
			 "%u failed", verifier->nr_failed);
		progress_update(progress, format->resume + 1 - format->first);
	}
	return 0;
}

int format_verify(struct format *format, struct problem *problem)
{
	struct verifier verifier = { .format = format, .problem = problem };
	int result;

	/* Count the cylinders from track 0 again, not from the format pass. */
	if (restore_heads(format->dev, problem))
		return -1;
	progress_start(&verifier.progress, &format->dev->clock, "verifying", 0,
		       format->last + 1 - format->first);
	result = verify_tracks(&verifier);
	progress_clear(&verifier.progress);
	return result;
}
