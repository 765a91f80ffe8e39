// SPDX-License-Identifier: GPL-2.0-only
/* wdtool files: list an image's files, and get them out. */
#include <limits.h>
#include <unistd.h>

#include "lib/files/files.h"
#include "wdtool/verbs/verbs.h"

static const struct verb_option options[] = {
	{ "map", "MAPFILE", "the ddrescue map that tells what is missing" },
	{ "extract", "DIR", "write the files there; it must be new or empty" },
	{ "deleted", NULL, "add deleted FAT files" },
	{ "dfxml", NULL, "report as Digital Forensics XML" },
	{ 0 },
};

static int list(const struct args *args, struct rescued *rescued,
		struct problem *problem)
{
	const struct named_file files[] = { RESCUED_FILES(rescued) };
	struct files_options chosen = {
		.deleted = arg_given(args, "deleted"),
		.directory = arg_text(args, "extract"),
	};
	char changes[PATH_MAX];

	if (files_check(files, ARRAY_SIZE(files), NULL, problem))
		return -1;
	if (arg_given(args, "json"))
		chosen.format = LISTING_JSON;
	if (arg_given(args, "dfxml"))
		chosen.format = LISTING_DFXML;
	snprintf(changes, sizeof(changes), "%s" CHANGES_SUFFIX,
		 rescued->image.name);
	if (!access(changes, F_OK))
		notice("warning: %s is a working copy, in which guesses pass for good\nList the rescued image to see which files are whole.",
		       rescued->image.name);
	return files_list(rescued, &chosen, stdout, problem);
}

static int run(const struct args *args, struct problem *problem)
{
	struct rescued rescued;
	int status;

	if (arg_given(args, "json") && arg_given(args, "dfxml"))
		return refuse(problem, "give --json or --dfxml, not both");
	status = rescued_open(&rescued, args->operands[0],
			      arg_text(args, "map"), problem);
	if (!status)
		status = list(args, &rescued, problem);
	rescued_close(&rescued);
	return status;
}

const struct verb files_verb = {
	.name = "files",
	.summary = "list an image's files, DOS or Unix, and get them out",
	.operands = "IMAGE",
	.about =
		"List the files of every FAT, Minix, Xenix, System V, Coherent and ext2 volume\n"
		"in IMAGE, with the state of each. Lost tables, boot sectors and directories\n"
		"are worked around. --extract also writes DIR/" MANIFEST_NAME
		", with each file's\n"
		"SHA-256 and the bytes that are missing or guessed. IMAGE is never changed.\n"
		"The image of a wdtool rescue needs no --map.",
	.example = "wdtool files disk.img --extract disk-files",
	.flags = VERB_JSON,
	.options = options,
	.run = run,
};
