// SPDX-License-Identifier: GPL-2.0-only
/* FORMAT TRACK, which reads no ID and so erases whatever is under the head. */
#include "sim/card.h"

#define BAD_BLOCK_FLAG 0x80

static bool precomp_is_wrong(const struct sim *sim)
{
	const struct header *header = sim->command.drive->disk->header;
	uint32_t quarter = header->mechanics.precomp / 4;

	if (header->mechanics.precomp == PRECOMP_UNKNOWN)
		return false;
	return sim_precompensates(sim) !=
	       (quarter < NO_PRECOMP && header->position / 4 >= quarter);
}

/* Count the harm of a write or a FORMAT that the card cannot notice. */
void sim_count_write(struct sim *sim, unsigned int nr_sectors)
{
	const struct command *command = &sim->command;
	const struct address *target = &sim->job.target;

	if (precomp_is_wrong(sim))
		counters_of(sim)->wrong_precomp += nr_sectors;
	if (sim->job.misplaced ||
	    command->given.cylinder_high >= sim->type->cylinders >> 8 ||
	    sim->job.track != sim_track_number(command->drive->disk,
					       target->cylinder, target->head))
		counters_of(sim)->stray_writes++;
}

static struct track_format read_table(struct sim *sim)
{
	const struct command *command = &sim->command;
	struct track_format layout = {
		.coding = sim->type->coding,
		.gap = sim_gap(sim->config, sim->type, command->count),
		.cylinder = sim->job.target.cylinder,
		.head = sim_id_head(sim),
		.table = sim->buffer,
		.fill = card_is(sim, SW_FORMAT_FILL, "ff") ? 0xff : 0,
	};

	if (card_is(sim, SW_FORMAT_GAP, "register"))
		layout.gap = command->given.sector + 3;
	layout.nr_slots = sooner(command->count,
				 sim_slots_that_fit(layout.coding, layout.gap));
	if (layout.nr_slots < command->count)
		sim_violation(sim, "FORMAT of %u sectors, where %u fit",
			      command->count, layout.nr_slots);
	for (size_t i = 0; i < layout.nr_slots; i++) {
		if (layout.table[2 * i] & ~BAD_BLOCK_FLAG) {
			sim_violation(
				sim,
				"FORMAT table with flag %02X, not 00 or 80",
				layout.table[2 * i]);
			break;
		}
	}
	return layout;
}

/* The manuals say that FORMAT reports no errors. */
uint8_t sim_format_error(const struct sim *sim)
{
	return card_is(sim, SW_FORMAT_FAULT, "aborted") ? ER_AC : 0;
}

void sim_start_format(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	struct address track = sim->command.start;
	uint64_t ready = after_turnaround(sim);
	uint8_t refusal = sim->command.refusal;
	struct job *job = &sim->job;

	sim_clear_error(sim);
	sim_go_busy(sim);
	track.sector = 1;
	sim_new_job(sim, track);
	job->layout = read_table(sim);
	if (job->target.sector == NO_SECTOR)
		refusal = ER_ID;
	if (refusal || !sim_drive_usable(sim)) {
		sim_finish_at(sim, sim->now, refusal ?: sim_format_error(sim));
		return;
	}
	ready = later(ready, sim_position(sim));
	if (drive->write_fault || sim_fault_fires(drive->disk, FAULT_WRITE)) {
		drive->write_fault = true;
		sim_finish_at(sim, ready, sim_format_error(sim));
		return;
	}
	job->write_gate_at = sim_passes_at(sim, ready, 0);
	sim_disk_timer(sim,
		       job->write_gate_at + card_number(sim, SW_FORMAT_TURNS) *
						    sim_revolution_ns(sim),
		       DISK_FORMATTED);
}

static void write_track(struct sim *sim, unsigned int end)
{
	struct wdsim *disk = sim->command.drive->disk;
	const struct header *header = disk->header;

	counters_of(sim)->formats++;
	if (sim->job.track == NO_TRACK)
		return;
	if (header->mechanics.reserved_from &&
	    header->position >= header->mechanics.reserved_from)
		counters_of(sim)->reserved_formats++;
	sim_count_write(sim, sim->job.layout.nr_slots);
	sim_format_track(disk, sim->job.track, &sim->job.layout, end);
}

void sim_format_ends(struct sim *sim)
{
	sim->job.write_gate_at = SIM_NEVER;
	write_track(sim, track_bytes(sim->type->coding));
	sim->registers.count = 0;
	sim_finish(sim, 0);
}

void sim_tear_format(struct sim *sim)
{
	uint64_t turn = later(sim_revolution_ns(sim), 1);
	uint64_t spent = sooner(sim->now - sim->job.write_gate_at, turn);

	counters_of(sim)->torn_writes++;
	write_track(sim, spent * track_bytes(sim->type->coding) / turn);
}
