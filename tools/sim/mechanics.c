// SPDX-License-Identifier: GPL-2.0-only
/* How fast each drive seeks, and what it does at the end of its travel. */
#include "lib/drives/drives.h"
#include "sim/disk.h"

#define SPARE_CYLINDERS 8

struct actuator {
	const char *drive;
	uint32_t track_ms, average_ms, full_ms;
	uint32_t min_step_ns;
	uint32_t end_stop; /* 0 if it is not known */
	bool recalibrates;
};

/* docs/internals/model.md says which of the figures are estimates. */
static const struct actuator actuators[] = {
	/* The first row also serves every drive that has none. */
	{ "ST-225", 20, 65, 150, 0, 670, true },
	{ "ST-238R", 20, 65, 150, 0, 670, true },
	{ "ST-506", 18, 170, 474, 3000000, 0, false },
	{ "ST-412", 18, 85, 205, 0, 0, false },
	{ "ST-251", 8, 40, 95, 0, 910, true },
	{ "ST-251-1", 8, 28, 70, 0, 910, true },
	{ "ST-4096", 6, 28, 65, 0, 0, true },
	{ "3425", 15, 85, 190, 0, 0, false },
	{ "3650", 15, 61, 120, 0, 0, false },
	{ "D5126", 16, 85, 200, 0, 0, false },
	{ "XT-2190", 5, 30, 54, 0, 0, true },
	{ "9415-5", 5, 40, 80, 8000, 0, true },
};

static const struct actuator *find_actuator(const struct drive_type *type)
{
	for (size_t i = 0; type && i < ARRAY_LENGTH(actuators); i++)
		if (drive_find(actuators[i].drive) == type)
			return &actuators[i];
	return NULL;
}

/* @type is NULL for a drive that is known only by its geometry. */
struct mechanics sim_mechanics(const struct drive_type *type,
			       unsigned int cylinders)
{
	const struct actuator *own = find_actuator(type);
	const struct actuator *actuator = own ? own : &actuators[0];
	struct mechanics mechanics = {
		.track_us = actuator->track_ms * 1000,
		.average_us = actuator->average_ms * 1000,
		.full_us = actuator->full_ms * 1000,
		.min_step_ns = actuator->min_step_ns,
		.end_stop = cylinders - 1 + SPARE_CYLINDERS,
		.recalibrates = actuator->recalibrates,
		.precomp = PRECOMP_UNKNOWN,
	};

	if (!type)
		return mechanics;
	if (own && own->end_stop)
		mechanics.end_stop = own->end_stop;
	if (type->landing > mechanics.end_stop)
		mechanics.end_stop = type->landing;
	mechanics.precomp = type->precomp;
	mechanics.reserved_from = type->reserved_from;
	return mechanics;
}
