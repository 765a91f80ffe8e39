// SPDX-License-Identifier: GPL-2.0-only
/* A run without the drive: it takes sectors and readings from another rescue. */
#include "lib/rescue/passes.h"

static struct entry entry_in(const struct rescued *rescued, u32 lba)
{
	enum presence presence = rescued_presence(rescued, lba);
	struct entry entry = { .grade = WD_GRADE_NONE };

	if (lba < rescued->states.nr_sectors)
		entry = states_get(&rescued->states, lba);
	/* The map has the last word on what is in the image. */
	if (presence == SECTOR_GOOD && !entry.saved)
		return (struct entry){ .saved = true };
	if (presence == SECTOR_PROBABLE && !entry.saved)
		return (struct entry){ WD_GRADE_PROBABLE, WD_FAULT_DATA, true };
	if (presence >= SECTOR_READING && entry.saved)
		return (struct entry){ .grade = WD_GRADE_NONE };
	return entry;
}

/* What another program has saved is below what we have checked ourselves. */
static unsigned int worth(struct entry entry)
{
	static const u8 worths[NR_OUTCOMES] = {
		[OUTCOME_PROBABLE] = 1,
		[OUTCOME_INHERITED] = 2,
		[OUTCOME_CORRECTED] = 3,
		[OUTCOME_VERIFIED] = 4,
	};

	return entry.saved ? worths[entry_outcome(entry)] : 0;
}

/* Whether two saved copies of a sector may differ on one drive. */
static bool may_differ(struct entry one, struct entry other)
{
	if (one.grade == WD_GRADE_PROBABLE || other.grade == WD_GRADE_PROBABLE)
		return true;
	return one.grade >= WD_GRADE_CORRECTED &&
	       other.grade >= WD_GRADE_CORRECTED && one.grade != other.grade;
}

struct overlap {
	u32 nr_telling; /* equal, and more than a fill pattern */
	u32 nr_different, first_different;
};

static struct overlap compare(struct rescued *one, struct rescued *other)
{
	u8 ours[WD_SECTOR_SIZE], theirs[WD_SECTOR_SIZE];
	struct overlap overlap = { 0 };
	u32 lba;

	for (lba = 0; lba < one->nr_sectors; lba++) {
		if (!rescued_read(one, lba, ours) ||
		    !rescued_read(other, lba, theirs))
			continue;
		if (!memcmp(ours, theirs, sizeof(ours)))
			overlap.nr_telling += sector_is_distinctive(ours);
		else if (!may_differ(entry_in(one, lba),
				     entry_in(other, lba)) &&
			 !overlap.nr_different++)
			overlap.first_different = lba;
	}
	return overlap;
}

static int check_shapes(const struct rescued *one, const struct rescued *other,
			struct problem *problem)
{
	const struct wd_geometry *ours = &one->image.geometry,
				 *theirs = &other->image.geometry;

	if (theirs->cylinders &&
	    (ours->heads != theirs->heads || ours->sectors != theirs->sectors))
		return refuse(
			problem,
			"%s has the geometry %u,%u,%u and %s has %u,%u,%u, so they are not of one drive",
			one->image.name, ours->cylinders, ours->heads,
			ours->sectors, other->image.name, theirs->cylinders,
			theirs->heads, theirs->sectors);
	if (!theirs->cylinders && one->nr_sectors != other->nr_sectors)
		return refuse(
			problem,
			"%s has %u sectors and %s has %u, so they are not of one drive",
			one->image.name, one->nr_sectors, other->image.name,
			other->nr_sectors);
	return 0;
}

int merge_check(struct rescued *one, struct rescued *other, bool force,
		enum identity *identity, struct problem *problem)
{
	struct overlap overlap;

	if (check_shapes(one, other, problem))
		return -1;
	overlap = compare(one, other);
	if (one->failed || other->failed) {
		*problem = one->failed ? one->problem : other->problem;
		return -1;
	}
	*identity = overlap.nr_different ? IDENTITY_DIFFERENT :
		    overlap.nr_telling	 ? IDENTITY_SAME :
					   IDENTITY_UNKNOWN;
	if (overlap.nr_different && !force)
		return refuse(
			problem,
			"%s and %s differ in %u saved sector%s, from sector %u on, so they are of different drives\nNothing was changed. If it is one drive that was written to in between, add --force.",
			one->image.name, other->image.name,
			overlap.nr_different, plural(overlap.nr_different),
			overlap.first_different);
	if (overlap.nr_different)
		notice("warning: the images differ in %u saved sector%s; --force keeps those of %s, and the report records it",
		       overlap.nr_different, plural(overlap.nr_different),
		       one->image.name);
	else if (!overlap.nr_telling)
		notice("warning: %s and %s have saved no data in common, so nothing shows that they are of one drive",
		       one->image.name, other->image.name);
	return 0;
}

