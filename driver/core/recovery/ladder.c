// SPDX-License-Identifier: GPL-2.0-only
/* What to do about a sector that failed; see docs/internals/recovery.md. */
#include "ladder.h"

#define DATA	 (BIT(WD_FAULT_DATA) | BIT(WD_FAULT_CORR))
#define NO_ID	 BIT(WD_FAULT_NO_ID)
#define NO_DAM	 BIT(WD_FAULT_NO_DAM)
#define MISMATCH BIT(WD_FAULT_MISMATCH)
#define ABORTED	 BIT(WD_FAULT_ABORTED)
#define TIMEOUT	 BIT(WD_FAULT_TIMEOUT)

/*
 * The ladder: remedies in order of cost. Each attempt takes the first rung that
 * suits the latest fault and has tries left. A fault without a rung is final: a
 * bad-block mark comes from a good ID, and a write fault stops everything.
 */
/* clang-format off */
static const struct wd_rung {
	u16 faults;
	u8 remedy;
	u8 tries[3]; /* gentle, normal, stubborn */
} wd_ladder[] = {
	/* An error from noise does not repeat. */
	{ DATA,		WD_REMEDY_RETRY,	{ 0,  1,  2 } },
	/* Our own ECC for stable damage, a vote for weak bits. */
	{ DATA,		WD_REMEDY_LONG,		{ 0, 30, 95 } },
	/* Only for a card that does not deliver all its check bytes. */
	{ DATA,		WD_REMEDY_CARD_RETRIES,	{ 0,  2,  4 } },

	{ NO_ID,	WD_REMEDY_RETRY,	{ 0,  3,  8 } },
	/* A stepper stops slightly short of the track, so try both sides. */
	{ NO_ID,	WD_REMEDY_APPROACH,	{ 0,  2,  6 } },
	/* Only if no head finds an ID on this cylinder. */
	{ NO_ID,	WD_REMEDY_RESTORE,	{ 0,  2,  2 } },
	{ NO_ID,	WD_REMEDY_CARD_RETRIES,	{ 0,  1,  3 } },

	/* The ID was found, so the heads are on the right cylinder. */
	{ NO_DAM,	WD_REMEDY_RETRY,	{ 0, 16, 40 } },
	{ NO_DAM,	WD_REMEDY_APPROACH,	{ 0,  2,  6 } },

	{ MISMATCH,	WD_REMEDY_RETRY,	{ 0,  2,  4 } },
	{ ABORTED,	WD_REMEDY_RETRY,	{ 0,  2,  3 } },
	{ TIMEOUT,	WD_REMEDY_RESET,	{ 0,  2,  3 } },
};

/* clang-format on */

static const struct wd_limits {
	u8 seconds; /* after which no further attempt is begun */
	u8 stable_readings; /* equal long reads, after which no more are made */
} wd_limits[WD_NR_POLICIES] = {
	[WD_POLICY_NORMAL] = { 4, 4 },
	[WD_POLICY_STUBBORN] = { 15, 8 },
};

#define WD_APPROACH_FROM 4 /* cylinders */
#define WD_MAX_RESTORES	 2 /* until an ID turns up, or the track changes */

/* The recovery of one sector. */
struct wd_recovery {
	struct wd_drive *drive;
	struct wd_op *op;
	enum wd_policy policy;
	u32 start_us;
	unsigned int sector;
	u8 *data;
	struct wd_result *result;
	u16 faults; /* all that it has shown */
	u8 used[ARRAY_SIZE(wd_ladder)];
	bool voting; /* drive->vote has readings of it */
	bool have_corrected; /* drive->last_correction is of this sector */
};

/* A slow line, or a pulled cable, must not use up a sector's time. */
static u32 wd_ladder_time(struct wd_drive *drive)
{
	return wd_now(drive->card) - drive->card->line_us;
}

