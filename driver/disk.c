// SPDX-License-Identifier: GPL-2.0-only
/* A drive's gendisk: adding and removing it, its geometry, and parking. */
#include <linux/hdreg.h>
#include <linux/module.h>

#include "driver.h"

#define WD_MINORS	   64
#define WD_REQUEST_SECTORS 256

/* Each is logged when it begins. */
static const char *const wd_conditions[] = {
	"waiting for the drive to become ready",
	"the drive does not respond; all I/O fails until 'wdtool revive'",
	"write fault; writes fail until 'wdtool revive'",
	"track 0 not found; going by the IDs instead",
	"this is an IDE disk, not an ST-506 drive; libata suits it better",
	"no interrupt arrives; polling (check the card's IRQ, or give irq=0)",
};

static void wd_log_conditions(struct wd_disk *disk)
{
	const struct wd_drive *drive = disk->drive;
	const bool holds[ARRAY_SIZE(wd_conditions)] = {
		drive->state == WD_STATE_WAITING,
		drive->state == WD_STATE_DEAD,
		drive->write_fault,
		drive->no_track0,
		drive->ide && disk->geometry.cylinders,
		drive->card->polling && disk->ctrl->irq,
	};
	u32 logged = 0;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(holds); i++) {
		if (!holds[i])
			continue;
		logged |= BIT(i);
		if (!(disk->logged & BIT(i)))
			dev_warn_ratelimited(disk->ctrl->dev, "%s: %s\n",
					     disk->gendisk->disk_name,
					     wd_conditions[i]);
	}
	disk->logged = logged;
}

/* Every operation passes here, whether from the queue or from an ioctl. */
enum wd_fault wd_disk_execute(struct wd_disk *disk, struct wd_op *op,
			      void *data)
{
	lockdep_assert_held(&disk->ctrl->lock);

	if (!op->geometry.cylinders)
		op->geometry = disk->geometry;
	wd_execute(disk->drive, op, data);
	wd_log_conditions(disk);
	return op->fault;
}

int wd_disk_info(struct wd_disk *disk, struct wd_info *info)
{
	struct wd_controller *ctrl = disk->ctrl;

	if (mutex_lock_killable(&ctrl->lock))
		return -EINTR;
	wd_drive_info(disk->drive, info);
	info->geometry = disk->geometry;
	mutex_unlock(&ctrl->lock);

	info->io = ctrl->io;
	info->irq = ctrl->irq;
	if (get_disk_ro(disk->gendisk))
		info->flags |= WD_INFO_READ_ONLY;
	return 0;
}

static void wd_disk_configure(struct wd_disk *disk,
			      const struct wd_attach *attach)
{
	struct gendisk *gendisk = disk->gendisk;

	mutex_lock(&disk->ctrl->lock);
	disk->geometry = attach->geometry;
	disk->drive->read_only = attach->flags & WD_ATTACH_READ_ONLY;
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

static const char *wd_disk_try_to_park(struct wd_disk *disk)
{
	struct wd_op *op = &disk->ctrl->parking;

	if (!disk->drive->needs_parking || disk->drive->ide)
		return NULL;
	if (!disk->geometry.cylinders)
		return "no geometry is attached";
	memset(op, 0, sizeof(*op));
	op->code = WD_OP_PARK;
	return wd_disk_execute(disk, op, NULL) ? wd_fault_texts[op->fault] :
						 NULL;
}

void wd_disk_park(struct wd_disk *disk)
{
	const char *problem;

	mutex_lock(&disk->ctrl->lock);
	problem = wd_disk_try_to_park(disk);
	mutex_unlock(&disk->ctrl->lock);
	if (problem)
		dev_warn(disk->ctrl->dev, "%s: the heads are not parked: %s\n",
			 disk->gendisk->disk_name, problem);
}

static int wd_getgeo(struct wd_getgeo_target *target, struct hd_geometry *geo)
{
	struct wd_disk *disk = wd_getgeo_disk(target)->private_data;

	if (mutex_lock_killable(&disk->ctrl->lock))
		return -EINTR;
	geo->cylinders = disk->geometry.cylinders;
	geo->heads = disk->geometry.heads;
	geo->sectors = disk->geometry.sectors;
	mutex_unlock(&disk->ctrl->lock);
	return 0;
}

static const struct block_device_operations wd_disk_ops = {
	.owner = THIS_MODULE,
	.ioctl = wd_ioctl,
	.compat_ioctl = blkdev_compat_ptr_ioctl,
	.getgeo = wd_getgeo,
};

/* Once the module has gone, nothing would park the heads at shutdown. */
static void wd_disk_remove(void *data)
{
	struct wd_disk *disk = data;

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
	struct wd_disk *disk = &ctrl->disks[unit];
	struct gendisk *gendisk;
	int err;

	gendisk = blk_mq_alloc_disk(&ctrl->queue.tag_set, &limits, disk);
	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->major = major;
	gendisk->first_minor = index * WD_MINORS;
	gendisk->minors = WD_MINORS;
	gendisk->fops = &wd_disk_ops;
	gendisk->private_data = disk;
	snprintf(gendisk->disk_name, DISK_NAME_LEN, "wd%c", 'a' + index);

	disk->ctrl = ctrl;
	disk->gendisk = gendisk;
	disk->drive = &ctrl->card.drives[unit];
	disk->drive->policy = config->policy;
	wd_disk_configure(disk, &attach);
	set_disk_ro(gendisk, wd_read_only(disk->drive));
	set_capacity(gendisk, wd_capacity(&attach.geometry));

	err = device_add_disk(ctrl->dev, gendisk, wd_disk_groups);
	if (err) {
		put_disk(gendisk);
		return err;
	}
	return devm_add_action_or_reset(ctrl->dev, wd_disk_remove, disk);
}
