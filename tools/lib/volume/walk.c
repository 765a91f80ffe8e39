// SPDX-License-Identifier: GPL-2.0-only
/* What the walks of all file systems share: paths, extents and best readings. */
#include <stdlib.h>

#include "lib/volume/walk.h"

enum quality volume_read(const struct volume *volume, u32 lba, u8 *sector)
{
	if (source_read(&volume->source, lba, sector))
		return QUALITY_GOOD;
	if (volume->salvage &&
	    source_read(&volume->salvage->guesses, lba, sector))
		return QUALITY_GUESSED;
	return QUALITY_MISSING;
}

struct walk_mark walk_enter(struct walk *walk, const char *name, size_t length)
{
	struct walk_mark mark = { walk->first, walk->path_length };
	char *to = walk->path + walk->path_length;

	*to++ = '/';
	for (length = smaller(length, WALK_MAX_NAME); length; length--, name++)
		*to++ = (u8)*name < ' ' || *name == 0x7f || *name == '/' ?
				'?' :
				*name;
	*to = '\0';
	walk->path_length = to - walk->path;
	walk->first = walk->nr_extents;
	walk->depth++;
	return mark;
}

struct walk_mark walk_enter_orphan(struct walk *walk, const char *word,
				   u32 number)
{
	struct file directory = {
		.kind = FILE_DIRECTORY,
		.mode = 0755,
		.mtime = NO_TIME,
	};
	char name[32];

	if (!walk->in_orphans) {
		walk->in_orphans = true;
		walk_enter(walk, ORPHANS_NAME, strlen(ORPHANS_NAME));
		walk_visit(walk, &directory);
		walk->volume->incomplete = true;
	}
	return walk_enter(walk, name,
			  snprintf(name, sizeof(name), "%s-%u", word, number));
}

void walk_leave(struct walk *walk, struct walk_mark mark)
{
	walk->nr_extents = walk->first;
	walk->first = mark.first;
	walk->path_length = mark.path_length;
	walk->depth--;
}

bool walk_can_descend(const struct walk *walk)
{
	return walk->depth < MAX_FILE_DEPTH &&
	       walk->path_length < WALK_MAX_PATH;
}

static bool continues(const struct extent *last, const struct extent *next)
{
	return last->kind == next->kind &&
	       (next->kind == EXTENT_INDEX ||
		last->offset + last->nr_sectors == next->offset) &&
	       (next->kind == EXTENT_HOLE ||
		last->lba + last->nr_sectors == next->lba);
}

bool walk_add(struct walk *walk, enum extent_kind kind, u32 offset, u32 lba,
	      u32 nr_sectors)
{
	const struct extent next = { kind, offset, lba, nr_sectors };
	struct extent *grown;

	if (walk->nr_extents > walk->first &&
	    continues(&walk->extents[walk->nr_extents - 1], &next)) {
		walk->extents[walk->nr_extents - 1].nr_sectors += nr_sectors;
		return true;
	}
	if (walk->nr_extents == walk->room) {
		grown = realloc(walk->extents,
				(2 * walk->room + 16) * sizeof(*grown));
		if (!grown)
			return false;
		walk->extents = grown;
		walk->room = 2 * walk->room + 16;
	}
	walk->extents[walk->nr_extents++] = next;
	return true;
}

void walk_visit(struct walk *walk, struct file *file)
{
	if (file->kind != FILE_METADATA)
		file->path = walk->depth ? walk->path : "/";
	file->depth = walk->depth;
	file->nr_extents = walk->nr_extents - walk->first;
	file->extents = file->nr_extents ? walk->extents + walk->first : NULL;
	if (walk->visit)
		walk->visit(walk->context, walk->volume, file);
}

void walk_end(struct walk *walk)
{
	free(walk->extents);
}
