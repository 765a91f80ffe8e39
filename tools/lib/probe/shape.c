// SPDX-License-Identifier: GPL-2.0-only
/* How many heads and sectors are formatted: which IDs show near the edge. */
#include "lib/probe/search.h"

#define SAMPLE_TRACKS 3
/* So many IDs in a row make a track fit to be examined. */
#define SOUND_IDS 3
/* Cylinders past the base, for a look beyond damage at the edge. */
#define FIRST_AHEAD 4
#define LAST_AHEAD  16
/* Every drive has one of these, unless it has lost four heads. */
#define FIRST_HEADS 0x0f
/* A drive with more than eight heads shows one of these. */
#define LAST_LOW_HEADS 0xc0

/*
 * Where a head is asked for an ID, from the base cylinder. A miss can cost ten
 * revolutions, and most drives lack a dozen heads, so this is as few as will
 * outlast a bad track. A quick search takes every second one.
 */
static const struct chs places[] = {
	{ 0, 0, 1 }, { 0, 0, 9 }, { 1, 0, 2 }, { 1, 0, 13 }, { 2, 0, 1 },
};

static bool is_live(const struct search *search, unsigned int head)
{
	return search->live_heads & BIT(head);
}

static void note_live(struct search *search, struct chs at)
{
	if (!is_live(search, at.head))
		search->seen[at.head] = at;
	search->asked_heads |= BIT(at.head);
	search->live_heads |= BIT(at.head);
}

void search_ask_heads(struct search *search, unsigned int count)
{
	unsigned int i, head;

	for (i = 0; i < ARRAY_SIZE(places); i += 1 + search_is_quick(search)) {
		for (head = 0; head < count; head++) {
			struct chs at = { search->base + places[i].cylinder,
					  head, places[i].sector };

			if (!(search->asked_heads & BIT(head)) &&
			    search_sees_id(search, at))
				note_live(search, at);
		}
	}
	search->asked_heads |= BIT(count) - 1;
}

bool search_is_sound(struct search *search, unsigned int cylinder, u16 heads)
{
	struct chs at = { .cylinder = cylinder };

	for (; at.head < WD_MAX_HEADS; at.head++) {
		if (!(heads & BIT(at.head)))
			continue;
		for (at.sector = 2; search_sees_id(search, at); at.sector++) {
			if (at.sector <= SOUND_IDS)
				continue;
			search->probe->readable = at;
			return true;
		}
	}
	return false;
}

static bool find_near_base(struct search *search, u16 heads)
{
	for (search->base = 0; search->base < NEAR_CYLINDERS; search->base++)
		if (search_is_sound(search, search->base, heads))
			return true;
	search->base = 0;
	return false;
}

/* Only a geometry or a table takes the heads as far as any drive goes. */
static unsigned int cylinders_to_search(const struct search *search)
{
	struct cylinder_shape shape = search->claim.shape;
	unsigned int named = 0;

	if (search_claim_possible(search))
		named = search->claim.end / (shape.heads * shape.sectors);
	if (named < search->given.cylinders)
		named = search->given.cylinders;
	if (!named)
		return UNNAMED_CYLINDERS;
	return named < FEWEST_CYLINDERS ? named : FEWEST_CYLINDERS;
}

/* Look past a dead start in growing strides, then back for where it ends. */
static void find_far_base(struct search *search, u16 heads)
{
	static const u8 stops[] = { 2,	3,  4,	6,  8,	12,  16,
				    24, 32, 48, 64, 96, 128, 150 };
	unsigned int limit = cylinders_to_search(search), i;

	for (i = 1; i < ARRAY_SIZE(stops) && stops[i] < limit; i++) {
		if (!search_is_sound(search, stops[i], heads))
			continue;
		search->base = stops[i];
		while (search->base > stops[i - 1] + 1U &&
		       search_is_sound(search, search->base - 1, heads))
			search->base--;
		return;
	}
}

