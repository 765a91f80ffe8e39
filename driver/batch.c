// SPDX-License-Identifier: GPL-2.0-only
/*
 * One track's worth of requests, from their bios to the core and back. A bio
 * has one status, so a bad sector fails its own bio, and no other.
 */
#include <linux/highmem.h>

#include "driver.h"

/* Sectors are numbered from 1 here, as on the track; masks have a bit each. */
struct wd_batch {
	struct wd_queue *queue;
	struct wd_disk *disk;
	sector_t first_lba;
	unsigned int nr_sectors; /* of the track */
	bool write;

	struct request *requests[WD_MAX_SECTORS];
	unsigned int nr_requests;
	u64 wanted;
	u64 bio_starts;
	u64 speculative; /* wanted only by REQ_RAHEAD bios */
	u64 good;
};

/* The part of @count sectors from @lba that lies on the track. */
static u64 wd_span(const struct wd_batch *batch, sector_t lba,
		   unsigned int count)
{
	sector_t offset = lba - batch->first_lba;

	if (offset >= batch->nr_sectors)
		return 0;
	count = min_t(uint, count, batch->nr_sectors - offset);
	return WD_TRACK_MASK(count) << offset;
}

static u64 wd_bio_span(const struct wd_batch *batch, struct bio *bio)
{
	return wd_span(batch, bio->bi_iter.bi_sector, bio_sectors(bio));
}

static void wd_copy_bio(const struct wd_batch *batch, struct bio *bio, u64 span)
{
	u8 *data = wd_sector_data(batch->queue->track, wd_lowest_bit(span));
	struct bvec_iter iter, start = bio->bi_iter;
	struct bio_vec bvec;

	start.bi_size = wd_count_bits(span) * WD_SECTOR_SIZE;
	__bio_for_each_segment(bvec, bio, iter, start) {
		if (batch->write)
			memcpy_from_bvec(data, &bvec);
		else
			memcpy_to_bvec(&bvec, data);
		data += bvec.bv_len;
	}
}

/* A request that overlaps the batch waits for the next one. */
static void wd_batch_add(struct wd_batch *batch, struct request *rq)
{
	u64 span = wd_span(batch, blk_rq_pos(rq), blk_rq_sectors(rq));
	struct bio *bio;

	if (!span || (span & batch->wanted) ||
	    op_is_write(req_op(rq)) != batch->write)
		return;
	batch->requests[batch->nr_requests++] = rq;
	batch->wanted |= span;

	__rq_for_each_bio(bio, rq) {
		span = wd_bio_span(batch, bio);
		if (!span)
			break;
		batch->bio_starts |= WD_SECTOR_BIT(wd_lowest_bit(span));
		if (batch->write)
			wd_copy_bio(batch, bio, span);
		else if (bio->bi_opf & REQ_RAHEAD)
			batch->speculative |= span;
	}
}

/* The sectors that share a bio with @sector. */
static u64 wd_same_bio(const struct wd_batch *batch, unsigned int sector)
{
	unsigned int first = fls64(batch->bio_starts & WD_TRACK_MASK(sector)) -
			     1;
	unsigned int end = wd_next_sector(batch->bio_starts, sector);

	return WD_TRACK_MASK((end ?: batch->nr_sectors + 1) - first)
	       << (first - 1);
}

static void wd_log_failure(const struct wd_batch *batch, unsigned int sector)
{
	const struct wd_op *op = &batch->queue->op;
	const struct wd_result *result = &op->result[sector];
	unsigned int remedy, length = 0;
	char tried[80] = "";

	for (remedy = 0; remedy < WD_NR_REMEDIES; remedy++)
		if (result->tried & BIT(remedy))
			length += scnprintf(tried + length,
					    sizeof(tried) - length, ", %s",
					    wd_remedy_names[remedy]);
	dev_err_ratelimited(
		batch->disk->ctrl->dev,
		"%s: cannot %s C/H/S %u/%u/%u (sector %llu): %s (attempts: %u%s)\n",
		batch->disk->gendisk->disk_name,
		batch->write ? "write" : "read", op->cylinder, op->head, sector,
		batch->first_lba + sector - 1, wd_fault_texts[result->fault],
		result->attempts, tried);
}

