// SPDX-License-Identifier: GPL-2.0-only
/*
 * Western Digital WD1003 and WD1006 disk controllers: module init, probe,
 * suspend and shutdown. All that is known about the hardware is in core/.
 */
#include <linux/module.h>
#include <linux/platform_device.h>

#include "driver.h"

/* Nothing enumerates an ISA card: each is where the parameters say. */
static struct wd_config wd_configs[WD_MAX_CARDS];
static struct platform_device *wd_devices[WD_MAX_CARDS];
static int wd_probe_error;
static int wd_major;

static int wd_add_card(struct platform_device *pdev)
{
	const struct wd_config *config = &wd_configs[pdev->id];
	struct wd_controller *ctrl;
	unsigned int unit;
	int err;

	ctrl = devm_kzalloc(&pdev->dev, sizeof(*ctrl), GFP_KERNEL);
	if (!ctrl)
		return -ENOMEM;
	ctrl->dev = &pdev->dev;
	mutex_init(&ctrl->lock);
	platform_set_drvdata(pdev, ctrl);

	err = wd_host_init(ctrl, config);
	if (err)
		return err;
	err = wd_queue_init(ctrl);
	for (unit = 0; unit < WD_NR_UNITS && !err; unit++)
		err = wd_disk_add(ctrl, unit, wd_major,
				  pdev->id * WD_NR_UNITS + unit, config);
	return err;
}

/* The cause is already logged; wd_init() returns the first one to modprobe. */
static int wd_probe(struct platform_device *pdev)
{
	int err = wd_add_card(pdev);

	if (!wd_probe_error)
		wd_probe_error = err;
	return err ? -ENODEV : 0;
}

/* Finish what is queued, hold back what comes later, and park the heads. */
static int wd_suspend(struct device *dev)
{
	struct wd_controller *ctrl = dev_get_drvdata(dev);
	unsigned int unit, memflags;

	for (unit = 0; unit < WD_NR_UNITS; unit++) {
		struct request_queue *queue = ctrl->disks[unit].gendisk->queue;

		memflags = blk_mq_freeze_queue(queue);
		blk_mq_quiesce_queue(queue);
		blk_mq_unfreeze_queue(queue, memflags);
		wd_disk_park(&ctrl->disks[unit]);
	}
	return 0;
}

static int wd_resume(struct device *dev)
{
	struct wd_controller *ctrl = dev_get_drvdata(dev);
	unsigned int unit;

	mutex_lock(&ctrl->lock);
	wd_card_resume(&ctrl->card);
	mutex_unlock(&ctrl->lock);
	for (unit = 0; unit < WD_NR_UNITS; unit++)
		blk_mq_unquiesce_queue(ctrl->disks[unit].gendisk->queue);
	return 0;
}

static void wd_shutdown(struct platform_device *pdev)
{
	wd_suspend(&pdev->dev);
}

static DEFINE_SIMPLE_DEV_PM_OPS(wd_pm_ops, wd_suspend, wd_resume);

static struct platform_driver wd_driver = {
	.probe = wd_probe,
	.shutdown = wd_shutdown,
	.driver = {
		.name = WD_NAME,
		.pm = pm_sleep_ptr(&wd_pm_ops),
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		/* A card leaves only with the module, so never while open. */
		.suppress_bind_attrs = true,
	},
};

static void wd_unregister(void)
{
	unsigned int i;

	for (i = 0; i < WD_MAX_CARDS; i++)
		platform_device_unregister(wd_devices[i]);
	platform_driver_unregister(&wd_driver);
	unregister_blkdev(wd_major, WD_NAME);
}

static int __init wd_init(void)
{
	int nr_cards = wd_parse_params(wd_configs), i, err;
	bool found = false;

	if (nr_cards < 0)
		return nr_cards;
	wd_major = register_blkdev(0, WD_NAME);
	if (wd_major < 0)
		return wd_major;
	err = platform_driver_register(&wd_driver);
	if (err) {
		unregister_blkdev(wd_major, WD_NAME);
		return err;
	}

	for (i = 0; i < nr_cards; i++) {
		wd_devices[i] = platform_device_register_simple(WD_NAME, i,
								NULL, 0);
		if (!IS_ERR(wd_devices[i]) &&
		    platform_get_drvdata(wd_devices[i]))
			found = true;
	}
	if (found)
		return 0;
	wd_unregister();
	return wd_probe_error ?: -ENODEV;
}
module_init(wd_init);

static void __exit wd_exit(void)
{
	wd_unregister();
}
module_exit(wd_exit);

MODULE_DESCRIPTION(
	"Western Digital WD1003/WD1006 MFM and RLL disk controllers");
MODULE_LICENSE("GPL");
