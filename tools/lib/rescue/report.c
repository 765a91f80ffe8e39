// SPDX-License-Identifier: GPL-2.0-only
/*
 * IMAGE.report.json. A dead head makes it larger than a 486 has memory for, so
 * it is streamed, an item to a line. docs/reference/file-formats.md has the
 * keys.
 */
#include <errno.h>
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/rescue/damage.h"
#include "lib/rescue/diagnosis.h"
#include "lib/rescue/passes.h"

#define REPORT_VERSION 1

static void add_seconds(json_object *object, u64 us)
{
	u64 ms = us / 1000;

	json_add_decimal(object, "seconds", (double)ms / 1000, 3);
}

static void add_counts(json_object *object, const u32 *counts)
{
	enum outcome i;

	for (i = 0; i < NR_OUTCOMES; i++)
		json_add_number(object, outcome_names[i], counts[i]);
}

static void write_heading(const struct rescue *rescue, const char *sha256,
			  struct json_writer *out)
{
	const struct store *store = rescue->store;
	json_object *root = json_object_new_object(), *shape;

	json_add_number(root, "version", REPORT_VERSION);
	shape = json_add_object(root, "geometry");
	json_add_number(shape, "cylinders", store->states.geometry.cylinders);
	json_add_number(shape, "heads", store->states.geometry.heads);
	json_add_number(shape, "sectors", store->states.geometry.sectors);
	if (store->states.geometry.zero_based)
		json_add_number(shape, "first_sector", 0);
	json_add_text(root, "state", ending_names[rescue->ending]);
	json_add_text(root, "source", rescue_source(rescue));
	json_add_text(root, "image", store->names[STORE_IMAGE]);
	json_add_text(root, "sha256", sha256);
	json_add_optional(root, "interleave", store->readings.interleave,
			  store->readings.interleave);
	json_add_text(root, "doubt",
		      rescue->choice && *rescue->choice->doubt ?
			      rescue->choice->doubt :
			      NULL);
	runs_add(rescue, root);
	json_write_members(out, root);
}

void report_count_head(const struct sector_states *states, unsigned int head,
		       u32 counts[NR_OUTCOMES])
{
	unsigned int sectors = states->geometry.sectors, i;
	u32 lba;

	memset(counts, 0, NR_OUTCOMES * sizeof(*counts));
	for (lba = head * sectors; lba < states->nr_sectors;
	     lba += states->geometry.heads * sectors)
		for (i = 0; i < sectors; i++)
			counts[entry_outcome(states_get(states, lba + i))]++;
}

static void write_totals(const struct sector_states *states,
			 struct json_writer *out)
{
	json_object *root = json_object_new_object();
	json_object *item = json_add_object(root, "counts");
	u32 counts[NR_OUTCOMES];
	unsigned int head;

	json_add_number(item, "total", states->nr_sectors);
	json_add_number(item, "saved", states->nr_saved);
	add_counts(item, states->counts);
	json_write_members(out, root);

	json_write_list(out, "heads");
	for (head = 0; head < states->geometry.heads; head++) {
		report_count_head(states, head, counts);
		item = json_object_new_object();
		json_add_number(item, "head", head);
		add_counts(item, counts);
		json_write_item(out, item);
	}
}

static void write_passes(const struct rescue *rescue, struct json_writer *out)
{
	json_object *item = json_object_new_object();
	enum pass_id id;

	add_seconds(item, rescue->elapsed_us);
	json_write_members(out, item);
	json_write_list(out, "passes");
	for (id = 0; id < NR_PASSES; id++) {
		const struct pass_stats *stats = &rescue->stats[id];

		if (!stats->ran)
			continue;
		item = json_object_new_object();
		json_add_text(item, "name", pass_name(id));
		json_add_number(item, "saved", stats->nr_saved);
		add_seconds(item, stats->spent_us);
		json_write_item(out, item);
	}
}

static void write_file(void *out, const struct damage *damage)
{
	json_object *item = json_object_new_object();

	json_add_number(item, "partition", damage->partition);
	json_add_text(item, "kind", file_kind_names[damage->kind]);
	json_add_text(item, "path", damage->path);
	json_add_number(item, "size", damage->size);
	json_add_number(item, "missing", damage->nr_missing);
	json_add_number(item, "unverified", damage->nr_unsure);
	json_add_bool(item, "broken", damage->broken);
	if (damage->nr_missing)
		json_add_number(item, "first_missing", damage->first_missing);
	json_write_item(out, item);
}

static void write_finding(void *out, const struct finding *finding)
{
	json_object *item = json_object_new_object();

	json_add_text(item, "kind", finding->kind);
	json_add_text(item, "text", finding->text);
	json_add_text(item, "advice", finding->advice);
	json_write_item(out, item);
}

