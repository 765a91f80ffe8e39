// SPDX-License-Identifier: GPL-2.0-only
/* What a card holds between commands, and letting others use it then. */
#include "readahead.h"

enum wd_fault wd_readahead_drain(struct wd_card *card)
{
	unsigned int sector = card->readahead_sector - 1;
	struct wd_track track = card->readahead;
	enum wd_fault fault = WD_FAULT_NONE;
	struct wd_reply reply;

	card->readahead.drive = NULL;
	while (track.drive && card->ops->sectors_left(card) &&
	       (!fault || fault == WD_FAULT_CORR)) {
		if (++sector > track.drive->geometry.sectors) {
			sector = 1;
			track.head++;
		}
		fault = card->ops->read(track.drive, card->scratch, &reply);
		if (fault == WD_FAULT_CORR)
			wd_note_corrected(track, sector);
	}
	return fault;
}

u64 wd_corrected_sectors(struct wd_track track)
{
	const struct wd_card *card = track.drive->card;

	return wd_same_track(card->corrected_track, track) ?
		       card->corrected_sectors :
		       0;
}

void wd_note_corrected(struct wd_track track, unsigned int sector)
{
	struct wd_card *card = track.drive->card;

	card->corrected_sectors = wd_corrected_sectors(track) |
				  WD_SECTOR_BIT(sector);
	card->corrected_track = track;
}

enum wd_fault wd_yield(struct wd_drive *drive)
{
	struct wd_card *card = drive->card;

	if (card->yield && !wd_cancelled(drive)) {
		card->yield(card);
		wd_readahead_drain(card);
	}
	return wd_cancelled(drive) ? WD_FAULT_CANCELLED : WD_FAULT_NONE;
}
