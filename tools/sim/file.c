// SPDX-License-Identifier: GPL-2.0-only
/* Open, check and map a wdsim file, and answer questions about its header. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/disk.h"

#define HEADER_BYTES 4096

_Static_assert(sizeof(struct header) == 1776, "the file's layout changed");
_Static_assert(sizeof(struct track) == 448, "the file's layout changed");
_Static_assert(sizeof(struct fault) == 40, "the file's layout changed");

const struct card_type sim_cards[NR_CARDS] = {
	[WD1002] = { "wd1002", MFM, 1024, 22, 22, false },
	[WD1003] = { "wd1003", MFM, 2048, 27, 13, false },
	[WD1006] = { "wd1006", MFM, 2048, 13, 13, true },
	[WD1006_RLL] = { "wd1006-rll", RLL, 2048, 13, 13, true },
};

int sim_refuse(struct wdsim_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	error->bad_input = true;
	return -1;
}

int sim_fail(struct wdsim_error *error, const char *verb, const char *path)
{
	int cause = errno;

	sim_refuse(error, "cannot %s %s: %s", verb, path, strerror(cause));
	error->bad_input = cause == ENOENT || cause == EISDIR;
	return -1;
}

int sim_lock(int fd, const char *path, struct wdsim_error *error)
{
	if (!flock(fd, LOCK_EX | LOCK_NB))
		return 0;
	if (errno != EWOULDBLOCK)
		return sim_fail(error, "lock", path);
	sim_refuse(error, "%s is in use by another card or program", path);
	error->bad_input = false;
	return -1;
}

static size_t count_tracks(const struct header *header)
{
	return (size_t)(header->mechanics.end_stop + 1) *
	       header->geometry.heads;
}

static size_t data_offset(const struct header *header)
{
	size_t end = HEADER_BYTES + count_tracks(header) * sizeof(struct track);

	return (end + HEADER_BYTES - 1) / HEADER_BYTES * HEADER_BYTES;
}

size_t sim_faults_offset(const struct header *header)
{
	return data_offset(header) +
	       count_tracks(header) * WDSIM_MAX_SLOTS * WDSIM_SECTOR_BYTES;
}

static bool within(uint64_t value, uint64_t min, uint64_t max)
{
	return value >= min && value <= max;
}

static bool header_is_valid(const struct header *header)
{
	const struct wdsim_geometry *geometry = &header->geometry;
	const struct mechanics *mechanics = &header->mechanics;

	return header->card < NR_CARDS &&
	       within(geometry->cylinders, 1, MAX_CYLINDERS) &&
	       within(geometry->heads, 1, MAX_HEADS) &&
	       within(geometry->sectors, 1, WDSIM_MAX_SLOTS) &&
	       within(mechanics->end_stop, geometry->cylinders - 1,
		      2ULL * MAX_CYLINDERS) &&
	       header->position <= mechanics->end_stop &&
	       mechanics->track_us > 0 &&
	       mechanics->track_us < mechanics->average_us &&
	       mechanics->average_us < mechanics->full_us &&
	       mechanics->full_us <= MAX_SEEK_US &&
	       header->first.coding <= FOREIGN && header->first.gap <= 255 &&
	       header->counters.running_ns < UINT64_MAX / 2 &&
	       header->nr_faults <= WDSIM_MAX_FAULTS;
}

static int read_header(int fd, const char *path, struct header *header,
		       struct wdsim_error *error)
{
	struct stat st;

	if (fstat(fd, &st))
		return sim_fail(error, "read", path);
	if (!S_ISREG(st.st_mode) ||
	    pread(fd, header, sizeof(*header), 0) != sizeof(*header) ||
	    memcmp(header->magic, FILE_MAGIC, sizeof(header->magic)) != 0)
		return sim_refuse(
			error,
			"%s is not a wdsim file; 'wdsim create' makes one",
			path);
	if (header->version != FILE_VERSION)
		return sim_refuse(
			error,
			"%s is a wdsim file of version %u; this program reads version %u",
			path, header->version, FILE_VERSION);
	if (!header_is_valid(header))
		return sim_refuse(error, "%s has a damaged header", path);
	if ((uint64_t)st.st_size <
	    sim_faults_offset(header) +
		    header->nr_faults * sizeof(struct fault))
		return sim_refuse(error, "%s is cut short", path);
	return 0;
}

/* The map has room for every fault to come, so that nothing ever moves. */
static int map_file(struct wdsim *disk, const struct header *header,
		    enum wdsim_access access)
{
	int sharing = access == WDSIM_CHANGE ? MAP_SHARED : MAP_PRIVATE;
	uint8_t *base;

