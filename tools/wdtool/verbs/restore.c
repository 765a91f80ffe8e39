// SPDX-License-Identifier: GPL-2.0-only
/* wdtool restore: write an image to a drive and verify it. */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/guard/guard.h"
#include "lib/restore/restore.h"
#include "wdtool/verbs/spacing.h"
#include "wdtool/verbs/verbs.h"

/* The drive's geometry is never taken from the image, which may be any drive's. */
static int match_geometry(const struct disk *disk, struct image *image,
			  struct problem *problem)
{
	const struct wd_geometry *own = &image->geometry,
				 *drive = &disk->geometry;

	if (own->cylinders && !geometry_same_shape(own, drive))
		return refuse(
			problem,
			"%s has the geometry %u,%u,%u, but %s has %u,%u,%u\nNothing was written.%s",
			image->name, own->cylinders, own->heads, own->sectors,
			disk->dev->name, drive->cylinders, drive->heads,
			drive->sectors,
			wd_capacity(own) == wd_capacity(drive) ?
				" If the image is mislabelled, 'wdtool convert --geometry' mends it." :
				"");
	if (image_set_geometry(image, drive, problem))
		return refuse(problem, "%s\nNothing was written.",
			      problem->text);
	return 0;
}

static void print_loss(const struct wd_geometry *geometry,
		       const struct restore_loss *loss)
{
	struct chs at = geometry_chs(geometry, loss->lba);

	printf("%8u %4u %6u %7u  %s; ", at.cylinder, at.head, at.sector,
	       loss->lba, wd_fault_texts[loss->fault]);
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
}

static void report_json(const struct wd_geometry *geometry,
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

		json_add_place(item, at);
		json_add_number(item, "lba", loss->lba);
		json_add_text(item, "fault", wd_fault_names[loss->fault]);
		json_add_bool(item, "blank", loss->blank);
		if (loss->file)
			json_add_text(item, "file", loss->file);
	}
	print_json(root);
}

static int write_and_report(const struct args *args, const struct disk *disk,
			    struct image *image, struct problem *problem)
{
	struct restore_outcome *outcome = calloc(1, sizeof(*outcome));
	int status;

	if (!outcome)
		return out_of_memory(problem);
	catch_interrupts();
	status = restore_write(disk, image, outcome, problem);
	if (!status) {
		restore_name_files(image, outcome);
		if (arg_given(args, "json"))
			report_json(&disk->geometry, outcome);
		else
			report_words(&disk->geometry, outcome);
		restore_free_names(outcome);
		if (outcome->written < image->nr_sectors)
			status = STATUS_DAMAGED;
	}
	free(outcome);
	return status;
}

static int restore(const struct args *args, struct image *image,
		   struct problem *problem)
{
	const struct consent consent = arg_consent(args);
	struct dev *dev = dev_open(args->operands[1], DEV_WRITE, problem);
	struct disk disk;
	int status = -1;

	if (dev && !arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem) &&
	    !match_geometry(&disk, image, problem) &&
	    !guard_ide(&disk, &consent, problem) &&
	    !restore_check_format(&disk, problem) &&
	    !guard_overwrite(&disk, &consent, 0, image->nr_sectors, problem))
		status = write_and_report(args, &disk, image, problem);
	dev_close(dev);
	return status;
}

static int run(const struct args *args, struct problem *problem)
{
	struct image image;
	int status;

	if (image_open(&image, args->operands[0], problem))
		return -1;
	status = restore(args, &image, problem);
	image_close(&image);
	return status;
}

static const struct verb_option options[] = {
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
		"are listed, with the FAT files that they belong to.",
	.example = "wdtool restore disk.img /dev/wda --drive st-225 --yes",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
