// SPDX-License-Identifier: GPL-2.0-only
/*
 * Is this the drive that the image came from? These drives have no serial
 * number, and their owners have several of a kind, often set up alike. So read
 * again the first tracks that were saved, which hold the boot sector and the
 * FAT, and a few sectors from each part of the rest.
 */
#include "lib/rescue/passes.h"

#define FIRST_TRACKS 2
#define PARTS	     4
#define PART_SECTORS 3
/* Of a part, so many tracks are searched for data, and so many read. */
#define SEARCHED_TRACKS 128
#define MAX_TRIES	4

struct comparison {
	struct rescue *rescue;
	bool answered; /* some sector has been read again */
	bool confirmed; /* and one of them was more than a fill pattern */
	u32 differing; /* an LBA, with IDENTITY_DIFFERENT */
};

/* Up to @most of the track's clean sectors. Returns those that hold data. */
static u64 take_print(struct rescue *rescue, u32 track, unsigned int most,
		      bool with_fill, struct fingerprint *print)
{
	struct chs at = { TRACK_ARGS(&rescue->disk, track), 0 };
	u64 clean = rescue_sets(rescue, track).clean, data = 0;
	u8 saved[WD_SECTOR_SIZE];

	*print = (struct fingerprint){ 0 };
	wd_for_each_sector(at.sector, clean) {
		if (wd_count_bits(print->sectors) == most ||
		    !store_read(rescue->store, lba_of(rescue, track, at.sector),
				saved))
			break;
		if (sector_is_distinctive(saved))
			data |= WD_SECTOR_BIT(at.sector);
		else if (!with_fill)
			continue;
		fingerprint_add(print, &rescue->disk.geometry, at,
				sector_crc(saved));
	}
	return data;
}

/* Returns 1 if any sector read, 0 if none did, or -1 if the check is over. */
static int compare(struct comparison *comparison, u32 track,
		   const struct fingerprint *print, u64 data)
{
	struct rescue *rescue = comparison->rescue;
	struct track_results results = { 0 };
	unsigned int sector;

	rescue->op = fingerprint_op(print);
	rescue->op.max_failures = 2;
	if (rescue_execute(rescue))
		return -1;
	if (fingerprint_match(print, &rescue->op, rescue->data, &sector) ==
	    MATCH_DIFFERENT) {
		rescue->log.identity = IDENTITY_DIFFERENT;
		comparison->differing = lba_of(rescue, track, sector);
		return -1;
	}
	track_results_add(&results, rescue->op.result, rescue->op.sectors);
	comparison->answered |= results.good != 0;
	comparison->confirmed |= (results.good & data) != 0;
	return results.good != 0;
}

/* Compare @wanted tracks from @track on. Returns 1 if so many before @end read. */
static int compare_part(struct comparison *comparison, u32 track, u32 end,
			unsigned int wanted, unsigned int most, bool with_fill)
{
	struct rescue *rescue = comparison->rescue;
	unsigned int searched = 0, failed = 0;

	for (; track < end && wanted && searched < SEARCHED_TRACKS &&
	       failed < MAX_TRIES;
	     track++) {
		struct fingerprint print;
		int result;
		u64 data;

		if (!rescue->tracks[track].live)
			continue;
		searched++;
		data = take_print(rescue, track, most, with_fill, &print);
		if (!print.sectors)
			continue;
		result = compare(comparison, track, &print, data);
		if (result < 0)
			return -1;
		wanted -= result;
		failed += !result;
	}
	return !wanted;
}

/* Where this drive was blank, another may not be. */
static int compare_later(struct comparison *comparison, u32 track, u32 end)
{
	int found = compare_part(comparison, track, end, 1, PART_SECTORS,
				 false);

	if (!found)
		found = compare_part(comparison, track, end, 1, PART_SECTORS,
				     true);
	return found < 0 ? -1 : 0;
}

static void compare_all(struct comparison *comparison)
{
	const struct rescue *rescue = comparison->rescue;
	u32 first = 0, end = count_tracks(rescue), part;

	while (first < end && !rescue->tracks[first].live)
		first++;
	while (first < end && !rescue->tracks[end - 1].live)
		end--;
	if (compare_part(comparison, first, end, FIRST_TRACKS, WD_MAX_SECTORS,
			 true) < 0)
		return;
	first = end - first > FIRST_TRACKS ? first + FIRST_TRACKS : end;
	for (part = 0; part < PARTS; part++)
		if (compare_later(comparison,
				  first + (end - first) * part / PARTS,
				  first + (end - first) * (part + 1) / PARTS))
			return;
}

int rescue_check_identity(struct rescue *rescue)
{
	const char *image = rescue->store->names[STORE_IMAGE];
	struct comparison comparison = { .rescue = rescue };
	enum identity *identity = &rescue->log.identity;
	const char *name = rescue->disk.dev->name;

	/* After --force the image is of two drives, and proves nothing. */
	if (!rescue->store->states.nr_saved || *identity == IDENTITY_DIFFERENT)
		return 0;
	compare_all(&comparison);
	progress_clear(&rescue->progress);

	if (*identity != IDENTITY_DIFFERENT) {
		if (rescue->log.nr_saved_before)
			*identity = comparison.confirmed ? IDENTITY_SAME :
							   IDENTITY_UNKNOWN;
		if (rescue->ending != END_RUNNING)
			return -1;
		if (!comparison.answered)
			notice("warning: none of the sectors in %s that were tried still reads, so %s cannot be told from another drive",
			       image, name);
		return 0;
	}
	if (rescue->options.force) {
		notice("warning: sector %u of %s differs from the one saved in %s; --force goes on, and the report records it",
		       comparison.differing, name, image);
		return 0;
	}
	problem_format(
		&rescue->problem, STATUS_USAGE,
		"sector %u of %s differs from the one saved in %s, so this is another drive\nNothing of it was saved. Name a new image and map; or, if it is the same drive and has been written to since, add --force.",
		comparison.differing, name, image);
	return rescue_fail(rescue, END_ERROR);
}
