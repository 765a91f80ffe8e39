// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether each head of the geometry is a surface of its own. A head that the
 * drive lacks may select one that it has, and from head 8 on even the IDs
 * agree.
 */
#include "lib/format/format.h"

#define ID_HEADS   8 /* that three bits can tell apart */
#define NR_SAMPLES 8

struct trial {
	struct format *format;
	unsigned int base; /* the track of head 0 */
	unsigned int answered; /* a bit for each head that took the format */
	bool complete; /* some head showed the ID of every sector */
	struct problem *problem;
	u8 data[WD_TRACK_BYTES];
};

static bool cylinder_has_marks(const struct format *format, unsigned int base)
{
	u8 order[WD_MAX_SECTORS];
	unsigned int head;

	for (head = 0; head < format->disk->geometry.heads; head++)
		if (format_table(format, base + head, order))
			return true;
	return false;
}

/* The last whole cylinder holds the least data; one with no mark shows most. */
static bool choose_cylinder(const struct format *format, unsigned int *base)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int end = (format->last + 1) / heads * heads;

	if (end < format->first + heads)
		return false;
	for (*base = end; *base >= format->first + heads;) {
		*base -= heads;
		if (!cylinder_has_marks(format, *base))
			return true;
	}
	*base = end - heads;
	return true;
}

/* Format a head's track, and write the head's number all over it. */
static int stamp(struct trial *trial, unsigned int head)
{
	const struct disk *disk = trial->format->disk;
	unsigned int track = trial->base + head;
	struct track_results results = { 0 };

	if (format_track(trial->format, track) ||
	    track_read(disk, track, whole_track(disk), ID_TRIES, NULL, &results,
		       trial->problem) ||
	    track_read_rest(disk, track, &results, trial->problem))
		return -1;
	format_state(trial->format, track)->ids = results.ids;
	if (results.ids)
		trial->answered |= BIT(head);
	trial->complete |= results.ids == whole_track(disk);
	memset(trial->data, head + 1, track_size(disk));
	return track_write(disk, track, results.clean, trial->data,
			   trial->problem);
}

/* 1 if the head's track is as it was stamped, 0 if not, or -1. */
static int kept_stamp(struct trial *trial, unsigned int head)
{
	const struct disk *disk = trial->format->disk;
	unsigned int sector, track = trial->base + head;
	int place = locate(&trial->format->locator, track);
	struct track_results results = { 0 };

	if (place < 0 || place == PLACE_LOST)
		return place < 0 ?
			       -1 :
			       heads_are_lost(&trial->format->locator, track);
	if (track_read(disk, track, format_state(trial->format, track)->ids, 0,
		       trial->data, &results, trial->problem))
		return -1;
	wd_for_each_sector(sector, results.clean)
		if (*wd_sector_data(trial->data, sector) > head + 1)
			return 0;
	return results.ids != 0;
}

/* From the top down, so that each surface ends with its own IDs and marks. */
static int undo_alias(struct trial *trial, unsigned int overwritten)
{
	const struct disk *disk = trial->format->disk;
	unsigned int head = disk->geometry.heads;

	while (head--) {
		format_state(trial->format, trial->base + head)->ids = 0;
		if (format_track(trial->format, trial->base + head))
			return -1;
	}
	return refuse(
		trial->problem,
		"%s: a higher head selects head %u's surface too, so the drive has fewer than %u heads",
		disk->dev->name, overwritten, disk->geometry.heads);
}

static int judge(const struct trial *trial)
{
	const struct disk *disk = trial->format->disk;
	unsigned int heads = disk->geometry.heads, count = heads;

	while (count && !(trial->answered & BIT(count - 1)))
		count--;
	if (!count)
		return failure(
			trial->problem,
			"%s: no head can read what it has just formatted; check the data cable",
			disk->dev->name);
	/* A model name settles the count: then the head is dead. */
	if (count < heads && (!disk->type || disk->type->bios_type))
		return refuse(
			trial->problem,
			"%s: nothing answers from head %u on, so the drive has %u heads that work, not %u",
			disk->dev->name, count, count, heads);
	if (!trial->complete && wd_count_bits(trial->answered) > 1)
		return refuse(
			trial->problem,
			"%s: %u sectors do not fit on a track; an MFM card writes 17, an RLL card 26",
			disk->dev->name, disk->geometry.sectors);
	return 0;
}

static int try_heads(struct trial *trial)
{
	unsigned int head, heads = trial->format->disk->geometry.heads;

	for (head = 0; head < heads; head++)
		if (stamp(trial, head))
			return -1;
	for (head = 0; head < heads; head++) {
		int kept = 1;

		if (trial->answered & BIT(head))
			kept = kept_stamp(trial, head);
		if (kept <= 0)
			return kept < 0 ? -1 : undo_alias(trial, head);
	}
	return judge(trial);
}

/* 1 if @track shows an ID, 0 if it has none, or -1. */
static int shows_ids(struct trial *trial, unsigned int track)
{
	int place = locate(&trial->format->locator, track);

	if (place == PLACE_LOST)
		return heads_are_lost(&trial->format->locator, track);
	return place < 0 ? -1 : place == PLACE_OWN_ID;
}

/* 1 if reading @track proves that its head exists, 0 if not, or -1. */
static int proves_head(struct trial *trial, unsigned int track)
{
	const struct disk *disk = trial->format->disk;
	struct track_results own = { 0 }, alias;
	int found = shows_ids(trial, track);

	if (found <= 0 || track % disk->geometry.heads < ID_HEADS)
		return found;
	if (track_read(disk, track, whole_track(disk), 1, trial->data, &own,
		       trial->problem) ||
	    track_compare(disk, track - ID_HEADS, own.clean, trial->data,
			  &alias, trial->problem))
		return -1;
	/* One sector may differ by a soft error. */
	return wd_count_bits(own.clean & ~alias.clean) > 1;
}

/* With no whole cylinder to try, the other heads' tracks must not be risked. */
static int check_head(struct trial *trial, unsigned int track)
{
	const struct disk *disk = trial->format->disk;
	unsigned int i, heads = disk->geometry.heads, head = track % heads;
	unsigned int base = track - head;
	int proven = head ? proves_head(trial, track) : 1;
	int has_ids = 0;

	for (i = 0; !proven && i < NR_SAMPLES; i++)
		proven = proves_head(
			trial, base / heads * i / NR_SAMPLES * heads + head);
	for (i = 0; !proven && !has_ids && i < head; i++)
		has_ids = shows_ids(trial, base + i);
	if (proven < 0 || has_ids < 0)
		return -1;
	if (!has_ids)
		return 0;
	return refuse(
		trial->problem,
		"%s: nothing shows that head %u exists; if it does not, another head's track would be erased\nNothing was written. Give a range with a whole cylinder in it.",
		disk->dev->name, head);
}

int format_check_heads(struct format *format, struct problem *problem)
{
	struct trial trial = { .format = format, .problem = problem };
	unsigned int track;

	if (choose_cylinder(format, &trial.base)) {
		if (!try_heads(&trial))
			return 0;
		problem_format(problem, problem->status,
			       "%s\nOnly cylinder %u was written, as a trial.",
			       problem->text,
			       trial.base / format->disk->geometry.heads);
		return -1;
	}
	for (track = format->first; track <= format->last; track++)
		if (check_head(&trial, track))
			return -1;
	return 0;
}
