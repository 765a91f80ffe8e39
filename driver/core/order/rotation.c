// SPDX-License-Identifier: GPL-2.0-only
/*
 * Where each sector lies, and the platter's angle. The card has no command
 * that reads an ID, but a sector always ends at the same angle: completion
 * times, taken modulo the revolution, are a map of the track.
 */
#include "rotation.h"

#define WD_NOMINAL_US	16667 /* 3600 rpm */
#define WD_SPEED_ERR_US 500

/* For so many revolutions the angle can be carried forward. */
#define WD_PHASE_TURNS 16
#define WD_DRIFT_TURNS 32
/* A completion may be so late by drift; any more is interrupt latency. */
#define WD_MAX_LATE_US		8
#define WD_MAX_LATE_PER_TURN_US 48
/* Timer ticks make 1 completion in 20 misfit; a wrong layout, 1 in 5 or more. */
#define WD_MISFIT_WEIGHT    8
#define WD_MAX_MISFIT_SCORE (12 * WD_MISFIT_WEIGHT)
/* A sector that never fits was learned from a false time. */
#define WD_MAX_OUTLIERS 12

static u32 wd_distance(u32 a, u32 b)
{
	return a > b ? a - b : b - a;
}

static u32 wd_measure_revolution(const u32 *done_us)
{
	u32 span_us = done_us[0] - done_us[1];
	u32 turns = (span_us + WD_NOMINAL_US / 2) / WD_NOMINAL_US;
	u32 revolution_us = turns ? (span_us + turns / 2) / turns : 0;

	if (wd_distance(revolution_us, WD_NOMINAL_US) > WD_SPEED_ERR_US)
		return 0;
	return revolution_us;
}

/* The angle from sector @from to sector @to. */
static u32 wd_angle_us(const u32 *done_us, u32 revolution_us, unsigned int from,
		       unsigned int to)
{
	u32 a = (done_us[from] - done_us[1]) % revolution_us;
	u32 b = (done_us[to] - done_us[1]) % revolution_us;

	return b >= a ? b - a : b + revolution_us - a;
}

/* The sector after the widest gap; that gap is the index. */
static unsigned int wd_find_index(const u32 *done_us, unsigned int nr,
				  u32 revolution_us, u32 *gap_us)
{
	unsigned int sector, other, first = 1;

	*gap_us = 0;
	for (sector = 1; sector <= nr; sector++) {
		u32 nearest_us = revolution_us;

		for (other = 1; other <= nr; other++) {
			u32 angle_us = wd_angle_us(done_us, revolution_us,
						   other, sector);

			if (other != sector && angle_us < nearest_us)
				nearest_us = angle_us;
		}
		if (nearest_us > *gap_us) {
			*gap_us = nearest_us;
			first = sector;
		}
	}
	return first;
}

/* How many of @values are below @value. */
static unsigned int wd_rank(const u32 *values, unsigned int nr, u32 value)
{
	unsigned int rank = 0;

	while (nr--)
		rank += values[nr] < value;
	return rank;
}

static u32 wd_median(const u32 *values, unsigned int nr)
{
	u32 median = 0;
	unsigned int i;

	for (i = 0; i < nr; i++)
		if (values[i] > median &&
		    wd_rank(values, nr, values[i]) <= nr / 2)
			median = values[i];
	return median;
}

/*
 * The slot time that spaces the rising @angles_us evenly, or 0 if none does. A few
 * may be late, as a timer tick delays an interrupt now and then.
 */
static u32 wd_measure_slot(const u32 *angles_us, unsigned int nr)
{
	u32 samples_us[WD_MAX_SECTORS], slot_us, usual_us;
	unsigned int half = nr / 2, late = 0, exact = 0, i;

	for (i = 0; i + half < nr; i++)
		samples_us[i] = angles_us[i + half] - angles_us[i];
	slot_us = (wd_median(samples_us, nr - half) + half / 2) / half;

	/* Where each of them puts the end of the track */
	for (i = 0; i < nr; i++)
		samples_us[i] = angles_us[i] + (nr - i) * slot_us;
	usual_us = wd_median(samples_us, nr);
	for (i = 0; i < nr; i++) {
		if (samples_us[i] + slot_us / 6 < usual_us ||
		    samples_us[i] > usual_us + slot_us * 3 / 4)
			return 0;
		late += samples_us[i] > usual_us + slot_us / 6;
		exact += wd_distance(samples_us[i], usual_us) <= slot_us / 12;
	}
	return late <= nr / 4 && exact > nr / 2 ? slot_us : 0;
}

bool wd_layout_fit(struct wd_layout *layout, const struct wd_op *op,
		   const u32 *done_us)
{
	u32 revolution_us = wd_measure_revolution(done_us), gap_us, slot_us;
	unsigned int nr = op->geometry.sectors, sector, first, slot;
	u32 angles_us[WD_MAX_SECTORS], sorted_us[WD_MAX_SECTORS];

	memset(layout, 0, sizeof(*layout));
	if (!revolution_us || nr < 2)
		return false;
	first = wd_find_index(done_us, nr, revolution_us, &gap_us);
	if (gap_us > revolution_us / 4)
		return false;

	for (sector = 1; sector <= nr; sector++)
		angles_us[sector - 1] = wd_angle_us(done_us, revolution_us,
						    first, sector);
	for (sector = 1; sector <= nr; sector++) {
		slot = wd_rank(angles_us, nr, angles_us[sector - 1]);
		if (layout->order[slot])
			return false;
		layout->order[slot] = sector;
		layout->slot_of[sector] = slot;
		sorted_us[slot] = angles_us[sector - 1];
	}
	slot_us = wd_measure_slot(sorted_us, nr);
	if (!slot_us || (nr - 1) * slot_us >= revolution_us)
		return false;

	layout->revolution_us = revolution_us;
	layout->slot_us = slot_us;
	layout->index_us = done_us[0] - layout->slot_of[1] * slot_us;
	layout->nr_slots = nr;
	layout->nr_heads = op->geometry.heads;
	layout->cylinder = op->cylinder;
	layout->head = op->head;
	return true;
}

