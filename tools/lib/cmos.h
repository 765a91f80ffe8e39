/* SPDX-License-Identifier: GPL-2.0-only */
/* The drive types in an AT's CMOS memory: a hint, and no more. */
#ifndef LIB_CMOS_H
#define LIB_CMOS_H

#include "lib/geometry.h"

#define CMOS_PATH "/dev/nvram"

/* The type set for drive @unit, from @path, which reads like CMOS_PATH. */
const struct drive_type *cmos_drive(const char *path, unsigned int unit,
				    struct problem *problem);

#endif
