// SPDX-License-Identifier: GPL-2.0-only
/* A seeded tree of files, each of whose sectors tells where it belongs. */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "support/noise.h"
#include "support/tree.h"

#define TAG	  "tree\xfe\xed\x10\x03"
#define YEAR_1985 473385600

/* Past the double indirect blocks of a volume with blocks of 512 bytes. */
#define SPARSE_SIZE 8600000
#define SPARSE_EDGE 8 /* sectors of data at each end */

static const char *const style_names[] = {
	[TREE_DOS] = "dos",
	[TREE_UNIX] = "unix",
	[TREE_DIRECTORIES] = "directories",
	[TREE_TINY] = "tiny",
};

static u32 roll(u32 *state, u32 sides)
{
	static struct noise noise;
	u32 value;

	noise.state = *state;
	value = noise_random(&noise) % sides;
	*state = noise.state;
	return value;
}

/* The second node gets many children, so that it needs several clusters. */
static u32 choose_parent(const struct tree *tree, u32 *dice, u32 node)
{
	u32 parent = node > 1 && !roll(dice, 3) ? 1 : roll(dice, node);

	while (tree->nodes[parent].kind != NODE_DIRECTORY)
		parent = tree->nodes[parent].parent;
	return parent;
}

static void make_file(struct tree *tree, enum tree_style style, u32 *dice,
		      u32 number)
{
	struct tree_node *node = &tree->nodes[number];
	u32 kind = style == TREE_DOS ? 2 : roll(dice, 12);

	node->kind = NODE_FILE;
	node->size = 16 +
		     roll(dice, 256 << roll(dice, style == TREE_TINY ? 3 : 9));
	snprintf(node->name, sizeof(node->name),
		 roll(dice, 4) ? "F%hu.DAT" : "f%hu has.name", (u16)number);
	if (number == 2 && style != TREE_DOS) {
		node->sparse = true;
		node->size = SPARSE_SIZE;
	} else if (number == 3) {
		node->size = style == TREE_TINY ? 13000 : 300000;
	} else if (kind == 0) {
		node->kind = NODE_SYMLINK;
		node->size = 1 + roll(dice, 120);
	} else if (kind == 1 && node[-1].kind == NODE_FILE &&
		   !node[-1].sparse) {
		node->kind = NODE_HARD_LINK;
		node->same = number - 1;
		node->size = node[-1].size;
		node->mtime = node[-1].mtime;
	} else if (!roll(dice, 20)) {
		node->size = roll(dice, 2) * 4096;
	}
}

void tree_make(struct tree *tree, const char *style_name, u32 seed,
	       u32 nr_nodes)
{
	enum tree_style style = 0;
	u32 dice = seed, i;

	while (strcmp(style_name, style_names[style]) != 0)
		if (++style == ARRAY_SIZE(style_names))
			errx(1, "no tree has the style %s", style_name);
	*tree = (struct tree){ seed, nr_nodes,
			       calloc(nr_nodes, sizeof(*tree->nodes)) };
	if (!tree->nodes)
		abort();
	for (i = 0; i < nr_nodes; i++) {
		struct tree_node *node = &tree->nodes[i];

		node->same = i;
		node->mtime = YEAR_1985 + 2 * roll(&dice, 100000000);
		if (i)
			node->parent = style == TREE_DIRECTORIES ?
					       (i - 1) / 10 :
					       choose_parent(tree, &dice, i);
		if (style == TREE_DIRECTORIES || i < 2 ||
		    (i > 3 && !roll(&dice, 6)))
			snprintf(node->name, sizeof(node->name), "D%u", i);
		else
			make_file(tree, style, &dice, i);
	}
}

bool tree_sector(const struct tree *tree, u32 number, u32 index, u8 *sector)
{
	const struct tree_node *node = &tree->nodes[tree->nodes[number].same];
	u32 dice = tree->seed * 7919 + node->same * 1000003 + index, at;
	u32 last = (node->size - 1) / WD_SECTOR_SIZE;

	memset(sector, 0, WD_SECTOR_SIZE);
	if (node->sparse && index >= SPARSE_EDGE &&
	    index / SPARSE_EDGE != last / SPARSE_EDGE)
		return false;
	if (node->kind == NODE_SYMLINK) {
		for (at = 0; at < node->size; at++)
			sector[at] = 'a' + roll(&dice, 26);
		return true;
	}
	for (at = 0; at < WD_SECTOR_SIZE; at += 4)
		put_le32(sector + at, roll(&dice, UINT_MAX));
	memcpy(sector, TAG, sizeof(TAG) - 1);
	put_le32(sector + 8, node->same);
	put_le32(sector + 12, index);
	return true;
}

u32 tree_owner(const struct tree *tree, const u8 *bytes)
{
	u32 number = get_le32(bytes + 8);

	return !memcmp(bytes, TAG, sizeof(TAG) - 1) && number < tree->nr_nodes ?
		       number :
		       0;
}

static char *path_of(const struct tree *tree, const char *directory, u32 number,
		     char path[PATH_MAX])
{
	size_t length;

	if (!number) {
		snprintf(path, PATH_MAX, "%s", directory);
		return path;
	}
	length = strlen(
		path_of(tree, directory, tree->nodes[number].parent, path));
	snprintf(path + length, PATH_MAX - length, "/%s",
		 tree->nodes[number].name);
	return path;
}

static int write_file(const struct tree *tree, u32 number, const char *path)
{
	u32 size = tree->nodes[number].size, at;
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL, 0644);
	u8 sector[WD_SECTOR_SIZE];

	for (at = 0; fd >= 0 && at < size; at += WD_SECTOR_SIZE)
		if (tree_sector(tree, number, at / WD_SECTOR_SIZE, sector) &&
		    pwrite(fd, sector, sizeof(sector), at) < 0)
			return -1;
	return fd < 0 || ftruncate(fd, size) || close(fd);
}

static int write_node(const struct tree *tree, const char *directory,
		      u32 number, const char *path)
{
	const struct tree_node *node = &tree->nodes[number];
	char other[PATH_MAX];

	switch (node->kind) {
	case NODE_DIRECTORY:
		return mkdir(path, 0755);
	case NODE_HARD_LINK:
		return link(path_of(tree, directory, node->same, other), path);
	case NODE_SYMLINK:
		tree_sector(tree, number, 0, (u8 *)other);
		return symlink(other, path);
	default:
		return write_file(tree, number, path);
	}
}

void tree_write(const struct tree *tree, const char *directory)
{
	char path[PATH_MAX];
	u32 i;

	for (i = 0; i < tree->nr_nodes; i++)
		if (write_node(tree, directory, i,
			       path_of(tree, directory, i, path)))
			err(1, "%s", path);
	for (i = 0; i < tree->nr_nodes; i++) {
		const struct timespec time = { tree->nodes[i].mtime, 0 },
				      times[2] = { time, time };

		if (utimensat(AT_FDCWD, path_of(tree, directory, i, path),
			      times, AT_SYMLINK_NOFOLLOW))
			err(1, "%s", path);
	}
}
