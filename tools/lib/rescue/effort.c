// SPDX-License-Identifier: GPL-2.0-only
/*
 * How much of its work a costly pass does. Scattered damage gets all of it. A
 * zone, which is much damage of one kind on neighbouring tracks of one head,
 * gets a sample; the pass then spreads from wherever it gained a sector, in
 * rounds, until a round gains nothing.
 *
 * A pass's sample counts tracks where one revolution serves all their sectors,
 * and otherwise sectors.
 */
#include <stdlib.h>

#include "lib/rescue/passes.h"

/* Damage so many cylinders apart is still of one zone. */
#define ZONE_GAP 2
/* A zone has more sectors than so many tracks do. */
#define ZONE_MIN_TRACKS 2
/* A line across so many tracks is a zone, whatever its sector numbers. */
#define LINE_MIN_TRACKS 32
/* A gain opens so many sectors on either side; more where they share the cost. */
#define GAIN_REACH	  16
#define SHARED_GAIN_REACH 64

enum damage_kind {
	DAMAGE_NO_ID,
	DAMAGE_NO_MARK,
	DAMAGE_STABLE,
	DAMAGE_VARYING,
	NR_DAMAGE_KINDS
};

struct track_effort {
	u64 zoned[NR_DAMAGE_KINDS]; /* wanted by the pass, and part of a zone */
	u64 round; /* to be tried, up to and including this round */
	u64 tried; /* before this round */
	u8 gained; /* a bit for each kind */
};

/* The tracks that the pass does not want share entry 0, which stays empty. */
struct efforts {
	u16 *index; /* by track */
	struct track_effort entries[];
};

static struct track_effort *effort_of(const struct rescue *rescue, u32 track)
{
	return &rescue->efforts->entries[rescue->efforts->index[track]];
}

/* One kind of damage under one head. */
struct lane {
	struct rescue *rescue;
	enum pass_id id;
	enum damage_kind kind;
	unsigned int head;
};

static u32 track_on(const struct lane *lane, int cylinder)
{
	return cylinder * shape(lane->rescue)->heads + lane->head;
}

static struct track_effort *effort_on(const struct lane *lane, int cylinder)
{
	return effort_of(lane->rescue, track_on(lane, cylinder));
}

static u64 zoned_on(const struct lane *lane, int cylinder)
{
	return effort_on(lane, cylinder)->zoned[lane->kind];
}

/* Whether one revolution serves all the sectors of a track. */
static bool shares_cost(const struct lane *lane)
{
	return lane->kind != DAMAGE_NO_ID &&
	       rescue_passes[lane->id].work != ladder_track;
}

static u64 damage_on(const struct lane *lane, int cylinder)
{
	const struct rescue *rescue = lane->rescue;
	u32 track = track_on(lane, cylinder);
	struct sector_sets sets;

	if (cylinder < 0 || cylinder >= shape(rescue)->cylinders ||
	    !rescue_has_work(rescue, track))
		return 0;
	sets = rescue_sets(rescue, track);
	switch (lane->kind) {
	case DAMAGE_NO_ID:
		return sets.fresh | (sets.hidden & ~sets.no_mark);
	case DAMAGE_NO_MARK:
		return sets.no_mark;
	case DAMAGE_STABLE:
		return sets.damaged & ~rescue->tracks[track].varying;
	default:
		return sets.damaged & rescue->tracks[track].varying;
	}
}

/* The damaged sectors whose number is damaged on a neighbouring track too. */
static u64 adjoining_on(const struct lane *lane, int cylinder)
{
	u64 own = damage_on(lane, cylinder), near = 0;
	int step;

	for (step = 1; step <= ZONE_GAP && own & ~near; step++)
		near |= damage_on(lane, cylinder - step) |
			damage_on(lane, cylinder + step);
	return own & near;
}

/* Take those of @first to @last that make up a zone out of the first round. */
static void mark_zone(const struct lane *lane, int first, int last)
{
	unsigned int nr_tracks = last - first + 1, nr_adjoining = 0;
	unsigned int nr_stray_tracks = 0;
	int cylinder;
	bool line;

	for (cylinder = first; cylinder <= last; cylinder++) {
		u64 adjoining = adjoining_on(lane, cylinder);

		nr_adjoining += wd_count_bits(adjoining);
		nr_stray_tracks += adjoining != damage_on(lane, cylinder);
	}
	line = nr_tracks >= LINE_MIN_TRACKS &&
	       10 * nr_stray_tracks >= 9 * nr_tracks;
	if (!line &&
	    nr_adjoining <= ZONE_MIN_TRACKS * shape(lane->rescue)->sectors)
		return;

	for (cylinder = first; cylinder <= last; cylinder++) {
		struct track_effort *effort = effort_on(lane, cylinder);

		effort->zoned[lane->kind] =
			effort->round & (line ? damage_on(lane, cylinder) :
						adjoining_on(lane, cylinder));
		effort->round &= ~effort->zoned[lane->kind];
	}
}

