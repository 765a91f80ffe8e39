// SPDX-License-Identifier: GPL-2.0-only
/*
 * The request queue of a card. queue_rq only lists a request, so that the
 * worker sees them all: it sweeps across the disks, and serves every request
 * that begins on a track in one batch. A longer one comes back for more.
 */
#include <linux/kthread.h>
#include <linux/slab.h>

#include "driver.h"

/* Enough for a track of single sectors on each drive. */
#define WD_QUEUE_DEPTH 64
/* The sweep may pass a request over for so long. */
#define WD_MAX_WAIT	 (HZ / 2)
#define WD_READY_RECHECK (HZ / 10)

struct wd_request {
	unsigned long deadline;
};

/* The block layer's requests, in the card's order: by drive, then sector. */
static u64 wd_position(struct request *rq)
{
	struct wd_disk *disk = rq->q->queuedata;

	return (u64)disk->drive->unit << 32 | blk_rq_pos(rq);
}

static bool wd_awaiting_drive(struct wd_disk *disk)
{
	if (disk->not_ready && time_after_eq(jiffies, disk->recheck_at))
		disk->not_ready = false;
	return disk->not_ready;
}

/* The oldest if it is overdue, or else the next one ahead of the sweep. */
static struct request *wd_pick(struct wd_queue *queue)
{
	struct request *rq, *best = NULL;

	list_for_each_entry(rq, &queue->pending, queuelist) {
		struct wd_request *request = blk_mq_rq_to_pdu(rq);

		if (wd_awaiting_drive(rq->q->queuedata))
			continue;
		if (!best && time_after(jiffies, request->deadline))
			return rq;
		/* Unsigned, so that those behind the sweep come last. */
		if (!best || wd_position(rq) - queue->cursor <
				     wd_position(best) - queue->cursor)
			best = rq;
	}
	return best;
}

static int wd_worker(void *data)
{
	struct wd_queue *queue = data;

	/* It runs for microseconds, and being late costs a revolution. */
	sched_set_fifo_low(current);

	while (!kthread_should_stop()) {
		struct request *rq;

		spin_lock_irq(&queue->lock);
		list_splice_tail_init(&queue->incoming, &queue->pending);
		spin_unlock_irq(&queue->lock);

		rq = wd_pick(queue);
		if (rq) {
			struct wd_disk *disk = rq->q->queuedata;

			queue->cursor = wd_position(rq);
			disk->not_ready = !wd_serve_track(queue, rq);
			disk->recheck_at = jiffies + WD_READY_RECHECK;
			cond_resched();
			continue;
		}
		wait_event_idle_timeout(queue->wait,
					!list_empty(&queue->incoming) ||
						kthread_should_stop(),
					list_empty(&queue->pending) ?
						MAX_SCHEDULE_TIMEOUT :
						WD_READY_RECHECK);
	}
	return 0;
}

static void wd_commit_rqs(struct blk_mq_hw_ctx *hctx)
{
	struct wd_disk *disk = hctx->queue->queuedata;

	wake_up(&disk->ctrl->queue.wait);
}

static blk_status_t wd_queue_rq(struct blk_mq_hw_ctx *hctx,
				const struct blk_mq_queue_data *bd)
{
	struct wd_request *request = blk_mq_rq_to_pdu(bd->rq);
	struct wd_disk *disk = hctx->queue->queuedata;
	struct wd_queue *queue = &disk->ctrl->queue;
	unsigned long flags;

	if (req_op(bd->rq) != REQ_OP_READ && req_op(bd->rq) != REQ_OP_WRITE)
		return BLK_STS_NOTSUPP;

	/* The core bounds each wait, so there is no timeout handler. */
	blk_mq_start_request(bd->rq);
	request->deadline = jiffies + WD_MAX_WAIT;
	spin_lock_irqsave(&queue->lock, flags);
	list_add_tail(&bd->rq->queuelist, &queue->incoming);
	spin_unlock_irqrestore(&queue->lock, flags);
	if (bd->last)
		wd_commit_rqs(hctx);
	return BLK_STS_OK;
}

static const struct blk_mq_ops wd_mq_ops = {
	.queue_rq = wd_queue_rq,
	.commit_rqs = wd_commit_rqs,
};

static void wd_queue_exit(void *data)
{
	struct wd_queue *queue = data;

	kthread_stop(queue->worker);
	blk_mq_free_tag_set(&queue->tag_set);
	kvfree(queue->track);
}

int wd_queue_init(struct wd_controller *ctrl)
{
	struct wd_queue *queue = &ctrl->queue;
	struct blk_mq_tag_set *set = &queue->tag_set;
	int err;

	init_waitqueue_head(&queue->wait);
	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->incoming);
	INIT_LIST_HEAD(&queue->pending);
	queue->track = kvmalloc(WD_TRACK_BYTES, GFP_KERNEL);
	if (!queue->track)
		return -ENOMEM;

	set->ops = &wd_mq_ops;
	set->nr_hw_queues = 1;
	set->queue_depth = WD_QUEUE_DEPTH;
	set->numa_node = NUMA_NO_NODE;
	set->cmd_size = sizeof(struct wd_request);
	set->flags = WD_TAG_SET_FLAGS;
	err = blk_mq_alloc_tag_set(set);
	if (err)
		goto free_track;

	queue->worker = kthread_run(wd_worker, queue, "%s",
				    dev_name(ctrl->dev));
	if (IS_ERR(queue->worker)) {
		err = PTR_ERR(queue->worker);
		goto free_tag_set;
	}
	return devm_add_action_or_reset(ctrl->dev, wd_queue_exit, queue);

free_tag_set:
	blk_mq_free_tag_set(set);
free_track:
	kvfree(queue->track);
	return err;
}
