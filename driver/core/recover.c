// SPDX-License-Identifier: GPL-2.0-only
/*
 * What to do about a sector that failed. docs/internals/recovery.md gives the
 * odds.
 */
#include "recover.h"

#define DATA	 (BIT(WD_FAULT_DATA) | BIT(WD_FAULT_CORR))
#define NO_ID	 BIT(WD_FAULT_NO_ID)
#define NO_DAM	 BIT(WD_FAULT_NO_DAM)
#define MISMATCH BIT(WD_FAULT_MISMATCH)
#define ABORTED	 BIT(WD_FAULT_ABORTED)
#define TIMEOUT	 BIT(WD_FAULT_TIMEOUT)

/*
 * The ladder. Each turn takes the first rung that suits the latest fault and
 * has tries left. A fault without a rung is final: a bad-block mark comes from
 * an ID that was read correctly, and a write fault stops everything.
 */
/* clang-format off */
static const struct wd_rung {
	u16 faults;
	u8 remedy;
	u8 tries[3]; /* gentle, normal, stubborn */
} wd_ladder[] = {
	/* Noise is gone a revolution later. */
	{ DATA,		WD_REMEDY_RETRY,	{ 0,  1,  2 } },
	/* Our own ECC for stable damage, a vote for weak bits. */
	{ DATA,		WD_REMEDY_LONG,		{ 0, 30, 95 } },
	/* Only for a card that keeps some check bytes to itself. */
	{ DATA,		WD_REMEDY_CARD_RETRIES,	{ 0,  2,  4 } },

	{ NO_ID,	WD_REMEDY_RETRY,	{ 0,  3,  8 } },
	/* A stepper comes to rest a little short, from either side. */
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

static const struct wd_patience {
	u8 seconds; /* after which no further attempt is begun */
	u8 stable_readings; /* equal ones, after which another brings nothing */
} wd_patience[WD_NR_POLICIES] = {
	[WD_POLICY_NORMAL] = { 4, 4 },
	[WD_POLICY_STUBBORN] = { 15, 8 },
};

#define WD_APPROACH_FROM 4 /* cylinders */
#define WD_MAX_RESTORES	 2 /* until an ID turns up, or the track changes */

/* One sector's way up the ladder. */
struct wd_climb {
	struct wd_drive *drive;
	struct wd_op *op;
	enum wd_policy policy;
	u32 start_us;
	unsigned int sector;
	u8 *data;
	struct wd_result *result;
	u16 faults; /* all that it has shown */
	u8 used[ARRAY_SIZE(wd_ladder)];
	bool voting; /* card->vote has readings of it */
	bool have_corrected; /* card->corrected is the card's version of it */
};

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

static void wd_rewrite(struct wd_climb *climb, u8 once)
{
	struct wd_drive *drive = climb->drive;
	struct wd_op *op = climb->op;
	struct wd_command command = {
		.opcode = WD_CMD_WRITE | once,
		.head = op->head,
		.cylinder = op->cylinder,
		.sector = climb->sector,
		.count = 1,
	};
	struct wd_reply reply = { .done_us = wd_now(drive->card) };
	enum wd_fault fault = wd_start(drive, &command);
	u8 *scratch = drive->card->scratch;

	if (!fault)
		fault = wd_observe(drive, wd_tf_write(drive, &command,
						      climb->data, &reply));
	if (!fault && wd_reads_back(drive, op)) {
		fault = wd_read_platter(drive, op, climb->sector,
					WD_CMD_READ | WD_CMD_ONCE, scratch,
					&reply);
		fault = wd_compare(fault, scratch, climb->data);
	}
	wd_record(op, climb->sector, fault, &reply);
}

static bool wd_check_bytes_cut(const struct wd_climb *climb)
{
	return climb->voting &&
	       climb->drive->card->vote.code == WD_CODE_RLL_CUT;
}

/* Without all check bytes, the card agreeing with itself has to do. */
static void wd_weigh_correction(struct wd_climb *climb)
{
	u8 *earlier = climb->drive->card->corrected;

	if (climb->have_corrected && wd_check_bytes_cut(climb) &&
	    !memcmp(earlier, climb->data, WD_SECTOR_SIZE)) {
		climb->result->grade = WD_GRADE_CORRECTED;
		climb->result->fault = WD_FAULT_NONE;
	}
	memcpy(earlier, climb->data, WD_SECTOR_SIZE);
	climb->have_corrected = true;
}

static void wd_attempt(struct wd_climb *climb, u8 once)
{
	struct wd_drive *drive = climb->drive;
	struct wd_op *op = climb->op;
	struct wd_reply reply;
	enum wd_fault fault;

	if (op->code == WD_OP_WRITE) {
		wd_rewrite(climb, once);
		return;
	}
	/* A clean sector is clean from a cache too, unless it was corrected. */
	if (wd_suspects(wd_place_of(drive, op)) & WD_SECTOR_BIT(climb->sector))
		fault = wd_read_platter(drive, op, climb->sector,
					WD_CMD_READ | once, climb->data,
					&reply);
	else
		fault = wd_read_one(drive, op, climb->sector,
				    WD_CMD_READ | once, climb->data, &reply);
	wd_record(op, climb->sector, fault, &reply);
	if (fault == WD_FAULT_CORR)
		wd_weigh_correction(climb);
}

static void wd_take_verdict(struct wd_climb *climb)
{
	const struct wd_vote *vote = &climb->drive->card->vote;
	struct wd_result *result = climb->result;

	memcpy(climb->data, vote->best, WD_SECTOR_SIZE);
	result->nr_check = wd_ecc_size(vote->code);
	memcpy(result->check, vote->best + WD_SECTOR_SIZE, result->nr_check);
	result->burst_bits = vote->burst_bits;
	result->grade = vote->grade;
	result->fault = vote->grade >= WD_GRADE_CORRECTED ? WD_FAULT_NONE :
							    WD_FAULT_DATA;
}

static void wd_attempt_long(struct wd_climb *climb)
{
	struct wd_drive *drive = climb->drive;
	struct wd_vote *vote = &drive->card->vote;
	struct wd_reply reply;
	enum wd_fault fault;

	fault = wd_read_platter(drive, climb->op, climb->sector,
				WD_CMD_READ | WD_CMD_LONG | WD_CMD_ONCE,
				climb->data, &reply);
	wd_record(climb->op, climb->sector, fault, &reply);
	if (fault)
		return;

	if (!climb->voting)
		wd_vote_init(vote, wd_ecc_code(reply.nr_check,
					       drive->geometry.sectors));
	climb->voting = true;
	if (reply.nr_check == wd_ecc_size(vote->code))
		wd_vote_add(vote, climb->data, reply.check);
	wd_take_verdict(climb);
}

/* Step away, so that the next attempt arrives from outside or from inside. */
static enum wd_fault wd_back_off(struct wd_climb *climb, bool outward)
{
	unsigned int cylinder = climb->op->cylinder;
	unsigned int last = climb->drive->geometry.cylinders - 1;

	/* Cylinder 1024 may be beyond the card. */
	if (last > (cylinder | 1023))
		last = cylinder | 1023;
	if (outward)
		cylinder -= cylinder < WD_APPROACH_FROM ? cylinder :
							  WD_APPROACH_FROM;
	else
		cylinder += WD_APPROACH_FROM;
	return wd_seek(climb->drive, cylinder < last ? cylinder : last);
}

/* Whether the heads may be on another cylinder than the card believes. */
static bool wd_heads_lost(struct wd_climb *climb)
{
	struct wd_drive *drive = climb->drive;

	if (drive->id_seen || drive->restores_here >= WD_MAX_RESTORES)
		return false;
	return wd_detour(drive, climb->op, climb->sector) == WD_FAULT_NO_ID;
}

static enum wd_fault wd_find_heads(struct wd_drive *drive)
{
	drive->restores_here++;
	return wd_recalibrate(drive);
}

static bool wd_worth_trying(struct wd_climb *climb, const struct wd_rung *rung)
{
	const struct wd_vote *vote = &climb->drive->card->vote;

	switch (rung->remedy) {
	case WD_REMEDY_LONG:
		return !climb->voting || vote->nr_distinct > 1 ||
		       vote->nr_readings <
			       wd_patience[climb->policy].stable_readings;
	case WD_REMEDY_CARD_RETRIES:
		return rung->faults != DATA || wd_check_bytes_cut(climb);
	case WD_REMEDY_RESTORE:
		return wd_heads_lost(climb);
	default:
		return true;
	}
}

static const struct wd_rung *wd_find_rung(struct wd_climb *climb, u16 faults)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(wd_ladder); i++) {
		const struct wd_rung *rung = &wd_ladder[i];
		u8 tries = rung->tries[climb->policy - WD_POLICY_GENTLE];

		if (!(rung->faults & faults) || climb->used[i] >= tries)
			continue;
		if (wd_worth_trying(climb, rung)) {
			climb->used[i]++;
			return rung;
		}
		climb->used[i] = tries;
	}
	return NULL;
}

