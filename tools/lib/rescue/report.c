// SPDX-License-Identifier: GPL-2.0-only
/*
 * IMAGE.report.json. A dead head makes it larger than a 486 has memory for, so
 * it is streamed, an item to a line. docs/reference/file-formats.md has the
 * keys.
 */
#include <errno.h>
#include <sha2.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "lib/rescue/damage.h"
#include "lib/rescue/report.h"

#define REPORT_VERSION 1

struct list {
	FILE *stream;
	unsigned int nr_items;
};

static struct list begin_list(FILE *stream, const char *key)
{
	fprintf(stream, ",\n  \"%s\": [", key);
	return (struct list){ .stream = stream };
}

static FILE *next_item(struct list *list)
{
	fputs(list->nr_items++ ? ",\n    { " : "\n    { ", list->stream);
	return list->stream;
}

static void end_list(const struct list *list)
{
	fputs(list->nr_items ? "\n  ]" : "]", list->stream);
}

/* JSON must be UTF-8, which a path need not be. */
static void put_text(FILE *stream, const char *text)
{
	char *safe = NULL, *next;
	size_t size;
	FILE *memory = text ? open_memstream(&safe, &size) : NULL;

	if (!memory) {
		fputs("null", stream);
		return;
	}
	print_safely(memory, text);
	fclose(memory);
	fputc('"', stream);
	for (next = safe; next && *next; next++) {
		if (strchr("\"\\\n", *next))
			fputc('\\', stream);
		fputc(*next == '\n' ? 'n' : *next, stream);
	}
	fputc('"', stream);
	free(safe);
}

static void put_hex(FILE *stream, const char *key, const u8 *bytes,
		    size_t count)
{
	fprintf(stream, ", \"%s\": \"", key);
	while (count--)
		fprintf(stream, "%02x", *bytes++);
	fputc('"', stream);
}

static void put_seconds(FILE *stream, u64 us)
{
	fprintf(stream, "\"seconds\": %u.%03u", (unsigned int)(us / 1000000),
		(unsigned int)(us / 1000 % 1000));
}

static void put_counts(FILE *stream, const u32 *counts)
{
	enum outcome i;

	for (i = 0; i < NR_OUTCOMES; i++)
		fprintf(stream, "%s\"%s\": %u", i ? ", " : "", outcome_names[i],
			counts[i]);
	fputs(" }", stream);
}

static void put_heading(const struct rescue *rescue, const char *sha256,
			FILE *stream)
{
	const struct wd_geometry *geometry = &rescue->store->ledger.geometry;

	fprintf(stream, "{\n  \"version\": %u,\n", REPORT_VERSION);
	fprintf(stream,
		"  \"geometry\": { \"cylinders\": %u, \"heads\": %u, \"sectors\": %u },\n",
		geometry->cylinders, geometry->heads, geometry->sectors);
	fprintf(stream, "  \"state\": \"%s\",\n  \"source\": ",
		ending_names[rescue->ending]);
	put_text(stream, rescue->dev->name);
	fputs(",\n  \"image\": ", stream);
	put_text(stream, rescue->store->names[FILE_IMAGE]);
	fputs(",\n  \"sha256\": ", stream);
	put_text(stream, sha256);
	if (rescue->store->readings.interleave)
		fprintf(stream, ",\n  \"interleave\": %u",
			rescue->store->readings.interleave);
	else
		fputs(",\n  \"interleave\": null", stream);
}

void report_count_head(const struct ledger *ledger, unsigned int head,
		       u32 counts[NR_OUTCOMES])
{
	unsigned int sectors = ledger->geometry.sectors, i;
	u32 lba;

	memset(counts, 0, NR_OUTCOMES * sizeof(*counts));
	for (lba = head * sectors; lba < ledger->nr_sectors;
	     lba += ledger->geometry.heads * sectors)
		for (i = 0; i < sectors; i++)
			counts[entry_outcome(ledger_get(ledger, lba + i))]++;
}

static void put_totals(const struct ledger *ledger, FILE *stream)
{
	u32 counts[NR_OUTCOMES];
	unsigned int head;
	struct list list;

	fprintf(stream, ",\n  \"counts\": { \"total\": %u, \"saved\": %u, ",
		ledger->nr_sectors, ledger->nr_saved);
	put_counts(stream, ledger->counts);

	list = begin_list(stream, "heads");
	for (head = 0; head < ledger->geometry.heads; head++) {
		report_count_head(ledger, head, counts);
		fprintf(next_item(&list), "\"head\": %u, ", head);
		put_counts(stream, counts);
	}
	end_list(&list);
}

static void put_passes(const struct rescue *rescue, FILE *stream)
{
	struct list list;
	enum pass_id id;

	fputs(",\n  ", stream);
	put_seconds(stream, rescue->elapsed_us);
	list = begin_list(stream, "passes");
	for (id = 0; id < NR_PASSES; id++) {
		const struct pass_tally *tally = &rescue->tallies[id];

		if (!tally->ran)
			continue;
		fprintf(next_item(&list), "\"name\": \"%s\", \"saved\": %u, ",
			pass_name(id), tally->nr_saved);
		put_seconds(stream, tally->spent_us);
		fputs(" }", stream);
	}
	end_list(&list);
}

