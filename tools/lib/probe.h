/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding an unknown drive's geometry by reading alone. */
#ifndef LIB_PROBE_H
#define LIB_PROBE_H

#include "lib/dev.h"

/*
 * For verbs that only read. If @dev has no geometry, find one at little cost
 * to the drive, say so on stderr, and put it in dev->geometry. It includes the
 * last cylinder, which DOS leaves out, if that reads.
 */
int probe_if_needed(struct dev *dev, struct problem *problem);

#endif
