/* SPDX-License-Identifier: GPL-2.0-only */
/* What a card holds between commands, and letting others use it then. */
#ifndef WD_CORE_READAHEAD_H
#define WD_CORE_READAHEAD_H

#include "card/command.h"

static inline bool wd_same_track(struct wd_track a, struct wd_track b)
{
	return a.drive == b.drive && a.cylinder == b.cylinder &&
	       a.head == b.head;
}

/*
 * Read an open READ to its end, if there is one: no command can abort it.
 * Returns the fault of its last sector.
 */
enum wd_fault wd_readahead_drain(struct wd_card *card);

/* The sectors that the card corrected, and its cache might deliver as clean. */
u64 wd_corrected_sectors(struct wd_track track);
void wd_note_corrected(struct wd_track track, unsigned int sector);

/*
 * Between two commands of a slow operation: the other drive may have the card
 * for a while. Returns WD_FAULT_CANCELLED if the operation is to end here.
 */
enum wd_fault wd_yield(struct wd_drive *drive);

#endif
