// SPDX-License-Identifier: GPL-2.0-only
/* A verb's command line: parsing, help, and the options that verbs share. */
#include <assert.h>
#include <getopt.h>
#include <stdlib.h>

#include "wdtool/cli.h"

static const struct verb_option geometry_options[] = {
	{ "drive", "NAME", "the drive, as 'wdtool drives' lists it" },
	{ "geometry", "C,H,S", "its geometry; [,precomp[,landing[,step]]]" },
	{ "first-sector", "0|1", "the number of a track's first sector" },
	{ 0 },
};

static const struct verb_option trust_options[] = {
	{ "trust-geometry", NULL, "go by it although the disk contradicts it" },
	{ 0 },
};

static const struct verb_option json_options[] = {
	{ "json", NULL, "report as JSON" },
	{ 0 },
};

static const struct verb_option help_options[] = {
	{ "help", NULL, "show this help" },
	{ 0 },
};

static void offer(struct args *args, const struct verb_option *option)
{
	for (; option && option->name; option++) {
		assert(args->nr_options < MAX_OPTIONS);
		args->options[args->nr_options++] = option;
	}
}

static void print_help(const struct args *args)
{
	const struct verb *verb = args->verb;
	unsigned int i;

	printf("Usage: wdtool %s %s%s[options]\n\n%s\n\nOptions:\n", verb->name,
	       verb->operands, *verb->operands ? " " : "", verb->about);
	for (i = 0; i < args->nr_options; i++) {
		const struct verb_option *option = args->options[i];
		int width = printf("  --%s %s", option->name,
				   option->value ? option->value : "");

		printf("%*s%s\n", width < 25 ? 25 - width : 1, "",
		       option->help);
	}
	printf("\nExample:\n  %s\n\nSee wdtool(8).\n", verb->example);
}

static int misuse(const struct args *args, struct problem *problem)
{
	return refuse(problem, "%s; see 'wdtool %s --help'", problem->text,
		      args->verb->name);
}

static int find_option(const struct args *args, const char *name, size_t length)
{
	unsigned int i;

	for (i = 0; i < args->nr_options; i++)
		if (!strncmp(args->options[i]->name, name, length) &&
		    !args->options[i]->name[length])
			return (int)i;
	return -1;
}

/* No abbreviations: --f must not mean --force, and new options come along. */
static bool spelled_out(const struct args *args, const char *word)
{
	return !strncmp(word, "--", 2) &&
	       find_option(args, word + 2, strcspn(word + 2, "=")) >= 0;
}

static int take_option(struct args *args, int index, const char *value,
		       struct problem *problem)
{
	const struct verb_option *option = args->options[index];

	if (value && strstr(option->value, "...")) {
		if (args->nr_repeats == MAX_REPEATS)
			return refuse(problem,
				      "--%s is given more than %u times",
				      option->name, MAX_REPEATS);
		args->repeats[args->nr_repeats++] = value;
	} else if (value && args->values[index]) {
		return refuse(problem, "--%s is given twice", option->name);
	}
	args->values[index] = value ? value : "";
	return 0;
}

static int parse_options(struct args *args, int argc, char **argv,
			 struct problem *problem)
{
	struct option longs[MAX_OPTIONS + 1] = { 0 };
	int found, index = 0;
	unsigned int i;

	for (i = 0; i < args->nr_options; i++) {
		longs[i].name = args->options[i]->name;
		longs[i].has_arg = args->options[i]->value != NULL;
	}
	optind = 0;
	/* With "-", words stay in place and operands come back as 1. */
	for (i = 1;
	     (found = getopt_long(argc, argv, "-:h", longs, &index)) >= 0;
	     i = optind) {
		if (found == 1)
			args->operands[args->nr_operands++] = optarg;
		else if (found == 'h')
			args->values[args->nr_options - 1] = "";
		else if (found == ':')
			return refuse(problem, "%s needs a value", argv[i]);
		else if (found || !spelled_out(args, argv[i]))
			return refuse(problem, "unknown option '%s'", argv[i]);
		else if (take_option(args, index, optarg, problem))
			return -1;
	}
	while (optind < argc)
		args->operands[args->nr_operands++] = argv[optind++];
	return 0;
}

