// SPDX-License-Identifier: GPL-2.0-only
/* Which sector an address in the task file stands for, and which is next. */
#include "sim/card.h"

/* The card knows the drive only from SET PARAMETERS. */
struct address sim_successor(const struct sim *sim, struct address address)
{
	const struct drive *drive = sim->command.drive;

	if (++address.sector <= drive->sectors)
		return address;
	address.sector = 1;
	if (++address.head < drive->heads)
		return address;
	address.head = 0;
	address.cylinder = (address.cylinder + 1) % sim->type->cylinders;
	return address;
}

/* Sector 0 thus comes out as the last one of the track before. */
static unsigned int block_of(const struct drive *drive, struct address address)
{
	return (address.cylinder * drive->heads + address.head) *
		       drive->sectors +
	       address.sector - 1;
}

static struct address address_of(unsigned int block, unsigned int heads,
				 unsigned int sectors)
{
	return (struct address){ block / sectors / heads,
				 block / sectors % heads, block % sectors + 1 };
}

/* An emulator computes a place in its image, and lets one head too many by. */
static struct address place_in_image(const struct drive *drive,
				     struct address named)
{
	struct wdsim_geometry image = wdsim_geometry(drive->disk);
	unsigned int block = block_of(drive, named);

	if (drive->has_parameters && named.cylinder < image.cylinders &&
	    named.head <= sooner(drive->heads, image.heads) &&
	    named.sector <= sooner(drive->sectors, image.sectors) &&
	    block < image.cylinders * image.heads * image.sectors)
		return address_of(block, image.heads, image.sectors);
	return (struct address){ sooner(named.cylinder, image.cylinders - 1), 0,
				 NO_SECTOR };
}

/* With its ROM active, an RLL card presents 26 sectors a track as 17. */
static bool translates(const struct sim *sim, struct address named)
{
	return sim->type->coding == RLL && sim->command.drive->sectors == 17 &&
	       card_is(sim, SW_TRANSLATE, "yes") && named.sector &&
	       sim->command.operation != OP_FORMAT;
}

void sim_new_job(struct sim *sim, struct address named)
{
	const struct drive *drive = sim->command.drive;
	struct job *job = &sim->job;

	*job = (struct job){ .target = named, .write_gate_at = SIM_NEVER };
	if (drive->disk && card_is(sim, SW_ADDRESSING, "image")) {
		job->target = place_in_image(drive, named);
		job->misplaced = job->target.cylinder != named.cylinder ||
				 job->target.head != named.head;
	} else if (translates(sim, named)) {
		job->target = address_of(block_of(drive, named), drive->heads,
					 26);
	}
}
