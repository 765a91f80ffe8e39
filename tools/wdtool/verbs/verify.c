// SPDX-License-Identifier: GPL-2.0-only
/* wdtool verify: is an image still as its rescue left it? */
#include <limits.h>
#include <unistd.h>

#include "lib/rescue/rescue.h"
#include "wdtool/verbs/verbs.h"

static const struct verb_option options[] = {
	{ "svg", "FILE", "draw the rescue's surface map there" },
	{ 0 },
};

struct verification {
	char report[PATH_MAX];
	char sha256[SHA256_TEXT_SIZE];
	const char *recorded;
	u32 nr_sectors, nr_missing;
	bool matches;
};

static int draw(const struct args *args, struct problem *problem)
{
	const char *svg = arg_text(args, "svg");
	struct rescued rescued;
	int err = rescued_open(&rescued, args->operands[0], NULL, problem);
	const struct named_file files[] = {
		RESCUED_FILES(&rescued),
		{ svg, "drawing", TYPE_SVG },
	};

	if (!err)
		err = files_check(files, ARRAY_SIZE(files), NULL, problem);
	if (!err && !rescued.image.geometry.cylinders)
		err = refuse(
			problem,
			"%s does not have the size of its geometry, so it cannot be drawn",
			args->operands[0]);
	if (!err)
		err = rescued_draw(&rescued, svg, problem);
	rescued_close(&rescued);
	return err;
}

static void print_as_json(const char *image, const struct verification *result)
{
	json_object *root = json_object_new_object();

	json_add_text(root, "image", image);
	json_add_text(root, "report", result->report);
	json_add_bool(root, "matches", result->matches);
	json_add_text(root, "sha256", result->sha256);
	json_add_text(root, "recorded", result->recorded);
	json_add_number(root, "missing", result->nr_missing);
	print_json(root);
}

static void print_as_text(const char *image, const struct verification *result)
{
	print_safely(stdout, image);
	printf(" %s\nSHA-256   %s\n",
	       result->matches ? "is as the rescue left it." :
				 "has CHANGED since its rescue.",
	       result->sha256);
	if (!result->matches)
		printf("Recorded  %s\n", result->recorded);
	if (result->nr_missing)
		printf("The rescue did not get %u of its %u sectors.\n",
		       result->nr_missing, result->nr_sectors);
}

static int read_record(json_object *heading, struct verification *result,
		       struct problem *problem)
{
	json_object *counts = json_object_object_get(heading, "counts");

	result->recorded = json_member_text(heading, "sha256");
	result->nr_sectors =
		json_object_get_int(json_object_object_get(counts, "total"));
	result->nr_missing =
		result->nr_sectors -
		json_object_get_int(json_object_object_get(counts, "saved"));
	if (!heading)
		return refuse(
			problem,
			"cannot read %s, which has the hash to compare with\nKeep an image and its report together.",
			result->report);
	if (!strcmp(json_member_text(heading, "state"),
		    ending_names[END_RUNNING]))
		return refuse(
			problem,
			"%s has no hash: its rescue is running, or was killed\nRun the rescue again to its end.",
			result->report);
	if (strlen(result->recorded) != SHA256_TEXT_SIZE - 1 ||
	    strspn(result->recorded, "0123456789abcdef") !=
		    SHA256_TEXT_SIZE - 1)
		return refuse(problem,
			      "%s is damaged, or is not the report of a rescue",
			      result->report);
	return 0;
}

static int verify(const struct args *args, const struct image *image,
		  struct verification *result, struct problem *problem)
{
	const struct named_file report = { result->report, "report",
					   TYPE_INPUT };
	json_object *heading = report_read_heading(result->report);
	int err = files_check(&report, 1, NULL, problem) ||
		  read_record(heading, result, problem) ||
		  (arg_given(args, "svg") && draw(args, problem)) ||
		  image_hash(image, result->sha256, NULL, problem);

	if (!err) {
		result->matches = !strcmp(result->sha256, result->recorded);
		(arg_given(args, "json") ? print_as_json :
					   print_as_text)(image->name, result);
	}
	json_object_put(heading);
	if (err)
		return -1;
	return result->matches ? STATUS_OK : STATUS_DAMAGED;
}

static int run(const struct args *args, struct problem *problem)
{
	struct verification result = { 0 };
	struct image image;
	int status;

	if (image_open(&image, args->operands[0], problem))
		return -1;
	snprintf(result.report, sizeof(result.report), "%s" REPORT_SUFFIX,
		 image.name);
	status = verify(args, &image, &result, problem);
	image_close(&image);
	return status;
}

const struct verb verify_verb = {
	.name = "verify",
	.summary = "check an image against the hash in its report",
	.operands = "IMAGE",
	.about =
		"Compare the SHA-256 of IMAGE with the one in IMAGE.report.json. The status is 0\n"
		"if they are equal, and 3 if not. Nothing is changed, and no drive is needed.",
	.example = "wdtool verify disk.img --svg surface.svg",
	.flags = VERB_JSON,
	.options = options,
	.run = run,
};