static void add_repair(json_object *item, const struct repair *repair)
{
	json_add_text(item, "repair", repair_names[repair->kind]);
	if (repair->kind == REPAIR_BURST)
		json_add_number(item, "burst_bits", repair->bits);
	if (repair->kind == REPAIR_SOLVED)
		json_add_number(item, "solved_bits", repair->bits);
}

static void add_evidence(json_object *item,
			 const struct sector_history *history,
			 struct entry entry)
{
	const struct tally *tally = &history->tally;
	const u8 *best = history_best(history);

	json_add_number(item, "readings", tally->nr_readings);
	if (tally->best.kind && tally->best.grade == entry.grade)
		add_repair(item, &tally->best);
	if (entry.grade >= WD_GRADE_CORRECTED &&
	    entry.fault != WD_FAULT_BAD_MARK)
		return;
	json_add_hex(item, "data", best, WD_SECTOR_SIZE);
	if (tally->nr_check)
		json_add_hex(item, "check", best + WD_SECTOR_SIZE,
			     tally->nr_check);
}

static int write_sector(const struct rescue *rescue, u32 lba,
			struct json_writer *out, struct problem *problem)
{
	const struct store *store = rescue->store;
	struct chs at = geometry_chs(&store->states.geometry, lba);
	struct entry entry = states_get(&store->states, lba);
	bool has_readings = readings_exist(&store->readings, lba);
	struct sector_history history;
	json_object *item;

	if (has_readings &&
	    history_load(&store->readings, lba, &history, problem))
		return -1;
	/* The readings alone do not show that a copy has verified it. */
	if (has_readings && entry.grade == WD_GRADE_VERIFIED)
		rescue_try_twins(rescue, &history);
	item = json_object_new_object();
	json_add_number(item, "lba", lba);
	json_add_place(item, &store->states.geometry, at);
	json_add_text(item, "grade", outcome_names[entry_outcome(entry)]);
	json_add_text(item, "fault",
		      entry.fault ? wd_fault_names[entry.fault] : "unknown");
	json_add_bool(item, "saved", entry.saved);
	if (has_readings)
		add_evidence(item, &history, entry);
	json_write_item(out, item);
	return 0;
}

static bool worth_listing(struct entry entry)
{
	return entry.grade == WD_GRADE_VERIFIED ? entry.fault :
						  entry.grade != WD_GRADE_NONE;
}

static int write_findings(const struct rescue *rescue, struct json_writer *out,
			  struct problem *problem)
{
	const struct sector_states *states = &rescue->store->states;
	u32 lba;

	write_totals(states, out);
	write_passes(rescue, out);
	json_write_list(out, "diagnosis");
	rescue_diagnose(rescue, write_finding, out);
	json_write_list(out, "files");
	damage_walk(rescue->store, write_file, out);
	json_write_list(out, "sectors");
	for (lba = 0; lba < states->nr_sectors; lba++)
		if (worth_listing(states_get(states, lba)) &&
		    write_sector(rescue, lba, out, problem))
			return -1;
	return 0;
}

int report_write(const struct rescue *rescue, const char *sha256,
		 struct problem *problem)
{
	struct json_writer out = { 0 };
	struct outfile file;

	if (outfile_open(&file, rescue->store->names[STORE_REPORT], problem))
		return -1;
	out.stream = file.stream;
	write_heading(rescue, sha256, &out);
	if (sha256 && write_findings(rescue, &out, problem)) {
		outfile_discard(&file);
		return -1;
	}
	json_write_end(&out);
	return outfile_commit(&file, problem);
}

int report_print(const struct rescue *rescue, FILE *stream,
		 struct problem *problem)
{
	const char *name = rescue->store->names[STORE_REPORT];
	FILE *report = fopen(name, "re");
	char chunk[4096];
	size_t got;

	if (!report)
		return failure(problem, "cannot read %s: %s", name,
			       strerror(errno));
	while ((got = fread(chunk, 1, sizeof(chunk), report)))
		fwrite(chunk, 1, got, stream);
	fclose(report);
	return 0;
}

int report_hash(const struct rescue *rescue, char sha256[SHA256_TEXT_SIZE],
		struct problem *problem)
{
	const struct store *store = rescue->store;
	const struct image image = { .name = store->names[STORE_IMAGE],
				     .fd = store->image_fd,
				     .nr_sectors = store->states.nr_sectors };
	struct progress progress;
	int err;

	if (rescue->options.quiet)
		return image_hash(&image, sha256, NULL, problem);
	/* On a 486 this takes long enough to look like a hang. */
	progress_start(&progress, &rescue->disk.dev->clock, "hashing", 0,
		       image.nr_sectors);
	err = image_hash(&image, sha256, &progress, problem);
	progress_clear(&progress);
	return err;
}
