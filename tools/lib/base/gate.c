// SPDX-License-Identifier: GPL-2.0-only
/* The checks on a verb's files, before it writes any of them. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <strings.h>
#include <unistd.h>

#include "lib/base/base.h"

#define IMAGES (1U << TYPE_IMAGE | 1U << TYPE_VHD | 1U << TYPE_HDI)

/* Their own readers, or --force, decide about contents with no signature. */
#define SELF_CHECKED \
	(IMAGES | 1U << TYPE_MAP | 1U << TYPE_READINGS | 1U << TYPE_JOURNAL)

static const struct {
	const char *text;
	const char *signature; /* too long for a disk to start so by chance */
	const char *extensions;
} types[] = {
	[TYPE_IMAGE] = { "a raw image", NULL, ".img.ima.raw.dd.dsk." },
	[TYPE_VHD] = { "a VHD image", NULL, ".vhd." },
	[TYPE_HDI] = { "an HDI image", NULL, ".hdi." },
	[TYPE_MAP] = { "a mapfile", "# Mapfile. ", ".map.mapfile." },
	[TYPE_READINGS] = { "a readings file", "wd1003 readings\n",
			    ".readings." },
	[TYPE_JSON] = { "a JSON file", "{\n  \"", ".json." },
	[TYPE_SVG] = { "an SVG drawing",
		       "<?xml version='1.0' encoding='UTF-8'?>\n<svg",
		       ".svg." },
	[TYPE_JOURNAL] = { "a journal", "wd1003 journal\n", "" },
	[TYPE_TEXT] = { "a text file", NULL, "" },
	[TYPE_MODEL] = { "a wdsim file", "wdsim\r\n\032", "" },
};

/* Of formats that no verb writes. */
static const char foreign_extensions[] =
	".chd.hdx.qcow.qcow2.vdi.vhdx.vmdk.e01.iso.imd.td0"
	".gz.xz.bz2.zst.zip.7z.tar.png.jpg.jpeg.gif.bmp.pdf" DRAFT_SUFFIX ".";

/* A file that exists, or a name within a directory that does. */
struct location {
	struct stat status;
	const char *leaf; /* "" if @status is the file's own */
};

/* Returns an errno. */
static int locate(const char *name, struct location *where)
{
	const char *slash = strrchr(name, '/');
	char copy[PATH_MAX];

	where->leaf = "";
	if (!stat(name, &where->status))
		return 0;
	where->leaf = slash ? slash + 1 : name;
	snprintf(copy, sizeof(copy), "%s", name);
	if (errno != ENOENT || !*where->leaf ||
	    stat(dirname(copy), &where->status))
		return errno;
	return 0;
}

