// SPDX-License-Identifier: GPL-2.0-only
/* What wdtool format says: its plan in a dry run, and its outcome. */
#include "wdtool/verbs/format_report.h"
#include "wdtool/verbs/spacing.h"

/* Of the spindle, in tenths of 1%: the Wren's, and the WD1001 manual's. */
static const unsigned int tolerances[] = { 10, 30 };

struct format_totals {
	unsigned int sectors;
	unsigned int tracks;
	unsigned int failed;
};

static struct format_totals count_marks(const struct format *format)
{
	struct format_totals totals = { 0 };
	u8 order[WD_MAX_SECTORS];
	unsigned int track;

	for (track = format->first; track <= format->last; track++) {
		u64 marks = format_table(format, track, order);

		totals.sectors += wd_count_bits(marks);
		totals.tracks += marks != 0;
		totals.failed += wd_count_bits(
			format_state(format, track)->failed_slots);
	}
	return totals;
}

static unsigned int nr_tracks(const struct format *format)
{
	return format->last + 1 - format->first;
}

static bool is_rll(const struct format *format)
{
	return format->disk->geometry.sectors > MFM_MAX_SECTORS;
}

static unsigned int capacity_at(const struct format *format,
				unsigned int tolerance)
{
	return track_capacity(is_rll(format) ? RLL_BITS_PER_SECOND :
					       MFM_BITS_PER_SECOND,
			      SPINDLE_RPM, tolerance);
}

static unsigned int sectors_at(const struct format *format,
			       unsigned int tolerance)
{
	return sectors_per_track(capacity_at(format, tolerance), WD_SECTOR_SIZE,
				 is_rll(format) ? 7 : 4);
}

static void print_range(const char *verb, const struct format *format)
{
	printf("%s tracks %u/%u to %u/%u: ", verb,
	       TRACK_ARGS(format->disk, format->first),
	       TRACK_ARGS(format->disk, format->last));
	print_spacing(&format->spacing, format->automatic);
	puts(".");
}

static void print_track_marks(const struct format *format, unsigned int track)
{
	const struct track_state *state = format_state(format, track);
	const struct disk *disk = format->disk;
	u8 order[WD_MAX_SECTORS];
	u64 marks = format_table(format, track, order);
	unsigned int sector;
	size_t listed;

	if (!marks)
		return;
	printf("  cylinder %4u, head %2u: ", TRACK_ARGS(disk, track));
	if (marks == whole_track(disk)) {
		printf("whole track");
	} else if (format->automatic) {
		printf("%u of its slots", wd_count_bits(marks));
	} else {
		printf("sector");
		wd_for_each_sector(sector, marks)
			printf(" %u", wd_sector_id(&disk->geometry, sector));
	}
	defects_on_track(&format->defects, TRACK_ARGS(disk, track), &listed);
	printf("%s%s%s\n", listed ? "; listed" : "",
	       state->old_slots ? "; marked before" : "",
	       state->failed_slots ? "; failed" : "");
}

static void print_marks(const char *what, const struct format *format)
{
	struct format_totals totals = count_marks(format);
	unsigned int track;

	printf("%s: %u of %u sectors, on %u of %u tracks.\n", what,
	       totals.sectors,
	       nr_tracks(format) * format->disk->geometry.sectors,
	       totals.tracks, nr_tracks(format));
	for (track = format->first; track <= format->last; track++)
		print_track_marks(format, track);
	if (format->nr_widened)
		printf("Tracks that are marked whole, since their old order was not certain: %u.\n",
		       format->nr_widened);
}

static void print_table(const struct format *format)
{
	u8 order[WD_MAX_SECTORS];
	unsigned int slot;

	if (format->automatic & TUNE_INTERLEAVE)
		return;
	interleave_table(format->disk->geometry.sectors,
			 format->spacing.interleave, 0, order);
	printf("Interleave table:");
	for (slot = 0; slot < format->disk->geometry.sectors; slot++)
		printf(" %u", order[slot]);
	putchar('\n');
}

/* The interleave that was measured, or 0. */
static unsigned int measured(const struct format *format)
{
	return format->tuning.widest ? format->spacing.interleave : 0;
}

static void print_advice(const struct format *format)
{
	if (format->automatic & TUNE_INTERLEAVE)
		printf("The interleave will suit the machine that holds the card; for another AT, --interleave %u is safe.\n",
		       safe_interleave(format->disk, 0));
	else
		print_interleave_advice(format->disk,
					format->spacing.interleave,
					measured(format));
}

