// SPDX-License-Identifier: GPL-2.0-only
/* The drive at the end of the cable: its lines, its actuator and its heads. */
#include <math.h>
#include <stdlib.h>

#include "sim/card.h"

/* The running time at which a timed fault of @kind next drops READY. */
static uint64_t next_outage(const struct wdsim *disk, enum fault_kind kind,
			    uint64_t running)
{
	uint64_t drop = SIM_NEVER;
	const struct fault *fault;

	for_each_fault(fault, disk, kind)
		if (fault->trigger == AFTER_TIME &&
		    running < fault->when + fault->duration_ns)
			drop = sooner(drop, fault->when);
	return drop;
}

uint64_t sim_ready_until(const struct sim *sim, const struct drive *drive)
{
	uint64_t running = drive->earlier_ns + sim->now;
	const struct fault *fault;
	uint64_t drop;

	if (!drive->disk || sim->now < drive->not_ready_until)
		return sim->now;
	for_each_fault(fault, drive->disk, FAULT_SPIN_UP)
		if (sim->now < fault->when)
			return sim->now;
	drop = sooner(next_outage(drive->disk, FAULT_NOT_READY, running),
		      next_outage(drive->disk, FAULT_POWER_CYCLE, running));
	for_each_fault(fault, drive->disk, FAULT_DIES)
		drop = sooner(drop, fault->when);
	if (drop == SIM_NEVER)
		return SIM_NEVER;
	return later(drop, running) - drive->earlier_ns;
}

/* The drive finds track 0 by itself, and the card's count does not follow. */
void sim_power_cycle(struct drive *drive)
{
	drive->disk->header->position = 0;
	drive->seek.last_pulse = 0;
	drive->settled_at = 0;
	drive->write_fault = false;
	drive->phase_ns = sim_random(drive->disk);
}

/*
 * Pin 2 of the cable is head select 3 or reduced write current, as HS3EN says.
 * A drive with more than 8 heads takes it for the first, others never do.
 */
static unsigned int head_on_cable(const struct sim *sim,
				  const struct drive *drive, unsigned int head)
{
	unsigned int heads = drive->disk->header->geometry.heads;
	bool pin_2 = sim->control & FD_HS3EN ? head & 8 :
					       sim_precompensates(sim);

	if (card_is(sim, SW_ADDRESSING, "image"))
		return head;
	head = (head & 7) | (heads > 8 && pin_2 ? 8 : 0);
	if (head >= heads && sim_is(drive->disk, SW_MISSING_HEAD, "alias"))
		head %= heads;
	return head;
}

static bool faults_on_head(const struct sim *sim, const struct drive *drive,
			   unsigned int head)
{
	return sim_is(drive->disk, SW_SELECT_FAULT, "yes") &&
	       head_on_cable(sim, drive, head) >=
		       drive->disk->header->geometry.heads;
}

uint8_t sim_drive_lines(struct sim *sim)
{
	const struct drive *drive = selected_drive(sim);
	uint8_t lines = drive->write_fault ? ST_WF : 0;

	if (sim_ready_until(sim, drive) > sim->now) {
		lines |= ST_RDY;
		if (sim->now >= drive->settled_at)
			lines |= ST_SC;
		if (sim_at_index(sim, drive))
			lines |= ST_IDX;
		if (faults_on_head(sim, drive, sim->registers.sdh & SDH_HEAD))
			lines |= ST_WF;
	}
	if (sim->lines_are_frozen)
		return sim->frozen_lines | (lines & ST_IDX);
	return lines;
}

bool sim_drive_usable(const struct sim *sim)
{
	const struct drive *drive = sim->command.drive;

	if (sim->lines_are_frozen &&
	    (sim->frozen_lines & (ST_RDY | ST_WF)) != ST_RDY)
		return false;
	return !drive->write_fault && sim_ready_until(sim, drive) > sim->now &&
	       !faults_on_head(sim, drive, sim->command.start.head);
}

/*
 * A power law from the one-track time to the full-stroke time. Its exponent
 * makes the mean over all pairs of cylinders equal to the drive's average.
 */
static uint64_t travel_ns(const struct header *header, unsigned int distance)
{
	const struct mechanics *m = &header->mechanics;
	double range = m->full_us - m->track_us;
	double mean = (m->average_us - m->track_us) / range;
	double exponent = (sqrt(1 + 8 / mean) - 3) / 2;
	double stroke = (double)later(header->geometry.cylinders, 3) - 2;
	double share = fmin((distance - 1) / stroke, 2);

	return (uint64_t)(US * (m->track_us +
				range * fmin(pow(share, exponent), 2)));
}

static bool recalibrates(const struct wdsim *disk)
{
	if (sim_is(disk, SW_PAST_END, "drive"))
		return disk->header->mechanics.recalibrates;
	return sim_is(disk, SW_PAST_END, "recalibrate");
}

