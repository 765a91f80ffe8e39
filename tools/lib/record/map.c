// SPDX-License-Identifier: GPL-2.0-only
/* From the sector states to a ddrescue mapfile and back. */
#include <inttypes.h>

#include "lib/record/map.h"

#define GEOMETRY_COMMENT  "Geometry: "
#define FROM_ZERO_COMMENT "First sector: 0"

struct loader {
	struct sector_states *states;
	struct wd_geometry geometry; /* by the comments; may be unset */
	uint64_t end; /* of the blocks so far */
	/* Blocks can split a sector: what they have said of the one at @end. */
	bool all_good, any_bad;
};

static void reconcile(struct sector_states *states, u32 lba, bool good,
		      bool bad)
{
	struct entry entry = states_get(states, lba);

	if (good && !entry.saved)
		entry = (struct entry){ .saved = true };
	else if (!good && !bad)
		entry = (struct entry){ .grade = WD_GRADE_NONE };
	else if (!good && (entry.saved || entry.grade == WD_GRADE_NONE))
		entry = (struct entry){ .grade = WD_GRADE_UNRECOVERED };
	states_set(states, lba, entry);
}

static void advance(struct loader *loader, uint64_t end, enum map_status status)
{
	uint64_t sector = loader->end / WD_SECTOR_SIZE;

	for (; loader->end < end && sector < loader->states->nr_sectors;
	     sector++) {
		loader->all_good &= status == MAP_GOOD;
		loader->any_bad |= status == MAP_BAD;
		if (end < (sector + 1) * WD_SECTOR_SIZE)
			break;
		reconcile(loader->states, sector, loader->all_good,
			  loader->any_bad);
		loader->all_good = true;
		loader->any_bad = false;
		loader->end = (sector + 1) * WD_SECTOR_SIZE;
	}
	loader->end = end;
}

static int take_block(void *context, const struct map_block *block,
		      struct problem *problem)
{
	advance(context, block->pos, MAP_UNTRIED);
	advance(context, block->pos + block->size, block->status);
	return 0;
}

static int take_comment(void *context, const char *text,
			struct problem *problem)
{
	struct loader *loader = context;
	size_t skip = strlen(GEOMETRY_COMMENT);
	struct problem not_ours;

	if (!strcmp(text, FROM_ZERO_COMMENT))
		loader->geometry.zero_based = 1;
	else if (!strncmp(text, GEOMETRY_COMMENT, skip))
		geometry_parse(text + skip, &loader->geometry, &not_ours);
	return 0;
}

static int note_end(void *context, const struct map_block *block,
		    struct problem *problem)
{
	((struct loader *)context)->end = block->pos + block->size;
	return 0;
}

uint64_t map_peek(const char *name, struct wd_geometry *geometry)
{
	struct loader loader = { 0 };
	const struct map_visitor visitor = { note_end, take_comment, &loader };
	FILE *stream = fopen(name, "re");
	struct map_progress progress;
	struct problem ignored;

	if (!stream ||
	    mapfile_read(stream, name, &visitor, &progress, &ignored))
		loader = (struct loader){ 0 };
	if (stream)
		fclose(stream);
	*geometry = loader.geometry;
	return loader.end;
}

static int check_size(const struct loader *loader, const char *name,
		      struct problem *problem)
{
	const struct wd_geometry *ours = &loader->states->geometry;
	const struct wd_geometry *theirs = loader->geometry.cylinders ?
						   &loader->geometry :
						   ours;
	uint64_t size = (uint64_t)wd_capacity(theirs) * WD_SECTOR_SIZE;

	if (theirs->cylinders > ours->cylinders ||
	    theirs->heads != ours->heads || theirs->sectors != ours->sectors)
		return refuse(
			problem,
			"%s belongs to the geometry %u,%u,%u, not %u,%u,%u\nGive that geometry, or name a new image and map.",
			name, theirs->cylinders, theirs->heads, theirs->sectors,
			ours->cylinders, ours->heads, ours->sectors);
	if (theirs->zero_based != ours->zero_based)
		return refuse(
			problem,
			"%s belongs to sectors that are numbered from %u\nLeave out --first-sector, or name a new image and map.",
			name, !theirs->zero_based);
	if (loader->end && loader->end != size)
		return refuse(
			problem,
			"%s is the map of a drive of %" PRIu64
			" bytes, but the geometry %u,%u,%u has a size of %" PRIu64
			"\nGive that drive's geometry, or name a new image and map.",
			name, loader->end, theirs->cylinders, theirs->heads,
			theirs->sectors, size);
	return 0;
}

int map_load(struct sector_states *states, FILE *stream, const char *name,
	     struct problem *problem)
{
	struct loader loader = { .states = states, .all_good = true };
	const struct map_visitor visitor = { take_block, take_comment,
					     &loader };
	struct map_progress progress;

	if (mapfile_read(stream, name, &visitor, &progress, problem) ||
	    check_size(&loader, name, problem))
		return -1;
	if (!loader.end)
		return 0;
	advance(&loader, (uint64_t)states->nr_sectors * WD_SECTOR_SIZE,
		MAP_UNTRIED);
	return 1;
}

static enum map_status status_of(struct entry entry)
{
	if (entry.saved)
		return MAP_GOOD;
	return entry.grade == WD_GRADE_NONE ? MAP_UNTRIED : MAP_BAD;
}

void map_write(const struct sector_states *states, FILE *stream,
	       const struct map_progress *progress)
{
	const struct wd_geometry *geometry = &states->geometry;
	struct map_writer writer;
	u32 start, end;

	mapfile_comment(stream, "Mapfile. Created by wdtool " WD_VERSION);
	mapfile_comment(stream, GEOMETRY_COMMENT "%u,%u,%u",
			geometry->cylinders, geometry->heads,
			geometry->sectors);
	if (geometry->zero_based)
		mapfile_comment(stream, FROM_ZERO_COMMENT);
	mapfile_begin(&writer, stream, progress);
	for (start = 0; start < states->nr_sectors; start = end) {
		for (end = start + 1; end < states->nr_sectors; end++)
			if (states->bytes[end] != states->bytes[start])
				break;
		mapfile_add(&writer, (uint64_t)(end - start) * WD_SECTOR_SIZE,
			    status_of(states_get(states, start)));
	}
	mapfile_end(&writer);
}
