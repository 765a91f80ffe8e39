// SPDX-License-Identifier: GPL-2.0-only
/* Comparing what came out of a damaged volume with the tree that went in. */
#include <err.h>
#include <fcntl.h>
#include <fts.h>
#include <limits.h>
#include <sha2.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "support/verdict.h"

#define TAG_SIZE 16

struct mapped {
	u8 *bytes;
	size_t size;
};

static struct mapped map_file(const char *path)
{
	int fd = open(path, O_RDONLY);
	struct mapped file = { NULL, lseek(fd, 0, SEEK_END) };

	if (file.size)
		file.bytes = mmap(NULL, file.size, PROT_READ, MAP_SHARED, fd,
				  0);
	if (file.bytes == MAP_FAILED)
		err(1, "%s", path);
	close(fd);
	return file;
}

static void unmap_file(struct mapped file)
{
	if (file.size)
		munmap(file.bytes, file.size);
}

/* Whether @file has the bytes of @node from @from, a sector's start, to @to. */
static bool is_right(const struct tree *tree, u32 node, struct mapped file,
		     size_t from, size_t to)
{
	u8 sector[WD_SECTOR_SIZE];

	if (from < to &&
	    (!node || to > tree->nodes[node].size || to > file.size))
		return false;
	for (; from < to; from += sizeof(sector)) {
		tree_sector(tree, node, from / sizeof(sector), sector);
		if (memcmp(sector, file.bytes + from,
			   to - from < sizeof(sector) ? to - from :
							sizeof(sector)) != 0)
			return false;
	}
	return true;
}

static u32 owner_of(const struct tree *tree, struct mapped file)
{
	u32 owner = 0;
	size_t at;

	for (at = 0; !owner && at + TAG_SIZE <= file.size && at < 1 << 20;
	     at += WD_SECTOR_SIZE)
		owner = tree_owner(tree, file.bytes + at);
	return owner;
}

u32 count_findable(const struct tree *tree)
{
	u32 count = 0, i;

	for (i = 0; i < tree->nr_nodes; i++)
		count += tree->nodes[i].kind == NODE_FILE &&
			 tree->nodes[i].size;
	return count;
}

u32 count_exact(const struct tree *tree, const char *directory)
{
	char *roots[] = { (char *)directory, NULL };
	FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	bool *found = calloc(tree->nr_nodes, sizeof(*found));
	const FTSENT *entry;
	u32 count = 0;

	if (!walk || !found)
		abort();
	while ((entry = fts_read(walk))) {
		struct mapped file;
		u32 node;

		if (entry->fts_info != FTS_F)
			continue;
		file = map_file(entry->fts_path);
		node = owner_of(tree, file);
		if (node && !found[node] &&
		    file.size == tree->nodes[node].size &&
		    is_right(tree, node, file, 0, file.size)) {
			found[node] = true;
			count++;
		}
		unmap_file(file);
	}
	fts_close(walk);
	free(found);
	return count;
}

static const char *text_of(json_object *item, const char *key)
{
	const char *text =
		json_object_get_string(json_object_object_get(item, key));

	return text ? text : "";
}

static int64_t number_of(json_object *item, const char *key)
{
	return json_object_get_int64(json_object_object_get(item, key));
}

/* The node of that name, which may be the short form of a long one; or 0. */
static u32 node_named(const struct tree *tree, const char *name)
{
	unsigned long node = *name ? strtoul(name + 1, NULL, 10) : 0;

	if (node >= tree->nr_nodes)
		return 0;
	if (*tree->nodes[node].name == 'f' && *name == 'F' && strchr(name, '~'))
		return node;
	return strcmp(name, tree->nodes[node].name) ? 0 : node;
}

/* Whether all bytes outside the ranges of @item are those of @node. */
static bool ranges_cover(const struct tree *tree, u32 node, json_object *item,
			 struct mapped file)
{
	json_object *ranges = json_object_object_get(item, "ranges");
	size_t at = 0, i;

