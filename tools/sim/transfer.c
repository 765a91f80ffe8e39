// SPDX-License-Identifier: GPL-2.0-only
/*
 * READ, VERIFY and WRITE: sectors pass through a ring between the host and the
 * disk. The older cards use one entry of it, so the two sides take turns. On
 * the WD1006 they overlap, and what a read leaves in the ring is the cache.
 */
#include <string.h>

#include "sim/card.h"

static struct buffered_sector *ring_entry(struct sim *sim, uint64_t number)
{
	return &sim->stream.ring[number % BUFFER_SECTORS];
}

static bool writing(const struct sim *sim)
{
	return sim->command.operation == OP_WRITE;
}

static unsigned int depth(const struct sim *sim)
{
	if (!rotates(sim) || sim->kind == WD1002)
		return 1;
	if (sim->kind == WD1003)
		return card_number(sim, SW_BUFFER_SECTORS);
	return writing(sim) ? card_number(sim, SW_WRITE_BUFFER) :
			      BUFFER_SECTORS;
}

static bool same_address(struct address a, struct address b)
{
	return a.cylinder == b.cylinder && a.head == b.head &&
	       a.sector == b.sector;
}

/* Bring the task file up to date with sector @number of the stream. */
static void update_task_file(struct sim *sim, uint64_t number)
{
	const struct buffered_sector *sector = ring_entry(sim, number);
	struct task_file *registers = &sim->registers;
	struct address address = sector->address;

	registers->count = sim->stream.end - number - 1;
	if (sector->error && card_is(sim, SW_ERROR_COUNT, "with"))
		registers->count++;
	registers->error = sector->error ?: sector->retried;
	if (card_is(sim, SW_END_ADDRESS, "unchanged"))
		return;
	if (card_is(sim, SW_END_ADDRESS, "next"))
		address = sim_successor(sim, address);
	registers->sector = address.sector;
	registers->cylinder_low = (uint8_t)address.cylinder;
	registers->cylinder_high = address.cylinder >> 8;
	registers->sdh = (registers->sdh & ~SDH_HEAD) | address.head;
}

static bool may_read_ahead(const struct sim *sim)
{
	const struct sector_queue *stream = &sim->stream;

	if (!stream->cached ||
	    stream->disk >= stream->end + card_number(sim, SW_READ_AHEAD))
		return false;
	return !stream->next_starts_track ||
	       (stream->next.head &&
		card_is(sim, SW_READ_AHEAD_TO, "cylinder"));
}

static bool disk_has_work(const struct sim *sim)
{
	const struct sector_queue *stream = &sim->stream;

	if (writing(sim))
		return stream->disk < stream->host;
	return stream->disk - stream->host < depth(sim) &&
	       (stream->disk < stream->end || may_read_ahead(sim));
}

static void run_disk(struct sim *sim, uint64_t not_before)
{
	struct sector_queue *stream = &sim->stream;
	struct buffered_sector *sector = ring_entry(sim, stream->disk);

	if (sim->disk_at != SIM_NEVER || stream->stopped || !disk_has_work(sim))
		return;
	if (stream->disk > stream->first && stream->next_starts_track)
		not_before += card_number(sim, SW_TRACK_US) * US;
	sector->address = stream->next;
	sim_start_sector(sim, sector, stream->disk >= stream->end, not_before);
}

static void new_stream(struct sim *sim)
{
	struct sector_queue *stream = &sim->stream;

	sim_stop_disk(sim);
	stream->first = stream->host = stream->disk = 0;
	stream->end = sim->command.count;
	stream->next = sim->command.start;
	stream->host_not_before = 0;
	stream->error = 0;
	stream->stopped = false;
	stream->cached = NULL;
}

static bool uses_cache(const struct sim *sim)
{
	if (!sim->type->buffered || !rotates(sim) || sim->command.refusal)
		return false;
	if (sim->command.operation == OP_VERIFY)
		return card_is(sim, SW_CACHE_VERIFY, "yes");
	return !sim->command.is_long || card_is(sim, SW_CACHE_LONG, "yes");
}

/* Join the last read's stream, if it holds or is fetching the first sector. */
static bool join_stream(struct sim *sim)
{
	const struct command *command = &sim->command;
	struct sector_queue *stream = &sim->stream;
	bool fetching = sim->disk_at != SIM_NEVER;
	uint64_t number = stream->host;

	if (stream->cached != command->drive || !uses_cache(sim) ||
	    stream->cached_long != command->is_long || !sim_drive_usable(sim))
		return false;
	/* The oldest entry of the ring is the next to be overwritten. */
	if (card_is(sim, SW_CACHE_REPEAT, "yes"))
		number = stream->disk -
			 sooner(stream->disk, BUFFER_SECTORS - 1);
	while (number < stream->disk + fetching &&
	       !same_address(ring_entry(sim, number)->address, command->start))
		number++;
	if (number >= stream->disk + fetching)
		return false;

	stream->first = stream->host = number;
	stream->end = number + command->count;
	stream->host_not_before = after_turnaround(sim);
	stream->stopped = false;
	sim->job.ahead = stream->disk >= stream->end;
	counters_of(sim)->cache_hits++;
	return true;
}

void sim_start_reading(struct sim *sim)
{
	if (!join_stream(sim)) {
		new_stream(sim);
		if (uses_cache(sim))
			sim->stream.cached = sim->command.drive;
		sim->stream.cached_long = sim->command.is_long;
	}
	run_disk(sim, after_turnaround(sim));
	sim_host_timer(sim, sim->now + REACTION_NS, HOST_SERVE);
}

