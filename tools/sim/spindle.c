// SPDX-License-Identifier: GPL-2.0-only
/*
 * The spindle: where the platter is at each moment. Its angle is kept as
 * "platter time", the time that it would have taken at the steady speed.
 */
#include <math.h>

#include "sim/card.h"

#define INDEX_PULSE_NS (200 * US)

/* The speed changes evenly by @share of itself in the first @ramp_ns. */
struct drift {
	double share;
	double ramp_ns;
};

static struct drift drift_of(const struct drive *drive)
{
	const struct fault *fault = sim_first_fault(drive->disk, FAULT_DRIFT);

	if (!fault)
		return (struct drift){ 0 };
	return (struct drift){
		.share = (double)fault->start / sim_number(drive->disk, SW_RPM),
		.ramp_ns = (double)fault->when,
	};
}

static uint64_t steady_turn_ns(const struct drive *drive)
{
	return 60 * SECOND / sim_number(drive->disk, SW_RPM);
}

static uint64_t platter_time(const struct drive *drive, uint64_t at)
{
	struct drift drift = drift_of(drive);
	double t = (double)at;
	double drifted = t < drift.ramp_ns ? t * t / (2 * drift.ramp_ns) :
					     t - drift.ramp_ns / 2;

	return drive->phase_ns + at + (int64_t)(drift.share * drifted);
}

/* The inverse of platter_time(). */
static uint64_t clock_time(const struct drive *drive, uint64_t platter)
{
	struct drift drift = drift_of(drive);
	double p = (double)(platter - drive->phase_ns);
	double ramp_gain = drift.share * drift.ramp_ns / 2;

	if (drift.share == 0)
		return platter - drive->phase_ns;
	if (p >= drift.ramp_ns + ramp_gain)
		return (uint64_t)((p + ramp_gain) / (1 + drift.share));
	return (uint64_t)(2 * p /
			  (1 + sqrt(1 + 2 * drift.share * p / drift.ramp_ns)));
}

/* The pulse ends at the index, so a FORMAT's last status is clear of it. */
bool sim_at_index(const struct sim *sim, const struct drive *drive)
{
	uint64_t ahead = platter_time(drive, sim->now) + INDEX_PULSE_NS;

	return rotates(sim) && ahead % steady_turn_ns(drive) < INDEX_PULSE_NS;
}

uint64_t sim_revolution_ns(const struct sim *sim)
{
	const struct drive *drive = sim->command.drive;
	struct drift drift = drift_of(drive);
	double now = (double)sim->now;
	double reached = now < drift.ramp_ns ? now / drift.ramp_ns : 1;

	if (!rotates(sim))
		return 0;
	return (uint64_t)((double)steady_turn_ns(drive) /
			  (1 + drift.share * reached));
}

uint64_t sim_bytes_ns(const struct sim *sim, unsigned int nr_bytes)
{
	return nr_bytes * sim_revolution_ns(sim) /
	       track_bytes(sim->type->coding);
}

uint64_t sim_passes_at(const struct sim *sim, uint64_t from,
		       unsigned int offset)
{
	const struct drive *drive = sim->command.drive;
	uint64_t turn = steady_turn_ns(drive);
	uint64_t angle = offset * turn / track_bytes(sim->type->coding);
	uint64_t platter = platter_time(drive, from);
	uint64_t at;

	if (!rotates(sim))
		return from;
	platter += (angle + turn - platter % turn) % turn;
	at = clock_time(drive, platter);
	/* Rounding must not let the same byte pass twice. */
	return at >= from ? at : clock_time(drive, platter + turn);
}
