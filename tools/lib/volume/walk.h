/* SPDX-License-Identifier: GPL-2.0-only */
/* What the walks of all file systems share: paths, extents and best readings. */
#ifndef LIB_VOLUME_WALK_H
#define LIB_VOLUME_WALK_H

#include "lib/volume/volume.h"

#define WALK_MAX_NAME 800 /* bytes; a long FAT name in UTF-8 */
#define WALK_MAX_PATH 3000 /* of a directory that is still entered */

/* Guesses may cover a volume so many times; that keeps a walk linear. */
#define GUESS_BUDGET 16

#define ORPHANS_NAME "orphans"

enum quality {
	QUALITY_MISSING,
	QUALITY_GUESSED,
	QUALITY_GOOD,
};

enum quality volume_read(const struct volume *volume, u32 lba, u8 *sector);

/* The first four sectors from @start, with zeros for those that are missing. */
void volume_read_head(const struct source *source, u32 start, u8 *head);

struct walk {
	struct volume *volume;
	file_fn *visit; /* NULL in a pass that only takes notes */
	void *context;
	/* Those of each directory on the path, then from @first the file's. */
	struct extent *extents;
	size_t first, nr_extents, room;
	bool in_orphans;
	unsigned int depth;
	size_t path_length;
	char path[WALK_MAX_PATH + WALK_MAX_NAME + 2];
};

/* Where a walk was before it entered a file. */
struct walk_mark {
	size_t first, path_length;
};

/* Start a file of the current directory. @name need not end in a zero. */
struct walk_mark walk_enter(struct walk *walk, const char *name, size_t length);
/* The same for a file without a name, in a made-up directory below the root. */
struct walk_mark walk_enter_orphan(struct walk *walk, const char *word,
				   u32 number);
void walk_leave(struct walk *walk, struct walk_mark mark);
/* Whether the files of the current one can still be entered. */
bool walk_can_descend(const struct walk *walk);

/* Append to the current file. False if memory is short. */
bool walk_add(struct walk *walk, enum extent_kind kind, u32 offset, u32 lba,
	      u32 nr_sectors);
/* Fill in the current file's path and extents, and visit it. */
void walk_visit(struct walk *walk, struct file *file);
void walk_end(struct walk *walk);

static inline bool bit_test(const u8 *bits, u32 nr)
{
	return bits[nr / 8] & BIT(nr % 8);
}

static inline void bit_set(u8 *bits, u32 nr)
{
	bits[nr / 8] |= BIT(nr % 8);
}

static inline u32 sectors_for(u32 bytes)
{
	return bytes / WD_SECTOR_SIZE + !!(bytes % WD_SECTOR_SIZE);
}

static inline bool sector_is_blank(const u8 *sector)
{
	return !*sector && bytes_repeat(sector, WD_SECTOR_SIZE, 1);
}

static inline u64 smaller(u64 a, u64 b)
{
	return a < b ? a : b;
}

#endif
