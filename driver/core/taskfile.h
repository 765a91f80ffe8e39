/* SPDX-License-Identifier: GPL-2.0-only */
/* The card's handshakes: one command at a time, with no second thoughts. */
#ifndef WD_CORE_TASKFILE_H
#define WD_CORE_TASKFILE_H

#include "card.h"

#define WD_SECOND_US 1000000U

struct wd_command {
	u8 opcode;
	u8 head;
	u16 cylinder;
	u8 sector;
	u8 count;
};

/**
 * struct wd_reply - how the card ended one sector, or one command
 * @done_us: when
 * @busy_us: how long it was busy at least, give or take the interrupt's delay
 * @has_data: it handed over a sector, and that sector's ID was found
 * @next_given: wd_tf_relay() has given the next command
 * @nr_check: how many check bytes came with it
 * @check: those
 */
struct wd_reply {
	u32 done_us;
	u32 busy_us;
	bool has_data;
	bool next_given;
	u8 nr_check;
	u8 check[WD_MAX_CHECK];
};

/* Times wrap after 71 minutes: compare only their differences. */
static inline u32 wd_now(struct wd_card *card)
{
	return card->host->now_us(card);
}

static inline struct wd_place wd_place_of(struct wd_drive *drive,
					  const struct wd_op *op)
{
	return (struct wd_place){ drive, op->cylinder, op->head };
}

static inline bool wd_same_place(struct wd_place a, struct wd_place b)
{
	return a.drive == b.drive && a.cylinder == b.cylinder &&
	       a.head == b.head;
}

bool wd_tf_present(struct wd_card *card);
bool wd_tf_registers_work(struct wd_card *card);
bool wd_tf_reset(struct wd_card *card);
/* Of the drive that had the last command. */
bool wd_tf_ready_within(struct wd_drive *drive, u32 timeout_us);
void wd_tf_clear_write_fault(struct wd_drive *drive);
enum wd_fault wd_tf_diagnose(struct wd_drive *drive);
enum wd_fault wd_tf_identify(struct wd_drive *drive);

/* Select the drive, and see that it is ready for a command. */
enum wd_fault wd_tf_select(struct wd_drive *drive, u8 head);
/* Give the selected drive one; wd_tf_start() does both. */
void wd_tf_issue(struct wd_drive *drive, const struct wd_command *command);

/* RESTORE, SEEK or SET PARAMETERS, until the heads have settled. */
enum wd_fault wd_tf_run(struct wd_drive *drive,
			const struct wd_command *command,
			struct wd_reply *reply);

/*
 * READ, WRITE or FORMAT: start it, then move each sector in turn. Any fault
 * but WD_FAULT_CORR has ended the command. After WD_FAULT_TIMEOUT the card may
 * have been out of step all along, and none of its sectors can be trusted.
 */
enum wd_fault wd_tf_start(struct wd_drive *drive,
			  const struct wd_command *command);
enum wd_fault wd_tf_read(struct wd_drive *drive,
			 const struct wd_command *command, u8 *data,
			 struct wd_reply *reply);
enum wd_fault wd_tf_write(struct wd_drive *drive,
			  const struct wd_command *command, const u8 *data,
			  struct wd_reply *reply);

/*
 * As wd_tf_read(), but the interrupt handler may take the sector, and then give
 * @next, if any: a READ on the same track. Not for a long read.
 */
enum wd_fault wd_tf_relay(struct wd_drive *drive,
			  const struct wd_command *command, u8 *data,
			  const struct wd_command *next,
			  struct wd_reply *reply);

#endif
