// SPDX-License-Identifier: GPL-2.0-only
/*
 * Putting a FAT image on a drive of any geometry, around its bad sectors. A read
 * of the whole drive finds most of them. One that shows only once it is written
 * makes a new plan, and the tracks that differ are written again.
 */
#include <stdlib.h>
#include <zlib.h>

#include "lib/guard/guard.h"
#include "lib/restore/restore.h"

#define BIOS_CYLINDERS 1024
#define MAX_PLANS      8

/* The BIOS keeps the last cylinder from DOS. */
static unsigned int dos_cylinders(unsigned int cylinders)
{
	return (cylinders < BIOS_CYLINDERS ? cylinders : BIOS_CYLINDERS) - 1;
}

/* The largest that the drive can serve as; among equals, by precompensation. */
static const struct drive_type *largest_bios_type(const struct disk *disk)
{
	const struct wd_geometry *own = &disk->geometry;
	const struct drive_type *type, *best = NULL;

	for (type = drive_types; type < drive_types + nr_drive_types; type++) {
		if (!type->bios_type || type->heads != own->heads ||
		    type->sectors != own->sectors ||
		    type->cylinders > usable_cylinders(disk))
			continue;
		if (!best || type->cylinders > best->cylinders ||
		    (type->cylinders == best->cylinders &&
		     abs(type->precomp - own->precomp) <
			     abs(best->precomp - own->precomp)))
			best = type;
	}
	return best;
}

static int cannot_fit(const struct fitting *fit, struct problem *problem)
{
	if (problem->status != STATUS_USAGE)
		return -1;
	return refuse(problem, "cannot fit %s to %s: %s", fit->image->name,
		      fit->disk->dev->name, problem->text);
}

static int plan(struct fitting *fit, struct problem *problem)
{
	const struct drive_type *type = largest_bios_type(fit->disk);

	fit->target.grow_to = type ? dos_cylinders(type->cylinders) :
				     fit->target.cylinders;
	if (refit_plan(&fit->refit, &fit->target, problem))
		return cannot_fit(fit, problem);
	fit->bios_type = fit->refit.cylinders <= fit->target.grow_to ? type :
								       NULL;
	return 0;
}

static int before_writing(struct problem *problem)
{
	problem_format(problem, problem->status, "%s\nNothing was written.",
		       problem->text);
	return -1;
}

static unsigned int nr_tracks(const struct fitting *fit)
{
	return fit->target.cylinders * fit->disk->geometry.heads;
}

int fit_open(struct fitting *fit, const struct disk *disk, struct image *image,
	     struct problem *problem)
{
	const struct source source = { image_read_sector, image };

	*fit = (struct fitting){
		.disk = disk,
		.image = image,
		.target.geometry = disk->geometry,
		.target.cylinders = dos_cylinders(usable_cylinders(disk)),
	};
	fit->flaws = allocate(wd_capacity(&disk->geometry) / 8 + 1, 1, problem);
	fit->sums = allocate(nr_tracks(fit) + 1, sizeof(*fit->sums), problem);
	fit->target.flaws = fit->flaws;
	if (!fit->flaws || !fit->sums)
		return -1;
	if (refit_open(&fit->refit, &source, image->nr_sectors, problem)) {
		cannot_fit(fit, problem);
		return before_writing(problem);
	}
	return plan(fit, problem) ? before_writing(problem) : 0;
}

void fit_close(struct fitting *fit)
{
	refit_close(&fit->refit);
	free(fit->flaws);
	free(fit->sums);
}

static void add_flaw(struct fitting *fit, u32 lba, enum wd_fault fault,
		     struct restore_outcome *outcome)
{
	fit->flaws[lba / 8] |= BIT(lba % 8);
	restore_add_loss(outcome, lba, fault, true);
}

static int read_track(struct fitting *fit, struct locator *locator,
		      unsigned int track, struct restore_outcome *outcome,
		      struct problem *problem)
{
	const struct disk *disk = fit->disk;
	struct track_results results;
	int place = locate_and_read(locator, track, whole_track(disk), NULL,
				    &results);
	unsigned int sector;

