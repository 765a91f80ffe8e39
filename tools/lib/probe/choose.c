// SPDX-License-Identifier: GPL-2.0-only
/* The one place where a verb gets its geometry. */
#include "lib/probe/search.h"

static int from_cmos(struct disk *disk, struct problem *problem)
{
	struct wd_info info;

	if (dev_info(disk->dev, &info, problem))
		return -1;
	if (!dev_can(disk->dev, DEV_CAN_ATTACH) || info.io != PRIMARY_IO)
		return refuse(
			problem,
			"%s: the CMOS describes only this machine's card at 0x1f0",
			disk->dev->name);
	disk->type = cmos_drive(CMOS_PATH, info.unit, problem);
	if (!disk->type)
		return -1;
	disk->geometry = geometry_of_drive(disk->type);
	return 0;
}

static int from_probe(struct disk *disk, struct problem *problem)
{
	const struct dev *dev = disk->dev;
	struct probe probe;
	unsigned int i;

	if (probe_drive(disk, PROBE_QUICK, &probe, problem))
		return -1;
	if (!probe.cylinders.value)
		return refuse(
			problem,
			"%s has %u heads and %u sectors, but no partition table gives its cylinders\n"
			"Give --drive NAME or --geometry C,%u,%u; 'wdtool probe %s --cylinders' counts them.",
			dev->name, probe.heads.value, probe.sectors.value,
			probe.heads.value, probe.sectors.value, dev->name);

	disk->geometry = probe_geometry(&probe);
	notice("%s: no geometry was given; probed %u,%u,%u (%s)", dev->name,
	       probe.cylinders.value, probe.heads.value, probe.sectors.value,
	       probe.cylinders.evidence);
	for (i = 0; i < probe.nr_notes; i++)
		notice("%s", probe.notes[i]);
	if (!probe.end_found && !probe_knows(&probe, probe.cylinders.value))
		notice("More cylinders may follow; 'wdtool probe %s --cylinders' counts them.",
		       dev->name);
	return 0;
}

int geometry_choose(struct disk *disk, struct dev *dev,
		    const struct geometry_request *request,
		    struct problem *problem)
{
	*disk = (struct disk){ dev, request->given, request->type };
	if (request->cmos)
		return from_cmos(disk, problem);
	if (!disk->geometry.cylinders && !request->ignore_attached)
		disk->geometry = dev->attached;
	if (!disk->geometry.cylinders)
		disk->geometry = request->stored;

	if (disk->geometry.cylinders || request->need == GEOMETRY_OPTIONAL)
		return 0;
	if (request->need == GEOMETRY_PROBED)
		return from_probe(disk, problem);
	return refuse(
		problem,
		"%s has no geometry, and the card cannot tell it\nGive --drive NAME or --geometry C,H,S; 'wdtool probe' finds it.",
		dev->name);
}
