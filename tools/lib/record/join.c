// SPDX-License-Identifier: GPL-2.0-only
/* Joining the readings that two rescues have of one sector. */
#include <zlib.h>

#include "lib/base/base.h"
#include "lib/record/readings.h"

struct join {
	struct readings *readings;
	struct sector_history *history;
	struct problem *problem;
	/* The sums of our readings that none of the other's has matched yet. */
	u32 sums[READINGS_MAX_RECORDS];
	unsigned int nr_sums;
};

static u32 sum_of(const u8 *raw, unsigned int nr_check)
{
	return crc32(nr_check, raw, WD_RAW_SIZE);
}

static int note_own(void *context, const u8 *raw, unsigned int nr_check,
		    bool starts_series)
{
	struct join *join = context;

	join->sums[join->nr_sums++] = sum_of(raw, nr_check);
	return 0;
}

static int add_other(void *context, const u8 *raw, unsigned int nr_check,
		     bool starts_series)
{
	struct join *join = context;
	struct sector_history *history = join->history;
	u32 sum = sum_of(raw, nr_check);
	unsigned int i;

	if (starts_series)
		history->in_series = false;
	for (i = 0; i < join->nr_sums; i++) {
		if (join->sums[i] == sum) {
			join->sums[i] = join->sums[--join->nr_sums];
			return 0;
		}
	}
	if (!history->in_series)
		tally_start_series(&history->tally);
	return history_add(join->readings, history, raw, raw + WD_SECTOR_SIZE,
			   nr_check, join->problem);
}

int history_join(struct readings *readings, struct sector_history *history,
		 const struct readings *other, struct problem *problem)
{
	struct join join = { .readings = readings,
			     .history = history,
			     .problem = problem };

	if (history_each(readings, history->lba, note_own, &join, problem))
		return -1;
	return history_each(other, history->lba, add_other, &join, problem);
}