static void put_file(void *context, const struct damage *damage)
{
	FILE *stream = next_item(context);

	fprintf(stream, "\"partition\": %u, \"kind\": \"%s\", \"path\": ",
		damage->partition, damage_kind_names[damage->kind]);
	put_text(stream, damage->path);
	fprintf(stream,
		", \"size\": %u, \"missing\": %u, \"unverified\": %u, \"broken\": %s",
		damage->size, damage->nr_missing, damage->nr_unsure,
		damage->broken ? "true" : "false");
	if (damage->nr_missing)
		fprintf(stream, ", \"first_missing\": %u",
			damage->first_missing);
	fputs(" }", stream);
}

static int put_evidence(const struct store *store, u32 lba, FILE *stream,
			struct problem *problem)
{
	enum wd_grade grade = ledger_get(&store->ledger, lba).grade;
	struct ballot ballot;
	const u8 *best;

	if (!readings_exist(&store->readings, lba))
		return 0;
	if (ballot_load(&store->readings, lba, &ballot, problem))
		return -1;
	fprintf(stream, ", \"readings\": %u", ballot.vote.nr_readings);
	if (ballot.vote.burst_bits && ballot.vote.grade == grade)
		fprintf(stream, ", \"burst_bits\": %u", ballot.vote.burst_bits);
	if (ballot.solved_bits && ballot.vote.grade == grade)
		fprintf(stream, ", \"solved_bits\": %u", ballot.solved_bits);
	if (grade >= WD_GRADE_CORRECTED)
		return 0;

	best = ballot_best(&ballot);
	put_hex(stream, "data", best, WD_SECTOR_SIZE);
	if (ballot.nr_check)
		put_hex(stream, "check", best + WD_SECTOR_SIZE,
			ballot.nr_check);
	return 0;
}

static bool worth_listing(struct entry entry)
{
	return entry.grade == WD_GRADE_VERIFIED ? entry.fault :
						  entry.grade != WD_GRADE_NONE;
}

static int put_sectors(const struct store *store, FILE *stream,
		       struct problem *problem)
{
	const struct ledger *ledger = &store->ledger;
	struct list list = begin_list(stream, "sectors");
	u32 lba;

	for (lba = 0; lba < ledger->nr_sectors; lba++) {
		struct entry entry = ledger_get(ledger, lba);
		struct chs chs;

		if (!worth_listing(entry))
			continue;
		chs = geometry_chs(&ledger->geometry, lba);
		fprintf(next_item(&list),
			"\"lba\": %u, \"cylinder\": %u, \"head\": %u, \"sector\": %u, \"grade\": \"%s\", \"fault\": \"%s\", \"saved\": %s",
			lba, chs.cylinder, chs.head, chs.sector,
			outcome_names[entry_outcome(entry)],
			entry.fault ? wd_fault_names[entry.fault] : "unknown",
			entry.saved ? "true" : "false");
		if (put_evidence(store, lba, stream, problem))
			return -1;
		fputs(" }", stream);
	}
	end_list(&list);
	return 0;
}

static int put_findings(const struct rescue *rescue, FILE *stream,
			struct problem *problem)
{
	struct list files;

	put_totals(&rescue->store->ledger, stream);
	put_passes(rescue, stream);
	files = begin_list(stream, "files");
	damage_walk(rescue->store, put_file, &files);
	end_list(&files);
	return put_sectors(rescue->store, stream, problem);
}

int report_write(const struct rescue *rescue, const char *sha256,
		 struct problem *problem)
{
	struct outfile file;

	if (outfile_open(&file, rescue->store->names[FILE_REPORT], problem))
		return -1;
	put_heading(rescue, sha256, file.stream);
	if (sha256 && put_findings(rescue, file.stream, problem)) {
		outfile_discard(&file);
		return -1;
	}
	fputs("\n}\n", file.stream);
	return outfile_commit(&file, problem);
}

int report_hash(const struct rescue *rescue, char sha256[SHA256_TEXT_SIZE],
		struct problem *problem)
{
	const struct store *store = rescue->store;
	u8 chunk[WD_TRACK_BYTES];
	struct progress progress;
	SHA2_CTX context;
	off_t offset = 0;
	ssize_t got;

	/* On a 486 this takes long enough to look like a hang. */
	progress_start(&progress, rescue->dev, "hashing", 0,
		       store->ledger.nr_sectors);
	SHA256Init(&context);
	while ((got = pread(store->image_fd, chunk, sizeof(chunk), offset)) >
	       0) {
		SHA256Update(&context, chunk, got);
		offset += got;
		if (!rescue->options.quiet)
			progress_update(&progress, offset / WD_SECTOR_SIZE);
	}
	progress_clear(&progress);
	if (got < 0)
		return failure(problem, "cannot read %s: %s",
			       store->names[FILE_IMAGE], strerror(errno));
	SHA256End(&context, sha256);
	return 0;
}
