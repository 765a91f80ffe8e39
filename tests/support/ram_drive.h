/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A device with no card, which records what it is asked. It shows what the link
 * does to operations, where the model would show what they do to a disk.
 */
#ifndef SUPPORT_RAM_DRIVE_H
#define SUPPORT_RAM_DRIVE_H

#include "lib/device/kinds.h"

#define RAM_TRACKS  24
#define RAM_SECTORS 26

struct ram_drive {
	struct dev dev;
	bool open;
	u64 now_us;
	u32 op_us; /* how long each operation takes */
	u8 unit;
	u8 flags; /* of the latest operation */
	unsigned int cylinder; /* under the heads */
	u64 unreadable[RAM_TRACKS];
	unsigned int done[WD_OP_REVIVE + 1]; /* by code */
	unsigned int reads[RAM_TRACKS];
	u8 tracks[RAM_TRACKS][RAM_SECTORS * WD_SECTOR_SIZE];
};

extern struct ram_drive ram_drive;

/* One head. Tracks are random, text, fill or a mix of these, by @seed. */
void ram_drive_reset(u32 seed);
struct wd_op ram_op(enum wd_op_code code, unsigned int track);

/* For struct offer. READ_LONG puts a serial number in the check bytes. */
struct dev *ram_drive_open(const char *name, enum dev_mode mode,
			   struct problem *problem);

#endif
