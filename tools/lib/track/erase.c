// SPDX-License-Identifier: GPL-2.0-only
/*
 * FORMAT of one track, with proof that the heads are on it: one of its own IDs,
 * one under another head, or a count of steps on a drive whose seeks are sound.
 */
#include "lib/track/track.h"

#define MAX_ROUNDS 12
/* After so many that left no ID, the head is at fault and not the seek. */
#define MAX_COUNTED_FORMATS 2

struct eraser {
	struct locator *locator;
	const struct format_request *request;
	bool examined; /* so the next is known */
	bool has_wrong_ids; /* the track holds another cylinder's */
	unsigned int nr_counted; /* FORMATs that had only the count to go by */
};

/*
 * A FORMAT starts at the index, so an ID late on the track is seen within the
 * wait for it. The lowest sector is tried first. To be wrong loses only time.
 */
int ids_before_index(const struct disk *disk, u64 *ids, struct problem *problem)
{
	struct wd_info info;
	unsigned int late;

	if (dev_info(disk->dev, &info, problem))
		return -1;
	late = info.rotation.order[disk->geometry.sectors * 5 / 6];
	if (late && late <= WD_MAX_SECTORS && (*ids & WD_SECTOR_BIT(late)))
		*ids &= ~WD_TRACK_MASK(late - 1);
	return 0;
}

/* 1 if it was done, 0 if the position is in doubt again, or -1. */
static int send_format(struct locator *locator,
		       const struct format_request *request, u64 ids)
{
	const struct disk *disk = locator->disk;
	struct wd_op op = track_op(disk, WD_OP_FORMAT, request->track, ids);

	memcpy(op.order, request->order, disk->geometry.sectors);
	op.marks = request->marks;
	op.flags |= ids ? 0 : WD_OP_BLIND;
	op.flags |= request->keep_plan ? WD_OP_IN_ORDER : 0;
	/* A drive that was not ready comes back by way of an unproven seek. */
	if (dev_execute_once(disk->dev, &op, NULL, locator->problem))
		return -1;
	if (op.fault == WD_FAULT_NO_ID || op.fault == WD_FAULT_NOT_READY)
		return 0;
	return op.fault ? dev_explain(disk->dev, op.fault, locator->problem) :
			  1;
}

int track_format_blind(struct locator *locator,
		       const struct format_request *request)
{
	return send_format(locator, request, 0);
}

/*
 * With its retries on, a card that misses an ID takes its position from any ID
 * that it does see, and seeks again. Recovery ends with such reads, so they
 * take the heads off a cylinder that has IDs, and leave them on a blank one.
 */
int track_found_by_retries(struct locator *locator, unsigned int track)
{
	const struct disk *disk = locator->disk;
	u8 sector[WD_SECTOR_SIZE];
	int fault;

	if (go_home(locator))
		return -1;
	fault = sector_read(disk, (struct chs){ TRACK_ARGS(disk, track), 1 },
			    WD_POLICY_STUBBORN, sector, locator->problem);
	if (fault > 0 && wd_fault_ends_op(fault))
		return dev_explain(disk->dev, fault, locator->problem);
	return fault < 0 ? -1 : wd_fault_found_id(fault);
}

/* 1 if that head shows the right IDs on a cylinder beside @track, 0 or -1. */
static int neighbour_in_place(struct locator *locator, unsigned int track)
{
	const struct wd_geometry *geometry = &locator->disk->geometry;
	unsigned int heads = geometry->heads;
	int found = track >= heads ? track_is_in_place(locator, track - heads) :
				     0;

	if (found || track / heads + 1 == geometry->cylinders)
		return found;
	return track_is_in_place(locator, track + heads);
}

/* Another cylinder's ID shows in that the card's retries change its count. */
static int find_wrong_ids(struct eraser *eraser)
{
	struct locator *locator = eraser->locator;
	int found, error = 0;

	if (!locator->step_us && time_steps(locator))
		return -1;
	found = track_found_by_retries(locator, eraser->request->track);
	if (found < 0 || (locator->step_us && count_steps(locator, &error)))
		return -1;
	eraser->has_wrong_ids = found || error;
	return 0;
}

/*
 * Another cylinder's IDs may be left from a FORMAT that strayed. But if the
 * head sits beside all its tracks, they belong to data.
 */
static int examine(struct eraser *eraser, enum place place)
{
	struct locator *locator = eraser->locator;
	const struct disk *disk = locator->disk;
	unsigned int track = eraser->request->track;
	int in_place = neighbour_in_place(locator, track);

	eraser->examined = true;
	if (in_place < 0)
		return -1;
	if ((!in_place || place == PLACE_BLANK) && find_wrong_ids(eraser))
		return -1;
	if (in_place || !eraser->has_wrong_ids)
		return 0;
	return failure(
		locator->problem,
		"%s: a seek to track %u/%u seems to end on another cylinder's IDs, so it was not formatted\nThe heads may be out of alignment. Save the disk with 'wdtool rescue', then format all of it.",
		disk->dev->name, TRACK_ARGS(disk, track));
}

/* On a blank cylinder. The next round sees whether the IDs got there. */
static int format_by_count(struct eraser *eraser)
{
	const struct format_request *request = eraser->request;
	struct locator *locator = eraser->locator;
	int result;

	if (eraser->nr_counted &&
	    request->track >= locator->disk->geometry.heads) {
		locator->seeks = SEEKS_UNTESTED;
		result = seeks_are_sound(locator);
		if (result <= 0)
			return result ? -1 :
					heads_are_lost(locator, request->track);
	}
	if (request->amid_data && !eraser->has_wrong_ids)
		result = track_found_by_retries(locator, request->track);
	else
		result = go_home(locator);
	if (result)
		return result < 0 ? -1 : 0;
	result = send_format(locator, request, 0);
	eraser->nr_counted += result > 0;
	return result < 0 ? -1 : 0;
}

/* 1 if the track is formatted, 0 if it takes another round, or -1. */
static int locate_and_format(struct eraser *eraser)
{
	const struct format_request *request = eraser->request;
	struct locator *locator = eraser->locator;
	int place = locate(locator, request->track);

	if (place < 0)
		return -1;
	if (place == PLACE_LOST)
		return heads_are_lost(locator, request->track);
	if (place == PLACE_OWN_ID && eraser->nr_counted > 1)
		notice("%s: a FORMAT of track %u/%u seems to have hit a blank one near it",
		       locator->disk->dev->name,
		       TRACK_ARGS(locator->disk, request->track));
	if (place == PLACE_OWN_ID && !eraser->nr_counted)
		return send_format(locator, request, id_samples(locator->disk));
	if (place == PLACE_OWN_ID || eraser->nr_counted == MAX_COUNTED_FORMATS)
		return 1;
	if (request->amid_data && !eraser->examined) {
		if (examine(eraser, place))
			return -1;
		if (place == PLACE_OTHER_ID)
			return 0;
	}
	return place == PLACE_OTHER_ID ? send_format(locator, request, 0) :
					 format_by_count(eraser);
}

int track_format(struct locator *locator, const struct format_request *request)
{
	struct eraser eraser = { .locator = locator, .request = request };
	int done = request->ids ? send_format(locator, request, request->ids) :
				  0;
	unsigned int round;

	for (round = 0; !done && round < MAX_ROUNDS; round++) {
		/* Or else the driver would RESTORE between proof and FORMAT. */
		if (go_home(locator))
			return -1;
		done = locate_and_format(&eraser);
	}
	locator->blank = 0;
	if (!done)
		return heads_are_lost(locator, request->track);
	return done < 0 ? -1 : 0;
}
