// SPDX-License-Identifier: GPL-2.0-only
/* wdtool restore: write an image to a drive and verify it. */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/guard/guard.h"
#include "lib/restore/restore.h"
#include "wdtool/verbs/fit_report.h"
#include "wdtool/verbs/spacing.h"
#include "wdtool/verbs/verbs.h"

#define TRY_FIT "--fit puts a FAT image on another geometry."

/* The drive's geometry is never taken from the image, which may be any drive's. */
static int match_geometry(const struct disk *disk, struct image *image,
			  struct problem *problem)
{
	const struct wd_geometry *own = &image->geometry,
				 *drive = &disk->geometry;

	if (own->cylinders && !geometry_same_shape(own, drive))
		return refuse(
			problem,
			"%s has the geometry %u,%u,%u, but %s has %u,%u,%u\nNothing was written. " TRY_FIT
			"%s",
			image->name, own->cylinders, own->heads, own->sectors,
			disk->dev->name, drive->cylinders, drive->heads,
			drive->sectors,
			wd_capacity(own) == wd_capacity(drive) ?
				" If the image is mislabelled, 'wdtool convert --geometry' mends it." :
				"");
	if (image_set_geometry(image, drive, problem))
		return refuse(problem, "%s\nNothing was written. " TRY_FIT,
			      problem->text);
	return 0;
}

static void print_loss(const struct wd_geometry *geometry,
		       const struct restore_loss *loss)
{
	struct chs at = geometry_chs(geometry, loss->lba);

	printf("%8u %4u %6u %7u  %s; ", at.cylinder, at.head,
	       wd_sector_id(geometry, at.sector), loss->lba,
	       wd_fault_texts[loss->fault]);
	if (loss->file) {
		fputs("part of ", stdout);
		print_safely(stdout, loss->file);
		putchar('\n');
	} else {
		puts(loss->blank ? "blank in the image" : "holds data");
	}
}

static void report_words(const struct wd_geometry *geometry,
			 const struct restore_outcome *outcome)
{
	u32 lost = outcome->marked + outcome->failed;
	unsigned int i;

	printf("Wrote and verified %u of %u sectors.\n", outcome->written,
	       wd_capacity(geometry));
	if (outcome->reserved)
		printf("Left alone: %u on the cylinders that the drive's maker keeps.\n",
		       outcome->reserved);
	if (!lost)
		return;
	printf("Not written: %u marked bad, %u failed.\n\n"
	       "Cylinder Head Sector     LBA\n",
	       outcome->marked, outcome->failed);
	for (i = 0; i < outcome->nr_losses; i++)
		print_loss(geometry, &outcome->losses[i]);
	if (lost > outcome->nr_losses)
		printf("and %u more\n", lost - outcome->nr_losses);
	puts("\nWith --fit, a FAT image's files are moved off such sectors.");
}

static json_object *outcome_json(const struct wd_geometry *geometry,
				 const struct restore_outcome *outcome)
{
	json_object *root = json_object_new_object(), *list;
	unsigned int i;

	json_add_geometry(json_add_object(root, "geometry"), geometry);
	json_add_number(root, "written", outcome->written);
	json_add_number(root, "marked", outcome->marked);
	json_add_number(root, "failed", outcome->failed);
	json_add_number(root, "reserved", outcome->reserved);
	list = json_add_array(root, "defects");
	for (i = 0; i < outcome->nr_losses; i++) {
		const struct restore_loss *loss = &outcome->losses[i];
		struct chs at = geometry_chs(geometry, loss->lba);
		json_object *item = json_add_object(list, NULL);

		json_add_place(item, geometry, at);
		json_add_number(item, "lba", loss->lba);
		json_add_text(item, "fault", wd_fault_names[loss->fault]);
		json_add_bool(item, "blank", loss->blank);
		if (loss->file)
			json_add_text(item, "file", loss->file);
	}
	return root;
}

static int guard_restore(const struct args *args, const struct disk *disk,
			 u32 nr_sectors, struct problem *problem)
{
	const struct consent consent = arg_consent(args);
	int err;

	if (guard_ide(disk, &consent, problem) ||
	    restore_check_format(disk, problem))
		return -1;
	if (arg_given(args, "dry-run"))
		err = guard_cylinders(
			disk,
			geometry_chs(&disk->geometry, nr_sectors - 1).cylinder,
			problem);
	else
		err = guard_overwrite(disk, &consent, 0, nr_sectors, problem);
	catch_interrupts();
	return err;
}

