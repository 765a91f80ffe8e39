/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The driver is written for the newest kernel. This file gives older ones the
 * same forms; each shim goes when its release becomes the oldest supported.
 */
#ifndef WD_COMPAT_H
#define WD_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "wd1003 needs Linux 6.1 or later"
#endif

/* 6.5: open() takes the disk and a mode of its own kind, and release() no mode. */
#ifndef BLK_OPEN_WRITE
#define blk_mode_t	     fmode_t
#define BLK_OPEN_WRITE	     FMODE_WRITE
#define wd_open_target	     block_device
#define wd_open_disk(target) ((target)->bd_disk)
#define wd_release(disk)     wd_release(disk, fmode_t mode)
#else
#define wd_open_target	     gendisk
#define wd_open_disk(target) (target)
#endif

/* 6.9: a queue gets its limits when it is allocated. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 9, 0)
static inline struct gendisk *wd_compat_alloc_disk(struct blk_mq_tag_set *set,
						   struct queue_limits *limits,
						   void *data)
{
	struct gendisk *disk = blk_mq_alloc_disk(set, data);

	if (!IS_ERR(disk)) {
		blk_queue_max_hw_sectors(disk->queue, limits->max_hw_sectors);
		blk_queue_max_segments(disk->queue, limits->max_segments);
	}
	return disk;
}

#undef blk_mq_alloc_disk
#define blk_mq_alloc_disk wd_compat_alloc_disk
#endif

/* 6.11: a queue has to say that it is rotational. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 11, 0)
#define WD_LIMITS_ROTATIONAL
#else
#define WD_LIMITS_ROTATIONAL .features = BLK_FEAT_ROTATIONAL,
#endif

/* 6.14: merging is implied; freezing returns flags for the unfreeze. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define WD_TAG_SET_FLAGS BLK_MQ_F_SHOULD_MERGE

static inline unsigned int wd_compat_freeze(struct request_queue *queue)
{
	blk_mq_freeze_queue(queue);
	return 0;
}

static inline void wd_compat_unfreeze(struct request_queue *queue,
				      unsigned int memflags)
{
	blk_mq_unfreeze_queue(queue);
}

#define blk_mq_freeze_queue   wd_compat_freeze
#define blk_mq_unfreeze_queue wd_compat_unfreeze
#else
#define WD_TAG_SET_FLAGS 0
#endif

/* 6.18: getgeo() takes the disk. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 18, 0)
#define wd_getgeo_target       block_device
#define wd_getgeo_disk(target) ((target)->bd_disk)
#else
#define wd_getgeo_target       gendisk
#define wd_getgeo_disk(target) (target)
#endif

#endif
