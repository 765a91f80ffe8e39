// SPDX-License-Identifier: GPL-2.0-only
/* How fast card, drive and host turn out to be. No figure is assumed. */
#include "pace.h"

/* A gauge stops probing once its bounds are this close. */
#define WD_GAUGE_SLACK_US   16
#define WD_GAUGE_MAX_CALM   10
#define WD_GAUGE_FIRST_AGE  256
#define WD_GAUGE_MAX_AGE    8192
#define WD_MISSES_ON_CREDIT 3

#define WD_EPOCH_TRACKS	  8
#define WD_FIRST_RETRIAL  16
#define WD_RETRIAL_EPOCHS 160
#define WD_MAX_EXCUSED	  2
/* In a shorter run, one late interrupt would decide the matter. */
#define WD_TELLING_RUN 8

struct wd_gauge *wd_pace_gauge(struct wd_pace *pace, unsigned int from,
			       unsigned int to)
{
	unsigned int distance = from > to ? from - to : to - from;
	struct wd_gauge *gauge =
		&pace->gauges[distance < 8 ? distance : 7 + distance / 8];

	gauge->coarse = distance >= 8;
	return gauge;
}

u32 wd_gauge_aim(const struct wd_gauge *gauge, const struct wd_layout *layout)
{
	u32 doubt_us = gauge->caught_us - gauge->missed_us;

	if (!gauge->caught_us)
		return gauge->missed_us + layout->slot_us;
	if (gauge->coarse)
		return doubt_us > 4 * layout->slot_us ?
			       gauge->caught_us - doubt_us / 4 :
			       gauge->caught_us + layout->slot_us;
	if (doubt_us <= 2 * WD_GAUGE_SLACK_US)
		return gauge->caught_us;
	return gauge->missed_us + WD_GAUGE_SLACK_US +
	       (doubt_us / 2 >> gauge->calm);
}

/* Returns whether the bound has moved. */
static bool wd_gauge_missed(struct wd_gauge *gauge,
			    const struct wd_layout *layout, u32 notice_us)
{
	/* A miss costs a revolution, more notice a slot: so many hits pay for one. */
	unsigned int price = layout->nr_slots * 5 / 4;

	/* One late host, or one weak ID, is no reason to slow down. */
	if (gauge->caught_us &&
	    notice_us + WD_GAUGE_SLACK_US >= gauge->caught_us) {
		gauge->debt += price;
		if (gauge->debt <= WD_MISSES_ON_CREDIT * price &&
		    !gauge->coarse)
			return false;
		gauge->caught_us = notice_us + 2 * WD_GAUGE_SLACK_US;
		gauge->debt = 0;
	}
	gauge->missed_us = notice_us;
	gauge->calm = 0;
	return true;
}

/*
 * A sector that ends @took_us after the decision shows that so much notice is
 * enough, and that a revolution less was not.
 */
bool wd_gauge_update(struct wd_gauge *gauge, const struct wd_layout *layout,
		     u32 took_us, bool may_be_cached)
{
	u32 known_us = layout->revolution_us + gauge->missed_us;
	bool news = false;

	if (took_us > known_us) {
		news = wd_gauge_missed(gauge, layout,
				       took_us - layout->revolution_us);
	} else if (took_us > known_us - layout->slot_us / 8) {
		/* The layout is a little off, and would lead there again. */
		wd_gauge_missed(gauge, layout,
				gauge->missed_us + WD_GAUGE_SLACK_US);
	} else {
		gauge->debt -= gauge->debt > 0;
		gauge->calm += gauge->calm < WD_GAUGE_MAX_CALM;
	}

	if (!may_be_cached &&
	    (!gauge->caught_us || took_us < gauge->caught_us)) {
		gauge->caught_us = took_us;
		gauge->calm = 0;
		if (gauge->missed_us >= took_us)
			gauge->missed_us = took_us - 1;
	}
	/* The first bounds may rest on one stroke of bad luck. */
	gauge->age = (gauge->age + 1) % WD_GAUGE_MAX_AGE;
	if (!gauge->age || gauge->age == WD_GAUGE_FIRST_AGE) {
		gauge->calm = 0;
		gauge->missed_us /= 2;
	}
	return news;
}

void wd_pace_note_run(struct wd_pace *pace, const struct wd_layout *layout,
		      unsigned int count, u32 span_us)
{
	u32 hop_us;

	if (count < WD_TELLING_RUN)
		return;
	hop_us = wd_layout_stride(layout) * layout->revolution_us /
		 layout->nr_slots;
	pace->streams = span_us / (count - 1) <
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

/* Each style starts out at its best, so that one that might win gets a try. */
void wd_pace_restart(struct wd_pace *pace, const struct wd_layout *layout,
		     u32 span_us, bool writing)
{
	/* No host gets a command in between two neighbouring slots. */
	u32 singles_us = 2 * (layout->revolution_us - layout->slot_us);

	pace->hope_us[WD_STYLE_ASCENDING] = span_us;
	pace->hope_us[WD_STYLE_GREEDY] = span_us < singles_us ? span_us :
								singles_us;
	/* A WRITE cannot be left waiting: nothing of it is safe until it ends. */
	pace->hope_us[WD_STYLE_ONWARD] = writing ? ~0U : span_us;
	memcpy(pace->track_us, pace->hope_us, sizeof(pace->track_us));
	pace->epochs = 0;
	pace->streams = false;
	wd_pace_note_run(pace, layout, layout->nr_slots, span_us);
	wd_choose_style(pace);
}

void wd_pace_note_track(struct wd_pace *pace, const struct wd_layout *layout,
			u32 took_us, bool explored)
{
	u32 cost_us;

	if (explored && pace->excused++ < WD_MAX_EXCUSED)
		return;
	pace->excused = 0;
	pace->epoch_us += took_us;
	/* Whole cylinders, so that each style has its share of the seeks. */
	if (++pace->epoch_tracks < WD_EPOCH_TRACKS ||
	    pace->epoch_tracks % layout->nr_heads)
		return;

	/* One bad epoch does not unseat a style that has done well. */
	cost_us = pace->epoch_us / pace->epoch_tracks;
	if (pace->track_us[pace->style] != pace->hope_us[pace->style])
		cost_us = (cost_us + 3 * pace->track_us[pace->style]) / 4;
	/* The others first get their second chance when the gauges have settled. */
	pace->epochs = (pace->epochs + 1) % WD_RETRIAL_EPOCHS;
	if (pace->epochs == WD_FIRST_RETRIAL)
		memcpy(pace->track_us, pace->hope_us, sizeof(pace->track_us));
	pace->track_us[pace->style] = cost_us;
	wd_choose_style(pace);
}
