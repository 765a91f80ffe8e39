// SPDX-License-Identifier: GPL-2.0-only
/* The commands that make or change a wdsim file. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/base/base.h"
#include "sim/cli/commands.h"
#include "sim/cli/operands.h"

#define MAX_FAULTS_FILE_BYTES (32 << 20)

struct request {
	struct wdsim_options options;
	const char *path;
	const char *faults_path;
	char switches[4096];
};

static const struct option create_options[] = {
	{ "drive", required_argument, NULL, 'd' },
	{ "geometry", required_argument, NULL, 'g' },
	{ "card", required_argument, NULL, 'c' },
	{ "formatted-by", required_argument, NULL, 'F' },
	{ "interleave", required_argument, NULL, 'i' },
	{ "skew", required_argument, NULL, 'k' },
	{ "cylinder-skew", required_argument, NULL, 'K' },
	{ "first-sector", required_argument, NULL, '1' },
	{ "sector-bytes", required_argument, NULL, 'z' },
	{ "image", required_argument, NULL, 'I' },
	{ "blank", no_argument, NULL, 'b' },
	{ "faults", required_argument, NULL, 'f' },
	{ "seed", required_argument, NULL, 'r' },
	{ "command-us", required_argument, NULL, 'u' },
	{ "set", required_argument, NULL, 's' },
	{ NULL, 0, NULL, 0 }
};

static int copy_lines(struct text *text, char **lines, struct problem *problem)
{
	size_t size;
	FILE *copy = open_memstream(lines, &size);
	int result;

	if (!copy)
		return out_of_memory(problem);
	while ((result = text_next(text, problem)) > 0)
		fprintf(copy, "%s\n", text->line);
	if (fclose(copy) && !result)
		return out_of_memory(problem);
	return result;
}

/* The caller frees *@lines, even after a failure. */
static int read_faults(const char *path, char **lines, struct problem *problem)
{
	struct text text;
	int result;

	if (text_open(&text, path, MAX_FAULTS_FILE_BYTES, problem))
		return -1;
	result = copy_lines(&text, lines, problem);
	text_close(&text);
	return result;
}

/* The model knows the line of a bad fault, but not the name of its file. */
static int blame_file(const struct wdsim_error *error, const char *path,
		      struct problem *problem)
{
	if (!strncmp(error->text, "line ", strlen("line ")))
		return refuse(problem, "%s, %s", path, error->text);
	return model_problem(error, problem);
}

static int small_number(const char *text, const char *what, unsigned int min,
			unsigned int *value, struct problem *problem)
{
	uint64_t number;

	if (model_number(text, what, min, WDSIM_MAX_SLOTS, &number, problem))
		return -1;
	*value = number;
	return 0;
}

static int read_first_sector(const char *text, struct wdsim_options *options,
			     struct problem *problem)
{
	uint64_t first;

	if (model_number(text, "--first-sector", 0, 1, &first, problem))
		return -1;
	options->from_sector_0 = !first;
	return 0;
}

static int read_sector_bytes(const char *text, struct wdsim_options *options,
			     struct problem *problem)
{
	uint64_t bytes;

	if (model_number(text, "--sector-bytes", 128, 1024, &bytes, problem))
		return -1;
	if (bytes & (bytes - 1))
		return refuse(
			problem,
			"--sector-bytes takes 128, 256, 512 or 1024, not '%s'",
			text);
	options->other_size = bytes != WDSIM_SECTOR_BYTES;
	return 0;
}

static int read_geometry(const char *text, struct wdsim_geometry *geometry,
			 struct problem *problem)
{
	uint32_t *parts[] = { &geometry->cylinders, &geometry->heads,
			      &geometry->sectors };
	const char *rest = text;

	for (int i = 0; i < 3; i++) {
		size_t digits = strspn(rest += strspn(rest, " "), "0123456789");
		char after = rest[digits];

		if (!digits || digits > 9 ||
		    (i < 2 ? !after || !strchr(",xX/", after) : after != '\0'))
			return refuse(
				problem,
				"--geometry takes cylinders, heads and sectors, as in 615,4,17, not '%s'",
				text);
		*parts[i] = strtoul(rest, NULL, 10);
		rest += digits + 1;
	}
	return 0;
}

static int add_switch(struct request *request, const char *prefix,
		      const char *text, struct problem *problem)
{
	size_t used = strlen(request->switches);
	size_t room = sizeof(request->switches) - used;

	if ((size_t)snprintf(request->switches + used, room, "%s%s ", prefix,
			     text) >= room)
		return refuse(problem,
			      "the switches are longer than %zu characters",
			      sizeof(request->switches));
	return 0;
}

