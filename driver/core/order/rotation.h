/* SPDX-License-Identifier: GPL-2.0-only */
/* Where each sector lies, and the platter's angle, from completion times. */
#ifndef WD_CORE_ROTATION_H
#define WD_CORE_ROTATION_H

#include "../base.h"

/* A track is equal slots, and then one longer gap at the index. */
struct wd_layout {
	u32 revolution_us; /* 0 while nothing is known */
	u32 slot_us; /* from the end of one slot to the end of the next */
	u32 index_us; /* a recent moment at which slot 0 ended */
	u8 nr_slots;
	u8 nr_heads;
	u8 order[WD_MAX_SECTORS]; /* each slot's sector, on the track learned */
	u8 slot_of[WD_MAX_SECTORS + 1]; /* the inverse of that */
	u16 cylinder; /* of the track last seen */
	u8 head;
	u8 shift; /* slots by which that track lags @order */
	u8 head_skew; /* what a head switch adds to @shift */
	u8 cylinder_skew; /* what going on to the next cylinder adds */
	u8 misfit_score; /* rises with times that do not fit, falls with fits */
	u8 nr_outliers[WD_MAX_SECTORS + 1]; /* each sector's misfits in a row */
	s32 drift_us; /* how late the platter has been, over @drift_turns */
	u32 drift_turns;
};

/*
 * @done_us[n] is when sector n of the track of @op ended, and @done_us[0] when
 * sector 1 ended again. False if no platter would have produced those times.
 */
bool wd_layout_fit(struct wd_layout *layout, const struct wd_op *op,
		   const u32 *done_us);

/*
 * A sector ended at @done_us, which is corrected if the interrupt was late.
 * False unless that is where the layout expected it.
 */
bool wd_layout_observe(struct wd_layout *layout, const struct wd_op *op,
		       unsigned int sector, u32 *done_us);

/* So many sectors have ended where they were expected. */
static inline void wd_layout_note_fits(struct wd_layout *layout,
				       unsigned int count)
{
	layout->misfit_score = layout->misfit_score > count ?
				       layout->misfit_score - count :
				       0;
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

/* From the end of @from to that of @to, with a lead of @lead_us. */
static inline u32 wd_layout_interval_us(const struct wd_layout *layout,
					unsigned int shift, unsigned int from,
					unsigned int to, u32 lead_us)
{
	u32 angle_us = wd_layout_slot(layout, shift, from) * layout->slot_us;

	return lead_us +
	       wd_layout_wait_us(layout,
				 (angle_us + lead_us) % layout->revolution_us,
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
