// SPDX-License-Identifier: GPL-2.0-only
/*
 * Mending a sector of a FAT from the other copy. The damaged sector's own check
 * bytes tell which sector that is, so it works without the boot sector too.
 */
#include "lib/rescue/passes.h"

/* The longest FAT16, in sectors */
#define MAX_DISTANCE 256

static bool in_tables(const struct rescue *rescue, u32 lba)
{
	return rescue->tracks[lba / shape(rescue)->sectors].rank == RANK_TABLES;
}

void rescue_try_twins(const struct rescue *rescue,
		      struct sector_history *history)
{
	u32 lba = history->lba > MAX_DISTANCE ? history->lba - MAX_DISTANCE : 0;
	u8 twin[WD_SECTOR_SIZE];

	if (!in_tables(rescue, history->lba))
		return;
	for (; lba <= history->lba + MAX_DISTANCE &&
	       lba < rescue->store->states.nr_sectors &&
	       history->tally.best.grade < WD_GRADE_VERIFIED;
	     lba++)
		if (lba != history->lba && in_tables(rescue, lba) &&
		    states_get(&rescue->store->states, lba).grade !=
			    WD_GRADE_PROBABLE &&
		    store_read(rescue->store, lba, twin))
			tally_try_copy(&history->tally, twin);
}

int rescue_settle_twins(struct rescue *rescue)
{
	struct sector_history history;
	unsigned int sector;
	u32 track;

	for (track = 0; track < count_tracks(rescue); track++) {
		u64 damaged;

		if (rescue->tracks[track].rank != RANK_TABLES ||
		    !rescue_chosen(rescue, track))
			continue;
		damaged = rescue_sets(rescue, track).damaged;
		wd_for_each_sector(sector, damaged) {
			if (history_load(&rescue->store->readings,
					 lba_of(rescue, track, sector),
					 &history, &rescue->problem))
				return rescue_fail(rescue, END_ERROR);
			rescue_try_twins(rescue, &history);
			if (rescue_settle(rescue, &history))
				return -1;
		}
	}
	return 0;
}
