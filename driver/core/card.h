/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The core as its host sees it: a card, two drives, and one call that runs an
 * operation. The host makes one call at a time on each card, but for its yield().
 */
#ifndef WD_CORE_CARD_H
#define WD_CORE_CARD_H

#include "op.h"
#include "order/plan.h"
#include "recovery/vote.h"

#define WD_NR_UNITS	   2
#define WD_READY_TIMEOUT_S 60 /* as the AT BIOS; a Wren needs up to 35 */

/* What the card has been told about a drive, or has found out. */
struct wd_setup {
	bool parameters; /* heads and sectors are loaded */
	bool homed; /* the card knows where the heads are */
	bool restored; /* by a RESTORE, since the card last changed drive */
	bool step; /* the step rate is loaded */
};

struct wd_drive {
	/* Set by the host */
	enum wd_policy policy;
	bool read_only;
	bool planning;
	bool read_back;

	struct wd_card *card;
	u8 unit;
	u8 status; /* only for wd_info */
	enum wd_state state;
	enum wd_fault last_fault; /* of the latest operation */
	u64 ready_deadline_us;
	u64 not_ready_us; /* when it was last found so */
	struct wd_geometry geometry; /* of the latest operation */
	struct wd_setup setup;
	bool examined;
	bool ide;
	bool no_track0;
	bool write_fault;
	u8 timeouts; /* since the last sector that was found */

	u16 cylinder; /* where the card takes the heads to be */
	bool id_seen; /* an ID has confirmed that */
	bool was_homed; /* one ID on @cylinder would make it setup.homed again */
	bool used; /* the heads have been moved */
	bool parked;
	u16 op_cylinder; /* of the latest operation */
	u8 dropouts_here; /* times that the drive went away, on op_cylinder */
	u8 restores_here; /* RESTOREs after which op_cylinder gave no ID */
	bool reseek_due; /* no ID has followed a RESTORE for lost steps */
	u32 id_misses; /* in a row */
	u32 next_position_check; /* at so many id_misses */
	u16 silent_heads; /* a bit for each that wd_read_other_track() avoids */

	struct wd_planner planner;
	u64 counters[WD_NR_COUNTERS];

	/* Room for one sector's recovery; too large for a kernel stack */
	struct wd_vote vote;
	u8 last_correction[WD_SECTOR_SIZE];
};

/* A track, or none if @drive is NULL. */
struct wd_track {
	struct wd_drive *drive;
	u16 cylinder;
	u8 head;
};

struct wd_card {
	/* Set by the host */
	bool read_only; /* whatever the drives say */
	bool polling; /* also set for as long as no interrupt arrives */
	u32 ready_timeout_s;
	/* Optional: whether nobody wants the running operation any more */
	bool (*cancelled)(struct wd_drive *drive);
	/* Optional: the card is idle; the host may run the other drive on it */
	void (*yield)(struct wd_card *card);

	/* Set by the implementation of card/command.h */
	const struct wd_card_ops *ops;
	void *private;
	u64 (*now_us)(struct wd_card *card); /* the clock of all its times */
	u32 busy_since_us; /* when it last gave the card work */
	u32 line_us; /* the sum of its waits for a line to the card; may wrap */
	u8 diagnostic;

	struct wd_drive drives[WD_NR_UNITS];
	u8 step; /* the latest step code; some cards keep one for both drives */
	u16 cylinder_limit; /* how many it can address; 0 until measured */
	bool timing_seek; /* its busy_us must not include a late interrupt */
	bool cache;
	u8 slow_repeats; /* of a long read: each speaks against a cache */

	/* Where the READ that is open between operations continues, if any */
	struct wd_track readahead;
	u8 readahead_sector;

	/* The card corrected these sectors, and may have cached the result. */
	struct wd_track corrected_track;
	u64 corrected_sectors;

	u8 scratch[WD_SECTOR_SIZE];
};

static inline bool wd_read_only(const struct wd_drive *drive)
{
	return drive->read_only || drive->card->read_only;
}

/* At shutdown. A drive that was never used lies as it was found. */
static inline bool wd_needs_parking(const struct wd_drive *drive)
{
	return drive->used && !drive->parked && !drive->ide;
}

/* Call this when the card and its drives have been without power. */
void wd_card_resume(struct wd_card *card);

/**
 * wd_execute() - run one operation
 * @drive: the drive
 * @op: the operation, which is validated here and gets its results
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