	if (place == PLACE_LOST)
		return heads_are_lost(locator, track);
	if (place < 0 || track_read_rest(disk, track, &results, problem))
		return -1;
	wd_for_each_sector(sector, whole_track(disk) & ~results.clean) {
		u64 bit = WD_SECTOR_BIT(sector);
		enum wd_fault fault = results.ids & bit ? WD_FAULT_DATA :
							  WD_FAULT_NO_ID;

		add_flaw(fit, track * disk->geometry.sectors + sector - 1,
			 results.marks & bit ? WD_FAULT_BAD_MARK : fault,
			 outcome);
	}
	return 0;
}

/* Recovery from a mis-seek says nothing against the sector; any other does. */
static enum wd_fault write_fault_of(const struct wd_result *result)
{
	if (!wd_result_good(result))
		return result->fault ? result->fault : WD_FAULT_CORR;
	if (result->first_fault == WD_FAULT_DATA ||
	    result->first_fault == WD_FAULT_CORR ||
	    result->first_fault == WD_FAULT_NO_DAM)
		return result->first_fault;
	return WD_FAULT_NONE;
}

/* Unless an earlier plan has put the same there. */
static int write_track(struct fitting *fit, bool again, unsigned int track,
		       struct restore_outcome *outcome, struct problem *problem)
{
	const struct disk *disk = fit->disk;
	u32 sum, first = track * disk->geometry.sectors;
	struct wd_op op = track_op(disk, WD_OP_WRITE, track, 0);
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	wd_for_each_sector(sector, whole_track(disk)) {
		if (!refit_read(&fit->refit, first + sector - 1,
				wd_sector_data(data, sector)))
			return failure(problem, "cannot read %s",
				       fit->image->name);
		if (!refit_has_flaw(&fit->target, first + sector - 1, 1))
			op.sectors |= WD_SECTOR_BIT(sector);
	}
	sum = crc32(0, data, track_size(disk));
	if (!op.sectors || (again && sum == fit->sums[track]))
		return 0;
	fit->sums[track] = sum;

	op.policy = WD_POLICY_DEFAULT;
	op.flags = WD_OP_READ_BACK;
	if (dev_run(disk->dev, &op, data, problem))
		return -1;
	wd_for_each_sector(sector, op.sectors)
		if (write_fault_of(&op.result[sector]))
			add_flaw(fit, first + sector - 1,
				 write_fault_of(&op.result[sector]), outcome);
	return 0;
}

/* Pass 0 reads, and each later one writes. */
static int run_pass(struct fitting *fit, unsigned int pass,
		    struct restore_outcome *outcome, struct problem *problem)
{
	static const char *const labels[] = { "checking", "restoring",
					      "moving" };
	struct locator locator = { .disk = fit->disk, .problem = problem };
	struct progress progress;
	unsigned int track;
	int err = 0;

	progress_start(&progress, &fit->disk->dev->clock,
		       labels[pass < 2 ? pass : 2], 0, nr_tracks(fit));
	for (track = 0; !err && track < nr_tracks(fit); track++) {
		if (interrupted())
			err = failure(problem, "interrupted");
		else if (pass)
			err = write_track(fit, pass > 1, track, outcome,
					  problem);
		else
			err = read_track(fit, &locator, track, outcome,
					 problem);
		snprintf(progress.detail, sizeof(progress.detail),
			 "cylinder %u, %u bad",
			 track / fit->disk->geometry.heads,
			 outcome->marked + outcome->failed);
		progress_update(&progress, track + 1);
	}
	progress_clear(&progress);
	return err;
}

int fit_examine(struct fitting *fit, struct restore_outcome *outcome,
		struct problem *problem)
{
	if (run_pass(fit, 0, outcome, problem) || plan(fit, problem))
		return before_writing(problem);
	return 0;
}

int fit_write(struct fitting *fit, struct restore_outcome *outcome,
	      struct problem *problem)
{
	unsigned int pass;
	int err = 0;

	for (pass = 1; !err; pass++) {
		u32 known = outcome->marked + outcome->failed;

		if (run_pass(fit, pass, outcome, problem))
			break;
		if (known == outcome->marked + outcome->failed) {
			outcome->written = nr_tracks(fit) *
						   fit->disk->geometry.sectors -
					   known;
			return 0;
		}
		if (pass == MAX_PLANS)
			err = failure(
				problem,
				"%s: more sectors fail each time it is written",
				fit->disk->dev->name);
		else
			err = plan(fit, problem);
	}
	return failure(problem, "%s\nThe drive holds only part of the image.",
		       problem->text);
}
