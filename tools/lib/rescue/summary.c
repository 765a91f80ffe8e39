// SPDX-License-Identifier: GPL-2.0-only
/* What a rescue got, in words. */
#include "lib/image/image.h"
#include "lib/rescue/damage.h"
#include "lib/rescue/diagnosis.h"

#define MAX_FILES_SHOWN	  20
#define MIN_PASS_SHOWN_US 500000

static const char *const ending_texts[NR_ENDINGS] = {
	[END_FINISHED] = "Finished",
	[END_TIME_LIMIT] = "Stopped at the time limit",
	[END_INTERRUPTED] = "Interrupted",
	[END_DRIVE_FAILED] = "The drive failed",
	[END_ERROR] = "Stopped by an error",
};

static const char *const outcome_texts[NR_OUTCOMES] = {
	[OUTCOME_VERIFIED] = "the check bytes match",
	[OUTCOME_CORRECTED] = "mended by the ECC, with odds of 65,000 to 1",
	[OUTCOME_INHERITED] = "good according to the map; we did not read them",
	[OUTCOME_PROBABLE] = "mended, but with odds of only 250 to 1",
	[OUTCOME_UNRECOVERED] = "not in the image",
	[OUTCOME_MARKED] = "set aside when the disk was formatted",
	[OUTCOME_UNTRIED] = "not asked for yet, or left to spare the drive",
};

static void print_outcomes(const struct rescue *rescue, FILE *stream)
{
	const struct sector_states *states = &rescue->store->states;
	unsigned int share = (u64)states->nr_saved * 10000 / states->nr_sectors;
	char duration[DURATION_SIZE];
	enum outcome i;

	if (rescue->disk.dev)
		fprintf(stream, "%s after %s", ending_texts[rescue->ending],
			duration_text(rescue->elapsed_us, duration));
	else
		fprintf(stream, "Added %u",
			states->nr_saved - rescue->log.nr_saved_before);
	fprintf(stream, ": %u of %u sectors saved (%u.%02u%%).\n",
		states->nr_saved, states->nr_sectors, share / 100, share % 100);
	for (i = 0; i < NR_OUTCOMES; i++)
		if (states->counts[i])
			fprintf(stream, "%9u %-12s %s\n", states->counts[i],
				outcome_names[i], outcome_texts[i]);
}

static void print_heads(const struct sector_states *states, FILE *stream)
{
	u32 counts[NR_OUTCOMES];
	unsigned int head;

	if (!states->counts[OUTCOME_UNRECOVERED])
		return;
	fputs("\nUnrecovered, by head:", stream);
	for (head = 0; head < states->geometry.heads; head++) {
		report_count_head(states, head, counts);
		if (counts[OUTCOME_UNRECOVERED])
			fprintf(stream, "  %u: %u", head,
				counts[OUTCOME_UNRECOVERED]);
	}
	fputc('\n', stream);
}

static void print_passes(const struct rescue *rescue, FILE *stream)
{
	const char *heading = "\nPass          Saved  Time\n";
	char duration[DURATION_SIZE];
	enum pass_id id;

	for (id = 0; id < NR_PASSES; id++) {
		const struct pass_stats *stats = &rescue->stats[id];

		if (!stats->nr_saved && stats->spent_us < MIN_PASS_SHOWN_US)
			continue;
		fprintf(stream, "%s%-10s%9u  %s\n", heading, pass_name(id),
			stats->nr_saved,
			duration_text(stats->spent_us, duration));
		heading = "";
	}
}

struct listing {
	FILE *stream;
	unsigned int nr_items;
};

static const char *label_of(const struct damage *damage)
{
	if (damage->kind == FILE_METADATA)
		return damage->on_fat ? "boot sector or FAT" :
					"superblock or inodes";
	return damage->path[1] ? damage->path : "root directory";
}

static void print_file(void *context, const struct damage *damage)
{
	struct listing *list = context;
	FILE *stream = list->stream;

	if (!damage->nr_missing && !damage->broken)
		return;
	if (!list->nr_items)
		fputs("\nDamaged files:\n", stream);
	if (++list->nr_items > MAX_FILES_SHOWN)
		return;
	fprintf(stream, "  partition %u, ", damage->partition);
	print_safely(stream, label_of(damage));
	if (damage->container)
		fprintf(stream, " (a %s container)", damage->container);
	fprintf(stream, ": %u sector%s missing", damage->nr_missing,
		plural(damage->nr_missing));
	if (damage->broken)
		fputs(damage->on_fat ? ", cluster chain broken" :
				       ", list of blocks broken",
		      stream);
	fputc('\n', stream);
}

