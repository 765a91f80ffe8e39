// SPDX-License-Identifier: GPL-2.0-only
/* The card's ports and interrupt, and the clock: what the core runs on. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/io.h>
#include <linux/ioport.h>

#include "driver.h"

#define WD_NR_TASKFILE_PORTS 8

static u8 wd_host_read(struct wd_card *card, enum wd_reg reg)
{
	return inb(wd_controller_of(card)->io + reg);
}

static void wd_host_write(struct wd_card *card, enum wd_reg reg, u8 value)
{
	outb(value, wd_controller_of(card)->io + reg);
}

static void wd_host_read_data(struct wd_card *card, u8 *data,
			      unsigned int nr_words)
{
	insw(wd_controller_of(card)->io + WD_REG_DATA, data, nr_words);
}

static void wd_host_write_data(struct wd_card *card, const u8 *data)
{
	outsw(wd_controller_of(card)->io + WD_REG_DATA, data,
	      WD_SECTOR_SIZE / 2);
}

static u64 wd_host_now_us(struct wd_card *card)
{
	return ktime_to_us(ktime_get());
}

static void wd_host_delay_us(struct wd_card *card, u32 us)
{
	udelay(us);
}

static void wd_host_sleep_us(struct wd_card *card, u32 us)
{
	usleep_range(us, us + us / 4);
}

static bool wd_host_wait_irq(struct wd_card *card, u32 timeout_us, u32 *when_us)
{
	struct wd_controller *ctrl = wd_controller_of(card);
	bool came = true;

	spin_lock_irq(&ctrl->irq_lock);
	if (ctrl->irq_pending) {
		ctrl->irq_pending = false;
		*when_us = ctrl->irq_us;
	} else {
		ctrl->sleeper_us = when_us;
		came = wait_event_lock_irq_timeout(
			ctrl->irq_wait, !ctrl->sleeper_us, ctrl->irq_lock,
			usecs_to_jiffies(timeout_us));
		ctrl->sleeper_us = NULL;
	}
	spin_unlock_irq(&ctrl->irq_lock);
	return came;
}

static const struct wd_host_ops wd_host_ops = {
	.read = wd_host_read,
	.write = wd_host_write,
	.read_data = wd_host_read_data,
	.write_data = wd_host_write_data,
	.now_us = wd_host_now_us,
	.delay_us = wd_host_delay_us,
	.sleep_us = wd_host_sleep_us,
	.wait_irq = wd_host_wait_irq,
};

/*
 * The line is edge-triggered, so the status need not be read here. The time
 * must be: the planner works out the platter's angle from it.
 */
static irqreturn_t wd_interrupt(int irq, void *data)
{
	struct wd_controller *ctrl = data;
	u32 now_us = wd_host_now_us(&ctrl->card);

	spin_lock(&ctrl->irq_lock);
	if (ctrl->sleeper_us) {
		wd_taskfile_interrupt(&ctrl->taskfile);
		*ctrl->sleeper_us = now_us;
		ctrl->sleeper_us = NULL;
		wake_up(&ctrl->irq_wait);
	} else {
		ctrl->irq_us = now_us;
		ctrl->irq_pending = true;
	}
	spin_unlock(&ctrl->irq_lock);
	return IRQ_HANDLED;
}

static int wd_claim_ports(struct wd_controller *ctrl, unsigned int first,
			  unsigned int count)
{
	if (devm_request_region(ctrl->dev, first, count, WD_NAME))
		return 0;
	dev_err(ctrl->dev,
		"port %#x is in use: unbind the driver that /proc/ioports names, or jumper the card elsewhere and give io=\n",
		first);
	return -EBUSY;
}

/* Another driver may take over the interrupt line. */
static void wd_mask_irq(void *data)
{
	wd_host_write(data, WD_REG_CONTROL, WD_CONTROL_MASK);
}

int wd_host_init(struct wd_controller *ctrl, const struct wd_config *config)
{
	struct wd_card *card = &ctrl->card;
	const char *problem;
	int err;

	ctrl->io = config->io;
	init_waitqueue_head(&ctrl->irq_wait);
	spin_lock_init(&ctrl->irq_lock);
	wd_taskfile_init(&ctrl->taskfile, card, &wd_host_ops);
	card->read_only = config->read_only;
	card->ready_timeout_s = config->ready_timeout_s;

	err = wd_claim_ports(ctrl, ctrl->io, WD_NR_TASKFILE_PORTS);
	if (err)
		return err;
	/* The port after the control register is the floppy driver's. */
	err = wd_claim_ports(ctrl, ctrl->io + WD_REG_CONTROL, 1);
	if (err)
		return err;

	problem = wd_taskfile_detect(&ctrl->taskfile);
	if (problem) {
		dev_err(ctrl->dev,
			"%s at port %#x: check its seating, its address jumper and io=\n",
			problem, ctrl->io);
		return -ENODEV;
	}
	if (card->diagnostic != 1)
		dev_warn(
			ctrl->dev,
			"the card fails its self-test with code %02x: trust no data from it\n",
			card->diagnostic);

	if (config->irq && devm_request_irq(ctrl->dev, config->irq,
					    wd_interrupt, 0, WD_NAME, ctrl))
		dev_notice(ctrl->dev, "IRQ %u is not available; polling\n",
			   config->irq);
	else
		ctrl->irq = config->irq;
	card->polling = !ctrl->irq;
	return devm_add_action_or_reset(ctrl->dev, wd_mask_irq, card);
}
