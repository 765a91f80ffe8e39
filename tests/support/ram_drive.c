// SPDX-License-Identifier: GPL-2.0-only
/* A device with no card, which records what it is asked. */
#include <assert.h>

#include "support/noise.h"
#include "support/ram_drive.h"

struct ram_drive ram_drive;

static void fill_sector(u8 *data, unsigned int kind, struct noise *noise)
{
	size_t i;

	memset(data, (u8)noise_random(noise), WD_SECTOR_SIZE);
	for (i = 0; kind < 2 && i < WD_SECTOR_SIZE; i++)
		data[i] = kind ? 'a' + noise_random(noise) % 4 :
				 noise_random(noise);
}

void ram_drive_reset(u32 seed)
{
	struct noise noise = { .state = seed };
	unsigned int track, sector;

	memset(&ram_drive, 0, sizeof(ram_drive));
	ram_drive.op_us = 60000;
	for (track = 0; track < RAM_TRACKS; track++)
		wd_for_each_sector(sector, WD_TRACK_MASK(RAM_SECTORS))
			fill_sector(
				wd_sector_data(ram_drive.tracks[track], sector),
				track % 4 < 3 ? track % 4 : sector % 3, &noise);
}

struct wd_op ram_op(enum wd_op_code code, unsigned int track)
{
	struct wd_op op = {
		.code = code,
		.cylinder = track,
		.geometry = geometry_plain(RAM_TRACKS, 1, RAM_SECTORS),
		.sectors = code <= WD_OP_FORMAT ? WD_TRACK_MASK(RAM_SECTORS) :
						  0,
	};
	unsigned int slot;

	for (slot = 0; code == WD_OP_FORMAT && slot < RAM_SECTORS; slot++)
		op.order[slot] = slot + 1;
	return op;
}

static void transfer(struct wd_op *op, unsigned int sector, void *data)
{
	struct wd_result *result = &op->result[sector];
	u8 *stored;

	result->attempts = 1;
	result->done_us = sector * 1000;
	if (op->cylinder >= RAM_TRACKS || sector > RAM_SECTORS ||
	    ram_drive.unreadable[op->cylinder] & WD_SECTOR_BIT(sector)) {
		result->fault = result->first_fault = WD_FAULT_NO_ID;
		result->grade = WD_GRADE_UNRECOVERED;
		return;
	}
	stored = wd_sector_data(ram_drive.tracks[op->cylinder], sector);
	if (op->code == WD_OP_FORMAT) {
		memset(stored, 0, WD_SECTOR_SIZE);
	} else if (op->code == WD_OP_WRITE) {
		memcpy(stored, wd_sector_data(data, sector), WD_SECTOR_SIZE);
	} else {
		memcpy(wd_sector_data(data, sector), stored, WD_SECTOR_SIZE);
		result->has_data = true;
		result->grade = WD_GRADE_VERIFIED;
	}
	if (op->code == WD_OP_READ_LONG) {
		result->nr_check = sizeof(*ram_drive.done);
		memcpy(result->check, &ram_drive.done[op->code],
		       result->nr_check);
	}
}

static int ram_execute(struct dev *dev, struct wd_op *op, void *data,
		       struct problem *problem)
{
	unsigned int sector;

	assert(ram_drive.open && !wd_op_problem(op));
	assert(dev->mode == DEV_WRITE || !wd_op_writes(op));
	ram_drive.done[op->code]++;
	ram_drive.flags = op->flags;
	if (op->code == WD_OP_READ && op->cylinder < RAM_TRACKS)
		ram_drive.reads[op->cylinder]++;
	op->start_us = ram_drive.now_us;
	op->elapsed_us = ram_drive.op_us;
	if (op->code == WD_OP_RESTORE)
		op->elapsed_us += ram_drive.cylinder * 1000;
	ram_drive.cylinder = op->cylinder;
	ram_drive.now_us += op->elapsed_us;
	wd_for_each_sector(sector, op->sectors)
		transfer(op, sector, data);
	return 0;
}

static int ram_info(struct dev *dev, struct wd_info *info,
		    struct problem *problem)
{
	*info = (struct wd_info){ .io = 0x1f0, .unit = ram_drive.unit };
	return 0;
}

static u64 ram_now_us(struct dev *dev)
{
	return ram_drive.now_us;
}

static void ram_sleep_us(struct dev *dev, u32 us)
{
	ram_drive.now_us += us;
}

static void ram_close(struct dev *dev)
{
	ram_drive.open = false;
}

static const struct dev_ops ram_ops = {
	.execute = ram_execute,
	.info = ram_info,
	.now_us = ram_now_us,
	.sleep_us = ram_sleep_us,
	.close = ram_close,
};

struct dev *ram_drive_open(const char *name, enum dev_mode mode,
			   struct problem *problem)
{
	assert(!ram_drive.open);
	ram_drive.open = true;
	dev_init(&ram_drive.dev, &ram_ops, name, mode);
	return &ram_drive.dev;
}
