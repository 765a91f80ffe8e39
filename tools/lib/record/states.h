/* SPDX-License-Identifier: GPL-2.0-only */
/* What is known of each sector of a rescue, in one byte a sector. */
#ifndef LIB_RECORD_STATES_H
#define LIB_RECORD_STATES_H

#include "core/op.h"
#include "lib/drives/drives.h"

struct entry {
	/* None for a saved sector means that another program read it. */
	enum wd_grade grade;
	/* The most telling failure so far; none if it read at once. */
	enum wd_fault fault;
	/* It is in the image, and so '+' in the map. */
	bool saved;
};

/* Each sector is exactly one of these. */
enum outcome {
	OUTCOME_VERIFIED,
	OUTCOME_CORRECTED,
	OUTCOME_INHERITED,
	OUTCOME_PROBABLE,
	OUTCOME_UNRECOVERED,
	OUTCOME_MARKED,
	OUTCOME_UNTRIED,
	NR_OUTCOMES
};

extern const char *const outcome_names[NR_OUTCOMES];

struct sector_states {
	struct wd_geometry geometry;
	u32 nr_sectors;
	u8 *bytes; /* by LBA, as docs/reference/file-formats.md has them */
	u32 counts[NR_OUTCOMES];
	u32 nr_saved;
	u32 dirty_start, dirty_end; /* the bytes that changed; empty if equal */
};

int states_init(struct sector_states *states,
		const struct wd_geometry *geometry, struct problem *problem);
/* Make room for @cylinders; then nothing can fail in states_resize(). */
int states_reserve(struct sector_states *states, unsigned int cylinders,
		   struct problem *problem);
/* Change the geometry's cylinders. New sectors are untried. */
void states_resize(struct sector_states *states,
		   const struct wd_geometry *geometry);
void states_free(struct sector_states *states);

/* False if no entry is stored as @byte. */
bool entry_decode(u8 byte, struct entry *entry);
enum outcome entry_outcome(struct entry entry);

struct entry states_get(const struct sector_states *states, u32 lba);
void states_set(struct sector_states *states, u32 lba, struct entry entry);

/* Faults that come with the sector's bytes. */
static inline bool fault_shows_data(enum wd_fault fault)
{
	return fault == WD_FAULT_DATA || fault == WD_FAULT_CORR;
}

#endif
