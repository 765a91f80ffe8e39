/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An MFM drive has no serial number. To know one again after the far end has
 * restarted, the near end remembers what a few of its sectors hold.
 */
#ifndef LIB_LINK_WITNESS_H
#define LIB_LINK_WITNESS_H

#include "core/op.h"

#define NR_WITNESSES 4

struct witness {
	struct wd_geometry geometry;
	u16 cylinder;
	u8 head;
	u8 sector; /* 0 in an empty place */
	u32 crc;
};

/* The first is the earliest, most likely a boot sector; the rest are recent. */
struct witnesses {
	struct witness list[NR_WITNESSES];
	unsigned int turn;
};

/* Call the first before an operation is sent, and the second after it. */
void witnesses_forget(struct witnesses *witnesses, const struct wd_op *op);
void witnesses_learn(struct witnesses *witnesses, const struct wd_op *op,
		     void *track);

/* The read that hears @witness, and whether its data is still the same. */
struct wd_op witness_op(const struct witness *witness);
bool witness_agrees(const struct witness *witness, void *track);

#endif