/* @count of @sectors, evenly spread, and starting at a place set by @turn. */
static u64 pick_sectors(u64 sectors, unsigned int count, unsigned int turn)
{
	unsigned int total = wd_count_bits(sectors), sector;
	u64 picked = 0;

	wd_for_each_sector(sector, sectors)
		if (turn++ % total * count % total < count)
			picked |= WD_SECTOR_BIT(sector);
	return picked;
}

/* The share of track @i of @nr in a sample of @size; both ends have one. */
static unsigned int share_of(unsigned int size, unsigned int i, unsigned int nr)
{
	if (size >= nr)
		return size * (i + 1) / nr - size * i / nr;
	return !i ||
	       (size - 1) * i / (nr - 1) != (size - 1) * (i - 1) / (nr - 1);
}

/* Each run moves the sample on by a track, so that enough runs try them all. */
static void sample_zone(const struct lane *lane, int first, int last)
{
	const struct pass *pass = &rescue_passes[lane->id];
	unsigned int run = runs_count_earlier(lane->rescue);
	unsigned int nr_tracks = 0, nr_tables = 0, i = 0;
	int cylinder;

	for (cylinder = first; cylinder <= last; cylinder++)
		nr_tracks += zoned_on(lane, cylinder) != 0;
	for (cylinder = first; i < nr_tracks; cylinder++) {
		u32 track = track_on(lane, cylinder);
		u64 zoned = zoned_on(lane, cylinder);
		unsigned int share;

		if (!zoned)
			continue;
		share = share_of(pass->sample, (i++ + run) % nr_tracks,
				 nr_tracks);
		if (!share && lane->rescue->tracks[track].rank == RANK_TABLES)
			share = nr_tables++ < pass->sample;
		effort_on(lane, cylinder)->round |=
			shares_cost(lane) && share ?
				zoned :
				pick_sectors(zoned, share,
					     7 * track + lane->id + run);
	}
}

/*
 * Open the zone from @cylinder on in one direction: as many tracks as have up
 * to a gain's reach in sectors, and with @and_one the next as well.
 */
static void open_side(const struct lane *lane, int cylinder, int step,
		      bool and_one)
{
	unsigned int reach = shares_cost(lane) ? SHARED_GAIN_REACH : GAIN_REACH;
	unsigned int count = 0, gap = 0;

	for (cylinder += step;
	     cylinder >= 0 && cylinder < shape(lane->rescue)->cylinders &&
	     gap < ZONE_GAP && count < reach;
	     cylinder += step) {
		u64 zoned = zoned_on(lane, cylinder);

		gap = zoned ? 0 : gap + 1;
		count += wd_count_bits(zoned);
		if (count <= reach || and_one)
			effort_on(lane, cylinder)->round |= zoned;
	}
}

static void open_around(const struct lane *lane, int cylinder, bool and_one)
{
	effort_on(lane, cylinder)->round |= zoned_on(lane, cylinder);
	open_side(lane, cylinder, -1, and_one);
	open_side(lane, cylinder, 1, and_one);
}

static void plan_first_round(const struct lane *lane)
{
	const struct rescue *rescue = lane->rescue;
	int nr_cylinders = shape(rescue)->cylinders, first, last, cylinder;

	for (first = 0; first < nr_cylinders; first = last + 1) {
		last = first;
		if (!damage_on(lane, first))
			continue;
		for (cylinder = first + 1; cylinder <= last + ZONE_GAP;
		     cylinder++)
			if (damage_on(lane, cylinder))
				last = cylinder;
		mark_zone(lane, first, last);
		sample_zone(lane, first, last);
	}
	/* Where a cheaper pass has gained, this one is likely to. */
	for (cylinder = 0; cylinder < nr_cylinders; cylinder++)
		if (rescue->tracks[track_on(lane, cylinder)].earned &
		    BIT(lane->kind))
			open_around(lane, cylinder, false);
}

