// SPDX-License-Identifier: GPL-2.0-only
/*
 * How many cylinders. A seek past the end is what can harm a drive here, so the
 * heads go at most one step beyond a cylinder that is known to exist.
 */
#include "lib/probe/search.h"

/* Blank cylinders to step over, where partitions say that more follow. */
#define MAX_BLANK_RUN 3

enum answer {
	BLANK,
	FORMATTED,
	OUT_OF_REACH, /* the card cannot count that far */
};

static enum answer ask_cylinder(struct search *search, unsigned int cylinder)
{
	const struct probe *probe = search->probe;
	const unsigned int sectors[] = { 1, probe->sectors.value / 2 + 1 };
	unsigned int i, head;

	if (cylinder >= WD_MAX_CYLINDERS)
		return OUT_OF_REACH;
	for (i = 0; i < ARRAY_SIZE(sectors); i++) {
		for (head = 0; head < probe->heads.value; head++) {
			struct chs at = { cylinder, head, sectors[i] };

			if (probe->dead_heads & BIT(head))
				continue;
			if (search_sees_id(search, at))
				return FORMATTED;
			if (search->cylinder != cylinder)
				return OUT_OF_REACH;
		}
	}
	return BLANK;
}

/*
 * A step too far leaves the heads against a stop or, silently, on cylinder 0.
 * Either way the card's count is wrong, and only an ID can show it. A lost step
 * looks like the end of the drive too, but not twice.
 */
static enum answer ask_beyond(struct search *search, unsigned int formatted,
			      unsigned int cylinder)
{
	unsigned int tries;

	for (tries = 0; tries < 2; tries++) {
		enum answer answer = ask_cylinder(search, cylinder);

		if (answer != BLANK)
			return answer;
		if (ask_cylinder(search, formatted) != FORMATTED)
			search_restore(search);
	}
	return BLANK;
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
	struct probe *probe = search->probe;
	unsigned int next = probe->readable.cylinder + 1, count = next;
	struct progress progress;
	enum answer answer;

	progress_start(&progress, &search->dev->clock, "cylinders", 0,
		       probe->used_cylinders ? probe->used_cylinders + 1 :
					       WD1002_CYLINDERS);
	do {
		if (next >= progress.total)
			progress.total = next + 1;
		progress_update(&progress, next);
		answer = ask_beyond(search, count - 1, next++);
		if (answer == FORMATTED)
			count = next;
	} while (answer == FORMATTED ||
		 (answer == BLANK && next < probe->used_cylinders &&
		  next - count < MAX_BLANK_RUN));
	progress_clear(&progress);

	probe->end_found = answer == BLANK;
	search_conclude(&probe->cylinders, count, BASIS_MEASURED,
			"cylinder %u is the last with IDs", count - 1);
	if (answer == OUT_OF_REACH)
		note_reach(search, next - 1);
	if (count < probe->used_cylinders)
		search_note(
			search,
			"Partitions run on to cylinder %u, past the last that reads.",
			probe->used_cylinders - 1);
}

static void try_one_more(struct search *search)
{
	struct probe *probe = search->probe;
	unsigned int used = probe->used_cylinders;
	enum answer answer = ask_beyond(search, used - 1, used);

	probe->end_found = answer == BLANK;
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

	if (by_dos && !claim->whole_disk && !fills_drive &&
	    used < WD_MAX_CYLINDERS)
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
