// SPDX-License-Identifier: GPL-2.0-only
/* Reading single sectors outside any known geometry, and keeping notes. */
#include <stdarg.h>

#include "lib/probe/search.h"

void search_start(struct search *search, const struct disk *disk,
		  struct probe *probe, struct problem *problem)
{
	struct wd_info info = { 0 };

	*search = (struct search){
		.dev = disk->dev,
		.depth = PROBE_SHAPE,
		.probe = probe,
		.problem = problem,
		.given = disk->geometry,
		/* An RLL card that is told of 17 sectors may translate. */
		.parameters = { 1, MFM_SECTORS + 1 },
		.single_steps = disk->geometry.cylinders ? NEAR_CYLINDERS :
							   FEWEST_CYLINDERS,
		.step = disk->geometry.step,
	};
	search->failed = dev_info(disk->dev, &info, problem);
	search->keep_write_fault = info.flags & WD_INFO_WRITE_FAULT;
	search->polling = info.flags & WD_INFO_POLLING;
}

void search_join(struct search *search, const struct disk *disk,
		 struct probe *probe, struct problem *problem)
{
	search_start(search, disk, probe, problem);
	search->parameters = shape_of(&disk->geometry);
	search->single_steps = 0;
	probe->zero_based = disk->geometry.zero_based;
}

/*
 * No larger than need be: SET PARAMETERS selects the last head, and an emulator
 * finds a sector in its image by these values.
 */
static struct disk disk_for(const struct search *search, struct chs at)
{
	struct cylinder_shape shape = search->parameters;
	struct disk disk = { .dev = search->dev };

	disk.geometry = geometry_plain(
		at.cylinder + 1,
		at.head < shape.heads ? shape.heads : at.head + 1,
		at.sector < shape.sectors ? shape.sectors : at.sector);
	disk.geometry.step = search->step;
	disk.geometry.zero_based = search->probe->zero_based;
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
	struct chs at = { op->cylinder, 0, 1 };

	op->geometry = disk_for(search, at).geometry;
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

	if (cylinder >= search->single_steps ||
	    search->cylinder >= search->single_steps)
		return;
	while (search->cylinder + 1 < cylinder ||
	       cylinder + 1 < search->cylinder) {
		search->cylinder += search->cylinder < cylinder ? 1 : -1;
		op.cylinder = search->cylinder;
		run(search, &op);
	}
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
	struct disk disk = disk_for(search, at);
	enum wd_fault fault;

	step_towards(search, at.cylinder);
	if (!may_go_on(search))
		return WD_FAULT_DEAD;
	fault = check(search, sector_read(&disk, at, policy, search->sector,
					  search->problem));
	if (fault != WD_FAULT_CYLINDER)
		search->cylinder = at.cylinder;
	/* Some drives say so when a head that they lack is selected. */
	if (fault == WD_FAULT_WRITE)
		search->probe->faulting_heads |= BIT(at.head);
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

/* An older module or far end refuses this, which does not end the search. */
enum wd_fault search_try_zero(struct search *search, struct chs at)
{
	bool zero_based = search->probe->zero_based, failed = search->failed;
	enum wd_fault fault;

	at.sector = 1;
	search->probe->zero_based = true;
	fault = search_try(search, at, WD_POLICY_GENTLE);
	search->probe->zero_based = zero_based;
	search->failed = failed;
	return fault;
}

bool search_restore_if_lost(struct search *search)
{
	if (search_sees_id(search, search->probe->readable))
		return false;
	search_restore(search);
	return true;
}

bool search_peek(struct search *search, struct chs at, u8 *sector)
{
	struct cylinder_shape shape = search->parameters;
	struct wd_geometry geometry = geometry_plain(1, shape.heads,
						     shape.sectors);

	if (search->image)
		return at.head < shape.heads && at.sector <= shape.sectors &&
		       source_read(search->image, geometry_lba(&geometry, at),
				   sector);
	if (search->asked_heads & ~search->live_heads & BIT(at.head) ||
	    search_try(search, at, WD_POLICY_GENTLE))
		return false;
	memcpy(sector, search->sector, WD_SECTOR_SIZE);
	return true;
}

/* Recovery is spent only on a sector that is known to be there. */
bool search_read(struct search *search, struct chs at, u8 *sector)
{
	enum wd_fault fault;

	if (search->image)
		return search_peek(search, at, sector);
	fault = search_try(search, at, WD_POLICY_GENTLE);
	if (!wd_fault_found_id(fault))
		fault = search_try(search, at, WD_POLICY_GENTLE);
	if (fault && fault != WD_FAULT_BAD_MARK && wd_fault_found_id(fault))
		fault = search_try(search, at, WD_POLICY_NORMAL);
	if (fault)
		return false;
	memcpy(sector, search->sector, WD_SECTOR_SIZE);
	return true;
}

void search_conclude(struct probe_finding *finding, unsigned int value,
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
