// SPDX-License-Identifier: GPL-2.0-only
/* Operations on one track, and what they showed. */
#include "lib/track/track.h"

/* No track has room for this sector. */
#define IMPOSSIBLE_SECTOR 40

static u8 scratch[WD_TRACK_BYTES];

struct wd_op track_op(const struct disk *disk, enum wd_op_code code,
		      unsigned int track, u64 sectors)
{
	return (struct wd_op){
		.code = code,
		.policy = WD_POLICY_GENTLE,
		.geometry = disk->geometry,
		.cylinder = track / disk->geometry.heads,
		.head = track % disk->geometry.heads,
		.sectors = sectors,
	};
}

void track_results_add(struct track_results *results,
		       const struct wd_result *each, u64 sectors)
{
	unsigned int sector;

	wd_for_each_sector(sector, sectors) {
		const struct wd_result *result = &each[sector];
		u64 bit = WD_SECTOR_BIT(sector);

		if (!result->attempts)
			continue;
		results->tried |= bit;
		if (wd_fault_found_id(result->fault))
			results->ids |= bit;
		if (result->fault == WD_FAULT_BAD_MARK)
			results->marks |= bit;
		if (result->fault == WD_FAULT_DATA ||
		    result->fault == WD_FAULT_CORR ||
		    result->fault == WD_FAULT_NO_DAM)
			results->damaged |= bit;
		if (!result->fault)
			results->good |= bit;
		if (!result->fault && !result->first_fault)
			results->clean |= bit;
	}
}

int track_read(const struct disk *disk, unsigned int track, u64 sectors,
	       unsigned int max_failures, void *data,
	       struct track_results *results, struct problem *problem)
{
	struct wd_op op = track_op(disk, WD_OP_READ, track, sectors);

	if (!sectors)
		return 0;
	op.max_failures = max_failures;
	if (!dev_run(disk->dev, &op, data ? data : scratch, problem)) {
		track_results_add(results, op.result, op.sectors);
		return 0;
	}
	if (op.fault == WD_FAULT_WRITE && op.head)
		problem_format(
			problem, STATUS_FAILED,
			"%s\nIt came with head %u, and some drives answer so if they have fewer heads.",
			problem->text, op.head);
	return -1;
}

int track_read_rest(const struct disk *disk, unsigned int track,
		    struct track_results *results, struct problem *problem)
{
	if (!results->ids)
		return 0;
	if (track_read(disk, track, whole_track(disk) & ~results->tried, 0,
		       NULL, results, problem))
		return -1;
	/* An ID that was missed once may yet carry a mark. */
	return track_read(disk, track, whole_track(disk) & ~results->ids, 0,
			  NULL, results, problem);
}

u64 id_samples(const struct disk *disk)
{
	unsigned int i;
	u64 sectors = 0;

	for (i = 0; i < ID_TRIES; i++)
		sectors |= WD_SECTOR_BIT(1 +
					 i * disk->geometry.sectors / ID_TRIES);
	return sectors;
}

/* 1 at the first of @sectors that shows its ID, 0 if none does, or -1. */
static int any_id(const struct disk *disk, unsigned int track, u64 sectors,
		  struct problem *problem)
{
	struct track_results results = { 0 };
	unsigned int sector;

	wd_for_each_sector(sector, sectors) {
		if (track_read(disk, track, WD_SECTOR_BIT(sector), 0, NULL,
			       &results, problem))
			return -1;
		if (results.ids)
			return 1;
	}
	return 0;
}

int track_has_ids(const struct disk *disk, unsigned int track,
		  struct problem *problem)
{
	return any_id(disk, track, id_samples(disk), problem);
}

int track_has_more_sectors(const struct disk *disk, unsigned int track,
			   struct problem *problem)
{
	unsigned int beyond = disk->geometry.sectors + 1;
	struct disk wider = *disk;
	int found;

