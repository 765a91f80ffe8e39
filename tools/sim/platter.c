// SPDX-License-Identifier: GPL-2.0-only
/* What is recorded on the tracks: slots, each with an ID and a data field. */
#include <stdatomic.h>
#include <string.h>

#include "sim/disk.h"

/* A kill can come between any two stores, so their order must hold. */
#define in_order() atomic_signal_fence(memory_order_seq_cst)

uint32_t sim_track_number(const struct wdsim *disk, unsigned int cylinder,
			  unsigned int head)
{
	const struct header *header = disk->header;

	if (cylinder > header->mechanics.end_stop ||
	    head >= header->geometry.heads)
		return NO_TRACK;
	return cylinder * header->geometry.heads + head;
}

static uint8_t *slot_data(const struct wdsim *disk, uint32_t track,
			  const struct slot *slot)
{
	size_t index = slot - disk->tracks[track].slots;

	return disk->data +
	       ((size_t)track * WDSIM_MAX_SLOTS + index) * WDSIM_SECTOR_BYTES;
}

static unsigned int slot_offset(enum coding coding, unsigned int gap,
				unsigned int index)
{
	return gap + index * (field_end(coding) + PAD_BYTES + gap);
}

unsigned int sim_slots_that_fit(enum coding coding, unsigned int gap)
{
	return track_bytes(coding) / (field_end(coding) + PAD_BYTES + gap);
}

unsigned int sim_gap(const struct wdsim *disk, const struct card_type *card,
		     unsigned int nr_slots)
{
	if (sim_number(disk, SW_GAP))
		return sim_number(disk, SW_GAP);
	if (nr_slots > sim_slots_that_fit(card->coding, card->gap))
		return card->least_gap;
	return card->gap;
}

/* The rule of the WD1001 manual: step by the interleave to a free slot. */
static void lay_out(const struct header *header, struct slot *slots,
		    unsigned int cylinder, unsigned int head)
{
	const struct first_format *first = &header->first;
	unsigned int sectors = header->geometry.sectors;
	unsigned int turn = cylinder * first->cylinder_skew +
			    (cylinder * (header->geometry.heads - 1) + head) *
				    first->skew;
	unsigned int index = turn % sectors;
	uint32_t taken = 0;

	for (unsigned int sector = 1; sector <= sectors; sector++) {
		while (taken >> index & 1)
			index = (index + 1) % sectors;
		taken |= 1U << index;
		slots[index] = (struct slot){
			.offset = slot_offset(first->coding, first->gap, index),
			.cylinder = cylinder,
			.head = (head & first->head_mask) |
				(header->other_size ? ID_OTHER_SIZE : 0),
			.sector = header->from_sector_0 ? sector - 1 : sector,
			.coding = first->coding,
		};
		index = (index + first->interleave) % sectors;
	}
}

struct slot *sim_slots(struct wdsim *disk, uint32_t track)
{
	const struct wdsim_geometry *geometry = &disk->header->geometry;
	struct track *ids = &disk->tracks[track];

	if (!ids->laid_out) {
		if (track / geometry->heads < geometry->cylinders)
			lay_out(disk->header, ids->slots,
				track / geometry->heads,
				track % geometry->heads);
		in_order();
		ids->laid_out = true;
	}
	return ids->slots;
}

struct slot *sim_find_sector(struct wdsim *disk, uint32_t track,
			     unsigned int sector)
{
	struct slot *slots;

	if (track == NO_TRACK)
		return NULL;
	slots = sim_slots(disk, track);
	for (unsigned int i = 0; i < WDSIM_MAX_SLOTS; i++)
		if (slots[i].coding && slots[i].sector == sector)
			return &slots[i];
	return NULL;
}

static void erase(struct wdsim *disk, uint32_t track, struct slot *slot)
{
	sim_slot_rewritten(disk, track, slot, true);
	slot->coding = UNFORMATTED;
	in_order();
}

void sim_format_track(struct wdsim *disk, uint32_t track,
		      const struct track_format *layout, unsigned int end)
{
	struct slot *slots = sim_slots(disk, track);
	enum coding coding = layout->coding;

	for (size_t i = 0; i < WDSIM_MAX_SLOTS; i++)
		if (slots[i].offset * track_bytes(coding) <
		    end * track_bytes(slots[i].coding))
			erase(disk, track, &slots[i]);

	for (size_t i = 0; i < layout->nr_slots; i++) {
		unsigned int offset = slot_offset(coding, layout->gap, i);
		bool whole = offset + field_end(coding) <= end;

		if (offset + AT_ID_END > end)
			break;
		erase(disk, track, &slots[i]);
		memset(slot_data(disk, track, &slots[i]), layout->fill,
		       WDSIM_SECTOR_BYTES);
		slots[i] = (struct slot){
			.offset = offset,
			.cylinder = layout->cylinder,
			.head = layout->head,
			.marked = layout->table[2 * i] >> 7,
			.sector = layout->table[2 * i + 1],
			.check_state = whole ? CHECK_RIGHT : CHECK_TORN,
		};
		in_order();
		slots[i].coding = coding;
	}
}

