// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads of one sector that surely come from the platter. A WD1006 may answer a
 * repeated read from its RAM, and no command turns that off. A second opinion
 * from there is worthless, and only timing tells the two apart.
 */
#include "platter.h"

/* A card that stays busy for half a revolution is waiting for the platter. */
#define WD_PLATTER_US 8000

static enum wd_fault wd_read_at(struct wd_drive *drive,
				const struct wd_command *command, u8 *data,
				struct wd_reply *reply)
{
	enum wd_fault fault = wd_start(drive, command);

	if (fault) {
		*reply = (struct wd_reply){ .done_us = wd_now(drive->card) };
		return fault;
	}
	if (command->opcode & WD_CMD_LONG)
		drive->counters[WD_COUNT_LONG_READS]++;
	return wd_observe(drive, wd_tf_read(drive, command, data, reply));
}

enum wd_fault wd_read_one(struct wd_drive *drive, const struct wd_op *op,
			  unsigned int sector, u8 opcode, u8 *data,
			  struct wd_reply *reply)
{
	struct wd_command command = {
		.opcode = opcode,
		.head = op->head,
		.cylinder = op->cylinder,
		.sector = sector,
		.count = 1,
	};
	enum wd_fault fault = wd_read_at(drive, &command, data, reply);

	if (fault == WD_FAULT_CORR)
		wd_suspect(wd_place_of(drive, op), sector);
	return fault;
}

enum wd_fault wd_detour(struct wd_drive *drive, const struct wd_op *op,
			unsigned int sector)
{
	const struct wd_geometry *geometry = &drive->geometry;
	u32 others = (BIT(geometry->heads) - 1) & ~BIT(op->head);
	struct wd_command command = {
		.opcode = WD_CMD_READ | WD_CMD_ONCE,
		.head = op->head,
		.cylinder = op->cylinder,
		/* At most interleaves this leaves time to get back. */
		.sector = (sector + geometry->sectors / 4) % geometry->sectors +
			  1,
		.count = 1,
	};
	struct wd_reply reply;
	enum wd_fault fault;

	if (!(others & ~drive->silent_heads))
		drive->silent_heads = 0;
	if (others)
		command.head = wd_lowest_bit(others & ~drive->silent_heads);
	else if (geometry->cylinders > 1)
		command.cylinder = op->cylinder ? op->cylinder - 1 : 1;

	fault = wd_read_at(drive, &command, drive->card->scratch, &reply);
	if (fault == WD_FAULT_NO_ID)
		drive->silent_heads |= BIT(command.head);
	return fault;
}

enum wd_fault wd_read_platter(struct wd_drive *drive, const struct wd_op *op,
			      unsigned int sector, u8 opcode, u8 *data,
			      struct wd_reply *reply)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault;
	u32 start_us = 0;
	int tries;

	/*
	 * A quick answer may be luck. Straight after it, though, the sector
	 * is a whole revolution away.
	 */
	for (tries = 0; tries < 2 && !card->cache; tries++) {
		fault = wd_read_one(drive, op, sector, opcode, data, reply);
		if ((fault && fault != WD_FAULT_CORR) ||
		    reply->busy_us >= WD_PLATTER_US)
			return fault;
		if (tries)
			card->cache = reply->done_us - start_us < WD_PLATTER_US;
		start_us = reply->done_us;
	}

	fault = wd_detour(drive, op, sector);
	if (wd_fault_ends_op(fault)) {
		*reply = (struct wd_reply){ .done_us = wd_now(card) };
		return fault;
	}
	return wd_read_one(drive, op, sector, opcode, data, reply);
}

u64 wd_suspects(struct wd_place track)
{
	const struct wd_card *card = track.drive->card;

	return wd_same_place(card->suspect_track, track) ? card->suspects : 0;
}

void wd_suspect(struct wd_place track, unsigned int sector)
{
	struct wd_card *card = track.drive->card;

	card->suspects = wd_suspects(track) | WD_SECTOR_BIT(sector);
	card->suspect_track = track;
}

void wd_land(struct wd_card *card)
{
	static const struct wd_command command = { .opcode = WD_CMD_READ |
							     WD_CMD_ONCE };
	struct wd_place track = card->flight;
	enum wd_fault fault = WD_FAULT_NONE;
	unsigned int sector = card->flight_sector - 1;
	struct wd_reply reply;

	card->flight.drive = NULL;
	while (track.drive && card->sectors_left &&
	       (!fault || fault == WD_FAULT_CORR)) {
		if (++sector > track.drive->geometry.sectors) {
			sector = 1;
			track.head++;
		}
		fault = wd_tf_read(track.drive, &command, card->scratch,
				   &reply);
		if (fault == WD_FAULT_CORR)
			wd_suspect(track, sector);
	}
}
