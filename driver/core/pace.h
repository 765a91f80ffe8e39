/* SPDX-License-Identifier: GPL-2.0-only */
/* How fast card, drive and host turn out to be. No figure is assumed. */
#ifndef WD_CORE_PACE_H
#define WD_CORE_PACE_H

#include "layout.h"

/* One for each seek of up to 7 cylinders, then one for every 8 more. */
#define WD_NR_GAUGES (8 + WD_MAX_CYLINDERS / 8)

/**
 * struct wd_gauge - how soon after a decision the wanted sector can end
 * @missed_us: the longest notice that was too short
 * @caught_us: the shortest that was enough; 0 if there has been none
 * @coarse: it serves seeks of several lengths, so that its bounds never meet
 * @calm: commands since a bound moved; the more, the lower the next aim
 * @debt: rises with each miss that contradicts @caught_us, and falls with hits
 * @age: counts commands round; now and then the bounds are put to the test
 */
struct wd_gauge {
	u32 missed_us;
	u32 caught_us;
	bool coarse;
	u8 calm;
	u16 debt;
	u16 age;
};

enum wd_style {
	WD_STYLE_ASCENDING, /* in logical order, from the best start */
	WD_STYLE_GREEDY, /* always the sector that can be had soonest */
	WD_STYLE_ONWARD, /* in logical order, a READ always in flight */
	WD_NR_STYLES
};

/**
 * struct wd_pace - the timing of reads, or of writes
 * @gauges: by the length of the seek
 * @hop: from the end of one command to a sector of the same track
 * @streams: a multi-sector command catches each sector as it first comes
 * @style: the one in use
 * @track_us: what a whole track costs in each style
 * @hope_us: the least that it could cost in each
 * @epoch_us: the cost of the tracks since the last choice of style
 * @epoch_tracks: how many those are
 * @epochs: counts round; once a round, the other styles are given a chance
 * @excused: tracks in a row that were left out
 */
struct wd_pace {
	struct wd_gauge gauges[WD_NR_GAUGES];
	struct wd_gauge hop;
	bool streams;
	enum wd_style style;
	u32 track_us[WD_NR_STYLES];
	u32 hope_us[WD_NR_STYLES];
	u32 epoch_us;
	u8 epoch_tracks;
	u8 epochs;
	u8 excused;
};

struct wd_gauge *wd_pace_gauge(struct wd_pace *pace, unsigned int from,
			       unsigned int to);

/* The notice to give: between the bounds, until they have met. */
u32 wd_gauge_aim(const struct wd_gauge *gauge, const struct wd_layout *layout);
/* A sector ended @took_us after the decision. True if a miss was news. */
bool wd_gauge_update(struct wd_gauge *gauge, const struct wd_layout *layout,
		     u32 took_us, bool may_be_cached);

/* A new layout, whose sectors took @span_us in logical order. */
void wd_pace_restart(struct wd_pace *pace, const struct wd_layout *layout,
		     u32 span_us, bool writing);
/* The @count sectors of one command ended over @span_us. */
void wd_pace_note_run(struct wd_pace *pace, const struct wd_layout *layout,
		      unsigned int count, u32 span_us);
/* A whole track cost @took_us; @explored if a gauge paid for a lesson in it. */
void wd_pace_note_track(struct wd_pace *pace, const struct wd_layout *layout,
			u32 took_us, bool explored);

#endif