static int count_operands(const struct args *args, struct problem *problem)
{
	const struct verb *verb = args->verb;
	const char *word = verb->operands;
	unsigned int i;

	for (i = 0; i < args->nr_operands; i++) {
		if (!*word)
			return refuse(problem, "unexpected '%s'",
				      args->operands[i]);
		word = strchrnul(word, ' ');
		word += strspn(word, " ");
	}
	if (*word && word < strchrnul(verb->operands, '['))
		return refuse(problem, "%s needs %s", verb->name,
			      verb->operands);
	return 0;
}

static void print_word(FILE *stream, const char *word)
{
	const char *plain = "+,-./:=_0123456789abcdefghijklmnopqrstuvwxyz"
			    "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
	const char *quote = !*word || word[strspn(word, plain)] ? "'" : "";

	fprintf(stream, " %s", quote);
	for (; *word; word++)
		fprintf(stream, *word == '\'' ? "'\\'%c" : "%c", *word);
	fputs(quote, stream);
}

/* How many words name a geometry here: 0, 1 or 2. */
static int geometry_words(const char *word)
{
	const struct verb_option *option;

	if (!strcmp(word, "--cmos"))
		return 1;
	for (option = geometry_options; option->name; option++) {
		size_t length = strlen(option->name) + 2;

		if (!strncmp(word, "--", 2) && strcspn(word, "=") == length &&
		    !strncmp(word + 2, option->name, length - 2))
			return word[length] ? 1 : 2;
	}
	return 0;
}

/* For the advice to run it with another geometry. False if it is too long. */
static bool quote_command(struct args *args)
{
	FILE *stream = fmemopen(args->command, sizeof(args->command) - 1, "w");
	char **word = args->words + 1;

	if (!stream)
		return false;
	fputs("wdtool", stream);
	while (*word) {
		int skip = geometry_words(*word);

		if (!skip)
			print_word(stream, *word);
		word += skip == 2 && word[1] ? 2 : 1;
	}
	fclose(stream);
	return strlen(args->command) < sizeof(args->command) - 2;
}

static int parse_numbering(struct args *args, struct problem *problem)
{
	struct geometry_request *request = &args->geometry;
	unsigned int first = 1;

	if (arg_number(args, "first-sector", 0, 1, &first, problem))
		return -1;
	request->numbering_given = arg_given(args, "first-sector");
	request->given.zero_based = !first;
	return 0;
}

static int parse_geometry(struct args *args, struct problem *problem)
{
	struct geometry_request *request = &args->geometry;
	const char *name = arg_text(args, "drive");
	const char *text = arg_text(args, "geometry");
	char nearest[DRIVE_SUGGESTION_SIZE];

	request->trust = arg_given(args, "trust-geometry");
	request->command = quote_command(args) ? args->command : NULL;
	if (name && text)
		return refuse(problem, "give --drive or --geometry, not both");
	if (text)
		return geometry_parse(text, &request->given, problem);
	if (!name)
		return 0;

	request->type = drive_find(name);
	if (!request->type)
		return refuse(
			problem,
			"unknown drive '%.60s'%s\nSee 'wdtool drives', or give --geometry C,H,S.",
			name, drive_suggest(name, nearest));
	request->given = geometry_of_drive(request->type);
	return 0;
}

/* Operands move down in @argv, over words that have been read. */
static int parse_and_run(const struct verb *verb, int argc, char **argv,
			 char **words, struct problem *problem)
{
	struct args args = { .verb = verb, .operands = argv, .words = words };

	offer(&args, verb->options);
	if (verb->flags & VERB_GEOMETRY)
		offer(&args, geometry_options);
	if (verb->flags & VERB_CHECKS_GEOMETRY)
		offer(&args, trust_options);
	if (verb->flags & VERB_JSON)
		offer(&args, json_options);
	offer(&args, help_options);

	if (parse_options(&args, argc, argv, problem))
		return misuse(&args, problem);
	if (arg_given(&args, "help")) {
		print_help(&args);
		return STATUS_OK;
	}
	if (count_operands(&args, problem))
		return misuse(&args, problem);
	if (parse_geometry(&args, problem) || parse_numbering(&args, problem))
		return -1;
	if (verb->run_on)
		return with_device(&args, args.operands[0], verb->run_on,
				   problem);
	return verb->run(&args, problem);
}

