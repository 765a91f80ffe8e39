// SPDX-License-Identifier: GPL-2.0-only
/* A file that gets its name only once it is whole and on the disk. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/base/fileio.h"
#include "lib/base/outfile.h"

/* A fixed name, so that the draft of a killed run goes with the next run. */
#define DRAFT_SUFFIX ".wdtool-new"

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

static int fail(struct outfile *file, struct problem *problem)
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
		return fail(file, problem);

	file->path = exists ? realpath(name, NULL) : strdup(name);
	if (!file->path || asprintf(&draft, "%s" DRAFT_SUFFIX, file->path) < 0)
		return fail(file, problem);
	file->draft = draft;
	unlink(draft);
	file->stream = fopen(draft, "wxe");
	if (!file->stream)
		return fail(file, problem);
	/* FAT refuses this, and has no modes to keep. */
	if (exists)
		fchmod(fileno(file->stream), old.st_mode & 0777);
	return 0;
}

/* Make a rename last. Some file systems cannot sync a directory. */
static int sync_directory_of(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int error;

	if (fd < 0)
		return errno == EACCES ? 0 : -1;
	error = fsync(fd) && errno != EINVAL ? errno : 0;
	close(fd);
	errno = error;
	return error ? -1 : 0;
}

int outfile_commit(struct outfile *file, struct problem *problem)
{
	FILE *stream = file->stream;

	if (fflush(stream) || ferror(stream) || fsync(fileno(stream)))
		return fail(file, problem);
	file->stream = NULL;
	if (fclose(stream) || rename(file->draft, file->path) ||
	    sync_directory_of(file->path))
		return fail(file, problem);
	release(file);
	return 0;
}
