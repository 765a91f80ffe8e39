// SPDX-License-Identifier: GPL-2.0-only
/* How many heads and sectors: which IDs can be found near the edge. */
#include "lib/probe/search.h"

/* Older cards put three head bits in an ID, so head 8 can pass for head 0. */
#define LOW_HEADS     8
#define LOW_HEAD_MASK 0xff

/* So many sector numbers in a row must be missing from so many tracks. */
#define MISSING_RUN   2
#define SAMPLE_TRACKS 3

/*
 * Where a head is asked for an ID. A miss can cost ten revolutions, and most
 * drives lack a dozen heads, so this is as few as will outlast a bad track.
 */
static const struct chs places[] = {
	{ 0, 0, 1 }, { 0, 0, 9 }, { 1, 0, 2 }, { 1, 0, 13 }, { 2, 0, 1 },
};

static struct chs on_head(struct chs at, unsigned int head)
{
	at.head = head;
	return at;
}

static bool is_live(const struct search *search, unsigned int head)
{
	return search->live_heads & BIT(head);
}

/* Ask those of the first @count heads that have not been asked yet. */
static void ask_heads(struct search *search, unsigned int count)
{
	unsigned int i, head;

	for (i = 0; i < ARRAY_SIZE(places); i++) {
		for (head = 0; head < count; head++) {
			struct chs at = on_head(places[i], head);

			if ((search->asked_heads & BIT(head)) ||
			    !search_sees_id(search, at))
				continue;
			search->asked_heads |= BIT(head);
			search->live_heads |= BIT(head);
			search->seen[head] = at;
		}
	}
	search->asked_heads |= BIT(count) - 1;
}

/* If the table's last head answers and the next does not, ask no others. */
static void find_live_heads(struct search *search)
{
	unsigned int claimed = search->claim.heads;

	if (search->depth == PROBE_QUICK && claimed && claimed < WD_MAX_HEADS) {
		ask_heads(search, claimed == LOW_HEADS ? claimed : claimed + 1);
		if (search->live_heads && !is_live(search, claimed))
			return;
	}
	ask_heads(search, WD_MAX_HEADS);
	if (search->live_heads)
		return;

	/* The heads may not be where the card thinks; recovery finds them. */
	if (search_try(search, places[0], WD_POLICY_NORMAL) != WD_FAULT_NO_ID) {
		search->asked_heads = 0;
		ask_heads(search, WD_MAX_HEADS);
	}
}

/* Different heads first: one scratch spoils neighbouring cylinders. */
static unsigned int choose_sample_tracks(struct search *search,
					 struct chs *tracks)
{
	unsigned int head, cylinder, count = 0;

	for (head = 0; head < WD_MAX_HEADS && count < SAMPLE_TRACKS; head++)
		if (is_live(search, head) &&
		    (head < LOW_HEADS || !is_live(search, head - LOW_HEADS)))
			tracks[count++] = search->seen[head];
	for (cylinder = tracks[0].cylinder + 1;
	     cylinder < NEAR_CYLINDERS && count < SAMPLE_TRACKS; cylinder++) {
		tracks[count] = tracks[0];
		tracks[count++].cylinder = cylinder;
	}
	return count;
}

static bool has_sector(struct search *search, const struct chs *tracks,
		       unsigned int nr_tracks, unsigned int sector)
{
	unsigned int i;

	for (i = 0; i < nr_tracks; i++) {
		struct chs at = { tracks[i].cylinder, tracks[i].head, sector };

		if (search_sees_id(search, at))
			return true;
	}
	return false;
}

static void count_sectors(struct search *search)
{
	unsigned int count, last, sector, run = MISSING_RUN;
	struct chs tracks[SAMPLE_TRACKS] = { 0 };

	count = choose_sample_tracks(search, tracks);
	search->probe->readable = tracks[0];
	last = tracks[0].sector;
	/* After a lost step every sector would seem to be missing. */
	search_restore_if_lost(search);
	if (has_sector(search, tracks, count, MFM_SECTORS))
		last = MFM_SECTORS;
	for (sector = last + 1;
	     sector <= last + run && sector <= WD_MAX_SECTORS; sector++) {
		if (has_sector(search, tracks, count, sector))
			last = sector;
		else if (search->depth == PROBE_QUICK &&
			 last == search->claim.sectors)
			break;
	}
	search_conclude(&search->probe->sectors, last, BASIS_MEASURED,
			"no sector %u on %u tracks%s", last + 1, count,
			last == MFM_SECTORS ? "; usual for MFM" :
			last == RLL_SECTORS ? "; usual for RLL" :
					      "");
}

