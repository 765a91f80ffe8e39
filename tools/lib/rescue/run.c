// SPDX-License-Identifier: GPL-2.0-only
/* What goes on between the operations of a rescue: clock, display and syncs. */
#include "lib/rescue/passes.h"

#define SYNC_US 4000000
/* Where the drive's time runs ahead of the clock, work so long per sync. */
#define WORK_PER_SYNC 5

bool rescue_found_nothing(const struct rescue *rescue)
{
	const struct rescue_options *options = &rescue->options;
	unsigned int head;

	for (head = 0; head < shape(rescue)->heads; head++)
		if (rescue->nr_live[head] || !(options->heads & BIT(head)))
			return false;
	return !options->first_cylinder &&
	       options->last_cylinder + 1 >= shape(rescue)->cylinders;
}

int rescue_fail(struct rescue *rescue, enum ending ending)
{
	if (rescue->ending == END_RUNNING || ending == END_ERROR)
		rescue->ending = ending;
	return -1;
}

void rescue_show(struct rescue *rescue, const char *label, u32 done, u32 total)
{
	progress_clear(&rescue->progress);
	progress_start(&rescue->progress, &rescue->disk.dev->clock, label, done,
		       total);
	rescue->progress.map = surface_live_map(&rescue->surface);
	rescue->progress.unit_bytes = rescue->copied ? 0 : WD_SECTOR_SIZE;
	rescue->work_done = 0;
}

static void update_display(struct rescue *rescue)
{
	const struct sector_states *states = &rescue->store->states;
	struct progress *progress = &rescue->progress;
	u32 nr_bad = states->nr_sectors - states->nr_saved -
		     states->counts[OUTCOME_UNTRIED];

	if (rescue->options.quiet)
		return;
	snprintf(progress->detail, sizeof(progress->detail),
		 "%u saved, %u failed", states->nr_saved, nr_bad);
	progress_update(progress,
			rescue->copied ? rescue->work_done : states->nr_saved);
}

/*
 * ddrescue skips what lies before the position in a pass of its own, so ours
 * always says that the first pass is at its start.
 */
int rescue_save(struct rescue *rescue, struct problem *problem)
{
	const struct map_progress progress = {
		.status = rescue->ending == END_FINISHED ? MAP_GOOD :
							   MAP_UNTRIED,
		.pass = 1,
	};

	return store_sync(rescue->store, &progress, problem);
}

static int sync_if_due(struct rescue *rescue, u64 now_us)
{
	u64 real_us = real_now_us();
	u64 since_us = real_us - rescue->synced_real_us;

	if (since_us < SYNC_US &&
	    (now_us - rescue->synced_us < SYNC_US ||
	     since_us < WORK_PER_SYNC * rescue->sync_cost_us))
		return 0;
	if (rescue_save(rescue, &rescue->problem))
		return rescue_fail(rescue, END_ERROR);
	rescue->synced_us = dev_now_us(rescue->disk.dev);
	rescue->synced_real_us = real_now_us();
	rescue->sync_cost_us = rescue->synced_real_us - real_us;
	return 0;
}

int rescue_checkpoint(struct rescue *rescue)
{
	u64 now_us = dev_now_us(rescue->disk.dev);
	u64 limit_us = rescue->options.time_limit_us;

	if (rescue->ending != END_RUNNING)
		return -1;
	if (interrupted())
		return rescue_fail(rescue, END_INTERRUPTED);
	if (limit_us && now_us - rescue->start_us >= limit_us)
		return rescue_fail(rescue, END_TIME_LIMIT);
	update_display(rescue);
	return sync_if_due(rescue, now_us);
}
