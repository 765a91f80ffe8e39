// SPDX-License-Identifier: GPL-2.0-only
/* The disk side: find one sector, read or write it, and retry as cards do. */
#include "sim/card.h"

#define FULL_SEARCH_PULSES  10
#define QUICK_SEARCH_PULSES 2
#define DATA_READS	    9
#define MARK_READS	    10
#define PLAIN_SPAN	    5
#define WIDEST_MFM_SPAN	    11

static bool retries(const struct sim *sim)
{
	return sim->command.retries && !sim->job.ahead;
}

static uint64_t index_pulse(const struct sim *sim, uint64_t from,
			    unsigned int count)
{
	return sim_passes_at(sim, from + 1, 0) +
	       (count - 1) * sim_revolution_ns(sim);
}

static bool is_target(const struct sim *sim, const struct slot *slot)
{
	const struct address *target = &sim->job.target;
	unsigned int head = sim->type->buffered ? slot->head : slot->head & 7;

	return slot->sector == target->sector &&
	       slot->cylinder == target->cylinder && head == sim_id_head(sim) &&
	       !(slot->head & ID_OTHER_SIZE) &&
	       (sim->command.given.sdh & SDH_MODE) == SDH_ECC_512;
}

/*
 * The first ID to be read from *@at until @limit: the target's, or @any.
 * *@at becomes the time at which its mark passes.
 */
static struct slot *next_id(struct sim *sim, uint64_t *at, uint64_t limit,
			    bool any)
{
	struct wdsim *disk = sim->command.drive->disk;
	uint32_t track = sim->job.track;

	if (track == NO_TRACK ||
	    sim_head_is_dead(disk, sim->command.drive->head))
		return NULL;
	for (uint64_t from = *at;; from = *at + 1) {
		struct slot *slot = sim_slots(disk, track), *first = NULL;

		*at = limit;
		for (int i = 0; i < WDSIM_MAX_SLOTS; i++, slot++) {
			uint64_t passes;

			if (slot->coding != sim->type->coding ||
			    (!any && !is_target(sim, slot)))
				continue;
			passes = sim_passes_at(sim, from,
					       slot->offset + AT_ID_MARK);
			if (passes < *at) {
				*at = passes;
				first = slot;
			}
		}
		if (!first || !sim_misses_id(disk, track, first))
			return first;
	}
}

static unsigned int search_pulses(const struct sim *sim)
{
	if (retries(sim))
		return FULL_SEARCH_PULSES;
	return sim->type->buffered ? card_number(sim, SW_QUICK_SEARCH) :
				     QUICK_SEARCH_PULSES;
}

/* Wait until byte @offset of the slot whose ID mark passes at @id_at. */
static void await(struct sim *sim, uint64_t id_at, unsigned int offset,
		  enum disk_event event)
{
	sim_disk_timer(sim, id_at + sim_bytes_ns(sim, offset - AT_ID_MARK),
		       event);
}

static void search(struct sim *sim, uint64_t from)
{
	uint64_t limit = index_pulse(sim, from, search_pulses(sim));
	unsigned int end = field_end(sim->type->coding);
	struct job *job = &sim->job;
	uint64_t at = from;

	job->slot = next_id(sim, &at, limit, false);
	if (!job->slot) {
		sim_disk_timer(sim, limit, DISK_NO_ID);
	} else if (job->slot->marked) {
		await(sim, at, AT_ID_END, DISK_BAD_BLOCK);
	} else if (sim->command.operation == OP_WRITE) {
		job->write_gate_at = at +
				     sim_bytes_ns(sim, AT_ID_END - AT_ID_MARK);
		await(sim, at, end + PAD_BYTES, DISK_FIELD_PASSED);
	} else if (sim_misses_data_mark(sim->command.drive->disk, job->track,
					job->slot)) {
		await(sim, at, AT_DATA, DISK_NO_DATA_MARK);
	} else {
		await(sim, at, end, DISK_FIELD_PASSED);
	}
}

static void fail_soon(struct sim *sim)
{
	sim_disk_timer(sim, sim->now + REACTION_NS, DISK_FAILED);
}

static void seek_and_search(struct sim *sim, uint64_t not_before)
{
	uint64_t from = later(sim_position(sim), not_before);

	if (sim_drive_usable(sim))
		search(sim, from);
	else
		fail_soon(sim);
}

/* Any ID tells the card where the heads are. *@at moves on to that moment. */
static bool scan_id(struct sim *sim, uint64_t *at)
{
	uint64_t limit = index_pulse(sim, *at, FULL_SEARCH_PULSES);
	const struct slot *slot = next_id(sim, at, limit, true);

	if (!slot) {
		*at = limit;
		return false;
	}
	sim->command.drive->cylinder = slot->cylinder % sim->type->cylinders;
	sim->must_scan = false;
	return true;
}