/* Whether @head shows anything that the head eight away from it does not. */
static bool differs_from_alias(struct search *search, unsigned int head)
{
	struct chs at = search->seen[head];
	struct chs alias = on_head(at, head ^ LOW_HEADS);
	u8 ours[WD_SECTOR_SIZE], theirs[WD_SECTOR_SIZE];
	unsigned int tries;

	if (is_live(search, alias.head))
		return head >= LOW_HEADS && search_read(search, at, ours) &&
		       search_read(search, alias, theirs) &&
		       memcmp(ours, theirs, sizeof(ours)) != 0;

	/* A marginal head may have been found under one name by luck. */
	for (tries = 0; tries < 3; tries++)
		if (!search_sees_id(search, at) ||
		    search_sees_id(search, alias))
			return false;
	return true;
}

/* Equal data proves nothing, unless it is data that a disk holds once. */
static bool repeats_first_sector(struct search *search)
{
	u8 sector[WD_SECTOR_SIZE];

	return search->probe->layout.nr_partitions &&
	       search_read(search, (struct chs){ 0, LOW_HEADS, 1 }, sector) &&
	       !memcmp(sector, search->first_sector, sizeof(sector));
}

static bool high_heads_differ(struct search *search)
{
	unsigned int head;

	for (head = 0; head < WD_MAX_HEADS; head++)
		if (is_live(search, head) &&
		    (search->asked_heads & BIT(head ^ LOW_HEADS)) &&
		    differs_from_alias(search, head))
			return true;
	return false;
}

/* Forget heads 8-15 if they are only heads 0-7 under another name. */
static bool drop_aliases(struct search *search, unsigned int *claimed)
{
	if (search->live_heads <= LOW_HEAD_MASK)
		return false;
	if (is_live(search, LOW_HEADS) && repeats_first_sector(search)) {
		if (*claimed > LOW_HEADS)
			*claimed = 0;
	} else if (*claimed > LOW_HEADS || high_heads_differ(search)) {
		return false;
	}
	/* A marginal head may have answered to its high name alone. */
	search->live_heads |= search->live_heads >> LOW_HEADS;
	search->live_heads &= LOW_HEAD_MASK;
	return true;
}

static void note_dead_heads(struct search *search)
{
	struct probe *probe = search->probe;
	char list[4 * WD_MAX_HEADS] = "";
	unsigned int head;
	int length = 0;

	probe->dead_heads = (BIT(probe->heads.value) - 1) & ~search->live_heads;
	for (head = 0; head < WD_MAX_HEADS; head++)
		if (probe->dead_heads & BIT(head))
			length += snprintf(list + length, sizeof(list) - length,
					   "%s%u", length ? ", " : "", head);
	if (length)
		search_note(search, "No ID was found under head%s %s.",
			    wd_count_bits(probe->dead_heads) > 1 ? "s" : "",
			    list);
	if (probe->heads.value > LOW_HEADS &&
	    search->live_heads <= LOW_HEAD_MASK)
		search_note(
			search,
			"A WD1006V needs jumper W1 7-8 to read heads 8 and up of a WD1003's disk. Do not reformat it.");
}

static void count_heads(struct search *search)
{
	struct finding *heads = &search->probe->heads;
	unsigned int claimed = search->claim.heads, count = 0;
	bool aliased;

	/* A table with another sector count is another drive's, or is translated. */
	if (claimed > WD_MAX_HEADS ||
	    search->claim.sectors != search->probe->sectors.value) {
		claimed = 0;
		ask_heads(search, WD_MAX_HEADS);
	}
	aliased = drop_aliases(search, &claimed);
	while (search->live_heads >> count)
		count++;

	if (claimed > count)
		search_conclude(heads, claimed, search->claim.basis,
				"%s says so, but head %u is the last to answer",
				search_layout_name(search), count - 1);
	else
		search_conclude(heads, count, BASIS_MEASURED, "%s%s",
				aliased ? "8 and up are aliases; " : "",
				claimed == count ?
					"the partitions agree" :
					"a dead last head would hide");
	note_dead_heads(search);
}

bool search_shape(struct search *search)
{
	find_live_heads(search);
	if (!search->live_heads)
		return false;
	count_sectors(search);
	count_heads(search);
	if (search->claim.heads && !search_claim_fits(search))
		search_note(
			search,
			"The disk was partitioned for %u heads and %u sectors. If no file system shows, try those with --geometry.",
			search->claim.heads, search->claim.sectors);
	return true;
}
