// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing files below a directory. Their names are untrusted, so each is made
 * anew, as one component within a directory that was made here and is held open.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/files/listing.h"

#define NUMBER_ROOM 12 /* "~" and a number */
#define NEW_FILE    (O_WRONLY | O_CREAT | O_EXCL | O_NOFOLLOW | O_CLOEXEC)

struct open_directory {
	int fd;
	int64_t mtime;
	char *path; /* below the top, with a slash at its end */
};

struct extraction {
	const char *name;
	/* The top, a partition's root, and so on down to the current one. */
	struct open_directory levels[MAX_FILE_DEPTH + 2];
	unsigned int nr_levels;
	unsigned int nr_clashes;
};

static bool is_empty(const char *name)
{
	DIR *directory = opendir(name);
	unsigned int count = 0;

	while (directory && count <= 2 && readdir(directory))
		count++;
	if (directory)
		closedir(directory);
	return directory && count <= 2;
}

struct extraction *extraction_open(const char *directory,
				   struct problem *problem)
{
	struct extraction *extraction;
	int fd = -1;

	if (!mkdir(directory, 0777) || errno == EEXIST)
		fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0) {
		problem_format(problem, STATUS_USAGE,
			       "cannot extract to '%s': %s", directory,
			       strerror(errno));
		return NULL;
	}
	if (!is_empty(directory)) {
		problem_format(
			problem, STATUS_USAGE,
			"%s is not empty\nName a new or empty directory.",
			directory);
		close(fd);
		return NULL;
	}
	extraction = allocate(1, sizeof(*extraction), problem);
	if (!extraction) {
		close(fd);
		return NULL;
	}
	extraction->name = directory;
	extraction->levels[extraction->nr_levels++] =
		(struct open_directory){ fd, NO_TIME, NULL };
	return extraction;
}

/* A file system without dates is no reason to stop. */
static void set_time(int directory, const char *name, int64_t mtime)
{
	const struct timespec times[2] = { { .tv_sec = mtime },
					   { .tv_sec = mtime } };

	if (mtime != NO_TIME)
		utimensat(directory, name, times, AT_SYMLINK_NOFOLLOW);
}

static void leave_to(struct extraction *extraction, unsigned int nr_levels)
{
	while (extraction->nr_levels > nr_levels) {
		struct open_directory *level =
			&extraction->levels[--extraction->nr_levels];

		set_time(level->fd, ".", level->mtime);
		close(level->fd);
		free(level->path);
	}
}

void extraction_close(struct extraction *extraction)
{
	if (extraction)
		leave_to(extraction, 0);
	free(extraction);
}

/* A second name of a file, or a copy where there can be no hard links. */
static int link_or_copy(int top, const char *first, int parent,
			const char *name)
{
	int from, to, err;
	ssize_t sent = -1;

	if (!linkat(top, first, parent, name, 0))
		return 0;
	if (errno != EPERM && errno != EMLINK && errno != EOPNOTSUPP)
		return -1;
	from = openat(top, first, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
	to = from < 0 ? -1 : openat(parent, name, NEW_FILE, 0666);
	while (to >= 0 && (sent = sendfile(to, from, NULL, INT_MAX)) > 0)
		;
	err = errno;
	if (from >= 0)
		close(from);
	if (to >= 0)
		close(to);
	errno = err;
	return sent ? -1 : 0;
}

/* Returns a descriptor for a new regular file, else 0; or -1 with errno set. */
static int create(const struct extraction *extraction,
		  const struct listed_file *listed, const char *first,
		  const char *name)
{
	int parent = extraction->levels[extraction->nr_levels - 1].fd;
	const struct file *file = listed->file;
	mode_t mode = file->mode & 0777;

	if (file->kind == FILE_DIRECTORY)
		return mkdirat(parent, name, mode | 0700);
	if (file->kind == FILE_SYMLINK)
		return symlinkat(listed->data.target, parent, name);
	if (first)
		return link_or_copy(extraction->levels[0].fd, first, parent,
				    name);
	return openat(parent, name, NEW_FILE, mode | 0400);
}

/* Where the name is taken, or this file system cannot have it, add a number. */
static int create_apart(struct extraction *extraction,
			const struct listed_file *listed, const char *first,
			char name[NAME_MAX + 1])
{
	size_t stem = strnlen(name, NAME_MAX - NUMBER_ROOM);
	int fd;

	while ((fd = create(extraction, listed, first, name)) < 0) {
		if (errno != EEXIST &&
		    (!stem || (errno != EINVAL && errno != EILSEQ &&
			       errno != ENAMETOOLONG)))
			return -1;
		if (errno != EEXIST)
			stem = 0;
		snprintf(name + stem, NUMBER_ROOM + 1, "~%u",
			 ++extraction->nr_clashes);
	}
	return fd;
}

static void choose_name(const struct listed_file *listed,
			char name[NAME_MAX + 1])
{
	const char *own = strrchr(listed->file->path, '/') + 1;
	bool reserved = strspn(own, ".") == strlen(own) && strlen(own) <= 2;

	if (listed->file->depth)
		snprintf(name, NAME_MAX + 1, "%s%s", reserved ? "_" : "", own);
	else
		snprintf(name, NAME_MAX + 1, "partition-%u",
			 listed->volume->partition->number);
}

static int enter(struct extraction *extraction,
		 const struct listed_file *listed, const char *name,
		 struct problem *problem)
{
	struct open_directory *level =
		&extraction->levels[extraction->nr_levels];

	level->fd = openat(level[-1].fd, name,
			   O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (level->fd < 0)
		return cannot_write(listed->data.extracted, problem);
	level->mtime = listed->mtime;
	extraction->nr_levels++;
	if (asprintf(&level->path, "%s/", listed->data.extracted) >= 0)
		return 0;
	level->path = NULL;
	return out_of_memory(problem);
}

static bool has_contents(const struct listed_file *listed)
{
	const struct file *file = listed->file;

	if (file->kind == FILE_SYMLINK)
		return listed->data.target;
	return !file->overwritten &&
	       (file->kind == FILE_REGULAR || file->kind == FILE_DIRECTORY);
}

int extract_file(struct extraction *extraction, struct listing *listing,
		 struct listed_file *listed, const char *first,
		 struct problem *problem)
{
	const struct file *file = listed->file;
	const struct open_directory *parent = &extraction->levels[file->depth];
	char name[NAME_MAX + 1], *path;
	int fd, err = 0;

	leave_to(extraction, file->depth + 1);
	if (extraction->nr_levels <= file->depth || !has_contents(listed))
		return 0;
	choose_name(listed, name);
	fd = create_apart(extraction, listed, first, name);
	if (fd < 0 && file->kind == FILE_SYMLINK &&
	    (errno == EPERM || errno == EOPNOTSUPP)) {
		notice("%s cannot hold the link %s; the manifest has its target",
		       extraction->name, file->path);
		return 0;
	}
	if (fd < 0)
		return failure(problem, "cannot extract %s to %s: %s",
			       file->path, extraction->name, strerror(errno));

	if (asprintf(&path, "%s%s", parent->path ? parent->path : "", name) < 0)
		err = out_of_memory(problem);
	else
		listed->data.extracted = path;
	if (file->kind == FILE_DIRECTORY)
		return err ? -1 : enter(extraction, listed, name, problem);
	if (file->kind == FILE_REGULAR && !first) {
		if (!err)
			err = data_copy(listing, listed, fd, problem);
		if (close(fd) && !err)
			err = cannot_write(path, problem);
	}
	set_time(parent->fd, name, listed->mtime);
	return err;
}
