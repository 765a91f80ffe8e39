// SPDX-License-Identifier: GPL-2.0-only
/* Writing a file in place. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/fileio.h"

int cannot_write(const char *name, struct problem *problem)
{
	return failure(problem, "cannot write %s: %s", name, strerror(errno));
}

int write_at(int fd, const char *name, const void *bytes, size_t size,
	     off_t offset, struct problem *problem)
{
	const char *rest = bytes;

	while (size) {
		ssize_t written = pwrite(fd, rest, size, offset);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0)
			return cannot_write(name, problem);
		rest += written;
		offset += written;
		size -= written;
	}
	return 0;
}

int sync_file(int fd, const char *name, struct problem *problem)
{
	return fdatasync(fd) ? cannot_write(name, problem) : 0;
}
