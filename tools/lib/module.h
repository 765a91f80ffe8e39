/* SPDX-License-Identifier: GPL-2.0-only */
/* Loading the kernel module, and giving its disks a geometry. */
#ifndef LIB_MODULE_H
#define LIB_MODULE_H

#include "lib/device/device.h"

#define MODULE_MAX_CARDS 2

/* Whatever is left zero keeps the module's default. */
struct module_options {
	unsigned int io[MODULE_MAX_CARDS], nr_io;
	unsigned int irq[MODULE_MAX_CARDS], nr_irq;
	unsigned int ready_timeout_s;
	bool no_scan;
};

/* Lists such as "1f0,170", in hexadecimal, and "14,0". Either may be NULL. */
int module_parse_cards(const char *io, const char *irq,
		       struct module_options *options, struct problem *problem);

bool module_is_loaded(void);
int module_load(const struct module_options *options, struct problem *problem);

/* Find in @ioports, which reads like /proc/ioports, who holds a card's ports. */
bool ports_holder(FILE *ioports, unsigned int io, char *name, size_t size);

/* Set the block device's geometry and partitions. @flags: wd_attach_flag. */
int module_attach(struct dev *dev, const struct wd_geometry *geometry,
		  u32 flags, struct problem *problem);

#endif
