/* SPDX-License-Identifier: GPL-2.0-only */
/* A drive, whether it is behind the module, in the model or across a link. */
#ifndef LIB_DEVICE_H
#define LIB_DEVICE_H

#include "core/op.h"
#include "lib/drives/drives.h"

enum dev_mode {
	DEV_READ,
	/* Fails if the disk is open elsewhere or read-only, and keeps others out. */
	DEV_WRITE,
};

struct dev;

enum dev_capability {
	/* It is a disk of this machine's kernel, with partitions to mount. */
	DEV_CAN_ATTACH = BIT(0),
	/* One operation can follow another within a slot; a link is too slow. */
	DEV_CAN_CHAIN = BIT(1),
};

/* What each kind of device supplies. */
struct dev_ops {
	unsigned int capabilities;
	int (*execute)(struct dev *dev, struct wd_op *op, void *data,
		       struct problem *problem);
	int (*info)(struct dev *dev, struct wd_info *info,
		    struct problem *problem);
	u64 (*now_us)(struct dev *dev);
	void (*sleep_us)(struct dev *dev, u32 us);
	void (*close)(struct dev *dev);

	/* Optional */
	void (*prefetch)(struct dev *dev, const struct wd_op *op);
	/* Whether a write to @file would change the drive. */
	bool (*holds)(const struct dev *dev, const struct stat *file);
};

/* What disk_rotates() has found. */
enum spindle {
	SPINDLE_UNKNOWN,
	SPINDLE_TURNS,
	SPINDLE_NONE,
};

struct dev {
	const struct dev_ops *ops;
	const char *name; /* as the user gave it */
	enum dev_mode mode;
	struct wd_geometry attached; /* when it was opened; may be unset */
	enum spindle spindle;
	const char *cannot_format; /* why not, with the cure; NULL if it can */
	struct clock clock; /* dev_now_us(), for progress_start() */
	/*
	 * Of a far end. An operation's start_us never runs backwards, but it says
	 * nothing of the platters' angle across a change of this count.
	 */
	unsigned int nr_restarts;
};

struct dev *dev_open(const char *name, enum dev_mode mode,
		     struct problem *problem);
void dev_close(struct dev *dev);
int dev_info(struct dev *dev, struct wd_info *info, struct problem *problem);

static inline bool dev_can(const struct dev *dev, enum dev_capability what)
{
	return dev->ops->capabilities & what;
}

/* files_check(), with the drive as a place where no output may lie. */
int dev_check_files(const struct dev *dev, const struct named_file *files,
		    size_t count, struct problem *problem);

/*
 * Run @op, waiting for a drive that is not ready yet. @data is the track's:
 * see wd_sector_data(). Fails only if the operation could not be delivered;
 * what the drive made of it is in op->fault and op->result.
 */
int dev_execute(struct dev *dev, struct wd_op *op, void *data,
		struct problem *problem);

/* The same, but it does not wait. */
int dev_execute_once(struct dev *dev, struct wd_op *op, void *data,
		     struct problem *problem);

/* Like dev_execute(), but op->fault is a failure too, explained with its cure. */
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

/* With DEV_CAN_ATTACH: set the geometry and partitions. @flags: wd_attach_flag. */
int dev_attach(struct dev *dev, const struct wd_geometry *geometry, u32 flags,
	       struct problem *problem);
/*
 * With DEV_CAN_ATTACH: have the kernel read the partition table again. Others
 * can open the disk from then on, so a job that writes does this last.
 */
int dev_reread_partitions(struct dev *dev);

/* module.c: loading the kernel module */

#define PRIMARY_IO	 0x1f0
#define MODULE_MAX_CARDS 2

/* Whatever is left zero keeps the module's default. */
struct module_options {
	unsigned int io[MODULE_MAX_CARDS], nr_io;
	unsigned int irq[MODULE_MAX_CARDS], nr_irq;
	unsigned int ready_timeout_s;
	bool no_scan;
};

/* Lists such as "1f0,170", in hexadecimal, and "14,0". Either may be NULL. */
int module_parse_cards(const char *io, const char *irq,
		       struct module_options *options, struct problem *problem);

bool module_is_loaded(void);
int module_load(const struct module_options *options, struct problem *problem);

/* Find in @ioports, which reads like /proc/ioports, who holds a card's ports. */
bool ports_holder(FILE *ioports, unsigned int io, char *name, size_t size);

/*
 * fingerprint.c: an MFM drive has no serial number, so it is known again by
 * what some of its sectors hold.
 */

struct fingerprint {
	struct wd_geometry geometry;
	u16 cylinder;
	u8 head;
	u64 sectors; /* 0 in an empty fingerprint */
	u32 crcs[WD_MAX_SECTORS + 1];
};

enum match {
	MATCH_UNKNOWN, /* none of its sectors read */
	MATCH_SAME,
	MATCH_DIFFERENT,
};

u32 sector_crc(const u8 *sector);
/* False for a fill pattern, which every disk has. */
bool sector_is_distinctive(const u8 *sector);

/* All the sectors of one fingerprint lie on one track. */
void fingerprint_add(struct fingerprint *print,
		     const struct wd_geometry *geometry, struct chs at,
		     u32 crc);

/* The read that tests @print, and its verdict. @sector: one that differs. */
struct wd_op fingerprint_op(const struct fingerprint *print);
enum match fingerprint_match(const struct fingerprint *print,
			     const struct wd_op *op, void *track,
			     unsigned int *sector);

#endif
