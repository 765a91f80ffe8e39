/* SPDX-License-Identifier: GPL-2.0-only */
/* What a verb is, and how it gets at its command line and its device. */
#ifndef WDTOOL_CLI_H
#define WDTOOL_CLI_H

#include "lib/device/device.h"

#define MAX_OPTIONS 24

struct verb_option {
	const char *name; /* without the dashes */
	const char *value; /* what the help calls it; NULL for a plain flag */
	const char *help;
};

/* Options that many verbs share. */
enum verb_flag {
	VERB_GEOMETRY = 1 << 0, /* --drive NAME, --geometry C,H,S */
	VERB_JSON = 1 << 1, /* --json */
};

struct args;

struct verb {
	const char *name;
	const char *summary; /* one line, for the list of verbs */
	const char *operands; /* "DEV IMAGE MAPFILE" */
	unsigned int min_operands;
	unsigned int max_operands;
	const char *about; /* wrapped at 79 columns; no final line end */
	const char *example;
	unsigned int flags;
	const struct verb_option *options; /* ends with a NULL name */
	/* Returns an enum status, or -1 with @problem set. */
	int (*run)(const struct args *args, struct problem *problem);
};

struct args {
	const struct verb *verb;
	char **operands;
	unsigned int nr_operands;
	const struct verb_option *options[MAX_OPTIONS];
	const char *values[MAX_OPTIONS];
	unsigned int nr_options;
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
int arg_geometry(const struct args *args, struct wd_geometry *geometry,
		 const struct drive_type **drive, struct problem *problem);

/* Open @name; --drive or --geometry, if given, replaces dev->geometry. */
struct dev *open_device(const struct args *args, const char *name,
			enum dev_mode mode, struct problem *problem);
/* Open the first operand, run @job on it, and close it. */
int with_device(const struct args *args, enum dev_mode mode,
		int (*job)(const struct args *args, struct dev *dev,
			   struct problem *problem),
		struct problem *problem);
/* Refuse to go on without a geometry. */
int need_geometry(const struct dev *dev, struct problem *problem);

#endif
