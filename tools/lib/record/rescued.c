// SPDX-License-Identifier: GPL-2.0-only
/* An image, ours or anyone's, with all that is known of its sectors. Read-only. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/record/rescued.h"

#define CHUNK_SECTORS	16
#define NR_CHUNKS	128
#define MAX_REPORT_SIZE (512 << 20)

struct chunk {
	u32 number; /* from 1 */
	u8 bytes[CHUNK_SECTORS * WD_SECTOR_SIZE];
};

int report_read(const char *name, json_object **report, struct problem *problem)
{
	int fd = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat status;

	*report = NULL;
	if (fd < 0)
		return errno == ENOENT ? 0 :
					 refuse(problem, "cannot read %s: %s",
						name, strerror(errno));
	if (!fstat(fd, &status) && S_ISREG(status.st_mode) &&
	    status.st_size <= MAX_REPORT_SIZE)
		*report = json_object_from_fd(fd);
	close(fd);
	if (json_object_object_get(*report, "geometry"))
		return 1;
	json_object_put(*report);
	*report = NULL;
	return refuse(
		problem,
		"%s is damaged, is larger than %u MiB, or is not the report of a rescue",
		name, MAX_REPORT_SIZE >> 20);
}

json_object *report_read_heading(const char *name)
{
	struct stat status;
	FILE *stream = !stat(name, &status) && S_ISREG(status.st_mode) ?
			       fopen(name, "re") :
			       NULL;
	json_object *heading = stream ? json_read_members(stream, "files") :
					NULL;

	if (stream)
		fclose(stream);
	return heading;
}

struct map_reader {
	struct rescued *rescued;
	uint64_t end, good_end; /* bytes */
};

static void mark_missing(struct rescued *rescued, u64 from, u64 to)
{
	if (to > from)
		memset(rescued->presence + from / WD_SECTOR_SIZE,
		       SECTOR_MISSING,
		       (to - 1) / WD_SECTOR_SIZE - from / WD_SECTOR_SIZE + 1);
}

static int take_block(void *context, const struct map_block *block,
		      struct problem *problem)
{
	struct map_reader *reader = context;
	u64 end = block->pos + block->size;

	if (end > (u64)IMAGE_MAX_SECTORS * WD_SECTOR_SIZE)
		return refuse(
			problem,
			"the map is of a disk larger than the largest drive, %u,%u,%u",
			WD_MAX_CYLINDERS, WD_MAX_HEADS, WD_MAX_SECTORS);
	mark_missing(reader->rescued, reader->end,
		     block->status == MAP_GOOD ? block->pos : end);
	if (block->status == MAP_GOOD)
		reader->good_end = end;
	reader->end = end;
	return 0;
}

static int load_map(struct rescued *rescued, struct problem *problem)
{
	const char *name = rescued->map_name;
	uint64_t size = (u64)rescued->image.nr_sectors * WD_SECTOR_SIZE;
	struct map_reader reader = { .rescued = rescued };
	const struct map_visitor visitor = { take_block, NULL, &reader };
	FILE *stream = fopen(name, "re");
	struct map_progress progress;
	int err;

	if (!stream)
		return refuse(problem, "cannot read %s: %s", name,
			      strerror(errno));
	err = mapfile_read(stream, name, &visitor, &progress, problem);
	fclose(stream);
	if (err)
		return -1;
	if (!reader.end)
		return refuse(problem,
			      "%s has no blocks, so it tells nothing of %s",
			      name, rescued->image.name);
	/* ddrescue's image ends with the last sector that it got. */
	if (reader.good_end > size)
		return refuse(
			problem,
			"%s has %" PRIu64
			" bytes, but %s says that it has data up to byte %" PRIu64
			"\nName the map that goes with this image.",
			rescued->image.name, size, name, reader.good_end);
	if (reader.end < size)
		notice("warning: %s ends at byte %" PRIu64
		       ", so the rest of %s counts as missing",
		       name, reader.end, rescued->image.name);
	mark_missing(rescued, reader.end, size);
	if (reader.end > size)
		rescued->nr_sectors = reader.end / WD_SECTOR_SIZE;
	rescued->basis = name;
	return 0;
}