static int take_sector(struct rescue *rescue, struct rescued *other, u32 lba,
		       struct entry theirs)
{
	struct store *store = rescue->store;
	struct entry ours = states_get(&store->states, lba);
	u8 sector[WD_SECTOR_SIZE], own[WD_SECTOR_SIZE];

	rescued_read_raw(other, lba, sector);
	if (other->failed) {
		rescue->problem = other->problem;
		return -1;
	}
	if (store_read(store, lba, own) && !may_differ(ours, theirs) &&
	    memcmp(own, sector, sizeof(own)) != 0)
		return 0;
	if (store_write(store, lba, 1, sector, &rescue->problem))
		return -1;
	if (theirs.grade != WD_GRADE_NONE && !theirs.fault)
		theirs.fault = ours.fault;
	states_set(&store->states, lba, theirs);
	return 0;
}

/* Its grade is for the joined readings to earn. */
static void take_failure(struct sector_states *states, u32 lba,
			 struct entry theirs)
{
	struct entry ours = states_get(states, lba);

	if (ours.saved || theirs.grade == WD_GRADE_NONE)
		return;
	if (ours.grade == WD_GRADE_NONE)
		ours.grade = WD_GRADE_UNRECOVERED;
	if (!ours.fault || theirs.fault == WD_FAULT_BAD_MARK ||
	    (ours.fault != WD_FAULT_BAD_MARK && fault_shows_data(theirs.fault)))
		ours.fault = theirs.fault;
	states_set(states, lba, ours);
}

static int take_readings(struct rescue *rescue, struct rescued *other, u32 lba)
{
	struct store *store = rescue->store;
	struct entry entry = states_get(&store->states, lba);
	struct sector_history history;

	if (history_load(&store->readings, lba, &history, &rescue->problem) ||
	    history_join(&store->readings, &history, &other->readings,
			 &rescue->problem))
		return -1;
	if (entry.fault == WD_FAULT_BAD_MARK ||
	    (entry.saved && entry.grade != WD_GRADE_PROBABLE))
		return 0;
	return rescue_settle(rescue, &history);
}

static int take_all(struct rescue *rescue, struct rescued *other)
{
	struct sector_states *states = &rescue->store->states;
	u32 lba;

	for (lba = 0; lba < states->nr_sectors && !interrupted(); lba++) {
		struct entry ours = states_get(states, lba),
			     theirs = entry_in(other, lba);
		bool better = worth(theirs) > worth(ours);

		if (better && take_sector(rescue, other, lba, theirs))
			return -1;
		if (!theirs.saved)
			take_failure(states, lba, theirs);
		if ((better || !ours.saved ||
		     ours.grade == WD_GRADE_PROBABLE) &&
		    lba < other->states.nr_sectors &&
		    readings_exist(&other->readings, lba) &&
		    take_readings(rescue, other, lba))
			return -1;
	}
	return 0;
}

void rescue_merge(struct rescue *rescue, struct rescued *other)
{
	const struct sector_states *states = &rescue->store->states;
	struct readings *readings = &rescue->store->readings;
	struct problem later;
	u32 track;

	rescue->log.started = time(NULL);
	rescue->log.nr_saved_before = states->nr_saved;
	if (other && !readings->interleave)
		readings->interleave = other->readings.interleave;
	if ((other && take_all(rescue, other)) ||
	    (rescue->options.accept_probable && rescue_accept_probable(rescue)))
		rescue->ending = END_ERROR;
	else
		rescue->ending = interrupted() ? END_INTERRUPTED : END_FINISHED;
	for (track = 0; track < count_tracks(rescue); track++)
		rescue_refresh(rescue, track);

	store_release_reserve(rescue->store);
	if (rescue_save(rescue, rescue->ending == END_ERROR ? &later :
							      &rescue->problem))
		rescue->ending = END_ERROR;
}

int rescued_draw(const struct rescued *rescued, const char *svg,
		 struct problem *problem)
{
	const struct rescue_options options = rescue_defaults();
	const struct disk disk = { .geometry = rescued->image.geometry };
	struct rescue rescue = { 0 };
	struct store view = { 0 };
	int err = states_init(&view.states, &disk.geometry, problem);
	u32 lba;

	for (lba = 0; !err && lba < view.states.nr_sectors; lba++) {
		struct entry entry = entry_in(rescued, lba);

		/* Without readings, nothing tells what failed from what was not tried. */
		if (!entry.saved && !rescued->states.nr_sectors)
			entry.grade = WD_GRADE_UNRECOVERED;
		states_set(&view.states, lba, entry);
	}
	if (!err)
		err = rescue_init(&rescue, &disk, &view, &options, problem);
	if (!err)
		err = surface_write_svg(&rescue.surface, rescued->image.name,
					svg, problem);
	rescue_free(&rescue);
	states_free(&view.states);
	return err;
}
