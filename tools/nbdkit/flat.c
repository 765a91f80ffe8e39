// SPDX-License-Identifier: GPL-2.0-only
/* From ranges of bytes to operations on tracks. */
#include "nbdkit/flat.h"

struct flat_disk {
	struct disk disk;
	u8 data[WD_TRACK_BYTES];
	/*
	 * By track, the sectors that recovery has given up. A client answers an
	 * error with smaller reads of the same place, and each would wear it.
	 */
	u64 unreadable[];
};

/* The part of a range that lies on its first track. */
struct piece {
	unsigned int track;
	u32 start, count; /* bytes within the track */
	u64 sectors;
	u64 partial; /* those of them that it does not fill */
};

struct flat_disk *flat_new(const struct disk *disk, struct problem *problem)
{
	size_t tracks = (size_t)disk->geometry.cylinders * disk->geometry.heads;
	struct flat_disk *flat =
		allocate(1, sizeof(*flat) + tracks * sizeof(u64), problem);

	if (flat)
		flat->disk = *disk;
	return flat;
}

u64 flat_size(const struct flat_disk *flat)
{
	return (u64)wd_capacity(&flat->disk.geometry) * WD_SECTOR_SIZE;
}

static struct piece piece_at(const struct flat_disk *flat, u64 offset, u64 end)
{
	u32 size = track_size(&flat->disk);
	struct piece piece = { .track = offset / size, .start = offset % size };
	u32 stop = end - offset < size - piece.start ?
			   piece.start + (end - offset) :
			   size;
	unsigned int first = piece.start / WD_SECTOR_SIZE + 1;
	unsigned int last = (stop - 1) / WD_SECTOR_SIZE + 1;

	piece.count = stop - piece.start;
	piece.sectors = WD_TRACK_MASK(last) & ~WD_TRACK_MASK(first - 1);
	if (piece.start % WD_SECTOR_SIZE)
		piece.partial |= WD_SECTOR_BIT(first);
	if (stop % WD_SECTOR_SIZE)
		piece.partial |= WD_SECTOR_BIT(last);
	return piece;
}

static int sector_failure(const struct flat_disk *flat, unsigned int track,
			  unsigned int sector, const char *why,
			  struct problem *problem)
{
	const struct disk *disk = &flat->disk;

	return failure(problem, "%s: %u/%u/%u (sector %u): %s", disk->dev->name,
		       TRACK_ARGS(disk, track),
		       wd_sector_id(&disk->geometry, sector),
		       track * disk->geometry.sectors + sector - 1, why);
}

static int refuse_unreadable(const struct flat_disk *flat, unsigned int track,
			     u64 sectors, struct problem *problem)
{
	unsigned int sector;

	wd_for_each_sector(sector, sectors & flat->unreadable[track])
		return sector_failure(
			flat, track, sector,
			"it has failed before, and is not tried again",
			problem);
	return 0;
}

/* One failure decides the request, so the rest of the track is spared. */
static struct wd_op flat_op(const struct flat_disk *flat, enum wd_op_code code,
			    unsigned int track, u64 sectors)
{
	struct wd_op op = track_op(&flat->disk, code, track, sectors);

	op.policy = WD_POLICY_DEFAULT;
	op.max_failures = 1;
	if (code == WD_OP_WRITE)
		op.flags |= WD_OP_READ_BACK;
	return op;
}

/* Between the disk and flat->data. */
static int transfer(struct flat_disk *flat, enum wd_op_code code,
		    unsigned int track, u64 sectors, struct problem *problem)
{
	struct wd_op op = flat_op(flat, code, track, sectors);
	unsigned int sector, culprit = 0;

	if (dev_run(flat->disk.dev, &op, flat->data, problem))
		return -1;
	wd_for_each_sector(sector, sectors) {
		const struct wd_result *result = &op.result[sector];

		if (wd_result_good(result)) {
			flat->unreadable[track] &= ~WD_SECTOR_BIT(sector);
			continue;
		}
		if (!culprit || result->attempts)
			culprit = sector;
		/* A timeout is the card's failure, and says nothing of the sector. */
		if (code == WD_OP_READ && result->attempts &&
		    wd_fault_has(result->fault, WD_FAULT_SEARCHED))
			flat->unreadable[track] |= WD_SECTOR_BIT(sector);
	}
	if (!culprit)
		return 0;
	return sector_failure(flat, track, culprit,
			      op.result[culprit].attempts ?
				      wd_fault_texts[op.result[culprit].fault] :
				      "it was not reached",
			      problem);
}

/* On a slow line, the drive reads the next track while this one is sent. */
static void announce(const struct flat_disk *flat, u64 offset, u64 end)
{
	struct piece next = piece_at(flat, offset, end);
	struct wd_op op = flat_op(flat, WD_OP_READ, next.track, next.sectors);

	dev_prefetch(flat->disk.dev, &op);
}

int flat_read(struct flat_disk *flat, void *bytes, u32 count, u64 offset,
	      struct problem *problem)
{
	u64 at, end = offset + count;
	struct piece piece;

	for (at = offset; at < end; at += piece.count) {
		piece = piece_at(flat, at, end);
		if (refuse_unreadable(flat, piece.track, piece.sectors,
				      problem))
			return -1;
	}
	for (at = offset; at < end; at += piece.count) {
		piece = piece_at(flat, at, end);
		if (interrupted())
			return failure(problem, "interrupted");
		if (at + piece.count < end)
			announce(flat, at + piece.count, end);
		if (transfer(flat, WD_OP_READ, piece.track, piece.sectors,
			     problem))
			return -1;
		memcpy((u8 *)bytes + (at - offset), flat->data + piece.start,
		       piece.count);
	}
	return 0;
}

int flat_write(struct flat_disk *flat, const void *bytes, u32 count, u64 offset,
	       struct problem *problem)
{
	u64 at, end = offset + count;
	struct piece piece;

	for (at = offset; at < end; at += piece.count) {
		piece = piece_at(flat, at, end);
		if (piece.partial &&
		    (refuse_unreadable(flat, piece.track, piece.partial,
				       problem) ||
		     transfer(flat, WD_OP_READ, piece.track, piece.partial,
			      problem)))
			return -1;
		memcpy(flat->data + piece.start,
		       (const u8 *)bytes + (at - offset), piece.count);
		if (transfer(flat, WD_OP_WRITE, piece.track, piece.sectors,
			     problem))
			return -1;
	}
	return 0;
}
