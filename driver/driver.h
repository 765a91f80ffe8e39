/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's side of the driver: what its files share. */
#ifndef WD_DRIVER_H
#define WD_DRIVER_H

#include <linux/blk-mq.h>
#include <linux/mutex.h>
#include <linux/wait.h>

#include "compat.h"
#include "core/card/taskfile.h"

#define WD_NAME	     "wd1003"
#define WD_MAX_CARDS 2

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

struct wd_disk {
	struct wd_controller *ctrl;
	struct wd_drive *drive;
	struct gendisk *gendisk;

	/* Under the controller's lock */
	struct wd_geometry geometry;
	u32 logged; /* a bit for each condition that has been logged */

	/* Used by the worker only */
	bool not_ready; /* its requests wait until @recheck_at */
	unsigned long recheck_at;
};

/* The requests of both disks, and the thread that serves them. */
struct wd_queue {
	struct blk_mq_tag_set tag_set;
	struct task_struct *worker;
	wait_queue_head_t wait;
	spinlock_t lock; /* protects @incoming */
	struct list_head incoming;

	/* Used by the worker only */
	struct list_head pending; /* oldest first */
	u64 cursor; /* how far the sweep has got */
	struct wd_op op;
	u8 *track;
};

struct wd_controller {
	struct device *dev;
	unsigned int io;
	unsigned int irq;

	wait_queue_head_t irq_wait;
	spinlock_t irq_lock; /* protects the next three */
	u32 *sleeper_us; /* while set, the handler may use @card */
	bool irq_pending; /* one came at @irq_us, with nobody asleep */
	u32 irq_us;

	struct mutex lock; /* held for one operation; protects @card */
	struct wd_card card;
	struct wd_taskfile taskfile;
	struct wd_op parking; /* so that shutdown needs no allocation */
	struct wd_queue queue;
	struct wd_disk disks[WD_NR_UNITS];
};

/* params.c: returns the number of cards, or an error that it has logged. */
int wd_parse_params(struct wd_config configs[WD_MAX_CARDS]);

/* host.c; all that it claims is managed by the device. */
int wd_host_init(struct wd_controller *ctrl, const struct wd_config *config);

/* queue.c */
int wd_queue_init(struct wd_controller *ctrl);

/* batch.c */
bool wd_serve_track(struct wd_queue *queue, struct request *first);

/* disk.c */
int wd_disk_add(struct wd_controller *ctrl, unsigned int unit, int major,
		unsigned int index, const struct wd_config *config);
enum wd_fault wd_disk_execute(struct wd_disk *disk, struct wd_op *op,
			      void *data);
int wd_disk_info(struct wd_disk *disk, struct wd_info *info);
void wd_disk_attach(struct wd_disk *disk, const struct wd_attach *attach);
void wd_disk_park(struct wd_disk *disk);

/* ioctl.c */
int wd_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
	     unsigned long arg);

/* sysfs.c */
extern const struct attribute_group *wd_disk_groups[];

#endif
