// SPDX-License-Identifier: GPL-2.0-only
/*
 * How far the disk goes. With no geometry given, the passes may go only one
 * cylinder past the last ID, and the files grow ahead of them. With one, a look
 * past its edges shows whether it left anything out.
 */
#include <stdlib.h>

#include "lib/rescue/passes.h"

/* Each growth rewrites the readings, so it doubles the files, up to this. */
#define MAX_GROWTH   256
#define MIN_GROWTH   16
#define MAX_FAILURES 8

static struct source image_of(const struct rescue *rescue)
{
	return (struct source){ store_read, rescue->store };
}

static void set_window(struct rescue *rescue)
{
	const struct disk_extent *extent = &rescue->extent;
	unsigned int count = extent->frontier.proven + !extent->frontier.ended;

	if (count < extent->frontier.reach)
		count = extent->frontier.reach;
	if (count < extent->kept)
		count = extent->kept;
	if (count > shape(rescue)->cylinders)
		count = shape(rescue)->cylinders;
	rescue->nr_reachable = count;
}

void rescue_note_live(struct rescue *rescue, unsigned int cylinder)
{
	struct frontier *frontier = &rescue->extent.frontier;

	if (cylinder < frontier->proven)
		return;
	frontier->proven = cylinder + 1;
	if (rescue->extent.open)
		set_window(rescue);
}

static int reserve_tracks(struct rescue *rescue, u32 count, enum rank rank)
{
	struct track_state *tracks;
	u32 track;

	if (count <= count_tracks(rescue))
		return 0;
	tracks = realloc(rescue->tracks, count * sizeof(*tracks));
	if (!tracks)
		return out_of_memory(&rescue->problem);
	for (track = count_tracks(rescue); track < count; track++)
		tracks[track] = (struct track_state){ .rank = rank };
	rescue->tracks = tracks;
	return 0;
}

/* The new tracks get @rank. */
static int resize(struct rescue *rescue, unsigned int cylinders, enum rank rank)
{
	struct wd_geometry geometry = rescue->disk.geometry;
	struct surface surface;
	u32 track;
	int err;

	if (geometry.landing == geometry.cylinders - 1)
		geometry.landing = cylinders - 1;
	geometry.cylinders = cylinders;
	if (cylinders == shape(rescue)->cylinders)
		return 0;
	if (reserve_tracks(rescue, cylinders * geometry.heads, rank) ||
	    surface_init(&surface, &geometry, &rescue->problem))
		return rescue_fail(rescue, END_ERROR);

	progress_clear(&rescue->progress);
	err = store_resize(rescue->store, &geometry, &rescue->problem);
	if (shape(rescue)->cylinders == cylinders) {
		surface_free(&rescue->surface);
		rescue->surface = surface;
		rescue->disk.geometry = geometry;
		for (track = 0; track < count_tracks(rescue); track++)
			rescue_refresh(rescue, track);
	} else {
		surface_free(&surface);
	}
	return err ? rescue_fail(rescue, END_ERROR) : 0;
}

static void note_shape(struct rescue *rescue)
{
	const struct geometry_choice *choice = rescue->choice;
	struct shape_note *note = &rescue->store->readings.note;
	const struct probe *probe = &choice->probe;

	if (probe->state != PROBE_FORMATTED)
		return;
	note->formatted_heads = probe->formatted.heads;
	note->formatted_sectors = probe->formatted.sectors;
	note->settled = !*choice->doubt && !choice->trusted &&
			(probe->has_table || probe->emulated ||
			 probe_has_spare(probe, shape(rescue)));
}

int rescue_start_extent(struct rescue *rescue)
{
	struct shape_note *note = &rescue->store->readings.note;
	unsigned int cylinders = rescue->disk.geometry.cylinders;
	const struct geometry_choice *choice = rescue->choice;
	struct disk_extent *extent = &rescue->extent;
	bool guessed;

	if (resize(rescue, cylinders, RANK_FILES))
		return -1;
	rescue->nr_reachable = cylinders;
	if (!choice)
		return 0;

	note_shape(rescue);
	guessed = rescue->store->resumed ? note->open_ended :
					   choice->open_ended;
	note->open_ended = guessed && choice->open_ended;
	extent->kept = note->open_ended ? 0 : cylinders;
	extent->open = choice->open_ended;
	extent->frontier.named = extent->kept;
	extent->frontier.heads = (BIT(shape(rescue)->heads) - 1) &
				 ~choice->probe.dead_heads;
	if (choice->probe.state == PROBE_FORMATTED) {
		if (probe_table_leads(&choice->probe) &&
		    choice->probe.used_cylinders > extent->kept)
			extent->frontier.named = choice->probe.used_cylinders;
		rescue_note_live(rescue, choice->probe.deepest);
	}
	if (extent->open)
		set_window(rescue);
	return 0;
}

