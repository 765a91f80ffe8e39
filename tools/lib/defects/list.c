// SPDX-License-Identifier: GPL-2.0-only
/* Lists of defects, and where on a track a defect lies. */
#include <stdlib.h>

#include "lib/defects/defects.h"

/*
 * After the index comes a gap, and then the slots, each of which ends with the
 * same gap. Its length is the card's choice: 13 bytes on the WD1003V, 22 on the
 * WD1002, 27 to 32 on a track that was timed on a WD1003-WA2, and up to 32 on
 * other makers' cards. So the rule covers them all, whatever the card.
 */
#define MIN_GAP	       13
#define MAX_GAP	       32
#define MFM_SLOT_BYTES 557 /* without the gap */
#define RLL_SLOT_BYTES 560
#define INDEX_SLACK    20 /* how far the card may lag or lead the index */

const char *const defect_source_names[NR_DEFECT_SOURCES] = {
	[DEFECT_LABEL] = "label",
	[DEFECT_MARK] = "mark",
	[DEFECT_BAD144] = "bad144",
	[DEFECT_FAT] = "fat",
};

int defects_add(struct defect_list *list, const struct defect *defect,
		struct problem *problem)
{
	if (list->count == list->capacity) {
		size_t capacity = list->capacity * 3 / 2 + 64;
		struct defect *items = realloc(list->items,
					       capacity * sizeof(*items));

		if (!items)
			return failure(problem,
				       "out of memory for the defect list");
		list->items = items;
		list->capacity = capacity;
	}
	list->items[list->count++] = *defect;
	return 0;
}

void defects_free(struct defect_list *list)
{
	free(list->items);
	*list = (struct defect_list){ 0 };
}

static u32 track_key(unsigned int cylinder, unsigned int head)
{
	return cylinder << 8 | head;
}

static u64 sort_key(const struct defect *defect)
{
	return (u64)track_key(defect->cylinder, defect->head) << 32 |
	       (u32)defect->sector << 24 | defect->bfi << 8 | defect->source;
}

static int compare(const void *a, const void *b)
{
	return (sort_key(a) > sort_key(b)) - (sort_key(a) < sort_key(b));
}

void defects_sort(struct defect_list *list)
{
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), compare);
}

/* How many defects lie on tracks before that of @key. */
static size_t count_before(const struct defect_list *list, u32 key)
{
	size_t low = 0, high = list->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		const struct defect *defect = &list->items[middle];

		if (track_key(defect->cylinder, defect->head) < key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct defect *defects_on_track(const struct defect_list *list,
				      unsigned int cylinder, unsigned int head,
				      size_t *count)
{
	size_t first = count_before(list, track_key(cylinder, head));

	*count = count_before(list, track_key(cylinder, head) + 1) - first;
	return *count ? &list->items[first] : NULL;
}

static u64 slot_range(unsigned int first, unsigned int last)
{
	return ((u64)2 << last) - ((u64)1 << first);
}

/* What lies before the first slot or after the last counts as part of it. */
static unsigned int slot_at(int byte, int gap, unsigned int sectors)
{
	int pitch = gap + (sectors > MFM_MAX_SECTORS ? RLL_SLOT_BYTES :
						       MFM_SLOT_BYTES);
	unsigned int slot = byte < gap ? 0 : (byte - gap) / pitch;

	return slot < sectors ? slot : sectors - 1;
}

static u64 slots_on_scale(const struct defect *defect, unsigned int sectors,
			  unsigned int label_bytes)
{
	u64 card_bytes = sectors > MFM_MAX_SECTORS ? RLL_TRACK_BYTES :
						     MFM_TRACK_BYTES;
	u32 end = defect->bfi + defect->slack + (defect->bits + 7) / 8;
	int early = defect->bfi * card_bytes * 99 / 100 / label_bytes;
	int late = end * card_bytes * 101 / 100 / label_bytes;
	u64 slots = slot_range(slot_at(early - INDEX_SLACK, MAX_GAP, sectors),
			       slot_at(late + INDEX_SLACK, MIN_GAP, sectors));

	/* A long flaw runs on past the index. */
	if (end > label_bytes)
		slots |= slot_range(0, slot_at(late - (int)card_bytes, MIN_GAP,
					       sectors));
	return slots;
}

u64 defect_slots(const struct defect *defect, unsigned int sectors)
{
	u64 slots = 0;

	if (!sectors)
		return 0;
	if (defect->scales & SCALE_MFM)
		slots |= slots_on_scale(defect, sectors, MFM_TRACK_BYTES);
	if (defect->scales & SCALE_RLL)
		slots |= slots_on_scale(defect, sectors, RLL_TRACK_BYTES);
	if (defect->scales & SCALE_WREN)
		slots |= slots_on_scale(defect, sectors, WREN_TRACK_BYTES);
	return slots ? slots : slot_range(0, sectors - 1);
}

u64 defects_to_mark(const struct defect_list *list, unsigned int cylinder,
		    unsigned int head, unsigned int sectors, const u8 *order)
{
	size_t count, i;
	const struct defect *defects = defects_on_track(list, cylinder, head,
							&count);
	u64 slots = 0, marks = 0;

	if (count && !order)
		return WD_TRACK_MASK(sectors);
	for (i = 0; i < count; i++)
		slots |= defect_slots(&defects[i], sectors);
	for (; slots; slots &= slots - 1)
		marks |= WD_SECTOR_BIT(order[wd_lowest_bit(slots)]);
	return marks;
}
