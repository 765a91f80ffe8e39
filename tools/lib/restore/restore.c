// SPDX-License-Identifier: GPL-2.0-only
/* Writing an image to a formatted drive, and what did not get there. */
#include <limits.h>
#include <stdlib.h>

#include "lib/guard/guard.h"
#include "lib/probe/probe.h"
#include "lib/restore/restore.h"

struct restore {
	const struct disk *disk;
	const struct image *image;
	struct restore_outcome *outcome;
	struct silence silence;
	u8 track[WD_TRACK_BYTES];
};

/* All that is formatted, or the part of it that the disk's software used. */
static bool is_formatted_for(const struct probe *probe,
			     const struct wd_geometry *given)
{
	struct cylinder_shape all = probe->formatted;

	if (given->heads == all.heads && given->sectors == all.sectors)
		return true;
	return given->heads == probe->heads.value &&
	       given->heads <= all.heads &&
	       given->sectors == probe->sectors.value &&
	       given->sectors <= all.sectors;
}

void restore_warn_of_holes(const struct image *image)
{
	json_object *counts;
	char name[PATH_MAX];
	int64_t missing;
	FILE *report;

	snprintf(name, sizeof(name), "%s.report.json", image->name);
	report = fopen(name, "re");
	if (!report)
		return;
	counts = json_read_member(report, "counts");
	missing =
		json_object_get_int64(json_object_object_get(counts, "total")) -
		json_object_get_int64(json_object_object_get(counts, "saved")) -
		json_object_get_int64(json_object_object_get(counts, "marked"));
	if (missing > 0)
		notice("%s is an unfinished rescue: %lld of its sectors were not read, and are zeros that will read as good; see 'wdtool files'",
		       image->name, (long long)missing);
	json_object_put(counts);
	fclose(report);
}

int restore_check_format(const struct disk *disk, struct problem *problem)
{
	const struct wd_geometry *given = &disk->geometry;
	struct probe probe;

	if (probe_examine(disk->dev, &probe, problem))
		return -1;
	/* An IDE disk takes on whatever geometry it is told. */
	if (probe.ide)
		return 0;
	if (probe_drive(disk, PROBE_FULL, &probe, problem)) {
		if (probe.state != PROBE_NO_IDS)
			return -1;
		return refuse(
			problem,
			"%s shows no format that this card can read\nNothing was written. See 'wdtool probe' and 'wdtool format'.",
			disk->dev->name);
	}
	if (probe.zero_based != given->zero_based)
		return refuse(
			problem,
			"%s has sectors that are numbered from %u\nNothing was written. Give --first-sector %u.",
			disk->dev->name, !probe.zero_based, !probe.zero_based);
	if (!is_formatted_for(&probe, given))
		return refuse(
			problem,
			"%s is formatted with %u heads and %u sectors, not %u and %u\nNothing was written. See 'wdtool probe' and 'wdtool format'.",
			disk->dev->name, probe.formatted.heads,
			probe.formatted.sectors, given->heads, given->sectors);
	return 0;
}

void restore_add_loss(struct restore_outcome *outcome, u32 lba,
		      enum wd_fault fault, bool blank)
{
	if (fault == WD_FAULT_BAD_MARK)
		outcome->marked++;
	else
		outcome->failed++;
	if (outcome->nr_losses < RESTORE_MAX_LISTED)
		outcome->losses[outcome->nr_losses++] = (struct restore_loss){
			.lba = lba, .fault = fault, .blank = blank
		};
}

static void count_sector(struct restore_outcome *outcome, u32 lba,
			 const struct wd_result *result, const u8 *data)
{
	if (wd_result_good(result))
		outcome->written++;
	else
		restore_add_loss(outcome, lba, result->fault,
				 bytes_repeat(data, WD_SECTOR_SIZE, 1));
}

