// SPDX-License-Identifier: GPL-2.0-only
/*
 * The files of a rescue. Whenever the power goes, the map claims no more than
 * the readings file has grades for, and that no more than the image holds.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "lib/record/record.h"
#include "lib/rescue/store.h"

#define RESERVE_SIZE (128 << 10)

static char *join(const char *name, const char *suffix)
{
	char *joined;

	return asprintf(&joined, "%s%s", name, suffix) < 0 ? NULL : joined;
}

int store_init(struct store *store, const char *image, const char *map,
	       const char *svg, struct problem *problem)
{
	unsigned int i;

	*store = (struct store){
		.names[STORE_IMAGE] = strdup(image),
		.names[STORE_MAP] = strdup(map),
		.names[STORE_READINGS] = join(image, ".readings"),
		.names[STORE_REPORT] = join(image, ".report.json"),
		.names[STORE_SVG] = svg ? strdup(svg) : NULL,
		.image_fd = -1,
		.reserve_fd = -1,
	};
	for (i = 0; i < NR_STORE_FILES; i++)
		if (!store->names[i] && (i != STORE_SVG || svg))
			return out_of_memory(problem);
	return 0;
}

void store_close(struct store *store)
{
	unsigned int i;

	store_release_reserve(store);
	readings_close(&store->readings);
	states_free(&store->states);
	if (store->image_fd >= 0)
		close(store->image_fd);
	for (i = 0; i < NR_STORE_FILES; i++)
		free(store->names[i]);
}

static off_t bytes_of(u32 nr_sectors)
{
	return (off_t)nr_sectors * WD_SECTOR_SIZE;
}

/* Without O_CREAT in @flags, an absent image is no failure. */
static int open_image(struct store *store, int flags, struct problem *problem)
{
	const char *name = store->names[STORE_IMAGE];

	store->image_fd = open(name, O_RDWR | O_CLOEXEC | flags, 0666);
	if (store->image_fd < 0)
		return errno == ENOENT && !flags ? 0 :
						   cannot_write(name, problem);
	/* Some network file systems have no locks: go on without. */
	if (flock(store->image_fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return failure(problem, "another rescue is writing %s", name);
	return 0;
}

static off_t image_size(const struct store *store)
{
	struct stat status;

	return fstat(store->image_fd, &status) ? 0 : status.st_size;
}

static int check_image(const struct store *store, struct problem *problem)
{
	const struct sector_states *states = &store->states;
	const struct wd_geometry *geometry = &states->geometry;
	off_t size = image_size(store);
	u32 end = states->nr_sectors;

	if (size > bytes_of(end))
		return refuse(
			problem,
			"%s has %jd bytes, but the geometry %u,%u,%u has a size of %jd\nGive its drive's geometry, or name a new image and map.",
			store->names[STORE_IMAGE], (intmax_t)size,
			geometry->cylinders, geometry->heads, geometry->sectors,
			(intmax_t)bytes_of(end));

	/* ddrescue's image ends with the last sector that it got. */
	while (end && !states_get(states, end - 1).saved)
		end--;
	if (size < bytes_of(end))
		return refuse(
			problem,
			"%s is %s, but %s says that it has data up to byte %jd\nName the image that goes with this map, or a new map.",
			store->names[STORE_IMAGE],
			store->image_fd < 0 ? "missing" : "too short",
			store->names[STORE_MAP], (intmax_t)bytes_of(end));
	return 0;
}

static int init_states(struct store *store, const struct wd_geometry *geometry,
		       struct problem *problem)
{
	readings_close(&store->readings);
	states_free(&store->states);
	if (states_init(&store->states, geometry, problem))
		return -1;
	return readings_init(&store->readings, store->names[STORE_READINGS],
			     &store->states, problem);
}

void store_describe(const struct store *store, struct geometry_request *request)
{
	const char *readings = store->names[STORE_READINGS];
	struct shape_note note = { 0 };

	if (access(store->names[STORE_MAP], F_OK))
		return;
	if (readings_geometry(readings, &request->stored))
		readings_note(readings, &note);
	else
		map_peek(store->names[STORE_MAP], &request->stored);
	request->stored_formatted.heads = note.formatted_heads;
	request->stored_formatted.sectors = note.formatted_sectors;
	request->stored_settled = note.settled;
}

unsigned int store_mapped_cylinders(const struct store *store,
				    const struct wd_geometry *geometry)
{
	uint64_t size = bytes_of(geometry->heads * geometry->sectors);
	struct wd_geometry unused;
	uint64_t bytes = map_peek(store->names[STORE_MAP], &unused);

	return bytes % size || bytes / size > WD_MAX_CYLINDERS ? 0 :
								 bytes / size;
}

/* Files may have fewer cylinders than @wanted, and more if those were a guess. */
static struct wd_geometry geometry_to_load(const struct store *store,
					   const struct wd_geometry *wanted)
{
	struct geometry_request files = { 0 };
	struct wd_geometry geometry = *wanted;
	struct shape_note note = { 0 };

	store_describe(store, &files);
	readings_note(store->names[STORE_READINGS], &note);
	if (files.stored.heads == wanted->heads &&
	    files.stored.sectors == wanted->sectors &&
	    (files.stored.cylinders < wanted->cylinders || note.open_ended))
		geometry.cylinders = files.stored.cylinders;
	return geometry;
}

static int check_cut(const struct store *store,
		     const struct wd_geometry *wanted, struct problem *problem)
{
	const struct sector_states *states = &store->states;
	u32 lba;

	for (lba = states->nr_sectors; lba-- > wd_capacity(wanted);)
		if (states_get(states, lba).saved ||
		    readings_exist(&store->readings, lba))
			return refuse(
				problem,
				"%s has data of cylinder %u, past the %u cylinders given\nLeave out the geometry, or name a new image and map.",
				store->names[STORE_IMAGE],
				geometry_chs(&states->geometry, lba).cylinder,
				wanted->cylinders);
	return 0;
}

/* Returns 1 if there is a rescue to resume, 0 if there is none, or -1. */
static int load(struct store *store, const struct wd_geometry *geometry,
		struct problem *problem)
{
	const struct wd_geometry own = geometry_to_load(store, geometry);
	const char *name = store->names[STORE_MAP];
	FILE *map = fopen(name, "re");
	int found;

	if (!map)
		return errno == ENOENT ? 0 :
					 failure(problem, "cannot read %s: %s",
						 name, strerror(errno));
	if (init_states(store, &own, problem) ||
	    readings_load(&store->readings, problem))
		found = -1;
	else
		found = map_load(&store->states, map, name, problem);
	fclose(map);
	if (found > 0 && (check_image(store, problem) ||
			  check_cut(store, geometry, problem)))
		return -1;
	return found;
}

static int write_map(const struct store *store,
		     const struct map_progress *progress,
		     struct problem *problem)
{
	struct outfile file;

	if (outfile_open(&file, store->names[STORE_MAP], problem))
		return -1;
	map_write(&store->states, file.stream, progress);
	return outfile_commit(&file, problem);
}

/* The image stays empty until it has a map, so a kill here needs no --force. */
static int start_afresh(struct store *store, const struct wd_geometry *geometry,
			bool overwrite, struct problem *problem)
{
	const struct map_progress start = { 0, MAP_UNTRIED, 1 };
	const char *image = store->names[STORE_IMAGE];

	if (image_size(store) && !overwrite)
		return refuse(
			problem,
			"%s exists, but there is no map of it in %s\nName its map to resume, name a new image, or overwrite it with --force.",
			image, store->names[STORE_MAP]);
	if (image_size(store) && ftruncate(store->image_fd, 0))
		return cannot_write(image, problem);
	if (init_states(store, geometry, problem) ||
	    readings_create(&store->readings, problem))
		return -1;
	return write_map(store, &start, problem);
}

/* A file without a name, which even a kill gives back. It is only a help. */
static void hold_reserve(struct store *store)
{
	char *name = join(store->names[STORE_IMAGE], ".XXXXXX");

	store->reserve_fd = name ? mkostemp(name, O_CLOEXEC) : -1;
	if (store->reserve_fd >= 0) {
		unlink(name);
		posix_fallocate(store->reserve_fd, 0, RESERVE_SIZE);
	}
	free(name);
}

void store_release_reserve(struct store *store)
{
	if (store->reserve_fd >= 0)
		close(store->reserve_fd);
	store->reserve_fd = -1;
}

int store_open(struct store *store, const struct wd_geometry *geometry,
	       bool overwrite, struct problem *problem)
{
	int found;

	if (open_image(store, 0, problem))
		return -1;
	found = load(store, geometry, problem);
	if (found < 0)
		return -1;
	store->resumed = found;
	if (found ? readings_create(&store->readings, problem) :
		    start_afresh(store, geometry, overwrite, problem))
		return -1;

	if (store->image_fd < 0 && open_image(store, O_CREAT, problem))
		return -1;
	if (ftruncate(store->image_fd, bytes_of(store->states.nr_sectors)))
		return cannot_write(store->names[STORE_IMAGE], problem);
	hold_reserve(store);
	return 0;
}

/*
 * Whenever the power goes, the readings have at least the cylinders of the map
 * and of the image, which is what load() accepts.
 */
int store_resize(struct store *store, const struct wd_geometry *geometry,
		 struct problem *problem)
{
	const struct map_progress start = { 0, MAP_UNTRIED, 1 };
	bool grows = geometry->cylinders > store->states.geometry.cylinders;
	struct store view;

	if (store_sync(store, &start, problem) ||
	    (grows && readings_resize(&store->readings, geometry, problem)))
		return -1;
	view = *store;
	view.states.geometry = *geometry;
	view.states.nr_sectors = wd_capacity(geometry);
	if (ftruncate(store->image_fd, bytes_of(view.states.nr_sectors)))
		return cannot_write(store->names[STORE_IMAGE], problem);
	if (write_map(&view, &start, problem))
		return -1;
	if (grows)
		return 0;
	if (sync_file(store->image_fd, store->names[STORE_IMAGE], problem))
		return -1;
	return readings_resize(&store->readings, geometry, problem);
}

int store_write(struct store *store, u32 lba, u32 nr_sectors, const void *data,
		struct problem *problem)
{
	return write_at(store->image_fd, store->names[STORE_IMAGE], data,
			bytes_of(nr_sectors), bytes_of(lba), problem);
}

bool store_read(void *context, u32 lba, u8 *sector)
{
	const struct store *store = context;

	return lba < store->states.nr_sectors &&
	       states_get(&store->states, lba).saved &&
	       pread(store->image_fd, sector, WD_SECTOR_SIZE, bytes_of(lba)) ==
		       WD_SECTOR_SIZE;
}

int store_sync(struct store *store, const struct map_progress *progress,
	       struct problem *problem)
{
	/* Linux reports lost data once: a second sync would seem to succeed. */
	if (store->image_lost)
		return failure(problem, "%s lost data that was written to it",
			       store->names[STORE_IMAGE]);
	store->image_lost = sync_file(store->image_fd,
				      store->names[STORE_IMAGE], problem);
	if (store->image_lost || readings_sync(&store->readings, problem))
		return -1;
	return write_map(store, progress, problem);
}