/* Open what lies around each gain, and between two with no failure between. */
static void plan_next_round(const struct lane *lane)
{
	int cylinder, since = -1;

	for (cylinder = 0; cylinder < shape(lane->rescue)->cylinders;
	     cylinder++) {
		const struct track_effort *effort = effort_on(lane, cylinder);

		if (effort->gained & BIT(lane->kind)) {
			open_around(lane, cylinder, true);
			for (; since >= 0 && since < cylinder; since++)
				effort_on(lane, since)->round |=
					zoned_on(lane, since);
			since = cylinder;
		} else if (effort->tried & zoned_on(lane, cylinder)) {
			since = -1;
		}
	}
}

#define for_each_lane(lane)                                                 \
	for ((lane).kind = 0; (lane).kind < NR_DAMAGE_KINDS; (lane).kind++) \
		for ((lane).head = 0;                                       \
		     (lane).head < shape((lane).rescue)->heads; (lane).head++)

static u64 wanted_on(const struct rescue *rescue, enum pass_id id, u32 track)
{
	const struct pass *pass = &rescue_passes[id];

	if (rescue->tracks[track].visited & BIT(id) ||
	    !rescue_has_work(rescue, track))
		return 0;
	return pass->wants(rescue, pass, track);
}

static int allocate_efforts(struct rescue *rescue, u32 nr_wanted)
{
	size_t size = (1 + nr_wanted) * sizeof(struct track_effort);
	struct efforts *efforts = allocate(
		1, sizeof(*efforts) + size + count_tracks(rescue) * sizeof(u16),
		&rescue->problem);

	if (!efforts)
		return rescue_fail(rescue, END_ERROR);
	efforts->index = (u16 *)&efforts->entries[1 + nr_wanted];
	rescue->efforts = efforts;
	return 0;
}

int effort_begin(struct rescue *rescue, enum pass_id id)
{
	const struct pass *pass = &rescue_passes[id];
	struct lane lane = { .rescue = rescue, .id = id };
	u32 track, nr_wanted = 0;

	if (pass->tries && !rescue_tries_allowed(rescue, pass))
		return 0;
	for (track = 0; track < count_tracks(rescue); track++)
		nr_wanted += wanted_on(rescue, id, track) != 0;
	if (!nr_wanted)
		return 0;
	if (allocate_efforts(rescue, nr_wanted))
		return -1;

	for (track = 0; nr_wanted; track++) {
		u64 wanted = wanted_on(rescue, id, track);

		if (!wanted)
			continue;
		rescue->efforts->index[track] = nr_wanted--;
		effort_of(rescue, track)->round = wanted;
		rescue->tracks[track].visited |= BIT(id);
	}
	for_each_lane(lane)
		plan_first_round(&lane);
	return 1;
}

u64 effort_sectors(const struct rescue *rescue, u32 track)
{
	return effort_of(rescue, track)->round &
	       ~effort_of(rescue, track)->tried;
}

void effort_note(struct rescue *rescue, u32 track)
{
	struct track_effort *effort = effort_of(rescue, track);
	struct sector_sets sets = rescue_sets(rescue, track);
	const u64 unchanged[NR_DAMAGE_KINDS] = {
		[DAMAGE_NO_ID] = sets.fresh | (sets.hidden & ~sets.no_mark),
		[DAMAGE_NO_MARK] = sets.no_mark,
		[DAMAGE_STABLE] = sets.damaged & ~sets.probable,
		[DAMAGE_VARYING] = sets.damaged & ~sets.probable,
	};
	enum damage_kind kind;

	for (kind = 0; kind < NR_DAMAGE_KINDS; kind++)
		if (effort->zoned[kind] & effort->round & ~unchanged[kind])
			effort->gained |= BIT(kind);
	rescue->tracks[track].earned |= effort->gained;
}

bool effort_extend(struct rescue *rescue, enum pass_id id)
{
	struct lane lane = { .rescue = rescue, .id = id };
	u32 track;

	for (track = 0; track < count_tracks(rescue); track++)
		effort_of(rescue, track)->tried =
			effort_of(rescue, track)->round;
	for_each_lane(lane)
		plan_next_round(&lane);
	for (track = 0; track < count_tracks(rescue); track++)
		if (effort_sectors(rescue, track))
			return true;
	return false;
}

void effort_end(struct rescue *rescue)
{
	enum damage_kind kind;
	u32 track;

	for (track = 0; track < count_tracks(rescue); track++)
		for (kind = 0; kind < NR_DAMAGE_KINDS; kind++)
			if (effort_of(rescue, track)->zoned[kind] &
			    ~effort_of(rescue, track)->round)
				rescue->tracks[track].spared = true;
	free(rescue->efforts);
	rescue->efforts = NULL;
}
