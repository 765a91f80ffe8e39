// SPDX-License-Identifier: GPL-2.0-only
/* wdtool scan: grade every sector by reading, and draw the surface. */
#include "lib/interrupt.h"
#include "lib/outfile.h"
#include "lib/probe.h"
#include "lib/progress.h"
#include "lib/scan.h"
#include "wdtool/listing.h"
#include "wdtool/verbs.h"

#define MAX_ROWS 20 /* more would push the map far up the screen */

static const struct verb_option options[] = {
	{ "svg", "FILE", "also write the map as a picture" },
	{ "first", "CYLINDER", "start there" },
	{ "last", "CYLINDER", "stop after that one" },
	{ "policy", "NAME", "retries: gentle (none), normal or stubborn" },
	{ "thorough", NULL, "try every sector of a failing head too" },
	{ 0 },
};

static bool same_row(const struct scan_finding *a, const struct scan_finding *b)
{
	return a->cylinder == b->cylinder && a->head == b->head &&
	       a->state == b->state && a->fault == b->fault &&
	       a->grade == b->grade;
}

static void print_findings(const struct scan *scan)
{
	const struct scan_finding *at = scan->findings;
	size_t left = scan->nr_findings;
	unsigned int nr_rows;

	if (left)
		puts("  Cyl Head  State      Sectors       Cause");
	for (nr_rows = 0; left && nr_rows < MAX_ROWS; nr_rows++) {
		const struct scan_finding *first = at;
		char text[RANGES_SIZE];
		u64 sectors = 0;

		for (; left && same_row(first, at); at++, left--)
			sectors |= WD_SECTOR_BIT(at->sector);
		printf("%5u %4u  %-9s  %-12s  %s%s\n", first->cylinder,
		       first->head, surface_state_names[first->state],
		       ranges_text(sectors, text), wd_fault_texts[first->fault],
		       first->grade == WD_GRADE_PROBABLE ? " (probable)" : "");
	}
	if (left)
		printf("  and %zu more sectors; --json lists them all\n", left);
	if (nr_rows)
		putchar('\n');
}

static void print_totals(const struct scan *scan)
{
	const u32 *totals = scan->surface.totals;
	char duration[DURATION_SIZE];
	enum surface_state state;

	printf("\n%u good", totals[SURFACE_GOOD]);
	for (state = SURFACE_WEAK; state < NR_SURFACE_STATES; state++)
		if (totals[state] || state == SURFACE_BAD)
			printf(", %u %s", totals[state],
			       surface_state_names[state]);
	printf(" of %u sectors, in %s.\n",
	       wd_capacity(&scan->surface.geometry) - totals[SURFACE_UNTRIED],
	       duration_text(scan->elapsed_us, duration));

	if (totals[SURFACE_SKIPPED])
		puts("Where a head kept finding no ID, only two sectors of each track were tried;\n"
		     "--thorough tries them all.");
	if (!totals[SURFACE_GOOD])
		puts("Nothing read: 'wdtool probe' tells a blank drive from a wrong geometry.");
	else if (totals[SURFACE_BAD] || totals[SURFACE_WEAK] ||
		 totals[SURFACE_CORRECTED])
		puts("If the data matters, run 'wdtool rescue' before anything else.");
}

static void print_report(const struct scan *scan)
{
	print_findings(scan);
	surface_print(&scan->surface, stdout);
	print_totals(scan);
}

static json_object *finding_json(const void *context, size_t index)
{
	const struct scan_finding *finding =
		(const struct scan_finding *)context + index;
	json_object *object = json_object_new_object();

	json_add_number(object, "cylinder", finding->cylinder);
	json_add_number(object, "head", finding->head);
	json_add_number(object, "sector", finding->sector);
	json_add_text(object, "state", surface_state_names[finding->state]);
	json_add_text(object, "grade", wd_grade_names[finding->grade]);
	json_add_text(object, "fault", wd_fault_names[finding->fault]);
	json_add_number(object, "attempts", finding->attempts);
	return object;
}

static void report_json(const struct scan *scan)
{
	json_object *root = json_object_new_object(), *totals;
	enum surface_state state;

	json_add_geometry(json_add_object(root, "geometry"),
			  &scan->surface.geometry);
	json_add_bool(root, "finished", scan->next > scan->last);
	json_add_number(root, "seconds", (scan->elapsed_us + 500000) / 1000000);
	totals = json_add_object(root, "totals");
	for (state = 0; state < NR_SURFACE_STATES; state++)
		json_add_number(totals, surface_state_names[state],
				scan->surface.totals[state]);
	print_json_with_list(root, "defects", finding_json, scan->findings,
			     scan->nr_findings);
}

static int read_range(const struct args *args, struct scan *scan,
		      struct problem *problem)
{
	unsigned int last = scan->dev->geometry.cylinders - 1;

	scan->last = last;
	if (arg_number(args, "first", 0, last, &scan->first, problem))
		return -1;
	return arg_number(args, "last", scan->first, last, &scan->last,
			  problem);
}

/* @svg may be NULL; it is ended here. */
static int scan_and_report(const struct args *args, struct scan *scan,
			   struct outfile *svg, struct problem *problem)
{
	const u32 *totals = scan->surface.totals;
	struct problem svg_problem;
	bool failed;

	catch_interrupts();
	failed = probe_if_needed(scan->dev, problem) ||
		 read_range(args, scan, problem) || scan_run(scan, problem);
	if (failed && scan->next == scan->first) {
		if (svg)
			outfile_discard(svg);
		return -1;
	}

	if (arg_given(args, "json"))
		report_json(scan);
	else
		print_report(scan);
	if (svg) {
		surface_print_svg(&scan->surface, scan->dev->name, svg->stream);
		failed |= outfile_commit(svg, failed ? &svg_problem : problem);
	}
	if (scan->next <= scan->last)
		return give_up(
			problem,
			"%s\nThe scan stopped early; --first %u goes on from there.",
			problem->text, scan->next);
	if (failed)
		return -1;
	return totals[SURFACE_BAD] ? STATUS_DAMAGED : STATUS_OK;
}

static int run(const struct args *args, struct problem *problem)
{
	struct scan scan = { .policy = WD_POLICY_NORMAL,
			     .thorough = arg_given(args, "thorough") };
	const char *path = arg_text(args, "svg");
	struct outfile svg;
	int status = -1;

	if (arg_policy(args, &scan.policy, problem))
		return -1;
	scan.dev = open_device(args, args->operands[0], DEV_READ, problem);
	if (!scan.dev)
		return -1;
	/* Opened now, so that a wrong path does not cost a whole scan. */
	if (!path || !outfile_open(&svg, path, problem))
		status = scan_and_report(args, &scan, path ? &svg : NULL,
					 problem);
	scan_free(&scan);
	dev_close(scan.dev);
	return status;
}

const struct verb scan_verb = {
	.name = "scan",
	.summary = "grade every sector by reading, and draw the surface",
	.operands = "DEV",
	.min_operands = 1,
	.max_operands = 1,
	.about =
		"Read every sector, retry those that fail, and draw a map by head and cylinder.\n"
		"Nothing is written, and nothing is kept: if the data matters, rescue it first.\n"
		"The exit status is 3 if a sector without a bad-block mark cannot be read.",
	.example = "wdtool scan /dev/wda --svg surface.svg",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
