// SPDX-License-Identifier: GPL-2.0-only
/*
 * The data of marked sectors. Some cards hand it over with their error. Others
 * offer whatever their buffer held, check bytes and all, and nothing in the
 * status tells the two apart. So the buffer is first filled from another track:
 * bytes that stay the same after two such tracks, and are in neither, are the
 * sector's own. A fill pattern proves nothing, and is not worth the reads.
 */
#include "lib/rescue/passes.h"

#define NR_FLUSHES 2
/* With none read, so many show that the card hands nothing over. */
#define MAX_UNREAD 3

struct offer {
	unsigned int nr_check; /* 0 if nothing was offered */
	u8 raw[WD_RAW_SIZE];
};

bool marks_hide_data(const struct rescue *rescue)
{
	return !rescue->symptoms.nr_marks_read &&
	       rescue->symptoms.nr_marks_unread >= MAX_UNREAD;
}

static int read_offer(struct rescue *rescue, u32 track, unsigned int sector,
		      struct offer *offer)
{
	const struct wd_result *result = &rescue->op.result[sector];

	*offer = (struct offer){ 0 };
	rescue->op = track_op(&rescue->disk, WD_OP_READ_LONG, track,
			      WD_SECTOR_BIT(sector));
	if (rescue_execute(rescue))
		return -1;
	if (result->fault != WD_FAULT_BAD_MARK || !result->has_data ||
	    (result->nr_check != 4 && result->nr_check != WD_MAX_CHECK))
		return 0;
	offer->nr_check = result->nr_check;
	memcpy(offer->raw, wd_sector_data(rescue->data, sector),
	       WD_SECTOR_SIZE);
	memcpy(offer->raw + WD_SECTOR_SIZE, result->check, result->nr_check);
	return 0;
}

/* The nearest tracks that read well. False if there are too few. */
static bool find_flush_tracks(const struct rescue *rescue, u32 track,
			      u32 found[NR_FLUSHES])
{
	unsigned int count = 0;
	u32 step;

	for (step = 2; step < 2 * count_tracks(rescue) && count < NR_FLUSHES;
	     step++) {
		u32 other = step & 1 ? track - step / 2 : track + step / 2;

		if (other < count_tracks(rescue) &&
		    rescue_chosen(rescue, other) &&
		    4 * wd_count_bits(rescue_sets(rescue, other).clean) >=
			    3U * shape(rescue)->sectors)
			found[count++] = other;
	}
	return count == NR_FLUSHES;
}

/* Returns 1 if the track read as well as before, 0 if not, or -1. */
static int flush_buffer(struct rescue *rescue, u32 track)
{
	struct track_results seen = { 0 };
	struct wd_op *op = &rescue->op;

	*op = track_op(&rescue->disk, WD_OP_READ, track,
		       rescue_sets(rescue, track).clean);
	if (rescue_execute(rescue))
		return -1;
	track_results_add(&seen, op->result, op->sectors);
	return seen.good == op->sectors;
}

static bool track_holds(const struct rescue *rescue, u32 track, const u8 *data)
{
	u8 saved[WD_SECTOR_SIZE];
	unsigned int sector;

	for (sector = 1; sector <= shape(rescue)->sectors; sector++)
		if (store_read(rescue->store, lba_of(rescue, track, sector),
			       saved) &&
		    !memcmp(saved, data, sizeof(saved)))
			return true;
	return false;
}

static bool is_sound(const struct offer *offer)
{
	return wd_ecc_matches(offer->raw, offer->raw + WD_SECTOR_SIZE,
			      offer->nr_check);
}

/* Equal, or two readings of one damaged sector. */
static bool agree(const struct offer *a, const struct offer *b)
{
	unsigned int i, nr_different = 0;

	for (i = 0; i < WD_RAW_SIZE; i++)
		nr_different += a->raw[i] != b->raw[i];
	if (a->nr_check != b->nr_check || nr_different > WD_RAW_SIZE / 4)
		return false;
	return !nr_different || !is_sound(a) || !is_sound(b);
}

static int keep(struct rescue *rescue, u32 lba, const struct offer *offers)
{
	struct readings *readings = &rescue->store->readings;
	struct sector_history history;
	unsigned int i;

	if (history_load(readings, lba, &history, &rescue->problem))
		return rescue_fail(rescue, END_ERROR);
	for (i = 0; i < NR_FLUSHES; i++)
		if (history_add(readings, &history, offers[i].raw,
				offers[i].raw + WD_SECTOR_SIZE,
				offers[i].nr_check, &rescue->problem))
			return rescue_fail(rescue, END_ERROR);
	rescue->symptoms.nr_marks_read++;
	return rescue_settle(rescue, &history);
}

static int read_marked(struct rescue *rescue, u32 track, unsigned int sector,
		       const u32 flush_tracks[NR_FLUSHES])
{
	struct offer first, offers[NR_FLUSHES];
	unsigned int i;
	bool own;

	if (read_offer(rescue, track, sector, &first))
		return -1;
	own = first.nr_check;
	if (own && !sector_is_distinctive(first.raw))
		return 0;
	for (i = 0; own && i < NR_FLUSHES; i++) {
		int flushed = flush_buffer(rescue, flush_tracks[i]);

		if (flushed <= 0)
			return flushed;
		if (read_offer(rescue, track, sector, &offers[i]))
			return -1;
		own = agree(&offers[i], i ? &offers[i - 1] : &first) &&
		      !track_holds(rescue, flush_tracks[i], offers[i].raw);
	}
	if (own)
		return keep(rescue, lba_of(rescue, track, sector), offers);
	rescue->symptoms.nr_marks_unread++;
	return 0;
}

int marked_track(struct rescue *rescue, const struct pass *pass, u32 track,
		 u64 sectors)
{
	u32 flush_tracks[NR_FLUSHES];
	unsigned int sector;

	if (!find_flush_tracks(rescue, track, flush_tracks))
		return 0;
	wd_for_each_sector(sector, sectors)
		if (!marks_hide_data(rescue) &&
		    read_marked(rescue, track, sector, flush_tracks))
			return -1;
	return 0;
}
