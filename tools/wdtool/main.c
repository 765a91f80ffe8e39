// SPDX-License-Identifier: GPL-2.0-only
/* wdtool: find the verb, run it, and turn its outcome into an exit status. */
#include <errno.h>

#include "wdtool/verbs/verbs.h"

/* clang-format off */
static const struct verb *const verbs[] = {
	&attach_verb,
	&probe_verb,
	&rescue_verb,
	&files_verb,
	&mend_verb,
	&merge_verb,
	&verify_verb,
	&convert_verb,
	&restore_verb,
	&info_verb,
	&scan_verb,
	&exercise_verb,
	&defects_verb,
	&format_verb,
	&tune_verb,
	&interleave_verb,
	&refresh_verb,
	&drives_verb,
	&survey_verb,
	&diag_verb,
	&sector_verb,
	&park_verb,
	&revive_verb,
	&serve_verb,
	&menu_verb,
};
/* clang-format on */

static void print_help(void)
{
	size_t i;

	puts("Usage: wdtool VERB DEV [options]\n\n"
	     "Identify, rescue and format disks on WD1003 and WD1006 controllers.\n"
	     "DEV is /dev/wdX, a model as sim:FILE, or a link: serial:TTY[,BAUD] or\n"
	     "exec:COMMAND.\n\nVerbs:");
	for (i = 0; i < ARRAY_SIZE(verbs); i++)
		printf("  %-12s%s\n", verbs[i]->name, verbs[i]->summary);
	puts("\nExit status: 0 done and whole; 1 failed; 2 wrong usage or input;\n"
	     "3 done, but some sectors are bad or missing.\n\n"
	     "See 'wdtool VERB --help' and wdtool(8).");
}

static int start(const struct verb *verb, int argc, char **argv,
		 struct problem *problem)
{
	if (verb->run || verb->run_on)
		return verb_run(verb, argc, argv, problem);
	return refuse(
		problem,
		"the boot floppy has no room for '%s'\nRun it on the machine at the other end of the cable, or from the boot CD.",
		verb->name);
}

static int dispatch(int argc, char **argv, struct problem *problem)
{
	size_t i;

	if (streams_check(problem))
		return -1;
	if (argc < 1)
		return refuse(problem, "no verb given; see 'wdtool --help'");
	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") ||
	    !strcmp(argv[0], "help")) {
		print_help();
		return STATUS_OK;
	}
	if (!strcmp(argv[0], "--version")) {
		puts("wdtool " WD_VERSION);
		return STATUS_OK;
	}
	for (i = 0; i < ARRAY_SIZE(verbs); i++)
		if (!strcmp(argv[0], verbs[i]->name))
			return start(verbs[i], argc, argv, problem);
	return refuse(problem, "unknown verb '%s'; see 'wdtool --help'",
		      argv[0]);
}

int run_command(int argc, char **argv)
{
	struct problem problem = { STATUS_FAILED, "failed" };
	int status = dispatch(argc, argv, &problem);

	if (status >= 0)
		return status;
	fflush(stdout);
	notice("%s", problem.text);
	return problem.status;
}

int main(int argc, char **argv)
{
	int status;

	json_start();
	status = run_command(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout)) {
		notice("cannot write the output: %s", strerror(errno));
		return STATUS_FAILED;
	}
	return status;
}
