// SPDX-License-Identifier: GPL-2.0-only
/* wdtool mend: a working copy of a damaged image, which other programs accept. */
#include <limits.h>
#include <unistd.h>

#include "lib/files/files.h"
#include "wdtool/verbs/verbs.h"

static const struct verb_option options[] = {
	{ "map", "MAPFILE", "the ddrescue map that tells what is missing" },
	{ "force", NULL, "replace OUTPUT if it exists" },
	{ 0 },
};

static int mend(const struct args *args, struct rescued *rescued,
		struct problem *problem)
{
	const char *output = args->operands[1];
	enum image_format format = image_format_of_name(output);
	char changes[PATH_MAX];
	const struct named_file files[] = {
		RESCUED_FILES(rescued),
		{ output, "working copy", image_file_types[format] },
		{ changes, "list of changes", TYPE_JSON },
	};

	snprintf(changes, sizeof(changes), "%s" READINGS_SUFFIX, output);
	if (!access(changes, F_OK) && strcmp(output, rescued->image.name) != 0)
		return refuse(
			problem,
			"%s is the image of a rescue, and no guess may go into one\nChoose another name.",
			output);
	snprintf(changes, sizeof(changes), "%s" CHANGES_SUFFIX, output);
	if (files_check(files, ARRAY_SIZE(files), NULL, problem))
		return -1;
	if (!access(output, F_OK) && !arg_given(args, "force"))
		return refuse(
			problem,
			"%s exists\nChoose another name, or replace it with --force.",
			output);
	if (image_settle_geometry(&rescued->image, rescued->nr_sectors,
				  &args->geometry.given, format, problem))
		return -1;
	catch_interrupts();
	return files_mend(rescued, output, changes, arg_given(args, "json"),
			  stdout, problem);
}

static int run(const struct args *args, struct problem *problem)
{
	struct rescued rescued;
	int status = rescued_open(&rescued, args->operands[0],
				  arg_text(args, "map"), problem);

	if (!status)
		status = mend(args, &rescued, problem);
	rescued_close(&rescued);
	return status;
}

const struct verb mend_verb = {
	.name = "mend",
	.summary = "write a working copy of a damaged image",
	.operands = "IMAGE OUTPUT",
	.about =
		"Write a copy of IMAGE that mtools, a kernel or an emulator accepts: lost FAT\n"
		"sectors come from the other FAT, lost partition tables and boot sectors are\n"
		"rebuilt, and best readings stand in for missing sectors. Every change is\n"
		"listed, also in OUTPUT" CHANGES_SUFFIX
		". OUTPUT may end in .vhd or .hdi.\n"
		"IMAGE is never changed: keep it, as the copy holds guesses.",
	.example = "wdtool mend disk.img work.img",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
