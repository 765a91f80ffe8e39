// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which known drives fit what the probe found. Some rare drive fits almost any
 * count of cylinders, so rare ones are suggested, but never displace common ones.
 */
#include "lib/probe/search.h"

/* Some BIOSes hide two cylinders from DOS, not one. */
#define MAX_HIDDEN_CYLINDERS 2

/* The software may have left heads out, and the last ones may be dead. */
bool probe_same_shape(const struct probe *probe, const struct drive_type *drive)
{
	struct cylinder_shape shape = probe->formatted;

	if (shape.heads < probe->heads.value)
		shape.heads = probe->heads.value;
	if (shape.sectors < probe->sectors.value)
		shape.sectors = probe->sectors.value;
	return drive->heads == shape.heads && drive->sectors == shape.sectors;
}

bool probe_has_spare(const struct probe *probe,
		     const struct wd_geometry *geometry)
{
	return probe->formatted.heads > geometry->heads ||
	       probe->formatted.sectors > geometry->sectors;
}

bool probe_table_leads(const struct probe *probe)
{
	return !probe->foreign_table &&
	       !(probe->undecided &&
		 probe->heads.value <= probe->formatted.heads);
}

bool probe_knows(const struct probe *probe, unsigned int cylinders)
{
	size_t i;

	for (i = 0; i < nr_drive_types; i++)
		if (drive_types[i].common &&
		    drive_types[i].cylinders == cylinders &&
		    probe_same_shape(probe, &drive_types[i]))
			return true;
	return false;
}

bool probe_lists(const struct probe *probe, unsigned int cylinders)
{
	size_t i;

	for (i = 0; i < nr_drive_types; i++)
		if (drive_types[i].cylinders == cylinders &&
		    probe_same_shape(probe, &drive_types[i]))
			return true;
	return false;
}

static bool could_be(const struct probe *probe, const struct drive_type *drive)
{
	if (!probe_same_shape(probe, drive))
		return false;
	if (probe->end_found)
		return drive->cylinders == probe->cylinders.value;
	return drive->cylinders >= probe->used_cylinders;
}

static bool is_close(const struct probe *probe, const struct drive_type *drive)
{
	return probe->used_cylinders &&
	       drive->cylinders <= probe->used_cylinders + MAX_HIDDEN_CYLINDERS;
}

bool probe_suggests(const struct probe *probe, const struct drive_type *drive)
{
	size_t i;

	if (!could_be(probe, drive))
		return false;
	for (i = 0; i < nr_drive_types; i++)
		if ((drive_types[i].common || !drive->common) &&
		    could_be(probe, &drive_types[i]) &&
		    is_close(probe, &drive_types[i]))
			return is_close(probe, drive);
	return true;
}

bool probe_fits_closely(const struct probe *probe,
			const struct drive_type *drive)
{
	return could_be(probe, drive) &&
	       (probe->end_found || is_close(probe, drive));
}

static bool common_fits_closely(const struct probe *probe)
{
	size_t i;

	for (i = 0; i < nr_drive_types; i++)
		if (drive_types[i].common &&
		    probe_fits_closely(probe, &drive_types[i]))
			return true;
	return false;
}

static bool sets_step(const struct probe *probe, const struct drive_type *drive)
{
	if (drive->common)
		return probe_suggests(probe, drive);
	return probe_fits_closely(probe, drive) && !common_fits_closely(probe);
}

struct wd_geometry probe_geometry(const struct probe *probe)
{
	unsigned int cylinders = probe->cylinders.value;
	struct wd_geometry geometry =
		geometry_plain(cylinders ? cylinders : NEAR_CYLINDERS,
			       probe->heads.value, probe->sectors.value);
	size_t i;

	geometry.zero_based = probe->zero_based;
	/* Too slow a step costs time; too fast a step loses the place. */
	for (i = 0; i < nr_drive_types; i++)
		if (drive_types[i].step > geometry.step &&
		    sets_step(probe, &drive_types[i]))
			geometry.step = drive_types[i].step;
	return geometry;
}
