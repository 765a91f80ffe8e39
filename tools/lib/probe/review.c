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

/* Whether the image's tables lead to data beyond its first cylinder. */
static bool data_confirms(const struct wd_geometry *geometry,
			  const struct source *image)
{
	struct cylinder_shape larger = { geometry->heads + 1,
					 geometry->sectors };
	struct search search;
	struct probe probe;

	open_image(&search, &probe, geometry, image);
	return search_claim_possible(&search) && !claim_differs(&search) &&
	       search_compare_shapes(&search, search.parameters, larger) > 0;
}

int geometry_look_around(const struct disk *disk, struct chs at,
			 const struct source *image,
			 struct geometry_choice *choice,
			 struct problem *problem)
{
	struct cylinder_shape shape = shape_of(&disk->geometry);
	struct probe *probe = &choice->probe;
	struct search search;

	if (choice->settled || probe->emulated || probe->ide ||
	    probe_has_spare(probe, &disk->geometry) ||
	    data_confirms(&disk->geometry, image))
		return 0;
	search_join(&search, disk, probe, problem);
	if (!search_finds_no_more(&search, shape, at, 2) ||
	    (!probe->zero_based && !usual_sectors(shape.sectors) &&
	     wd_fault_found_id(search_try_zero(&search, at))))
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

static void review_use(struct search *search, struct cylinder_shape used,
		       struct geometry_choice *choice)
{
	if (!same_shape(used, search->parameters) && !choice->trusted &&
	    search_spare(search, used).gaps >= TELLING_GAPS)
		geometry_doubt(
			choice,
			"All the data lies within %u heads and %u sectors, with blanks between: the software may have counted only those. If no file system shows, rescue to a new image with --geometry %u,%u,%u.",
			used.heads, used.sectors, search->given.cylinders,
			used.heads, used.sectors);
}

static void review_bare_disk(struct search *search,
			     struct geometry_choice *choice)
{
	const struct drive_type *larger = drive_with_more_heads(&search->given);
	struct cylinder_shape used = search->parameters;

	if (used.sectors > MFM_SECTORS)
		review_use(search,
			   (struct cylinder_shape){ used.heads, MFM_SECTORS },
			   choice);
	while (used.heads > 1 && !search_spare(search, used).with_data) {
		used.heads--;
		review_use(search, used, choice);
	}
	if (larger && choice->open_ended && !choice->probe.faulting_heads)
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

	if (!choice->trusted &&
	    (claim.sectors == search->parameters.sectors ||
	     claim.sectors == MFM_SECTORS) &&
	    search_compare_shapes(search, search->parameters, claim) <= 0)
		geometry_doubt(
			choice,
			"In the image, %s is for %u heads and %u sectors. Rescue to a new image with --geometry %u,%u,%u --trust-geometry.",
			search_layout_name(search), claim.heads, claim.sectors,
			search->given.cylinders, claim.heads, claim.sectors);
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
	if (choice->source == SOURCE_PROBED &&
	    !same_shape(search.claim.shape, search.parameters) &&
	    has_silent_head(&choice->probe, geometry->heads) &&
	    !probe_has_spare(&choice->probe, geometry))
		geometry_doubt(
			choice,
			"Head %u shows no ID, but raises no fault as the heads after it do: it may be there, and dead. Check the drive's label, and give it with --drive.",
			geometry->heads);
	if (!search.claim.basis)
		review_bare_disk(&search, choice);
	else if (claim_differs(&search) && !choice->probe.has_table &&
		 !choice->settled)
		review_late_claim(&search, choice);

	geometry_doubt_cylinders(choice, named, geometry->cylinders);
}