/* Let the rescue's own handling decide what a failure of the probe means. */
static int recover_from_failure(struct rescue *rescue,
				const struct problem *problem,
				unsigned int *nr_failures)
{
	rescue->op = track_op(&rescue->disk, WD_OP_SEEK, 0, 0);
	rescue->op.cylinder = rescue->cylinder < shape(rescue)->cylinders ?
				      rescue->cylinder :
				      0;
	if (rescue_execute(rescue) || rescue->ending != END_RUNNING)
		return -1;
	if (++*nr_failures < MAX_FAILURES)
		return 0;
	rescue->problem = *problem;
	return rescue_fail(rescue, END_DRIVE_FAILED);
}

/* The first cylinder outside the window that has work of @rank. */
static unsigned int next_goal(const struct rescue *rescue, enum rank rank)
{
	const struct rescue_options *options = &rescue->options;
	unsigned int end = shape(rescue)->cylinders;
	u32 track;

	for (track = rescue->nr_reachable * shape(rescue)->heads;
	     track < count_tracks(rescue); track++)
		if (rescue->tracks[track].rank == rank &&
		    rescue_chosen(rescue, track))
			return cylinder_of(rescue, track);
	if (rank != RANK_FREE)
		return UINT_MAX;
	return options->first_cylinder > end ? options->first_cylinder : end;
}

static void learn_named(struct rescue *rescue)
{
	struct frontier *frontier = &rescue->extent.frontier;
	const struct source image = image_of(rescue);
	unsigned int named = geometry_named(shape(rescue), &image);

	if (named > frontier->named &&
	    probe_table_leads(&rescue->choice->probe))
		frontier->named = named;
}

static int grow(struct rescue *rescue, unsigned int needed)
{
	const struct sector_states *states = &rescue->store->states;
	const struct frontier *frontier = &rescue->extent.frontier;
	unsigned int more = needed < MIN_GROWTH ? MIN_GROWTH :
			    needed < MAX_GROWTH ? needed :
						  MAX_GROWTH;

	if (needed <= shape(rescue)->cylinders)
		return 0;
	if (frontier->ended)
		more = 0;
	else if (needed + more > WD_MAX_CYLINDERS)
		more = WD_MAX_CYLINDERS - needed;
	rescue->store->readings.note.open_ended = true;
	if (resize(rescue, needed + more, RANK_FREE))
		return -1;
	rescue_show(rescue, "copying", states->nr_saved,
		    states->nr_saved + rescue_nr_missing(rescue));
	return 0;
}

/* Open the window to @goal, or to the end of the drive if that comes first. */
static int widen(struct rescue *rescue, unsigned int goal)
{
	struct frontier *frontier = &rescue->extent.frontier;
	unsigned int nr_failures = 0;
	struct problem problem;

	learn_named(rescue);
	while (frontier->proven <= goal && !frontier->ended) {
		if (rescue_checkpoint(rescue))
			return -1;
		if (probe_advance(&rescue->disk, &rescue->choice->probe,
				  frontier, goal, &problem) &&
		    recover_from_failure(rescue, &problem, &nr_failures))
			return -1;
	}
	if (grow(rescue, frontier->reach > frontier->proven ? frontier->reach :
							      frontier->proven))
		return -1;
	set_window(rescue);
	return 0;
}

/* Cut off what was only a guess. The drive's step code may be known by now. */
static int close_extent(struct rescue *rescue)
{
	struct disk_extent *extent = &rescue->extent;
	struct probe *probe = &rescue->choice->probe;

	if (!extent->frontier.proven)
		return 0;
	probe->cylinders.value = rescue->nr_reachable;
	probe->cylinders.basis = BASIS_MEASURED;
	snprintf(probe->cylinders.evidence, sizeof(probe->cylinders.evidence),
		 "cylinder %u is the last with IDs%s",
		 extent->frontier.proven - 1,
		 extent->frontier.out_of_reach ? " that this card can reach" :
						 "");
	probe->end_found = true;
	if (rescue->choice->source == SOURCE_PROBED &&
	    probe_knows(probe, probe->cylinders.value))
		rescue->disk.geometry.step = probe_geometry(probe).step;
	if (resize(rescue, rescue->nr_reachable, RANK_FREE))
		return -1;
	rescue->store->readings.note.open_ended = false;
	extent->open = false;
	extent->looked_beyond = true;
	return 0;
}

