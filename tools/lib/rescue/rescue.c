// SPDX-License-Identifier: GPL-2.0-only
/* One run of a rescue: its start, the order of its passes, and its end. */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/rescue/passes.h"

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

int rescue_init(struct rescue *rescue, const struct disk *disk,
		struct store *store, const struct rescue_options *options,
		struct problem *problem)
{
	u32 track;

	*rescue = (struct rescue){
		.disk = *disk,
		.store = store,
		.options = *options,
		.nr_reachable = store->states.geometry.cylinders,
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
	json_object_put(rescue->log.earlier);
	json_object_put(rescue->log.merged);
}

u32 rescue_nr_missing(const struct rescue *rescue)
{
	u32 track, nr_missing = 0;
	unsigned int sector;

	for (track = 0; track < count_tracks(rescue); track++) {
		if (!rescue_chosen(rescue, track))
			continue;
		for (sector = 1; sector <= shape(rescue)->sectors; sector++)
			nr_missing += !states_get(&rescue->store->states,
						  lba_of(rescue, track, sector))
					       .saved;
	}
	return nr_missing;
}

/* Running the rescue again is asking to try a drive that was given up. */
static int wake_drive(struct rescue *rescue)
{
	struct wd_op op = { .code = WD_OP_REVIVE };
	struct wd_info info;

	if (dev_info(rescue->disk.dev, &info, &rescue->problem) ||
	    (info.state == WD_STATE_DEAD &&
	     dev_execute(rescue->disk.dev, &op, NULL, &rescue->problem)))
		return rescue_fail(rescue, END_ERROR);
	return 0;
}

static void note_drive(struct rescue *rescue)
{
	struct problem ignored;
	struct wd_info info;

	if (dev_info(rescue->disk.dev, &info, &ignored))
		return;
	if (info.rotation.interleave)
		rescue->store->readings.interleave = info.rotation.interleave;
	rescue->symptoms.no_track0 = info.flags & WD_INFO_NO_TRACK0;
}

static int run_passes(struct rescue *rescue)
{
	const struct sector_states *states = &rescue->store->states;
	u32 nr_missing = rescue_nr_missing(rescue);

	rescue_show(rescue, "copying", states->nr_saved,
		    states->nr_saved + nr_missing);
	if (rescue_read_tables(rescue))
		return -1;
	rescue->descending = false;
	if (rescue_copy(rescue, PASS_FILES, RANK_FILES) ||
	    rescue_copy(rescue, PASS_REST, RANK_FREE))
		return -1;
	note_drive(rescue);
	if (rescue_look_further(rescue, !rescue_nr_missing(rescue)) ||
	    rescue_recover(rescue))
		return -1;
	note_drive(rescue);
	return rescue_look_further(rescue, true);
}

int rescue_begin(struct rescue *rescue)
{
	const struct sector_states *states = &rescue->store->states;

	rescue->begun = true;
	rescue->start_us = rescue->synced_us = dev_now_us(rescue->disk.dev);
	rescue->synced_real_us = real_now_us();
	rescue->log.started = time(NULL);
	rescue->log.nr_saved_before = states->nr_saved;
	rescue_show(rescue, "checking", states->nr_saved, states->nr_sectors);
	if (!wake_drive(rescue))
		rescue_check_identity(rescue);
	progress_clear(&rescue->progress);
	if (rescue->log.identity == IDENTITY_DIFFERENT &&
	    !rescue->options.force)
		return -1;
	return rescue_start_extent(rescue);
}

void rescue_run(struct rescue *rescue)
{
	struct problem later;

	if (!rescue->begun && rescue_begin(rescue))
		return;
	if (rescue->options.accept_probable && rescue->ending != END_ERROR)
		rescue_accept_probable(rescue);
	if (rescue->ending == END_RUNNING)
		run_passes(rescue);
	if (rescue->ending == END_RUNNING)
		rescue->ending = END_FINISHED;
	rescue->elapsed_us = dev_now_us(rescue->disk.dev) - rescue->start_us;
	progress_clear(&rescue->progress);
	if (rescue->ending != END_ERROR)
		note_drive(rescue);

	store_release_reserve(rescue->store);
	if (rescue->ending != END_ERROR)
		rescue_end_extent(rescue);
	if (rescue_save(rescue, rescue->ending == END_ERROR ? &later :
							      &rescue->problem))
		rescue->ending = END_ERROR;
}
