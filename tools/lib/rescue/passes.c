// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order of work. The drive may die at any moment, so the next thing done
 * is always the one that promises most for its time: after the first copy,
 * each pass that did anything hands back to the top of the table.
 *
 * A track is live once an ID has been found on it, and silent until then.
 */
#include "lib/rescue/passes.h"

/* A silent track this near a live one is searched as if it were live. */
#define NEAR_CYLINDERS 2

/* Whether a track of the same head, within @cylinders, is live. */
static bool near_live_track(const struct rescue *rescue, u32 track,
			    unsigned int cylinders)
{
	u32 step = shape(rescue)->heads, span = cylinders * step, other;

	for (other = track >= span ? track - span : track % step;
	     other <= track + span && other < count_tracks(rescue);
	     other += step)
		if (rescue->tracks[other].live)
			return true;
	return false;
}

/* What to ask of a track to learn whether it reads, in this run. */
static u64 to_sample(const struct rescue *rescue, u32 track)
{
	struct sector_sets sets = rescue_sets(rescue, track);

	return sets.fresh || rescue->tracks[track].live ? sets.fresh :
							  sets.hidden;
}

static u64 want_first(const struct rescue *rescue, const struct pass *pass,
		      u32 track)
{
	return copy_puts_off(rescue, track) ?
		       0 :
		       rescue_sets(rescue, track).untried;
}

static u64 want_edges(const struct rescue *rescue, const struct pass *pass,
		      u32 track)
{
	return near_live_track(rescue, track, 1) ? to_sample(rescue, track) : 0;
}

/* A head that has shown nothing at all waits for the silent pass. */
static u64 want_gaps(const struct rescue *rescue, const struct pass *pass,
		     u32 track)
{
	const struct track_state *state = &rescue->tracks[track];

	if (state->live || state->visited & BIT(PASS_SAMPLE) ||
	    cylinder_of(rescue, track) % pass->stride)
		return 0;
	if (!rescue->nr_live[head_of(rescue, track)] &&
	    !rescue_found_nothing(rescue))
		return 0;
	return to_sample(rescue, track);
}

static u64 want_scrape(const struct rescue *rescue, const struct pass *pass,
		       u32 track)
{
	return rescue->tracks[track].live ? rescue_sets(rescue, track).fresh :
					    0;
}

static u64 want_damaged(const struct rescue *rescue, const struct pass *pass,
			u32 track)
{
	return rescue_sets(rescue, track).damaged;
}

static u64 want_hidden(const struct rescue *rescue, const struct pass *pass,
		       u32 track)
{
	struct sector_sets sets;

	if (!near_live_track(rescue, track, NEAR_CYLINDERS))
		return 0;
	sets = rescue_sets(rescue, track);
	return sets.hidden | sets.fresh;
}

static u64 want_marked(const struct rescue *rescue, const struct pass *pass,
		       u32 track)
{
	return marks_hide_data(rescue) ? 0 : rescue_sets(rescue, track).marked;
}

/* From the middle: a head that sits off its cylinder may not reach the ends. */
static bool on_ladder_stride(const struct rescue *rescue,
			     const struct pass *pass, u32 track)
{
	const struct rescue_options *options = &rescue->options;
	unsigned int last = shape(rescue)->cylinders - 1;

	if (last > options->last_cylinder)
		last = options->last_cylinder;
	return pass->stride &&
	       cylinder_of(rescue, track) % pass->stride ==
		       (options->first_cylinder + last) / 2 % pass->stride;
}

/* The ladder moves the heads about: a silent track gets it for one sector. */
static u64 want_ladder(const struct rescue *rescue, const struct pass *pass,
		       u32 track)
{
	u64 open;

	if (rescue->tracks[track].live)
		return rescue_sets(rescue, track).open;
	if (!near_live_track(rescue, track, 1) &&
	    !on_ladder_stride(rescue, pass, track))
		return 0;
	open = rescue_sets(rescue, track).open;
	return open & -open;
}

/* Without one ID on the whole disk, only a user who persists is served. */
static u64 want_silent(const struct rescue *rescue, const struct pass *pass,
		       u32 track)
{
	if (rescue_found_nothing(rescue) && !rescue->options.persist)
		return 0;
	return rescue_sets(rescue, track).fresh;
}

#define PASS(text, wanted, job) .name = (text), .wants = (wanted), .work = (job)

const struct pass rescue_passes[NR_PASSES] = {
	[PASS_TABLES] = { PASS("tables", want_first, copy_track) },
	[PASS_FILES] = { PASS("files", want_first, copy_track) },
	[PASS_REST] = { PASS("rest", want_first, copy_track) },
	[PASS_EDGES] = { PASS("edges", want_edges, copy_track) },
	[PASS_SAMPLE] = { PASS("sample", want_gaps, copy_track), .stride = 8 },
	[PASS_SCRAPE] = { PASS("scrape", want_scrape, scrape_track) },
	[PASS_REREAD] = { PASS("reread", want_damaged, vote_track), .tries = 3,
			  .stable = 2 },
	[PASS_VOTE] = { PASS("vote", want_damaged, vote_track), .tries = 29,
			.earlier = 3, .stable = 12, .sample = 16 },
	[PASS_GAPS] = { PASS("gaps", want_gaps, copy_track), .stride = 1 },
	[PASS_RETRY] = { PASS("retry", want_hidden, retry_track), .tries = 4,
			 .sample = 64 },
	[PASS_MARKED] = { PASS("marked", want_marked, marked_track),
			  .tries = 1 },
	[PASS_LONG_VOTE] = { PASS("long-vote", want_damaged, vote_track),
			     .tries = WD_MAX_READINGS, .earlier = 32,
			     .stable = 12, .sample = 4 },
	[PASS_RESEEK] = { PASS("reseek", want_ladder, ladder_track), .tries = 1,
			  .earlier = 10, .stride = 64, .sample = 8,
			  .policy = WD_POLICY_NORMAL },
	[PASS_SEARCH] = { PASS("search", want_hidden, retry_track), .tries = 60,
			  .earlier = 4, .sample = 8 },
	[PASS_STUBBORN] = { PASS("stubborn", want_ladder, ladder_track),
			    .tries = 1, .earlier = 127, .sample = 4,
			    .policy = WD_POLICY_STUBBORN },
	[PASS_SILENT] = { PASS("silent", want_silent, scrape_track),
			  .sample = 1024 },
};

const char *pass_name(enum pass_id pass)
{
	return rescue_passes[pass].name;
}
