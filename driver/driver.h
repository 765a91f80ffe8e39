/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The kernel's side of the driver: what its files share.
 *
 * The lock order is the disk's open_mutex, the queue's freeze, disk->lock,
 * ctrl->lock, then any spinlock.
 */
#ifndef WD_DRIVER_H
#define WD_DRIVER_H

#include <linux/blk-mq.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/wait.h>

#include "compat.h"
#include "core/card/taskfile.h"

#define WD_NAME	     "wd1003"
#define WD_MAX_CARDS 2

/*
 * mq-deadline sends up to 16 writes before it looks at a waiting read, so a
 * request must be short: about a track. The worker joins them up again.
 */
#define WD_REQUEST_SECTORS 16

/* One card, as the module parameters describe it. */
struct wd_config {
	unsigned int io;
	unsigned int irq;
	bool read_only;
	bool no_scan;
	enum wd_policy policy;
	unsigned int ready_timeout_s;
	struct wd_geometry geometries[WD_NR_UNITS];
};

/* The requests of one disk, and the thread that serves them. */
struct wd_queue {
	struct blk_mq_tag_set tag_set;
	struct task_struct *worker;
	wait_queue_head_t wait;
	spinlock_t lock; /* protects @incoming */
	struct list_head incoming;

	/* Used by the worker only */
	struct list_head pending; /* oldest first */
	sector_t cursor; /* how far the sweep has got */
	struct wd_op op;
	u8 *track;
};

struct wd_disk {
	struct wd_controller *ctrl;
	struct wd_drive *drive;
	struct gendisk *gendisk;
	struct wd_queue queue;
	bool exclusive; /* by WD_IOC_LOCK; changes under open_mutex */
	bool halted; /* no ioctl may reach the card */

	struct mutex lock; /* held for one whole operation */

	/* Under the controller's lock */
	bool killable; /* the operation in progress is an ioctl's */
	struct wd_geometry geometry;
	u32 logged; /* a bit for each condition that has been logged */

	spinlock_t info_lock; /* protects the rest; see info.c */
	struct wd_info info;
	bool revive_due;
	bool relearn_due;
};

struct wd_controller {
	struct kref kref; /* held by the device, and by each gendisk */
	struct device *dev;
	unsigned int io;
	unsigned int irq;

	wait_queue_head_t irq_wait;
	spinlock_t irq_lock; /* protects the next three */
	u32 *sleeper_us; /* while set, the handler may use @card */
	bool irq_pending; /* one came at @irq_us, with nobody asleep */
	u32 irq_us;

	struct mutex lock; /* protects @card; a long operation lets go of it */
	atomic_t nr_waiters; /* for @lock */
	struct wd_card card;
	struct wd_taskfile taskfile;
	struct wd_disk disks[WD_NR_UNITS];
};

static inline struct wd_controller *wd_controller_of(struct wd_card *card)
{
	return container_of(card, struct wd_controller, card);
}

/* main.c */
void wd_controller_put(void *ctrl);

/* params.c: returns the number of cards, or an error that it has logged. */
int wd_parse_params(struct wd_config configs[WD_MAX_CARDS]);

/* host.c, queue.c and disk.c: all that these claim is managed by the device. */
int wd_host_init(struct wd_controller *ctrl, const struct wd_config *config);
int wd_queue_init(struct wd_disk *disk, const char *name);
int wd_disk_add(struct wd_controller *ctrl, unsigned int unit, int major,
		unsigned int index, const struct wd_config *config);

/* disk.c */
void wd_disk_attach(struct wd_disk *disk, const struct wd_attach *attach);
void wd_disk_suspend(struct wd_disk *disk);
void wd_disk_resume(struct wd_disk *disk);

/* batch.c */
bool wd_serve_track(struct wd_disk *disk, struct request *first);

/* run.c */
void wd_run_init(struct wd_controller *ctrl);
void wd_card_lock(struct wd_controller *ctrl);
void wd_run(struct wd_disk *disk, struct wd_op *op, void *data);
int wd_run_killable(struct wd_disk *disk, struct wd_op *op, void *data);

/* info.c */
void wd_info_apply(struct wd_disk *disk);
void wd_info_update(struct wd_disk *disk);
void wd_info_get(struct wd_disk *disk, struct wd_info *info);

/* ioctl.c */
int wd_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
	     unsigned long arg);

/* sysfs.c */
extern const struct attribute_group *wd_disk_groups[];

#endif
