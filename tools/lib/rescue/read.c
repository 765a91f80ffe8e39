// SPDX-License-Identifier: GPL-2.0-only
/* One operation on one track, and recording what it brought. */
#include "lib/base/base.h"
#include "lib/rescue/passes.h"

#define VOTE_PASSES (BIT(PASS_REREAD) | BIT(PASS_VOTE) | BIT(PASS_LONG_VOTE))
#define SEARCH_PASSES                                            \
	(BIT(PASS_RETRY) | BIT(PASS_RESEEK) | BIT(PASS_SEARCH) | \
	 BIT(PASS_STUBBORN))

bool rescue_chosen(const struct rescue *rescue, u32 track)
{
	const struct rescue_options *options = &rescue->options;
	unsigned int cylinder = cylinder_of(rescue, track);

	return cylinder >= options->first_cylinder &&
	       cylinder <= options->last_cylinder &&
	       options->heads & BIT(head_of(rescue, track));
}

static struct entry entry_of(const struct rescue *rescue, u32 track,
			     unsigned int sector)
{
	return states_get(&rescue->store->states,
			  lba_of(rescue, track, sector));
}

/* A probable sector that was accepted can still earn a better grade. */
static bool is_open(struct entry entry)
{
	return entry.fault != WD_FAULT_BAD_MARK &&
	       (!entry.saved || entry.grade == WD_GRADE_PROBABLE);
}

static bool is_marked(struct entry entry)
{
	return entry.fault == WD_FAULT_BAD_MARK && !entry.saved;
}

struct sector_sets rescue_sets(const struct rescue *rescue, u32 track)
{
	struct sector_sets sets = { 0 };
	unsigned int sector;

	for (sector = 1; sector <= shape(rescue)->sectors; sector++) {
		struct entry entry = entry_of(rescue, track, sector);
		u64 bit = WD_SECTOR_BIT(sector);

		if (entry.saved && !entry.fault)
			sets.clean |= bit;
		if (is_marked(entry))
			sets.marked |= bit;
		if (!is_open(entry))
			continue;
		sets.open |= bit;
		if (entry.grade == WD_GRADE_NONE)
			sets.untried |= bit;
		if (entry.fault == WD_FAULT_NONE)
			sets.fresh |= bit;
		else if (fault_shows_data(entry.fault))
			sets.damaged |= bit;
		else
			sets.hidden |= bit;
		if (entry.fault == WD_FAULT_NO_DAM)
			sets.no_mark |= bit;
		if (entry.grade == WD_GRADE_PROBABLE)
			sets.probable |= bit;
	}
	return sets;
}

static enum surface_state state_of(struct entry entry)
{
	switch (entry_outcome(entry)) {
	case OUTCOME_VERIFIED:
	case OUTCOME_INHERITED:
		return entry.fault ? SURFACE_WEAK : SURFACE_GOOD;
	case OUTCOME_CORRECTED:
		return SURFACE_CORRECTED;
	case OUTCOME_MARKED:
		return SURFACE_MARKED;
	case OUTCOME_UNTRIED:
		return SURFACE_UNTRIED;
	default:
		return SURFACE_BAD;
	}
}

void rescue_refresh(struct rescue *rescue, u32 track)
{
	struct track_state *state = &rescue->tracks[track];
	unsigned int head = head_of(rescue, track), sector;
	u8 states[WD_MAX_SECTORS + 1];
	bool live = false;

	state->whole = true;
	for (sector = 1; sector <= shape(rescue)->sectors; sector++) {
		struct entry entry = entry_of(rescue, track, sector);

		states[sector] = state_of(entry);
		live |= entry.saved ||
			(entry.fault && wd_fault_found_id(entry.fault));
		if (is_open(entry) || is_marked(entry))
			state->whole = false;
	}
	surface_set_track(&rescue->surface, cylinder_of(rescue, track), head,
			  states);

	if (live && !state->live) {
		state->live = true;
		state->visited &= ~SEARCH_PASSES;
		rescue->nr_live[head]++;
		rescue_note_live(rescue, cylinder_of(rescue, track));
	}
}

static bool has_usable_head(const struct rescue *rescue)
{
	return rescue->options.heads & ~rescue->symptoms.faulty_heads &
	       (BIT(shape(rescue)->heads) - 1);
}

/*
 * The driver clears a latched write fault only if the operation before had none.
 * Selecting the drive is one that has none.
 */
static void get_past_write_fault(struct rescue *rescue)
{
	struct wd_op op = { .code = WD_OP_EXAMINE };

	if (dev_execute_once(rescue->disk.dev, &op, NULL, &rescue->problem))
		rescue_fail(rescue, END_ERROR);
}

/* Some faults of the drive or the card still leave much to be read. */
static void handle_op_fault(struct rescue *rescue)
{
	enum wd_fault fault = rescue->op.fault;

	if (!wd_fault_ends_op(fault) || fault == WD_FAULT_NO_TRACK0)
		return;
	if (fault == WD_FAULT_WRITE && has_usable_head(rescue)) {
		get_past_write_fault(rescue);
		return;
	}
	dev_explain(rescue->disk.dev, fault, &rescue->problem);
	if (fault == WD_FAULT_NOT_READY) {
		rescue_fail(rescue, END_INTERRUPTED);
	} else if (fault != WD_FAULT_CYLINDER) {
		rescue_fail(rescue, END_DRIVE_FAILED);
	} else if (rescue->nr_reachable > WD1002_CYLINDERS) {
		rescue->nr_reachable = WD1002_CYLINDERS;
		progress_clear(&rescue->progress);
		notice("%s", rescue->problem.text);
	}
}

