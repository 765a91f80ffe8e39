/* SPDX-License-Identifier: GPL-2.0-only */
/* Setting the card up for a drive, and knowing where its heads are. */
#ifndef WD_CORE_HEADS_H
#define WD_CORE_HEADS_H

#include "taskfile.h"

/* So many missing IDs in a row put the position in doubt. */
#define WD_FIRST_BEARINGS 3

/* See that the drive is ready, and learn whether it is an IDE disk. */
enum wd_fault wd_examine(struct wd_drive *drive);

/* Do whatever must come before a command for @cylinder; usually nothing. */
enum wd_fault wd_prepare(struct wd_drive *drive, unsigned int cylinder);

enum wd_fault wd_seek(struct wd_drive *drive, unsigned int cylinder);
/* The card's RESTORE, from wherever the heads are. */
enum wd_fault wd_restore(struct wd_drive *drive);
/* The same, but the heads go most of the way by a seek. */
enum wd_fault wd_recalibrate(struct wd_drive *drive);

/* Prepare and start a command that seeks by itself. */
enum wd_fault wd_start(struct wd_drive *drive,
		       const struct wd_command *command);

/* The same in two halves, so that the sector can be chosen at the last moment. */
enum wd_fault wd_get_set(struct wd_drive *drive, unsigned int cylinder,
			 u8 head);
void wd_go(struct wd_drive *drive, const struct wd_command *command);

/* Note what the outcome of a sector says about the position. Returns it. */
enum wd_fault wd_observe(struct wd_drive *drive, enum wd_fault fault);

/* More time-outs in a row than the ladder allows one sector. */
static inline bool wd_drive_stuck(const struct wd_drive *drive)
{
	return drive->timeouts >= 6;
}

#endif
