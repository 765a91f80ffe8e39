// SPDX-License-Identifier: GPL-2.0-only
/* The shapes that the failed sectors of a rescue make on the surfaces. */
#include "lib/rescue/passes.h"
#include "lib/rescue/patterns.h"

#define MIN_EVERYWHERE_TRACKS 4
#define MIN_SCRATCH_TRACKS    5
#define MAX_CHANCE_TRACKS     24
#define MAX_SCRATCH_WIDTH     4 /* sectors */
#define MAX_SCRATCH_GAP	      3 /* cylinders; it may pass between two sectors */

/* The sectors of one track, over all runs */
struct track_marks {
	u64 saved;
	u64 troubled; /* they have failed, but may have been saved since */
	u64 no_id;
};

static struct track_marks marks_of(const struct rescue *rescue, u32 track)
{
	struct track_marks marks = { 0 };
	unsigned int sector;

	for (sector = 1; sector <= shape(rescue)->sectors; sector++) {
		struct entry entry = states_get(&rescue->store->states,
						lba_of(rescue, track, sector));

		if (entry.saved)
			marks.saved |= WD_SECTOR_BIT(sector);
		if (entry.fault && entry.fault != WD_FAULT_BAD_MARK)
			marks.troubled |= WD_SECTOR_BIT(sector);
		if (entry.fault && !wd_fault_found_id(entry.fault))
			marks.no_id |= WD_SECTOR_BIT(sector);
	}
	return marks;
}

static void count_failures(const struct rescue *rescue,
			   struct patterns *patterns)
{
	u32 track;

	for (track = 0; track < count_tracks(rescue); track++) {
		const struct track_state *state = &rescue->tracks[track];
		struct track_marks marks = marks_of(rescue, track);
		u64 failed = marks.troubled & ~marks.saved;

		patterns->nr_read += wd_count_bits(marks.saved);
		patterns->nr_failed += wd_count_bits(failed);
		patterns->nr_unread += wd_count_bits(failed & ~marks.no_id);
		patterns->nr_varying += wd_count_bits(failed & state->varying);
		if (state->spared && rescue_sets(rescue, track).open)
			patterns->zones_left = true;
		if (state->live) {
			patterns->nr_live_tracks++;
			patterns->nr_troubled_tracks += marks.troubled != 0;
			patterns->live_heads |= BIT(head_of(rescue, track));
			patterns->nr_hidden += wd_count_bits(
				failed & rescue_sets(rescue, track).hidden);
		} else if (failed) {
			patterns->silent_heads |= BIT(head_of(rescue, track));
		}
	}
	patterns->silent_heads &= ~patterns->live_heads;
}

/* Only tracks that have given something can tell one number from another. */
static void find_everywhere(const struct rescue *rescue,
			    struct patterns *patterns)
{
	u32 nr_failed[WD_MAX_SECTORS + 1] = { 0 };
	u32 nr_saved[WD_MAX_SECTORS + 1] = { 0 };
	u32 nr_no_id[WD_MAX_SECTORS + 1] = { 0 }, track;
	unsigned int sector;

	for (track = 0; track < count_tracks(rescue); track++) {
		struct track_marks marks = marks_of(rescue, track);

		if (!marks.saved)
			continue;
		wd_for_each_sector(sector, marks.saved)
			nr_saved[sector]++;
		wd_for_each_sector(sector, marks.troubled & ~marks.saved) {
			nr_failed[sector]++;
			nr_no_id[sector] += marks.no_id >> sector & 1;
		}
	}
	patterns->everywhere_no_id = true;
	for (sector = 1; sector <= shape(rescue)->sectors; sector++) {
		if (nr_failed[sector] < MIN_EVERYWHERE_TRACKS ||
		    nr_failed[sector] < 9 * nr_saved[sector])
			continue;
		patterns->everywhere |= WD_SECTOR_BIT(sector);
		if (nr_no_id[sector] < nr_failed[sector])
			patterns->everywhere_no_id = false;
	}
}

static void extend(struct stretch *stretch, unsigned int cylinder)
{
	if (!stretch->nr_tracks++)
		stretch->first = cylinder;
	stretch->last = cylinder;
}

