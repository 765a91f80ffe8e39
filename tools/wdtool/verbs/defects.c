// SPDX-License-Identifier: GPL-2.0-only
/* wdtool defects: the marks and lists on a disk, or a typed label. */
#include <limits.h>

#include "lib/base/base.h"
#include "lib/defects/defects.h"
#include "lib/probe/probe.h"
#include "lib/scan/scan.h"
#include "wdtool/verbs/defects_show.h"
#include "wdtool/verbs/verbs.h"

static const struct verb_option options[] = {
	{ "from", "FILE", "read the drive's label as typed; - is stdin" },
	{ "export", "fat|ext2",
	  "print the blocks for mkfs.fat -l or mke2fs -l" },
	{ "partition", "N", "export for that partition of DEV" },
	{ "start", "SECTOR", "or for a file system that starts there" },
	{ "size", "SECTORS", "and has that size; by default, to the end" },
	{ 0 },
};

struct defects_job {
	const struct args *args;
	struct problem *problem;
	struct disk disk; /* without a device for a label alone */
	struct defect_list list;
	struct block_list blocks;
	struct layout layout;
	struct disk_lists lists;
	u32 nr_unknown; /* sectors whose ID was not seen */
};

static int check_options(const struct args *args, struct problem *problem)
{
	const char *export = arg_text(args, "export");
	bool by_number = arg_given(args, "partition");
	bool by_start = arg_given(args, "start");

	if (!args->nr_operands && !arg_given(args, "from"))
		return refuse(problem, "defects needs DEV or --from FILE");
	if (!export && (by_number || by_start || arg_given(args, "size")))
		return refuse(problem,
			      "--partition, --start and --size need --export");
	if (!export)
		return 0;
	if (strcasecmp(export, "fat") != 0 && strcasecmp(export, "ext2") != 0)
		return refuse(problem, "--export must be fat or ext2, not '%s'",
			      export);
	if (arg_given(args, "json"))
		return refuse(problem, "give --export or --json, not both");
	if (by_number == by_start || (by_number && arg_given(args, "size")))
		return refuse(
			problem,
			"blocks count from the start of the file system: give either --partition N or --start SECTOR [--size SECTORS]");
	if (by_number && !args->nr_operands)
		return refuse(
			problem,
			"--partition needs DEV; without it, give --start");
	return 0;
}

static int find_partition(struct defects_job *job)
{
	const struct partition *partition;
	unsigned int number = 0;

	if (arg_number(job->args, "partition", 1, UCHAR_MAX, &number,
		       job->problem))
		return -1;
	partition = layout_find(&job->layout, number);
	if (!partition || partition->kind == PARTITION_EXTENDED)
		return refuse(
			job->problem,
			"%s has no partition %u that could hold a file system\n'wdtool probe' lists them.",
			job->disk.dev->name, number);
	job->blocks.start = partition->start;
	job->blocks.nr_sectors = partition->nr_sectors;
	return 0;
}

static int place_export(struct defects_job *job)
{
	u32 capacity = wd_capacity(&job->disk.geometry);
	struct block_list *blocks = &job->blocks;

	if (!arg_given(job->args, "export"))
		return 0;
	if (!capacity)
		return refuse(
			job->problem,
			"--export needs --drive NAME or --geometry C,H,S");
	if (arg_given(job->args, "partition"))
		return find_partition(job);
	if (arg_number(job->args, "start", 0, capacity - 1, &blocks->start,
		       job->problem))
		return -1;
	blocks->nr_sectors = capacity - blocks->start;
	return arg_number(job->args, "size", 1, blocks->nr_sectors,
			  &blocks->nr_sectors, job->problem);
}

static int add_marks(struct defects_job *job, const struct scan *scan)
{
	size_t i;

	job->nr_unknown = scan->surface.totals[SURFACE_SKIPPED];
	for (i = 0; i < scan->nr_findings; i++) {
		const struct scan_finding *finding = &scan->findings[i];
		struct defect defect = {
			.cylinder = finding->cylinder,
			.head = finding->head,
			.sector = finding->sector,
			.source = DEFECT_MARK,
		};

		job->nr_unknown += finding->state == SURFACE_BAD &&
				   !wd_fault_found_id(finding->fault);
		if (finding->state == SURFACE_MARKED &&
		    defects_add(&job->list, &defect, job->problem))
			return -1;
	}
	return 0;
}

/* No command lists the marks: each shows only when its sector is read. */
static int read_marks(struct defects_job *job)
{
	struct scan scan = {
		.disk = &job->disk,
		.policy = WD_POLICY_NORMAL,
		.ids_only = true,
		.last = job->disk.geometry.cylinders - 1,
	};
	bool failed = scan_run(&scan, job->problem) || add_marks(job, &scan);
	u32 nr_bad = scan.surface.totals[SURFACE_BAD];

	if (!failed && nr_bad)
		notice("not listed: %u sector%s without a mark that did not read at once; 'wdtool scan' grades them",
		       nr_bad, plural(nr_bad));
	scan_free(&scan);
	return failed ? -1 : 0;
}

