/* SPDX-License-Identifier: GPL-2.0-only */
/* A device that dies, or whose journal disk fills up, at a chosen step. */
#ifndef SUPPORT_SABOTAGE_H
#define SUPPORT_SABOTAGE_H

#include "lib/device/device.h"

struct sabotage {
	unsigned int step; /* counts down to the blow; 0 for none */
	/*
	 * If set, the steps are the middle and the end of each write or format,
	 * and each sync, and the blow is SIGKILL. If not, a sync fails.
	 */
	bool kills;
	void (*before_write)(const struct wd_op *op);
};

extern struct sabotage sabotage;

void sabotage_device(struct dev *dev);

/* For a test's own fsync(). */
int sabotage_sync(void);

#endif