static int take_option(struct request *request, int letter,
		       struct problem *problem)
{
	struct wdsim_options *options = &request->options;

	switch (letter) {
	case 'd':
		options->drive = optarg;
		return 0;
	case 'g':
		return read_geometry(optarg, &options->geometry, problem);
	case 'c':
		options->card = optarg;
		return 0;
	case 'F':
		options->formatted_by = optarg;
		return 0;
	case 'i':
		return small_number(optarg, "--interleave", 1,
				    &options->interleave, problem);
	case 'k':
		return small_number(optarg, "--skew", 0, &options->skew,
				    problem);
	case 'K':
		return small_number(optarg, "--cylinder-skew", 0,
				    &options->cylinder_skew, problem);
	case '1':
		return read_first_sector(optarg, options, problem);
	case 'z':
		return read_sector_bytes(optarg, options, problem);
	case 'I':
		options->image = optarg;
		return 0;
	case 'b':
		options->blank = true;
		return 0;
	case 'f':
		if (request->faults_path)
			return refuse(
				problem,
				"--faults is given twice; 'wdsim faults' adds a second file");
		request->faults_path = optarg;
		return 0;
	case 'r':
		return model_number(optarg, "--seed", 0, UINT64_MAX,
				    &options->seed, problem);
	case 'u':
		return add_switch(request, "command-us=", optarg, problem);
	default:
		return add_switch(request, "", optarg, problem);
	}
}

static int read_request(char **words, struct request *request,
			struct problem *problem)
{
	bool has_geometry = false;
	int count = 0, letter;

	while (words[count])
		count++;
	while ((letter = getopt_long(count, words, ":", create_options,
				     NULL)) != -1) {
		if (letter == ':')
			return refuse(problem, "%s needs a value",
				      words[optind - 1]);
		if (letter == '?')
			return refuse(
				problem,
				"create has no option '%s'; see 'wdsim --help'",
				words[optind - 1]);
		if (take_option(request, letter, problem))
			return -1;
		has_geometry |= letter == 'g';
	}
	if (optind != count - 1)
		return refuse(problem,
			      "create takes one FILE; see 'wdsim --help'");
	if (has_geometry == !!request->options.drive)
		return refuse(
			problem,
			"create needs either --drive NAME or --geometry C,H,S");
	request->path = words[optind];
	request->options.switches = request->switches;
	return 0;
}

static void mention_short_image(const char *path, const char *image)
{
	struct wdsim_geometry geometry;
	struct wdsim_error error;
	struct wdsim *disk;
	struct stat st;

	if (stat(image, &st) || !S_ISREG(st.st_mode))
		return;
	disk = wdsim_open(path, WDSIM_VIEW, &error);
	if (!disk)
		return;
	geometry = wdsim_geometry(disk);
	wdsim_close(disk);
	if (st.st_size / WDSIM_SECTOR_BYTES <
	    (off_t)geometry.cylinders * geometry.heads * geometry.sectors)
		notice("%s is smaller than the drive; the rest holds zeros",
		       image);
}

int command_create(char **words, struct problem *problem)
{
	struct request request = { 0 };
	struct wdsim_error error;
	char *faults = NULL;
	int result = read_request(words, &request, problem);

	if (!result && request.faults_path)
		result = read_faults(request.faults_path, &faults, problem);
	request.options.faults = faults;
	if (!result && wdsim_create(request.path, &request.options, &error))
		result = blame_file(&error, request.faults_path, problem);
	if (!result && request.options.image)
		mention_short_image(request.path, request.options.image);
	free(faults);
	return result;
}

int command_faults(char **operands, struct problem *problem)
{
	struct wdsim *disk = open_model(operands[0], WDSIM_CHANGE, problem);
	struct wdsim_error error;
	char *faults = NULL;
	int result;

	if (!disk)
		return -1;
	result = read_faults(operands[1], &faults, problem);
	if (!result && wdsim_add_faults(disk, faults, &error))
		result = blame_file(&error, operands[1], problem);
	free(faults);
	wdsim_close(disk);
	return result;
}

int command_set(char **operands, struct problem *problem)
{
	struct request request = { 0 };
	struct wdsim_error error;
	struct wdsim *disk;
	int result = 0;

	for (char **setting = operands + 1; *setting; setting++)
		if (add_switch(&request, "", *setting, problem))
			return -1;
	disk = open_model(operands[0], WDSIM_CHANGE, problem);
	if (!disk)
		return -1;
	if (wdsim_set(disk, request.switches, &error))
		result = model_problem(&error, problem);
	wdsim_close(disk);
	return result;
}