int verb_run(const struct verb *verb, int argc, char **argv,
	     struct problem *problem)
{
	char **words = allocate(argc + 2, sizeof(*words), problem);
	int status;

	if (!words)
		return -1;
	words[0] = "wdtool";
	memcpy(words + 1, argv, argc * sizeof(*words));
	status = parse_and_run(verb, argc, argv, words, problem);
	free(words);
	return status;
}

const char *arg_text(const struct args *args, const char *name)
{
	int index = find_option(args, name, strlen(name));

	return index < 0 ? NULL : args->values[index];
}

bool arg_given(const struct args *args, const char *name)
{
	return arg_text(args, name) != NULL;
}

int arg_number(const struct args *args, const char *name, unsigned int min,
	       unsigned int max, unsigned int *value, struct problem *problem)
{
	const char *text = arg_text(args, name);
	char what[40];

	if (!text)
		return 0;
	snprintf(what, sizeof(what), "--%s", name);
	return parse_number(text, what, min, max, value, problem);
}

int arg_cylinders(const struct args *args, unsigned int nr_cylinders,
		  unsigned int *first, unsigned int *last,
		  struct problem *problem)
{
	const char *text = arg_text(args, "cylinders");

	if (!text || parse_range(text, nr_cylinders - 1, first, last))
		return 0;
	return refuse(
		problem,
		"--cylinders must be FIRST-LAST or one cylinder, within 0-%u, not '%s'",
		nr_cylinders - 1, text);
}

int arg_duration(const struct args *args, const char *name, uint64_t *us,
		 struct problem *problem)
{
	const char *text = arg_text(args, name);

	if (!text || parse_duration(text, us))
		return 0;
	return refuse(
		problem,
		"--%s must be a whole number above 0, like 90s, 10m or 2h, not '%s'",
		name, text);
}

int arg_policy(const struct args *args, enum wd_policy *policy,
	       struct problem *problem)
{
	const char *text = arg_text(args, "policy");
	enum wd_policy i;

	if (!text)
		return 0;
	for (i = WD_POLICY_GENTLE; i < WD_NR_POLICIES; i++) {
		if (!strcasecmp(text, wd_policy_names[i])) {
			*policy = i;
			return 0;
		}
	}
	return refuse(problem,
		      "--policy must be gentle, normal or stubborn, not '%s'",
		      text);
}

int arg_address(const struct args *args, const struct wd_geometry *geometry,
		struct chs *at, struct problem *problem)
{
	struct wd_geometry limit = *geometry;

	if (!limit.cylinders)
		limit = geometry_plain(WD_MAX_CYLINDERS, WD_MAX_HEADS,
				       WD_MAX_SECTORS);
	if (parse_number(args->operands[1], "the cylinder", 0,
			 limit.cylinders - 1U, &at->cylinder, problem) ||
	    parse_number(args->operands[2], "the head", 0, limit.heads - 1U,
			 &at->head, problem))
		return -1;
	/* The operand is the number in the ID. */
	if (parse_number(args->operands[3], "the sector", !geometry->zero_based,
			 limit.sectors - geometry->zero_based, &at->sector,
			 problem))
		return -1;
	at->sector += geometry->zero_based;
	return 0;
}

int with_device(const struct args *args, const char *name, dev_job_fn *job,
		struct problem *problem)
{
	bool writes = args->verb->flags & VERB_WRITES &&
		      !arg_given(args, "dry-run");
	struct dev *dev = dev_open(name, writes ? DEV_WRITE : DEV_READ,
				   problem);
	int status;

	if (!dev)
		return -1;
	if ((args->verb->flags & VERB_FORMATS) && dev->cannot_format)
		status = failure(problem, "%s: %s", name, dev->cannot_format);
	else
		status = job(args, dev, problem);
	dev_close(dev);
	return status;
}

int arg_disk(const struct args *args, struct dev *dev, enum geometry_need need,
	     struct disk *disk, struct problem *problem)
{
	struct geometry_request request = args->geometry;

	request.need = need;
	return geometry_choose(disk, dev, &request, problem);
}
