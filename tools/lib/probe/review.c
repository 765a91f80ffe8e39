// SPDX-License-Identifier: GPL-2.0-only
/*
 * A second look at the geometry, once the disk has been copied. The first one
 * saw only the first cylinders, and those may have been damaged or blank.
 */
#include "lib/probe/search.h"

void geometry_doubt_cylinders(struct geometry_choice *choice,
			      unsigned int named, unsigned int given)
{
	if (named <= given || choice->trusted || *choice->doubt)
		return;
	choice->too_short = true;
	geometry_doubt(
		choice,
		choice->open_ended ?
			"The partitions run on to cylinder %u, but nothing could be read from %u on." :
			"The partitions run on to cylinder %u, past the %u cylinders given.",
		named - 1, given);
}

static void open_image(struct search *search, struct probe *probe,
		       const struct wd_geometry *geometry,
		       const struct source *image)
{
	*probe = (struct probe){ 0 };
	*search = (struct search){
		.image = image,
		.probe = probe,
		.given = *geometry,
		.parameters = shape_of(geometry),
	};
	search_read_claim(search, geometry->cylinders);
}

static bool claim_differs(const struct search *search)
{
	return search_claim_possible(search) &&
	       !same_shape(search->claim.shape, search->parameters);
}

static unsigned int named_cylinders(const struct search *search)
{
	u32 size = search->parameters.heads * search->parameters.sectors;
	u32 count = search->claim.end / size + !!(search->claim.end % size);

	return claim_differs(search) || count > WD_MAX_CYLINDERS ? 0 : count;
}

unsigned int geometry_named(const struct wd_geometry *geometry,
			    const struct source *image)
{
	struct search search;
	struct probe probe;

	open_image(&search, &probe, geometry, image);
	return named_cylinders(&search);
}

int geometry_look_around(const struct disk *disk, struct chs at,
			 struct geometry_choice *choice,
			 struct problem *problem)
{
	struct cylinder_shape shape = shape_of(&disk->geometry);
	struct probe *probe = &choice->probe;
	struct search search;

	if (choice->settled || probe->emulated ||
	    (probe->has_table && !probe->foreign_table) ||
	    probe_has_spare(probe, &disk->geometry))
		return 0;
	search_join(&search, disk, probe, problem);
	if (!search_finds_no_more(&search, shape, at, 2))
		geometry_doubt(
			choice,
			"Cylinder %u has more than %u heads or more than %u sectors, which the first cylinders did not show. Rescue the drive to a new image, with --drive and the name on its label.",
			at.cylinder, shape.heads, shape.sectors);
	return search.failed ? -1 : 0;
}

int geometry_look_beyond(const struct disk *disk, u16 heads,
			 struct geometry_choice *choice,
			 struct problem *problem)
{
	unsigned int next = disk->geometry.cylinders;
	struct search search;

	search_join(&search, disk, &choice->probe, problem);
	if (!*choice->doubt && search_has_cylinder(&search, next, heads)) {
		choice->too_short = true;
		geometry_doubt(
			choice,
			"Cylinder %u is formatted too, so the drive has more than the %u given.",
			next, next);
	}
	return search.failed ? -1 : 0;
}

static bool high_heads_repeat(struct search *search)
{
	unsigned int heads = search->parameters.heads;
	bool repeat = false;
	struct chs at = { .sector = 1 };

	for (; at.cylinder < search->given.cylinders; at.cylinder++) {
		for (at.head = LOW_HEADS; at.head < heads; at.head++) {
			enum match match = search_compare_alias(search, at);

			if (match == MATCH_DIFFERENT)
				return false;
			repeat |= match == MATCH_SAME;
		}
	}
	return repeat;
}

/* With no table, a dead last head looks like none. */
static const struct drive_type *drive_with_more_heads(
	const struct wd_geometry *geometry)
{
	const struct drive_type *drive, *larger = NULL;

	for (drive = drive_types; drive < drive_types + nr_drive_types;
	     drive++) {
		if (drive->cylinders != geometry->cylinders ||
		    drive->sectors != geometry->sectors)
			continue;
		if (drive->heads == geometry->heads)
			return NULL;
		if (!larger && drive->common &&
		    drive->heads == geometry->heads + 1)
			larger = drive;
	}
	return larger;
}

static void review_bare_disk(struct search *search,
			     struct geometry_choice *choice)
{
	unsigned int last = search->parameters.heads - 1;
	const struct drive_type *larger = drive_with_more_heads(&search->given);

	if (last && !choice->trusted &&
	    search_spare_heads(search, last).gaps >= TELLING_GAPS)
		geometry_doubt(
			choice,
			"Head %u is blank throughout, between heads that hold data: the software may have counted fewer heads. If no file system shows, rescue to a new image with fewer.",
			last);
	if (larger && choice->open_ended && !choice->probe.faults_on_head)
		geometry_doubt(
			choice,
			"No known drive has this geometry, but the %s has one head more, and a dead last head would not show. Check the drive's label, and give it with --drive.",
			larger->name);
}

/* A table that was not to be had at the start, as one that took a vote. */
static void review_late_claim(struct search *search,
			      struct geometry_choice *choice)
{
	struct cylinder_shape claim = search->claim.shape;

	if (!choice->trusted && claim.sectors == search->parameters.sectors &&
	    search_compare_shapes(search, search->parameters, claim) <= 0)
		geometry_doubt(
			choice,
			"In the image, %s is for %u heads, not %u. Rescue to a new image with --geometry %u,%u,%u --trust-geometry.",
			search_layout_name(search), claim.heads,
			search->parameters.heads, search->given.cylinders,
			claim.heads, claim.sectors);
}

void geometry_review(const struct wd_geometry *geometry,
		     const struct source *image, struct geometry_choice *choice)
{
	struct search search;
	struct probe probe;
	unsigned int named;

	open_image(&search, &probe, geometry, image);
	named = named_cylinders(&search);
	if (high_heads_repeat(&search))
		geometry_doubt(
			choice,
			"Heads 8 and up only repeat heads 0 and up, so the drive has no more than 8. Rescue it to a new image, with no geometry.");
	if (!search.claim.basis)
		review_bare_disk(&search, choice);
	else if (claim_differs(&search) && !choice->probe.has_table &&
		 !choice->settled)
		review_late_claim(&search, choice);

	geometry_doubt_cylinders(choice, named, geometry->cylinders);
}
