// SPDX-License-Identifier: GPL-2.0-only
/*
 * How many cylinders. A seek past the end is what can harm a drive here, so the
 * heads go far only where the tables lead, and come back to an ID after each
 * cylinder that shows none.
 */
#include "lib/probe/search.h"

/* Blank cylinders to step over where the drive is likely to end. */
#define MAX_BLANK_RUN 3
/* The same elsewhere, and the longest move into the unknown. */
#define MAX_STRIDE 8

enum answer {
	BLANK,
	FORMATTED,
	OUT_OF_REACH, /* the card cannot count that far */
	LOST, /* blank, and the heads were not where the card thought */
};

/* Each of @heads once, and a lone head twice, at places that differ. */
static enum answer ask_cylinder(struct search *search, unsigned int cylinder,
				u16 heads)
{
	unsigned int sectors = search->parameters.sectors, asked = 0, i;

	if (cylinder >= WD_MAX_CYLINDERS)
		return OUT_OF_REACH;
	for (i = 0; i < WD_MAX_HEADS || (asked == 1 && heads); i++) {
		struct chs at = { cylinder, i % WD_MAX_HEADS,
				  1 + asked % 2 * (sectors / 2) };
		enum wd_fault fault;

		if (!(heads & BIT(at.head)))
			continue;
		asked++;
		fault = search_try(search, at, WD_POLICY_GENTLE);
		if (fault == WD_FAULT_CYLINDER)
			return OUT_OF_REACH;
		if (wd_fault_found_id(fault) ||
		    (fault != WD_FAULT_NO_ID && search_sees_id(search, at)))
			return FORMATTED;
	}
	return BLANK;
}

bool search_has_cylinder(struct search *search, unsigned int cylinder,
			 u16 heads)
{
	return ask_cylinder(search, cylinder, heads) == FORMATTED;
}

static u16 take_two(u16 *heads)
{
	u16 before = *heads;

	*heads &= *heads - 1;
	*heads &= *heads - 1;
	return before & ~*heads;
}

/*
 * A step too far leaves the heads against a stop or, silently, on cylinder 0.
 * Either way the card's count is wrong, and only an ID can show it. Going back
 * for one after every two misses also keeps the driver from a RESTORE of its own.
 */
static enum answer ask_once(struct search *search,
			    const struct frontier *frontier,
			    unsigned int cylinder)
{
	u16 heads = frontier->heads;

	while (heads) {
		enum answer answer = ask_cylinder(search, cylinder,
						  take_two(&heads));

		if (answer != BLANK)
			return answer;
		if (frontier->proven &&
		    !search_has_cylinder(search, frontier->proven - 1,
					 frontier->heads)) {
			search_restore(search);
			return LOST;
		}
	}
	return BLANK;
}

/* A lost step looks like the end of the drive too, but not twice. */
static enum answer ask_next(struct search *search,
			    const struct frontier *frontier)
{
	enum answer answer = ask_once(search, frontier, frontier->proven);

	return answer == LOST ? ask_once(search, frontier, frontier->proven) :
				answer;
}

/*
 * How far to look once the IDs stop. If that is where a known drive ends, a
 * table that names more is likelier to be a larger drive's than to be right.
 */
static unsigned int look_limit(const struct search *search,
			       const struct frontier *frontier)
{
	unsigned int proven = frontier->proven, named = frontier->named;
	unsigned int near = proven + MAX_BLANK_RUN;
	bool tables_end = named && named <= proven &&
			  named + MAX_BLANK_RUN > proven;

	if (tables_end)
		return probe_knows(search->probe, proven) ? proven + 1 : near;
	if (probe_lists(search->probe, proven))
		return near;
	if (named > proven)
		return named > near ? named : near;
	/* No drive is that small, so its start is dead. */
	if (proven <= NEAR_CYLINDERS)
		return UNNAMED_CYLINDERS;
	return proven + MAX_STRIDE;
}

