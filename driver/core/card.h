/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The core as its host sees it: a card, two drives, and one call that runs an
 * operation. The host supplies ports and time, and makes one call at a time
 * on each card.
 */
#ifndef WD_CORE_CARD_H
#define WD_CORE_CARD_H

#include "op.h"
#include "plan.h"
#include "regs.h"
#include "recovery/vote.h"

#define WD_NR_UNITS	   2
#define WD_READY_TIMEOUT_S 60 /* as the AT BIOS; a Wren needs up to 35 */

struct wd_card;

/**
 * struct wd_host_ops - what the core needs from the machine
 * @read: one byte from a register
 * @write: one byte to a register
 * @read_data: 256 words from the data register
 * @write_data: 256 words to the data register
 * @now_us: a monotonic clock
 * @delay_us: spin for a few microseconds
 * @sleep_us: give up the CPU for at least so long
 * @wait_irq: sleep until an interrupt has come, and say when; false after the
 *	timeout. Those that come while nobody sleeps count as one, the latest.
 *	The one that ends a sleep may be shown to wd_card_interrupt() first.
 */
struct wd_host_ops {
	u8 (*read)(struct wd_card *card, enum wd_reg reg);
	void (*write)(struct wd_card *card, enum wd_reg reg, u8 value);
	void (*read_data)(struct wd_card *card, u8 *data);
	void (*write_data)(struct wd_card *card, const u8 *data);
	u64 (*now_us)(struct wd_card *card);
	void (*delay_us)(struct wd_card *card, u32 us);
	void (*sleep_us)(struct wd_card *card, u32 us);
	bool (*wait_irq)(struct wd_card *card, u32 timeout_us, u32 *when_us);
};

/* What a reset makes the card forget about a drive. */
struct wd_setup {
	bool parameters; /* heads and sectors are loaded */
	bool homed; /* the card knows where the heads are */
	bool restored; /* ...from a RESTORE since it last changed drive */
	bool step; /* the step rate is loaded */
};

struct wd_drive {
	/* The host's to set */
	enum wd_policy policy;
	bool read_only;
	bool planning;
	bool read_back;

	struct wd_card *card;
	u8 unit;
	u8 status;
	enum wd_state state;
	enum wd_fault last_fault; /* of the latest operation */
	u64 ready_deadline_us;
	struct wd_geometry geometry; /* of the latest operation */
	struct wd_setup setup;
	bool examined;
	bool ide;
	bool no_track0;
	bool write_fault;
	u8 timeouts; /* since the last sector that was found */

	u16 cylinder; /* where the card takes the heads to be */
	bool id_seen; /* ...and an ID has borne that out */
	bool roaming; /* we have moved them, and not parked them since */
	u16 sought; /* the cylinder of the latest operation */
	u8 dropouts_here; /* long losses of RDY since the operations came there */
	u8 restores_here; /* in search of it, all in vain */
	u32 id_misses; /* in a row */
	u32 bearings_due; /* at so many of those, check the position */
	u16 silent_heads; /* a bit for each that gave no ID on a detour */

	struct wd_planner planner;
	u64 counters[WD_NR_COUNTERS];
};

/* A track, or none if @drive is NULL. */
struct wd_place {
	struct wd_drive *drive;
	u16 cylinder;
	u8 head;
};

/* What to do about a READ's next sector before anyone is woken, if it is clean */
struct wd_relay {
	struct wd_drive *drive; /* NULL for nothing */
	u8 *data; /* take it to here... */
	const struct wd_command
		*next; /* ...and give this, if the READ has ended */
	bool taken;
	bool given;
};

enum wd_reach {
	WD_REACH_UNKNOWN,
	WD_REACH_1024,
	WD_REACH_2048,
};

struct wd_card {
	/* The host's to set */
	const struct wd_host_ops *host;
	bool read_only; /* whatever the drives say */
	bool polling; /* the core sets it too, if no interrupt arrives */
	u32 ready_timeout_s;

	struct wd_drive drives[WD_NR_UNITS];
	bool needs_reset;
	u8 diagnostic;
	u8 selected;
	u8 step; /* the latest step code; some cards keep one for both drives */
	u8 lost_irqs; /* in a row */
	u8 sectors_left; /* of the current command */
	u32 busy_since_us;
	enum wd_reach reach;
	bool cache;
	struct wd_relay relay;

	/* A READ that has run ahead of the operations, and waits at this track... */
	struct wd_place flight;
	u8 flight_sector; /* ...from this sector to the last, or further */

	/* The card corrected these sectors, and may have kept the result. */
	struct wd_place suspect_track;
	u64 suspects;

	/* Room for one sector's recovery; too large for a kernel stack */
	struct wd_vote vote;
	u8 corrected[WD_SECTOR_SIZE];
	u8 scratch[WD_SECTOR_SIZE];
};

static inline bool wd_read_only(const struct wd_drive *drive)
{
	return drive->read_only || drive->card->read_only;
}

/* Set up @card with the defaults. No port is touched. */
void wd_card_init(struct wd_card *card, const struct wd_host_ops *host);

/**
 * wd_card_detect() - reset the card and see that it is one
 * @card: the card
 *
 * Return: what is wrong, in words, or NULL.
 */
const char *wd_card_detect(struct wd_card *card);

/*
 * For the host's interrupt handler, while the core sleeps in wait_irq(). It
 * neither sleeps nor polls, and moves one sector at most.
 */
void wd_card_interrupt(struct wd_card *card);

/* The card and its drives have been without power. */
void wd_card_resume(struct wd_card *card);

/**
 * wd_execute() - run one operation
 * @drive: the drive
 * @op: the operation, which may come from anyone; it gets its results
 * @data: wd_op_data_size() bytes, aligned to 2
 *
 * Return: op->fault. On WD_FAULT_NOT_READY the card is free for the other
 * drive; repeat the operation later, until the drive is ready or dead.
 */
enum wd_fault wd_execute(struct wd_drive *drive, struct wd_op *op, void *data);

/* Forget that the drive died, had a write fault or found no track 0. */
void wd_revive(struct wd_drive *drive);

/* Fill in all but the attached geometry, the port and the interrupt. */
void wd_drive_info(const struct wd_drive *drive, struct wd_info *info);

#endif