/* Put the heads where steps to @cylinder leave them; returns any extra time. */
static uint64_t move_heads(struct wdsim *disk, int cylinder)
{
	struct header *header = disk->header;

	if (cylinder <= (int)header->mechanics.end_stop) {
		header->position = cylinder < 0 ? 0 : cylinder;
		return 0;
	}
	header->counters.overruns++;
	if (!recalibrates(disk)) {
		header->position = header->mechanics.end_stop;
		return 0;
	}
	header->position = 0;
	return header->mechanics.full_us * US;
}

/* A drive that does not buffer steps drops the pulses that come too soon. */
static int steps_taken(const struct drive *drive, int pulses)
{
	uint64_t min_ns = drive->disk->header->mechanics.min_step_ns;
	int stride = (int)later((min_ns + drive->step_ns - 1) / drive->step_ns,
				1);

	return (pulses + stride - 1) / stride;
}

/* The card does not test SC before it steps; the drive may ignore the pulses. */
static int pulses_ignored(const struct sim *sim)
{
	const struct drive *drive = sim->command.drive;

	if (sim->now >= drive->settled_at || sim->command.awaits_sc ||
	    !sim_is(drive->disk, SW_EARLY_STEPS, "lost"))
		return 0;
	return (int)((drive->settled_at - sim->now - 1) / drive->step_ns) + 1;
}

/* The card only counts pulses; it never learns where they took the heads. */
uint64_t sim_seek(struct sim *sim, unsigned int cylinder)
{
	struct drive *drive = sim->command.drive;
	struct header *header = drive->disk->header;
	int pulses = abs((int)cylinder - (int)drive->cylinder);
	int ignored = pulses_ignored(sim);
	const struct fault *miss;
	int steps, goal;

	if (!pulses)
		return sim->now;
	if (pulses <= ignored) {
		drive->cylinder = cylinder;
		return sim->now + (pulses - 1) * drive->step_ns;
	}
	pulses -= ignored;
	steps = steps_taken(drive, pulses);
	drive->seek.from = (int)header->position;
	drive->seek.direction = cylinder > drive->cylinder ? 1 : -1;
	drive->seek.step_ns = drive->step_ns;
	drive->seek.first_pulse = later(sim->now, drive->settled_at);
	drive->seek.last_pulse = drive->seek.first_pulse +
				 (pulses - 1) * drive->step_ns;
	drive->cylinder = cylinder;
	header->counters.seeks++;

	miss = sim_fault_fires(drive->disk, FAULT_MIS_SEEK);
	goal = drive->seek.from + drive->seek.direction * steps +
	       (miss ? miss->start : 0);
	drive->settled_at =
		later(drive->seek.first_pulse + travel_ns(header, steps),
		      drive->seek.last_pulse +
			      header->mechanics.track_us * US) +
		move_heads(drive->disk, goal);
	if (!rotates(sim))
		drive->settled_at = drive->seek.last_pulse = sim->now;
	return drive->seek.last_pulse;
}

void sim_cut_seek(struct sim *sim, struct drive *drive)
{
	uint64_t spent;

	if (sim->now >= drive->seek.last_pulse)
		return;
	spent = sim->now - sooner(sim->now, drive->seek.first_pulse);
	drive->seek.last_pulse = 0;
	drive->settled_at =
		sim->now + drive->disk->header->mechanics.track_us * US +
		move_heads(drive->disk,
			   drive->seek.from +
				   drive->seek.direction *
					   (int)(spent / drive->seek.step_ns));
}

void sim_step_out(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	const struct header *header = drive->disk->header;

	move_heads(drive->disk, (int)header->position - 1);
	if (rotates(sim))
		drive->settled_at = sim->now + header->mechanics.track_us * US;
}

bool sim_precompensates(const struct sim *sim)
{
	unsigned int quarter = sim->command.given.precomp;

	return quarter != NO_PRECOMP && sim->job.target.cylinder / 4 >= quarter;
}

/* The head number as this card writes it in an ID. */
unsigned int sim_id_head(const struct sim *sim)
{
	unsigned int bits = sim->type->buffered ?
				    card_number(sim, SW_HEAD_BITS) :
				    3;

	return sim->job.target.head & ((1U << bits) - 1);
}

uint64_t sim_select_head(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	struct wdsim *disk = drive->disk;
	unsigned int head = head_on_cable(sim, drive, sim->job.target.head);
	int cylinder = (int)disk->header->position +
		       sim_head_offset(disk, head);
	uint64_t ready = sim->now;

	if (head != drive->head)
		ready += sim_number(disk, SW_HEAD_SWITCH_US) * US;
	drive->head = head;
	sim->job.track = cylinder < 0 ? NO_TRACK :
					sim_track_number(disk, cylinder, head);
	if (head >= disk->header->geometry.heads &&
	    (sim_is(disk, SW_MISSING_HEAD, "fault") ||
	     sim_is(disk, SW_SELECT_FAULT, "yes")))
		drive->write_fault = true;
	return later(ready, drive->settled_at);
}

uint64_t sim_position(struct sim *sim)
{
	sim_seek(sim, sim->job.target.cylinder);
	return sim_select_head(sim);
}