	disk->faults_offset = sim_faults_offset(header);
	disk->mapped_bytes = disk->faults_offset +
			     WDSIM_MAX_FAULTS * sizeof(struct fault);
	base = mmap(NULL, disk->mapped_bytes, PROT_READ | PROT_WRITE,
		    sharing | MAP_NORESERVE, disk->fd, 0);
	if (base == MAP_FAILED)
		return -1;
	disk->header = (struct header *)base;
	disk->tracks = (struct track *)(base + HEADER_BYTES);
	disk->data = base + data_offset(header);
	disk->faults = (struct fault *)(base + disk->faults_offset);
	disk->nr_tracks = count_tracks(header);
	disk->first_on_track = calloc(disk->nr_tracks ?: 1, sizeof(uint32_t));
	return disk->first_on_track ? 0 : -1;
}

static int load(struct wdsim *disk, const char *path, enum wdsim_access access,
		struct wdsim_error *error)
{
	int mode = access == WDSIM_CHANGE ? O_RDWR : O_RDONLY;
	struct header header = { 0 };

	disk->fd = open(path, mode | O_CLOEXEC | O_NONBLOCK);
	if (disk->fd < 0)
		return sim_fail(error, "open", path);
	if (access == WDSIM_CHANGE && sim_lock(disk->fd, path, error))
		return -1;
	if (read_header(disk->fd, path, &header, error))
		return -1;
	if (map_file(disk, &header, access))
		return sim_fail(error, "map", path);
	if (!sim_load_switches(disk))
		return sim_refuse(error, "%s has a damaged switch", path);
	for (uint32_t i = 0; i < header.nr_faults; i++)
		if (!sim_fault_is_valid(disk, &disk->faults[i]))
			return sim_refuse(error,
					  "%s has a damaged list of faults",
					  path);
	if (!sim_index_faults(disk, header.nr_faults))
		return sim_fail(error, "load", path);
	return 0;
}

struct wdsim *wdsim_open(const char *path, enum wdsim_access access,
			 struct wdsim_error *error)
{
	struct wdsim *disk = calloc(1, sizeof(*disk));

	if (!disk) {
		sim_fail(error, "open", path);
		return NULL;
	}
	if (load(disk, path, access, error)) {
		wdsim_close(disk);
		return NULL;
	}
	return disk;
}

void wdsim_close(struct wdsim *disk)
{
	if (!disk)
		return;
	if (disk->header)
		munmap(disk->header, disk->mapped_bytes);
	if (disk->fd >= 0)
		close(disk->fd);
	free(disk->first_on_track);
	free(disk->next_fault);
	free(disk);
}

struct wdsim_geometry wdsim_geometry(const struct wdsim *disk)
{
	return disk->header->geometry;
}

const char *wdsim_card(const struct wdsim *disk)
{
	return sim_cards[disk->header->card].name;
}

const struct wdsim_counters *wdsim_counters(const struct wdsim *disk)
{
	return &disk->header->counters;
}

double wdsim_revolutions(const struct wdsim *disk)
{
	return (double)disk->header->counters.running_ns *
	       sim_number(disk, SW_RPM) / (60 * SECOND);
}

unsigned int wdsim_position(const struct wdsim *disk)
{
	return disk->header->position;
}

bool wdsim_violation(const struct wdsim *disk, unsigned int index,
		     char text[WDSIM_VIOLATION_BYTES])
{
	if (index >= WDSIM_KEPT_VIOLATIONS ||
	    index >= disk->header->counters.violations)
		return false;
	memcpy(text, disk->header->violations[index], WDSIM_VIOLATION_BYTES);
	text[WDSIM_VIOLATION_BYTES - 1] = '\0';
	for (char *c = text; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	return true;
}
