/* SPDX-License-Identifier: GPL-2.0-only */
/* A drive, whether it is behind the module, in the model or across a link. */
#ifndef LIB_DEVICE_H
#define LIB_DEVICE_H

#include "core/op.h"
#include "lib/drives/drives.h"

enum dev_mode {
	DEV_READ,
	/* Exclusive: fails if the disk is mounted, busy or read-only. */
	DEV_WRITE,
};

struct dev;

/* What each kind of device supplies. Only @prefetch may be NULL. */
struct dev_ops {
	int (*execute)(struct dev *dev, struct wd_op *op, void *data,
		       struct problem *problem);
	int (*info)(struct dev *dev, struct wd_info *info,
		    struct problem *problem);
	void (*prefetch)(struct dev *dev, const struct wd_op *op);
	u64 (*now_us)(struct dev *dev);
	void (*sleep_us)(struct dev *dev, u32 us);
	void (*close)(struct dev *dev);
};

struct dev {
	const struct dev_ops *ops;
	const char *name; /* as the user gave it */
	enum dev_mode mode;
	struct clock clock; /* dev_now_us(), for progress_start() */
	int fd; /* of /dev/wdX; -1 for the other kinds */

	/*
	 * For each operation that brings none of its own. It starts as the
	 * attached geometry, or unset; changing it does not touch that.
	 */
	struct wd_geometry geometry;
	const struct drive_type *drive; /* if the user named one */
};

/* For the kinds of device. */
void dev_init(struct dev *dev, const struct dev_ops *ops, const char *name,
	      enum dev_mode mode);

struct dev *dev_open(const char *name, enum dev_mode mode,
		     struct problem *problem);
void dev_close(struct dev *dev);
int dev_info(struct dev *dev, struct wd_info *info, struct problem *problem);

/*
 * Run @op, waiting for a drive that is not ready yet. @data is the track's:
 * see wd_sector_data(). Fails only if the operation could not be delivered;
 * what the drive made of it is in op->fault and op->result.
 */
int dev_execute(struct dev *dev, struct wd_op *op, void *data,
		struct problem *problem);

/* The same, but op->fault is a failure too, explained with its cure. */
int dev_run(struct dev *dev, struct wd_op *op, void *data,
	    struct problem *problem);
int dev_explain(const struct dev *dev, enum wd_fault fault,
		struct problem *problem);

/*
 * A hint that the read @op is likely to follow the one that is run next. A
 * slow link lets the drive start on it while the line is still busy.
 */
void dev_prefetch(struct dev *dev, const struct wd_op *op);

/* The drive's time, which in the model is virtual. */
u64 dev_now_us(struct dev *dev);
void dev_sleep_us(struct dev *dev, u32 us);

/* For /dev/wdX: keep udev off the disk; an ioctl that outwaits a brief opener. */
void dev_kernel_lock(struct dev *dev);
int dev_kernel_ioctl(struct dev *dev, unsigned long request, void *argument);

/* For dev_open(), and for the kinds that live in real time. */
struct dev *dev_kernel_open(const char *path, enum dev_mode mode,
			    struct problem *problem);
struct dev *dev_sim_open(const char *path, enum dev_mode mode,
			 struct problem *problem);

#endif
