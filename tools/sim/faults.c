// SPDX-License-Identifier: GPL-2.0-only
/* When faults fire, and which bits they flip. */
#include <stdlib.h>
#include <string.h>

#include "sim/disk.h"

#define DATA_BITS     (8 * WDSIM_SECTOR_BYTES)
#define SPLITMIX_STEP 0x9e3779b97f4a7c15ULL

/* The output function of SplitMix64. */
static uint64_t mix64(uint64_t x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

uint32_t sim_random(struct wdsim *disk)
{
	disk->header->random += SPLITMIX_STEP;
	return mix64(disk->header->random) >> 32;
}

static bool chance(struct wdsim *disk, uint64_t probability)
{
	return probability >= CERTAIN || sim_random(disk) < probability;
}

/* Random number @n of a fault: set by the seed, not by the other faults. */
static uint32_t pattern(const struct wdsim *disk, const struct fault *fault,
			uint32_t n)
{
	uint64_t place = (uint64_t)fault->cylinder << 48 |
			 (uint64_t)fault->head << 40 |
			 (uint64_t)fault->sector << 32 | (uint32_t)fault->start;

	return mix64(mix64(mix64(disk->header->seed) ^ place) +
		     (n + 1) * SPLITMIX_STEP) >>
	       32;
}

bool sim_fault_is_valid(const struct wdsim *disk, const struct fault *fault)
{
	if (fault->kind >= NR_FAULT_KINDS || fault->trigger > AFTER_TIME ||
	    fault->when > MAX_FAULT_NS || fault->duration_ns > MAX_FAULT_NS ||
	    fault->start < -MAX_CYLINDERS || fault->start > UINT16_MAX ||
	    fault->bits > MAX_FLAW_BITS)
		return false;
	if ((fault->kind == FAULT_WEAK || fault->kind == FAULT_FADING) &&
	    fault->bits > DATA_BITS)
		return false;
	if (fault->kind == FAULT_DRIFT && abs(fault->start) > MAX_DRIFT_RPM)
		return false;
	return sim_track_number(disk, fault->cylinder, fault->head) != NO_TRACK;
}

static bool belongs_to_track(const struct fault *fault)
{
	return fault->kind <= FAULT_FLAW || fault->kind == FAULT_FADING;
}

bool sim_index_faults(struct wdsim *disk, uint32_t nr_faults)
{
	uint32_t *next = realloc(disk->next_fault,
				 (nr_faults + 1) * sizeof(*next));

	if (!next)
		return false;
	disk->next_fault = next;
	for (uint32_t i = disk->nr_faults; i < nr_faults; i++) {
		const struct fault *fault = &disk->faults[i];
		uint32_t *first = &disk->first_of_kind[fault->kind];

		if (belongs_to_track(fault))
			first = &disk->first_on_track[sim_track_number(
				disk, fault->cylinder, fault->head)];
		next[i] = *first;
		*first = i + 1;
	}
	disk->nr_faults = nr_faults;
	return true;
}

void wdsim_clear_faults(struct wdsim *disk)
{
	disk->header->nr_faults = 0;
	disk->nr_faults = 0;
	memset(disk->first_of_kind, 0, sizeof(disk->first_of_kind));
	memset(disk->first_on_track, 0, disk->nr_tracks * sizeof(uint32_t));
}

static struct fault *follow(const struct wdsim *disk, uint32_t link)
{
	return link ? &disk->faults[link - 1] : NULL;
}

struct fault *sim_first_fault(const struct wdsim *disk, enum fault_kind kind)
{
	return follow(disk, disk->first_of_kind[kind]);
}

struct fault *sim_next_fault(const struct wdsim *disk,
			     const struct fault *fault)
{
	return follow(disk, disk->next_fault[fault - disk->faults]);
}

#define for_each_fault_on(fault, disk, track)                                \
	for ((fault) = follow(disk, (disk)->first_on_track[track]); (fault); \
	     (fault) = sim_next_fault(disk, fault))

static bool is_due(struct wdsim *disk, struct fault *fault)
{
	fault->nr_events++;
	switch (fault->trigger) {
	case AT_COUNT:
		return fault->nr_events == fault->when;
	case FROM_COUNT:
		return fault->nr_events >= fault->when;
	case AFTER_TIME:
		if (fault->spent ||
		    disk->header->counters.running_ns < fault->when)
			return false;
		fault->spent = true;
		return true;
	default:
		return chance(disk, fault->when);
	}
}

const struct fault *sim_fault_fires(struct wdsim *disk, enum fault_kind kind)
{
	struct fault *fault, *fired = NULL;

	for_each_fault(fault, disk, kind)
		if (is_due(disk, fault))
			fired = fault;
	return fired;
}

bool sim_head_is_dead(const struct wdsim *disk, unsigned int head)
{
	const struct fault *fault;

	for_each_fault(fault, disk, FAULT_DEAD_HEAD)
		if (fault->head == head)
			return true;
	return false;
}

int sim_head_offset(const struct wdsim *disk, unsigned int head)
{
	const struct fault *fault;

	for_each_fault(fault, disk, FAULT_OFFSET)
		if (!fault->one_head || fault->head == head)
			return fault->start;
	return 0;
}

static uint32_t slot_bit(const struct wdsim *disk, uint32_t track,
			 const struct slot *slot)
{
	return 1U << (slot - disk->tracks[track].slots);
}

/* Where a flaw begins, in bits from byte @at of @slot. */
static int flaw_start(const struct fault *flaw, const struct slot *slot, int at)
{
	return 8 * (flaw->start - slot->offset - at);
}

/* A mark is lost by a fault of @kind, or to a flaw in bytes @from to @to. */
static bool misses(struct wdsim *disk, uint32_t track, const struct slot *slot,
		   enum fault_kind kind, int from, int to)
{
	const struct fault *fault;

	for_each_fault_on(fault, disk, track) {
		if (fault->kind == FAULT_FLAW &&
		    flaw_start(fault, slot, to) < 0 &&
		    flaw_start(fault, slot, from) + (int)fault->bits > 0)
			return true;
		if (fault->kind == kind && fault->sector == slot->sector &&
		    chance(disk, fault->when))
			return true;
		if (fault->kind == FAULT_FADING && kind == FAULT_NO_ID &&
		    !(fault->rewritten.ids & slot_bit(disk, track, slot)) &&
		    chance(disk, fault->when))
			return true;
	}
	return false;
}

bool sim_misses_id(struct wdsim *disk, uint32_t track, const struct slot *slot)
{
	return misses(disk, track, slot, FAULT_NO_ID, AT_ID_MARK, AT_ID_END);
}

bool sim_misses_data_mark(struct wdsim *disk, uint32_t track,
			  const struct slot *slot)
{
	return misses(disk, track, slot, FAULT_NO_DAM, AT_DATA_MARK, AT_DATA);
}

static void set_bit(uint8_t *errors, unsigned int bit)
{
	errors[bit / 8] |= 0x80 >> bit % 8;
}

/* The part that lies in the field of a burst that begins at bit @start. */
static bool add_burst(const struct wdsim *disk, const struct fault *fault,
		      int start, uint8_t *errors)
{
	int last = start + (int)fault->bits - 1;
	bool any = false;

	for (int bit = start < 0 ? 0 : start;
	     bit <= last && bit < 8 * FIELD_BYTES; bit++) {
		if (bit == start || bit == last ||
		    pattern(disk, fault, bit - start) & 1) {
			set_bit(errors, bit);
			any = true;
		}
	}
	return any;
}

/* One weak bit lies in each of so many equal stretches of the data. */
static bool add_weak_bits(struct wdsim *disk, const struct fault *fault,
			  uint8_t *errors)
{
	bool any = false;

	for (uint32_t i = 0; i < fault->bits; i++) {
		uint32_t from = i * DATA_BITS / fault->bits;
		uint32_t to = (i + 1) * DATA_BITS / fault->bits;

		if (chance(disk, fault->when)) {
			set_bit(errors,
				from + pattern(disk, fault, i) % (to - from));
			any = true;
		}
	}
	return any;
}

/* A faded field fails at another place on each reading. */
static bool add_fading(struct wdsim *disk, const struct fault *fault,
		       uint8_t *errors)
{
	uint32_t places = DATA_BITS - fault->bits + 1;

	return chance(disk, fault->when) &&
	       add_burst(disk, fault, (int)(sim_random(disk) % places), errors);
}

bool sim_field_errors(struct wdsim *disk, uint32_t track,
		      const struct slot *slot, bool reading, uint8_t *errors)
{
	const struct fault *fault;
	bool any = false;

	if (!disk->first_on_track[track])
		return false;
	memset(errors, 0, FIELD_BYTES);
	for_each_fault_on(fault, disk, track) {
		bool here = fault->sector == slot->sector;

		if (fault->kind == FAULT_BURST && here && !fault->spent)
			any |= add_burst(disk, fault, fault->start, errors);
		else if (fault->kind == FAULT_WEAK && here && reading)
			any |= add_weak_bits(disk, fault, errors);
		else if (fault->kind == FAULT_FLAW && reading)
			any |= add_burst(disk, fault,
					 flaw_start(fault, slot, AT_DATA),
					 errors);
		else if (fault->kind == FAULT_FADING && reading &&
			 !(fault->rewritten.data & slot_bit(disk, track, slot)))
			any |= add_fading(disk, fault, errors);
	}
	return any;
}

void sim_slot_rewritten(struct wdsim *disk, uint32_t track,
			const struct slot *slot, bool id)
{
	uint32_t bit = slot_bit(disk, track, slot);
	struct fault *fault;

	for_each_fault_on(fault, disk, track) {
		if (fault->kind == FAULT_BURST && slot->coding &&
		    fault->sector == slot->sector)
			fault->spent = true;
		if (fault->kind == FAULT_FADING) {
			fault->rewritten.data |= bit;
			fault->rewritten.ids |= id ? bit : 0;
		}
	}
}
