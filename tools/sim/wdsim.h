/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model as a test sees it: make a wdsim file, damage it, and see what it
 * holds and what was done to it. What a driver sees is in sim.h.
 *
 * A call that takes @error returns 0, or -1 or NULL with the cause in it.
 * Addresses are physical: the cylinder and head that really hold the track.
 */
#ifndef SIM_WDSIM_H
#define SIM_WDSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WDSIM_SECTOR_BYTES    512
#define WDSIM_MAX_SLOTS	      27
#define WDSIM_MAX_FAULTS      1000000
#define WDSIM_KEPT_VIOLATIONS 8
#define WDSIM_VIOLATION_BYTES 128

struct sim;
struct wdsim;

struct wdsim_error {
	bool bad_input; /* the caller's mistake, not the system's failure */
	char text[400];
};

struct wdsim_geometry {
	uint32_t cylinders;
	uint32_t heads;
	uint32_t sectors;
};

/* All but one of @drive and @geometry may be left zero. */
struct wdsim_options {
	const char *drive;
	struct wdsim_geometry geometry;
	const char *card; /* "wd1002", "wd1003", "wd1006" or "wd1006-rll" */
	const char *formatted_by; /* a card, or "other"; by default @card */
	unsigned int interleave; /* 0 stands for 3 */
	unsigned int skew;
	unsigned int cylinder_skew;
	bool from_sector_0; /* a track's lowest ID is 0, not 1 */
	bool other_size; /* the IDs name another size than 512 bytes */
	bool blank;
	const char *image; /* the path of a raw image */
	uint64_t seed;
	const char *switches; /* "command-us=1000 rpm=3564" */
	const char *faults; /* the text of a faults file */
};

/* Part of the file: a new counter takes the place of a spare one. */
struct wdsim_counters {
	uint64_t running_ns;
	uint64_t seeks; /* movements of the heads, implied or not */
	uint64_t writes; /* sectors */
	uint64_t formats; /* tracks */
	uint64_t violations;
	uint64_t reads; /* data fields that passed the head, retries included */
	uint64_t commands;
	uint64_t restores;
	uint64_t resets;
	uint64_t interrupts;
	uint64_t cache_hits; /* commands that began in the WD1006's buffer */
	uint64_t corrections;
	uint64_t wrong_precomp; /* sectors */
	uint64_t stray_writes; /* sectors and formats on a track not named */
	uint64_t torn_writes; /* sectors and formats cut short */
	uint64_t reserved_formats; /* of the tracks that the maker keeps */
	uint64_t overruns; /* seeks past the end stop */
	uint64_t spare[15];
};

struct wdsim_slot {
	unsigned int sector;
	unsigned int cylinder; /* as its ID has it */
	unsigned int offset; /* of the slot's first byte, from the index */
	bool marked;
};

enum wdsim_access {
	WDSIM_VIEW, /* takes no lock, and changes stay in memory */
	WDSIM_CHANGE,
};

/* Replaces an empty or wdsim file at @path, and no other. */
int wdsim_create(const char *path, const struct wdsim_options *options,
		 struct wdsim_error *error);
struct wdsim *wdsim_open(const char *path, enum wdsim_access access,
			 struct wdsim_error *error);
void wdsim_close(struct wdsim *disk);

/* The file in drive @unit of a running card, or NULL. The card closes it. */
struct wdsim *sim_disk(struct sim *sim, unsigned int unit);

/* Adds all of the lines in @text or none. */
int wdsim_add_faults(struct wdsim *disk, const char *text,
		     struct wdsim_error *error);
/* Removes every fault, but not the marks in IDs. */
void wdsim_clear_faults(struct wdsim *disk);

/* Sets all of @settings, "NAME=VALUE NAME=VALUE", or none. */
int wdsim_set(struct wdsim *disk, const char *settings,
	      struct wdsim_error *error);

struct wdsim_switch {
	const char *name;
	const char *values; /* the default, then the others, with spaces */
	uint32_t min, max; /* both 0 unless the values are numbers */
};

extern const struct wdsim_switch wdsim_switches[];
extern const size_t wdsim_nr_switches;

void wdsim_switch_value(const struct wdsim *disk, size_t index, char *text,
			size_t size);

struct wdsim_geometry wdsim_geometry(const struct wdsim *disk);
const char *wdsim_card(const struct wdsim *disk);
const struct wdsim_counters *wdsim_counters(const struct wdsim *disk);
double wdsim_revolutions(const struct wdsim *disk);
/* The cylinder that the heads are on. */
unsigned int wdsim_position(const struct wdsim *disk);
/* Copies the text of an early violation; false if @index is past those kept. */
bool wdsim_violation(const struct wdsim *disk, unsigned int index,
		     char text[WDSIM_VIOLATION_BYTES]);

/* The number in each track's lowest ID, as the drive was created. */
unsigned int wdsim_first_sector(const struct wdsim *disk);
/* The number of slots on a track, or -1 if the drive has no such track. */
int wdsim_track(struct wdsim *disk, unsigned int cylinder, unsigned int head,
		struct wdsim_slot slots[WDSIM_MAX_SLOTS]);

/*
 * The true data is what was last written; the stored data is that with its
 * bursts. wdsim_put_data() bypasses the card and is not counted.
 * All three are false if the track has no such sector.
 */
bool wdsim_true_data(struct wdsim *disk, unsigned int cylinder,
		     unsigned int head, unsigned int sector, uint8_t *data);
bool wdsim_stored_data(struct wdsim *disk, unsigned int cylinder,
		       unsigned int head, unsigned int sector, uint8_t *data);
bool wdsim_put_data(struct wdsim *disk, unsigned int cylinder,
		    unsigned int head, unsigned int sector,
		    const uint8_t *data);

#endif
