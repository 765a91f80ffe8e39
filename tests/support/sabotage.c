// SPDX-License-Identifier: GPL-2.0-only
/* A device that dies, or whose journal disk fills up, at a chosen step. */
#include <errno.h>
#include <signal.h>

#include "support/sabotage.h"

struct sabotage sabotage;

static const struct dev_ops *real_ops;
static struct dev_ops wrapped_ops;

static bool strikes(void)
{
	return sabotage.step && !--sabotage.step;
}

/* What a power cut leaves: half of the sectors, or a third of the IDs. */
static void tear(struct dev *dev, struct wd_op *op, void *data,
		 struct problem *problem)
{
	unsigned int slot;

	if (op->code != WD_OP_FORMAT) {
		op->sectors &= 0x5555555555555555ULL;
	} else {
		/* The whole one first: it decides whether anything is written. */
		if (real_ops->execute(dev, op, data, problem) || op->fault)
			return;
		op->flags = WD_OP_BLIND;
		op->sectors = 0;
		op->geometry.sectors /= 3;
		for (slot = 0; slot < op->geometry.sectors; slot++)
			op->order[slot] = slot + 1;
	}
	if (!wd_op_problem(op))
		real_ops->execute(dev, op, data, problem);
}

/* Reads change nothing, so a death among them is one before the next write. */
static int execute(struct dev *dev, struct wd_op *op, void *data,
		   struct problem *problem)
{
	int result;

	if (!wd_op_writes(op))
		return real_ops->execute(dev, op, data, problem);
	if (sabotage.before_write)
		sabotage.before_write(op);
	if (sabotage.kills && strikes()) {
		tear(dev, op, data, problem);
		raise(SIGKILL);
	}
	result = real_ops->execute(dev, op, data, problem);
	if (sabotage.kills && strikes())
		raise(SIGKILL);
	return result;
}

void sabotage_device(struct dev *dev)
{
	real_ops = dev->ops;
	wrapped_ops = *real_ops;
	wrapped_ops.execute = execute;
	dev->ops = &wrapped_ops;
}

int sabotage_sync(void)
{
	if (!strikes())
		return 0;
	if (sabotage.kills)
		raise(SIGKILL);
	errno = ENOSPC;
	return -1;
}
