/* SPDX-License-Identifier: GPL-2.0-only */
/* Setting the card up for a drive, and knowing where its heads are. */
#ifndef WD_CORE_HEADS_H
#define WD_CORE_HEADS_H

#include "readahead.h"

/* After so many missing IDs in a row, check the heads' position. */
#define WD_FIRST_POSITION_CHECK 3

/* See that the drive is ready, and learn whether it is an IDE disk. */
enum wd_fault wd_examine(struct wd_drive *drive);

/* Do whatever must come before a command for @cylinder; usually nothing. */
enum wd_fault wd_prepare_drive(struct wd_drive *drive, unsigned int cylinder);

enum wd_fault wd_seek(struct wd_drive *drive, unsigned int cylinder);
/* The card's RESTORE, from wherever the heads are. */
enum wd_fault wd_restore(struct wd_drive *drive);
/* The same, but the heads go most of the way by a seek. */
enum wd_fault wd_recalibrate(struct wd_drive *drive);

/* The drive may have been without power, and moved its heads by itself. */
void wd_doubt_position(struct wd_drive *drive);

/* A command has sent the heads to @cylinder. */
void wd_note_move(struct wd_drive *drive, unsigned int cylinder);

/* Prepare the drive, and issue a transfer. */
enum wd_fault wd_start_command(struct wd_drive *drive,
			       const struct wd_command *command);

/* The same in two halves, so that the sector can be chosen at the last moment. */
enum wd_fault wd_prepare_command(struct wd_drive *drive, unsigned int cylinder,
				 u8 head);
void wd_issue_command(struct wd_drive *drive, const struct wd_command *command);

/* Note what the outcome of a sector says about the position. Returns it. */
enum wd_fault wd_note_outcome(struct wd_drive *drive, enum wd_fault fault);

/* More time-outs in a row than the ladder allows one sector. */
static inline bool wd_drive_stuck(const struct wd_drive *drive)
{
	return drive->timeouts >= 6;
}

static inline struct wd_track wd_track_of(struct wd_drive *drive,
					  const struct wd_op *op)
{
	return (struct wd_track){ drive, op->cylinder, op->head };
}

/* No source says how a card counts on from sector 0, so it is never asked to. */
static inline bool wd_multi_sector(const struct wd_op *op)
{
	return !op->geometry.zero_based;
}

/* A transfer that begins on the track of @op. */
static inline struct wd_command wd_command_for(const struct wd_op *op,
					       enum wd_command_code code,
					       u8 sector, u8 count)
{
	return (struct wd_command){ code, op->head, op->cylinder, sector,
				    count };
}

#endif
