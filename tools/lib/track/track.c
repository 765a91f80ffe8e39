// SPDX-License-Identifier: GPL-2.0-only
/* Operations on one track, and what they showed. */
#include "lib/track/track.h"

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

int track_has_ids(const struct disk *disk, unsigned int track,
		  struct problem *problem)
{
	struct track_results results = { 0 };
	unsigned int i;

	for (i = 0; i < ID_TRIES && !results.ids; i++) {
		unsigned int sector = 1 + i * disk->geometry.sectors / ID_TRIES;

		if (track_read(disk, track, WD_SECTOR_BIT(sector), 0, NULL,
			       &results, problem))
			return -1;
	}
	return results.ids != 0;
}

int restore_heads(const struct disk *disk, struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_RESTORE, .geometry = disk->geometry };

	return dev_run(disk->dev, &op, NULL, problem);
}

/*
 * An ID under another head settles it, since the arm need not move again. One
 * on the cylinder before leaves a single step to go wrong. RESTORE comes last:
 * it takes seconds, and leaves a long seek to go wrong.
 */
int track_locate(const struct disk *disk, unsigned int track,
		 struct problem *problem)
{
	unsigned int heads = disk->geometry.heads;
	unsigned int end = track - track % heads + heads;
	unsigned int i;

	for (i = 1; i <= 2 * heads && i <= end; i++) {
		int found;

		if (end - i == track)
			continue;
		found = track_has_ids(disk, end - i, problem);
		if (found)
			return found < 0 ? -1 : 0;
	}
	return restore_heads(disk, problem);
}

int track_write(const struct disk *disk, unsigned int track, u64 sectors,
		void *data, struct problem *problem)
{
	struct wd_op op = track_op(disk, WD_OP_WRITE, track, sectors);

	return sectors ? dev_run(disk->dev, &op, data, problem) : 0;
}

int track_compare(const struct disk *disk, unsigned int track, u64 sectors,
		  void *data, struct track_results *results,
		  struct problem *problem)
{
	unsigned int sector;

	*results = (struct track_results){ 0 };
	if (track_read(disk, track, sectors, 0, scratch, results, problem))
		return -1;
	wd_for_each_sector(sector, results->clean)
		if (memcmp(wd_sector_data(scratch, sector),
			   wd_sector_data(data, sector), WD_SECTOR_SIZE) != 0)
			results->clean &= ~WD_SECTOR_BIT(sector);
	return 0;
}
