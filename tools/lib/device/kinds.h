/* SPDX-License-Identifier: GPL-2.0-only */
/* Between dev_open() and the kinds of device. */
#ifndef LIB_DEVICE_KINDS_H
#define LIB_DEVICE_KINDS_H

#include "lib/device/device.h"
#include "lib/link/link.h"

#define READY_POLL_US 100000

void dev_init(struct dev *dev, const struct dev_ops *ops, const char *name,
	      enum dev_mode mode);

/* Each takes the name without its prefix. */
typedef struct dev *dev_open_fn(const char *name, enum dev_mode mode,
				struct problem *problem);
dev_open_fn dev_kernel_open, dev_sim_open, dev_serial_open, dev_exec_open;
/* The second drive at a wdagent. */
dev_open_fn dev_serial_1_open, dev_exec_1_open;

/* Owns @line, even on failure. @nonce must differ from one run to the next. */
struct dev *dev_link_open(struct line *line, const char *name, u32 nonce,
			  enum dev_mode mode, struct problem *problem);

#endif
