// SPDX-License-Identifier: GPL-2.0-only
/*
 * Taking what reads at once. A sound track costs two or three revolutions, and
 * a missing ID as many for each sector. So a track that gives little is left,
 * and a head that fails track after track is asked less and less often.
 */
#include "lib/rescue/passes.h"

#define FAILURES_PER_OP 2
/* Tracks with tables get more tries, on a head that has been reading. */
#define TABLES_MAX_MISSES 6
/* One failure in so many sectors is still a fair rate. */
#define SECTORS_PER_MISS 4

struct yield {
	unsigned int nr_good;
	unsigned int nr_failed; /* apart from marks, which cost nothing */
	unsigned int nr_missed; /* of those, the slow ones: without an ID */
};

bool copy_puts_off(const struct rescue *rescue, u32 track)
{
	unsigned int head = head_of(rescue, track);

	if (rescue->tracks[track].rank == RANK_TABLES &&
	    rescue->silence.tracks[head] <= SILENT_TRACKS)
		return false;
	return silence_skips(&rescue->silence, cylinder_of(rescue, track),
			     head);
}

void copy_op(const struct rescue *rescue, u32 track, u64 sectors,
	     struct wd_op *op)
{
	*op = track_op(&rescue->disk, WD_OP_READ, track, sectors);
	op->max_failures = head_is_silent(&rescue->silence, op->head) ?
				   1 :
				   FAILURES_PER_OP;
}

/* Returns the sectors that @op got to. */
static u64 add_yield(const struct wd_op *op, struct yield *yield)
{
	struct track_results seen = { 0 };

	track_results_add(&seen, op->result, op->sectors);
	yield->nr_good += wd_count_bits(seen.good);
	yield->nr_failed += wd_count_bits(seen.tried &
					  ~(seen.good | seen.marks));
	yield->nr_missed += wd_count_bits(seen.tried & ~seen.ids);
	return seen.tried;
}

static bool worth_going_on(const struct rescue *rescue, u32 track,
			   const struct yield *yield)
{
	if (rescue->tracks[track].rank == RANK_TABLES &&
	    rescue->silence.tracks[head_of(rescue, track)] < 2 &&
	    yield->nr_missed < TABLES_MAX_MISSES)
		return true;
	if (!yield->nr_good)
		return !yield->nr_failed;
	return yield->nr_missed <=
	       FAILURES_PER_OP + yield->nr_good / SECTORS_PER_MISS;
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
		reached = add_yield(&rescue->op, &yield);
		sectors &= ~reached;
	} while (sectors && reached && worth_going_on(rescue, track, &yield));

	/* One missing ID doubles what a track costs, as along a scratch. */
	silence_note(&rescue->silence, TRACK_ARGS(&rescue->disk, track),
		     sectors || yield.nr_missed);
	return 0;
}

int scrape_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors)
{
	rescue->op = track_op(&rescue->disk, WD_OP_READ, track, sectors);
	return rescue_read(rescue, track);
}