/* Tracks that were passed over neither belong to a band nor end it. */
static struct stretch find_band(const struct rescue *rescue, unsigned int head,
				u64 sectors)
{
	struct stretch best = { 0 }, band = { 0 };
	unsigned int cylinder;

	for (cylinder = 0; cylinder < shape(rescue)->cylinders; cylinder++) {
		struct track_marks marks = marks_of(
			rescue, cylinder * shape(rescue)->heads + head);
		unsigned int nr_saved = wd_count_bits(marks.saved & sectors);
		unsigned int nr_failed = wd_count_bits(marks.troubled &
						       ~marks.saved & sectors);

		if (nr_failed > nr_saved)
			extend(&band, cylinder);
		else if (nr_saved)
			band = (struct stretch){ 0 };
		/* One track that was left after a few failures shows nothing. */
		if (band.nr_tracks > best.nr_tracks &&
		    (band.nr_tracks > 1 ||
		     2 * nr_failed > shape(rescue)->sectors))
			best = band;
	}
	return best;
}

/* A line in the making. Skew or a slant moves it on by the same each cylinder. */
struct line_trace {
	struct stretch stretch;
	u64 sectors; /* on its last track */
	unsigned int nr_steps[WD_MAX_SECTORS]; /* by how far each moved it */
	unsigned int nr_commonest;
};

static void trace_on(struct line_trace *line, unsigned int nr_sectors,
		     unsigned int cylinder, u64 sectors)
{
	u64 moved = line->sectors;
	unsigned int step;

	for (step = 0; step < nr_sectors; step++) {
		if (moved & sectors &&
		    ++line->nr_steps[step] > line->nr_commonest)
			line->nr_commonest = line->nr_steps[step];
		moved = (moved << 1 | (moved >> nr_sectors) << 1) &
			WD_TRACK_MASK(nr_sectors);
	}
	line->sectors = sectors;
	extend(&line->stretch, cylinder);
}

/* The more of the other tracks have failures, the longer a line chance makes. */
static unsigned int chance_length(const struct patterns *patterns, u32 nr_own)
{
	u64 nr_troubled = patterns->nr_troubled_tracks - nr_own;
	u64 nr_others = patterns->nr_live_tracks - nr_own + 1;

	return MAX_CHANCE_TRACKS * nr_troubled * nr_troubled /
	       (nr_others * nr_others);
}

static bool is_scratch(const struct patterns *patterns,
		       const struct line_trace *line)
{
	const struct stretch *stretch = &line->stretch;

	return stretch->nr_tracks >=
		       MIN_SCRATCH_TRACKS +
			       chance_length(patterns, stretch->nr_tracks) &&
	       4 * stretch->nr_tracks > 3 * (stretch->last - stretch->first) &&
	       3 * line->nr_commonest >= 2 * stretch->nr_tracks;
}

static struct stretch find_scratch(const struct rescue *rescue,
				   const struct patterns *patterns,
				   unsigned int head)
{
	struct line_trace line = { 0 };
	struct stretch best = { 0 };
	unsigned int cylinder;

	for (cylinder = 0; cylinder < shape(rescue)->cylinders; cylinder++) {
		u32 track = cylinder * shape(rescue)->heads + head;
		struct track_marks marks = marks_of(rescue, track);
		/* An ID that showed later may have been sought on another track. */
		u64 troubled = marks.troubled & ~patterns->everywhere &
			       ~(marks.saved & marks.no_id);

		if (!troubled || wd_count_bits(troubled) > MAX_SCRATCH_WIDTH ||
		    !rescue->tracks[track].live)
			continue;
		if (cylinder > line.stretch.last + MAX_SCRATCH_GAP)
			line = (struct line_trace){ 0 };
		trace_on(&line, shape(rescue)->sectors, cylinder, troubled);
		if (is_scratch(patterns, &line) &&
		    line.stretch.nr_tracks > best.nr_tracks)
			best = line.stretch;
	}
	return best;
}

void patterns_find(const struct rescue *rescue, struct patterns *patterns)
{
	unsigned int head;

	*patterns = (struct patterns){ 0 };
	count_failures(rescue, patterns);
	find_everywhere(rescue, patterns);
	for (head = 0; head < shape(rescue)->heads; head++) {
		if (!(patterns->live_heads & BIT(head)))
			continue;
		patterns->bands[head] = find_band(rescue, head,
						  ~patterns->everywhere);
		patterns->scratches[head] = find_scratch(rescue, patterns,
							 head);
	}
}
