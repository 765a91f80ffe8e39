// SPDX-License-Identifier: GPL-2.0-only
/*
 * The request queue of a disk. It is shallow, so that the I/O scheduler does
 * the long-term ordering. queue_rq only lists a request: the worker sweeps up
 * the disk, and serves every request that begins on a track in one batch. One
 * that goes on past the track comes back for more.
 *
 * Each disk has its own tags and worker, so neither waits for the other's drive.
 */
#include <linux/kthread.h>
#include <linux/slab.h>

#include "driver.h"

/* Enough to shorten the seeks, and to see some tracks ahead of a reader. */
#define WD_QUEUE_DEPTH 16
/* The sweep takes a request ahead of one that was due so much earlier. */
#define WD_REORDER_WINDOW HZ
/* Somebody waits for each read, so a write is due only after this. */
#define WD_WRITE_DELAY	 (5 * HZ)
#define WD_READY_RECHECK (HZ / 10)

struct wd_request {
	unsigned long due;
};

static unsigned long wd_due(struct request *rq)
{
	return ((struct wd_request *)blk_mq_rq_to_pdu(rq))->due;
}

/*
 * The next request ahead of the sweep, of those in the window. However late they
 * all are, they stay in the order of the disk.
 */
static struct request *wd_pick(struct wd_queue *queue)
{
	struct request *rq, *best;
	unsigned long limit;

	best = list_first_entry(&queue->pending, struct request, queuelist);
	list_for_each_entry(rq, &queue->pending, queuelist)
		if (time_before(wd_due(rq), wd_due(best)))
			best = rq;
	limit = wd_due(best) + WD_REORDER_WINDOW;

	/* The distances are unsigned, so those behind the sweep come last. */
	list_for_each_entry(rq, &queue->pending, queuelist)
		if (time_before_eq(wd_due(rq), limit) &&
		    blk_rq_pos(rq) - queue->cursor <
			    blk_rq_pos(best) - queue->cursor)
			best = rq;
	return best;
}

static int wd_worker(void *data)
{
	struct wd_disk *disk = data;
	struct wd_queue *queue = &disk->queue;

	/* It runs for microseconds, and being late costs a revolution. */
	sched_set_fifo_low(current);

	while (!kthread_should_stop()) {
		struct request *rq;

		spin_lock_irq(&queue->lock);
		list_splice_tail_init(&queue->incoming, &queue->pending);
		spin_unlock_irq(&queue->lock);

		if (list_empty(&queue->pending)) {
			wait_event_idle(queue->wait,
					!list_empty(&queue->incoming) ||
						kthread_should_stop());
			continue;
		}
		rq = wd_pick(queue);
		queue->cursor = blk_rq_pos(rq);
		if (!wd_serve_track(disk, rq))
			schedule_timeout_idle(WD_READY_RECHECK);
		cond_resched();
	}
	return 0;
}

static void wd_commit_rqs(struct blk_mq_hw_ctx *hctx)
{
	struct wd_disk *disk = hctx->queue->queuedata;

	wake_up(&disk->queue.wait);
}

static blk_status_t wd_queue_rq(struct blk_mq_hw_ctx *hctx,
				const struct blk_mq_queue_data *bd)
{
	struct wd_request *request = blk_mq_rq_to_pdu(bd->rq);
	struct wd_disk *disk = hctx->queue->queuedata;
	struct wd_queue *queue = &disk->queue;
	unsigned long flags;

	switch (req_op(bd->rq)) {
	case REQ_OP_READ:
		request->due = jiffies;
		break;
	case REQ_OP_WRITE:
		request->due = jiffies + WD_WRITE_DELAY;
		break;
	default:
		return BLK_STS_NOTSUPP;
	}

	/* The core bounds each wait, so there is no timeout handler. */
	blk_mq_start_request(bd->rq);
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

int wd_queue_init(struct wd_disk *disk, const char *name)
{
	struct wd_queue *queue = &disk->queue;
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

	queue->worker = kthread_run(wd_worker, disk, WD_NAME "-%s", name);
	if (IS_ERR(queue->worker)) {
		err = PTR_ERR(queue->worker);
		goto free_tag_set;
	}
	return devm_add_action_or_reset(disk->ctrl->dev, wd_queue_exit, queue);

free_tag_set:
	blk_mq_free_tag_set(set);
free_track:
	kvfree(queue->track);
	return err;
}