static int write_track(struct restore *restore, unsigned int cylinder,
		       unsigned int head, struct problem *problem)
{
	const struct wd_geometry *geometry = &restore->disk->geometry;
	u32 lba = geometry_lba(geometry, (struct chs){ cylinder, head, 1 });
	struct wd_op op = track_op(restore->disk, WD_OP_WRITE,
				   lba / geometry->sectors,
				   whole_track(restore->disk));
	struct track_results results = { 0 };
	unsigned int sector;

	op.policy = WD_POLICY_DEFAULT;
	op.flags = WD_OP_READ_BACK;
	if (interrupted())
		return failure(problem, "interrupted");
	if (image_read(restore->image, lba, geometry->sectors, restore->track,
		       problem) ||
	    dev_run(restore->disk->dev, &op, restore->track, problem))
		return -1;

	wd_for_each_sector(sector, op.sectors)
		count_sector(restore->outcome, lba + sector - 1,
			     &op.result[sector],
			     wd_sector_data(restore->track, sector));
	track_results_add(&results, op.result, op.sectors);
	silence_note(&restore->silence, cylinder, head, !results.ids);
	if (restore->silence.tracks[head] <= SILENT_TRACKS)
		return 0;
	return failure(
		problem,
		"%s: head %u finds no ID on %u tracks in a row\nRun 'wdtool format', then restore again.",
		restore->disk->dev->name, head, restore->silence.tracks[head]);
}

static int write_cylinder(struct restore *restore, unsigned int cylinder,
			  struct problem *problem)
{
	unsigned int head;

	for (head = 0; head < restore->disk->geometry.heads; head++)
		if (write_track(restore, cylinder, head, problem))
			return -1;
	return 0;
}

int restore_write(const struct disk *disk, const struct image *image,
		  struct restore_outcome *outcome, struct problem *problem)
{
	struct restore restore = { .disk = disk,
				   .image = image,
				   .outcome = outcome };
	const u32 cylinder_sectors = disk->geometry.heads *
				     disk->geometry.sectors;
	const unsigned int usable = usable_cylinders(disk);
	struct progress progress;
	unsigned int cylinder;

	outcome->reserved = (disk->geometry.cylinders - usable) *
			    cylinder_sectors;
	progress_start(&progress, &disk->dev->clock, "restoring", 0, usable);
	progress.unit_bytes = cylinder_sectors * WD_SECTOR_SIZE;
	for (cylinder = 0; cylinder < usable; cylinder++) {
		if (write_cylinder(&restore, cylinder, problem))
			break;
		snprintf(progress.detail, sizeof(progress.detail),
			 "cylinder %u, %u not written", cylinder,
			 outcome->marked + outcome->failed);
		progress_update(&progress, cylinder + 1);
	}
	progress_clear(&progress);
	if (cylinder == usable)
		return 0;
	return failure(
		problem,
		"%s\nStopped at cylinder %u: the drive holds only part of the image.",
		problem->text, cylinder);
}

static void name_loss(void *context, unsigned int index,
		      const struct volume *volume, const struct file *file)
{
	struct restore_loss *loss = (struct restore_loss *)context + index;

	if (file->depth && !loss->file)
		loss->file = strdup(file->path);
}

void restore_name_files(struct image *image, struct restore_outcome *outcome)
{
	const struct source source = { image_read_sector, image };
	u32 lbas[RESTORE_MAX_LISTED];
	struct layout layout;
	unsigned int i;

	if (!outcome->nr_losses)
		return;
	for (i = 0; i < outcome->nr_losses; i++)
		lbas[i] = outcome->losses[i].lba;
	layout_read(&layout, &source);
	layout_search(&layout, &image->geometry, &source);
	volumes_find_owners(&layout, &source, lbas, outcome->nr_losses,
			    name_loss, outcome->losses);
}

void restore_free_names(struct restore_outcome *outcome)
{
	unsigned int i;

	for (i = 0; i < outcome->nr_losses; i++)
		free(outcome->losses[i].file);
}
