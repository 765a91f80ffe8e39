// SPDX-License-Identifier: GPL-2.0-only
/*
 * From all the long reads of one sector to its best bytes. Short runs need each
 * other's readings, but the noise of a warm drive must not outvote a cold one.
 * So each reading counts twice: with all the others, and with its own series.
 */
#include "lib/record/solve.h"
#include "lib/record/tally.h"

/* A vote that has started again is a worse guess until it has so many. */
#define FAIR_VOTE 32

void tally_start_series(struct tally *tally)
{
	wd_vote_init(&tally->series, tally->pooled.code);
}

static void offer(struct tally *tally, const struct repair *repair)
{
	if (repair->grade >= tally->best.grade)
		tally->best = *repair;
}

/* The vote's own result: verified, or else its majority. */
static void offer_vote(struct tally *tally, const struct wd_vote *vote)
{
	struct repair result = { .grade = vote->grade };

	memcpy(result.raw, vote->best, sizeof(result.raw));
	offer(tally, &result);
}

static void count(struct tally *tally, struct wd_vote *vote, const u8 *raw,
		  enum repair_scope scope)
{
	struct repair repair;

	wd_vote_test(vote, raw, raw + WD_SECTOR_SIZE);
	if (vote->grade == WD_GRADE_VERIFIED)
		offer_vote(tally, vote);
	else if (repair_as_fill(vote->code, vote->majority, &repair))
		offer(tally, &repair);
	if (tally->best.grade >= WD_GRADE_CORRECTED || scope == SCOPE_NONE)
		return;

	if (solve_close_bits(&tally->log.odds, vote, &repair)) {
		offer(tally, &repair);
		return;
	}
	if (repair_bursts(&tally->log, vote, scope, &repair))
		offer(tally, &repair);
	if (vote->nr_readings == WD_MAX_READINGS &&
	    solve_weak_bits(&tally->log.odds, vote, &repair) &&
	    repair.grade > tally->best.grade)
		offer(tally, &repair);
}

/* Cards that hand over different check bytes cannot share a vote. */
static void make_room(struct wd_vote *vote, enum wd_code code)
{
	if (vote->nr_readings == WD_MAX_READINGS || vote->code != code)
		wd_vote_init(vote, code);
}

void tally_add(struct tally *tally, enum wd_code code, const u8 *raw,
	       enum repair_scope scope)
{
	struct wd_vote *pooled = &tally->pooled;
	bool same;

	make_room(pooled, code);
	make_room(&tally->series, code);
	same = pooled->nr_readings == tally->series.nr_readings;
	tally->nr_check = wd_ecc_size(code);
	tally->nr_readings++;

	count(tally, pooled, raw, scope);
	if (same)
		tally->series = *pooled;
	else
		count(tally, &tally->series, raw, scope);
	if (pooled->nr_readings >= FAIR_VOTE ||
	    tally->nr_readings <= WD_MAX_READINGS)
		offer_vote(tally, pooled);
}

bool tally_try_copy(struct tally *tally, const u8 *data)
{
	const struct wd_vote *vote = tally->series.nr_readings ?
					     &tally->series :
					     &tally->pooled;
	struct repair repair;

	if (!vote->nr_readings ||
	    !repair_as(vote->code, vote->majority, data, &repair))
		return false;
	offer(tally, &repair);
	return true;
}