/* Returns the sectors that are still worth an attempt. */
static u64 wd_collect_results(struct wd_batch *batch)
{
	const struct wd_op *op = &batch->queue->op;
	u64 left = op->sectors;
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors) {
		const struct wd_result *result = &op->result[sector];
		u64 bit = WD_SECTOR_BIT(sector);

		if (!result->attempts)
			continue;
		left &= ~bit;
		if (!result->fault) {
			batch->good |= bit;
			continue;
		}
		/* Whoever needs what was read ahead will ask again. */
		if (!(batch->speculative & bit))
			wd_log_failure(batch, sector);
		/* Spare the drive the rest of a bio that is lost anyway. */
		if (!batch->write)
			left &= ~wd_same_bio(batch, sector);
	}
	return op->fault ? 0 : left;
}

/* The whole tracks after this one that pending requests will read. */
static u8 wd_more_tracks(const struct wd_batch *batch)
{
	u32 end = batch->first_lba + batch->nr_sectors, start = end;
	struct request *rq;

	list_for_each_entry(rq, &batch->queue->pending, queuelist)
		if (req_op(rq) == REQ_OP_READ && blk_rq_pos(rq) <= end)
			end = max_t(u32, end,
				    blk_rq_pos(rq) + blk_rq_sectors(rq));
	end = min(end, wd_capacity(&batch->disk->geometry));
	return min_t(u32, (end - start) / batch->nr_sectors, U8_MAX);
}

/* Returns false if the drive is not ready yet. */
static bool wd_run_batch(struct wd_batch *batch, u32 track)
{
	struct wd_op *op = &batch->queue->op;
	struct wd_disk *disk = batch->disk;

	op->code = batch->write ? WD_OP_WRITE : WD_OP_READ;
	op->max_failures = 1;
	op->geometry = disk->geometry;
	op->cylinder = track / disk->geometry.heads;
	op->head = track % disk->geometry.heads;
	op->no_recovery = batch->speculative;
	op->more_tracks = wd_more_tracks(batch);

	for (op->sectors = batch->wanted; op->sectors;
	     op->sectors = wd_collect_results(batch)) {
		wd_run(disk, op, batch->queue->track);
		if (op->fault == WD_FAULT_NOT_READY)
			return false;
	}
	return true;
}

/* Complete the first @bytes of @rq. Returns whether anything is left of it. */
static bool wd_advance(struct request *rq, blk_status_t status,
		       unsigned int bytes)
{
	/* wd_log_failure() has reported it. */
	if (status)
		rq->rq_flags |= RQF_QUIET;
	if (blk_update_request(rq, status, bytes))
		return true;
	list_del_init(&rq->queuelist);
	__blk_mq_end_request(rq, status);
	return false;
}

static void wd_complete(const struct wd_batch *batch, struct request *rq)
{
	blk_status_t status;
	unsigned int bytes;

	do {
		u64 span = wd_bio_span(batch, rq->bio);

		if (!span)
			return;
		bytes = wd_count_bits(span) * WD_SECTOR_SIZE;
		status = span & ~batch->good ? BLK_STS_IOERR : BLK_STS_OK;
		if (!batch->write && status)
			bytes = rq->bio->bi_iter.bi_size;
		else if (!batch->write)
			wd_copy_bio(batch, rq->bio, span);
	} while (wd_advance(rq, status, bytes));
}

/*
 * Serve the track on which @first begins, for all requests that can share it.
 * Returns false, with all of them still pending, if the drive is not ready yet.
 * The geometry is stable: it changes only while the queue is frozen.
 */
bool wd_serve_track(struct wd_disk *disk, struct request *first)
{
	struct wd_queue *queue = &disk->queue;
	struct wd_batch batch = {
		.queue = queue,
		.disk = disk,
		.nr_sectors = disk->geometry.sectors,
		.write = op_is_write(req_op(first)),
	};
	struct request *rq;
	unsigned int i;
	u32 track;

	/* A partition can outlive the geometry that had room for it. */
	if (blk_rq_pos(first) >= wd_capacity(&disk->geometry)) {
		wd_advance(first, BLK_STS_IOERR, blk_rq_bytes(first));
		return true;
	}
	track = (u32)blk_rq_pos(first) / batch.nr_sectors;
	batch.first_lba = track * batch.nr_sectors;

	wd_batch_add(&batch, first);
	list_for_each_entry(rq, &queue->pending, queuelist)
		wd_batch_add(&batch, rq);
	if (!wd_run_batch(&batch, track))
		return false;
	for (i = 0; i < batch.nr_requests; i++)
		wd_complete(&batch, batch.requests[i]);
	return true;
}
