// SPDX-License-Identifier: GPL-2.0-only
/* A drive's gendisk: adding and removing it, its geometry, and parking. */
#include <linux/hdreg.h>
#include <linux/module.h>

#include "driver.h"

#define WD_MINORS 64

static void wd_disk_configure(struct wd_disk *disk,
			      const struct wd_attach *attach)
{
	struct gendisk *gendisk = disk->gendisk;

	wd_card_lock(disk->ctrl);
	disk->geometry = attach->geometry;
	disk->drive->read_only = attach->flags & WD_ATTACH_READ_ONLY;
	wd_info_update(disk);
	mutex_unlock(&disk->ctrl->lock);

	assign_bit(GD_SUPPRESS_PART_SCAN, &gendisk->state,
		   attach->flags & WD_ATTACH_NO_SCAN);
}

/* No request or cached page from the old geometry may outlast the change. */
void wd_disk_attach(struct wd_disk *disk, const struct wd_attach *attach)
{
	struct gendisk *gendisk = disk->gendisk;
	unsigned int memflags;

	sync_blockdev(gendisk->part0);
	memflags = blk_mq_freeze_queue(gendisk->queue);
	wd_disk_configure(disk, attach);
	blk_mq_unfreeze_queue(gendisk->queue, memflags);

	invalidate_bdev(gendisk->part0);
	set_disk_ro(gendisk, wd_read_only(disk->drive));
	set_capacity_and_notify(gendisk, wd_capacity(&attach->geometry));
}

/* The disk is halted and its queue has stopped, so the worker's op is free. */
static void wd_disk_park(struct wd_disk *disk)
{
	const char *problem = "no geometry is attached";
	struct wd_op *op = &disk->queue.op;
	bool needed;

	mutex_lock(&disk->lock);
	needed = wd_needs_parking(disk->drive);
	mutex_unlock(&disk->lock);
	if (!needed)
		return;

	if (disk->geometry.cylinders) {
		memset(op, 0, sizeof(*op));
		op->code = WD_OP_PARK;
		wd_run(disk, op, NULL);
		if (!op->fault)
			return;
		problem = wd_fault_texts[op->fault];
	}
	dev_warn(disk->ctrl->dev, "%s: the heads are not parked: %s\n",
		 disk->gendisk->disk_name, problem);
}

/* Finish what is queued, hold back what comes later, and park the heads. */
void wd_disk_suspend(struct wd_disk *disk)
{
	struct request_queue *queue = disk->gendisk->queue;
	unsigned int memflags;

	WRITE_ONCE(disk->halted, true);
	memflags = blk_mq_freeze_queue(queue);
	blk_mq_quiesce_queue(queue);
	blk_mq_unfreeze_queue(queue, memflags);
	wd_disk_park(disk);
}

void wd_disk_resume(struct wd_disk *disk)
{
	WRITE_ONCE(disk->halted, false);
	blk_mq_unquiesce_queue(disk->gendisk->queue);
}

static int wd_open(struct wd_open_target *target, blk_mode_t mode)
{
	struct wd_disk *disk = wd_open_disk(target)->private_data;

	return disk->exclusive ? -EBUSY : 0;
}

/* While the disk is exclusive, only its holder has it open. */
static void wd_release(struct gendisk *gendisk)
{
	struct wd_disk *disk = gendisk->private_data;

	WRITE_ONCE(disk->exclusive, false);
}

static int wd_getgeo(struct wd_getgeo_target *target, struct hd_geometry *geo)
{
	struct wd_info info;

	wd_info_get(wd_getgeo_disk(target)->private_data, &info);
	geo->cylinders = info.geometry.cylinders;
	geo->heads = info.geometry.heads;
	geo->sectors = info.geometry.sectors;
	return 0;
}

static void wd_free_disk(struct gendisk *gendisk)
{
	struct wd_disk *disk = gendisk->private_data;

	wd_controller_put(disk->ctrl);
}

static const struct block_device_operations wd_disk_ops = {
	.owner = THIS_MODULE,
	.open = wd_open,
	.release = wd_release,
	.ioctl = wd_ioctl,
	.compat_ioctl = blkdev_compat_ptr_ioctl,
	.getgeo = wd_getgeo,
	.free_disk = wd_free_disk,
};

/* Once the module has gone, nothing would park the heads at shutdown. */
static void wd_disk_remove(void *data)
{
	struct wd_disk *disk = data;

	WRITE_ONCE(disk->halted, true);
	del_gendisk(disk->gendisk);
	wd_disk_park(disk);
	put_disk(disk->gendisk);
}

int wd_disk_add(struct wd_controller *ctrl, unsigned int unit, int major,
		unsigned int index, const struct wd_config *config)
{
	struct queue_limits limits = { .max_hw_sectors = WD_REQUEST_SECTORS,
				       .max_segments = WD_REQUEST_SECTORS,
				       WD_LIMITS_ROTATIONAL };
	struct wd_attach attach = {
		.geometry = config->geometries[unit],
		.flags = config->no_scan ? WD_ATTACH_NO_SCAN : 0,
	};
	const char name[] = { 'w', 'd', 'a' + index, '\0' };
	struct wd_disk *disk = &ctrl->disks[unit];
	struct gendisk *gendisk;
	int err;

	disk->ctrl = ctrl;
	disk->drive = &ctrl->card.drives[unit];
	mutex_init(&disk->lock);
	spin_lock_init(&disk->info_lock);
	disk->info.policy = config->policy;
	disk->info.flags = WD_INFO_PLANNING;
	err = wd_queue_init(disk, name);
	if (err)
		return err;

	gendisk = blk_mq_alloc_disk(&disk->queue.tag_set, &limits, disk);
	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->major = major;
	gendisk->first_minor = index * WD_MINORS;
	gendisk->minors = WD_MINORS;
	gendisk->fops = &wd_disk_ops;
	gendisk->private_data = disk;
	strscpy(gendisk->disk_name, name, DISK_NAME_LEN);

	disk->gendisk = gendisk;
	wd_disk_configure(disk, &attach);
	set_disk_ro(gendisk, wd_read_only(disk->drive));
	set_capacity(gendisk, wd_capacity(&attach.geometry));

	err = device_add_disk(ctrl->dev, gendisk, wd_disk_groups);
	if (err) {
		put_disk(gendisk);
		return err;
	}
	/* free_disk is called only for a disk that was added. */
	kref_get(&ctrl->kref);
	return devm_add_action_or_reset(ctrl->dev, wd_disk_remove, disk);
}
