// SPDX-License-Identifier: GPL-2.0-only
/* One run of a rescue: its start, its clock, its syncs and its end. */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/rescue/track.h"

#define SYNC_US 4000000
/* Where the drive's time runs ahead of the clock, work so long per sync. */
#define WORK_PER_SYNC 5

const char *const ending_names[NR_ENDINGS] = {
	[END_RUNNING] = "running",	     [END_FINISHED] = "finished",
	[END_TIME_LIMIT] = "time-limit",     [END_INTERRUPTED] = "interrupted",
	[END_DRIVE_FAILED] = "drive-failed", [END_ERROR] = "error",
};

struct rescue_options rescue_defaults(void)
{
	return (struct rescue_options){
		.last_cylinder = WD_MAX_CYLINDERS - 1,
		.heads = BIT(WD_MAX_HEADS) - 1,
		.retries = RESCUE_ALL_RETRIES,
	};
}

int rescue_init(struct rescue *rescue, struct dev *dev, struct store *store,
		const struct rescue_options *options, struct problem *problem)
{
	u32 track;

	*rescue = (struct rescue){
		.dev = dev,
		.store = store,
		.options = *options,
		.nr_reachable = store->ledger.geometry.cylinders,
	};
	if (surface_init(&rescue->surface, shape(rescue), problem))
		return -1;
	rescue->tracks = calloc(count_tracks(rescue), sizeof(*rescue->tracks));
	rescue->data = calloc(shape(rescue)->sectors, WD_SECTOR_SIZE);
	if (!rescue->tracks || !rescue->data)
		return out_of_memory(problem);

	for (track = 0; track < count_tracks(rescue); track++) {
		rescue->tracks[track].rank = RANK_FILES;
		rescue_refresh(rescue, track);
	}
	return 0;
}

void rescue_free(struct rescue *rescue)
{
	surface_free(&rescue->surface);
	free(rescue->tracks);
	free(rescue->data);
}

u32 rescue_nr_missing(const struct rescue *rescue)
{
	u32 track, nr_missing = 0;
	unsigned int sector;

	for (track = 0; track < count_tracks(rescue); track++) {
		if (!rescue_chosen(rescue, track))
			continue;
		for (sector = 1; sector <= shape(rescue)->sectors; sector++)
			nr_missing += !ledger_get(&rescue->store->ledger,
						  lba_of(rescue, track, sector))
					       .saved;
	}
	return nr_missing;
}

bool rescue_found_nothing(const struct rescue *rescue)
{
	const struct rescue_options *options = &rescue->options;
	unsigned int head;

	for (head = 0; head < shape(rescue)->heads; head++)
		if (rescue->heads[head].nr_live ||
		    !(options->heads & BIT(head)))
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
	progress_start(&rescue->progress, &rescue->dev->clock, label, done,
		       total);
	rescue->progress.map = surface_live_map(&rescue->surface);
	rescue->progress.unit_bytes = rescue->copied ? 0 : WD_SECTOR_SIZE;
	rescue->work_done = 0;
}

static void update_display(struct rescue *rescue)
{
	const struct ledger *ledger = &rescue->store->ledger;
	struct progress *progress = &rescue->progress;
	u32 nr_bad = ledger->nr_sectors - ledger->nr_saved -
		     ledger->counts[OUTCOME_UNTRIED];

	if (rescue->options.quiet)
		return;
	snprintf(progress->detail, sizeof(progress->detail),
		 "%u saved, %u failed", ledger->nr_saved, nr_bad);
	progress_update(progress,
			rescue->copied ? rescue->work_done : ledger->nr_saved);
}

/*
 * ddrescue skips what lies before the position in a pass of its own, so ours
 * always says that the first pass is at its start.
 */
static int save(struct rescue *rescue, struct problem *problem)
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
	if (save(rescue, &rescue->problem))
		return rescue_fail(rescue, END_ERROR);
	rescue->synced_us = dev_now_us(rescue->dev);
	rescue->synced_real_us = real_now_us();
	rescue->sync_cost_us = rescue->synced_real_us - real_us;
	return 0;
}

int rescue_checkpoint(struct rescue *rescue)
{
	u64 now_us = dev_now_us(rescue->dev);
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

/* Running the rescue again is asking to try a drive that was given up. */
static int wake_drive(struct rescue *rescue)
{
	struct wd_op op = { .code = WD_OP_REVIVE };
	struct wd_info info;

	if (dev_info(rescue->dev, &info, &rescue->problem) ||
	    (info.state == WD_STATE_DEAD &&
	     dev_execute(rescue->dev, &op, NULL, &rescue->problem)))
		return rescue_fail(rescue, END_ERROR);
	return 0;
}

static void note_interleave(struct rescue *rescue)
{
	struct problem ignored;
	struct wd_info info;

	if (!dev_info(rescue->dev, &info, &ignored) && info.rotation.interleave)
		rescue->store->readings.interleave = info.rotation.interleave;
}

void rescue_run(struct rescue *rescue)
{
	struct problem later;

	rescue->start_us = rescue->synced_us = dev_now_us(rescue->dev);
	rescue->synced_real_us = real_now_us();
	if (rescue->options.accept_probable)
		rescue_accept_probable(rescue);
	if (rescue->ending == END_RUNNING && !wake_drive(rescue))
		rescue_run_passes(rescue);
	if (rescue->ending == END_RUNNING)
		rescue->ending = END_FINISHED;
	rescue->elapsed_us = dev_now_us(rescue->dev) - rescue->start_us;
	progress_clear(&rescue->progress);
	if (rescue->ending != END_ERROR)
		note_interleave(rescue);

	store_release_reserve(rescue->store);
	if (save(rescue,
		 rescue->ending == END_ERROR ? &later : &rescue->problem))
		rescue->ending = END_ERROR;
}
