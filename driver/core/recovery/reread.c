// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads of one sector that surely come from the platter. A WD1006 may answer a
 * repeated read from its RAM, and no command turns that off. Such a copy
 * confirms nothing, and only its timing tells it from a real reading.
 */
#include "reread.h"

/* A card that stays busy for half a revolution is waiting for the platter. */
#define WD_PLATTER_US 8000

static enum wd_fault wd_read_at(struct wd_drive *drive,
				const struct wd_command *command, u8 *data,
				struct wd_reply *reply)
{
	enum wd_fault fault = wd_start_command(drive, command);

	if (fault) {
		*reply = (struct wd_reply){ .done_us = wd_now(drive->card) };
		return fault;
	}
	if (command->code == WD_CMD_READ_LONG)
		drive->counters[WD_COUNT_LONG_READS]++;
	return wd_note_outcome(drive,
			       drive->card->ops->read(drive, data, reply));
}

enum wd_fault wd_read_one(struct wd_drive *drive, const struct wd_op *op,
			  unsigned int sector, enum wd_command_code code,
			  u8 *data, struct wd_reply *reply)
{
	struct wd_command command = wd_command_for(op, code, sector, 1);
	enum wd_fault fault = wd_read_at(drive, &command, data, reply);

	if (fault == WD_FAULT_CORR)
		wd_note_corrected(wd_track_of(drive, op), sector);
	return fault;
}

enum wd_fault wd_read_other_track(struct wd_drive *drive,
				  const struct wd_op *op, unsigned int sector)
{
	const struct wd_geometry *geometry = &drive->geometry;
	u32 others = (BIT(geometry->heads) - 1) & ~BIT(op->head);
	/* At most interleaves this leaves time to get back for @sector. */
	u8 later = (sector + geometry->sectors / 4) % geometry->sectors + 1;
	struct wd_command command = wd_command_for(op, WD_CMD_READ, later, 1);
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

enum wd_fault wd_read_uncached(struct wd_drive *drive, const struct wd_op *op,
			       unsigned int sector, enum wd_command_code code,
			       u8 *data, struct wd_reply *reply)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault;
	u32 start_us = 0;
	int tries;

	/*
	 * One quick answer may mean that the sector was just coming up. A second
	 * one means a cache, since by then the sector is a revolution away.
	 */
	for (tries = 0; tries < 2 && !card->cache; tries++) {
		fault = wd_read_one(drive, op, sector, code, data, reply);
		if (fault && fault != WD_FAULT_CORR)
			return fault;
		if (reply->busy_us >= WD_PLATTER_US) {
			if (tries && code == WD_CMD_READ_LONG &&
			    card->slow_repeats < WD_SLOW_REPEATS)
				card->slow_repeats++;
			return fault;
		}
		if (tries)
			card->cache = reply->done_us - start_us < WD_PLATTER_US;
		start_us = reply->done_us;
	}

	fault = wd_read_other_track(drive, op, sector);
	if (wd_fault_ends_op(fault)) {
		*reply = (struct wd_reply){ .done_us = wd_now(card) };
		return fault;
	}
	return wd_read_one(drive, op, sector, code, data, reply);
}
