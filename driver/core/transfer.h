/* SPDX-License-Identifier: GPL-2.0-only */
/* The operations on a track. Each returns a fault that cut it short, or none. */
#ifndef WD_CORE_TRANSFER_H
#define WD_CORE_TRANSFER_H

#include "recovery/ladder.h"

/* READ, READ_LONG or WRITE. */
enum wd_fault wd_transfer_track(struct wd_drive *drive, struct wd_op *op,
				u8 *data);
enum wd_fault wd_format_track(struct wd_drive *drive, const struct wd_op *op);

/* After an operation that went well: learn the layout, if it is time to. */
void wd_learn(struct wd_drive *drive, const struct wd_op *op);

#endif
