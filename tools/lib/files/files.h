/* SPDX-License-Identifier: GPL-2.0-only */
/* Getting the files out of an image, and making a working copy of it. */
#ifndef LIB_FILES_H
#define LIB_FILES_H

#include "lib/record/record.h"

#define MANIFEST_NAME  "manifest.json"
#define CHANGES_SUFFIX ".changes.json"

enum listing_format {
	LISTING_TEXT,
	LISTING_JSON,
	LISTING_DFXML,
};

struct files_options {
	enum listing_format format;
	bool deleted;
	const char *directory; /* to extract to: new or empty; or NULL */
};

/* List to @stream, and extract. Returns an enum status, or -1. */
int files_list(struct rescued *rescued, const struct files_options *options,
	       FILE *stream, struct problem *problem);

/*
 * Write the working copy @output, and the list of its changes to @changes and
 * to @stream. Returns an enum status, or -1.
 */
int files_mend(struct rescued *rescued, const char *output, const char *changes,
	       bool json, FILE *stream, struct problem *problem);

#endif
