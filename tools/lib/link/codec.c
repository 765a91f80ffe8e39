// SPDX-License-Identifier: GPL-2.0-only
/* What requests and replies hold, and the checks on all that arrives. */
#include <stdint.h>

#include "lib/link/codec.h"

/* The one-byte fields of a result, from attempts to the last check byte. */
#define RESULT_FIRST offsetof(struct wd_result, attempts)
#define RESULT_BYTES (offsetof(struct wd_result, reserved) - RESULT_FIRST)

_Static_assert(RESULT_BYTES == 15, "a new field needs a new LINK_VERSION");

/* Added to the step code, so that an end that does not know it refuses. */
#define STEP_ZERO_BASED 0x40

static void put_geometry(struct writer *out, const struct wd_geometry *geometry)
{
	put_number(out, geometry->cylinders);
	if (!geometry->cylinders)
		return;
	put_number(out, geometry->heads);
	put_number(out, geometry->sectors);
	put_number(out, geometry->precomp);
	put_number(out, geometry->landing);
	put_number(out, geometry->step |
				(geometry->zero_based ? STEP_ZERO_BASED : 0));
}

static void get_geometry(struct reader *in, struct wd_geometry *geometry)
{
	geometry->cylinders = get_number(in, UINT16_MAX);
	if (!geometry->cylinders)
		return;
	geometry->heads = get_number(in, UINT8_MAX);
	geometry->sectors = get_number(in, UINT8_MAX);
	geometry->precomp = get_number(in, UINT16_MAX);
	geometry->landing = get_number(in, UINT16_MAX);
	geometry->step = get_number(in, UINT8_MAX);
	geometry->zero_based = !!(geometry->step & STEP_ZERO_BASED);
	geometry->step &= ~STEP_ZERO_BASED;
	if (wd_geometry_problem(geometry)) {
		in->bad = true;
		memset(geometry, 0, sizeof(*geometry));
	}
}

void put_op(struct writer *out, const struct wd_op *op, void *track)
{
	put_number(out, op->code);
	put_number(out, op->policy);
	put_number(out, op->flags);
	put_number(out, op->max_failures);
	put_number(out, op->cylinder);
	put_number(out, op->head);
	put_geometry(out, &op->geometry);
	put_number(out, op->sectors);
	put_number(out, op->no_recovery);
	if (op->code == WD_OP_FORMAT) {
		put_number(out, op->marks);
		put_bytes(out, op->order, op->geometry.sectors);
	}
	if (op->code == WD_OP_WRITE)
		put_sectors(out, op->sectors, track);
}

void get_op(struct reader *in, struct wd_op *op, u8 track[WD_TRACK_BYTES])
{
	memset(op, 0, sizeof(*op));
	op->code = get_number(in, UINT8_MAX);
	op->policy = get_number(in, UINT8_MAX);
	op->flags = get_number(in, UINT8_MAX);
	op->max_failures = get_number(in, UINT8_MAX);
	op->cylinder = get_number(in, UINT16_MAX);
	op->head = get_number(in, UINT8_MAX);
	get_geometry(in, &op->geometry);
	op->sectors = get_number(in, UINT64_MAX);
	op->no_recovery = get_number(in, UINT64_MAX);
	if (op->code == WD_OP_FORMAT) {
		op->marks = get_number(in, UINT64_MAX);
		get_bytes(in, op->order, op->geometry.sectors);
	}
	if (wd_op_problem(op))
		in->bad = true;
	else if (op->code == WD_OP_WRITE)
		get_sectors(in, op->sectors, track);
}

/* Of two reads. */
bool same_request(const struct wd_op *a, const struct wd_op *b)
{
	return a->code == b->code && a->policy == b->policy &&
	       a->flags == b->flags && a->max_failures == b->max_failures &&
	       a->cylinder == b->cylinder && a->head == b->head &&
	       !memcmp(&a->geometry, &b->geometry, sizeof(a->geometry)) &&
	       a->sectors == b->sectors && a->no_recovery == b->no_recovery;
}

/* Neighbours mostly have equal results, so only what differs from @last is sent. */
static void put_result(struct writer *out, const struct wd_result *result,
		       const struct wd_result *last)
{
	const u8 *now = (const u8 *)result + RESULT_FIRST;
	const u8 *before = (const u8 *)last + RESULT_FIRST;
	unsigned int i, changed = 0;

	for (i = 0; i < RESULT_BYTES; i++)
		if (now[i] != before[i])
			changed |= BIT(i);
	put_number(out, result->done_us);
	put_number(out, changed);
	for (i = 0; i < RESULT_BYTES; i++)
		if (changed & BIT(i))
			put_bytes(out, &now[i], 1);
}

/* @result comes in as that of the sector before. */
static void get_result(struct reader *in, struct wd_result *result)
{
	unsigned int i, changed;

	result->done_us = get_number(in, UINT32_MAX);
	changed = get_number(in, BIT(RESULT_BYTES) - 1);
	for (i = 0; i < RESULT_BYTES; i++)
		if (changed & BIT(i))
			get_bytes(in, (u8 *)result + RESULT_FIRST + i, 1);
}

