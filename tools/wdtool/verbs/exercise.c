// SPDX-License-Identifier: GPL-2.0-only
/* wdtool exercise: a seek test and a spindle check, by reading only. */
#include <math.h>

#include "lib/exercise/exercise.h"
#include "wdtool/verbs/verbs.h"

#define DEFAULT_TIME_US (60 * SECOND_US)

/* The worst finding. All but the first give status 3. */
enum verdict {
	VERDICT_SOUND,
	VERDICT_UNCHECKED,
	VERDICT_SPEED,
	VERDICT_DRIFT,
	VERDICT_SEEK_ERRORS,
};

static const struct {
	const char *name, *text;
} verdicts[] = {
	[VERDICT_SOUND] = { "sound", "Nothing wrong was found." },
	[VERDICT_UNCHECKED] = { "unchecked",
				"Not every seek could be checked. See 'wdtool probe --cylinders' and 'wdtool scan'." },
	[VERDICT_SPEED] = { "wrong-speed",
			    "The spindle is off speed. Check the 12 V supply, and do not format the drive." },
	[VERDICT_DRIFT] = { "drift",
			    "The spindle's speed drifts. Let the drive warm up, check the 12 V supply, and test again." },
	[VERDICT_SEEK_ERRORS] = { "seek-errors",
				  "Seeks go wrong. Rescue the data; then try a slower step code, the last figure of --geometry." },
};

static double drift_percent(const struct plot_point *rpm)
{
	return 100 * (rpm->high - rpm->low) / plot_mean(rpm);
}

static enum verdict judge(const struct exercise *exercise)
{
	struct plot_point rpm = plot_total(&exercise->spindle);

	if (exercise->nr_errors)
		return VERDICT_SEEK_ERRORS;
	if (rpm.count && drift_percent(&rpm) > MAX_DRIFT_PERCENT)
		return VERDICT_DRIFT;
	if (rpm.count && fabs(plot_mean(&rpm) - SPINDLE_RPM) * 100 >
				 SPINDLE_RPM * MAX_SPEED_ERROR_PERCENT)
		return VERDICT_SPEED;
	if (exercise->nr_unchecked || !exercise->nr_seeks)
		return VERDICT_UNCHECKED;
	return VERDICT_SOUND;
}

static void print_words(const struct exercise *exercise)
{
	struct plot_point rpm = plot_total(&exercise->spindle);
	char duration[DURATION_SIZE];
	unsigned int i;

	puts("Distance  Seeks  Least   Mean   Most ms  Errors");
	for (i = 0; i < exercise->seeks.nr_points; i++) {
		const struct plot_point *point = &exercise->seeks.points[i];

		if (point->count)
			printf("%8u %6u %6.1f %6.1f %6.1f %10u\n", point->x,
			       point->count, point->low, plot_mean(point),
			       point->high, exercise->errors[i]);
	}
	putchar('\n');
	plot_print(&exercise->seeks, stdout);
	plot_print(&exercise->spindle, stdout);

	printf("Seeks    %u in %s on cylinders 0-%u; %u went wrong",
	       exercise->nr_seeks,
	       duration_text(exercise->elapsed_us, duration),
	       exercise->cylinders - 1, exercise->nr_errors);
	if (exercise->nr_unchecked)
		printf(", and %u more found no ID", exercise->nr_unchecked);
	if (rpm.count)
		printf("\nSpindle  %.0f rpm, from %.0f to %.0f: a drift of %.2f%%\n",
		       plot_mean(&rpm), rpm.low, rpm.high, drift_percent(&rpm));
	else
		puts("\nSpindle  could not be timed");
	printf("Verdict  %s\n", verdicts[judge(exercise)].text);
}

static void add_range(json_object *object, const struct plot_point *point)
{
	json_add_decimal(object, "least", point->low, 2);
	json_add_decimal(object, "mean", plot_mean(point), 2);
	json_add_decimal(object, "most", point->high, 2);
}

static void add_spindle(json_object *root, const struct plot *plot)
{
	struct plot_point rpm = plot_total(plot);
	json_object *spindle, *list;
	unsigned int i;

	if (!rpm.count) {
		json_add_text(root, "spindle", NULL);
		return;
	}
	spindle = json_add_object(root, "spindle");
	add_range(json_add_object(spindle, "rpm"), &rpm);
	json_add_decimal(spindle, "drift_percent", drift_percent(&rpm), 3);
	list = json_add_array(spindle, "samples");
	for (i = 0; i < plot->nr_points; i++) {
		json_object *item;

		if (!plot->points[i].count)
			continue;
		item = json_add_object(list, NULL);
		json_add_number(item, "seconds", plot->points[i].x);
		json_add_decimal(item, "rpm", plot_mean(&plot->points[i]), 2);
	}
}

