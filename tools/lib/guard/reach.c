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

#define LOW_CYLINDER 3
/* No drive settles faster. With less, as on IDE, the time tells nothing. */
#define MIN_STEP_US 500
/* A lost step or a late interrupt can sway one round, so the majority rules. */
#define VOTES_TO_WIN 2
/* How far past its landing zone a drive's travel is taken to end. */
#define LANDING_SLACK 10

struct step_timer {
	const struct disk *disk;
	u32 threshold_us; /* between LOW_CYLINDER steps and one fewer; or 0 */
	struct problem *problem;
};

static int move(const struct step_timer *timer, enum wd_op_code code,
		unsigned int cylinder, u32 *elapsed_us)
{
	struct wd_op op = {
		.code = code,
		.cylinder = cylinder,
		.geometry = timer->disk->geometry,
	};

	if (op.geometry.cylinders <= cylinder)
		op.geometry.cylinders = cylinder + 1;
	if (dev_run(timer->disk->dev, &op, NULL, timer->problem))
		return -1;
	*elapsed_us = op.elapsed_us;
	return 0;
}

static int time_restore(const struct step_timer *timer, unsigned int via,
			unsigned int from, u32 *us)
{
	if (move(timer, WD_OP_SEEK, via, us) ||
	    (via != from && move(timer, WD_OP_SEEK, from, us)))
		return -1;
	return move(timer, WD_OP_RESTORE, 0, us);
}

/* The median of three. */
static int typical_restore(const struct step_timer *timer, unsigned int from,
			   u32 *us)
{
	u32 least = -1, most = 0, one;
	unsigned int i;

	*us = 0;
	for (i = 0; i < 3; i++) {
		if (time_restore(timer, from, from, &one))
			return -1;
		*us += one;
		least = one < least ? one : least;
		most = one > most ? one : most;
	}
	*us -= least + most;
	return 0;
}

static int calibrate(struct step_timer *timer)
{
	u32 far, near;

	if (time_restore(timer, 0, 0, &far) ||
	    typical_restore(timer, LOW_CYLINDER, &far) ||
	    typical_restore(timer, LOW_CYLINDER - 1, &near))
		return -1;
	timer->threshold_us = far >= near + MIN_STEP_US ? (far + near) / 2 : 0;
	return 0;
}

/* 1 if the heads get to @cylinder, 0 if not, or -1. */
static int reaches(const struct step_timer *timer, unsigned int cylinder)
{
	unsigned int yes = 0, no = 0;
	u32 us;

	while (yes < VOTES_TO_WIN && no < VOTES_TO_WIN) {
		if (time_restore(timer, cylinder, LOW_CYLINDER, &us))
			return -1;
		if (us > timer->threshold_us)
			yes++;
		else
			no++;
	}
	return yes > no;
}

static int ends_like(const struct step_timer *timer,
		     const struct drive_type *drive)
{
	int answer = reaches(timer, drive->landing);

	if (answer <= 0)
		return answer;
	answer = reaches(timer, drive->landing + LANDING_SLACK);
	return answer < 0 ? -1 : !answer;
}

/*
 * The maker's tracks lie between the last cylinder and the landing zone, within
 * reach and in a format that the card cannot read. So where a known drive has
 * them, see whether this one's travel ends where that one's does.
 */
static int refuse_makers_tracks(const struct step_timer *timer,
				unsigned int last)
{
	const struct drive_type *drive;

	for (drive = drive_types; drive < drive_types + nr_drive_types;
	     drive++) {
		int alike;

		if (!drive->reserved_from || last < drive->reserved_from ||
		    last >= drive->landing + LANDING_SLACK + 0U ||
		    drive->heads < timer->disk->geometry.heads)
			continue;
		alike = ends_like(timer, drive);
		if (alike < 0)
			return -1;
		if (alike)
			return refuse(
				timer->problem,
				"%s: its travel ends where the %s's does, which has %u cylinders and keeps its maker's tracks from %u on\nNothing was written. Give the cylinder count that is printed on the drive.",
				timer->disk->dev->name, drive->name,
				drive->cylinders, drive->reserved_from);
	}
	return 0;
}

int guard_cylinders(const struct disk *disk, unsigned int last,
		    struct problem *problem)
{
	struct step_timer timer = { .disk = disk, .problem = problem };
	int reached;

	if (last <= LOW_CYLINDER)
		return 0;
	if (calibrate(&timer))
		return -1;
	if (timer.threshold_us) {
		reached = reaches(&timer, last);
	} else {
		reached = track_has_ids(disk, last * disk->geometry.heads,
					problem);
		if (!reached)
			return failure(
				problem,
				"%s: neither an ID nor the time of a RESTORE shows that cylinder %u exists\nNothing was written. Check the step code: a drive that cannot buffer steps needs 6.",
				disk->dev->name, last);
	}
	if (reached < 0)
		return -1;
	if (!reached)
		return refuse(
			problem,
			"%s: the heads do not reach cylinder %u, so the cylinder count is too high\nNothing was written. Check the geometry, and the step code if the drive cannot buffer steps.",
			disk->dev->name, last);
	return timer.threshold_us ? refuse_makers_tracks(&timer, last) : 0;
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
