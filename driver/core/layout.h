/* SPDX-License-Identifier: GPL-2.0-only */
/* Where each sector lies and where the platter stands, from completion times. */
#ifndef WD_CORE_LAYOUT_H
#define WD_CORE_LAYOUT_H

#include "base.h"

/**
 * struct wd_layout - equal slots, then one longer gap at the index
 * @revolution_us: 0 while nothing is known
 * @slot_us: from the end of one slot to the end of the next
 * @index_us: a recent moment at which slot 0 ended
 * @nr_slots: the sectors of a track
 * @nr_heads: the tracks of a cylinder
 * @order: the sector in each slot, on the track that was learned
 * @slot_of: the inverse of @order
 * @cylinder: of the track last seen
 * @head: of the track last seen
 * @shift: slots by which its table lags @order
 * @head_skew: what a head switch adds to @shift
 * @cylinder_skew: what going on to the next cylinder adds
 * @doubt: rises with each time that does not fit, and falls with each sector that does
 * @strays: for each sector, the times in a row that it did not fit
 * @drift_us: how late the platter has been...
 * @drift_turns: ...over so many revolutions
 */
struct wd_layout {
	u32 revolution_us;
	u32 slot_us;
	u32 index_us;
	u8 nr_slots;
	u8 nr_heads;
	u8 order[WD_MAX_SECTORS];
	u8 slot_of[WD_MAX_SECTORS + 1];
	u16 cylinder;
	u8 head;
	u8 shift;
	u8 head_skew;
	u8 cylinder_skew;
	u8 doubt;
	u8 strays[WD_MAX_SECTORS + 1];
	s32 drift_us;
	u32 drift_turns;
};

/*
 * @done_us[n] is when sector n of the track of @op ended, and @done_us[0] when
 * sector 1 ended again. False if no platter would have produced those times.
 */
bool wd_layout_fit(struct wd_layout *layout, const struct wd_op *op,
		   const u32 *done_us);

/*
 * A sector ended at @done_us, which is put right if the interrupt was late.
 * False unless that is where the layout expected it.
 */
bool wd_layout_observe(struct wd_layout *layout, const struct wd_op *op,
		       unsigned int sector, u32 *done_us);

/* So many sectors have ended where they were expected. */
static inline void wd_layout_trust(struct wd_layout *layout, unsigned int count)
{
	layout->doubt = layout->doubt > count ? layout->doubt - count : 0;
}

/* Whether the platter's angle at @time_us can be told from the last one seen. */
bool wd_layout_in_phase(const struct wd_layout *layout, u32 time_us);

static inline u32 wd_layout_angle_us(const struct wd_layout *layout,
				     u32 time_us)
{
	return (time_us - layout->index_us) % layout->revolution_us;
}

/* The expected shift of a track. */
unsigned int wd_layout_shift(const struct wd_layout *layout, int cylinder,
			     int head);

static inline unsigned int wd_layout_slot(const struct wd_layout *layout,
					  unsigned int shift,
					  unsigned int sector)
{
	return (layout->slot_of[sector] + shift) % layout->nr_slots;
}

static inline unsigned int wd_layout_sector(const struct wd_layout *layout,
					    unsigned int shift,
					    unsigned int slot)
{
	return layout
		->order[(slot + layout->nr_slots - shift) % layout->nr_slots];
}

/* From the angle @from_us to the next end of @slot. */
static inline u32 wd_layout_wait_us(const struct wd_layout *layout, u32 from_us,
				    unsigned int slot)
{
	u32 end_us = slot * layout->slot_us;

	return end_us >= from_us ? end_us - from_us :
				   end_us + layout->revolution_us - from_us;
}

/* From the end of @from to that of @to, which needs @notice_us. */
static inline u32 wd_layout_hop_us(const struct wd_layout *layout,
				   unsigned int shift, unsigned int from,
				   unsigned int to, u32 notice_us)
{
	u32 angle_us = wd_layout_slot(layout, shift, from) * layout->slot_us;

	return notice_us +
	       wd_layout_wait_us(layout,
				 (angle_us + notice_us) % layout->revolution_us,
				 wd_layout_slot(layout, shift, to));
}

/* The slots from sector 1 to sector 2. */
static inline unsigned int wd_layout_stride(const struct wd_layout *layout)
{
	return wd_layout_slot(layout, layout->nr_slots - layout->slot_of[1], 2);
}

/* The interleave that yields this order, or 0 for an odd table. */
unsigned int wd_layout_interleave(const struct wd_layout *layout);

#endif
