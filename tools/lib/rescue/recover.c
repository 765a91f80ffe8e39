// SPDX-License-Identifier: GPL-2.0-only
/* Going back to sectors that failed: plain re-reads, votes and the ladder. */
#include <stdlib.h>

#include "lib/record/record.h"
#include "lib/rescue/passes.h"

unsigned int rescue_tries_allowed(const struct rescue *rescue,
				  const struct pass *pass)
{
	unsigned int limit = rescue->options.retries;

	if (limit <= pass->earlier)
		return 0;
	limit -= pass->earlier;
	return limit < pass->tries ? limit : pass->tries;
}

int retry_track(struct rescue *rescue, const struct pass *pass, u32 track,
		u64 sectors)
{
	unsigned int limit = rescue_tries_allowed(rescue, pass), tries;
	struct sector_sets sets;

	for (tries = 0; sectors && tries < limit; tries++) {
		rescue->op = track_op(&rescue->disk, WD_OP_READ, track,
				      sectors);
		if (rescue_read(rescue, track))
			return -1;
		sets = rescue_sets(rescue, track);
		if (tries)
			rescue->symptoms.nr_rare += wd_count_bits(
				sectors & ~(sets.fresh | sets.hidden));
		sectors &= sets.fresh | sets.hidden;
	}
	return 0;
}

/* Each run reads again, since the drive may be warmer or colder. */
static bool vote_is_over(const struct pass *pass, const struct tally *tally)
{
	const struct wd_vote *series = &tally->series;

	if (tally->best.grade >= WD_GRADE_CORRECTED)
		return true;
	if (series->nr_readings < 2)
		return false;
	if (series->nr_distinct == 1 && (series->nr_readings >= pass->stable ||
					 (tally->pooled.nr_distinct == 1 &&
					  tally->nr_readings >= pass->stable)))
		return true;
	return series->nr_readings == WD_MAX_READINGS || vote_is_noise(series);
}

/* The votes on the damaged sectors of one track. */
struct vote_round {
	u32 track;
	u64 open;
	struct sector_history *histories[WD_MAX_SECTORS + 1];
};

static int open_round(struct rescue *rescue, struct vote_round *round)
{
	unsigned int sector;

	wd_for_each_sector(sector, round->open) {
		struct sector_history *history = malloc(sizeof(*history));

		round->histories[sector] = history;
		if (!history ?
			    out_of_memory(&rescue->problem) :
			    history_load(&rescue->store->readings,
					 lba_of(rescue, round->track, sector),
					 history, &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		/* A killed run may have left the deciding reading behind. */
		if (rescue_settle(rescue, history))
			return -1;
	}
	return 0;
}

/* One long read of each sector that is still open. */
static int take_readings(struct rescue *rescue, struct vote_round *round)
{
	struct wd_op *op = &rescue->op;
	unsigned int sector;

	*op = track_op(&rescue->disk, WD_OP_READ_LONG, round->track,
		       round->open);
	if (rescue_execute(rescue))
		return -1;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];
		struct sector_history *history = round->histories[sector];

		/* Some devices have no long reads. */
		if (result->attempts && result->fault == WD_FAULT_ABORTED)
			round->open &= ~WD_SECTOR_BIT(sector);
		if (!wd_result_good(result) || result->nr_check > WD_MAX_CHECK)
			continue;
		if (history_add(&rescue->store->readings, history,
				wd_sector_data(rescue->data, sector),
				result->check, result->nr_check,
				&rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (history->tally.series.nr_readings == 1)
			rescue_try_twins(rescue, history);
		if (rescue_settle(rescue, history))
			return -1;
	}
	return 0;
}

static void note_varying(struct rescue *rescue, const struct vote_round *round,
			 u64 sectors)
{
	unsigned int sector;

	wd_for_each_sector(sector, sectors)
		if (round->histories[sector]->tally.series.nr_distinct > 1)
			rescue->tracks[round->track].varying |=
				WD_SECTOR_BIT(sector);
}

static int run_vote(struct rescue *rescue, const struct pass *pass,
		    struct vote_round *round)
{
	unsigned int limit = rescue_tries_allowed(rescue, pass), tries, sector;

	for (tries = 0;; tries++) {
		round->open &= rescue_sets(rescue, round->track).open;
		wd_for_each_sector(sector, round->open)
			if (vote_is_over(pass,
					 &round->histories[sector]->tally))
				round->open &= ~WD_SECTOR_BIT(sector);
		if (!round->open || tries == limit)
			return 0;
		if (take_readings(rescue, round))
			return -1;
	}
}

int vote_track(struct rescue *rescue, const struct pass *pass, u32 track,
	       u64 sectors)
{
	struct vote_round round = { .track = track, .open = sectors };
	unsigned int sector;
	int err = open_round(rescue, &round);

	if (!err)
		err = run_vote(rescue, pass, &round);
	if (!err)
		note_varying(rescue, &round, sectors);
	wd_for_each_sector(sector, sectors)
		free(round.histories[sector]);
	return err;
}

/*
 * The ladder votes too, and each vote is a fresh chance of a wrong correction.
 * So it gets a damaged sector only where ours could not do the same: without
 * long reads, or with cut check bytes, where only the card can correct.
 */
static bool ladder_can_add(const struct tally *tally)
{
	return tally->nr_readings < 2 || tally->pooled.code == WD_CODE_RLL_CUT;
}

int ladder_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors)
{
	u64 damaged = rescue_sets(rescue, track).damaged;
	struct sector_history history;
	unsigned int sector;

	wd_for_each_sector(sector, sectors) {
		if (history_load(&rescue->store->readings,
				 lba_of(rescue, track, sector), &history,
				 &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (damaged & WD_SECTOR_BIT(sector) &&
		    !ladder_can_add(&history.tally))
			continue;
		if (rescue_ladder(rescue, track, sector, pass->policy))
			return -1;
		if (!(damaged & WD_SECTOR_BIT(sector)) &&
		    rescue->op.result[sector].first_fault &&
		    rescue->op.result[sector].has_data)
			rescue->symptoms.nr_rare++;
	}
	return 0;
}

/* Those that an earlier run left out. This needs no drive. */
int rescue_accept_probable(struct rescue *rescue)
{
	const struct sector_states *states = &rescue->store->states;
	struct sector_history history;
	u32 lba;

	for (lba = 0; lba < states->nr_sectors; lba++) {
		struct entry entry = states_get(states, lba);

		if (entry.grade != WD_GRADE_PROBABLE || entry.saved ||
		    !rescue_chosen(rescue, lba / shape(rescue)->sectors))
			continue;
		if (history_load(&rescue->store->readings, lba, &history,
				 &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (rescue_settle(rescue, &history))
			return -1;
	}
	return 0;
}
