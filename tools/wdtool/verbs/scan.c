// SPDX-License-Identifier: GPL-2.0-only
/* wdtool scan: grade every sector by reading, and draw the surface. */
#include "lib/base/base.h"
#include "lib/probe/probe.h"
#include "lib/base/base.h"
#include "lib/scan/scan.h"
#include "wdtool/verbs/verbs.h"

#define MAX_ROWS 20 /* more would push the map far up the screen */

static const struct verb_option options[] = {
	{ "svg", "FILE", "also write the map as a picture" },
	{ "cylinders", "A-B", "read only these cylinders" },
	{ "policy", "NAME", "retries: gentle (none), normal or stubborn" },
	{ "thorough", NULL, "try every sector of a failing head too" },
	{ 0 },
};

/* Sectors that fared alike, on one track or on neighbouring cylinders. */
struct finding_row {
	const struct scan_finding *first;
	unsigned int last_cylinder;
	u64 sectors;
};

static bool alike(const struct scan_finding *a, const struct scan_finding *b)
{
	return a->head == b->head && a->state == b->state &&
	       a->fault == b->fault && a->grade == b->grade;
}

static void print_row(const struct finding_row *row, size_t *nr_rows)
{
	const struct scan_finding *first = row->first;
	char cylinders[24], sectors[RANGES_SIZE];

	if (!first || ++*nr_rows > MAX_ROWS)
		return;
	if (*nr_rows == 1)
		puts("Head  Cylinders  Sectors       State      Cause");
	snprintf(cylinders, sizeof(cylinders), "%u-%u", first->cylinder,
		 row->last_cylinder);
	if (row->last_cylinder == first->cylinder)
		*strchr(cylinders, '-') = '\0';
	printf("%4u  %-9s  %-12s  %-9s  %s%s\n", first->head, cylinders,
	       ranges_text(row->sectors, sectors),
	       surface_state_names[first->state], wd_fault_texts[first->fault],
	       first->grade == WD_GRADE_PROBABLE ? " (probable)" : "");
}

static void print_head(const struct scan *scan, unsigned int head,
		       size_t *nr_rows)
{
	const struct scan_finding *all = scan->findings;
	struct finding_row row = { 0 };
	size_t i = 0;

	while (i < scan->nr_findings) {
		struct finding_row next = { &all[i], all[i].cylinder, 0 };

		for (; i < scan->nr_findings && alike(next.first, &all[i]) &&
		       all[i].cylinder == next.last_cylinder;
		     i++)
			next.sectors |= WD_SECTOR_BIT(wd_sector_id(
				&scan->surface.geometry, all[i].sector));
		if (next.first->head != head)
			continue;
		if (row.first && row.sectors == next.sectors &&
		    alike(row.first, next.first) &&
		    row.last_cylinder + 1 == next.last_cylinder) {
			row.last_cylinder++;
		} else {
			print_row(&row, nr_rows);
			row = next;
		}
	}
	print_row(&row, nr_rows);
}

static bool gave_nothing(const struct scan *scan, unsigned int head)
{
	u32 counts[NR_SURFACE_STATES];

	surface_sum(&scan->surface, head, scan->first, scan->next, counts);
	return counts[SURFACE_BAD] + counts[SURFACE_SKIPPED] ==
	       (scan->next - scan->first) * scan->surface.geometry.sectors;
}

static void print_findings(const struct scan *scan)
{
	char text[RANGES_SIZE];
	size_t nr_rows = 0;
	unsigned int head;
	u64 dead = 0;

	for (head = 0; head < scan->surface.geometry.heads; head++) {
		if (gave_nothing(scan, head))
			dead |= BIT(head);
		else
			print_head(scan, head, &nr_rows);
	}
	if (nr_rows > MAX_ROWS)
		printf("and %zu more rows; --json lists every sector.\n",
		       nr_rows - MAX_ROWS);
	if (dead)
		printf("No sector read under head %s.\n",
		       ranges_text(dead, text));
	if (nr_rows || dead)
		putchar('\n');
}

static size_t count_tried_once(const struct scan *scan)
{
	size_t i, count = 0;

	for (i = 0; i < scan->nr_findings; i++)
		count += scan->findings[i].state == SURFACE_BAD &&
			 scan->findings[i].attempts == 1;
	return count;
}

