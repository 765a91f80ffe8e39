// SPDX-License-Identifier: GPL-2.0-only
/* The sectors by which the near end knows a drive again. */
#include <zlib.h>

#include "lib/link/witness.h"

/* Fill patterns have short periods, and every disk has them. */
#define MAX_PERIOD 4

static struct witness *on_track(struct witnesses *witnesses,
				const struct wd_op *op)
{
	struct witness *witness = witnesses->list;

	for (; witness < witnesses->list + NR_WITNESSES; witness++)
		if (witness->sector && witness->cylinder == op->cylinder &&
		    witness->head == op->head)
			return witness;
	return NULL;
}

void witnesses_forget(struct witnesses *witnesses, const struct wd_op *op)
{
	struct witness *witness = on_track(witnesses, op);

	if (witness && wd_op_writes(op))
		witness->sector = 0;
}

static bool distinctive(const u8 *data)
{
	unsigned int period;

	for (period = 1; period <= MAX_PERIOD; period++)
		if (!memcmp(data, data + period, WD_SECTOR_SIZE - period))
			return false;
	return true;
}

static u32 sector_crc(void *track, unsigned int sector)
{
	return crc32(0, wd_sector_data(track, sector), WD_SECTOR_SIZE);
}

/* One that gave no trouble, since it will have to be read again. */
static unsigned int pick_sector(const struct wd_op *op, void *track)
{
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors)
		if (wd_result_good(&op->result[sector]) &&
		    !op->result[sector].first_fault &&
		    distinctive(wd_sector_data(track, sector)))
			break;
	return sector;
}

void witnesses_learn(struct witnesses *witnesses, const struct wd_op *op,
		     void *track)
{
	struct witness *place = witnesses->list;
	unsigned int sector;

	if ((op->code != WD_OP_READ && op->code != WD_OP_WRITE) ||
	    on_track(witnesses, op))
		return;
	sector = pick_sector(op, track);
	if (!sector)
		return;
	if (place->sector)
		place += 1 + witnesses->turn++ % (NR_WITNESSES - 1);
	*place = (struct witness){
		.geometry = op->geometry,
		.cylinder = op->cylinder,
		.head = op->head,
		.sector = sector,
		.crc = sector_crc(track, sector),
	};
}

struct wd_op witness_op(const struct witness *witness)
{
	return (struct wd_op){
		.code = WD_OP_READ,
		.policy = WD_POLICY_GENTLE,
		.geometry = witness->geometry,
		.cylinder = witness->cylinder,
		.head = witness->head,
		.sectors = WD_SECTOR_BIT(witness->sector),
	};
}

bool witness_agrees(const struct witness *witness, void *track)
{
	return sector_crc(track, witness->sector) == witness->crc;
}
