// SPDX-License-Identifier: GPL-2.0-only
/* Reading single sectors outside any known geometry, and keeping notes. */
#include <stdarg.h>

#include "lib/probe/search.h"

/* As wide as the card allows, and no deeper than @cylinder. */
static struct disk any_disk(const struct search *search, unsigned int cylinder)
{
	struct disk disk = {
		.dev = search->dev,
		.geometry = geometry_plain(cylinder + 1, WD_MAX_HEADS,
					   WD_MAX_SECTORS),
	};

	disk.geometry.step = search->step;
	return disk;
}

static bool may_go_on(struct search *search)
{
	if (!search->failed && interrupted())
		search->failed = failure(search->problem, "%s: interrupted",
					 search->dev->name);
	return !search->failed;
}

/* End the search if @fault, or -1, leaves nothing to search for. */
static enum wd_fault check(struct search *search, int fault)
{
	if (fault == WD_FAULT_DEAD || fault == WD_FAULT_NOT_READY)
		fault = dev_explain(search->dev, fault, search->problem);
	search->failed = fault < 0;
	return search->failed ? WD_FAULT_DEAD : fault;
}

static void run(struct search *search, struct wd_op *op)
{
	op->geometry = any_disk(search, op->cylinder).geometry;
	if (may_go_on(search))
		check(search,
		      dev_execute(search->dev, op, NULL, search->problem) ?
			      -1 :
			      op->fault);
}

/*
 * Until the drive is known, no step rate is known to be safe. A single
 * step has no rate, so near the edge the heads take one at a time.
 */
static void step_towards(struct search *search, unsigned int cylinder)
{
	struct wd_op op = { .code = WD_OP_SEEK };

	if (cylinder >= NEAR_CYLINDERS || search->cylinder >= NEAR_CYLINDERS)
		return;
	op.cylinder = (cylinder + search->cylinder) / 2;
	if (op.cylinder != cylinder && op.cylinder != search->cylinder)
		run(search, &op);
}

void search_move(struct search *search, unsigned int cylinder)
{
	struct wd_op op = { .code = WD_OP_SEEK, .cylinder = cylinder };

	step_towards(search, cylinder);
	run(search, &op);
	search->cylinder = cylinder;
}

void search_restore(struct search *search)
{
	struct wd_op op = { .code = WD_OP_RESTORE };

	run(search, &op);
	search->cylinder = 0;
}

enum wd_fault search_try(struct search *search, struct chs at,
			 enum wd_policy policy)
{
	struct wd_op revive = { .code = WD_OP_REVIVE };
	struct disk disk = any_disk(search, at.cylinder);
	enum wd_fault fault;

	step_towards(search, at.cylinder);
	if (!may_go_on(search))
		return WD_FAULT_DEAD;
	fault = check(search, sector_read(&disk, at, policy, search->sector,
					  search->problem));
	if (fault != WD_FAULT_CYLINDER)
		search->cylinder = at.cylinder;
	/* Some drives say so when a head that they lack is selected. */
	if (fault == WD_FAULT_WRITE && !search->keep_write_fault)
		run(search, &revive);
	return fault;
}

bool search_sees_id(struct search *search, struct chs at)
{
	enum wd_fault fault = search_try(search, at, WD_POLICY_GENTLE);

	/* These tell of the card, and nothing of the sector. */
	if (fault == WD_FAULT_TIMEOUT || fault == WD_FAULT_ABORTED)
		fault = search_try(search, at, WD_POLICY_GENTLE);
	return wd_fault_found_id(fault);
}

bool search_restore_if_lost(struct search *search)
{
	if (search_sees_id(search, search->probe->readable))
		return false;
	search_restore(search);
	return true;
}

/* Recovery is spent only on a sector that is known to be there. */
bool search_read(struct search *search, struct chs at, u8 *sector)
{
	enum wd_fault fault = search_try(search, at, WD_POLICY_GENTLE);

	if (!wd_fault_found_id(fault))
		fault = search_try(search, at, WD_POLICY_GENTLE);
	if (fault && fault != WD_FAULT_BAD_MARK && wd_fault_found_id(fault))
		fault = search_try(search, at, WD_POLICY_NORMAL);
	if (fault)
		return false;
	memcpy(sector, search->sector, WD_SECTOR_SIZE);
	return true;
}

void search_conclude(struct finding *finding, unsigned int value,
		     enum basis basis, const char *format, ...)
{
	va_list args;

	finding->value = value;
	finding->basis = basis;
	va_start(args, format);
	vsnprintf(finding->evidence, sizeof(finding->evidence), format, args);
	va_end(args);
}

void search_note(struct search *search, const char *format, ...)
{
	struct probe *probe = search->probe;
	va_list args;

	if (probe->nr_notes == PROBE_MAX_NOTES)
		return;
	va_start(args, format);
	vsnprintf(probe->notes[probe->nr_notes++], PROBE_TEXT_SIZE, format,
		  args);
	va_end(args);
}

bool search_claim_fits(const struct search *search)
{
	return search->claim.heads == search->probe->heads.value &&
	       search->claim.sectors == search->probe->sectors.value;
}

const char *search_layout_name(const struct search *search)
{
	return search->claim.basis == BASIS_BOOT_SECTOR ? "the boot sector" :
							  "the partition table";
}
