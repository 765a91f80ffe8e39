// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running an operation, for the queue or for an ioctl. Recovery can take a
 * minute, so between its commands the other drive gets the card, and a caller
 * that has been killed gets away.
 */
#include <linux/sched/signal.h>

#include "driver.h"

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

static bool wd_host_cancelled(struct wd_drive *drive)
{
	struct wd_disk *disk =
		&wd_controller_of(drive->card)->disks[drive->unit];

	return disk->killable &&
	       (fatal_signal_pending(current) || READ_ONCE(disk->halted));
}

/* Whoever waits for the lock in this way gets it within a few commands. */
void wd_card_lock(struct wd_controller *ctrl)
{
	atomic_inc(&ctrl->nr_waiters);
	mutex_lock(&ctrl->lock);
	atomic_dec(&ctrl->nr_waiters);
}

static int wd_card_lock_killable(struct wd_controller *ctrl)
{
	int err;

	atomic_inc(&ctrl->nr_waiters);
	err = mutex_lock_killable(&ctrl->lock);
	atomic_dec(&ctrl->nr_waiters);
	return err;
}

/* If we win the lock back at once, the mutex hands it over the next time. */
static void wd_host_yield(struct wd_card *card)
{
	struct wd_controller *ctrl = wd_controller_of(card);

	if (!atomic_read(&ctrl->nr_waiters))
		return;
	mutex_unlock(&ctrl->lock);
	wd_card_lock(ctrl);
}

void wd_run_init(struct wd_controller *ctrl)
{
	mutex_init(&ctrl->lock);
	ctrl->card.cancelled = wd_host_cancelled;
	ctrl->card.yield = wd_host_yield;
}

static void wd_run_locked(struct wd_disk *disk, struct wd_op *op, void *data)
{
	/* The other drive's operation would throw away what was read ahead. */
	if (atomic_read(&disk->ctrl->nr_waiters))
		op->more_tracks = 0;
	if (!op->geometry.cylinders)
		op->geometry = disk->geometry;
	wd_info_apply(disk);
	wd_execute(disk->drive, op, data);
	wd_log_conditions(disk);
	wd_info_update(disk);
}

void wd_run(struct wd_disk *disk, struct wd_op *op, void *data)
{
	mutex_lock(&disk->lock);
	wd_card_lock(disk->ctrl);
	wd_run_locked(disk, op, data);
	mutex_unlock(&disk->ctrl->lock);
	mutex_unlock(&disk->lock);
}

/* Returns 0 if @op has its results. */
int wd_run_killable(struct wd_disk *disk, struct wd_op *op, void *data)
{
	int err = mutex_lock_killable(&disk->lock);

	if (err)
		return err;
	err = READ_ONCE(disk->halted) ? -ESHUTDOWN :
					wd_card_lock_killable(disk->ctrl);
	if (err)
		goto unlock_disk;

	disk->killable = true;
	wd_run_locked(disk, op, data);
	disk->killable = false;
	if (op->fault == WD_FAULT_CANCELLED)
		err = fatal_signal_pending(current) ? -EINTR : -ESHUTDOWN;
	mutex_unlock(&disk->ctrl->lock);
unlock_disk:
	mutex_unlock(&disk->lock);
	return err;
}