static void find_base(struct search *search)
{
	if (find_near_base(search, FIRST_HEADS))
		return;
	search_ask_heads(search, WD_MAX_HEADS);
	/* The heads may not be where the card thinks; recovery finds them. */
	if (!search->live_heads &&
	    search_try(search, places[0], WD_POLICY_NORMAL) != WD_FAULT_NO_ID) {
		search->asked_heads = 0;
		search_ask_heads(search, WD_MAX_HEADS);
	}
	if (!find_near_base(search, search->live_heads))
		find_far_base(search, search->live_heads | FIRST_HEADS);
	if (search->base)
		search->asked_heads = search->live_heads = 0;
}

static void find_live_heads(struct search *search)
{
	find_base(search);
	if (search_is_quick(search) && search->claim.shape.heads <= LOW_HEADS &&
	    search->given.heads <= LOW_HEADS) {
		search_ask_heads(search, LOW_HEADS);
		if (!(search->live_heads & LAST_LOW_HEADS))
			return;
	}
	search_ask_heads(search, WD_MAX_HEADS);
}

struct sample {
	struct chs tracks[SAMPLE_TRACKS];
	unsigned int count;
};

/* Different heads first: one scratch spoils neighbouring cylinders. */
static struct sample choose_sample(const struct search *search)
{
	struct sample sample = { 0 };
	unsigned int head, cylinder;

	for (head = 0; head < WD_MAX_HEADS && sample.count < SAMPLE_TRACKS;
	     head++)
		if (is_live(search, head) &&
		    (head < LOW_HEADS || !is_live(search, head - LOW_HEADS)))
			sample.tracks[sample.count++] = search->seen[head];
	for (cylinder = sample.tracks[0].cylinder + 1;
	     cylinder < search->base + NEAR_CYLINDERS &&
	     sample.count < SAMPLE_TRACKS;
	     cylinder++) {
		sample.tracks[sample.count] = sample.tracks[0];
		sample.tracks[sample.count++].cylinder = cylinder;
	}
	return sample;
}

/* @id is the number in the ID, and may be 0. */
static bool has_id(struct search *search, const struct sample *sample,
		   unsigned int id)
{
	unsigned int i;

	for (i = 0; i < sample->count; i++) {
		struct chs at = sample->tracks[i];

		at.sector = id;
		if (id ? search_sees_id(search, at) :
			 wd_fault_found_id(search_try_zero(search, at)))
			return true;
	}
	return false;
}

static unsigned int last_id(struct search *search, const struct sample *sample)
{
	const unsigned int likely[] = { MFM_SECTORS, search->given.sectors,
					search->claim.shape.sectors };
	unsigned int last = sample->tracks[0].sector, id, i;

	if (last < search->probe->formatted.sectors)
		last = search->probe->formatted.sectors;
	for (i = 0; i < ARRAY_SIZE(likely); i++)
		if (likely[i] > last && likely[i] <= WD_MAX_SECTORS &&
		    has_id(search, sample, likely[i]))
			last = likely[i];
	for (id = last + 1; id <= last + MISSING_RUN && id <= WD_MAX_SECTORS;
	     id++) {
		if (has_id(search, sample, id))
			last = id;
		else if (search_is_quick(search) &&
			 last == search->claim.shape.sectors)
			break;
	}
	return last;
}

static unsigned int count_live(const struct search *search)
{
	unsigned int count = 0;

	while (search->live_heads >> count)
		count++;
	return count;
}

/* 86Box and PCem let the head after the last one answer. Head 16 has no name. */
static void drop_last_head(struct search *search)
{
	unsigned int count = count_live(search);

	if (search->probe->faulting_heads & BIT(count))
		return;
	if (count < WD_MAX_HEADS || (search->claim.shape.heads != count &&
				     search->given.heads != count))
		search->live_heads &= ~BIT(count - 1);
	search_note(
		search,
		"This is an emulator: it lets one head too many answer, which is not counted.");
}

static void number_from_zero(struct search *search)
{
	unsigned int head;

	search->probe->zero_based = true;
	search->probe->readable.sector++;
	for (head = 0; head < WD_MAX_HEADS; head++)
		search->seen[head].sector++;
	search->table_tried = false;
}

