// SPDX-License-Identifier: GPL-2.0-only
/* What a reset, a resume, a revive and the like make the core forget. */
#include "card/command.h"

#define WD_CLEAR(field, events)                                       \
	{                                                             \
		offsetof(struct wd_drive, field),                     \
			sizeof(((struct wd_drive *)0)->field), events \
	}

/* Each of the events sets the field to zero. */
static const struct wd_clearing {
	u16 offset;
	u8 size;
	u8 events;
} wd_clearings[] = {
	WD_CLEAR(setup, WD_ON_RESET | WD_ON_DROPOUT | WD_ON_REVIVE_FAILED),
	WD_CLEAR(setup.restored, WD_ON_DESELECT),
	WD_CLEAR(was_homed, WD_ON_RESET | WD_ON_REVIVE_FAILED),
	WD_CLEAR(parked, WD_ON_RESUME | WD_ON_REVIVE | WD_ON_DROPOUT),
	WD_CLEAR(state, WD_ON_REVIVE | WD_ON_RESUME),
	WD_CLEAR(dropouts_here, WD_ON_REVIVE | WD_ON_RESUME),
	WD_CLEAR(last_fault, WD_ON_REVIVE),
	WD_CLEAR(write_fault, WD_ON_REVIVE),
	WD_CLEAR(no_track0, WD_ON_REVIVE),
	WD_CLEAR(timeouts, WD_ON_REVIVE),
};

void wd_drive_event(struct wd_drive *drive, enum wd_event event)
{
	const struct wd_clearing *row = wd_clearings;

	for (; row < wd_clearings + ARRAY_SIZE(wd_clearings); row++)
		if (row->events & event)
			memset((u8 *)drive + row->offset, 0, row->size);
}

void wd_card_forget(struct wd_card *card)
{
	unsigned int unit;

	for (unit = 0; unit < WD_NR_UNITS; unit++)
		wd_drive_event(&card->drives[unit], WD_ON_RESET);
	card->readahead.drive = NULL;
}

bool wd_card_reset(struct wd_card *card)
{
	wd_card_forget(card);
	return card->ops->reset(card);
}

/*
 * A reset is the only safe way out: data fed to a WRITE in order to finish it
 * would end up on the disk.
 */
enum wd_fault wd_reset_after_timeout(struct wd_drive *drive)
{
	drive->timeouts++;
	drive->counters[WD_COUNT_TIMEOUTS]++;
	drive->counters[WD_COUNT_RESETS]++;
	return wd_card_reset(drive->card) ? WD_FAULT_TIMEOUT : WD_FAULT_DEAD;
}

void wd_card_resume(struct wd_card *card)
{
	unsigned int unit;

	wd_card_reset(card);
	for (unit = 0; unit < WD_NR_UNITS; unit++)
		if (card->drives[unit].state != WD_STATE_DEAD)
			wd_drive_event(&card->drives[unit], WD_ON_RESUME);
}

void wd_revive(struct wd_drive *drive)
{
	if (drive->state == WD_STATE_DEAD || drive->write_fault ||
	    drive->no_track0)
		wd_drive_event(drive, WD_ON_REVIVE_FAILED);
	wd_drive_event(drive, WD_ON_REVIVE);
	drive->card->cylinder_limit = 0;
}