static void print_totals(const struct scan *scan)
{
	const u32 *totals = scan->surface.totals;
	size_t nr_once = count_tried_once(scan);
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

	if (nr_once && scan->policy != WD_POLICY_GENTLE)
		printf("On failing heads, %zu of the bad got no retry; --thorough spares none.\n",
		       nr_once);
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

static json_object *finding_json(const struct wd_geometry *geometry,
				 const struct scan_finding *finding)
{
	json_object *object = json_object_new_object();

	json_add_number(object, "cylinder", finding->cylinder);
	json_add_number(object, "head", finding->head);
	json_add_number(object, "sector",
			wd_sector_id(geometry, finding->sector));
	json_add_text(object, "state", surface_state_names[finding->state]);
	json_add_text(object, "grade", wd_grade_names[finding->grade]);
	json_add_text(object, "fault", wd_fault_names[finding->fault]);
	json_add_number(object, "attempts", finding->attempts);
	return object;
}

static void report_json(const struct scan *scan)
{
	json_object *root = json_object_new_object(), *totals;
	struct json_writer out = { .stream = stdout };
	enum surface_state state;
	size_t i;

	json_add_geometry(json_add_object(root, "geometry"),
			  &scan->surface.geometry);
	json_add_bool(root, "finished", scan->next > scan->last);
	json_add_number(root, "seconds", (scan->elapsed_us + 500000) / 1000000);
	totals = json_add_object(root, "totals");
	for (state = 0; state < NR_SURFACE_STATES; state++)
		json_add_number(totals, surface_state_names[state],
				scan->surface.totals[state]);
	json_write_members(&out, root);
	json_write_list(&out, "defects");
	for (i = 0; i < scan->nr_findings; i++)
		json_write_item(&out, finding_json(&scan->surface.geometry,
						   &scan->findings[i]));
	json_write_end(&out);
}

static int read_range(const struct args *args, struct scan *scan,
		      struct problem *problem)
{
	unsigned int cylinders = scan->disk->geometry.cylinders;

	scan->last = cylinders - 1;
	return arg_cylinders(args, cylinders, &scan->first, &scan->last,
			     problem);
}

/* @svg may be NULL; it is ended here. */
static int scan_and_report(const struct args *args, struct disk *disk,
			   struct scan *scan, struct outfile *svg,
			   struct problem *problem)
{
	const u32 *totals = scan->surface.totals;
	struct geometry_request request = args->geometry;
	struct problem svg_problem;
	bool failed;

	catch_interrupts();
	request.need = GEOMETRY_SURFACE;
	/* Whoever names cylinders wants the heads to go nowhere else. */
	request.unchecked = arg_given(args, "cylinders");
	failed = geometry_choose(disk, disk->dev, &request, problem) ||
		 read_range(args, scan, problem) || scan_run(scan, problem);
	if (failed && scan->next <= scan->first) {
		if (svg)
			outfile_discard(svg);
		return -1;
	}

	if (arg_given(args, "json"))
		report_json(scan);
	else
		print_report(scan);
	if (svg) {
		surface_print_svg(&scan->surface, scan->disk->dev->name,
				  svg->stream);
		failed |= outfile_commit(svg, failed ? &svg_problem : problem);
	}
	if (scan->next <= scan->last)
		return failure(
			problem,
			"%s\nThe scan stopped early; --cylinders %u-%u goes on from there.",
			problem->text, scan->next, scan->last);
	if (failed)
		return -1;
	return totals[SURFACE_BAD] ? STATUS_DAMAGED : STATUS_OK;
}

static int scan_device(const struct args *args, struct dev *dev,
		       struct problem *problem)
{
	struct disk disk = { .dev = dev };
	struct scan scan = { .disk = &disk,
			     .policy = WD_POLICY_NORMAL,
			     .thorough = arg_given(args, "thorough") };
	const char *path = arg_text(args, "svg");
	const struct named_file drawing = { path, "drawing", TYPE_SVG };
	struct outfile svg;
	int status;

	/* Opened now, so that a wrong path does not cost a whole scan. */
	if (arg_policy(args, &scan.policy, problem) ||
	    dev_check_files(dev, &drawing, 1, problem) ||
	    (path && outfile_open(&svg, path, problem)))
		return -1;
	status = scan_and_report(args, &disk, &scan, path ? &svg : NULL,
				 problem);
	scan_free(&scan);
	return status;
}

const struct verb scan_verb = {
	.name = "scan",
	.summary = "grade every sector by reading, and draw the surface",
	.operands = "DEV",
	.about =
		"Read every sector, retry those that fail, and draw a map by head and cylinder.\n"
		"Nothing is written, and nothing is kept: if the data matters, rescue it first.\n"
		"The exit status is 3 if a sector without a bad-block mark cannot be read.",
	.example = "wdtool scan /dev/wda --svg surface.svg",
	.flags = VERB_GEOMETRY | VERB_CHECKS_GEOMETRY | VERB_JSON,
	.options = options,
	.run_on = scan_device,
};
