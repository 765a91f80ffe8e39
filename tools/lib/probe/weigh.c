// SPDX-License-Identifier: GPL-2.0-only
/*
 * By which heads and sectors the disk's software counted. Where the table and
 * the format differ, the BIOS may have used less than was formatted, the last
 * heads may be dead, or the table may have come from another disk in an image.
 */
#include "lib/probe/search.h"

/* Whether the table is to be believed, where no landmark has decided. */
static bool claim_stands(struct search *search)
{
	struct cylinder_shape claim = search->claim.shape;
	struct probe *probe = search->probe;
	struct spare spare;

	if (claim.sectors > probe->formatted.sectors)
		return claim.heads == probe->formatted.heads;
	/* Other counts are made up by mkfs; a BIOS type has 17. */
	if (claim.sectors < probe->formatted.sectors &&
	    (claim.sectors != MFM_SECTORS ||
	     claim.heads > probe->formatted.heads ||
	     search_is_translated(search)))
		return false;
	if (claim.heads > probe->formatted.heads) {
		probe->undecided = true;
		return true;
	}
	spare = search_spare(search, claim);
	probe->undecided = spare.gaps < TELLING_GAPS;
	return !spare.with_data;
}

static bool claim_wins(struct search *search)
{
	struct cylinder_shape claim = search->claim.shape;
	struct cylinder_shape formatted = search->probe->formatted;
	int lead;

	if (!search_claim_possible(search) ||
	    claim.sectors > formatted.sectors + MISSING_RUN ||
	    (claim.heads > LOW_HEADS && search->repeated))
		return false;
	if (same_shape(claim, formatted))
		return true;
	lead = search_compare_shapes(search, claim, formatted);
	return lead ? lead > 0 : claim_stands(search);
}

static void follow_claim(struct search *search)
{
	struct cylinder_shape claim = search->claim.shape;
	const char *name = search_layout_name(search);
	struct probe *probe = search->probe;
	unsigned int count = probe->formatted.heads;

	if (claim.heads > count)
		search_conclude(&probe->heads, claim.heads, search->claim.basis,
				"%s says so, but head %u is the last to answer",
				name, count - 1);
	else if (claim.heads < count)
		search_conclude(&probe->heads, claim.heads, search->claim.basis,
				"%s says so; %u are formatted", name, count);
	if (claim.sectors != probe->formatted.sectors)
		search_conclude(&probe->sectors, claim.sectors,
				search->claim.basis, "%s says so; %u have IDs",
				name, probe->formatted.sectors);
}

void search_note_dead_heads(struct search *search)
{
	struct probe *probe = search->probe;
	char list[RANGES_SIZE];

	probe->dead_heads = (BIT(probe->heads.value) - 1) & ~search->live_heads;
	if (probe->dead_heads)
		search_note(search, "No ID was found under head%s %s.",
			    plural(wd_count_bits(probe->dead_heads)),
			    ranges_text(probe->dead_heads, list));
	if (probe->heads.value > LOW_HEADS &&
	    probe->formatted.heads <= LOW_HEADS)
		search_note(
			search,
			"A WD1006V needs jumper W1 7-8 to read heads 8 and up of a WD1003's disk. Do not reformat it.");
}

void search_weigh(struct search *search)
{
	struct cylinder_shape claim = search->claim.shape;
	struct probe *probe = search->probe;

	search_conclude(&probe->heads, probe->formatted.heads, BASIS_MEASURED,
			"%s%u is the last to answer; %s",
			search->aliased ? "8 and up are aliases; " : "",
			probe->formatted.heads - 1,
			same_shape(claim, probe->formatted) ?
				"the partitions agree" :
				"a dead last head would hide");
	/* Landmarks may lie further in than single steps should go. */
	search->step = search->given.cylinders ? search->given.step :
						 probe_geometry(probe).step;
	search->single_steps = NEAR_CYLINDERS;

	probe->has_table = search_claim_possible(search);
	if (claim_wins(search)) {
		follow_claim(search);
	} else if (claim.heads) {
		probe->foreign_table = probe->has_table;
		search_note(
			search,
			"The disk was partitioned for %u heads and %u sectors%s",
			claim.heads, claim.sectors,
			probe->undecided ?
				". If no file system shows, try those with --geometry." :
				", as on another drive.");
	}
	search->parameters = probe_shape(probe);
	search_note_dead_heads(search);
}