bool wd_layout_in_phase(const struct wd_layout *layout, u32 time_us)
{
	return time_us - layout->index_us <
	       WD_PHASE_TURNS * layout->revolution_us;
}

unsigned int wd_layout_shift(const struct wd_layout *layout, int cylinder,
			     int head)
{
	int per_cylinder = layout->cylinder_skew +
			   (layout->nr_heads - 1) * layout->head_skew;
	int shift = layout->shift +
		    (cylinder - layout->cylinder) * per_cylinder +
		    (head - layout->head) * layout->head_skew;

	shift %= layout->nr_slots;
	return shift < 0 ? shift + layout->nr_slots : shift;
}

/* The track of @op has turned out to have @shift. */
static bool wd_note_shift(struct wd_layout *layout, const struct wd_op *op,
			  unsigned int shift)
{
	unsigned int nr = layout->nr_slots;
	unsigned int skew = (shift + nr - layout->shift) % nr;
	int tracks = (op->cylinder - layout->cylinder) * layout->nr_heads +
		     op->head - layout->head;

	if (tracks == 1 && op->head)
		layout->head_skew = skew;
	else if (tracks == 1)
		layout->cylinder_skew = skew;
	layout->cylinder = op->cylinder;
	layout->head = op->head;
	layout->shift = shift;
	return tracks || !skew;
}

static void wd_note_drift(struct wd_layout *layout, s32 late_us, u32 turns)
{
	layout->drift_us += late_us;
	layout->drift_turns += turns;
	if (layout->drift_turns < WD_DRIFT_TURNS)
		return;
	layout->revolution_us += layout->drift_us / (s32)layout->drift_turns;
	layout->drift_us = 0;
	layout->drift_turns = 0;
}

/* @sector has ended at an angle where the layout does not have it. */
static bool wd_misfit(struct wd_layout *layout, unsigned int sector)
{
	layout->misfit_score += WD_MISFIT_WEIGHT;
	if (layout->misfit_score > WD_MAX_MISFIT_SCORE ||
	    ++layout->nr_outliers[sector] > WD_MAX_OUTLIERS)
		layout->revolution_us = 0;
	return false;
}

static bool wd_locate(struct wd_layout *layout, const struct wd_op *op,
		      unsigned int sector, unsigned int expected, u32 *done_us)
{
	u32 half_us = layout->slot_us / 2, nr = layout->nr_slots;
	u32 since_us = *done_us - layout->index_us + half_us;
	u32 turns = since_us / layout->revolution_us;
	u32 angle_us = since_us % layout->revolution_us;
	u32 slot = angle_us / layout->slot_us;
	u32 shift = (slot + nr - layout->slot_of[sector]) % nr;
	s32 late_us = (s32)(angle_us % layout->slot_us - half_us);
	s32 most_us = (s32)(WD_MAX_LATE_US + turns * WD_MAX_LATE_PER_TURN_US);

	if (slot >= nr ||
	    wd_distance(late_us + half_us, half_us) > half_us / 2 ||
	    !wd_note_shift(layout, op, shift))
		return wd_misfit(layout, sector);
	/*
	 * A new skew may also be a clock that stood still, as the PIT does
	 * while its own interrupt waits behind the card's.
	 */
	if (shift != expected)
		return false;

	layout->nr_outliers[sector] = 0;
	/* An interrupt can be late, but never early. */
	if (late_us > most_us) {
		*done_us -= late_us - most_us;
		late_us = most_us;
	}
	wd_note_drift(layout, late_us, turns);
	layout->index_us = *done_us - slot * layout->slot_us;
	return true;
}

bool wd_layout_observe(struct wd_layout *layout, const struct wd_op *op,
		       unsigned int sector, u32 *done_us)
{
	unsigned int shift;

	if (!layout->revolution_us)
		return false;
	shift = wd_layout_shift(layout, op->cylinder, op->head);
	if (wd_layout_in_phase(layout, *done_us))
		return wd_locate(layout, op, sector, shift, done_us);

	layout->index_us = *done_us - wd_layout_slot(layout, shift, sector) *
					      layout->slot_us;
	wd_note_shift(layout, op, shift);
	return false;
}

/* Each sector must lie a stride after the last, or in the next free slot. */
unsigned int wd_layout_interleave(const struct wd_layout *layout)
{
	unsigned int nr = layout->nr_slots, slot = layout->slot_of[1], sector;
	unsigned int stride = wd_layout_stride(layout);

	for (sector = 2; sector <= nr; sector++) {
		slot = (slot + stride) % nr;
		while (layout->order[slot] < sector)
			slot = (slot + 1) % nr;
		if (layout->order[slot] != sector)
			return 0;
	}
	return stride;
}