void sim_start_writing(struct sim *sim)
{
	new_stream(sim);
}

static bool offers_data(const struct sim *sim,
			const struct buffered_sector *sector)
{
	if (!sector->error || (sector->error == ER_BB && sector->has_data))
		return true;
	return card_is(sim, SW_ERROR_DRQ, "always") ||
	       (sector->error == ER_ECC && card_is(sim, SW_ERROR_DRQ, "ecc"));
}

static void offer(struct sim *sim, const struct buffered_sector *sector)
{
	if (card_is(sim, SW_CORR, "sector"))
		sim->flags &= ~ST_CRD;
	if (sector->corrected)
		sim->flags |= ST_CRD;
	if (!offers_data(sim, sector)) {
		sim_finish(sim, sector->error);
		return;
	}
	if (sector->error)
		sim_show_error(sim, sector->error);
	/* Without a data field, the host gets whatever was there before. */
	if (sector->has_data)
		memcpy(sim->buffer, sector->field, sizeof(sim->buffer));
	sim_open_buffer(sim, TO_HOST);
	sim_interrupt(sim);
}

/* In VERIFY the card empties the buffer itself. */
static void discard(struct sim *sim, const struct buffered_sector *sector)
{
	bool pauses = !sim->type->buffered && rotates(sim) &&
		      card_is(sim, SW_VERIFY_PAUSE, "yes");

	if (sector->corrected && card_is(sim, SW_VERIFY_CORR, "shown"))
		sim->flags |= ST_CRD;
	if (++sim->stream.host == sim->stream.end || sector->error)
		sim_finish(sim, sector->error);
	run_disk(sim, pauses ? after_turnaround(sim) : sim->now);
}

static void serve_reader(struct sim *sim)
{
	struct sector_queue *stream = &sim->stream;

	while (sim->phase == BUSY && stream->host < stream->disk) {
		const struct buffered_sector *sector = ring_entry(sim,
								  stream->host);
		uint64_t at = later(sector->ready_at, stream->host_not_before);

		if (at > sim->now) {
			sim_host_timer(sim, at, HOST_SERVE);
			return;
		}
		update_task_file(sim, stream->host);
		if (sim->command.operation == OP_VERIFY)
			discard(sim, sector);
		else
			offer(sim, sector);
	}
}

static void serve_writer(struct sim *sim)
{
	struct sector_queue *stream = &sim->stream;

	if (stream->host_not_before > sim->now) {
		sim_host_timer(sim, stream->host_not_before, HOST_SERVE);
	} else if (stream->error || stream->disk == stream->end) {
		update_task_file(sim, stream->disk - 1);
		sim_finish(sim, stream->error);
	} else if (stream->host < stream->end &&
		   stream->host - stream->disk < depth(sim)) {
		sim_open_buffer(sim, FROM_HOST);
		sim_interrupt(sim);
	}
}

void sim_serve_host(struct sim *sim)
{
	if (sim->phase != BUSY)
		return;
	if (writing(sim))
		serve_writer(sim);
	else
		serve_reader(sim);
}

/*
 * A BIOS reads the status straight after a sector's last word, and then waits
 * for an interrupt. That read must find SC, and must not clear the interrupt.
 */
static void take_buffer_back(struct sim *sim)
{
	uint64_t next = sim->now + card_number(sim, SW_HANDOVER_US) * US;

	sim_go_busy(sim);
	if (depth(sim) > 1) {
		sim_set_irq(sim, false);
		sim->stream.host_not_before = later(sim->stream.host_not_before,
						    next);
	}
	sim->sc_shows_until = later(next, after_turnaround(sim));
}

void sim_buffer_emptied(struct sim *sim)
{
	if (++sim->stream.host == sim->stream.end || sim->flags & ST_ERR)
		sim->phase = IDLE;
	else
		take_buffer_back(sim);
	run_disk(sim, after_turnaround(sim));
	sim_serve_host(sim);
}

void sim_buffer_filled(struct sim *sim)
{
	struct sector_queue *stream = &sim->stream;

	sim_clear_error(sim);
	if (!stream->stopped) {
		uint8_t *field = ring_entry(sim, stream->host++)->field;

		memcpy(field, sim->buffer, WDSIM_SECTOR_BYTES);
		/* Check bytes that the host cannot give are the right ones. */
		if (sim->command.is_long) {
			sim_ecc_append(field, check_bytes(sim->type->coding));
			memcpy(field, sim->buffer, sim->length);
		}
	}
	take_buffer_back(sim);
	run_disk(sim, after_turnaround(sim));
	sim_host_timer(sim, sim->now + REACTION_NS, HOST_SERVE);
}

void sim_sector_done(struct sim *sim, uint8_t error)
{
	struct sector_queue *stream = &sim->stream;
	struct buffered_sector *sector = sim->job.sector;

	stream->stopped = error;
	/* An error ends a read-ahead, and is not reported. */
	if (error && sim->job.ahead)
		return;

	sector->error = error;
	sector->ready_at = sim->now + card_number(sim, SW_SECTOR_US) * US;
	if (sector->corrected)
		sector->ready_at += card_number(sim, SW_CORRECT_US) * US;
	if (writing(sim))
		stream->host_not_before = later(stream->host_not_before,
						sector->ready_at);
	if (error) {
		stream->error = error;
		stream->cached = NULL;
	}
	stream->disk++;
	stream->next = sim_successor(sim, sector->address);
	stream->next_starts_track = stream->next.sector == 1 &&
				    sector->address.sector;
	run_disk(sim, sector->corrected ? sector->ready_at : sim->now);
	sim_serve_host(sim);
}
