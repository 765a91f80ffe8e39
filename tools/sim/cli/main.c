// SPDX-License-Identifier: GPL-2.0-only
/* wdsim: make and examine the files that hold modelled drives. */
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "sim/cli/commands.h"

static const struct command {
	const char *name;
	const char *operands;
	int min_operands, max_operands;
	bool has_options;
	int (*run)(char **operands, struct problem *problem);
	const char *summary;
} commands[] = {
	{ "create", "FILE [OPTION]...", 1, INT_MAX, true, command_create,
	  "make a drive on a card" },
	{ "faults", "FILE FAULTS", 2, 2, false, command_faults,
	  "add the faults that a text file lists" },
	{ "set", "FILE NAME=VALUE...", 2, INT_MAX, false, command_set,
	  "change switches" },
	{ "switches", "", 0, 0, false, command_switches,
	  "list switches: name, default, other values" },
	{ "export", "FILE RAW", 2, 2, false, command_export,
	  "write the stored data in logical order" },
	{ "track", "FILE C H", 3, 3, false, command_track,
	  "show sectors in slot order; * is marked bad" },
	{ "stats", "FILE", 1, 1, false, command_stats,
	  "show what has happened since create, as JSON" },
};

#define NR_COMMANDS (sizeof(commands) / sizeof(commands[0]))

static void print_help(void)
{
	puts("Usage: wdsim COMMAND [OPERAND]...\n"
	     "Make and examine models of an ST-506 drive on a WD1002, WD1003 or WD1006.\n"
	     "\nCommands:");
	for (size_t i = 0; i < NR_COMMANDS; i++)
		printf("  %-8s %-19s %s\n", commands[i].name,
		       commands[i].operands, commands[i].summary);
	puts("\nOptions of create, which needs one of the first two:\n"
	     "  --drive NAME         a drive that 'wdtool drives' lists\n"
	     "  --geometry C,H,S     cylinders, heads and sectors a track\n"
	     "  --card CARD          wd1002, wd1003 (default), wd1006 or wd1006-rll\n"
	     "  --formatted-by CARD  the card that formatted it, or 'other' (another make)\n"
	     "  --interleave N       slots from one sector to the next (default 3)\n"
	     "  --skew N             slots by which each head's sectors follow the last's\n"
	     "  --cylinder-skew N    the same from the last head to the next cylinder\n"
	     "  --first-sector 0|1   the number in a track's lowest ID (default 1)\n"
	     "  --sector-bytes N     the size that the IDs name; no card reads any but 512\n"
	     "  --image RAW          the data, in logical order (default zeros)\n"
	     "  --blank              leave it unformatted\n"
	     "  --faults FAULTS      a text file with one fault a line\n"
	     "  --seed N             equal seeds give equal runs (default 0)\n"
	     "  --command-us N       the card's delay before it can match an ID (default 300)\n"
	     "  --set NAME=VALUE     set a switch; may be repeated\n"
	     "\nExample:\n"
	     "  wdsim create st225.sim --drive ST-225 && wdtool probe sim:st225.sim\n"
	     "\nSee wdsim(1).");
}

static bool has_word(char **words, const char *word)
{
	for (; *words; words++)
		if (!strcmp(*words, word))
			return true;
	return false;
}

static int run_command(const struct command *command, int nr_operands,
		       char **words, struct problem *problem)
{
	if (nr_operands < command->min_operands ||
	    nr_operands > command->max_operands)
		return refuse(problem, "usage: wdsim %s %s", command->name,
			      command->operands);
	return command->run(command->has_options ? words : words + 1, problem);
}

static int run(int argc, char **argv, struct problem *problem)
{
	if (argc < 2)
		return refuse(problem, "no command; see 'wdsim --help'");
	if (has_word(argv + 1, "--help") || has_word(argv + 1, "-h")) {
		print_help();
		return 0;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("wdsim " WD_VERSION);
		return 0;
	}
	for (size_t i = 0; i < NR_COMMANDS; i++)
		if (!strcmp(argv[1], commands[i].name))
			return run_command(&commands[i], argc - 2, argv + 1,
					   problem);
	return refuse(problem, "no command is named '%s'; see 'wdsim --help'",
		      argv[1]);
}

int main(int argc, char **argv)
{
	struct problem problem;
	int result = streams_check(&problem) ? -1 : run(argc, argv, &problem);

	if (!result && (fflush(stdout) || ferror(stdout)))
		result = failure(&problem, "cannot write the output: %s",
				 strerror(errno));
	if (!result)
		return STATUS_OK;
	notice("%s", problem.text);
	return problem.status;
}
