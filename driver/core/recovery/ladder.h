/* SPDX-License-Identifier: GPL-2.0-only */
/* What to do about a sector that failed. */
#ifndef WD_CORE_LADDER_H
#define WD_CORE_LADDER_H

#include "reread.h"

static inline enum wd_policy wd_policy_for(const struct wd_drive *drive,
					   const struct wd_op *op)
{
	return op->policy ? op->policy : drive->policy;
}

static inline bool wd_reads_back(const struct wd_drive *drive,
				 const struct wd_op *op)
{
	return drive->read_back || (op->flags & WD_OP_READ_BACK);
}

/* Enter the outcome of one more attempt in the sector's result. */
void wd_record(struct wd_op *op, unsigned int sector, enum wd_fault fault,
	       const struct wd_reply *reply);

/* The fault of a write of @written, whose read-back gave @data and @fault. */
enum wd_fault wd_compare(enum wd_fault fault, const u8 *data,
			 const u8 *written);

/**
 * wd_recover() - apply the remedies to a sector whose last attempt failed
 * @drive: the drive
 * @op: a READ or a WRITE; the sector's result is updated
 * @sector: its number
 * @data: its 512 bytes
 *
 * Return: a fault that ends the operation, or none.
 */
enum wd_fault wd_recover(struct wd_drive *drive, struct wd_op *op,
			 unsigned int sector, u8 *data);

#endif
