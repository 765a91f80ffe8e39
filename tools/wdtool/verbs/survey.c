// SPDX-License-Identifier: GPL-2.0-only
/* wdtool survey: what the owner of a real card can send the project. */
#include <sys/utsname.h>

#include "lib/survey/survey.h"
#include "wdtool/verbs/verbs.h"

#define KEY_WIDTH 24

static void print_answer(const struct answer *answer, json_object *root)
{
	if (root && answer->word)
		json_add_text(root, answer->key, answer->word);
	else if (root)
		json_add_number(root, answer->key, answer->number);
	else if (answer->word)
		printf("%-*s%s\n", KEY_WIDTH, answer->key, answer->word);
	else
		printf("%-*s%u\n", KEY_WIDTH, answer->key, answer->number);
}

static void report(const struct survey *survey, bool json)
{
	json_object *root = json ? json_object_new_object() : NULL;
	struct utsname system;
	unsigned int i;

	print_answer(&(struct answer){ "wdtool", WD_VERSION, 0 }, root);
	if (!uname(&system))
		print_answer(&(struct answer){ "kernel", system.release, 0 },
			     root);
	for (i = 0; i < survey->nr_answers; i++)
		print_answer(&survey->answers[i], root);
	if (root)
		print_json(root);
}

static int survey_device(const struct args *args, struct dev *dev,
			 struct problem *problem)
{
	bool has_sector = args->nr_operands > 1;
	struct survey survey;
	struct chs damaged;
	struct disk disk;
	int result;

	if (has_sector && args->nr_operands != 4)
		return refuse(problem, "a sector is C H S, such as 312 2 9");
	if ((has_sector && arg_address(args, &(struct wd_geometry){ 0 },
				       &damaged, problem)) ||
	    arg_disk(args, dev, GEOMETRY_OPTIONAL, &disk, problem))
		return -1;
	result = survey_run(&disk, has_sector ? &damaged : NULL, &survey,
			    problem);
	report(&survey, arg_given(args, "json"));
	return result;
}

const struct verb survey_verb = {
	.name = "survey",
	.summary = "measure how a real card behaves, for a report",
	.operands = "DEV [C H S]",
	.about =
		"Gather the card's self-test, the drive's timings, and behaviour that no manual\n"
		"states. It only reads, and prints nothing of the disk's contents. C H S names\n"
		"a sector known to be bad, to show how the card treats errors. Send the output\n"
		"with the names of card and drive. Rescue a failing drive first.",
	.example = "wdtool survey /dev/wda",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.run_on = survey_device,
};
