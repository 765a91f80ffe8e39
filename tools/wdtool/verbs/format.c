// SPDX-License-Identifier: GPL-2.0-only
/* wdtool format: low-level format a drive or a range of tracks, and verify. */
#include "lib/base/base.h"
#include "wdtool/verbs/format_report.h"
#include "wdtool/verbs/spacing.h"
#include "wdtool/verbs/verbs.h"

/* What an RLL card fits on a track with the shortest gaps. */
#define MAX_FORMAT_SECTORS 27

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
	if (arg_tracks(args, format->disk, &format->first, &format->last,
		       problem) ||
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

/* What would keep the mark off sector 0/0/1, which is always in slot 0. */
static const char *first_sector_cure(const struct format *format)
{
	const struct track_state *state = format_state(format, 0);
	unsigned int sectors = format->disk->geometry.sectors;
	u8 order[WD_MAX_SECTORS];
	bool listed, listed_there;

	format_table(format, 0, order);
	listed = defects_to_mark(&format->defects, 0, 0, sectors, NULL);
	listed_there = defects_to_mark(&format->defects, 0, 0, sectors, order) &
		       WD_SECTOR_BIT(1);
	if (state->failed_slots & 1)
		return "It failed the test, so no option can spare it.";
	if (listed_there)
		return "The label's defect may lie in that sector. To spare it, give the defect's byte and --by-sector; or, if the byte is that low, take the line out and let the test decide.";
	if (listed && !format->by_sector)
		return state->old_slots ?
			       "--by-sector with --forget-marks would spare it." :
			       "The label's defect lies elsewhere on the track, so --by-sector would spare it.";
	return "The mark is an old one: --forget-marks would spare it, if it passes the test.";
}

/* Returns whether it did. */
static bool warn_of_first_sector(const struct format *format)
{
	u8 order[WD_MAX_SECTORS];

	if (format->first ||
	    !(format_table(format, 0, order) & WD_SECTOR_BIT(1)))
		return false;
	notice("%s: a mark on the first sector of track 0/0 leaves no place for a partition table, so the drive cannot boot",
	       format->disk->dev->name);
	notice("%s", first_sector_cure(format));
	return true;
}

static int dry_run(const struct args *args, struct format *format,
		   struct problem *problem)
{
	struct consent consent = arg_consent(args);
	const struct disk *disk = format->disk;
	struct contents contents;

	if (guard_ide(disk, &consent, problem) ||
	    contents_read(disk, first_lba(format), nr_sectors(format), true,
			  &contents, problem) ||
	    guard_cylinders(disk, format->last / disk->geometry.heads,
			    problem) ||
	    format_survey(format, problem))
		return -1;
	warn_of_first_sector(format);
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
	bool warned;
	int failed;

	catch_interrupts();
	if (guard_overwrite(disk, &consent, first_lba(format),
			    nr_sectors(format), problem))
		return -1;
	if (format_survey(format, problem))
		return say_how_to_go_on(format, problem);
	warned = warn_of_first_sector(format);
	failed = format_run(format, problem);
	if (!warned)
		warn_of_first_sector(format);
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
	RANGE_OPTIONS,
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
	.flags = VERB_GEOMETRY | VERB_JSON | VERB_WRITES | VERB_FORMATS,
	.options = options,
	.run_on = format_device,
};