void wd_record(struct wd_op *op, unsigned int sector, enum wd_fault fault,
	       const struct wd_reply *reply)
{
	struct wd_result *result = &op->result[sector];

	if (!result->first_fault && result->attempts <= 1)
		result->first_fault = fault;
	if (result->attempts < 255)
		result->attempts++;
	result->fault = fault;
	result->done_us = reply->done_us - (u32)op->start_us;
	if (op->code == WD_OP_WRITE)
		return;
	result->has_data |= reply->has_data;
	result->grade = fault ? WD_GRADE_UNRECOVERED : WD_GRADE_VERIFIED;
}

enum wd_fault wd_compare(enum wd_fault fault, const u8 *data, const u8 *written)
{
	if (!wd_fault_has(fault, WD_FAULT_SEARCHED))
		return fault;
	if (fault || memcmp(data, written, WD_SECTOR_SIZE) != 0)
		return WD_FAULT_MISMATCH;
	return WD_FAULT_NONE;
}

static void wd_rewrite(struct wd_recovery *rec, enum wd_command_code code)
{
	struct wd_drive *drive = rec->drive;
	struct wd_op *op = rec->op;
	struct wd_command command = wd_command_for(op, code, rec->sector, 1);
	struct wd_reply reply = { .done_us = wd_now(drive->card) };
	enum wd_fault fault = wd_start_command(drive, &command);
	u8 *scratch = drive->card->scratch;

	if (!fault)
		fault = wd_note_outcome(
			drive,
			drive->card->ops->write(drive, rec->data, &reply));
	if (!fault && wd_reads_back(drive, op)) {
		fault = wd_read_uncached(drive, op, rec->sector, WD_CMD_READ,
					 scratch, &reply);
		fault = wd_compare(fault, scratch, rec->data);
	}
	wd_record(op, rec->sector, fault, &reply);
}

static bool wd_check_bytes_cut(const struct wd_recovery *rec)
{
	return rec->voting && rec->drive->vote.code == WD_CODE_RLL_CUT;
}

/* If we lack check bytes, accept the card's correction once it repeats. */
static void wd_confirm_correction(struct wd_recovery *rec)
{
	u8 *earlier = rec->drive->last_correction;

	if (rec->have_corrected && wd_check_bytes_cut(rec) &&
	    !memcmp(earlier, rec->data, WD_SECTOR_SIZE)) {
		rec->result->grade = WD_GRADE_CORRECTED;
		rec->result->fault = WD_FAULT_NONE;
	}
	memcpy(earlier, rec->data, WD_SECTOR_SIZE);
	rec->have_corrected = true;
}

static void wd_attempt(struct wd_recovery *rec, bool retrying)
{
	enum wd_command_code code = retrying ? WD_CMD_READ_RETRYING :
					       WD_CMD_READ;
	struct wd_drive *drive = rec->drive;
	struct wd_op *op = rec->op;
	struct wd_reply reply;
	enum wd_fault fault;

	if (op->code == WD_OP_WRITE) {
		wd_rewrite(rec,
			   retrying ? WD_CMD_WRITE_RETRYING : WD_CMD_WRITE);
		return;
	}
	/* A cached copy will do, unless the card has corrected the sector. */
	if (wd_corrected_sectors(wd_track_of(drive, op)) &
	    WD_SECTOR_BIT(rec->sector))
		fault = wd_read_uncached(drive, op, rec->sector, code,
					 rec->data, &reply);
	else
		fault = wd_read_one(drive, op, rec->sector, code, rec->data,
				    &reply);
	wd_record(op, rec->sector, fault, &reply);
	if (fault == WD_FAULT_CORR)
		wd_confirm_correction(rec);
}

static void wd_take_vote_result(struct wd_recovery *rec)
{
	const struct wd_vote *vote = &rec->drive->vote;
	struct wd_result *result = rec->result;

	memcpy(rec->data, vote->best, WD_SECTOR_SIZE);
	result->nr_check = wd_ecc_size(vote->code);
	memcpy(result->check, vote->best + WD_SECTOR_SIZE, result->nr_check);
	result->burst_bits = vote->burst_bits;
	result->grade = vote->grade;
	result->fault = vote->grade >= WD_GRADE_CORRECTED ? WD_FAULT_NONE :
							    WD_FAULT_DATA;
}