/* What can be refused comes before the long read. */
static int read_disk(struct defects_job *job)
{
	struct disk_reader reader = { .disk = &job->disk,
				      .problem = job->problem };
	const struct source source = { disk_read_sector, &reader };
	const char *label = arg_text(job->args, "from");

	if (label && defects_read_label(label, &job->disk.geometry, &job->list,
					job->problem))
		return -1;
	layout_read(&job->layout, &source);
	if (reader.failed || place_export(job))
		return -1;

	job->lists = (struct disk_lists){
		.geometry = &job->disk.geometry,
		.source = source,
		.list = &job->list,
	};
	if (disk_lists_read(&job->lists, &job->layout, job->problem) ||
	    reader.failed)
		return -1;
	catch_interrupts();
	return read_marks(job);
}

static size_t count_from(const struct defect_list *list,
			 enum defect_source source)
{
	size_t i, count = 0;

	for (i = 0; i < list->count; i++)
		count += list->items[i].source == source;
	return count;
}

static void show_source(const struct defects_job *job, const char *title,
			enum defect_source source, bool present)
{
	size_t count = count_from(&job->list, source);

	if (present)
		printf("%-18s%zu sector%s\n", title, count, plural(count));
	else
		printf("%-18snone found\n", title);
}

static void show_export(struct defects_job *job)
{
	defects_sort(&job->list);
	show_blocks(&job->blocks,
		    !strcasecmp(arg_text(job->args, "export"), "fat"),
		    &job->list, &job->disk.geometry);
}

static int report_disk(struct defects_job *job)
{
	bool whole = !job->nr_unknown && !job->lists.nr_missing &&
		     job->layout.readable;

	defects_sort(&job->list);
	if (arg_given(job->args, "export")) {
		show_export(job);
	} else if (arg_given(job->args, "json")) {
		json_object *root = json_object_new_object();

		json_add_bool(root, "complete", whole);
		show_defects_json(root, &job->list, &job->disk.geometry);
	} else {
		show_defects(&job->list, &job->disk.geometry);
		show_source(job, "Bad-block marks:", DEFECT_MARK, true);
		show_source(job, "bad144 table:", DEFECT_BAD144,
			    job->lists.nr_tables);
		show_source(job, "FAT bad clusters:", DEFECT_FAT,
			    job->lists.nr_volumes);
	}

	fflush(stdout);
	if (job->nr_unknown)
		notice("the list may be short: %u sector%s showed no ID, which is where a mark would be",
		       job->nr_unknown, plural(job->nr_unknown));
	if (job->lists.nr_missing || !job->layout.readable)
		notice("the list may be short: %s cannot be read",
		       job->layout.readable ? "part of a FAT" : "sector 0");
	return whole ? STATUS_OK : STATUS_DAMAGED;
}

static int run_on_disk(const struct args *args, struct dev *dev,
		       struct problem *problem)
{
	struct defects_job job = { .args = args, .problem = problem };
	int status = -1;

	if (!arg_disk(args, dev, GEOMETRY_SURFACE, &job.disk, problem) &&
	    !read_disk(&job))
		status = report_disk(&job);
	defects_free(&job.list);
	return status;
}

static int run_on_label(struct defects_job *job)
{
	struct label label;

	job->disk.geometry = job->args->geometry.given;
	if (place_export(job) || label_read(&label, arg_text(job->args, "from"),
					    &job->disk.geometry, job->problem))
		return -1;

	job->list = label.defects;
	if (arg_given(job->args, "export"))
		show_export(job);
	else if (arg_given(job->args, "json"))
		show_defects_json(json_object_new_object(), &job->list,
				  &job->disk.geometry);
	else
		show_label(&label, &job->disk.geometry);
	label_free(&label);
	return STATUS_OK;
}

static int run(const struct args *args, struct problem *problem)
{
	struct defects_job job = { .args = args, .problem = problem };

	if (check_options(args, problem))
		return -1;
	if (args->nr_operands)
		return with_device(args, args->operands[0], run_on_disk,
				   problem);
	return run_on_label(&job);
}

const struct verb defects_verb = {
	.name = "defects",
	.summary = "list a disk's bad-block marks, or read its defect label",
	.operands = "[DEV]",
	.about =
		"With DEV, read the whole disk and list its bad-block marks, its bad144 table\n"
		"and its FATs' bad clusters. With --from, read the maker's defect label as you\n"
		"typed it, heading and all, and show how each line was understood. With both,\n"
		"join the lists. Nothing is written.",
	.example = "wdtool defects --from label.txt --drive ST-251",
	.flags = VERB_GEOMETRY | VERB_CHECKS_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