static const struct wd_rung *wd_next_rung(struct wd_climb *climb)
{
	u32 spent_us = wd_now(climb->drive->card) - climb->start_us;
	enum wd_fault fault = climb->result->fault;
	const struct wd_rung *rung;

	if (!fault || fault == WD_FAULT_BAD_MARK || wd_fault_ends_op(fault))
		return NULL;
	if (fault == WD_FAULT_TIMEOUT)
		return wd_find_rung(climb, TIMEOUT);
	if (spent_us > wd_patience[climb->policy].seconds * WD_SECOND_US)
		return NULL;

	/* An ID that comes and goes must not cut the vote short. */
	climb->faults |= BIT(fault);
	rung = wd_find_rung(climb, BIT(fault));
	return rung ? rung : wd_find_rung(climb, climb->faults & DATA);
}

static void wd_apply(struct wd_climb *climb, const struct wd_rung *rung)
{
	enum wd_fault fault = WD_FAULT_NONE;

	climb->result->tried |= BIT(rung->remedy);
	climb->drive->counters[WD_COUNT_RETRIES]++;

	switch (rung->remedy) {
	case WD_REMEDY_LONG:
		wd_attempt_long(climb);
		return;
	case WD_REMEDY_CARD_RETRIES:
		wd_attempt(climb, 0);
		return;
	case WD_REMEDY_APPROACH:
		fault = wd_back_off(climb, climb->used[rung - wd_ladder] & 1);
		break;
	case WD_REMEDY_RESTORE:
		fault = wd_find_heads(climb->drive);
		break;
	case WD_REMEDY_RESET:
		/* The time-out has reset the card; this is not the sector's time. */
		fault = wd_prepare(climb->drive, climb->op->cylinder);
		climb->start_us = wd_now(climb->drive->card);
		break;
	default:
		break;
	}
	if (wd_fault_ends_op(fault))
		climb->result->fault = fault;
	else
		wd_attempt(climb, WD_CMD_ONCE);
}