static void report_json(const struct exercise *exercise)
{
	json_object *root = json_object_new_object(), *list;
	unsigned int i;

	json_add_geometry(json_add_object(root, "geometry"),
			  &exercise->disk->geometry);
	json_add_text(root, "verdict", verdicts[judge(exercise)].name);
	json_add_decimal(root, "seconds",
			 (double)exercise->elapsed_us / SECOND_US, 1);
	json_add_number(root, "cylinders_used", exercise->cylinders);
	json_add_number(root, "seeks", exercise->nr_seeks);
	json_add_number(root, "seek_errors", exercise->nr_errors);
	json_add_number(root, "unchecked", exercise->nr_unchecked);
	list = json_add_array(root, "distances");
	for (i = 0; i < exercise->seeks.nr_points; i++) {
		const struct plot_point *point = &exercise->seeks.points[i];
		json_object *item;

		if (!point->count)
			continue;
		item = json_add_object(list, NULL);
		json_add_number(item, "cylinders", point->x);
		json_add_number(item, "seeks", point->count);
		json_add_number(item, "errors", exercise->errors[i]);
		add_range(json_add_object(item, "ms"), point);
	}
	add_spindle(root, &exercise->spindle);
	print_json(root);
}

static int write_svg(const struct exercise *exercise, const char *path,
		     struct problem *problem)
{
	const unsigned int top = 70;
	struct outfile file;

	if (outfile_open(&file, path, problem))
		return -1;
	svg_begin(file.stream, top + 2 * PLOT_SVG_HEIGHT + SVG_MARGIN,
		  exercise->disk->dev->name);
	fprintf(file.stream,
		"<text x='%u' y='58' fill='#666c75'>%u of %u seeks went wrong. %s</text>\n",
		SVG_MARGIN, exercise->nr_errors, exercise->nr_seeks,
		verdicts[judge(exercise)].text);
	plot_print_svg(&exercise->seeks, top, file.stream);
	plot_print_svg(&exercise->spindle, top + PLOT_SVG_HEIGHT, file.stream);
	fputs("</svg>\n", file.stream);
	return outfile_commit(&file, problem);
}

static int run(const struct args *args, struct dev *dev,
	       struct problem *problem)
{
	const struct named_file svg = { arg_text(args, "svg"), "drawing",
					TYPE_SVG };
	struct disk disk;
	struct exercise exercise = { .disk = &disk,
				     .limit_us = DEFAULT_TIME_US };

	if (arg_duration(args, "time-limit", &exercise.limit_us, problem) ||
	    dev_check_files(dev, &svg, 1, problem) ||
	    arg_disk(args, dev, GEOMETRY_SURFACE, &disk, problem))
		return -1;
	catch_interrupts();
	if (exercise_run(&exercise, problem)) {
		if (!exercise.nr_seeks)
			return -1;
		return failure(
			problem,
			"%s\nThat came after %u seeks, of which %u went wrong.",
			problem->text, exercise.nr_seeks, exercise.nr_errors);
	}
	if (arg_given(args, "json"))
		report_json(&exercise);
	else
		print_words(&exercise);
	if (svg.name && write_svg(&exercise, svg.name, problem))
		return -1;
	return judge(&exercise) == VERDICT_SOUND ? STATUS_OK : STATUS_DAMAGED;
}

static const struct verb_option options[] = {
	{ "time-limit", "TIME", "run for 90s, 10m or 2h; the default is 1m" },
	{ "svg", "FILE", "also draw the plots as SVG" },
	{ 0 },
};

const struct verb exercise_verb = {
	.name = "exercise",
	.summary = "test the seeks and the spindle, by reading only",
	.operands = "DEV",
	.about =
		"Time seeks of each distance, check where each one ends, and follow the\n"
		"spindle's speed. Nothing is written, but it wears the drive: if the data\n"
		"matters, rescue it first. The exit status is 3 if something is wrong.",
	.example = "wdtool exercise /dev/wda --time-limit 10m --svg seeks.svg",
	.flags = VERB_GEOMETRY | VERB_CHECKS_GEOMETRY | VERB_JSON,
	.options = options,
	.run_on = run,
};
