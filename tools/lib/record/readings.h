/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * IMAGE.readings: what a mapfile cannot say. It holds each sector's state, and
 * the raw readings of damaged ones, so that a later run continues the vote.
 */
#ifndef LIB_RECORD_READINGS_H
#define LIB_RECORD_READINGS_H

#include "lib/record/states.h"
#include "lib/record/tally.h"

/* A sector keeps no more; later readings count only in the pass that makes them. */
#define READINGS_MAX_RECORDS 512

/* What the runs so far have learned of the disk's shape. */
struct shape_note {
	bool open_ended; /* the cylinders are a guess, and may be too many */
	bool settled; /* heads and sectors have been checked, with no doubt */
	u8 formatted_heads, formatted_sectors; /* 0 if unknown */
};

struct readings {
	const char *name;
	int fd; /* -1 while there is no file */
	bool read_only; /* set this before readings_load() */
	struct sector_states *states;
	u8 interleave; /* of the disk, or 0; kept for runs too short to see it */
	struct shape_note note;
	u32 end; /* where the next record goes */
	u32 series_start; /* records from here on are of the present series */
	/* For each track that has any, the place of each sector's last record. */
	u32 **newest;
};

/* All that has been read of one sector. */
struct sector_history {
	u32 lba;
	unsigned int nr_records;
	bool in_series; /* it has a reading of the present series */
	bool has_series; /* its first series is marked as one */
	u8 latest[WD_RAW_SIZE];
	struct tally tally;
};

/* The geometry in the file @name; false if there is none to be had. */
bool readings_geometry(const char *name, struct wd_geometry *geometry);

/* The same for its note, which is left alone if there is no such file. */
void readings_note(const char *name, struct shape_note *note);

/* Follow this with readings_load() or readings_create(). */
int readings_init(struct readings *readings, const char *name,
		  struct sector_states *states, struct problem *problem);
void readings_close(struct readings *readings);

/* Load the states from the file, if that exists. Changes nothing on disk. */
int readings_load(struct readings *readings, struct problem *problem);
int readings_create(struct readings *readings, struct problem *problem);

/*
 * Give the file and the states the cylinders of @geometry. No sector that is
 * cut off may have readings. A failure leaves both as they were.
 */
int readings_resize(struct readings *readings,
		    const struct wd_geometry *geometry,
		    struct problem *problem);

/* Write what changed in the sector states, and put the file on the disk. */
int readings_sync(struct readings *readings, struct problem *problem);

/* Each run is a series of its own. Call this if the drive changes within one. */
void readings_start_series(struct readings *readings);

bool readings_exist(const struct readings *readings, u32 lba);
int history_load(const struct readings *readings, u32 lba,
		 struct sector_history *history, struct problem *problem);

/* One reading, of WD_RAW_SIZE bytes. Returns 0, or -1 to end the walk. */
typedef int reading_fn(void *context, const u8 *raw, unsigned int nr_check,
		       bool starts_series);
/* Visit the readings of a sector, the oldest first. */
int history_each(const struct readings *readings, u32 lba, reading_fn *visit,
		 void *context, struct problem *problem);

/*
 * Count a reading, and keep it. One without check bytes has no vote: it is the
 * best that is known only until a long read is made.
 */
int history_add(struct readings *readings, struct sector_history *history,
		const u8 *data, const u8 *check, unsigned int nr_check,
		struct problem *problem);

/*
 * Add the readings that @other has of the sector, in their series. Those that it
 * has already are left out: a copy must not confirm its own original.
 */
int history_join(struct readings *readings, struct sector_history *history,
		 const struct readings *other, struct problem *problem);

/* The data, then tally.nr_check check bytes; NULL if nothing was read. */
const u8 *history_best(const struct sector_history *history);

#endif