static int copy(const struct args *args, const struct disk *disk,
		struct image *image, struct restore_outcome *outcome,
		struct problem *problem)
{
	if (match_geometry(disk, image, problem) ||
	    guard_restore(args, disk, image->nr_sectors, problem) ||
	    restore_write(disk, image, outcome, problem))
		return -1;
	restore_name_files(image, outcome);
	if (arg_given(args, "json"))
		print_json(outcome_json(&disk->geometry, outcome));
	else
		report_words(&disk->geometry, outcome);
	restore_free_names(outcome);
	return outcome->written < image->nr_sectors ? STATUS_DAMAGED :
						      STATUS_OK;
}

static int fit_and_report(const struct args *args, struct fitting *fit,
			  struct restore_outcome *outcome,
			  struct problem *problem)
{
	const struct wd_geometry *geometry = &fit->disk->geometry;
	bool dry_run = arg_given(args, "dry-run");
	json_object *root;

	if (guard_restore(args, fit->disk,
			  fit->target.cylinders * geometry->heads *
				  geometry->sectors,
			  problem) ||
	    fit_examine(fit, outcome, problem) ||
	    (!dry_run && fit_write(fit, outcome, problem)))
		return -1;
	if (!arg_given(args, "json")) {
		fit_print(fit, outcome, dry_run);
		return STATUS_OK;
	}
	root = outcome_json(geometry, outcome);
	fit_add_json(root, fit, dry_run);
	print_json(root);
	return STATUS_OK;
}

static int fit(const struct args *args, const struct disk *disk,
	       struct image *image, struct restore_outcome *outcome,
	       struct problem *problem)
{
	struct fitting fitting;
	int status = fit_open(&fitting, disk, image, problem);

	if (!status)
		status = fit_and_report(args, &fitting, outcome, problem);
	fit_close(&fitting);
	return status;
}

static int restore(const struct args *args, struct image *image,
		   struct problem *problem)
{
	struct restore_outcome *outcome = allocate(1, sizeof(*outcome),
						   problem);
	enum dev_mode mode = arg_given(args, "dry-run") ? DEV_READ : DEV_WRITE;
	struct dev *dev = outcome ? dev_open(args->operands[1], mode, problem) :
				    NULL;
	struct disk disk;
	int status = -1;

	if (dev && !arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem))
		status = (arg_given(args, "fit") ? fit : copy)(args, &disk,
							       image, outcome,
							       problem);
	dev_close(dev);
	free(outcome);
	return status;
}

static int run(const struct args *args, struct problem *problem)
{
	struct image image;
	int status;

	if (arg_given(args, "dry-run") && !arg_given(args, "fit"))
		return refuse(
			problem,
			"--dry-run shows the plan of --fit, and needs that option");
	if (image_open(&image, args->operands[0], problem))
		return -1;
	restore_warn_of_holes(&image);
	status = restore(args, &image, problem);
	image_close(&image);
	return status;
}

static const struct verb_option options[] = {
	{ "fit", NULL,
	  "move a FAT image around bad sectors, onto any geometry" },
	{ "dry-run", NULL, "with --fit: read the drive, and show the plan" },
	{ "yes", NULL, "do overwrite the drive" },
	{ "force", NULL, "even if it holds a partition or a file system" },
	{ "allow-ide", NULL, "even if it is an IDE disk" },
	{ 0 },
};

const struct verb restore_verb = {
	.name = "restore",
	.summary = "write an image to a drive and verify it",
	.operands = "IMAGE DEV",
	.about =
		"Write a raw, fixed VHD or HDI image over the whole of a formatted drive of the\n"
		"same geometry, and read each track back. Sectors that are marked bad or fail\n"
		"are listed, with the FAT files that they belong to. With --fit, a FAT12 or\n"
		"FAT16 image goes onto a drive of any geometry, with its files on good sectors.",
	.example = "wdtool restore disk.img /dev/wda --drive st-225 --yes",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
