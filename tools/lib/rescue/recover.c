// SPDX-License-Identifier: GPL-2.0-only
/* Going back to sectors that failed: plain re-reads, votes and the ladder. */
#include <stdlib.h>

#include "lib/rescue/solve.h"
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
	unsigned int tries = rescue_tries_allowed(rescue, pass);
	struct sector_sets sets;

	while (sectors && tries--) {
		rescue->op = track_op(&rescue->disk, WD_OP_READ, track,
				      sectors);
		if (rescue_read(rescue, track))
			return -1;
		sets = rescue_sets(rescue, track);
		sectors &= sets.fresh | sets.hidden;
	}
	return 0;
}

/* The first pass of each run reads again, since the drive may have warmed up. */
static bool vote_is_over(const struct pass *pass, const struct wd_vote *vote,
			 unsigned int tries)
{
	if (vote->grade >= WD_GRADE_CORRECTED)
		return true;
	if (!pass->earlier && tries < 2)
		return false;
	if (vote->nr_distinct == 1 && vote->nr_readings >= pass->stable)
		return true;
	return pass->earlier &&
	       (vote->nr_readings == WD_MAX_READINGS || vote_is_noise(vote));
}

/* The votes on the damaged sectors of one track. */
struct election {
	u32 track;
	u64 open;
	struct ballot *ballots[WD_MAX_SECTORS + 1];
};

static int open_election(struct rescue *rescue, struct election *election)
{
	unsigned int sector;

	wd_for_each_sector(sector, election->open) {
		struct ballot *ballot = malloc(sizeof(*ballot));

		election->ballots[sector] = ballot;
		if (!ballot ?
			    out_of_memory(&rescue->problem) :
			    ballot_load(&rescue->store->readings,
					lba_of(rescue, election->track, sector),
					ballot, &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		/* A killed run may have left the deciding reading behind. */
		if (rescue_settle(rescue, ballot))
			return -1;
	}
	return 0;
}

/* One long read of each sector that is still open. */
static int take_readings(struct rescue *rescue, struct election *election)
{
	struct wd_op *op = &rescue->op;
	unsigned int sector;

	*op = track_op(&rescue->disk, WD_OP_READ_LONG, election->track,
		       election->open);
	if (rescue_execute(rescue))
		return -1;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];
		struct ballot *ballot = election->ballots[sector];

		/* Some devices have no long reads. */
		if (result->attempts && result->fault == WD_FAULT_ABORTED)
			election->open &= ~WD_SECTOR_BIT(sector);
		if (!wd_result_good(result) || result->nr_check > WD_MAX_CHECK)
			continue;
		if (ballot_add(&rescue->store->readings, ballot,
			       wd_sector_data(rescue->data, sector),
			       result->check, result->nr_check,
			       &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (rescue_settle(rescue, ballot))
			return -1;
	}
	return 0;
}

static int run_election(struct rescue *rescue, const struct pass *pass,
			struct election *election)
{
	unsigned int limit = rescue_tries_allowed(rescue, pass), tries, sector;

	for (tries = 0;; tries++) {
		election->open &= rescue_sets(rescue, election->track).open;
		wd_for_each_sector(sector, election->open)
			if (vote_is_over(pass, &election->ballots[sector]->vote,
					 tries))
				election->open &= ~WD_SECTOR_BIT(sector);
		if (!election->open || tries == limit)
			return 0;
		if (take_readings(rescue, election))
			return -1;
	}
}

int vote_track(struct rescue *rescue, const struct pass *pass, u32 track,
	       u64 sectors)
{
	struct election election = { .track = track, .open = sectors };
	unsigned int sector;
	int err = open_election(rescue, &election);

	if (!err)
		err = run_election(rescue, pass, &election);
	wd_for_each_sector(sector, sectors)
		free(election.ballots[sector]);
	return err;
}

/*
 * The ladder votes too, and each vote is a fresh chance of a wrong correction.
 * So it gets a damaged sector only where ours could not do the same: without
 * long reads, or with cut check bytes, where only the card can correct.
 */
static bool ladder_can_add(const struct wd_vote *vote)
{
	return vote->nr_readings < 2 || vote->code == WD_CODE_RLL_CUT;
}

int ladder_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors)
{
	u64 damaged = rescue_sets(rescue, track).damaged;
	struct ballot ballot;
	unsigned int sector;

	wd_for_each_sector(sector, sectors) {
		if (ballot_load(&rescue->store->readings,
				lba_of(rescue, track, sector), &ballot,
				&rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (damaged & WD_SECTOR_BIT(sector) &&
		    !ladder_can_add(&ballot.vote))
			continue;
		if (rescue_ladder(rescue, track, sector, pass->policy))
			return -1;
	}
	return 0;
}

/* Those that an earlier run left out. This needs no drive. */
int rescue_accept_probable(struct rescue *rescue)
{
	const struct ledger *ledger = &rescue->store->ledger;
	struct ballot ballot;
	u32 lba;

	for (lba = 0; lba < ledger->nr_sectors; lba++) {
		struct entry entry = ledger_get(ledger, lba);

		if (entry.grade != WD_GRADE_PROBABLE || entry.saved ||
		    !rescue_chosen(rescue, lba / shape(rescue)->sectors))
			continue;
		if (ballot_load(&rescue->store->readings, lba, &ballot,
				&rescue->problem))
			return rescue_fail(rescue, END_ERROR);
		if (rescue_settle(rescue, &ballot))
			return -1;
	}
	return 0;
}