static void wd_attempt_long(struct wd_recovery *rec)
{
	struct wd_drive *drive = rec->drive;
	struct wd_vote *vote = &drive->vote;
	struct wd_reply reply;
	enum wd_fault fault;

	fault = wd_read_uncached(drive, rec->op, rec->sector, WD_CMD_READ_LONG,
				 rec->data, &reply);
	wd_record(rec->op, rec->sector, fault, &reply);
	if (fault)
		return;

	if (!rec->voting)
		wd_vote_init(vote, wd_ecc_code(reply.nr_check,
					       drive->geometry.sectors));
	rec->voting = true;
	if (reply.nr_check == wd_ecc_size(vote->code))
		wd_vote_add(vote, rec->data, reply.check);
	wd_take_vote_result(rec);
}

/* Step away, so that the next attempt arrives from outside or from inside. */
static enum wd_fault wd_step_away(struct wd_recovery *rec, bool outward)
{
	unsigned int cylinder = rec->op->cylinder;
	unsigned int last = rec->drive->geometry.cylinders - 1;

	/* Cylinder 1024 may be beyond the card. */
	if (last > (cylinder | 1023))
		last = cylinder | 1023;
	if (outward)
		cylinder -= cylinder < WD_APPROACH_FROM ? cylinder :
							  WD_APPROACH_FROM;
	else
		cylinder += WD_APPROACH_FROM;
	return wd_seek(rec->drive, cylinder < last ? cylinder : last);
}

/* Whether the heads may be on another cylinder than the card believes. */
static bool wd_off_cylinder(struct wd_recovery *rec)
{
	struct wd_drive *drive = rec->drive;

	if (drive->id_seen || drive->restores_here >= WD_MAX_RESTORES)
		return false;
	return wd_read_other_track(drive, rec->op, rec->sector) ==
	       WD_FAULT_NO_ID;
}

static enum wd_fault wd_recalibrate_here(struct wd_drive *drive)
{
	drive->restores_here++;
	return wd_recalibrate(drive);
}

static bool wd_worth_trying(struct wd_recovery *rec, const struct wd_rung *rung)
{
	const struct wd_vote *vote = &rec->drive->vote;

	switch (rung->remedy) {
	case WD_REMEDY_LONG:
		return !rec->voting || vote->nr_distinct > 1 ||
		       vote->nr_readings <
			       wd_limits[rec->policy].stable_readings;
	case WD_REMEDY_CARD_RETRIES:
		return rung->faults != DATA || wd_check_bytes_cut(rec);
	case WD_REMEDY_RESTORE:
		return wd_off_cylinder(rec);
	default:
		return true;
	}
}

static const struct wd_rung *wd_find_rung(struct wd_recovery *rec, u16 faults)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(wd_ladder); i++) {
		const struct wd_rung *rung = &wd_ladder[i];
		u8 tries = rung->tries[rec->policy - WD_POLICY_GENTLE];

		if (!(rung->faults & faults) || rec->used[i] >= tries)
			continue;
		if (wd_worth_trying(rec, rung)) {
			rec->used[i]++;
			return rung;
		}
		rec->used[i] = tries;
	}
	return NULL;
}

static const struct wd_rung *wd_next_rung(struct wd_recovery *rec)
{
	u32 spent_us = wd_ladder_time(rec->drive) - rec->start_us;
	enum wd_fault fault = rec->result->fault;
	const struct wd_rung *rung;

	if (!fault || fault == WD_FAULT_BAD_MARK || wd_fault_ends_op(fault))
		return NULL;
	if (fault == WD_FAULT_TIMEOUT)
		return wd_find_rung(rec, TIMEOUT);
	if (spent_us > wd_limits[rec->policy].seconds * WD_SECOND_US)
		return NULL;

	/* An ID that comes and goes must not cut the vote short. */
	rec->faults |= BIT(fault);
	rung = wd_find_rung(rec, BIT(fault));
	return rung ? rung : wd_find_rung(rec, rec->faults & DATA);
}