/*
 * The results of an operation that ends the run are still to be kept, so the
 * end shows only at the next checkpoint.
 */
int rescue_execute(struct rescue *rescue)
{
	if (rescue_checkpoint(rescue) || rescue_deliver(rescue))
		return -1;
	rescue->cylinder = rescue->op.cylinder;
	symptoms_note(rescue);
	handle_op_fault(rescue);
	return 0;
}

static void enter(struct rescue *rescue, u32 lba, struct entry entry)
{
	struct sector_states *states = &rescue->store->states;
	u32 before = states->nr_saved;

	states_set(states, lba, entry);
	rescue->stats[rescue->pass].nr_saved += states->nr_saved - before;
}

/* Write each run of adjacent sectors at once. */
static int save_sectors(struct rescue *rescue, u32 track, u64 sectors)
{
	unsigned int first, last = 0;

	while ((first = wd_next_sector(sectors, last))) {
		for (last = first; wd_next_sector(sectors, last) == last + 1;)
			last++;
		if (store_write(rescue->store, lba_of(rescue, track, first),
				last - first + 1,
				wd_sector_data(rescue->data, first),
				&rescue->problem))
			return rescue_fail(rescue, END_ERROR);
	}
	return 0;
}

static void enter_success(struct rescue *rescue, u32 track, unsigned int sector)
{
	const struct wd_result *result = &rescue->op.result[sector];
	struct entry entry = entry_of(rescue, track, sector);

	if (!entry.fault && wd_fault_of_sector(result->first_fault))
		entry.fault = result->first_fault;
	entry.grade = result->grade;
	entry.saved = true;
	enter(rescue, lba_of(rescue, track, sector), entry);
}

/* The drive may die before the vote: until then these are the best bytes. */
static int keep_sample(struct rescue *rescue, u32 lba, const u8 *data)
{
	struct readings *readings = &rescue->store->readings;
	struct sector_history history = { .lba = lba };

	if (!readings_exist(readings, lba) &&
	    history_add(readings, &history, data, data, 0, &rescue->problem))
		return rescue_fail(rescue, END_ERROR);
	return 0;
}

/* An attempt that got further says more of a sector than one that did not. */
static unsigned int reach(enum wd_fault fault)
{
	return fault ? 1 + wd_fault_found_id(fault) + fault_shows_data(fault) :
		       0;
}

static int enter_failure(struct rescue *rescue, u32 track, unsigned int sector)
{
	const struct wd_result *result = &rescue->op.result[sector];
	struct entry entry = entry_of(rescue, track, sector);
	u32 lba = lba_of(rescue, track, sector);

	if (fault_shows_data(result->fault) && !fault_shows_data(entry.fault))
		rescue->tracks[track].visited &= ~VOTE_PASSES;
	if (reach(result->fault) >= reach(entry.fault))
		entry.fault = result->fault;
	if (entry.grade == WD_GRADE_NONE)
		entry.grade = WD_GRADE_UNRECOVERED;
	enter(rescue, lba, entry);

	if (!result->has_data || !fault_shows_data(result->fault))
		return 0;
	return keep_sample(rescue, lba, wd_sector_data(rescue->data, sector));
}

int rescue_read(struct rescue *rescue, u32 track)
{
	const struct wd_op *op = &rescue->op;
	u64 good = 0, failed = 0;
	unsigned int sector;
	int err = 0;

	if (rescue_execute(rescue))
		return -1;
	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];

		if (wd_result_good(result) &&
		    result->grade >= WD_GRADE_CORRECTED)
			good |= WD_SECTOR_BIT(sector);
		else if (sector_failed(result))
			failed |= WD_SECTOR_BIT(sector);
	}
	if (save_sectors(rescue, track, good))
		return -1;
	wd_for_each_sector(sector, good)
		enter_success(rescue, track, sector);
	wd_for_each_sector(sector, failed)
		err |= enter_failure(rescue, track, sector);
	rescue_refresh(rescue, track);
	return err;
}

int rescue_ladder(struct rescue *rescue, u32 track, unsigned int sector,
		  enum wd_policy policy)
{
	rescue->op = track_op(&rescue->disk, WD_OP_READ, track,
			      WD_SECTOR_BIT(sector));
	rescue->op.policy = policy;
	return rescue_read(rescue, track);
}

int rescue_settle(struct rescue *rescue, const struct sector_history *history)
{
	struct entry entry = states_get(&rescue->store->states, history->lba);
	enum wd_grade grade = history->tally.best.grade;

	if (!history->tally.nr_readings || grade < entry.grade)
		return 0;
	entry.grade = grade;
	entry.saved |= grade >= WD_GRADE_CORRECTED ||
		       (grade == WD_GRADE_PROBABLE &&
			rescue->options.accept_probable);
	if (entry.saved && store_write(rescue->store, history->lba, 1,
				       history_best(history), &rescue->problem))
		return rescue_fail(rescue, END_ERROR);
	enter(rescue, history->lba, entry);
	rescue_refresh(rescue, history->lba / shape(rescue)->sectors);
	return 0;
}
