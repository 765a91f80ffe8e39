/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the task file's commands and its status register. */
#ifndef WD_CORE_STATUS_H
#define WD_CORE_STATUS_H

#include "taskfile.h"

/* After a command or a sector's last word, the status may be stale so long. */
#define WD_STALE_US 10
/* A wait spins this long, and then sleeps. */
#define WD_SPIN_US 200

#define WD_FIRMWARE_TIMEOUT_US (1 * WD_SECOND_US)
#define WD_RESET_TIMEOUT_US    (10 * WD_SECOND_US)
/* A drive that recalibrates itself takes 20 ms for each cylinder. */
#define WD_SETTLE_TIMEOUT_US (25 * WD_SECOND_US)

#define WD_AT_REST (WD_STATUS_RDY | WD_STATUS_SC)

static inline struct wd_taskfile *wd_tf(const struct wd_drive *drive)
{
	return drive->card->private;
}

static inline u8 wd_in(struct wd_taskfile *tf, enum wd_reg reg)
{
	return tf->host->read(tf->card, reg);
}

static inline void wd_out(struct wd_taskfile *tf, enum wd_reg reg, u8 value)
{
	tf->host->write(tf->card, reg, value);
}

static inline bool wd_wants_data(u8 status)
{
	return (status & (WD_STATUS_BSY | WD_STATUS_DRQ)) == WD_STATUS_DRQ;
}

u8 wd_status(struct wd_taskfile *tf);
/* The card has been given something to do. */
void wd_mark_busy(struct wd_taskfile *tf);

/*
 * Wait until BSY is clear and, if @any is given, one of those bits is set.
 * Returns the last status; @waited_us is how long the wait surely lasted.
 */
u8 wd_poll(struct wd_taskfile *tf, u8 any, u32 timeout_us, u32 *waited_us);
bool wd_stays_busy(struct wd_taskfile *tf, u32 timeout_us);
/* Sleep until the command is no longer busy. Returns the last status. */
u8 wd_wait(struct wd_drive *drive, struct wd_reply *reply);
/* Wait for the selected drive's heads to come to rest. */
enum wd_fault wd_settle(struct wd_drive *drive, u32 *waited_us);
/* A card that shows BSY or DRQ between commands is reset. */
enum wd_fault wd_wait_idle(struct wd_drive *drive);

/* The fault of a command that ended with @status. This may reset the card. */
enum wd_fault wd_decode(struct wd_drive *drive, u8 status);
/* Returns whether the card needed a reset. */
bool wd_after_abort(struct wd_drive *drive, u8 status);

void wd_out_sdh(struct wd_taskfile *tf, unsigned int unit, u8 head);
void wd_select(struct wd_drive *drive, u8 head);
u8 wd_new_drive_status(struct wd_taskfile *tf);

/* Entries of struct wd_card_ops */
bool wd_tf_reset(struct wd_card *card);
bool wd_tf_wait_ready(struct wd_drive *drive, u32 timeout_us);
void wd_tf_clear_write_fault(struct wd_drive *drive);
enum wd_fault wd_tf_select(struct wd_drive *drive, u8 head);

#endif