static bool same_inode(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_at(const char *name, const struct location *where)
{
	struct location own;

	return name && !locate(name, &own) &&
	       same_inode(&own.status, &where->status) &&
	       !strcmp(own.leaf, where->leaf);
}

/* The refusal itself must not be written there. */
static int refuse_stream(int fd, const char *what, struct problem *problem)
{
	int other = open("/dev/tty", O_WRONLY);

	if (other < 0)
		other = open("/dev/null", O_RDONLY);
	dup2(other, fd);
	close(other);
	return refuse(problem, "standard %s is %s\nRedirect it elsewhere.",
		      fd == STDOUT_FILENO ? "output" : "error", what);
}

int streams_check(struct problem *problem)
{
	struct stat status;
	int fd, err = 0;

	/* Read-only, so that a result that goes nowhere is still an error. */
	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
			return failure(problem, "a standard stream is closed");
	for (fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
		if (!fstat(fd, &status) && S_ISBLK(status.st_mode))
			err = refuse_stream(fd, "a disk", problem);
	return err;
}

static int check_streams(const struct named_file *file, struct problem *problem)
{
	struct stat own, stream;
	char what[PATH_MAX];
	int fd, err = 0;

	if (stat(file->name, &own) || !S_ISREG(own.st_mode))
		return 0;
	snprintf(what, sizeof(what), "the %s, %s", file->role, file->name);
	for (fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
		if (!fstat(fd, &stream) && same_inode(&own, &stream))
			err = refuse_stream(fd, what, problem);
	return err;
}

static bool has_extension(const char *name, const char *extensions)
{
	const char *dot = strrchr(name, '.');
	char key[16];

	return dot &&
	       snprintf(key, sizeof(key), "%s.", dot) < (int)sizeof(key) &&
	       strcasestr(extensions, key);
}

static int check_name(const struct named_file *file, struct problem *problem)
{
	const char *promised = NULL;
	enum file_type type;

	/* .img and its like are in use for images of any format. */
	for (type = 0; type < TYPE_INPUT; type++)
		if (type != file->type &&
		    !(type == TYPE_IMAGE && IMAGES & 1U << file->type) &&
		    has_extension(file->name, types[type].extensions))
			promised = types[type].text;
	if (has_extension(file->name, foreign_extensions))
		promised = "another format";
	if (!promised)
		return 0;
	return refuse(
		problem, "the name %s promises %s, but the %s is %s\n%s",
		file->name, promised, file->role, types[file->type].text,
		file->type == TYPE_IMAGE ?
			"End it in .img. With 'wdtool convert', the formats are raw, VHD and HDI." :
			"Choose another name.");
}

static int check_contents(const struct named_file *file,
			  struct problem *problem)
{
	const char *found = "a file of another kind";
	FILE *stream = fopen(file->name, "rbe");
	char start[512] = "";
	enum file_type type;
	size_t size;
	bool fits;

	if (!stream)
		return refuse(problem, "cannot read %s: %s", file->name,
			      strerror(errno));
	size = fread(start, 1, sizeof(start) - 1, stream);
	fclose(stream);

	fits = !size || SELF_CHECKED & 1U << file->type;
	if (file->type == TYPE_SVG)
		fits |= strstr(start, "<svg") != NULL;
	else
		fits |= strlen(start) == size;
	for (type = 0; type < TYPE_INPUT; type++) {
		const char *signature = types[type].signature;

		if (signature &&
		    !strncmp(start, signature, strlen(signature))) {
			fits = type == file->type;
			found = types[type].text;
		}
	}
	if (fits)
		return 0;
	return refuse(
		problem,
		"%s exists and is %s, so it cannot be the %s\nIt is left as it is. Choose another name.",
		file->name, found, file->role);
}

static int check_output(const struct named_file *files, size_t count,
			const struct named_file *file,
			const struct file_holder *drive,
			struct problem *problem)
{
	const struct named_file *other;
	struct location where;
	struct named_file plain = *file;
	struct stat link;
	int err = locate(file->name, &where);
	bool exists = !*where.leaf;

	if (!strcmp(file->name, "-"))
		return refuse(problem,
			      "the %s must be a file, not standard output",
			      file->role);
	if (err)
		return refuse(problem, "cannot write '%s': %s", file->name,
			      strerror(err));
	if (exists && !S_ISREG(where.status.st_mode))
		return refuse(problem, "the %s %s is not a regular file",
			      file->role, file->name);
	if (!exists && !lstat(file->name, &link))
		return refuse(problem, "%s is a link to nothing", file->name);
	if (drive && drive->holds(drive->context, &where.status))
		return refuse(
			problem,
			"the %s %s would be written to the source, %s\nPut it on another disk.",
			file->role, file->name, drive->name);
	for (other = files; other < files + count; other++)
		if (other != file && is_at(other->name, &where))
			return refuse(problem,
				      "the %s and the %s are the same file, %s",
				      file->role, other->role, file->name);

	plain.type &= ~TYPE_RESUMED;
	if (exists && check_contents(&plain, problem))
		return -1;
	if (exists && file->type & TYPE_RESUMED)
		return 0;
	return check_name(&plain, problem);
}

int files_check(const struct named_file *files, size_t count,
		const struct file_holder *drive, struct problem *problem)
{
	const struct named_file *file;

	for (file = files; file < files + count; file++)
		if (file->name && check_streams(file, problem))
			return -1;
	for (file = files; file < files + count; file++)
		if (file->name && file->type != TYPE_INPUT &&
		    check_output(files, count, file, drive, problem))
			return -1;
	return 0;
}
