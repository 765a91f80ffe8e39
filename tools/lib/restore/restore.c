// SPDX-License-Identifier: GPL-2.0-only
/* Writing an image to a formatted drive, and what did not get there. */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/fat.h"
#include "lib/guard/guard.h"
#include "lib/probe/probe.h"
#include "lib/base/base.h"
#include "lib/restore/restore.h"

/* Tracks in a row without an ID, under one head, before we spare the drive. */
#define MAX_EMPTY_TRACKS 4

struct restore {
	struct dev *dev;
	const struct image *image;
	struct restore_outcome *outcome;
	u8 empty_tracks[WD_MAX_HEADS];
	u8 track[WD_TRACK_BYTES];
};

/* The probe also counts heads that only the old partition table claims. */
static unsigned int heads_that_answer(const struct probe *probe)
{
	unsigned int heads = probe->heads.value;

	while (heads && (probe->dead_heads & BIT(heads - 1)))
		heads--;
	return heads;
}

int restore_check_format(struct dev *dev, struct problem *problem)
{
	const struct wd_geometry *given = &dev->geometry;
	struct probe probe;

	if (probe_examine(dev, &probe, problem))
		return -1;
	/* An IDE disk takes on whatever geometry it is told. */
	if (probe.ide)
		return 0;
	if (probe_drive(dev, PROBE_FULL, &probe, problem)) {
		if (probe.state != PROBE_NO_IDS)
			return -1;
		return refuse(
			problem,
			"%s shows no format that this card can read\nNothing was written. See 'wdtool probe' and 'wdtool format'.",
			dev->name);
	}
	if (probe.sectors.value != given->sectors ||
	    heads_that_answer(&probe) != given->heads)
		return refuse(
			problem,
			"%s is formatted with %u heads and %u sectors, not %u and %u\nNothing was written. See 'wdtool probe' and 'wdtool format'.",
			dev->name, heads_that_answer(&probe),
			probe.sectors.value, given->heads, given->sectors);
	return 0;
}

static void count_sector(struct restore_outcome *outcome, u32 lba,
			 const struct wd_result *result, const u8 *data)
{
	if (wd_result_good(result)) {
		outcome->written++;
		return;
	}
	if (result->fault == WD_FAULT_BAD_MARK)
		outcome->marked++;
	else
		outcome->failed++;
	if (outcome->nr_losses < RESTORE_MAX_LISTED)
		outcome->losses[outcome->nr_losses++] = (struct restore_loss){
			.lba = lba,
			.fault = result->fault,
			.blank = !memcmp(data, data + 1, WD_SECTOR_SIZE - 1),
		};
}

static int write_track(struct restore *restore, unsigned int cylinder,
		       unsigned int head, struct problem *problem)
{
	const struct wd_geometry *geometry = &restore->dev->geometry;
	u32 lba = geometry_lba(geometry, (struct chs){ cylinder, head, 1 });
	struct wd_op op = {
		.code = WD_OP_WRITE,
		.flags = WD_OP_READ_BACK,
		.cylinder = cylinder,
		.head = head,
		.sectors = WD_TRACK_MASK(geometry->sectors),
	};
	unsigned int sector;

	if (interrupted())
		return failure(problem, "interrupted");
	if (image_read(restore->image, lba, geometry->sectors, restore->track,
		       problem) ||
	    dev_run(restore->dev, &op, restore->track, problem))
		return -1;

	restore->empty_tracks[head]++;
	wd_for_each_sector(sector, op.sectors) {
		count_sector(restore->outcome, lba + sector - 1,
			     &op.result[sector],
			     wd_sector_data(restore->track, sector));
		if (op.result[sector].fault != WD_FAULT_NO_ID)
			restore->empty_tracks[head] = 0;
	}
	if (restore->empty_tracks[head] < MAX_EMPTY_TRACKS)
		return 0;
	return failure(
		problem,
		"%s: head %u finds no ID on %u tracks in a row\nRun 'wdtool format', then restore again.",
		restore->dev->name, head, MAX_EMPTY_TRACKS);
}

static int write_cylinder(struct restore *restore, unsigned int cylinder,
			  struct problem *problem)
{
	unsigned int head;

	for (head = 0; head < restore->dev->geometry.heads; head++)
		if (write_track(restore, cylinder, head, problem))
			return -1;
	return 0;
}

int restore_write(struct dev *dev, const struct image *image,
		  struct restore_outcome *outcome, struct problem *problem)
{
	struct restore restore = { dev, image, outcome, { 0 }, { 0 } };
	const u32 cylinder_sectors = dev->geometry.heads *
				     dev->geometry.sectors;
	const unsigned int usable = usable_cylinders(dev);
	struct progress progress;
	unsigned int cylinder;

	outcome->reserved = (dev->geometry.cylinders - usable) *
			    cylinder_sectors;
	progress_start(&progress, &dev->clock, "restoring", 0, usable);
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

static bool read_image_sector(void *image, u32 lba, u8 *sector)
{
	struct problem problem;

	return lba < ((struct image *)image)->nr_sectors &&
	       !image_read(image, lba, 1, sector, &problem);
}

static unsigned int first_loss_from(const struct restore_outcome *outcome,
				    u32 lba)
{
	unsigned int low = 0, high = outcome->nr_losses;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (outcome->losses[middle].lba < lba)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void name_losses(void *context, const struct fat *fat,
			struct fat_file *file)
{
	struct restore_outcome *outcome = context;
	u32 lba, count;

	while (fat_next_extent(fat, file, &lba, &count)) {
		unsigned int i = first_loss_from(outcome, lba);
		unsigned int end = first_loss_from(outcome, lba + count);

		for (; i < end; i++)
			if (!outcome->losses[i].file)
				outcome->losses[i].file = strdup(file->path);
	}
}

void restore_name_files(struct image *image, struct restore_outcome *outcome)
{
	struct layout layout;
	struct fat fat;
	unsigned int i;

	if (!outcome->nr_losses)
		return;
	layout_read(&layout, read_image_sector, image);
	for (i = 0; i < layout.nr_partitions; i++) {
		struct partition *partition = &layout.partitions[i];

		if (!layout_read_bpb(partition, read_image_sector, image) ||
		    !fat_open(&fat, partition, read_image_sector, image))
			continue;
		fat_load(&fat);
		fat_walk(&fat, name_losses, outcome);
		fat_close(&fat);
	}
}

void restore_free_names(struct restore_outcome *outcome)
{
	unsigned int i;

	for (i = 0; i < outcome->nr_losses; i++)
		free(outcome->losses[i].file);
}
