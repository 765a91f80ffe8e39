// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether a cylinder exists, found with neither a write nor an ID.
 *
 * A drive that is stepped past its end stops there or goes back to cylinder 0,
 * and shows no fault. Either way the card's count is then too high, so a seek
 * back to a low cylinder ends nearer to track 0 than it should. RESTORE goes
 * step by step, and its time tells.
 */
#include "lib/guard/guard.h"

/* A lost step or a late interrupt can sway one round, so the majority rules. */
#define VOTES_TO_WIN 2
/* How far past its landing zone a drive's travel is taken to end. */
#define LANDING_SLACK 10

/* 1 if the heads get to @cylinder, 0 if not, or -1. */
static int reaches(struct locator *locator, unsigned int cylinder)
{
	unsigned int yes = 0, no = 0;
	int error;

	while (yes < VOTES_TO_WIN && no < VOTES_TO_WIN) {
		if (seek_to(locator, cylinder) || count_steps(locator, &error))
			return -1;
		if (error < 0)
			no++;
		else
			yes++;
	}
	return yes > no;
}

static int ends_like(struct locator *locator, const struct drive_type *drive)
{
	int answer = reaches(locator, drive->landing);

	if (answer <= 0)
		return answer;
	answer = reaches(locator, drive->landing + LANDING_SLACK);
	return answer < 0 ? -1 : !answer;
}

/* Whether the user has named a model whose own travel ends there as well. */
static bool named_alike(const struct disk *disk, const struct drive_type *drive)
{
	return disk->type && !disk->type->bios_type &&
	       disk->type->landing + LANDING_SLACK > drive->landing;
}

/*
 * The maker's tracks lie between the last cylinder and the landing zone, within
 * reach and in a format that the card cannot read. So where a known drive has
 * them, see whether this one's travel ends where that one's does.
 */
static int refuse_makers_tracks(struct locator *locator, unsigned int last)
{
	const struct drive_type *drive;

	for (drive = drive_types; drive < drive_types + nr_drive_types;
	     drive++) {
		int alike;

		if (!drive->reserved_from || last < drive->reserved_from ||
		    last >= drive->landing + LANDING_SLACK + 0U ||
		    drive->heads < locator->disk->geometry.heads ||
		    named_alike(locator->disk, drive))
			continue;
		alike = ends_like(locator, drive);
		if (alike < 0)
			return -1;
		if (alike)
			return refuse(
				locator->problem,
				"%s: its travel ends where the %s's does, which has %u cylinders and keeps its maker's tracks from %u on\nNothing was written. Give the cylinder count that is printed on the drive.",
				locator->disk->dev->name, drive->name,
				drive->cylinders, drive->reserved_from);
	}
	return 0;
}

static int judge_by_steps(struct locator *locator, unsigned int last)
{
	int reached = reaches(locator, last);

	if (reached)
		return reached < 0 ? -1 : refuse_makers_tracks(locator, last);
	return refuse(
		locator->problem,
		"%s: the heads do not reach cylinder %u, so the cylinder count is too high\nNothing was written. Check the geometry, and the step code if the drive cannot buffer steps.",
		locator->disk->dev->name, last);
}

static int judge_by_id(struct locator *locator, unsigned int last)
{
	int place = locate(locator, last * locator->disk->geometry.heads);

	if (place < PLACE_BLANK)
		return place < 0 ? -1 : 0;
	/* A blank disk without heads has no stop to run into. */
	if (place == PLACE_BLANK && !locator->step_us) {
		place = locate(locator, 0);
		if (place < 0 || place == PLACE_BLANK)
			return place < 0 ? -1 : 0;
	}
	return failure(
		locator->problem,
		"%s: the heads lose steps or cannot be timed, and no ID shows that cylinder %u exists\nNothing was written. Check the cables, and the step code: a drive that cannot buffer steps needs 6.",
		locator->disk->dev->name, last);
}

int guard_cylinders(const struct disk *disk, unsigned int last,
		    struct problem *problem)
{
	struct locator locator = { .disk = disk, .problem = problem };
	unsigned int round;
	int sound;

	if (last <= LOW_CYLINDER)
		return 0;
	/* Mis-seeks look like a shorter drive, so a refusal must stand a trial. */
	for (round = 0; round < 2; round++) {
		if (time_steps(&locator))
			return -1;
		if (locator.step_us && !judge_by_steps(&locator, last))
			return 0;
		if (locator.step_us && problem->status != STATUS_USAGE)
			return -1;
		sound = seeks_are_sound(&locator);
		if (sound <= 0)
			return sound ? -1 : judge_by_id(&locator, last);
	}
	return locator.step_us ? -1 : judge_by_id(&locator, last);
}

unsigned int usable_cylinders(const struct disk *disk)
{
	unsigned int usable = disk->geometry.cylinders;
	const struct drive_type *drive;

	/* An attached geometry has no name, so its shape must do. */
	for (drive = drive_types; drive < drive_types + nr_drive_types; drive++)
		if (drive->reserved_from && drive->reserved_from < usable &&
		    drive->cylinders == disk->geometry.cylinders &&
		    drive->heads >= disk->geometry.heads)
			usable = drive->reserved_from;
	return usable;
}
