// SPDX-License-Identifier: GPL-2.0-only
/*
 * Is this the drive that the image came from? These drives have no serial
 * number, and their owners have several of a kind. So read again the first
 * tracks that were saved, which hold the boot sector and the start of the FAT.
 */
#include "lib/rescue/passes.h"

#define TRACKS_COMPARED 2

/* Returns the first sector of @track that differs from the image, or 0. */
static unsigned int compare(struct rescue *rescue, u32 track, u64 sectors)
{
	struct chs at = { TRACK_ARGS(&rescue->disk, track), 0 };
	struct fingerprint print = { 0 };
	u8 saved[WD_SECTOR_SIZE];

	wd_for_each_sector(at.sector, sectors)
		if (store_read(rescue->store, lba_of(rescue, track, at.sector),
			       saved))
			fingerprint_add(&print, &rescue->disk.geometry, at,
					sector_crc(saved));
	copy_op(rescue, track, sectors, &rescue->op);
	if (rescue_execute(rescue) ||
	    fingerprint_match(&print, &rescue->op, rescue->data, &at.sector) !=
		    MATCH_DIFFERENT)
		return 0;
	return at.sector;
}

void rescue_check_identity(struct rescue *rescue)
{
	unsigned int nr_compared = 0, sector;
	u32 track;

	for (track = 0;
	     track < count_tracks(rescue) && nr_compared < TRACKS_COMPARED;
	     track++) {
		u64 sectors = rescue_sets(rescue, track).clean;

		if (!sectors || !rescue_chosen(rescue, track))
			continue;
		nr_compared++;
		sector = compare(rescue, track, sectors);
		if (!sector)
			continue;
		progress_clear(&rescue->progress);
		notice("warning: sector %u of %s differs from the one saved in %s\nThe drive or the image has changed since. If this is another drive, stop, and name a new image and map.",
		       lba_of(rescue, track, sector), rescue->disk.dev->name,
		       rescue->store->names[STORE_IMAGE]);
		return;
	}
}
