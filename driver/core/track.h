/* SPDX-License-Identifier: GPL-2.0-only */
/* The operations on a track. Each returns a fault that cut it short, or none. */
#ifndef WD_CORE_TRACK_H
#define WD_CORE_TRACK_H

#include "taskfile.h"

enum wd_fault wd_read_track(struct wd_drive *drive, struct wd_op *op, u8 *data);
enum wd_fault wd_write_track(struct wd_drive *drive, struct wd_op *op,
			     u8 *data);
enum wd_fault wd_format_track(struct wd_drive *drive, const struct wd_op *op);

/* After an operation that went well: learn the layout, if it is time to. */
void wd_learn(struct wd_drive *drive, const struct wd_op *op);

static inline struct wd_command wd_command_for(const struct wd_op *op,
					       u8 opcode, struct wd_run run)
{
	return (struct wd_command){
		.opcode = opcode | WD_CMD_ONCE,
		.head = op->head,
		.cylinder = op->cylinder,
		.sector = run.first,
		.count = run.count + run.more_tracks * op->geometry.sectors,
	};
}

#endif
