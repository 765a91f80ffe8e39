// SPDX-License-Identifier: GPL-2.0-only
/* The measured speed of card, drive and host, and the style that suits it. */
#include "pace.h"

/* A lead is no longer probed once its bounds are this close. */
#define WD_LEAD_SLACK_US     16
#define WD_LEAD_MAX_HITS     10
#define WD_LEAD_FIRST_RETEST 256
#define WD_LEAD_RETEST_EVERY 8192
#define WD_TOLERATED_MISSES  3

#define WD_EPOCH_TRACKS	  8
#define WD_FIRST_RETRIAL  16
#define WD_RETRIAL_EPOCHS 160
#define WD_MAX_SKIPPED	  2
/* In a shorter run, one late interrupt could pass for lost revolutions. */
#define WD_MIN_TIMED_RUN 8

struct wd_lead *wd_pace_lead(struct wd_pace *pace, unsigned int from,
			     unsigned int to)
{
	unsigned int distance = from > to ? from - to : to - from;
	struct wd_lead *lead =
		&pace->leads[distance < 8 ? distance : 7 + distance / 8];

	lead->coarse = distance >= 8;
	return lead;
}

u32 wd_lead_us(const struct wd_lead *lead, const struct wd_layout *layout)
{
	u32 range_us = lead->caught_us - lead->missed_us;

	if (!lead->caught_us)
		return lead->missed_us + layout->slot_us;
	if (lead->coarse)
		return range_us > 4 * layout->slot_us ?
			       lead->caught_us - range_us / 4 :
			       lead->caught_us + layout->slot_us;
	if (range_us <= 2 * WD_LEAD_SLACK_US)
		return lead->caught_us;
	return lead->missed_us + WD_LEAD_SLACK_US +
	       (range_us / 2 >> lead->hits_since_change);
}

/* Returns whether the bound has moved. */
static bool wd_lead_missed(struct wd_lead *lead, const struct wd_layout *layout,
			   u32 lead_us)
{
	/*
	 * A miss costs a revolution and a longer lead costs a slot each time,
	 * so one miss outweighs this many hits.
	 */
	unsigned int weight = layout->nr_slots * 5 / 4;

	/* One late wake-up or one weak ID is no reason to lengthen the lead. */
	if (lead->caught_us && lead_us + WD_LEAD_SLACK_US >= lead->caught_us) {
		lead->miss_score += weight;
		if (lead->miss_score <= WD_TOLERATED_MISSES * weight &&
		    !lead->coarse)
			return false;
		lead->caught_us = lead_us + 2 * WD_LEAD_SLACK_US;
		lead->miss_score = 0;
	}
	lead->missed_us = lead_us;
	lead->hits_since_change = 0;
	return true;
}

/*
 * A sector that ends @took_us after it was chosen shows that this lead is
 * enough, and that one a revolution shorter was not.
 */
bool wd_lead_update(struct wd_lead *lead, const struct wd_layout *layout,
		    u32 took_us, bool may_be_cached)
{
	u32 known_us = layout->revolution_us + lead->missed_us;
	bool moved = false;

	if (took_us > known_us) {
		moved = wd_lead_missed(lead, layout,
				       took_us - layout->revolution_us);
	} else if (took_us > known_us - layout->slot_us / 8) {
		/* The layout is a little off, so this miss would recur. */
		wd_lead_missed(lead, layout,
			       lead->missed_us + WD_LEAD_SLACK_US);
	} else {
		lead->miss_score -= lead->miss_score > 0;
		lead->hits_since_change += lead->hits_since_change <
					   WD_LEAD_MAX_HITS;
	}

	if (!may_be_cached && (!lead->caught_us || took_us < lead->caught_us)) {
		lead->caught_us = took_us;
		lead->hits_since_change = 0;
		if (lead->missed_us >= took_us)
			lead->missed_us = took_us - 1;
	}
	/* A lower bound may rest on one chance delay, so retest it. */
	lead->age = (lead->age + 1) % WD_LEAD_RETEST_EVERY;
	if (!lead->age || lead->age == WD_LEAD_FIRST_RETEST) {
		lead->hits_since_change = 0;
		lead->missed_us /= 2;
	}
	return moved;
}

void wd_pace_note_run(struct wd_pace *pace, const struct wd_layout *layout,
		      unsigned int count, u32 span_us)
{
	u32 hop_us;

	if (count < WD_MIN_TIMED_RUN)
		return;
	hop_us = wd_layout_stride(layout) * layout->revolution_us /
		 layout->nr_slots;
	pace->keeps_up = span_us / (count - 1) <
			 hop_us + layout->revolution_us / 2;
}

static void wd_choose_style(struct wd_pace *pace)
{
	enum wd_style style;

	pace->style = WD_STYLE_ASCENDING;
	for (style = pace->style; style < WD_NR_STYLES; style++)
		if (pace->track_us[style] < pace->track_us[pace->style])
			pace->style = style;
	pace->epoch_us = 0;
	pace->epoch_tracks = 0;
}

/* Each style starts at its best case, so that any that might win is tried. */
void wd_pace_restart(struct wd_pace *pace, const struct wd_layout *layout,
		     u32 span_us, bool writing)
{
	/* No host gets a command in between two neighbouring slots. */
	u32 singles_us = 2 * (layout->revolution_us - layout->slot_us);

	pace->best_case_us[WD_STYLE_ASCENDING] = span_us;
	pace->best_case_us[WD_STYLE_GREEDY] = span_us < singles_us ? span_us :
								     singles_us;
	/* A WRITE cannot be left waiting: nothing of it is safe until it ends. */
	pace->best_case_us[WD_STYLE_READAHEAD] = writing ? ~0U : span_us;
	memcpy(pace->track_us, pace->best_case_us, sizeof(pace->track_us));
	pace->epochs = 0;
	pace->keeps_up = false;
	wd_pace_note_run(pace, layout, layout->nr_slots, span_us);
	wd_choose_style(pace);
}

void wd_pace_note_track(struct wd_pace *pace, const struct wd_layout *layout,
			u32 took_us, bool lead_grew)
{
	u32 cost_us;

	if (lead_grew && pace->nr_skipped++ < WD_MAX_SKIPPED)
		return;
	pace->nr_skipped = 0;
	pace->epoch_us += took_us;
	/* Whole cylinders, so that each style has its share of the seeks. */
	if (++pace->epoch_tracks < WD_EPOCH_TRACKS ||
	    pace->epoch_tracks % layout->nr_heads)
		return;

	/* Smooth the cost, so that one bad epoch does not change the style. */
	cost_us = pace->epoch_us / pace->epoch_tracks;
	if (pace->track_us[pace->style] != pace->best_case_us[pace->style])
		cost_us = (cost_us + 3 * pace->track_us[pace->style]) / 4;
	/* Try the other styles again, first when the leads have settled. */
	pace->epochs = (pace->epochs + 1) % WD_RETRIAL_EPOCHS;
	if (pace->epochs == WD_FIRST_RETRIAL)
		memcpy(pace->track_us, pace->best_case_us,
		       sizeof(pace->track_us));
	pace->track_us[pace->style] = cost_us;
	wd_choose_style(pace);
}