	if (beyond >= IMPOSSIBLE_SECTOR - 1)
		return 0;
	wider.geometry.sectors = beyond + 1;
	found = any_id(&wider, track,
		       WD_SECTOR_BIT(beyond) | WD_SECTOR_BIT(beyond + 1),
		       problem);
	if (found <= 0)
		return found;

	/* An emulator has as many sectors as it is told. */
	wider.geometry.sectors = IMPOSSIBLE_SECTOR;
	found = any_id(&wider, 0, WD_SECTOR_BIT(IMPOSSIBLE_SECTOR), problem);
	return found < 0 ? -1 : !found;
}

int track_has_sector_zero(const struct disk *disk, unsigned int track,
			  struct problem *problem)
{
	unsigned int last = disk->geometry.sectors;
	struct track_results own = { 0 }, before;
	struct disk from_zero = *disk;
	u8 data[WD_TRACK_BYTES];

	if (disk->geometry.zero_based)
		return 0;
	from_zero.geometry.zero_based = true;
	/* An older module or far end refuses this, but takes a plain read. */
	if (track_read(&from_zero, track, WD_SECTOR_BIT(1), 0, data, &own,
		       problem))
		return track_read(disk, track, WD_SECTOR_BIT(1), 0, data, &own,
				  problem);
	if (!own.clean || !track)
		return own.ids != 0;

	/* An emulator gives the sector before for it, and so none on track 0. */
	memmove(wd_sector_data(data, last), data, WD_SECTOR_SIZE);
	if (track_compare(disk, track - 1, WD_SECTOR_BIT(last), data, &before,
			  problem))
		return -1;
	return before.clean ? any_id(&from_zero, 0, WD_SECTOR_BIT(1), problem) :
			      1;
}

int search_fails_at_once(const struct disk *disk, struct problem *problem)
{
	struct wd_op op = track_op(disk, WD_OP_READ, 0,
				   WD_SECTOR_BIT(IMPOSSIBLE_SECTOR));
	const struct wd_result *result = &op.result[IMPOSSIBLE_SECTOR];

	op.geometry.sectors = IMPOSSIBLE_SECTOR;
	if (dev_run(disk->dev, &op, scratch, problem))
		return -1;
	return result->fault == WD_FAULT_NO_ID &&
	       result->done_us < REVOLUTION_US;
}

int restore_heads(const struct disk *disk, struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_RESTORE, .geometry = disk->geometry };

	return dev_run(disk->dev, &op, NULL, problem);
}

int track_write(const struct disk *disk, unsigned int track, u64 sectors,
		void *data, struct problem *problem)
{
	struct wd_op op = track_op(disk, WD_OP_WRITE, track, sectors);

	return sectors ? dev_run(disk->dev, &op, data, problem) : 0;
}

static void drop_different(struct track_results *results, void *data)
{
	unsigned int sector;

	wd_for_each_sector(sector, results->clean)
		if (memcmp(wd_sector_data(scratch, sector),
			   wd_sector_data(data, sector), WD_SECTOR_SIZE) != 0)
			results->clean &= ~WD_SECTOR_BIT(sector);
}

int track_compare(const struct disk *disk, unsigned int track, u64 sectors,
		  void *data, struct track_results *results,
		  struct problem *problem)
{
	*results = (struct track_results){ 0 };
	if (track_read(disk, track, sectors, 0, scratch, results, problem))
		return -1;
	drop_different(results, data);
	return 0;
}

int track_write_back(const struct disk *disk, unsigned int track, u64 sectors,
		     void *data, struct track_results *results,
		     struct problem *problem)
{
	struct wd_op write = track_op(disk, WD_OP_WRITE, track, sectors);
	struct wd_op read = track_op(disk, WD_OP_READ, track, sectors);

	*results = (struct track_results){ 0 };
	write.flags = read.flags = WD_OP_IN_ORDER;
	if (dev_run(disk->dev, &write, data, problem) ||
	    dev_run(disk->dev, &read, scratch, problem))
		return -1;
	track_results_add(results, read.result, read.sectors);
	drop_different(results, data);
	return 0;
}
