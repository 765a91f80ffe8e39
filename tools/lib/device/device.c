// SPDX-License-Identifier: GPL-2.0-only
/* What all kinds of device share: opening, waiting, and words for faults. */
#include "lib/base/base.h"
#include "lib/device/device.h"
#include "lib/link/link.h"

#define READY_POLL_US 100000

#ifdef WD_NO_MODEL
struct dev *dev_sim_open(const char *path, enum dev_mode mode,
			 struct problem *problem)
{
	problem_format(problem, STATUS_USAGE,
		       "sim:%s: this wdtool was built without the model", path);
	return NULL;
}
#endif

static const struct {
	const char *prefix;
	struct dev *(*open)(const char *rest, enum dev_mode mode,
			    struct problem *problem);
} kinds[] = {
	{ "sim:", dev_sim_open },
	{ "serial:", dev_serial_open },
	{ "exec:", dev_exec_open },
	{ "", dev_kernel_open },
};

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

static int adopt_geometry(struct dev *dev, struct problem *problem)
{
	struct wd_info info;

	if (dev_info(dev, &info, problem))
		return -1;
	if (dev->mode == DEV_WRITE && (info.flags & WD_INFO_READ_ONLY))
		return dev_explain(dev, WD_FAULT_READ_ONLY, problem);
	dev->geometry = info.geometry;
	return 0;
}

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
		.fd = -1,
	};
}

struct dev *dev_open(const char *name, enum dev_mode mode,
		     struct problem *problem)
{
	struct dev *dev;
	size_t i = 0;

	while (strncmp(name, kinds[i].prefix, strlen(kinds[i].prefix)) != 0)
		i++;
	dev = kinds[i].open(name + strlen(kinds[i].prefix), mode, problem);
	if (!dev)
		return NULL;

	dev->name = name;
	if (adopt_geometry(dev, problem)) {
		dev_close(dev);
		return NULL;
	}
	return dev;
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

int dev_execute(struct dev *dev, struct wd_op *op, void *data,
		struct problem *problem)
{
	const char *wrong;
	bool told = false;

	if (!op->geometry.cylinders)
		op->geometry = dev->geometry;
	wrong = wd_op_problem(op);
	if (wrong)
		return refuse(problem, "%s: %s", dev->name, wrong);
	if (wd_op_writes(op) && dev->mode != DEV_WRITE)
		return failure(problem, "%s is open for reading only",
			       dev->name);

	/* The core bounds this wait: in the end it declares the drive dead. */
	for (;;) {
		if (dev->ops->execute(dev, op, data, problem))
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
	struct wd_op next;

	if (!dev->ops->prefetch)
		return;
	next = *op;
	if (!next.geometry.cylinders)
		next.geometry = dev->geometry;
	if (next.code == WD_OP_READ && !wd_op_problem(&next))
		dev->ops->prefetch(dev, &next);
}

u64 dev_now_us(struct dev *dev)
{
	return dev->ops->now_us(dev);
}

void dev_sleep_us(struct dev *dev, u32 us)
{
	dev->ops->sleep_us(dev, us);
}
