// SPDX-License-Identifier: GPL-2.0-only
/* The drive at the end of the cable: its lines, its actuator and its spindle. */
#include <math.h>
#include <stdlib.h>

#include "sim/card.h"

#define INDEX_PULSE_NS (200 * US)

uint64_t sim_revolution_ns(const struct drive *drive)
{
	return 60 * SECOND / sim_number(drive->disk, SW_RPM);
}

uint64_t sim_bytes_ns(const struct sim *sim, unsigned int nr_bytes)
{
	return nr_bytes * sim_revolution_ns(sim->command.drive) /
	       track_bytes(sim->type->coding);
}

uint64_t sim_passes_at(const struct sim *sim, uint64_t from,
		       unsigned int offset)
{
	uint64_t turn = sim_revolution_ns(sim->command.drive);

	return from + (sim_bytes_ns(sim, offset) + turn - from % turn) % turn;
}

uint64_t sim_ready_until(const struct sim *sim, const struct drive *drive)
{
	uint64_t running = drive->earlier_ns + sim->now;
	uint64_t drop = SIM_NEVER;
	const struct fault *fault;

	if (!drive->disk || sim->now < drive->not_ready_until)
		return sim->now;
	for_each_fault(fault, drive->disk,
		       FAULT_SPIN_UP) if (sim->now <
					  fault->when) return sim->now;
	for_each_fault(fault, drive->disk, FAULT_DIES)
		drop = sooner(drop, fault->when);
	for_each_fault(
		fault, drive->disk,
		FAULT_NOT_READY) if (fault->trigger == AFTER_TIME &&
				     running < fault->when + fault->duration_ns)
		drop = sooner(drop, fault->when);
	if (drop == SIM_NEVER)
		return SIM_NEVER;
	return later(drop, running) - drive->earlier_ns;
}

uint8_t sim_drive_lines(const struct sim *sim, const struct drive *drive)
{
	uint8_t lines = drive->write_fault ? ST_WF : 0;

	if (sim_ready_until(sim, drive) <= sim->now)
		return lines;
	if (sim->now >= drive->settled_at)
		lines |= ST_SC;
	/* The pulse ends at the index, so a FORMAT's last status is clear of it. */
	if ((sim->now + INDEX_PULSE_NS) % sim_revolution_ns(drive) <
	    INDEX_PULSE_NS)
		lines |= ST_IDX;
	return lines | ST_RDY;
}

bool sim_drive_usable(const struct sim *sim)
{
	const struct drive *drive = sim->command.drive;

	return !drive->write_fault && sim_ready_until(sim, drive) > sim->now;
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

/*
 * Pin 2 of the cable is head select 3 or reduced write current, as HS3EN says.
 * A drive with more than 8 heads takes it for the first, others never do.
 */
static unsigned int head_on_cable(const struct sim *sim)
{
	const struct wdsim *disk = sim->command.drive->disk;
	unsigned int heads = disk->header->geometry.heads;
	unsigned int head = sim->job.target.head;
	bool pin_2 = sim->control & FD_HS3EN ? head & 8 :
					       sim_precompensates(sim);

	head = (head & 7) | (heads > 8 && pin_2 ? 8 : 0);
	if (head >= heads && sim_is(disk, SW_MISSING_HEAD, "alias"))
		head %= heads;
	return head;
}

uint64_t sim_select_head(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	struct wdsim *disk = drive->disk;
	unsigned int head = head_on_cable(sim);
	uint64_t ready = sim->now;

	if (head != drive->head)
		ready += sim_number(disk, SW_HEAD_SWITCH_US) * US;
	drive->head = head;
	sim->job.track = sim_track_number(disk, disk->header->position, head);
	if (sim->job.track == NO_TRACK &&
	    sim_is(disk, SW_MISSING_HEAD, "fault"))
		drive->write_fault = true;
	return later(ready, drive->settled_at);
}

uint64_t sim_position(struct sim *sim)
{
	sim_seek(sim, sim->job.target.cylinder);
	return sim_select_head(sim);
}
