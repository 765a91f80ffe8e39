/* SPDX-License-Identifier: GPL-2.0-only */
/* The core, plugged into the model: ports, interrupt and a virtual clock. */
#ifndef LIB_DEVICE_SIM_HOST_H
#define LIB_DEVICE_SIM_HOST_H

#include "core/card/taskfile.h"
#include "lib/base/base.h"
#include "sim/sim.h"

struct sim_host {
	struct wd_card card;
	struct wd_taskfile taskfile;
	struct sim *sim;
	u64 now_ns;
	u64 irq_ns;
	bool irq_pending;
	u32 wake_ns; /* from an interrupt to the code that waits for it */
};

/* @paths are as for sim_open(). The card has been detected on return. */
int sim_host_open(struct sim_host *host, const char *const paths[2],
		  struct problem *problem);
void sim_host_close(struct sim_host *host);
void sim_host_pass_us(struct sim_host *host, u32 us);

#endif