static bool reads(const struct wd_op *op)
{
	return op->code == WD_OP_READ || op->code == WD_OP_READ_LONG;
}

static bool result_valid(const struct wd_op *op, const struct wd_result *result)
{
	bool good = wd_result_good(result);

	if (result->fault >= WD_NR_FAULTS ||
	    result->first_fault >= WD_NR_FAULTS ||
	    result->grade >= WD_NR_GRADES ||
	    result->tried >= BIT(WD_NR_REMEDIES) || result->has_data > 1 ||
	    result->nr_check > WD_MAX_CHECK)
		return false;
	/* Else what lay in the caller's buffer would pass for the sector. */
	if (reads(op) && !result->has_data &&
	    (good || result->grade >= WD_GRADE_PROBABLE))
		return false;
	return op->code != WD_OP_READ ||
	       good == (result->grade >= WD_GRADE_CORRECTED);
}

static u64 sectors_with_data(const struct wd_op *op)
{
	unsigned int sector;
	u64 sectors = 0;

	wd_for_each_sector(sector, op->sectors)
		if (op->result[sector].has_data)
			sectors |= WD_SECTOR_BIT(sector);
	return sectors;
}

void put_outcome(struct writer *out, const struct wd_op *op, void *track)
{
	struct wd_result last = { 0 };
	unsigned int sector;

	put_number(out, op->fault);
	put_number(out, op->start_us);
	put_number(out, op->elapsed_us);
	wd_for_each_sector(sector, op->sectors) {
		put_result(out, &op->result[sector], &last);
		last = op->result[sector];
	}
	if (reads(op))
		put_sectors(out, sectors_with_data(op), track);
}

void get_outcome(struct reader *in, struct wd_op *op, void *track)
{
	struct wd_result result = { 0 };
	unsigned int sector;

	memset(op->result, 0, sizeof(op->result));
	op->fault = get_number(in, WD_NR_FAULTS - 1);
	op->start_us = get_number(in, INT64_MAX);
	op->elapsed_us = get_number(in, UINT32_MAX);
	wd_for_each_sector(sector, op->sectors) {
		get_result(in, &result);
		if (!result_valid(op, &result))
			in->bad = true;
		op->result[sector] = result;
	}
	if (reads(op))
		get_sectors(in, sectors_with_data(op), track);
	if (!read_whole(in))
		memset(op->result, 0, sizeof(op->result));
}

static void put_rotation(struct writer *out, const struct wd_rotation *rotation)
{
	size_t slots = strnlen((const char *)rotation->order, WD_MAX_SECTORS);

	put_number(out, rotation->revolution_us);
	put_number(out, rotation->slot_us);
	put_number(out, rotation->turnaround_us);
	put_number(out, rotation->interleave);
	put_number(out, rotation->head_skew);
	put_number(out, rotation->cylinder_skew);
	put_number(out, slots);
	put_bytes(out, rotation->order, slots);
}

static void get_rotation(struct reader *in, struct wd_rotation *rotation)
{
	size_t i, slots;

	rotation->revolution_us = get_number(in, UINT32_MAX);
	rotation->slot_us = get_number(in, UINT32_MAX);
	rotation->turnaround_us = get_number(in, UINT32_MAX);
	rotation->interleave = get_number(in, WD_MAX_SECTORS);
	rotation->head_skew = get_number(in, WD_MAX_SECTORS);
	rotation->cylinder_skew = get_number(in, WD_MAX_SECTORS);
	slots = get_number(in, WD_MAX_SECTORS);
	for (i = 0; i < slots; i++)
		rotation->order[i] = get_number(in, WD_MAX_SECTORS);
}

void put_info(struct writer *out, const struct wd_info *info)
{
	size_t i;

	put_geometry(out, &info->geometry);
	put_number(out, info->io);
	put_number(out, info->irq);
	put_number(out, info->unit);
	put_number(out, info->state);
	put_number(out, info->policy);
	put_number(out, info->status);
	put_number(out, info->diagnostic);
	put_number(out, info->flags);
	put_rotation(out, &info->rotation);
	for (i = 0; i < ARRAY_SIZE(info->counters); i++)
		put_number(out, info->counters[i]);
}

void get_info(struct reader *in, struct wd_info *info)
{
	size_t i;

	memset(info, 0, sizeof(*info));
	get_geometry(in, &info->geometry);
	info->io = get_number(in, UINT16_MAX);
	info->irq = get_number(in, UINT8_MAX);
	info->unit = get_number(in, 1);
	info->state = get_number(in, WD_NR_STATES - 1);
	info->policy = get_number(in, WD_NR_POLICIES - 1);
	info->status = get_number(in, UINT8_MAX);
	info->diagnostic = get_number(in, UINT8_MAX);
	info->flags = get_number(in, UINT32_MAX);
	get_rotation(in, &info->rotation);
	for (i = 0; i < ARRAY_SIZE(info->counters); i++)
		info->counters[i] = get_number(in, INT64_MAX);
}
