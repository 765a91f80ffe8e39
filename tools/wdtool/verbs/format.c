// SPDX-License-Identifier: GPL-2.0-only
/* wdtool format: low-level format a drive or a range of tracks, and verify. */
#include "lib/base/base.h"
#include "wdtool/verbs/format_report.h"
#include "wdtool/verbs/spacing.h"
#include "wdtool/verbs/verbs.h"

/* What an RLL card fits on a track with the shortest gaps. */
#define MAX_FORMAT_SECTORS 27

/* "C" or "C,H"; @head stands in for a missing H. */
static int arg_track(const struct args *args, const char *name,
		     const struct wd_geometry *geometry, unsigned int head,
		     unsigned int *track, struct problem *problem)
{
	const char *text = arg_text(args, name);
	char number[32], what[32];
	unsigned int cylinder;
	size_t length;

	if (!text)
		return 0;
	length = strcspn(text, ",/");
	if (length >= sizeof(number))
		return refuse(problem, "--%s must be C or C,H", name);
	snprintf(number, sizeof(number), "%.*s", (int)length, text);
	snprintf(what, sizeof(what), "the cylinder of --%s", name);
	if (parse_number(number, what, 0, geometry->cylinders - 1, &cylinder,
			 problem))
		return -1;
	snprintf(what, sizeof(what), "the head of --%s", name);
	if (text[length] && parse_number(text + length + 1, what, 0,
					 geometry->heads - 1, &head, problem))
		return -1;
	*track = cylinder * geometry->heads + head;
	return 0;
}

static int plan_range(const struct args *args, struct format *format,
		      struct problem *problem)
{
	const struct wd_geometry *geometry = &format->disk->geometry;
	unsigned int usable = usable_cylinders(format->disk);
	unsigned int end = usable * geometry->heads;

	format->last = geometry->cylinders * geometry->heads - 1;
	if (arg_track(args, "from", geometry, 0, &format->first, problem) ||
	    arg_track(args, "to", geometry, geometry->heads - 1, &format->last,
		      problem))
		return -1;
	if (format->first > format->last)
		return refuse(problem, "--from lies after --to");
	if (format->first >= end)
		return refuse(
			problem,
			"the drive's maker keeps the tracks from cylinder %u on",
			usable);
	if (format->last >= end) {
		notice("%s: leaving alone the maker's tracks, from cylinder %u on",
		       format->disk->dev->name, usable);
		format->last = end - 1;
	}
	return 0;
}

static int plan(const struct args *args, struct format *format,
		struct problem *problem)
{
	const struct wd_geometry *geometry = &format->disk->geometry;
	const char *label = arg_text(args, "defects");

	format->by_sector = arg_given(args, "by-sector");
	format->forget_marks = arg_given(args, "forget-marks");
	format->verify = !arg_given(args, "no-verify");
	if (geometry->sectors > MAX_FORMAT_SECTORS &&
	    !arg_given(args, "allow-ide"))
		return refuse(
			problem,
			"%u sectors do not fit on a track; an MFM card writes 17, an RLL card 26",
			geometry->sectors);
	if (format->by_sector && !label)
		return refuse(problem, "--by-sector needs --defects FILE");
	if (plan_range(args, format, problem) ||
	    arg_spacing(args, arg_text(args, "interleave") ?: "auto",
			geometry->sectors, &format->spacing, &format->automatic,
			problem))
		return -1;
	return label ? defects_read_label(label, geometry, &format->defects,
					  problem) :
		       0;
}

static u32 first_lba(const struct format *format)
{
	return format->first * format->disk->geometry.sectors;
}

static u32 nr_sectors(const struct format *format)
{
	return (format->last + 1 - format->first) *
	       format->disk->geometry.sectors;
}

static int dry_run(const struct args *args, struct format *format,
		   struct problem *problem)
{
	struct consent consent = arg_consent(args);
	const struct disk *disk = format->disk;
	struct contents contents;

	if (guard_ide(disk, &consent, problem) ||
	    contents_read(disk, first_lba(format), nr_sectors(format),
			  &contents, problem) ||
	    guard_cylinders(disk, format->last / disk->geometry.heads,
			    problem) ||
	    format_survey(format, problem))
		return -1;
	report_format_plan(format, &contents, arg_given(args, "json"));
	return STATUS_OK;
}

static int say_how_to_go_on(const struct format *format,
			    struct problem *problem)
{
	const struct spacing *spacing = &format->spacing;

	if (format->resume > format->first)
		problem_format(
			problem, problem->status,
			"%s\nTo go on, run it again with these settings: --from %u,%u --interleave %u --skew %u --cylinder-skew %u",
			problem->text, TRACK_ARGS(format->disk, format->resume),
			spacing->interleave, spacing->head_skew,
			spacing->cylinder_skew);
	else if (interrupted())
		problem_format(problem, problem->status,
			       "%s\n%s To go on, run the same command again.",
			       problem->text,
			       format->written ? "The marks are kept." :
						 "Nothing was written.");
	return -1;
}

static int perform(const struct args *args, struct format *format,
		   struct problem *problem)
{
	struct consent consent = arg_consent(args);
	const struct disk *disk = format->disk;
	int failed;

	catch_interrupts();
	if (guard_overwrite(disk, &consent, first_lba(format),
			    nr_sectors(format), problem))
		return -1;
	failed = format_survey(format, problem) || format_run(format, problem);
	/* The kernel must not go on offering partitions that are gone. */
	if (format->written && !format->first &&
	    dev_can(disk->dev, DEV_CAN_ATTACH))
		dev_reread_partitions(disk->dev);
	if (failed)
		return say_how_to_go_on(format, problem);
	return report_format(format, arg_given(args, "json")) ? STATUS_DAMAGED :
								STATUS_OK;
}

static int format_device(const struct args *args, struct dev *dev,
			 struct problem *problem)
{
	struct disk disk;
	struct format format = { .disk = &disk };
	int result = -1;

	if (!arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem) &&
	    !plan(args, &format, problem))
		result = dev->mode == DEV_WRITE ?
				 perform(args, &format, problem) :
				 dry_run(args, &format, problem);
	format_free(&format);
	return result;
}

static const struct verb_option options[] = {
	{ "interleave", "N|auto", "slots from sector to sector; auto" },
	SKEW_OPTIONS,
	{ "from", "C[,H]", "the first track" },
	{ "to", "C[,H]", "the last track" },
	{ "defects", "FILE", "the drive's label; marks each defect's track" },
	{ "by-sector", NULL, "mark only the sectors near a listed defect" },
	{ "forget-marks", NULL, "drop the marks that are on the disk" },
	{ "no-verify", NULL, "skip the pattern test" },
	{ "dry-run", NULL, "print the plan and write nothing" },
	{ "yes", NULL, "go ahead and erase" },
	{ "force", NULL, "even partitions and file systems" },
	{ "allow-ide", NULL, "accept a disk that answers IDENTIFY" },
	{ 0 },
};

const struct verb format_verb = {
	.name = "format",
	.summary = "low-level format and verify; erases the disk",
	.operands = "DEV",
	.about =
		"Erase the drive, or a range of its tracks, with a low-level format. Bad-block\n"
		"marks are kept, listed defects are marked, and so is each sector that fails\n"
		"the pattern test. Format a drive warm, and mounted as it will run.",
	.example =
		"wdtool format /dev/wda --drive ST-225 --defects label.txt --yes",
	.flags = VERB_GEOMETRY | VERB_JSON | VERB_WRITES,
	.options = options,
	.run_on = format_device,
};
