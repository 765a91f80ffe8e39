// SPDX-License-Identifier: GPL-2.0-only
/* What is known of each sector of a rescue, in one byte a sector. */
#include <stdlib.h>

#include "lib/rescue/ledger.h"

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

int ledger_init(struct ledger *ledger, const struct wd_geometry *geometry,
		struct problem *problem)
{
	*ledger = (struct ledger){
		.geometry = *geometry,
		.nr_sectors = wd_capacity(geometry),
		.counts[OUTCOME_UNTRIED] = wd_capacity(geometry),
	};
	ledger->bytes = calloc(ledger->nr_sectors, 1);
	return ledger->bytes ? 0 : out_of_memory(problem);
}

void ledger_free(struct ledger *ledger)
{
	free(ledger->bytes);
	ledger->bytes = NULL;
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

struct entry ledger_get(const struct ledger *ledger, u32 lba)
{
	return unpack(ledger->bytes[lba]);
}

void ledger_set(struct ledger *ledger, u32 lba, struct entry entry)
{
	struct entry old = ledger_get(ledger, lba);
	u8 byte = entry.grade | entry.fault << FAULT_SHIFT |
		  (entry.saved ? SAVED : 0);
	bool clean = ledger->dirty_start == ledger->dirty_end;

	if (byte == ledger->bytes[lba])
		return;
	ledger->bytes[lba] = byte;
	ledger->counts[entry_outcome(old)]--;
	ledger->counts[entry_outcome(entry)]++;
	ledger->nr_saved += entry.saved - old.saved;

	if (clean || lba < ledger->dirty_start)
		ledger->dirty_start = lba;
	if (clean || lba >= ledger->dirty_end)
		ledger->dirty_end = lba + 1;
}
