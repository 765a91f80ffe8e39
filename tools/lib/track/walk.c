// SPDX-License-Identifier: GPL-2.0-only
/* Walking over a disk without spending long on heads that show no ID. */
#include "lib/track/track.h"

#define MAX_SKIP_LOG 6

void silence_note(struct silence *silence, unsigned int cylinder,
		  unsigned int head, bool silent)
{
	silence->cylinder[head] = cylinder;
	silence->tracks[head] = silent ? silence->tracks[head] + 1 : 0;
	silence->all_heads = silent ? silence->all_heads + 1 : 0;
}

bool silence_skips(const struct silence *silence, unsigned int cylinder,
		   unsigned int head)
{
	unsigned int count = silence->tracks[head],
		     last = silence->cylinder[head];
	unsigned int distance = cylinder > last ? cylinder - last :
						  last - cylinder;

	return count > 1 &&
	       distance <= BIT(count > MAX_SKIP_LOG ? MAX_SKIP_LOG : count - 1);
}

int sweep_read(const struct disk *disk, struct sweep *sweep, unsigned int track,
	       void *data, struct track_results *results,
	       struct problem *problem)
{
	unsigned int cylinder = track / disk->geometry.heads;
	bool expected = sweep->silence.all_heads <= disk->geometry.heads;

	*results = (struct track_results){ 0 };
	if (track_read(disk, track, whole_track(disk), expected ? ID_TRIES : 1,
		       data, results, problem))
		return -1;
	if (!results->ids && expected && sweep->located != cylinder + 1) {
		sweep->located = cylinder + 1;
		*results = (struct track_results){ 0 };
		if (track_locate(disk, track, problem) ||
		    track_read(disk, track, whole_track(disk), ID_TRIES, data,
			       results, problem))
			return -1;
	}
	silence_note(&sweep->silence, TRACK_ARGS(disk, track), !results->ids);
	return 0;
}

int sweep_read_all(const struct disk *disk, struct sweep *sweep,
		   unsigned int track, struct track_results *results,
		   struct problem *problem)
{
	if (sweep_read(disk, sweep, track, NULL, results, problem))
		return -1;
	if (!results->ids)
		return 0;
	if (track_read(disk, track, whole_track(disk) & ~results->tried, 0,
		       NULL, results, problem))
		return -1;
	/* An ID that was missed once may yet carry a mark. */
	return track_read(disk, track, whole_track(disk) & ~results->ids, 0,
			  NULL, results, problem);
}
