// SPDX-License-Identifier: GPL-2.0-only
/* Operations and faults: their properties, their validation and their names. */
#include "op.h"

#define WD_OP_FLAGS \
	(WD_OP_IN_ORDER | WD_OP_READ_BACK | WD_OP_BLIND | WD_OP_BRIEF_IRQ)

#define ON_HEADS (WD_OP_IS_KNOWN | WD_OP_NEEDS_GEOMETRY)
#define ON_TRACK (ON_HEADS | WD_OP_NAMES_SECTORS)

static const u8 wd_op_properties[WD_NR_OP_CODES] = {
	[WD_OP_READ] = ON_TRACK | WD_OP_MOVES_DATA,
	[WD_OP_READ_LONG] = ON_TRACK | WD_OP_MOVES_DATA,
	[WD_OP_WRITE] = ON_TRACK | WD_OP_MOVES_DATA | WD_OP_ALTERS_DISK,
	[WD_OP_FORMAT] = ON_TRACK | WD_OP_ALTERS_DISK,
	[WD_OP_SEEK] = ON_HEADS,
	[WD_OP_RESTORE] = ON_HEADS,
	[WD_OP_PARK] = ON_HEADS,
	[WD_OP_EXAMINE] = WD_OP_IS_KNOWN,
	[WD_OP_DIAGNOSE] = WD_OP_IS_KNOWN,
	[WD_OP_REVIVE] = WD_OP_IS_KNOWN,
};

#define PAST_ID (WD_FAULT_SEARCHED | WD_FAULT_FOUND_ID)

const u8 wd_fault_properties[WD_NR_FAULTS] = {
	[WD_FAULT_NONE] = PAST_ID,
	[WD_FAULT_DATA] = WD_FAULT_OF_SECTOR | PAST_ID,
	[WD_FAULT_CORR] = WD_FAULT_OF_SECTOR | PAST_ID,
	[WD_FAULT_NO_ID] = WD_FAULT_OF_SECTOR | WD_FAULT_SEARCHED,
	[WD_FAULT_NO_DAM] = WD_FAULT_OF_SECTOR | PAST_ID,
	[WD_FAULT_BAD_MARK] = WD_FAULT_OF_SECTOR | PAST_ID,
	[WD_FAULT_MISMATCH] = WD_FAULT_OF_SECTOR | PAST_ID,
	[WD_FAULT_TIMEOUT] = WD_FAULT_OF_SECTOR,
	[WD_FAULT_ABORTED] = WD_FAULT_OF_SECTOR,
	[WD_FAULT_WRITE] = WD_FAULT_ENDS_OP,
	[WD_FAULT_NO_TRACK0] = WD_FAULT_ENDS_OP,
	[WD_FAULT_NOT_READY] = WD_FAULT_ENDS_OP,
	[WD_FAULT_DEAD] = WD_FAULT_ENDS_OP,
	[WD_FAULT_CYLINDER] = WD_FAULT_ENDS_OP,
	[WD_FAULT_READ_ONLY] = WD_FAULT_ENDS_OP,
	[WD_FAULT_INVALID] = WD_FAULT_ENDS_OP,
	[WD_FAULT_CANCELLED] = WD_FAULT_ENDS_OP,
};

const char *const wd_policy_names[WD_NR_POLICIES] = {
	[WD_POLICY_DEFAULT] = "default",
	[WD_POLICY_GENTLE] = "gentle",
	[WD_POLICY_NORMAL] = "normal",
	[WD_POLICY_STUBBORN] = "stubborn",
};

const char *const wd_grade_names[WD_NR_GRADES] = {
	[WD_GRADE_NONE] = "untried",
	[WD_GRADE_UNRECOVERED] = "unrecovered",
	[WD_GRADE_PROBABLE] = "probable",
	[WD_GRADE_CORRECTED] = "corrected",
	[WD_GRADE_VERIFIED] = "verified",
};

const char *const wd_state_names[WD_NR_STATES] = {
	[WD_STATE_UNTOUCHED] = "untouched",
	[WD_STATE_WAITING] = "waiting",
	[WD_STATE_RUNNING] = "running",
	[WD_STATE_DEAD] = "dead",
};

const char *const wd_counter_names[WD_NR_COUNTERS] = {
	[WD_COUNT_READ] = "sectors_read",
	[WD_COUNT_WRITTEN] = "sectors_written",
	[WD_COUNT_RECOVERED] = "sectors_recovered",
	[WD_COUNT_CORRECTED] = "sectors_corrected",
	[WD_COUNT_FAILED] = "sectors_failed",
	[WD_COUNT_RETRIES] = "retries",
	[WD_COUNT_LONG_READS] = "long_reads",
	[WD_COUNT_RESTORES] = "restores",
	[WD_COUNT_FORMATS] = "formats",
	[WD_COUNT_TIMEOUTS] = "timeouts",
	[WD_COUNT_RESETS] = "resets",
	[WD_COUNT_LOST_IRQS] = "lost_irqs",
};

const char *const wd_remedy_names[WD_NR_REMEDIES] = {
	[WD_REMEDY_RETRY] = "retry",
	[WD_REMEDY_LONG] = "long-read",
	[WD_REMEDY_APPROACH] = "approach",
	[WD_REMEDY_RESTORE] = "restore",
	[WD_REMEDY_CARD_RETRIES] = "card-retries",
	[WD_REMEDY_RESET] = "reset",
};

