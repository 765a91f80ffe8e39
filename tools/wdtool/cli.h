/* SPDX-License-Identifier: GPL-2.0-only */
/* What a verb is, and how it gets at its command line and its device. */
#ifndef WDTOOL_CLI_H
#define WDTOOL_CLI_H

#include "lib/probe/probe.h"

#define MAX_OPTIONS 28
#define MAX_REPEATS 32

struct verb_option {
	const char *name; /* without the dashes */
	/* What the help calls it; NULL for a flag. With "...", it may be repeated. */
	const char *value;
	const char *help;
};

/* Options that many verbs share. */
enum verb_flag {
	VERB_GEOMETRY = 1 << 0, /* --drive, --geometry, --first-sector */
	VERB_JSON = 1 << 1, /* --json */
	VERB_WRITES = 1 << 2, /* opens DEV for writing, but for --dry-run */
	VERB_CHECKS_GEOMETRY = 1 << 3, /* --trust-geometry */
	VERB_FORMATS = 1 << 4, /* is refused by a DEV that cannot format */
};

struct args;

typedef int dev_job_fn(const struct args *args, struct dev *dev,
		       struct problem *problem);

struct verb {
	const char *name;
	const char *summary; /* one line, for the list of verbs */
	const char *operands; /* "DEV [C H S]": optional from the bracket on */
	const char *about; /* wrapped at 79 columns; no final line end */
	const char *example;
	unsigned int flags;
	const struct verb_option *options; /* ends with a NULL name */
	/*
	 * One of these; the second gets its first operand opened. They return
	 * an enum status, or -1 with @problem set. A verb that the boot floppy
	 * lacks has neither there: see tools/bootdisk/left_out.c.
	 */
	int (*run)(const struct args *args, struct problem *problem);
	dev_job_fn *run_on;
};

struct args {
	const struct verb *verb;
	char **operands;
	unsigned int nr_operands;
	const struct verb_option *options[MAX_OPTIONS];
	const char *values[MAX_OPTIONS];
	unsigned int nr_options;
	/* The values of the one option that may be repeated; ends with NULL. */
	const char *repeats[MAX_REPEATS + 1];
	unsigned int nr_repeats;
	char **words; /* the command as it was given; ends with NULL */
	char command[400]; /* the same for a shell, but with no geometry */
	struct geometry_request geometry; /* from --drive or --geometry */
};

/* Parse @argv, whose first word is the verb's name, and run the verb. */
int verb_run(const struct verb *verb, int argc, char **argv,
	     struct problem *problem);

/* The option's value, "" for a flag, or NULL if it was not given. */
const char *arg_text(const struct args *args, const char *name);
bool arg_given(const struct args *args, const char *name);

/* These leave their result alone if the option was not given. */
int arg_number(const struct args *args, const char *name, unsigned int min,
	       unsigned int max, unsigned int *value, struct problem *problem);
int arg_cylinders(const struct args *args, unsigned int nr_cylinders,
		  unsigned int *first, unsigned int *last,
		  struct problem *problem);
int arg_duration(const struct args *args, const char *name, uint64_t *us,
		 struct problem *problem);
int arg_policy(const struct args *args, enum wd_policy *policy,
	       struct problem *problem);

/* The operands C H S after DEV, within @geometry if that is set. */
int arg_address(const struct args *args, const struct wd_geometry *geometry,
		struct chs *at, struct problem *problem);

/* Open @name, run @job on it, and close it. */
int with_device(const struct args *args, const char *name, dev_job_fn *job,
		struct problem *problem);
/* geometry_choose(), by the options. */
int arg_disk(const struct args *args, struct dev *dev, enum geometry_need need,
	     struct disk *disk, struct problem *problem);

#endif