/* Returns 1 if there are readings, 0 if not, or -1. */
static int load_readings(struct rescued *rescued, struct problem *problem)
{
	const char *name = rescued->readings_name;
	struct wd_geometry geometry;
	u32 lba;

	if (access(name, F_OK))
		return 0;
	if (!readings_geometry(name, &geometry) ||
	    wd_capacity(&geometry) != rescued->nr_sectors)
		return refuse(
			problem,
			"%s is damaged, or belongs to another image than %s\nMove it away to go on without the grades and best readings.",
			name, rescued->image.name);
	if (states_init(&rescued->states, &geometry, problem) ||
	    readings_init(&rescued->readings, name, &rescued->states, problem))
		return -1;
	rescued->readings.read_only = true;
	if (readings_load(&rescued->readings, problem))
		return -1;

	for (lba = 0; lba < rescued->nr_sectors; lba++) {
		struct entry entry = states_get(&rescued->states, lba);
		u8 *presence = &rescued->presence[lba];

		if (rescued->basis ? *presence != SECTOR_GOOD : !entry.saved)
			*presence = readings_exist(&rescued->readings, lba) ?
					    SECTOR_READING :
					    SECTOR_MISSING;
		else if (entry.saved && entry.grade == WD_GRADE_PROBABLE)
			*presence = SECTOR_PROBABLE;
	}
	if (!rescued->basis)
		rescued->basis = name;
	if (!rescued->image.geometry.cylinders)
		rescued->image.geometry = geometry;
	return 1;
}

static void take_report_item(struct rescued *rescued, json_object *item)
{
	int64_t lba =
		json_object_get_int64(json_object_object_get(item, "lba"));
	bool saved =
		json_object_get_boolean(json_object_object_get(item, "saved"));
	const char *data = json_member_text(item, "data");

	if (lba < 0 || lba >= rescued->nr_sectors)
		return;
	if (rescued->basis ? rescued->presence[lba] == SECTOR_GOOD : saved) {
		if (saved && !strcmp(json_member_text(item, "grade"),
				     outcome_names[OUTCOME_PROBABLE]))
			rescued->presence[lba] = SECTOR_PROBABLE;
		return;
	}
	rescued->presence[lba] = SECTOR_MISSING;
	if (strspn(data, "0123456789abcdef") == 2 * WD_SECTOR_SIZE) {
		rescued->report_data[lba] = data;
		rescued->presence[lba] = SECTOR_READING;
	}
}

/* It lists the sectors that failed, but not those that were never tried. */
static int load_report(struct rescued *rescued, struct problem *problem)
{
	int found = report_read(rescued->report_name, &rescued->report,
				problem);
	json_object *sectors = json_object_object_get(rescued->report,
						      "sectors");
	json_object *counts = json_object_object_get(rescued->report, "counts");
	bool listed = json_object_is_type(sectors, json_type_array);
	size_t i;

	if (found <= 0)
		return found;
	if (!rescued->basis &&
	    (!listed ||
	     json_object_get_int(json_object_object_get(counts, "untried"))))
		return refuse(
			problem,
			"the rescue of %s is not finished, and only its map tells what is missing\nName it with --map.",
			rescued->image.name);
	rescued->report_data = allocate(rescued->nr_sectors, sizeof(char *),
					problem);
	if (!rescued->report_data)
		return -1;
	for (i = 0; listed && i < json_object_array_length(sectors); i++)
		take_report_item(rescued,
				 json_object_array_get_idx(sectors, i));
	if (!rescued->basis)
		rescued->basis = rescued->report_name;
	return 0;
}

static char *join(const char *name, size_t length, const char *suffix)
{
	char *joined;

	return asprintf(&joined, "%.*s%s", (int)length, name, suffix) < 0 ?
		       NULL :
		       joined;
}

/* Without a map every sector would pass for good, so look for disk.map too. */
static char *map_beside(const char *image)
{
	const char *dot = strrchr(image, '.');
	char *name = join(image, strlen(image), ".map");

	if (name && access(name, F_OK) && dot && !strchr(dot, '/')) {
		free(name);
		name = join(image, dot - image, ".map");
	}
	if (name && !access(name, F_OK) && strcmp(name, image) != 0) {
		notice("using the map %s", name);
		return name;
	}
	free(name);
	return NULL;
}

int rescued_open(struct rescued *rescued, const char *image, const char *map,
		 struct problem *problem)
{
	int found;

