// SPDX-License-Identifier: GPL-2.0-only
/* The ioctls: permissions and copying. The core validates an operation's contents. */
#include <linux/capability.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "driver.h"

#define WD_ATTACH_FLAGS (WD_ATTACH_READ_ONLY | WD_ATTACH_NO_SCAN)

static int wd_ioctl_info(struct wd_disk *disk, void __user *argp)
{
	struct wd_info info;

	wd_info_get(disk, &info);
	return copy_to_user(argp, &info, sizeof(info)) ? -EFAULT : 0;
}

/* On success nobody else has the disk open, or can open it until the unlock. */
static int wd_lock_exclusive(struct gendisk *gendisk)
{
	if (mutex_lock_killable(&gendisk->open_mutex))
		return -EINTR;
	if (disk_openers(gendisk) == 1)
		return 0;
	mutex_unlock(&gendisk->open_mutex);
	return -EBUSY;
}

static void wd_unlock_exclusive(struct gendisk *gendisk)
{
	mutex_unlock(&gendisk->open_mutex);
}

static int wd_run_op(struct wd_disk *disk, struct wd_op *op, u8 *data)
{
	int err = wd_run_killable(disk, op, data);

	if (err)
		return err;
	switch (op->fault) {
	case WD_FAULT_INVALID:
		return -EINVAL;
	case WD_FAULT_READ_ONLY:
		return -EROFS;
	default:
		return 0;
	}
}

/* These bypass the page cache, so flush it before and invalidate it after. */
static int wd_run_write(struct wd_disk *disk, struct wd_op *op, u8 *data)
{
	struct gendisk *gendisk = disk->gendisk;
	bool locked = READ_ONCE(disk->exclusive);
	int err;

	if (get_disk_ro(gendisk))
		return -EROFS;
	/* After WD_IOC_LOCK, other opens fail at once and need not wait for us. */
	err = locked ? 0 : wd_lock_exclusive(gendisk);
	if (err)
		return err;
	err = sync_blockdev(gendisk->part0);
	if (!err)
		err = wd_run_op(disk, op, data);
	invalidate_bdev(gendisk->part0);
	if (!locked)
		wd_unlock_exclusive(gendisk);
	return err;
}

static int wd_copy_sectors_out(u8 __user *to, u8 *data, const struct wd_op *op)
{
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors) {
		const u8 *from = wd_sector_data(data, sector);

		if (op->result[sector].has_data &&
		    copy_to_user(to + (from - data), from, WD_SECTOR_SIZE))
			return -EFAULT;
	}
	return 0;
}

/* User memory may lie on this very disk: never touch it with the card locked. */
static int wd_transfer(struct wd_disk *disk, struct wd_ioc_op *request)
{
	u8 __user *user_data = u64_to_user_ptr(request->data);
	struct wd_op *op = &request->op;
	unsigned int size = wd_op_data_size(op);
	u8 *data;
	int err;

	if (request->reserved || request->data_size < size ||
	    request->data_size > WD_TRACK_BYTES)
		return -EINVAL;
	data = op->code == WD_OP_WRITE ? vmemdup_user(user_data, size) :
					 kvzalloc(size, GFP_KERNEL);
	if (IS_ERR_OR_NULL(data))
		return data ? PTR_ERR(data) : -ENOMEM;

	if (wd_op_writes(op))
		err = wd_run_write(disk, op, data);
	else
		err = wd_run_op(disk, op, data);
	if (!err && !wd_op_writes(op))
		err = wd_copy_sectors_out(user_data, data, op);
	kvfree(data);
	return err;
}

static int wd_ioctl_op(struct wd_disk *disk, blk_mode_t mode, void __user *argp)
{
	struct wd_ioc_op *request;
	int err;

	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	request = memdup_user(argp, sizeof(*request));
	if (IS_ERR(request))
		return PTR_ERR(request);

	if (wd_op_writes(&request->op) && !(mode & BLK_OPEN_WRITE))
		err = -EBADF;
	else
		err = wd_transfer(disk, request);
	if (!err && copy_to_user(argp, &request->op, sizeof(request->op)))
		err = -EFAULT;
	kfree(request);
	return err;
}

static int wd_ioctl_attach(struct wd_disk *disk, void __user *argp)
{
	struct wd_attach attach;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (copy_from_user(&attach, argp, sizeof(attach)))
		return -EFAULT;
	if ((attach.flags & ~WD_ATTACH_FLAGS) || attach.reserved)
		return -EINVAL;
	if (memchr_inv(&attach.geometry, 0, sizeof(attach.geometry)) &&
	    wd_geometry_problem(&attach.geometry))
		return -EINVAL;

	err = wd_lock_exclusive(disk->gendisk);
	if (err)
		return err;
	wd_disk_attach(disk, &attach);
	wd_unlock_exclusive(disk->gendisk);
	return 0;
}

static int wd_ioctl_lock(struct wd_disk *disk, blk_mode_t mode, bool lock)
{
	int err;

	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	if (!(mode & BLK_OPEN_WRITE))
		return -EBADF;
	err = wd_lock_exclusive(disk->gendisk);
	if (err)
		return err;
	WRITE_ONCE(disk->exclusive, lock);
	wd_unlock_exclusive(disk->gendisk);
	return 0;
}

int wd_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
	     unsigned long arg)
{
	struct wd_disk *disk = bdev->bd_disk->private_data;
	void __user *argp = (void __user *)arg;

	/* Whoever was given a partition was not given the disk. */
	if (bdev_is_partition(bdev))
		return -ENOTTY;

	switch (cmd) {
	case WD_IOC_INFO:
		return wd_ioctl_info(disk, argp);
	case WD_IOC_OP:
		return wd_ioctl_op(disk, mode, argp);
	case WD_IOC_ATTACH:
		return wd_ioctl_attach(disk, argp);
	case WD_IOC_LOCK:
	case WD_IOC_UNLOCK:
		return wd_ioctl_lock(disk, mode, cmd == WD_IOC_LOCK);
	default:
		return -ENOTTY;
	}
}
