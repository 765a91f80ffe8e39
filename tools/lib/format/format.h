/* SPDX-License-Identifier: GPL-2.0-only */
/* The low-level format of a range of tracks, stage by stage. */
#ifndef LIB_FORMAT_FORMAT_H
#define LIB_FORMAT_FORMAT_H

#include "lib/defects/defects.h"
#include "lib/track/track.h"

/* How far one seek is taken to miss at most, in cylinders. */
#define MAX_SEEK_ERROR 8

/* A flaw stays where it is on the platter, so it is kept by slot. */
struct track_state {
	u64 ids; /* sectors whose ID can confirm the position */
	u64 old_slots; /* marked before */
	u64 failed_slots; /* in verification */
	u32 slot_us; /* of the format that @old_slots refers to */
};

struct format {
	/* The plan */
	const struct disk *disk;
	unsigned int first, last; /* tracks */
	struct spacing spacing;
	unsigned int automatic; /* enum tune_part; cleared once measured */
	struct defect_list defects;
	bool by_sector; /* a listed defect takes its slots, not its track */
	bool forget_marks;
	bool verify;

	/* How it went */
	struct locator locator;
	struct track_state *tracks; /* from @first on */
	struct tuning tuning;
	u32 slot_us; /* of this card's format; 0 if it was not timed */
	unsigned int nr_old_marks;
	unsigned int nr_widened; /* tracks */
	bool written;
	unsigned int resume; /* the first track that is not finished */
	u64 format_us; /* of the format pass alone */
};

static inline struct track_state *format_state(const struct format *format,
					       unsigned int track)
{
	return &format->tracks[track - format->first];
}

/* Reads only: note the marks and IDs. Call format_free() in any case. */
int format_survey(struct format *format, struct problem *problem);
void format_free(struct format *format);

/* After the guards and the survey: the trial, the format and the verifying. */
int format_run(struct format *format, struct problem *problem);

/* The table of a track, and the sectors that are marked in it. */
u64 format_table(const struct format *format, unsigned int track, u8 *order);

/* For the stages. */
int format_track(struct format *format, unsigned int track);
/* Within a few cylinders of tracks that lie outside the range. */
bool format_near_edge(const struct format *format, unsigned int track);
/* One past the range's last track on the cylinder of @track. */
unsigned int format_cylinder_end(const struct format *format,
				 unsigned int track);
int format_check_card(struct format *format, struct problem *problem);
int format_check_heads(struct format *format, struct problem *problem);
int format_measure(struct format *format, struct problem *problem);
int format_verify(struct format *format, struct problem *problem);
int format_may_go_on(const struct format *format, struct problem *problem);

#endif
