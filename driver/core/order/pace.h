/* SPDX-License-Identifier: GPL-2.0-only */
/* The measured speed of card, drive and host, and the style that suits it. */
#ifndef WD_CORE_PACE_H
#define WD_CORE_PACE_H

#include "rotation.h"

/* One for each seek of up to 7 cylinders, then one for every 8 more. */
#define WD_NR_LEADS (8 + WD_MAX_CYLINDERS / 8)

/*
 * A lead is the time from choosing a sector to the earliest end of one that
 * the card will catch. Hits and misses bound it from both sides.
 */
struct wd_lead {
	u32 missed_us; /* the longest that was too short */
	u32 caught_us; /* the shortest that was enough; 0 if none was */
	bool coarse; /* for seeks of several lengths: its bounds never meet */
	u8 hits_since_change; /* of a bound; the more, the shorter the next try */
	u16 miss_score; /* rises with misses despite caught_us, falls with hits */
	u16 age; /* in commands; wraps, and times the retests of the bounds */
};

/* The ways to order a track. */
enum wd_style {
	WD_STYLE_ASCENDING, /* in logical order, from the best start */
	WD_STYLE_GREEDY, /* always the sector that can be had soonest */
	WD_STYLE_READAHEAD, /* in logical order, with a READ always open */
	WD_NR_STYLES
};

/* The timing of reads, or of writes. An epoch is a few tracks in one style. */
struct wd_pace {
	struct wd_lead leads[WD_NR_LEADS]; /* by the length of the seek */
	struct wd_lead same_track; /* from the end of the last command */
	bool keeps_up; /* a multi-sector command loses no revolution */
	enum wd_style style; /* the one in use */
	u32 track_us[WD_NR_STYLES]; /* what a whole track costs */
	u32 best_case_us[WD_NR_STYLES]; /* the least that it could cost */
	u32 epoch_us; /* the cost of this epoch's tracks */
	u8 epoch_tracks;
	u8 epochs; /* wraps; once a round, the other styles are tried again */
	u8 nr_skipped; /* tracks in a row that were left out of the epoch */
};

struct wd_lead *wd_pace_lead(struct wd_pace *pace, unsigned int from,
			     unsigned int to);

/* The lead to try next: between the bounds, until they have met. */
u32 wd_lead_us(const struct wd_lead *lead, const struct wd_layout *layout);
/* A sector ended @took_us after it was chosen. True if a miss moved a bound. */
bool wd_lead_update(struct wd_lead *lead, const struct wd_layout *layout,
		    u32 took_us, bool may_be_cached);

/* A new layout, whose sectors took @span_us in logical order. */
void wd_pace_restart(struct wd_pace *pace, const struct wd_layout *layout,
		     u32 span_us, bool writing);
/* The @count sectors of one command ended over @span_us. */
void wd_pace_note_run(struct wd_pace *pace, const struct wd_layout *layout,
		      unsigned int count, u32 span_us);
/* A whole track cost @took_us; @lead_grew if that includes probing a lead. */
void wd_pace_note_track(struct wd_pace *pace, const struct wd_layout *layout,
			u32 took_us, bool lead_grew);

#endif