static void wd_apply(struct wd_recovery *rec, const struct wd_rung *rung)
{
	enum wd_fault fault = WD_FAULT_NONE;

	rec->result->tried |= BIT(rung->remedy);
	rec->drive->counters[WD_COUNT_RETRIES]++;

	switch (rung->remedy) {
	case WD_REMEDY_LONG:
		wd_attempt_long(rec);
		return;
	case WD_REMEDY_CARD_RETRIES:
		wd_attempt(rec, true);
		return;
	case WD_REMEDY_APPROACH:
		fault = wd_step_away(rec, rec->used[rung - wd_ladder] & 1);
		break;
	case WD_REMEDY_RESTORE:
		fault = wd_recalibrate_here(rec->drive);
		break;
	case WD_REMEDY_RESET:
		/* The time-out has reset the card; restart the time limit. */
		fault = wd_prepare_drive(rec->drive, rec->op->cylinder);
		rec->start_us = wd_ladder_time(rec->drive);
		break;
	default:
		break;
	}
	if (wd_fault_ends_op(fault))
		rec->result->fault = fault;
	else
		wd_attempt(rec, false);
}

/*
 * Heads that sit a steady cylinder off are no better after a RESTORE. But a card
 * with its retries on takes its position from the IDs that it does see.
 */
static enum wd_fault wd_follow_ids(struct wd_recovery *rec)
{
	struct wd_drive *drive = rec->drive;
	struct wd_reply reply;
	enum wd_fault fault;

	drive->reseek_due = false;
	fault = wd_read_one(drive, rec->op, rec->sector, WD_CMD_READ_RETRYING,
			    drive->card->scratch, &reply);
	if (wd_fault_found_id(fault))
		rec->result->tried |= BIT(WD_REMEDY_CARD_RETRIES);
	return wd_fault_ends_op(fault) ? fault : WD_FAULT_NONE;
}

/*
 * Even with no retries allowed, lost steps must not spoil every later read.
 * Check the position in a run of missing IDs, ever more rarely as it grows.
 */
static enum wd_fault wd_check_position(struct wd_recovery *rec)
{
	u32 misses = rec->drive->id_misses;
	enum wd_fault fault;

	if (rec->result->fault != WD_FAULT_NO_ID)
		return WD_FAULT_NONE;
	/* There is no way outward from cylinder 0. */
	if (rec->drive->reseek_due && rec->op->cylinder)
		return wd_follow_ids(rec);
	if (misses < rec->drive->next_position_check)
		return WD_FAULT_NONE;
	rec->drive->next_position_check = 4 * misses;
	if (!wd_off_cylinder(rec))
		return WD_FAULT_NONE;
	rec->result->tried |= BIT(WD_REMEDY_RESTORE);
	rec->drive->reseek_due = true;
	fault = wd_recalibrate_here(rec->drive);
	return wd_fault_ends_op(fault) ? fault : WD_FAULT_NONE;
}

enum wd_fault wd_recover(struct wd_drive *drive, struct wd_op *op,
			 unsigned int sector, u8 *data)
{
	struct wd_result *result = &op->result[sector];
	struct wd_recovery rec = {
		.drive = drive,
		.op = op,
		.policy = wd_policy_for(drive, op),
		.start_us = wd_ladder_time(drive),
		.sector = sector,
		.result = result,
	};
	const struct wd_rung *rung;

	rec.data = data;
	if (rec.policy == WD_POLICY_GENTLE || op->code == WD_OP_READ_LONG ||
	    (op->no_recovery & WD_SECTOR_BIT(sector)))
		return wd_check_position(&rec);

	while ((rung = wd_next_rung(&rec)) != NULL) {
		u32 yield_us = wd_ladder_time(drive);

		if (wd_yield(drive))
			return WD_FAULT_CANCELLED;
		/* The time limit is for this drive's own commands. */
		rec.start_us += wd_ladder_time(drive) - yield_us;
		wd_apply(&rec, rung);
	}

	if (wd_fault_ends_op(result->fault))
		return result->fault;
	if (result->fault && rec.voting)
		wd_take_vote_result(&rec);
	return WD_FAULT_NONE;
}