static void scan_then_search(struct sim *sim, uint64_t not_before)
{
	uint64_t at = later(sim_select_head(sim), not_before);

	sim->command.awaits_sc = true;
	if (scan_id(sim, &at)) {
		seek_and_search(sim, at + 1);
	} else {
		sim->job.reseek_done = true;
		sim_disk_timer(sim, at, DISK_NO_ID);
	}
}

void sim_scan_before_seek(struct sim *sim)
{
	uint64_t at;

	sim->job = (struct job){
		.target = sim->command.start,
		.write_gate_at = SIM_NEVER,
	};
	at = sim_select_head(sim);
	scan_id(sim, &at);
	sim_disk_timer(sim, at, DISK_SCANNED);
}

void sim_start_sector(struct sim *sim, struct buffered_sector *sector,
		      bool ahead, uint64_t not_before)
{
	sim_new_job(sim, sector->address);
	sim->job.sector = sector;
	sim->job.ahead = ahead;
	sector->retried = 0;
	sector->corrected = false;
	sector->has_data = false;
	if (sim->command.refusal || !sim_drive_usable(sim))
		fail_soon(sim);
	else if (sim->kind == WD1002 && !sim->has_step_rate)
		sim_start_restore(sim);
	else if (sim->must_scan)
		scan_then_search(sim, not_before);
	else
		seek_and_search(sim, not_before);
}

static void fail(struct sim *sim, uint8_t error)
{
	enum operation operation = sim->command.operation;

	if (operation == OP_FORMAT)
		sim_finish_at(sim, sim->now, sim_format_error(sim));
	else if (operation == OP_RESTORE || operation == OP_SEEK)
		sim_finish_at(sim, sim->now, error);
	else
		sim_sector_done(sim, error);
}

void sim_start_restore(struct sim *sim)
{
	struct drive *drive = sim->command.drive;

	if (!sim_drive_usable(sim)) {
		sim_finish_at(sim, sim->now, ER_AC);
		return;
	}
	sim->command.awaits_sc = true;
	sim->job.steps_left = sim->type->cylinders - 1;
	sim->job.misses_track_0 = sim_fault_fires(drive->disk,
						  FAULT_NO_TRACK_0);
	counters_of(sim)->restores++;
	if (drive->disk->header->position)
		counters_of(sim)->seeks++;
	drive->cylinder = 0;
	sim_disk_timer(sim, later(sim->now, drive->settled_at), DISK_STEP_OUT);
}

/* RESTORE waits for SC after each step, so it is slow at any step rate. */
static void step_out(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	const struct header *header = drive->disk->header;

	if (header->position || sim->job.misses_track_0) {
		if (!sim->job.steps_left--) {
			fail(sim, ER_TK);
			return;
		}
		sim_step_out(sim);
	}
	if (header->position || sim->job.misses_track_0) {
		sim_disk_timer(sim, drive->settled_at, DISK_STEP_OUT);
	} else if (sim->command.operation != OP_RESTORE) {
		sim->has_step_rate = true;
		sim->must_scan = false;
		seek_and_search(sim, after_turnaround(sim));
	} else {
		sim_finish_at(sim, drive->settled_at, 0);
	}
}

/* Whether to try again after @error, on which @limit reads may be spent. */
static bool try_again(struct sim *sim, uint8_t error, unsigned int limit)
{
	struct job *job = &sim->job;

	if (!retries(sim) || ++job->reads >= limit)
		return false;
	/* The WD1006V stops retrying at a second kind of error. */
	if (sim->type->buffered && job->retried_error &&
	    job->retried_error != error)
		return false;
	job->retried_error = error;
	job->sector->retried |= error;
	return true;
}

static void retry_or_fail(struct sim *sim, uint8_t error, unsigned int limit)
{
	if (try_again(sim, error, limit))
		search(sim, sim->now);
	else
		sim_sector_done(sim, error);
}

/* The older cards' manuals leave out the second search that their chips make. */
static bool reseeks(const struct sim *sim)
{
	return sim->type->buffered || card_is(sim, SW_RESEEK, "yes");
}

/* With retries the card checks its position and seeks once more. */
static void no_id(struct sim *sim)
{
	struct job *job = &sim->job;
	uint64_t at = sim->now;

	if (job->reseek_done || !reseeks(sim) ||
	    !try_again(sim, ER_ID, UINT32_MAX)) {
		sim_sector_done(sim, ER_ID);
		return;
	}
	job->reseek_done = true;
	if (!scan_id(sim, &at))
		at = sim->now +
		     card_number(sim, SW_BLANK_SEARCH) * sim_revolution_ns(sim);
	seek_and_search(sim, at);
}

