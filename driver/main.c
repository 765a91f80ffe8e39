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
static int wd_nr_cards;
static int wd_probe_error;
static int wd_major;

static void wd_controller_free(struct kref *kref)
{
	kvfree(container_of(kref, struct wd_controller, kref));
}

void wd_controller_put(void *data)
{
	struct wd_controller *ctrl = data;

	kref_put(&ctrl->kref, wd_controller_free);
}

static int wd_add_card(struct platform_device *pdev)
{
	const struct wd_config *config = &wd_configs[pdev->id];
	struct wd_controller *ctrl;
	unsigned int unit;
	int err;

	ctrl = kvzalloc(sizeof(*ctrl), GFP_KERNEL);
	if (!ctrl)
		return -ENOMEM;
	kref_init(&ctrl->kref);
	err = devm_add_action_or_reset(&pdev->dev, wd_controller_put, ctrl);
	if (err)
		return err;
	ctrl->dev = &pdev->dev;
	platform_set_drvdata(pdev, ctrl);

	err = wd_host_init(ctrl, config);
	if (err)
		return err;
	wd_run_init(ctrl);
	for (unit = 0; unit < WD_NR_UNITS && !err; unit++)
		err = wd_disk_add(ctrl, unit, wd_major,
				  pdev->id * WD_NR_UNITS + unit, config);
	return err;
}

/* The cause is already logged; wd_init() returns the first one to modprobe. */
static int wd_probe(struct platform_device *pdev)
{
	int err;

	/* driver_override can offer any platform device. */
	if (strcmp(pdev->name, WD_NAME) || pdev->id < 0 ||
	    pdev->id >= wd_nr_cards)
		return -ENODEV;
	err = wd_add_card(pdev);
	if (!wd_probe_error)
		wd_probe_error = err;
	return err ? -ENODEV : 0;
}

static int wd_suspend(struct device *dev)
{
	struct wd_controller *ctrl = dev_get_drvdata(dev);
	unsigned int unit;

	for (unit = 0; unit < WD_NR_UNITS; unit++)
		wd_disk_suspend(&ctrl->disks[unit]);
	return 0;
}

static int wd_resume(struct device *dev)
{
	struct wd_controller *ctrl = dev_get_drvdata(dev);
	unsigned int unit;

	wd_card_lock(ctrl);
	wd_card_resume(&ctrl->card);
	mutex_unlock(&ctrl->lock);
	for (unit = 0; unit < WD_NR_UNITS; unit++)
		wd_disk_resume(&ctrl->disks[unit]);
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
	bool found = false;
	int i, err;

	wd_nr_cards = wd_parse_params(wd_configs);
	if (wd_nr_cards < 0)
		return wd_nr_cards;
	wd_major = register_blkdev(0, WD_NAME);
	if (wd_major < 0)
		return wd_major;
	err = platform_driver_register(&wd_driver);
	if (err) {
		unregister_blkdev(wd_major, WD_NAME);
		return err;
	}

	for (i = 0; i < wd_nr_cards; i++) {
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