/*
 * Even with no retries allowed, lost steps must not spoil every later read.
 * Look into a run of missing IDs, ever more rarely as it grows.
 */
static enum wd_fault wd_keep_bearings(struct wd_climb *climb)
{
	u32 misses = climb->drive->id_misses;
	enum wd_fault fault;

	if (climb->result->fault != WD_FAULT_NO_ID ||
	    misses < climb->drive->bearings_due)
		return WD_FAULT_NONE;
	climb->drive->bearings_due = 4 * misses;
	if (!wd_heads_lost(climb))
		return WD_FAULT_NONE;
	fault = wd_find_heads(climb->drive);
	return wd_fault_ends_op(fault) ? fault : WD_FAULT_NONE;
}

enum wd_fault wd_recover(struct wd_drive *drive, struct wd_op *op,
			 unsigned int sector, u8 *data)
{
	struct wd_result *result = &op->result[sector];
	struct wd_climb climb = {
		.drive = drive,
		.op = op,
		.policy = wd_policy_for(drive, op),
		.start_us = wd_now(drive->card),
		.sector = sector,
		.result = result,
	};
	const struct wd_rung *rung;

	climb.data = data;
	if (climb.policy == WD_POLICY_GENTLE || op->code == WD_OP_READ_LONG ||
	    (op->no_recovery & WD_SECTOR_BIT(sector)))
		return wd_keep_bearings(&climb);

	while ((rung = wd_next_rung(&climb)) != NULL)
		wd_apply(&climb, rung);

	if (wd_fault_ends_op(result->fault))
		return result->fault;
	if (result->fault && climb.voting)
		wd_take_verdict(&climb);
	return WD_FAULT_NONE;
}