static void print_plan(const struct format *format,
		       const struct contents *contents)
{
	unsigned int i;

	print_range("Would format", format);
	print_table(format);
	for (i = 0; i < ARRAY_SIZE(tolerances); i++)
		printf("At %u%% speed tolerance an %s track holds %u bytes: %u sectors with the WD1001's gaps.\n",
		       tolerances[i] / 10, is_rll(format) ? "RLL" : "MFM",
		       capacity_at(format, tolerances[i]),
		       sectors_at(format, tolerances[i]));
	print_advice(format);
	print_marks("Would mark bad", format);
	if (contents->no_ids)
		puts("The drive shows no ID: it is blank, or holds another controller's format.");
	for (i = 0; i < contents->nr_findings; i++) {
		printf("Would destroy ");
		print_safely(stdout, contents->findings[i]);
		puts(".");
	}
	printf("Nothing was written. To go ahead, replace --dry-run with --yes%s.\n",
	       contents->nr_findings ? " --force" : "");
}

static void add_track(json_object *object, const struct disk *disk,
		      unsigned int track)
{
	json_add_number(object, "cylinder", track / disk->geometry.heads);
	json_add_number(object, "head", track % disk->geometry.heads);
}

/* An entry without a sector stands for its whole track, or for unknown ones. */
static void add_marks(json_object *list, const struct format *format,
		      unsigned int track)
{
	u8 order[WD_MAX_SECTORS];
	u64 marks = format_table(format, track, order);
	unsigned int sector;

	if (marks &&
	    (marks == whole_track(format->disk) || format->automatic)) {
		add_track(json_add_object(list, NULL), format->disk, track);
		return;
	}
	wd_for_each_sector(sector, marks) {
		json_object *item = json_add_object(list, NULL);

		add_track(item, format->disk, track);
		json_add_number(item, "sector",
				wd_sector_id(&format->disk->geometry, sector));
	}
}

static json_object *describe(const struct format *format)
{
	json_object *root = json_object_new_object(), *list;
	unsigned int track;

	add_track(json_add_object(root, "from"), format->disk, format->first);
	add_track(json_add_object(root, "to"), format->disk, format->last);
	json_add_number(root, "tracks", nr_tracks(format));
	json_add_spacing(root, &format->spacing, format->automatic);
	json_add_bool(root, "interleave_measured", measured(format));
	json_add_number(root, "safe_interleave",
			safe_interleave(format->disk, measured(format)));
	json_add_number(root, "old_marks", format->nr_old_marks);
	json_add_number(root, "widened_tracks", format->nr_widened);
	json_add_number(root, "bad_sectors", count_marks(format).sectors);
	list = json_add_array(root, "defects");
	for (track = format->first; track <= format->last; track++)
		add_marks(list, format, track);
	return root;
}

static void print_plan_json(const struct format *format,
			    const struct contents *contents)
{
	json_object *root = describe(format), *list;
	unsigned int i, sectors = format->disk->geometry.sectors;
	u8 order[WD_MAX_SECTORS];

	interleave_table(sectors, format->spacing.interleave, 0, order);
	list = json_add_array(root, "table");
	for (i = 0; i < sectors && !(format->automatic & TUNE_INTERLEAVE); i++)
		json_add_number(list, NULL, order[i]);
	list = json_add_array(root, "capacity");
	for (i = 0; i < ARRAY_SIZE(tolerances); i++) {
		json_object *item = json_add_object(list, NULL);

		json_add_number(item, "tolerance_percent", tolerances[i] / 10);
		json_add_number(item, "bytes",
				capacity_at(format, tolerances[i]));
		json_add_number(item, "sectors",
				sectors_at(format, tolerances[i]));
	}
	list = json_add_array(root, "destroys");
	for (i = 0; i < contents->nr_findings; i++)
		json_add_text(list, NULL, contents->findings[i]);
	print_json(root);
}

void report_format_plan(const struct format *format,
			const struct contents *contents, bool json)
{
	if (json)
		print_plan_json(format, contents);
	else
		print_plan(format, contents);
}

unsigned int report_format(const struct format *format, bool json)
{
	struct format_totals totals = count_marks(format);
	json_object *root;

	if (!json) {
		print_range(format->verify ? "Formatted and verified" :
					     "Formatted",
			    format);
		print_marks("Marked bad", format);
		print_advice(format);
		return totals.sectors;
	}
	root = describe(format);
	json_add_bool(root, "verified", format->verify);
	json_add_number(root, "failed_sectors", totals.failed);
	json_add_number(root, "format_pass_us", (int64_t)format->format_us);
	print_json(root);
	return totals.sectors;
}
