/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The commands that the core gives a card, one at a time. An implementation
 * carries out each one once, bounds every wait, and leaves retries to the core.
 */
#ifndef WD_CORE_COMMAND_H
#define WD_CORE_COMMAND_H

#include "../card.h"

#define WD_SECOND_US 1000000U

/* Unless the name says otherwise, the card's own retries are off. */
enum wd_command_code {
	WD_CMD_READ,
	WD_CMD_READ_RETRYING,
	WD_CMD_READ_LONG, /* no correction, and the check bytes too */
	WD_CMD_WRITE,
	WD_CMD_WRITE_RETRYING,
};

/*
 * A transfer of @count sectors. It seeks by itself. @sector counts from 1, like
 * a format's order: the card gets wd_sector_id() of each.
 */
struct wd_command {
	u8 code;
	u8 head;
	u16 cylinder;
	u8 sector;
	u8 count;
};

/* How the card ended one sector, or one seek. */
struct wd_reply {
	u32 done_us;
	u32 busy_us; /* at least so long, but for the interrupt's latency */
	bool has_data; /* the ID was found, and the sector's bytes delivered */
	bool next_issued; /* by relay() */
	bool unconfirmed; /* see wd_card_ops.sectors_left */
	u8 nr_check;
	u8 check[WD_MAX_CHECK];
};

/**
 * struct wd_card_ops - one way to reach a card
 * @reset: false if the card does not come back; called by wd_card_reset() only
 * @diagnose: run the card's self-test, and set card->diagnostic
 * @identify: see that the drive is ready, and set drive->ide
 * @set_geometry: tell the card the heads and sectors of drive->geometry
 * @wait_ready: select the drive, and say whether it becomes ready within the timeout
 * @clear_write_fault: make the drive readable again, if it has latched one
 * @restore: find track 0, and wait until the heads have settled
 * @seek: as @restore; each also sets the step rate of later implied seeks
 * @select: choose drive and head, and see that they are ready for a command
 * @issue: after @select, start a transfer; @read or @write moves each sector
 * @read: any fault but WD_FAULT_CORR ends the command. After WD_FAULT_TIMEOUT or
 *	_DEAD the card may have been out of step: trust none of its sectors.
 * @write: any fault ends the command
 * @format: after @select, format the track of @op with its order and marks
 * @relay: optional. As @read, but the interrupt handler may take the sector,
 *	and then issue @next, if any: a WD_CMD_READ on the same track.
 * @sectors_left: optional; what the open READ has yet to deliver. With it, a
 *	READ may cross tracks, and stay open from one operation to the next.
 *	If the reply for a track's last sector is unconfirmed, only the end of
 *	the READ can show that the card was in step.
 */
struct wd_card_ops {
	bool (*reset)(struct wd_card *card);
	enum wd_fault (*diagnose)(struct wd_drive *drive);
	enum wd_fault (*identify)(struct wd_drive *drive);
	enum wd_fault (*set_geometry)(struct wd_drive *drive);
	bool (*wait_ready)(struct wd_drive *drive, u32 timeout_us);
	void (*clear_write_fault)(struct wd_drive *drive);
	enum wd_fault (*restore)(struct wd_drive *drive);
	enum wd_fault (*seek)(struct wd_drive *drive, unsigned int cylinder,
			      struct wd_reply *reply);
	enum wd_fault (*select)(struct wd_drive *drive, u8 head);
	void (*issue)(struct wd_drive *drive, const struct wd_command *command);
	enum wd_fault (*read)(struct wd_drive *drive, u8 *data,
			      struct wd_reply *reply);
	enum wd_fault (*write)(struct wd_drive *drive, const u8 *data,
			       struct wd_reply *reply);
	enum wd_fault (*format)(struct wd_drive *drive, const struct wd_op *op);
	enum wd_fault (*relay)(struct wd_drive *drive, u8 *data,
			       const struct wd_command *next,
			       struct wd_reply *reply);
	unsigned int (*sectors_left)(struct wd_card *card);
};

/* What makes knowledge of a drive stale. events.c says what each one clears. */
enum wd_event {
	WD_ON_RESET = BIT(0), /* of the card, or its self-test */
	WD_ON_RESUME = BIT(1),
	WD_ON_REVIVE = BIT(2),
	WD_ON_REVIVE_FAILED = BIT(3), /* ...of a drive that had failed */
	WD_ON_DROPOUT = BIT(4), /* it may have lost power and moved its heads */
	WD_ON_DESELECT = BIT(5), /* reported by the implementation */
};

/* For implementations. The first sets the defaults, and leaves the card alone. */
void wd_card_init(struct wd_card *card, const struct wd_card_ops *ops);
void wd_drive_event(struct wd_drive *drive, enum wd_event event);
/* The card has lost its set-up for both drives, and any open command. */
void wd_card_forget(struct wd_card *card);
bool wd_card_reset(struct wd_card *card);
/* The card is stuck or out of step. Returns WD_FAULT_TIMEOUT, or _DEAD. */
enum wd_fault wd_reset_after_timeout(struct wd_drive *drive);

static inline bool wd_cancelled(struct wd_drive *drive)
{
	return drive->card->cancelled && drive->card->cancelled(drive);
}

/* Times wrap after 71 minutes: compare only their differences. */
static inline u32 wd_now(struct wd_card *card)
{
	return card->now_us(card);
}

/* An IDE disk need not know any code but 0, and has no use for one. */
static inline u8 wd_step_code(const struct wd_drive *drive)
{
	return drive->ide ? 0 : drive->geometry.step;
}

#endif