static void reach(struct frontier *frontier, unsigned int cylinder)
{
	if (frontier->reach <= cylinder)
		frontier->reach = cylinder + 1;
}

static void step_inward(struct search *search, struct frontier *frontier)
{
	unsigned int limit = look_limit(search, frontier);
	unsigned int cylinder = frontier->proven;
	enum answer answer = ask_next(search, frontier);

	while (answer == BLANK && cylinder + 1 < limit && !search->failed) {
		unsigned int stride = 1 + (cylinder - frontier->proven) / 2;

		cylinder += stride < MAX_STRIDE ? stride : MAX_STRIDE;
		if (cylinder >= limit)
			cylinder = limit - 1;
		answer = ask_once(search, frontier, cylinder);
	}
	if (search->failed)
		return;
	if (answer == FORMATTED) {
		frontier->proven = cylinder + 1;
		reach(frontier, cylinder);
		return;
	}
	frontier->ended = true;
	frontier->out_of_reach = answer == OUT_OF_REACH;
	/* The heads have been to the partitions' end, so it is there, if dead. */
	frontier->reach = answer == BLANK &&
					  frontier->named > frontier->proven &&
					  frontier->named <= limit ?
				  frontier->named :
				  frontier->proven;
}

/* The last stop before @goal that is no step too far for any known drive. */
static unsigned int next_stop(const struct search *search, unsigned int from,
			      unsigned int goal)
{
	size_t i;

	for (i = 0; i < nr_drive_types; i++) {
		unsigned int end = drive_types[i].cylinders;

		if (drive_types[i].common && end >= from &&
		    end + MAX_BLANK_RUN <= goal &&
		    probe_same_shape(search->probe, &drive_types[i]))
			goal = end + MAX_BLANK_RUN - 1;
	}
	return goal;
}

/*
 * Go where the tables lead, with a look at each place where a common drive
 * ends; beyond them, a few cylinders at a time. False if there is no ID.
 */
static bool jump(struct search *search, struct frontier *frontier,
		 unsigned int goal)
{
	unsigned int stop = frontier->proven + MAX_BLANK_RUN - 1;

	if (stop < frontier->named)
		stop = next_stop(search, frontier->proven, frontier->named - 1);
	if (stop >= frontier->proven + MAX_STRIDE)
		stop = frontier->proven + MAX_STRIDE - 1;
	if (stop > goal)
		stop = goal;
	if (ask_once(search, frontier, stop) != FORMATTED) {
		frontier->single_steps = stop;
		return false;
	}
	frontier->proven = stop + 1;
	reach(frontier, stop);
	return true;
}

int probe_advance(const struct disk *disk, struct probe *probe,
		  struct frontier *frontier, unsigned int goal,
		  struct problem *problem)
{
	struct search search;

	search_join(&search, disk, probe, problem);
	if (goal <= frontier->proven ||
	    frontier->proven <= frontier->single_steps ||
	    !jump(&search, frontier, goal))
		step_inward(&search, frontier);
	return search.failed ? -1 : 0;
}

static struct frontier first_frontier(const struct search *search)
{
	const struct probe *probe = search->probe;

	return (struct frontier){
		.proven = probe->deepest + 1,
		.named = probe_table_leads(probe) ? probe->used_cylinders : 0,
		.heads = search->live_heads & (BIT(probe->formatted.heads) - 1),
	};
}

static void note_reach(struct search *search, unsigned int cylinders)
{
	search_note(
		search,
		"This card reaches only %u cylinders; the drive may have more.",
		cylinders);
}