static uint64_t fetch(struct sim *sim)
{
	struct job *job = &sim->job;

	counters_of(sim)->reads++;
	job->sector->has_data = true;
	return sim_read_field(sim->command.drive->disk, job->track, job->slot,
			      job->sector->field, sim->command.is_long);
}

static void bad_block(struct sim *sim)
{
	if (sim->command.operation == OP_READ &&
	    card_is(sim, SW_BAD_BLOCK_DATA, "yes"))
		fetch(sim);
	retry_or_fail(sim, ER_BB,
		      card_is(sim, SW_BAD_BLOCK, "retried") ? MARK_READS : 1);
}

static bool correct(struct sim *sim, uint64_t syndrome)
{
	unsigned int span = card_number(sim, SW_SPAN);
	struct buffered_sector *sector = sim->job.sector;

	if (sim->kind == WD1003)
		span = sooner(span, WIDEST_MFM_SPAN);
	else if (sim->kind != WD1006_RLL)
		span = PLAIN_SPAN;
	sector->corrected = sim_ecc_correct(sector->field,
					    check_bytes(sim->type->coding),
					    syndrome, span);
	counters_of(sim)->corrections += sector->corrected;
	return sector->corrected;
}

/* With retries a syndrome is trusted once two reads in a row have given it. */
static bool may_correct(const struct sim *sim, uint64_t syndrome)
{
	if (sim->job.ahead)
		return false;
	if (sim->command.retries)
		return syndrome == sim->job.syndrome;
	return sim->type->buffered || card_is(sim, SW_QUICK_CORRECT, "yes");
}

static void field_read(struct sim *sim)
{
	uint64_t syndrome = fetch(sim);
	bool trusted = may_correct(sim, syndrome);

	sim->job.syndrome = syndrome;
	if (!syndrome || sim->command.is_long ||
	    (trusted && correct(sim, syndrome)))
		sim_sector_done(sim, 0);
	else if (trusted && card_is(sim, SW_HARD_ERROR, "at-once"))
		sim_sector_done(sim, ER_ECC);
	else
		retry_or_fail(sim, ER_ECC,
			      sim->kind == WD1003 ?
				      card_number(sim, SW_DATA_READS) :
				      DATA_READS);
}

static void store(struct sim *sim, unsigned int nr_bytes)
{
	const uint8_t *field = sim->job.sector->field;

	counters_of(sim)->writes++;
	sim_count_write(sim, 1);
	sim_write_field(sim->command.drive->disk, sim->job.track, sim->job.slot,
			field, nr_bytes,
			sim->command.is_long ? field + WDSIM_SECTOR_BYTES :
					       NULL);
}

static void field_written(struct sim *sim)
{
	struct drive *drive = sim->command.drive;

	sim->job.write_gate_at = SIM_NEVER;
	if (sim_fault_fires(drive->disk, FAULT_WRITE)) {
		drive->write_fault = true;
		sim_sector_done(sim, ER_AC);
		return;
	}
	store(sim, WDSIM_SECTOR_BYTES);
	sim_sector_done(sim, 0);
}

static void tear_sector(struct sim *sim)
{
	uint64_t passed = (sim->now - sim->job.write_gate_at) /
			  later(sim_bytes_ns(sim, 1), 1);
	unsigned int lead_in = AT_DATA - AT_ID_END;

	counters_of(sim)->torn_writes++;
	store(sim,
	      sooner(later(passed, lead_in) - lead_in, WDSIM_SECTOR_BYTES - 1));
}

void sim_stop_disk(struct sim *sim)
{
	if (sim->now > sim->job.write_gate_at) {
		if (sim->command.operation == OP_FORMAT)
			sim_tear_format(sim);
		else
			tear_sector(sim);
	}
	sim->job.write_gate_at = SIM_NEVER;
	sim->disk_at = SIM_NEVER;
}

void sim_disk_event(struct sim *sim)
{
	switch (sim->disk_event) {
	case DISK_STEP_OUT:
		step_out(sim);
		break;
	case DISK_SCANNED:
		if (sim->must_scan)
			fail(sim, ER_ID);
		else
			sim_start_seek(sim);
		break;
	case DISK_FAILED:
		sim_stop_disk(sim);
		fail(sim, sim->command.refusal == ER_ID ? ER_ID : ER_AC);
		break;
	case DISK_NO_ID:
		no_id(sim);
		break;
	case DISK_BAD_BLOCK:
		bad_block(sim);
		break;
	case DISK_NO_DATA_MARK:
		retry_or_fail(sim, ER_DM,
			      sim->type->buffered ?
				      MARK_READS :
				      card_number(sim, SW_MARK_READS));
		break;
	case DISK_FIELD_PASSED:
		if (sim->command.operation == OP_WRITE)
			field_written(sim);
		else
			field_read(sim);
		break;
	case DISK_FORMATTED:
		sim_format_ends(sim);
		break;
	}
}