	*rescued = (struct rescued){
		.readings_name = join(image, strlen(image), READINGS_SUFFIX),
		.report_name = join(image, strlen(image), REPORT_SUFFIX),
		.map_name = map ? strdup(map) : NULL,
		/* Pages past the disk's size are never touched. */
		.presence = calloc(IMAGE_MAX_SECTORS, 1),
		.cache = calloc(NR_CHUNKS, sizeof(struct chunk)),
	};
	if (image_open(&rescued->image, image, problem))
		return -1;
	if (!rescued->readings_name || !rescued->report_name ||
	    !rescued->presence || !rescued->cache ||
	    (map && !rescued->map_name))
		return out_of_memory(problem);
	rescued->nr_sectors = rescued->image.nr_sectors;
	if (!map && access(rescued->readings_name, F_OK))
		rescued->map_name = map_beside(image);
	if (rescued->map_name && load_map(rescued, problem))
		return -1;
	found = load_readings(rescued, problem);
	if (found < 0 || (!found && load_report(rescued, problem)))
		return -1;
	return 0;
}

void rescued_close(struct rescued *rescued)
{
	u32 lba;

	for (lba = 0; rescued->best && lba < rescued->nr_sectors; lba++)
		free(rescued->best[lba]);
	free(rescued->best);
	readings_close(&rescued->readings);
	states_free(&rescued->states);
	json_object_put(rescued->report);
	if (rescued->image.fd >= 0)
		image_close(&rescued->image);
	free(rescued->report_data);
	free(rescued->presence);
	free(rescued->cache);
	free(rescued->map_name);
	free(rescued->readings_name);
	free(rescued->report_name);
}

void rescued_read_raw(struct rescued *rescued, u32 lba, u8 *sector)
{
	struct chunk *chunk = &rescued->cache[lba / CHUNK_SECTORS % NR_CHUNKS];
	u32 first = lba - lba % CHUNK_SECTORS,
	    left = rescued->image.nr_sectors - first;

	if (lba >= rescued->image.nr_sectors) {
		memset(sector, 0, WD_SECTOR_SIZE);
		return;
	}
	if (chunk->number != lba / CHUNK_SECTORS + 1 &&
	    image_read(&rescued->image, first,
		       left < CHUNK_SECTORS ? left : CHUNK_SECTORS,
		       chunk->bytes, &rescued->problem))
		rescued->failed = true;
	chunk->number = lba / CHUNK_SECTORS + 1;
	memcpy(sector, chunk->bytes + (lba - first) * WD_SECTOR_SIZE,
	       WD_SECTOR_SIZE);
}

bool rescued_read(void *context, u32 lba, u8 *sector)
{
	struct rescued *rescued = context;

	if (rescued_presence(rescued, lba) != SECTOR_GOOD)
		return false;
	rescued_read_raw(rescued, lba, sector);
	return !rescued->failed;
}

/* A vote takes milliseconds, and a walk reads a table's sector many times. */
static const u8 *best_reading(struct rescued *rescued, u32 lba)
{
	struct sector_history history;

	if (!rescued->best)
		rescued->best = allocate(rescued->nr_sectors, sizeof(u8 *),
					 &rescued->problem);
	if (!rescued->best || rescued->best[lba])
		return rescued->best ? rescued->best[lba] : NULL;
	if (history_load(&rescued->readings, lba, &history, &rescued->problem))
		return NULL;
	rescued->best[lba] = allocate(1, WD_SECTOR_SIZE, &rescued->problem);
	if (rescued->best[lba])
		memcpy(rescued->best[lba], history_best(&history),
		       WD_SECTOR_SIZE);
	return rescued->best[lba];
}

static unsigned int hex_value(char digit)
{
	return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

bool rescued_guess(void *context, u32 lba, u8 *sector)
{
	struct rescued *rescued = context;
	enum presence presence = rescued_presence(rescued, lba);
	const u8 *best;
	unsigned int i;

	if (presence == SECTOR_PROBABLE)
		rescued_read_raw(rescued, lba, sector);
	if (presence != SECTOR_READING)
		return presence == SECTOR_PROBABLE;
	if (rescued->report_data) {
		const char *hex = rescued->report_data[lba];

		for (i = 0; i < WD_SECTOR_SIZE; i++, hex += 2)
			sector[i] = hex_value(hex[0]) << 4 | hex_value(hex[1]);
		return true;
	}
	best = best_reading(rescued, lba);
	if (best)
		memcpy(sector, best, WD_SECTOR_SIZE);
	rescued->failed |= !best;
	return best;
}

void rescued_layout(struct rescued *rescued, struct layout *layout)
{
	const struct source source = { rescued_read, rescued };

	layout_read(layout, &source);
	layout_scan(layout, &rescued->image.geometry, rescued->nr_sectors,
		    &source);
}