const char *const wd_fault_names[WD_NR_FAULTS] = {
	[WD_FAULT_NONE] = "none",
	[WD_FAULT_DATA] = "data",
	[WD_FAULT_CORR] = "unconfirmed",
	[WD_FAULT_NO_ID] = "no-id",
	[WD_FAULT_NO_DAM] = "no-data-mark",
	[WD_FAULT_BAD_MARK] = "marked",
	[WD_FAULT_MISMATCH] = "mismatch",
	[WD_FAULT_TIMEOUT] = "timeout",
	[WD_FAULT_ABORTED] = "aborted",
	[WD_FAULT_WRITE] = "write-fault",
	[WD_FAULT_NO_TRACK0] = "no-track-0",
	[WD_FAULT_NOT_READY] = "not-ready",
	[WD_FAULT_DEAD] = "dead",
	[WD_FAULT_CYLINDER] = "cylinder-limit",
	[WD_FAULT_READ_ONLY] = "read-only",
	[WD_FAULT_INVALID] = "invalid",
	[WD_FAULT_CANCELLED] = "cancelled",
};

const char *const wd_fault_texts[WD_NR_FAULTS] = {
	[WD_FAULT_NONE] = "no error",
	[WD_FAULT_DATA] = "data error",
	[WD_FAULT_CORR] = "correction not confirmed",
	[WD_FAULT_NO_ID] = "ID not found",
	[WD_FAULT_NO_DAM] = "data mark not found",
	[WD_FAULT_BAD_MARK] = "marked bad",
	[WD_FAULT_MISMATCH] = "did not read back as written",
	[WD_FAULT_TIMEOUT] = "the card timed out",
	[WD_FAULT_ABORTED] = "the card refused the command",
	[WD_FAULT_WRITE] = "write fault",
	[WD_FAULT_NO_TRACK0] = "track 0 not found",
	[WD_FAULT_NOT_READY] = "the drive is not ready",
	[WD_FAULT_DEAD] = "the drive does not respond",
	[WD_FAULT_CYLINDER] = "this card reaches only 1024 cylinders",
	[WD_FAULT_READ_ONLY] = "the disk is read-only",
	[WD_FAULT_INVALID] = "invalid operation",
	[WD_FAULT_CANCELLED] = "cancelled",
};

bool wd_op_has(const struct wd_op *op, enum wd_op_property property)
{
	return op->code < WD_NR_OP_CODES &&
	       (wd_op_properties[op->code] & property);
}

const char *wd_geometry_problem(const struct wd_geometry *geometry)
{
	unsigned int i;

	if (geometry->cylinders < 1 || geometry->cylinders > WD_MAX_CYLINDERS)
		return "cylinders must be 1 to 2048";
	if (geometry->heads < 1 || geometry->heads > WD_MAX_HEADS)
		return "heads must be 1 to 16";
	if (geometry->sectors < 1 || geometry->sectors > WD_MAX_SECTORS)
		return "sectors must be 1 to 63";
	if (geometry->precomp > WD_MAX_CYLINDERS &&
	    geometry->precomp != WD_NO_PRECOMP)
		return "precompensation must be none, or 0 to 2048";
	if (geometry->landing >= WD_MAX_CYLINDERS)
		return "the landing zone must be 0 to 2047";
	if (geometry->step > WD_MAX_STEP)
		return "the step code must be 0 to 15";
	if (geometry->zero_based > 1)
		return "the first sector must be 0 or 1";
	for (i = 0; i < sizeof(geometry->reserved); i++)
		if (geometry->reserved[i])
			return "a reserved field is not zero";
	return NULL;
}

static const char *wd_format_problem(const struct wd_op *op)
{
	u64 track = WD_TRACK_MASK(op->geometry.sectors), seen = 0;
	unsigned int slot;

	for (slot = 0; slot < op->geometry.sectors; slot++)
		if (op->order[slot] <= WD_MAX_SECTORS)
			seen |= WD_SECTOR_BIT(op->order[slot]);
	if (seen != track)
		return "the format table must hold each sector once";
	if (op->marks & ~track)
		return "a marked sector is not on the track";
	if (!op->sectors && !(op->flags & WD_OP_BLIND))
		return "no sector is named for the ID check";
	return NULL;
}

const char *wd_op_problem(const struct wd_op *op)
{
	const struct wd_geometry *geometry = &op->geometry;
	const char *problem;

	if (!wd_op_has(op, WD_OP_IS_KNOWN))
		return "unknown operation";
	if (op->policy >= WD_NR_POLICIES)
		return "unknown policy";
	if ((op->flags & ~WD_OP_FLAGS) || op->reserved[0] || op->reserved[1] ||
	    op->reserved[2])
		return "unknown flag";
	if (!wd_op_has(op, WD_OP_NAMES_SECTORS) && op->sectors)
		return "this operation takes no sectors";
	if (!wd_op_needs_geometry(op))
		return NULL;

	problem = wd_geometry_problem(geometry);
	if (problem)
		return problem;
	if (op->cylinder >= geometry->cylinders || op->head >= geometry->heads)
		return "the track is outside the drive";
	if (op->cylinder + (op->head + op->more_tracks) / geometry->heads >=
	    geometry->cylinders)
		return "the tracks to follow are outside the drive";
	if (op->sectors & ~WD_TRACK_MASK(geometry->sectors))
		return "a sector is not on the track";
	if (op->code == WD_OP_FORMAT)
		return wd_format_problem(op);
	if (wd_op_has(op, WD_OP_MOVES_DATA) && !op->sectors)
		return "no sector is named";
	return NULL;
}

unsigned int wd_op_data_size(const struct wd_op *op)
{
	unsigned int sector, last = 0;

	if (!wd_op_has(op, WD_OP_MOVES_DATA))
		return 0;
	wd_for_each_sector(sector, op->sectors)
		last = sector;
	return last * WD_SECTOR_SIZE;
}