static void print_files(const struct rescue *rescue, FILE *stream)
{
	const struct sector_states *states = &rescue->store->states;
	struct listing list = { .stream = stream };
	unsigned int nr_volumes = damage_walk(rescue->store, print_file, &list);
	u32 nr_unknown;

	if (list.nr_items > MAX_FILES_SHOWN)
		fprintf(stream, "  and %u more, which the report lists\n",
			list.nr_items - MAX_FILES_SHOWN);
	if (states->nr_saved == states->nr_sectors)
		return;

	nr_unknown = damage_count_unknown(rescue->store);
	if (!nr_volumes)
		fputs("\nNo file system was found, so the damaged files cannot be named.\n",
		      stream);
	else if (nr_unknown)
		fprintf(stream,
			"\nWhich files are hit by %u missing sector%s cannot be told.\n",
			nr_unknown, plural(nr_unknown));
	else if (!list.nr_items)
		fprintf(stream,
			"\nNo file has a missing sector in the %u volume%s found.\n",
			nr_volumes, plural(nr_volumes));
}

static void print_name(const char *label, const char *name, FILE *stream)
{
	fprintf(stream, "%-10s", label);
	print_safely(stream, name);
	fputc('\n', stream);
}

static bool did_work(const struct rescue *rescue)
{
	enum pass_id id;

	for (id = 0; id < NR_PASSES; id++)
		if (rescue->stats[id].ran)
			return true;
	return false;
}

static void print_advice(const struct rescue *rescue, FILE *stream)
{
	const struct sector_states *states = &rescue->store->states;
	const u32 *counts = states->counts;
	u32 sure = counts[OUTCOME_VERIFIED] + counts[OUTCOME_CORRECTED] +
		   counts[OUTCOME_INHERITED];

	if (rescue->disk.dev && rescue->ending == END_FINISHED &&
	    !did_work(rescue))
		fputs("\nThe map left nothing to read. For another drive, name a new image and map.\n",
		      stream);
	if (rescue->disk.dev && rescue->ending != END_FINISHED)
		fputs("\nThe same command goes on from here.\n", stream);
	if (states->nr_saved - sure >= counts[OUTCOME_PROBABLE])
		return;
	fputs("\nTo put the probable sectors in the image, which needs no drive:\n  wdtool merge ",
	      stream);
	image_print_path(stream, rescue->store->names[STORE_IMAGE]);
	fputc(' ', stream);
	image_print_path(stream, rescue->store->names[STORE_MAP]);
	fputs(" --accept-probable\n", stream);
}

static void print_next_step(const char *image, FILE *stream)
{
	const char *dot = strrchr(image, '.');
	size_t stem = dot && !strchr(dot, '/') ? (size_t)(dot - image) :
						 strlen(image);
	char directory[PATH_MAX];

	snprintf(directory, sizeof(directory), "%.*s-files", (int)stem, image);
	fputs("\nTo get the files out:\n  wdtool files ", stream);
	image_print_path(stream, image);
	fputs(" --extract ", stream);
	image_print_path(stream, directory);
	fputc('\n', stream);
}

static void print_finding(void *context, const struct finding *finding)
{
	struct listing *list = context;
	const char *line, *end;

	if (!list->nr_items++)
		fputs("\nWhat seems wrong, and what to try:\n", list->stream);
	fprintf(list->stream, "  %s\n", finding->text);
	for (line = finding->advice; *line; line = end + !!*end) {
		end = line + strcspn(line, "\n");
		fprintf(list->stream, "    %.*s\n", (int)(end - line), line);
	}
}

void summary_print(const struct rescue *rescue, const char *sha256,
		   FILE *stream)
{
	const struct store *store = rescue->store;
	const struct wd_geometry *geometry = &store->states.geometry;

	surface_print(&rescue->surface, stream);
	fputc('\n', stream);
	print_outcomes(rescue, stream);
	print_heads(&store->states, stream);
	if (rescue->disk.dev)
		print_passes(rescue, stream);
	print_files(rescue, stream);

	fprintf(stream, "\nGeometry  %u,%u,%u", geometry->cylinders,
		geometry->heads, geometry->sectors);
	if (geometry->zero_based)
		fputs(", from sector 0", stream);
	if (store->readings.interleave)
		fprintf(stream, ", interleave %u:1",
			store->readings.interleave);
	fputc('\n', stream);
	print_name("Image", store->names[STORE_IMAGE], stream);
	print_name("SHA-256", sha256, stream);
	print_name("Report", store->names[STORE_REPORT], stream);
	doubts_print(rescue, stream);
	print_advice(rescue, stream);

	if (rescue->ending == END_FINISHED && store->states.nr_saved) {
		fputc('\n', stream);
		image_print_emulators(stream, store->names[STORE_IMAGE],
				      IMAGE_RAW, geometry);
	}
	if (rescue->disk.dev)
		rescue_diagnose(rescue, print_finding,
				&(struct listing){ .stream = stream });
	if (store->states.nr_saved)
		print_next_step(store->names[STORE_IMAGE], stream);
}
