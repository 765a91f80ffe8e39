// SPDX-License-Identifier: GPL-2.0-only
/* Writing in place, and files that appear whole or not at all. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/base/base.h"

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

/* Some file systems cannot sync a directory, and some may not be read. */
int sync_name(const char *name, struct problem *problem)
{
	char copy[PATH_MAX];
	int fd, err = 0;

	snprintf(copy, sizeof(copy), "%s", name);
	fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return errno == EACCES ? 0 : cannot_write(name, problem);
	if (fsync(fd) && errno != EINVAL)
		err = cannot_write(name, problem);
	close(fd);
	return err;
}

static void release(struct outfile *file)
{
	free(file->path);
	free(file->draft);
	*file = (struct outfile){ .name = file->name };
}

void outfile_discard(struct outfile *file)
{
	if (file->stream)
		fclose(file->stream);
	if (file->draft)
		unlink(file->draft);
	release(file);
}

static int discard_failed(struct outfile *file, struct problem *problem)
{
	cannot_write(file->name, problem);
	outfile_discard(file);
	return -1;
}

int outfile_open(struct outfile *file, const char *name,
		 struct problem *problem)
{
	struct stat old;
	bool exists = !stat(name, &old);
	char *draft;

	*file = (struct outfile){ .name = name };
	if (exists && !S_ISREG(old.st_mode))
		return refuse(problem, "%s is not a regular file", name);
	if (exists && access(name, W_OK))
		return discard_failed(file, problem);

	file->path = exists ? realpath(name, NULL) : strdup(name);
	if (!file->path || asprintf(&draft, "%s" DRAFT_SUFFIX, file->path) < 0)
		return discard_failed(file, problem);
	file->draft = draft;
	unlink(draft);
	file->stream = fopen(draft, "wxe");
	if (!file->stream)
		return discard_failed(file, problem);
	/* FAT refuses this, and has no modes to keep. */
	if (exists)
		fchmod(fileno(file->stream), old.st_mode & 0777);
	return 0;
}

int outfile_commit(struct outfile *file, struct problem *problem)
{
	FILE *stream = file->stream;

	if (fflush(stream) || ferror(stream) || fsync(fileno(stream)))
		return discard_failed(file, problem);
	file->stream = NULL;
	if (fclose(stream) || rename(file->draft, file->path) ||
	    sync_name(file->path, problem))
		return discard_failed(file, problem);
	release(file);
	return 0;
}
