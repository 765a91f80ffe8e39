// SPDX-License-Identifier: GPL-2.0-only
/* Addresses that answer, but only as another name of some other sector. */
#include "lib/probe/search.h"

#define LOW_HEAD_MASK 0xff

static struct chs alias_of(struct chs at)
{
	at.head ^= LOW_HEADS;
	return at;
}

/* Equal data proves nothing if it is a fill pattern. */
enum match search_compare_alias(struct search *search, struct chs at)
{
	u8 ours[WD_SECTOR_SIZE], theirs[WD_SECTOR_SIZE];

	if (!search_peek(search, at, ours) ||
	    !search_peek(search, alias_of(at), theirs))
		return MATCH_UNKNOWN;
	if (memcmp(ours, theirs, sizeof(ours)) != 0)
		return MATCH_DIFFERENT;
	return sector_is_distinctive(ours) ? MATCH_SAME : MATCH_UNKNOWN;
}

/* A marginal head may have been found under one name by luck. */
static bool answers_alone(struct search *search, struct chs at)
{
	unsigned int tries;

	for (tries = 0; tries < 3; tries++)
		if (!search_sees_id(search, at) ||
		    search_sees_id(search, alias_of(at)))
			return false;
	return true;
}

static enum match compare_head(struct search *search, unsigned int head)
{
	struct chs at = search->seen[head];

	if (search->live_heads & BIT(head ^ LOW_HEADS))
		return head < LOW_HEADS ? MATCH_UNKNOWN :
					  search_compare_alias(search, at);
	if (search->asked_heads & BIT(head ^ LOW_HEADS) &&
	    answers_alone(search, at))
		return MATCH_DIFFERENT;
	return MATCH_UNKNOWN;
}

/* A disk holds its partition table once, so that outweighs the rest. */
static enum match compare_heads(struct search *search)
{
	enum match match = MATCH_UNKNOWN;
	unsigned int head;

	if (search->claim.basis &&
	    search_compare_alias(search, search->claim.at) == MATCH_SAME)
		return MATCH_SAME;
	for (head = 0; head < WD_MAX_HEADS; head++) {
		enum match one = search->live_heads & BIT(head) ?
					 compare_head(search, head) :
					 MATCH_UNKNOWN;

		if (one == MATCH_DIFFERENT)
			return one;
		if (one == MATCH_SAME)
			match = one;
	}
	return match;
}

/* Forget heads 8-15 if they are only heads 0-7 under another name. */
void search_drop_aliases(struct search *search)
{
	enum match match;

	if (search->live_heads <= LOW_HEAD_MASK)
		return;
	match = compare_heads(search);
	if (match == MATCH_DIFFERENT ||
	    (match == MATCH_UNKNOWN && search_claim_possible(search) &&
	     search->claim.shape.heads > LOW_HEADS))
		return;
	search->aliased = true;
	search->repeated = match == MATCH_SAME;
	/* A marginal head may have answered to its high name alone. */
	search->live_heads |= search->live_heads >> LOW_HEADS;
	search->live_heads &= LOW_HEAD_MASK;
}

/* Read the first sector of head 1, having told the card of @sectors. */
static bool read_second_track(struct search *search, unsigned int sectors,
			      u8 *sector)
{
	struct cylinder_shape parameters = search->parameters;
	bool found;

	search->parameters.sectors = sectors;
	found = search_peek(search, (struct chs){ 0, 1, 1 }, sector);
	search->parameters = parameters;
	return found;
}

/*
 * An emulator computes a place in its image from the address and the
 * parameters. So other parameters give other data; and, which shows on a blank
 * disk too, sector 0 is the last one of the track before, if there is one.
 */
bool search_is_emulated(struct search *search, unsigned int sectors)
{
	const struct chs last = { 0, 0, sectors }, next = { 0, 1, 1 };
	u8 one[WD_SECTOR_SIZE], other[WD_SECTOR_SIZE];

	if (read_second_track(search, sectors, one) &&
	    read_second_track(search, 1, other) &&
	    memcmp(one, other, sizeof(one)) != 0)
		return true;
	return !usual_sectors(sectors + 1) && search_peek(search, last, one) &&
	       !search_try_zero(search, next) &&
	       !memcmp(one, search->sector, sizeof(one)) &&
	       !wd_fault_found_id(search_try_zero(search, last));
}

/* With its ROM active, an RLL card that is told of 17 sectors maps them. */
bool search_is_translated(struct search *search)
{
	const struct chs next = { 0, 0, MFM_SECTORS + 1 };
	u8 named[WD_SECTOR_SIZE], real[WD_SECTOR_SIZE];

	return read_second_track(search, MFM_SECTORS, named) &&
	       sector_is_distinctive(named) &&
	       search_peek(search, next, real) &&
	       !memcmp(named, real, sizeof(real));
}
