// SPDX-License-Identifier: GPL-2.0-only
/* One track of a format: its table, its marks, and the FORMAT. */
#include "lib/format/format.h"
#include "lib/guard/guard.h"

u64 format_table(const struct format *format, unsigned int track, u8 *order)
{
	const struct track_state *state = format_state(format, track);
	const struct disk *disk = format->disk;
	unsigned int sectors = disk->geometry.sectors;
	u64 slots = state->old_slots;

	/* Under another card's gaps, a slot lay up to half a slot away. */
	if (format->slot_us && pitch_differs(format->slot_us, state->slot_us))
		slots |= slots << 1 | slots >> 1;
	interleave_track(&disk->geometry, &format->spacing,
			 TRACK_ARGS(disk, track), order);
	return sectors_in_slots(order, sectors, slots | state->failed_slots) |
	       defects_to_mark(&format->defects, TRACK_ARGS(disk, track),
			       sectors, format->by_sector ? order : NULL);
}

bool format_near_edge(const struct format *format, unsigned int track)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int cylinder = track / heads;

	if (format->first && cylinder < format->first / heads + MAX_SEEK_ERROR)
		return true;
	return cylinder + MAX_SEEK_ERROR > format->last / heads &&
	       format->last + 1 < usable_cylinders(format->disk) * heads;
}

unsigned int format_cylinder_end(const struct format *format,
				 unsigned int track)
{
	unsigned int heads = format->disk->geometry.heads;
	unsigned int end = (track / heads + 1) * heads;

	return end <= format->last ? end : format->last + 1;
}

int format_track(struct format *format, unsigned int track)
{
	struct track_state *state = format_state(format, track);
	u8 order[WD_MAX_SECTORS];
	const struct format_request request = {
		.track = track,
		.order = order,
		.marks = format_table(format, track, order),
		.ids = state->ids,
		.amid_data = format_near_edge(format, track),
	};

	format->written = true;
	if (track_format(&format->locator, &request))
		return -1;
	state->ids = whole_track(format->disk);
	return 0;
}

int format_may_go_on(const struct format *format, struct problem *problem)
{
	return interrupted() ? failure(problem, "%s: interrupted",
				       format->disk->dev->name) :
			       0;
}