void sim_write_field(struct wdsim *disk, uint32_t track, struct slot *slot,
		     const uint8_t *data, unsigned int nr_bytes,
		     const uint8_t *check)
{
	slot->check_state = CHECK_TORN;
	in_order();
	memcpy(slot_data(disk, track, slot), data, nr_bytes);
	if (nr_bytes < WDSIM_SECTOR_BYTES)
		return;
	if (check)
		memcpy(slot->check, check, check_bytes(slot->coding));
	sim_slot_rewritten(disk, track, slot, false);
	in_order();
	slot->check_state = check ? CHECK_GIVEN : CHECK_RIGHT;
}

static void flip_bits(uint8_t *bytes, const uint8_t *errors, size_t nr_bytes)
{
	for (size_t i = 0; i < nr_bytes; i++)
		bytes[i] ^= errors[i];
}

uint64_t sim_read_field(struct wdsim *disk, uint32_t track,
			const struct slot *slot, uint8_t *field, bool whole)
{
	static const uint8_t noise[MAX_CHECK_BYTES] = { 0xd3, 0x5a, 0x96, 0xc7,
							0x2d, 0x71, 0xe9 };
	unsigned int nr_check = check_bytes(slot->coding);
	uint8_t errors[FIELD_BYTES];
	bool damaged = sim_field_errors(disk, track, slot, true, errors);

	memcpy(field, slot_data(disk, track, slot), WDSIM_SECTOR_BYTES);
	if (slot->check_state == CHECK_RIGHT && !damaged) {
		if (whole)
			sim_ecc_append(field, nr_check);
		return 0;
	}
	if (slot->check_state == CHECK_GIVEN)
		memcpy(field + WDSIM_SECTOR_BYTES, slot->check, nr_check);
	else
		sim_ecc_append(field, nr_check);
	if (slot->check_state == CHECK_TORN)
		flip_bits(field + WDSIM_SECTOR_BYTES, noise, nr_check);
	if (damaged)
		flip_bits(field, errors, WDSIM_SECTOR_BYTES + nr_check);
	return sim_ecc_syndrome(field, nr_check);
}

unsigned int wdsim_first_sector(const struct wdsim *disk)
{
	return !disk->header->from_sector_0;
}

int wdsim_track(struct wdsim *disk, unsigned int cylinder, unsigned int head,
		struct wdsim_slot slots[WDSIM_MAX_SLOTS])
{
	uint32_t track = sim_track_number(disk, cylinder, head);
	const struct slot *slot;
	int count = 0;

	if (track == NO_TRACK)
		return -1;
	slot = sim_slots(disk, track);
	for (unsigned int i = 0; i < WDSIM_MAX_SLOTS; i++, slot++)
		if (slot->coding)
			slots[count++] = (struct wdsim_slot){
				.sector = slot->sector,
				.cylinder = slot->cylinder,
				.offset = slot->offset,
				.marked = slot->marked,
			};
	return count;
}

bool wdsim_true_data(struct wdsim *disk, unsigned int cylinder,
		     unsigned int head, unsigned int sector, uint8_t *data)
{
	uint32_t track = sim_track_number(disk, cylinder, head);
	const struct slot *slot = sim_find_sector(disk, track, sector);

	if (slot)
		memcpy(data, slot_data(disk, track, slot), WDSIM_SECTOR_BYTES);
	return slot;
}

bool wdsim_stored_data(struct wdsim *disk, unsigned int cylinder,
		       unsigned int head, unsigned int sector, uint8_t *data)
{
	uint32_t track = sim_track_number(disk, cylinder, head);
	const struct slot *slot = sim_find_sector(disk, track, sector);
	uint8_t errors[FIELD_BYTES];

	if (!slot)
		return false;
	memcpy(data, slot_data(disk, track, slot), WDSIM_SECTOR_BYTES);
	if (sim_field_errors(disk, track, slot, false, errors))
		flip_bits(data, errors, WDSIM_SECTOR_BYTES);
	return true;
}

bool wdsim_put_data(struct wdsim *disk, unsigned int cylinder,
		    unsigned int head, unsigned int sector, const uint8_t *data)
{
	uint32_t track = sim_track_number(disk, cylinder, head);
	struct slot *slot = sim_find_sector(disk, track, sector);

	if (slot)
		sim_write_field(disk, track, slot, data, WDSIM_SECTOR_BYTES,
				NULL);
	return slot;
}
