// SPDX-License-Identifier: GPL-2.0-only
/*
 * Taking what reads at once. A sound track costs two or three revolutions, and
 * a missing ID as many for each sector. So a track that gives little is left,
 * and a head that fails track after track is asked less and less often.
 */
#include "lib/rescue/track.h"

#define FAILURES_PER_OP 2
/* Tables are worth a longer look, on a head that has been reading. */
#define TABLES_PATIENCE 6
/* One failure in so many sectors is still a fair rate. */
#define SECTORS_PER_MISS 4

/* After so many strikes a head is taken to be failing. */
#define STRIKES_FAILING 3
#define MAX_STRIKES	7 /* which puts off 64 cylinders at a time */

struct yield {
	unsigned int nr_good;
	unsigned int nr_failed; /* apart from marks, which cost nothing */
	unsigned int nr_missed; /* of those, the slow ones: without an ID */
};

static const struct head_health *health_of(const struct rescue *rescue,
					   u32 track)
{
	return &rescue->heads[head_of(rescue, track)];
}

bool copy_puts_off(const struct rescue *rescue, u32 track)
{
	const struct head_health *health = health_of(rescue, track);
	unsigned int here = cylinder_of(rescue, track),
		     there = health->cylinder;
	unsigned int distance = here > there ? here - there : there - here;

	if (rescue->tracks[track].rank == RANK_TABLES &&
	    health->strikes <= STRIKES_FAILING)
		return false;
	return health->strikes > 1 && distance <= BIT(health->strikes - 1);
}

void copy_op(const struct rescue *rescue, u32 track, u64 sectors,
	     struct wd_op *op)
{
	rescue_op(rescue, track, sectors, op);
	op->max_failures = health_of(rescue, track)->strikes < STRIKES_FAILING ?
				   FAILURES_PER_OP :
				   1;
}

/* Returns the sectors that @op got to. */
static u64 weigh(const struct wd_op *op, struct yield *yield)
{
	unsigned int sector;
	u64 reached = 0;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];

		if (!result->attempts)
			continue;
		reached |= WD_SECTOR_BIT(sector);
		if (!result->fault) {
			yield->nr_good++;
		} else if (result->fault != WD_FAULT_BAD_MARK) {
			yield->nr_failed++;
			yield->nr_missed += !fault_shows_id(result->fault);
		}
	}
	return reached;
}

static bool worth_going_on(const struct rescue *rescue, u32 track,
			   const struct yield *yield)
{
	if (rescue->tracks[track].rank == RANK_TABLES &&
	    health_of(rescue, track)->strikes < 2 &&
	    yield->nr_missed < TABLES_PATIENCE)
		return true;
	if (!yield->nr_good)
		return !yield->nr_failed;
	return yield->nr_missed <=
	       FAILURES_PER_OP + yield->nr_good / SECTORS_PER_MISS;
}

static void judge_head(struct rescue *rescue, u32 track, bool struggled)
{
	struct head_health *health = &rescue->heads[head_of(rescue, track)];

	health->cylinder = cylinder_of(rescue, track);
	if (!struggled)
		health->strikes = 0;
	else if (health->strikes < MAX_STRIKES)
		health->strikes++;
}

int copy_track(struct rescue *rescue, const struct pass *pass, u32 track,
	       u64 sectors)
{
	struct yield yield = { 0 };
	u64 reached;

	do {
		copy_op(rescue, track, sectors, &rescue->op);
		rescue->op.more_tracks = rescue->nr_followers;
		if (rescue_read(rescue, track))
			return -1;
		reached = weigh(&rescue->op, &yield);
		sectors &= ~reached;
	} while (sectors && reached && worth_going_on(rescue, track, &yield));

	/* One missing ID doubles what a track costs, as along a scratch. */
	judge_head(rescue, track, sectors || yield.nr_missed);
	return 0;
}

int scrape_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors)
{
	rescue_op(rescue, track, sectors, &rescue->op);
	return rescue_read(rescue, track);
}
