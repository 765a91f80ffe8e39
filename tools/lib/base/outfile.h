/* SPDX-License-Identifier: GPL-2.0-only */
/* A file that gets its name only once it is whole and on the disk. */
#ifndef LIB_BASE_OUTFILE_H
#define LIB_BASE_OUTFILE_H

#include <stdbool.h>

#include "lib/base/problem.h"

struct outfile {
	FILE *stream; /* write here; outfile_commit() checks for errors */
	const char *name; /* as the caller gave it */
	char *path; /* with symbolic links followed */
	char *draft;
};

/*
 * Start a file that will replace @name, which must be absent or a regular
 * file. Until the commit, whatever has that name stays as it is.
 */
int outfile_open(struct outfile *file, const char *name,
		 struct problem *problem);

/* Each of these ends the file, whether it succeeds or not. */
int outfile_commit(struct outfile *file, struct problem *problem);
void outfile_discard(struct outfile *file);

#endif
