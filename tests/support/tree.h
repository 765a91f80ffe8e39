/* SPDX-License-Identifier: GPL-2.0-only */
/* A seeded tree of files, each of whose sectors tells where it belongs. */
#ifndef SUPPORT_TREE_H
#define SUPPORT_TREE_H

#include "core/op.h"

enum node_kind {
	NODE_DIRECTORY,
	NODE_FILE,
	NODE_SYMLINK,
	NODE_HARD_LINK,
};

/* Node 0 is the root, and a parent comes before its children. */
struct tree_node {
	enum node_kind kind;
	u32 parent;
	u32 same; /* the node whose inode it has: itself, but for a hard link */
	char name[15]; /* a letter, the node's number, and perhaps more */
	u32 size, mtime;
	bool sparse;
};

enum tree_style {
	TREE_DOS,
	TREE_UNIX, /* with links and a sparse file */
	TREE_DIRECTORIES, /* and nothing else */
	TREE_TINY, /* like TREE_UNIX, with few sectors to a file */
};

struct tree {
	u32 seed, nr_nodes;
	struct tree_node *nodes;
};

/* These abort the program if they fail. */
void tree_make(struct tree *tree, const char *style, u32 seed, u32 nr_nodes);
void tree_write(const struct tree *tree, const char *directory);

/* Sector @index of a file or a symbolic link. False if it is a hole. */
bool tree_sector(const struct tree *tree, u32 node, u32 index, u8 *sector);
/* The node whose data starts with the 16 @bytes, or 0. */
u32 tree_owner(const struct tree *tree, const u8 *bytes);

/*
 * unix_volume.c: put @tree into the zeroed @volume, as a file system of the
 * @kind minix, minix30, minix2, xenix, sysv2, sysv4 or coherent. It shares no
 * code with tools/lib/volume, and has no free blocks.
 */
void unix_volume_make(const struct tree *tree, const char *kind, u8 *volume,
		      u32 nr_sectors);

#endif
