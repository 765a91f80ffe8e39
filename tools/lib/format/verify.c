// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a format: write hard patterns, read them without the card's help, and
 * mark what fails. FORMAT reports no errors, so nothing else shows that it
 * took.
 */
#include "lib/format/format.h"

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
	const struct disk *disk = verifier->format->disk;
	u64 sectors = *good;
	struct track_results results;
	unsigned int i;

	for (i = 0; i < WD_SECTOR_SIZE; i++)
		verifier->data[i] = pattern[i % sizeof(patterns[0])];
	for (i = 2; i <= disk->geometry.sectors; i++)
		memcpy(wd_sector_data(verifier->data, i), verifier->data,
		       WD_SECTOR_SIZE);

	/* A mark is permanent, so a stall of the card or the host causes none. */
	for (i = 0; i < 2 && sectors; i++) {
		if (track_write(disk, track, sectors, verifier->data,
				verifier->problem) ||
		    track_compare(disk, track, sectors, verifier->data,
				  &results, verifier->problem))
			return -1;
		*good &= ~results.damaged;
		sectors &= ~(results.clean | results.damaged);
	}
	*good &= ~sectors;
	return 0;
}

/* Read the track as formatted, and format it again if that did not take. */
static int check_format(struct verifier *verifier, unsigned int track,
			u64 marks, struct track_results *results)
{
	struct format *format = verifier->format;
	unsigned int attempt;

	for (attempt = 0; attempt < 2; attempt++) {
		if (attempt && format_track(format, track, verifier->problem))
			return -1;
		if (sweep_read_all(format->disk, &verifier->sweep, track,
				   results, verifier->problem))
			return -1;
		format_state(format, track)->ids = results->ids;
		if (results->ids && results->marks == (marks & results->ids))
			return 0;
	}
	if (!results->ids)
		return 0;
	return failure(
		verifier->problem,
		"%s: track %u/%u keeps its old marks, so the drive does not write\nCheck the drive's cables.",
		format->disk->dev->name, TRACK_ARGS(format->disk, track));
}

/* Each round that finds a failure marks it, so the loop ends. */
static int verify_track(struct verifier *verifier, unsigned int track)
{
	struct format *format = verifier->format;
	const struct disk *disk = format->disk;
	u8 order[WD_MAX_SECTORS];

	for (;;) {
		u64 marks = format_table(format, track, order);
		struct track_results results;
		u64 good, failed;
		size_t i;

		if (check_format(verifier, track, marks, &results))
			return -1;
		good = results.ids & ~marks;
		for (i = 0; i < ARRAY_SIZE(patterns); i++)
			if (try_pattern(verifier, track, patterns[i], &good))
				return -1;
		failed = whole_track(disk) & ~(good | marks);
		if (!failed)
			return 0;

		verifier->nr_failed += wd_count_bits(failed);
		format_state(format, track)->failed_slots |=
			slots_of_sectors(order, disk->geometry.sectors, failed);
		if (format_track(format, track, verifier->problem))
			return -1;
		if (!results.ids)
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
	if (restore_heads(format->disk, problem))
		return -1;
	progress_start(&verifier.progress, &format->disk->dev->clock,
		       "verifying", 0, format->last + 1 - format->first);
	result = verify_tracks(&verifier);
	progress_clear(&verifier.progress);
	return result;
}