/* Each sweep starts where the last one stopped, or it would retry dead heads. */
static int sweep_from(struct rescue *rescue, enum pass_id id, enum rank rank,
		      unsigned int from)
{
	unsigned int first = rescue->options.first_cylinder;
	int result;

	if (from > first)
		rescue->options.first_cylinder = from;
	result = rescue_sweep(rescue, id, rank, NO_BUDGET);
	rescue->options.first_cylinder = first;
	return result < 0 ? -1 : 0;
}

int rescue_copy(struct rescue *rescue, enum pass_id id, enum rank rank)
{
	const struct disk_extent *extent = &rescue->extent;
	unsigned int from = 0, goal;

	for (;;) {
		if (sweep_from(rescue, id, rank, from))
			return -1;
		if (!extent->open)
			return 0;
		if (extent->frontier.ended)
			return rank == RANK_FREE ? close_extent(rescue) : 0;
		from = rescue->nr_reachable;
		goal = next_goal(rescue, rank);
		if (goal > rescue->options.last_cylinder + 1 ||
		    (goal > rescue->options.last_cylinder &&
		     goal < WD_MAX_CYLINDERS))
			return 0;
		if (widen(rescue, goal))
			return -1;
	}
}

bool rescue_chose_end(const struct rescue *rescue)
{
	return rescue->options.last_cylinder + 1 >=
	       shape(rescue)->cylinders + 0U + rescue->extent.open;
}

/* Up to two heads that show IDs on the last cylinder. */
static u16 heads_at_end(const struct rescue *rescue)
{
	const struct track_state *last = rescue->tracks + count_tracks(rescue) -
					 shape(rescue)->heads;
	unsigned int head;
	u16 heads = 0;

	for (head = 0; head < shape(rescue)->heads; head++)
		if (last[head].live && wd_count_bits(heads) < 2)
			heads |= BIT(head);
	return heads;
}

/*
 * A saved sector near the end. With eight heads it had better be data under
 * head 0, since only data tells a ninth head from that one.
 */
static bool find_reference(const struct rescue *rescue, struct chs *at)
{
	u32 size = shape(rescue)->heads * shape(rescue)->sectors, lba;
	const struct sector_states *states = &rescue->store->states;
	u8 sector[WD_SECTOR_SIZE];

	for (lba = states->nr_sectors; shape(rescue)->heads == 8 && lba;) {
		lba -= size;
		*at = geometry_chs(shape(rescue), lba);
		if (store_read(rescue->store, lba, sector) &&
		    sector_is_distinctive(sector))
			return true;
	}
	for (lba = states->nr_sectors; lba--;) {
		if (states_get(states, lba).saved) {
			*at = geometry_chs(shape(rescue), lba);
			return true;
		}
	}
	return false;
}

static int look(struct rescue *rescue, bool around, struct problem *problem)
{
	struct disk_extent *extent = &rescue->extent;
	const struct source image = image_of(rescue);
	u16 heads = heads_at_end(rescue);
	struct chs at;

	if (around && !extent->looked_around && find_reference(rescue, &at)) {
		if (geometry_look_around(&rescue->disk, at, &image,
					 rescue->choice, problem))
			return -1;
		extent->looked_around = true;
	}
	if (!extent->looked_beyond && heads) {
		if (geometry_look_beyond(&rescue->disk, heads, rescue->choice,
					 problem))
			return -1;
		extent->looked_beyond = true;
	}
	return 0;
}

int rescue_look_further(struct rescue *rescue, bool around)
{
	unsigned int nr_failures = 0;
	struct problem problem;

	if (!rescue->choice || !rescue_chose_end(rescue))
		return 0;
	while (look(rescue, around, &problem))
		if (recover_from_failure(rescue, &problem, &nr_failures))
			return -1;
	return 0;
}

void rescue_end_extent(struct rescue *rescue)
{
	const struct frontier *frontier = &rescue->extent.frontier;
	const struct source image = image_of(rescue);
	unsigned int known = rescue->nr_reachable;

	if (!rescue->choice)
		return;
	if (!rescue->extent.open) {
		if (rescue_chose_end(rescue))
			geometry_review(shape(rescue), &image, rescue->choice);
		return;
	}
	/* Stopped early: keep what the tables name, but no mere room to grow. */
	if (frontier->named + 1 >= shape(rescue)->cylinders ||
	    !frontier->proven)
		return;
	if (known > frontier->proven && known > rescue->extent.kept &&
	    known > frontier->reach)
		known--;
	resize(rescue, known > frontier->named ? known : frontier->named,
	       RANK_FREE);
}

bool rescue_is_whole(const struct rescue *rescue)
{
	const struct disk_extent *extent = &rescue->extent;

	if (rescue_nr_missing(rescue))
		return false;
	if (!rescue->choice || !rescue_chose_end(rescue))
		return true;
	return extent->looked_around && extent->looked_beyond &&
	       !*rescue->choice->doubt;
}
