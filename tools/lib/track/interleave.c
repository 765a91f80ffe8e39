// SPDX-License-Identifier: GPL-2.0-only
/* Which sector goes into which slot, and how many slots a track can hold. */
#include "lib/track/track.h"

/* Sync fields, address marks, the ID and padding; see appendix C. */
#define SLOT_OVERHEAD 41

void interleave_table(unsigned int sectors, unsigned int interleave,
		      unsigned int shift, u8 *order)
{
	unsigned int sector, slot = shift;

	memset(order, 0, sectors);
	for (sector = 1; sector <= sectors; sector++) {
		while (order[slot % sectors])
			slot++;
		order[slot % sectors] = sector;
		slot += interleave;
	}
}

void interleave_track(const struct wd_geometry *geometry,
		      const struct spacing *spacing, unsigned int cylinder,
		      unsigned int head, u8 *order)
{
	unsigned int switches = cylinder * (geometry->heads - 1) + head;

	interleave_table(geometry->sectors, spacing->interleave,
			 switches * spacing->head_skew +
				 cylinder * spacing->cylinder_skew,
			 order);
}

u64 sectors_in_slots(const u8 *order, unsigned int sectors, u64 slots)
{
	unsigned int slot;
	u64 mask = 0;

	for (slot = 0; slot < sectors; slot++)
		if (slots >> slot & 1)
			mask |= WD_SECTOR_BIT(order[slot]);
	return mask;
}

u64 slots_of_sectors(const u8 *order, unsigned int sectors, u64 mask)
{
	unsigned int slot;
	u64 slots = 0;

	for (slot = 0; slot < sectors; slot++)
		if (mask & WD_SECTOR_BIT(order[slot]))
			slots |= (u64)1 << slot;
	return slots;
}

unsigned int track_capacity(u32 bits_per_second, unsigned int rpm,
			    unsigned int tolerance_permille)
{
	return (u64)bits_per_second * 60 * (1000 - tolerance_permille) /
	       ((u64)rpm * 8 * 1000);
}

unsigned int sectors_per_track(unsigned int capacity, unsigned int sector_size,
			       unsigned int check_bytes)
{
	unsigned int gap = sector_size > 256 ? 30 : 15;

	return capacity / (sector_size + gap + check_bytes + SLOT_OVERHEAD);
}
