// SPDX-License-Identifier: GPL-2.0-only
/* Holding a geometry against the disk: in a few reads, and then in full. */
#include "lib/probe/search.h"

/* A drive with eight heads or fewer answers for head 8 with head 0. */
static bool has_head(struct search *search, struct cylinder_shape shape,
		     struct chs at)
{
	if (at.head >= WD_MAX_HEADS ||
	    search->probe->faulting_heads & BIT(at.head) ||
	    (at.head > LOW_HEADS && shape.heads <= LOW_HEADS))
		return false;
	if (at.head == LOW_HEADS && shape.heads < LOW_HEADS)
		return false;
	if (!search_sees_id(search, at))
		return false;
	return shape.heads != LOW_HEADS ||
	       search_compare_alias(search, at) == MATCH_DIFFERENT;
}

/* The next head may be dead, so the one @other_head beyond it is asked too. */
bool search_finds_no_more(struct search *search, struct cylinder_shape shape,
			  struct chs at, unsigned int other_head)
{
	struct chs next = { at.cylinder, at.head, shape.sectors + 1 };

	if (next.sector <= WD_MAX_SECTORS && search_sees_id(search, next))
		return false;
	at.head = shape.heads;
	if (has_head(search, shape, at))
		return false;
	at.head += other_head;
	return !has_head(search, shape, at);
}

static bool finds_other_ids(struct search *search, struct cylinder_shape shape)
{
	const struct chs last = { 0, shape.heads - 1, shape.sectors };
	const struct chs high = { 0, LOW_HEADS, 1 };
	const struct chs next = { 0, 0, shape.sectors + 1 };

	if (shape.heads > LOW_HEADS &&
	    search_compare_alias(search, high) == MATCH_SAME)
		return true;
	if (!search->claim.basis && !search->probe->zero_based &&
	    wd_fault_found_id(search_try_zero(search, last)))
		return true;
	/* With a table that agrees, one track is evidence enough. */
	if (!search_claim_possible(search) && next.sector <= WD_MAX_SECTORS &&
	    search_sees_id(search, next))
		return true;
	return !search_finds_no_more(search, shape,
				     (struct chs){ 0, last.head, 1 }, 1);
}

/* This stays on cylinder 0, and takes about a dozen revolutions. */
bool search_confirms(struct search *search, struct cylinder_shape shape)
{
	const struct chs last = { 0, shape.heads - 1, shape.sectors };
	const struct cylinder_shape parameters = search->parameters;
	struct probe *probe = search->probe;
	bool holds;

	search->parameters = shape;
	holds = search_sees_id(search, last) &&
		search_is_sound(search, 0, BIT(last.head));
	if (holds)
		search_read_claim(search, 0);
	holds = holds &&
		(!search_claim_possible(search) ||
		 same_shape(search->claim.shape, shape)) &&
		!finds_other_ids(search, shape);
	if (!holds) {
		search->parameters = parameters;
		return false;
	}

	probe->formatted = shape;
	probe->readable = last;
	probe->has_table = search_claim_possible(search);
	search_conclude(&probe->heads, shape.heads, BASIS_MEASURED,
			"%u is the last to answer%s", last.head,
			probe->has_table ? "; the partitions agree" : "");
	search_conclude(&probe->sectors, shape.sectors, BASIS_MEASURED,
			"sector %u is the last on cylinder 0",
			shape.sectors - probe->zero_based);
	return true;
}

/* With no table to go by. Silent heads and a few lost IDs are damage. */
static enum verdict judge_by_format(struct search *search,
				    struct cylinder_shape given)
{
	struct cylinder_shape formatted = search->probe->formatted;
	struct spare spare;

	if (given.sectors > formatted.sectors) {
		if (given.sectors > formatted.sectors + MISSING_RUN ||
		    !usual_sectors(given.sectors) ||
		    usual_sectors(formatted.sectors))
			return VERDICT_CONTRADICTED;
		given.sectors = formatted.sectors;
	}
	if (given.heads > formatted.heads)
		given.heads = formatted.heads;
	if (same_shape(given, formatted))
		return VERDICT_AGREES;

	search->parameters = formatted;
	spare = search_spare(search, given);
	if (spare.gaps >= TELLING_GAPS)
		return VERDICT_AGREES;
	/* A table that cannot be read may be for just these. */
	return spare.beside_data || (!spare.with_data &&
				     !search->probe->layout.readable) ?
		       VERDICT_UNDECIDED :
		       VERDICT_CONTRADICTED;
}

static void accept_translation(struct probe *probe, struct cylinder_shape given)
{
	search_conclude(&probe->sectors, given.sectors, BASIS_MEASURED,
			"the card maps them onto %u", probe->formatted.sectors);
	probe->formatted = given;
	probe->has_table = true;
	probe->foreign_table = false;
}

enum verdict search_judge(struct search *search)
{
	const struct probe *probe = search->probe;
	struct cylinder_shape given = shape_of(&search->given);
	struct cylinder_shape found = probe_shape(probe);
	struct cylinder_shape formatted = probe->formatted;
	bool by_table = search_claim_fits(search);
	int lead = 0;

	/* If heads are dead, the sectors that are missing say enough. */
	if (same_shape(given, found))
		return probe->undecided && found.heads <= formatted.heads ?
			       VERDICT_UNDECIDED :
			       VERDICT_AGREES;
	if (given.sectors == MFM_SECTORS && formatted.sectors > MFM_SECTORS &&
	    !probe->emulated && search_is_translated(search)) {
		accept_translation(search->probe, given);
		return VERDICT_AGREES;
	}
	if (given.heads > LOW_HEADS && search->repeated)
		return VERDICT_CONTRADICTED;
	/* A last head that the software did not use may be dead. */
	if (by_table && given.sectors == formatted.sectors &&
	    (given.heads == formatted.heads ||
	     (given.heads == formatted.heads + 1 &&
	      !same_shape(found, formatted))) &&
	    given.heads >= found.heads && given.sectors >= found.sectors) {
		search->probe->formatted = given;
		return probe->undecided ? VERDICT_UNDECIDED : VERDICT_SPARE;
	}
	if (probe->undecided && (same_shape(given, formatted) ||
				 same_shape(given, search->claim.shape)))
		return VERDICT_UNDECIDED;

	if (given.sectors <= formatted.sectors + MISSING_RUN)
		lead = search_compare_shapes(search, given, found);
	if (lead)
		return lead > 0 ? VERDICT_AGREES : VERDICT_CONTRADICTED;
	if (!by_table)
		return judge_by_format(search, given);
	/* Nothing has shown that the high heads are aliases. */
	if (search->aliased && given.heads > LOW_HEADS &&
	    given.sectors == formatted.sectors)
		return VERDICT_UNDECIDED;
	/* The table names heads that are silent, and so may @given. */
	return probe->undecided && given.sectors == formatted.sectors &&
			       given.heads > formatted.heads &&
			       found.heads > given.heads ?
		       VERDICT_UNDECIDED :
		       VERDICT_CONTRADICTED;
}
