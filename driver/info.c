// SPDX-License-Identifier: GPL-2.0-only
/*
 * disk->info, a copy of the drive's state for those who must not wait for the
 * card. sysfs changes the settings in the copy, and the next operation takes
 * them from there.
 */
#include "driver.h"

static void __wd_info_apply(struct wd_disk *disk)
{
	struct wd_drive *drive = disk->drive;

	lockdep_assert_held(&disk->ctrl->lock);

	drive->policy = disk->info.policy;
	drive->read_back = disk->info.flags & WD_INFO_READ_BACK;
	drive->planning = disk->info.flags & WD_INFO_PLANNING;
	if (disk->revive_due)
		wd_revive(drive);
	if (disk->relearn_due)
		wd_plan_forget(&drive->planner);
	disk->revive_due = false;
	disk->relearn_due = false;
}

/* Give the drive its settings. */
void wd_info_apply(struct wd_disk *disk)
{
	spin_lock(&disk->info_lock);
	__wd_info_apply(disk);
	spin_unlock(&disk->info_lock);
}

/* The same, and then renew the copy. */
void wd_info_update(struct wd_disk *disk)
{
	spin_lock(&disk->info_lock);
	__wd_info_apply(disk);
	wd_drive_info(disk->drive, &disk->info);
	disk->info.geometry = disk->geometry;
	spin_unlock(&disk->info_lock);
}

/* While the card is at work, this gives the state after the last operation. */
void wd_info_get(struct wd_disk *disk, struct wd_info *info)
{
	struct wd_controller *ctrl = disk->ctrl;

	if (mutex_trylock(&ctrl->lock)) {
		wd_info_update(disk);
		mutex_unlock(&ctrl->lock);
	}
	spin_lock(&disk->info_lock);
	*info = disk->info;
	spin_unlock(&disk->info_lock);

	info->io = ctrl->io;
	info->irq = ctrl->irq;
	if (get_disk_ro(disk->gendisk))
		info->flags |= WD_INFO_READ_ONLY;
}
