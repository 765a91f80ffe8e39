// SPDX-License-Identifier: GPL-2.0-only
/* Making sure that no file of a rescue is another, or lies on the source. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "lib/rescue/store.h"

static const char *const roles[NR_STORE_FILES] = {
	[STORE_IMAGE] = "image",
	[STORE_MAP] = "map",
	[STORE_READINGS] = "readings file",
	[STORE_REPORT] = "report",
	[STORE_SVG] = "drawing",
};

/* A file that exists, or a name within a directory that does. */
struct place {
	struct stat status;
	const char *leaf; /* "" if @status is the file's own */
};

static int locate(const char *name, struct place *place,
		  struct problem *problem)
{
	const char *slash = strrchr(name, '/');
	char copy[PATH_MAX];

	place->leaf = "";
	if (!stat(name, &place->status))
		return S_ISREG(place->status.st_mode) ?
			       0 :
			       refuse(problem, "%s is not a regular file",
				      name);

	place->leaf = slash ? slash + 1 : name;
	snprintf(copy, sizeof(copy), "%s", name);
	if (errno == ENOENT && !lstat(name, &place->status))
		return refuse(problem, "%s is a link to nothing", name);
	if (errno != ENOENT || !*place->leaf ||
	    stat(dirname(copy), &place->status))
		return refuse(problem, "cannot write '%s': %s", name,
			      strerror(errno));
	return 0;
}

static bool same_place(const struct place *a, const struct place *b)
{
	return a->status.st_dev == b->status.st_dev &&
	       a->status.st_ino == b->status.st_ino &&
	       !strcmp(a->leaf, b->leaf);
}

int store_check_names(const struct store *store, const struct dev *source,
		      struct problem *problem)
{
	struct place places[NR_STORE_FILES];
	unsigned int i, other;

	for (i = 0; i < NR_STORE_FILES && store->names[i]; i++) {
		if (locate(store->names[i], &places[i], problem))
			return -1;
		if (dev_holds(source, &places[i].status))
			return refuse(
				problem,
				"the %s %s would be written to the source, %s\nPut it on another disk.",
				roles[i], store->names[i], source->name);
		for (other = 0; other < i; other++)
			if (same_place(&places[i], &places[other]))
				return refuse(
					problem,
					"the %s and the %s are the same file, %s",
					roles[other], roles[i],
					store->names[i]);
	}
	return 0;
}
