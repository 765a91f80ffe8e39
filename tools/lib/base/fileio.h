/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing a file in place: all that was asked, or a problem naming @name. */
#ifndef LIB_BASE_FILEIO_H
#define LIB_BASE_FILEIO_H

#include <sys/types.h>

#include "lib/base/problem.h"

int write_at(int fd, const char *name, const void *bytes, size_t size,
	     off_t offset, struct problem *problem);
int sync_file(int fd, const char *name, struct problem *problem);

/* Like failure(), with the cause taken from errno. */
int cannot_write(const char *name, struct problem *problem);

#endif
