// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which ID to check before each FORMAT. A FORMAT starts and ends at the index,
 * so an ID late on the track is checked within the wait for it; an early one
 * costs a revolution. The old table is predicted from three tracks, and to be
 * wrong about it loses only time.
 */
#include "lib/format/format.h"

/* On fewer, the timing would cost more than it saves. */
#define MIN_CYLINDERS 32

/* @shift is the slot of sector 1, or -1 if @track has no regular table. */
static int find_shift(const struct disk *disk, unsigned int track,
		      unsigned int *interleave, int *shift,
		      struct problem *problem)
{
	struct track_timing timing;
	const u8 *first;

	if (track_time(disk, track, 0, &timing, problem))
		return -1;
	first = memchr(timing.order, 1, disk->geometry.sectors);
	*shift = -1;
	if (timing.anchored && timing.interleave && first) {
		*interleave = timing.interleave;
		*shift = (int)(first - timing.order);
	}
	return 0;
}

static void choose_from(struct format *format, unsigned int base,
			const struct spacing *old, unsigned int shift)
{
	const struct wd_geometry *geometry = &format->disk->geometry;
	unsigned int track, sectors = geometry->sectors;
	unsigned int slot = (sectors * 5 / 6 + sectors - shift) % sectors;
	u8 order[WD_MAX_SECTORS];

	for (track = base; track <= format->last; track++) {
		u64 *ids = &format_state(format, track)->ids;

		interleave_track(geometry, old,
				 TRACK_ARGS(format->disk, track - base), order);
		/* The lowest is tried first. */
		if (*ids & WD_SECTOR_BIT(order[slot]))
			*ids &= ~WD_TRACK_MASK(order[slot] - 1);
	}
}

int format_choose_ids(struct format *format, struct problem *problem)
{
	const struct disk *disk = format->disk;
	unsigned int heads = disk->geometry.heads,
		     sectors = disk->geometry.sectors;
	unsigned int base = (format->first / heads + 1) * heads;
	const unsigned int tracks[] = { base, base + 1, base + heads };
	int shifts[ARRAY_SIZE(tracks)];
	struct spacing old;
	size_t i;

	if (base + MIN_CYLINDERS * heads > format->last)
		return 0;
	for (i = 0; i < ARRAY_SIZE(tracks); i++) {
		if (!format_state(format, tracks[i])->ids)
			return 0;
		if (find_shift(disk, tracks[i], &old.interleave, &shifts[i],
			       problem))
			return -1;
		if (shifts[i] < 0)
			return 0;
	}
	old.head_skew = (shifts[1] + sectors - shifts[0]) % sectors;
	old.cylinder_skew = (shifts[2] + sectors - shifts[0] +
			     (heads - 1) * (sectors - old.head_skew)) %
			    sectors;
	choose_from(format, base, &old, shifts[0]);
	return 0;
}
