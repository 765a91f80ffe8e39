/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * IMAGE.readings: what a mapfile cannot say. It holds each sector's state, and
 * the raw readings of damaged ones, so that a later run continues the vote.
 */
#ifndef LIB_RECORD_READINGS_H
#define LIB_RECORD_READINGS_H

#include "core/recovery/vote.h"
#include "lib/record/states.h"

struct readings {
	const char *name;
	int fd; /* -1 while there is no file */
	struct sector_states *states;
	u8 interleave; /* of the disk, or 0; kept for runs too short to see it */
	u32 end; /* where the next record goes */
	/* For each track that has any, the place of each sector's last record. */
	u32 **newest;
};

/* All that has been read of one sector. */
struct sector_history {
	u32 lba;
	unsigned int nr_records;
	unsigned int nr_check; /* of the readings in @vote; 0 if it has none */
	unsigned int solved_bits; /* if solve_weak_bits() earned the grade */
	u8 latest[WD_RAW_SIZE];
	struct wd_vote vote;
};

/* The geometry in the file @name; false if there is none to be had. */
bool readings_geometry(const char *name, struct wd_geometry *geometry);

/* Follow this with readings_load() or readings_create(). */
int readings_init(struct readings *readings, const char *name,
		  struct sector_states *states, struct problem *problem);
void readings_close(struct readings *readings);

/* Load the states from the file, if that exists. Changes nothing on disk. */
int readings_load(struct readings *readings, struct problem *problem);
int readings_create(struct readings *readings, struct problem *problem);

/* Write what changed in the sector states, and put the file on the disk. */
int readings_sync(struct readings *readings, struct problem *problem);

bool readings_exist(const struct readings *readings, u32 lba);
int history_load(const struct readings *readings, u32 lba,
		 struct sector_history *history, struct problem *problem);

/*
 * Count a reading, and keep it. One without check bytes has no vote: it is the
 * best that is known only until a long read is made.
 */
int history_add(struct readings *readings, struct sector_history *history,
		const u8 *data, const u8 *check, unsigned int nr_check,
		struct problem *problem);

/* The data, then history->nr_check check bytes; NULL if nothing was read. */
const u8 *history_best(const struct sector_history *history);

#endif
