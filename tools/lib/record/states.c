// SPDX-License-Identifier: GPL-2.0-only
/* What is known of each sector of a rescue, in one byte a sector. */
#include <stdlib.h>

#include "lib/record/states.h"

#define GRADE_MASK  0x07
#define FAULT_SHIFT 3
#define FAULT_MASK  0x0f
#define SAVED	    0x80

const char *const outcome_names[NR_OUTCOMES] = {
	[OUTCOME_VERIFIED] = "verified",
	[OUTCOME_CORRECTED] = "corrected",
	[OUTCOME_INHERITED] = "inherited",
	[OUTCOME_PROBABLE] = "probable",
	[OUTCOME_UNRECOVERED] = "unrecovered",
	[OUTCOME_MARKED] = "marked",
	[OUTCOME_UNTRIED] = "untried",
};

int states_init(struct sector_states *states,
		const struct wd_geometry *geometry, struct problem *problem)
{
	*states = (struct sector_states){
		.geometry = *geometry,
		.nr_sectors = wd_capacity(geometry),
		.counts[OUTCOME_UNTRIED] = wd_capacity(geometry),
	};
	states->bytes = calloc(states->nr_sectors, 1);
	return states->bytes ? 0 : out_of_memory(problem);
}

int states_reserve(struct sector_states *states, unsigned int cylinders,
		   struct problem *problem)
{
	u32 count = cylinders * states->geometry.heads *
		    states->geometry.sectors;
	u8 *bytes;

	if (count <= states->nr_sectors)
		return 0;
	bytes = realloc(states->bytes, count);
	if (!bytes)
		return out_of_memory(problem);
	memset(bytes + states->nr_sectors, 0, count - states->nr_sectors);
	states->bytes = bytes;
	return 0;
}

void states_resize(struct sector_states *states,
		   const struct wd_geometry *geometry)
{
	u32 count = wd_capacity(geometry), lba;

	for (lba = count; lba < states->nr_sectors; lba++)
		states_set(states, lba, (struct entry){ 0 });
	states->counts[OUTCOME_UNTRIED] += count - states->nr_sectors;
	states->nr_sectors = count;
	states->geometry = *geometry;
	if (states->dirty_end > count)
		states->dirty_end = count;
	if (states->dirty_start > count)
		states->dirty_start = count;
}

void states_free(struct sector_states *states)
{
	free(states->bytes);
	states->bytes = NULL;
}

static struct entry unpack(u8 byte)
{
	return (struct entry){
		.grade = byte & GRADE_MASK,
		.fault = byte >> FAULT_SHIFT & FAULT_MASK,
		.saved = byte & SAVED,
	};
}

bool entry_decode(u8 byte, struct entry *entry)
{
	*entry = unpack(byte);
	if (entry->grade >= WD_NR_GRADES ||
	    (entry->fault && !wd_fault_of_sector(entry->fault)))
		return false;
	if (entry->grade == WD_GRADE_NONE)
		return entry->fault == WD_FAULT_NONE;
	return entry->grade == WD_GRADE_PROBABLE ||
	       entry->saved == (entry->grade > WD_GRADE_PROBABLE);
}

enum outcome entry_outcome(struct entry entry)
{
	switch (entry.grade) {
	case WD_GRADE_VERIFIED:
		return OUTCOME_VERIFIED;
	case WD_GRADE_CORRECTED:
		return OUTCOME_CORRECTED;
	case WD_GRADE_PROBABLE:
		return OUTCOME_PROBABLE;
	case WD_GRADE_UNRECOVERED:
		return entry.fault == WD_FAULT_BAD_MARK ? OUTCOME_MARKED :
							  OUTCOME_UNRECOVERED;
	default:
		return entry.saved ? OUTCOME_INHERITED : OUTCOME_UNTRIED;
	}
}

struct entry states_get(const struct sector_states *states, u32 lba)
{
	return unpack(states->bytes[lba]);
}

void states_set(struct sector_states *states, u32 lba, struct entry entry)
{
	struct entry old = states_get(states, lba);
	u8 byte = entry.grade | entry.fault << FAULT_SHIFT |
		  (entry.saved ? SAVED : 0);
	bool clean = states->dirty_start == states->dirty_end;

	if (byte == states->bytes[lba])
		return;
	states->bytes[lba] = byte;
	states->counts[entry_outcome(old)]--;
	states->counts[entry_outcome(entry)]++;
	states->nr_saved += entry.saved - old.saved;

	if (clean || lba < states->dirty_start)
		states->dirty_start = lba;
	if (clean || lba >= states->dirty_end)
		states->dirty_end = lba + 1;
}