static void walk(struct search *search)
{
	struct frontier frontier = first_frontier(search);
	struct probe *probe = search->probe;
	struct progress progress;

	progress_start(&progress, &search->dev->clock, "cylinders", 0,
		       probe->used_cylinders ? probe->used_cylinders + 1 :
					       WD1002_CYLINDERS);
	while (!frontier.ended && !search->failed) {
		if (frontier.proven >= progress.total)
			progress.total = frontier.proven + 1;
		progress_update(&progress, frontier.proven);
		step_inward(search, &frontier);
	}
	progress_clear(&progress);

	probe->end_found = !frontier.out_of_reach;
	search_conclude(&probe->cylinders, frontier.reach,
			frontier.reach > frontier.proven ? search->claim.basis :
							   BASIS_MEASURED,
			"cylinder %u is the last with IDs",
			frontier.proven - 1);
	if (frontier.out_of_reach)
		note_reach(search, frontier.proven);
	if (frontier.proven < probe->used_cylinders)
		search_note(
			search,
			"Partitions run on to cylinder %u, past the last that reads.",
			probe->used_cylinders - 1);
}

static void try_one_more(struct search *search)
{
	struct probe *probe = search->probe;
	unsigned int used = probe->used_cylinders;
	struct frontier frontier = first_frontier(search);
	enum answer answer;

	frontier.proven = used;
	answer = ask_next(search, &frontier);
	probe->end_found = answer == BLANK || answer == LOST;
	search_conclude(&probe->cylinders, used + (answer == FORMATTED),
			search->claim.basis,
			"%s ends on cylinder %u; the next %s",
			search_layout_name(search), used - 1,
			answer == FORMATTED ? "reads too" : "does not read");
	if (answer == OUT_OF_REACH && used > WD1002_CYLINDERS) {
		probe->cylinders.value = WD1002_CYLINDERS;
		note_reach(search, WD1002_CYLINDERS);
	}
}

static void infer(struct search *search, u32 per_cylinder)
{
	const struct claim *claim = &search->claim;
	struct probe *probe = search->probe;
	unsigned int used = probe->used_cylinders;
	bool by_dos = search_claim_fits(search) || !(claim->end % per_cylinder);
	bool fills_drive = probe_knows(probe, used) &&
			   !probe_knows(probe, used + 1);

	if (used == WD1002_CYLINDERS)
		search_note(
			search,
			"The partitions end at the limit of the BIOS; the drive may have more cylinders.");
	if (by_dos && !claim->whole_disk && !fills_drive &&
	    used != WD1002_CYLINDERS && used < WD_MAX_CYLINDERS)
		search_conclude(&probe->cylinders, used + 1, claim->basis,
				"%s ends on %u; DOS leaves the last one out",
				search_layout_name(search), used - 1);
	else
		search_conclude(&probe->cylinders, used, claim->basis,
				"%s ends on cylinder %u",
				search_layout_name(search), used - 1);
}

/*
 * Partitions made for other heads and sectors may have come from a larger
 * disk. They count for no more cylinders than a common drive of this shape has.
 */
static unsigned int most_credible(const struct search *search)
{
	const struct probe *probe = search->probe;
	unsigned int most = 0;
	size_t i;

	for (i = 0; i < nr_drive_types; i++)
		if (drive_types[i].common &&
		    probe_same_shape(probe, &drive_types[i]) &&
		    drive_types[i].cylinders > most)
			most = drive_types[i].cylinders;
	return most && !search_claim_fits(search) ? most : WD_MAX_CYLINDERS;
}

void search_cylinders(struct search *search)
{
	struct probe *probe = search->probe;
	u32 per_cylinder = probe->heads.value * probe->sectors.value;
	u32 end = search->claim.end;

	if (end > most_credible(search) * per_cylinder)
		search_note(search,
			    "The partitions are too large for this drive.");
	else
		probe->used_cylinders = (end + per_cylinder - 1) / per_cylinder;
	search->step = probe_geometry(probe).step;
	search->single_steps = NEAR_CYLINDERS;

	if (search->depth == PROBE_CYLINDERS)
		walk(search);
	else if (!probe->used_cylinders)
		search_conclude(&probe->cylinders, 0, BASIS_UNKNOWN,
				"no partition table or boot sector gives it");
	else if (search->depth == PROBE_QUICK)
		try_one_more(search);
	else
		infer(search, per_cylinder);

	search->step = probe_geometry(probe).step;
}