/* Raise the count of sectors to what @sample shows. */
static void count_sectors(struct search *search, const struct sample *sample)
{
	struct probe *probe = search->probe;
	unsigned int count = last_id(search, sample);

	search->parameters.sectors = count;
	if (!probe->formatted.sectors)
		probe->emulated = is_live(search, 1) &&
				  search_is_emulated(search, count);
	if (!probe->emulated && !probe->zero_based && count < WD_MAX_SECTORS &&
	    has_id(search, sample, 0)) {
		number_from_zero(search);
		count++;
	}
	search->parameters.sectors = probe->formatted.sectors = count;
	search_conclude(&probe->sectors, count, BASIS_MEASURED,
			"%sno sector %u on %u tracks%s",
			probe->zero_based ? "from 0; " : "",
			count + !probe->zero_based, sample->count,
			count == MFM_SECTORS ? "; usual for MFM" :
			count == RLL_SECTORS ? "; usual for RLL" :
					       "");
}

static unsigned int heads_expected(const struct search *search)
{
	unsigned int named = search_claim_possible(search) ?
				     search->claim.shape.heads :
				     0;

	return named > search->given.heads ? named : search->given.heads;
}

/* Whether damage to the cylinders seen so far may have hidden something. */
static bool may_have_more(const struct search *search)
{
	struct cylinder_shape found = { count_live(search),
					search->parameters.sectors };

	if (search->probe->emulated)
		return false;
	if (heads_expected(search) > found.heads ||
	    search->given.sectors > found.sectors)
		return true;
	return !same_shape(found, search->claim.shape) &&
	       (search->base || !usual_sectors(found.sectors) ||
		!search->probe->layout.readable ||
		has_silent_head(search->probe, found.heads) ||
		search->live_heads != BIT(found.heads) - 1);
}

/* One cylinder, and one try at each head. False if it shows no ID. */
static bool look_again(struct search *search, unsigned int cylinder)
{
	struct chs at = { cylinder, 0, 2 };
	struct sample sample = { 0 };
	unsigned int end = heads_expected(search);

	if (search->given.cylinders && cylinder >= search->given.cylinders)
		at.cylinder = search->given.cylinders - 1;
	for (; at.head < WD_MAX_HEADS &&
	       (at.head < end || at.head <= count_live(search) + 1);
	     at.head++) {
		if (!search_sees_id(search, at))
			continue;
		note_live(search, at);
		if (sample.count < SAMPLE_TRACKS)
			sample.tracks[sample.count++] = at;
	}
	if (!sample.count)
		return false;
	count_sectors(search, &sample);
	if (search->probe->deepest < at.cylinder)
		search->probe->deepest = at.cylinder;
	return true;
}

bool search_shape(struct search *search)
{
	struct sample sample;
	unsigned int ahead;

	find_live_heads(search);
	/* The places asked may all have lost their IDs. */
	if (search->probe->readable.sector)
		note_live(search, search->probe->readable);
	if (!search->live_heads)
		return false;
	sample = choose_sample(search);
	search->probe->readable = sample.tracks[0];
	search->probe->deepest = sample.tracks[0].cylinder;
	/* After a lost step every sector would seem to be missing. */
	search_restore_if_lost(search);
	count_sectors(search, &sample);
	search_read_table(search);
	for (ahead = FIRST_AHEAD; ahead <= LAST_AHEAD && may_have_more(search);
	     ahead *= 2)
		if (!look_again(search, search->base + ahead) &&
		    ahead > FIRST_AHEAD)
			break;
	if (search->probe->emulated) {
		search_ask_heads(search, WD_MAX_HEADS);
		drop_last_head(search);
	}
	search->parameters.heads = count_live(search);
	search_read_claim(search, NEAR_CYLINDERS);
	if (!search->probe->emulated)
		search_drop_aliases(search);
	search->probe->formatted.heads = count_live(search);
	search->parameters = search->probe->formatted;
	if (search->base)
		search_note(search,
			    "Little or nothing reads before cylinder %u.",
			    search->base);
	return true;
}
