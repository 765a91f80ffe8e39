/* SPDX-License-Identifier: GPL-2.0-only */
/* Which sector goes into which slot, and how many slots a track can hold. */
#ifndef LIB_INTERLEAVE_H
#define LIB_INTERLEAVE_H

#include "core/op.h"

#define MFM_BITS_PER_SECOND 5000000
#define RLL_BITS_PER_SECOND 7500000
#define SPINDLE_RPM	    3600
#define REVOLUTION_US	    (60000000 / SPINDLE_RPM)

/* All in slots. The skews add up from track 0/0, modulo the sectors. */
struct spacing {
	unsigned int interleave;
	unsigned int head_skew; /* each head's lag behind the previous one */
	unsigned int cylinder_skew; /* head 0's lag behind the last head */
};

/*
 * Fill @order with the sector number of each slot, by the rule of the WD1001
 * manual's appendix B, with sector 1 in slot @shift.
 */
void interleave_table(unsigned int sectors, unsigned int interleave,
		      unsigned int shift, u8 *order);

/* The table of one track. */
void interleave_track(const struct wd_geometry *geometry,
		      const struct spacing *spacing, unsigned int cylinder,
		      unsigned int head, u8 *order);

/* Between masks of slots (bit 0 is slot 0) and masks of WD_SECTOR_BIT(). */
u64 sectors_in_slots(const u8 *order, unsigned int sectors, u64 slots);
u64 slots_of_sectors(const u8 *order, unsigned int sectors, u64 mask);

/* Appendix C: a track's bytes, less a speed tolerance in tenths of 1%. */
unsigned int track_capacity(u32 bits_per_second, unsigned int rpm,
			    unsigned int tolerance_permille);
unsigned int sectors_per_track(unsigned int capacity, unsigned int sector_size,
			       unsigned int check_bytes);

#endif
