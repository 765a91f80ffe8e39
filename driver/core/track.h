/* SPDX-License-Identifier: GPL-2.0-only */
/* The operations on a track. Each returns a fault that cut it short, or none. */
#ifndef WD_CORE_TRACK_H
#define WD_CORE_TRACK_H

#include "card.h"

enum wd_fault wd_read_track(struct wd_drive *drive, struct wd_op *op, u8 *data);
enum wd_fault wd_write_track(struct wd_drive *drive, struct wd_op *op,
			     u8 *data);
enum wd_fault wd_format_track(struct wd_drive *drive, const struct wd_op *op);

#endif
