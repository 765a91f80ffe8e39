// SPDX-License-Identifier: GPL-2.0-only
/* What all kinds of device share: checks, waiting, and words for faults. */
#include "lib/device/kinds.h"

static const char *const cures[WD_NR_FAULTS] = {
	[WD_FAULT_NO_ID] = "Check the geometry with 'wdtool probe'.",
	[WD_FAULT_TIMEOUT] = "Test the card with 'wdtool diag'.",
	[WD_FAULT_ABORTED] = "Check the geometry with 'wdtool probe'.",
	[WD_FAULT_WRITE] =
		"Check the drive's power and cables; writes stay off until 'wdtool revive'.",
	[WD_FAULT_NO_TRACK0] =
		"The sensor or the arm is at fault; 'wdtool rescue' may still read the drive.",
	[WD_FAULT_DEAD] =
		"Check that it spins, its cables and its select jumper; then run 'wdtool revive'.",
	[WD_FAULT_CYLINDER] =
		"Give a geometry of at most 1024 cylinders, or use a later card than the WD1002.",
	[WD_FAULT_READ_ONLY] =
		"Attach it with its true geometry, and load the module without readonly=1.",
};

static uint64_t read_clock(void *dev)
{
	return dev_now_us(dev);
}

void dev_init(struct dev *dev, const struct dev_ops *ops, const char *name,
	      enum dev_mode mode)
{
	*dev = (struct dev){
		.ops = ops,
		.name = name,
		.mode = mode,
		.clock = { read_clock, dev },
	};
}

void dev_close(struct dev *dev)
{
	if (dev)
		dev->ops->close(dev);
}

int dev_info(struct dev *dev, struct wd_info *info, struct problem *problem)
{
	return dev->ops->info(dev, info, problem);
}

static bool holds(const void *context, const struct stat *file)
{
	const struct dev *dev = context;

	return dev->ops->holds && dev->ops->holds(dev, file);
}

int dev_check_files(const struct dev *dev, const struct named_file *files,
		    size_t count, struct problem *problem)
{
	const struct file_holder drive = { dev->name, holds, dev };

	return files_check(files, count, &drive, problem);
}

int dev_execute_once(struct dev *dev, struct wd_op *op, void *data,
		     struct problem *problem)
{
	const char *wrong = wd_op_problem(op);

	if (wrong)
		return refuse(problem, "%s: %s", dev->name, wrong);
	if (wd_op_writes(op) && dev->mode != DEV_WRITE)
		return failure(problem, "%s is open for reading only",
			       dev->name);
	return dev->ops->execute(dev, op, data, problem);
}

int dev_execute(struct dev *dev, struct wd_op *op, void *data,
		struct problem *problem)
{
	bool told = false;

	/* The core bounds this wait: in the end it declares the drive dead. */
	for (;;) {
		if (dev_execute_once(dev, op, data, problem))
			return -1;
		if (op->fault != WD_FAULT_NOT_READY || interrupted())
			return 0;
		if (!told)
			notice("%s: waiting for the drive to become ready",
			       dev->name);
		told = true;
		dev_sleep_us(dev, READY_POLL_US);
	}
}

int dev_explain(const struct dev *dev, enum wd_fault fault,
		struct problem *problem)
{
	const char *cure = cures[fault];

	return failure(problem, "%s: %s%s%s", dev->name, wd_fault_texts[fault],
		       cure ? "\n" : "", cure ? cure : "");
}

int dev_run(struct dev *dev, struct wd_op *op, void *data,
	    struct problem *problem)
{
	if (dev_execute(dev, op, data, problem))
		return -1;
	return op->fault ? dev_explain(dev, op->fault, problem) : 0;
}

void dev_prefetch(struct dev *dev, const struct wd_op *op)
{
	if (dev->ops->prefetch && op->code == WD_OP_READ && !wd_op_problem(op))
		dev->ops->prefetch(dev, op);
}

u64 dev_now_us(struct dev *dev)
{
	return dev->ops->now_us(dev);
}

void dev_sleep_us(struct dev *dev, u32 us)
{
	dev->ops->sleep_us(dev, us);
}