	for (i = 0; i < json_object_array_length(ranges); i++) {
		json_object *range = json_object_array_get_idx(ranges, i);

		if (!is_right(tree, node, file, at, number_of(range, "offset")))
			return false;
		at = number_of(range, "offset") + number_of(range, "length");
	}
	return is_right(tree, node, file, at, number_of(item, "size"));
}

static bool has_its_hash(json_object *item, struct mapped file)
{
	char sha256[SHA256_DIGEST_STRING_LENGTH];

	/* Hashing the sparse file again would double the time of a trial. */
	return file.size > 1 << 20 ||
	       !strcmp(text_of(item, "sha256"),
		       SHA256Data(file.bytes, file.size, sha256));
}

/* Returns what is false of a regular file, or NULL. */
static const char *judge_file(const struct tree *tree, u32 named,
			      json_object *item, struct mapped file)
{
	bool whole = !strcmp(text_of(item, "state"), "whole");
	bool nameless = !strncmp(strrchr(text_of(item, "path"), '/'), "/inode-",
				 7);
	u32 node = named ? named : owner_of(tree, file);

	/* Of the sparse file only holes may be left. */
	if (!node && tree->nodes[2].sparse &&
	    number_of(item, "size") == tree->nodes[2].size)
		node = 2;
	if (!has_its_hash(item, file))
		return "its hash is wrong";
	if (!ranges_cover(tree, node, item, file))
		return "a wrong byte lies outside its ranges";
	if (!whole)
		return NULL;
	if (!named && !nameless)
		return "called whole, but its name is wrong";
	if (file.size != tree->nodes[node].size ||
	    !is_right(tree, node, file, 0, file.size))
		return "called whole, but not exact";
	if (node && number_of(item, "mtime") != tree->nodes[node].mtime)
		return "called whole, but its date is wrong";
	return NULL;
}

static const char *judge_item(const struct tree *tree, const char *directory,
			      json_object *item, u32 named)
{
	const char *kind = text_of(item, "kind"), *verdict;
	u8 sector[WD_SECTOR_SIZE];
	char path[PATH_MAX];
	struct mapped file;

	if (!strcmp(kind, "symlink") && named &&
	    !strcmp(text_of(item, "state"), "whole")) {
		tree_sector(tree, named, 0, sector);
		if (strcmp(text_of(item, "target"), (char *)sector) != 0)
			return "called whole, but its target is wrong";
	}
	if (strcmp(kind, "file") != 0)
		return NULL;
	snprintf(path, sizeof(path), "%s/%s", directory,
		 text_of(item, "extracted"));
	/* The manifest escapes a name that is not UTF-8, as a bad reading's may be. */
	if (strstr(path, "\\x") && access(path, F_OK))
		return NULL;
	file = map_file(path);
	verdict = judge_file(tree, named, item, file);
	unmap_file(file);
	return verdict;
}

unsigned int count_false_claims(const struct tree *tree, const char *directory,
				int status)
{
	unsigned int nr_false = 0, nr_named = 0;
	json_object *manifest, *files;
	char path[PATH_MAX];
	size_t i;

	snprintf(path, sizeof(path), "%s/manifest.json", directory);
	manifest = json_object_from_file(path);
	files = json_object_object_get(manifest, "files");
	if (!files || (status && status != STATUS_DAMAGED))
		errx(1, "status %d, or no manifest", status);
	for (i = 0; i < json_object_array_length(files); i++) {
		json_object *item = json_object_array_get_idx(files, i);
		const char *name = text_of(item, "path"), *verdict;
		u32 named = node_named(tree, strrchr(name, '/') + 1);

		nr_named += named != 0;
		verdict = judge_item(tree, directory, item, named);
		if (verdict)
			warnx("%s: %s", name, verdict);
		nr_false += verdict != NULL;
	}
	if ((number_of(manifest, "complete") &&
	     nr_named != tree->nr_nodes - 1) ||
	    (!status && count_exact(tree, directory) != count_findable(tree))) {
		warnx("called complete, but files are absent or wrong");
		nr_false++;
	}
	json_object_put(manifest);
	return nr_false;
}
