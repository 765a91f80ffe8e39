// SPDX-License-Identifier: GPL-2.0-only
/* The one place where a verb gets its geometry. */
#include <stdarg.h>

#include "lib/probe/search.h"

const char *const geometry_source_names[NR_GEOMETRY_SOURCES] = {
	[SOURCE_GIVEN] = "given",	[SOURCE_CMOS] = "cmos",
	[SOURCE_ATTACHED] = "attached", [SOURCE_STORED] = "stored",
	[SOURCE_PROBED] = "probed",
};

void geometry_doubt(struct geometry_choice *choice, const char *format, ...)
{
	va_list args;

	if (*choice->doubt)
		return;
	va_start(args, format);
	vsnprintf(choice->doubt, sizeof(choice->doubt), format, args);
	va_end(args);
}

static void set_shape(struct wd_geometry *geometry, struct cylinder_shape shape)
{
	geometry->heads = shape.heads;
	geometry->sectors = shape.sectors;
}

static void doubt_undecided(struct geometry_choice *choice,
			    const struct search *search,
			    struct cylinder_shape chosen)
{
	struct cylinder_shape other = search->probe->formatted;

	if (same_shape(other, chosen))
		other = search->claim.shape;
	geometry_doubt(
		choice,
		"The data does not show whether it lies by %u heads and %u sectors, or by %u and %u. If no file system shows, try those with --geometry and --trust-geometry.",
		chosen.heads, chosen.sectors, other.heads, other.sectors);
}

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

static void tell_probed(const struct dev *dev, const struct probe *probe,
			const struct wd_geometry *geometry, bool growing)
{
	unsigned int i;

	if (growing)
		notice("%s: no geometry was given; found %u heads and %u sectors, and will read until the IDs end",
		       dev->name, geometry->heads, geometry->sectors);
	else
		notice("%s: no geometry was given; probed %u,%u,%u (%s)",
		       dev->name, geometry->cylinders, geometry->heads,
		       geometry->sectors, probe->cylinders.evidence);
	if (probe->zero_based)
		notice("The sectors are numbered from 0.");
	for (i = 0; i < probe->nr_notes; i++)
		notice("%s", probe->notes[i]);
	if (!growing && !probe->end_found &&
	    !probe_knows(probe, probe->cylinders.value))
		notice("More cylinders may follow; 'wdtool probe %s --cylinders' counts them.",
		       dev->name);
}

/* A numbering that was given is what the user wants, whatever was found. */
static bool numbering_differs(const struct geometry_request *request,
			      const struct probe *probe)
{
	return request->numbering_given &&
	       request->given.zero_based != probe->zero_based;
}

static int from_probe(struct disk *disk, const struct geometry_request *request,
		      struct geometry_choice *choice, struct problem *problem)
{
	bool growing = request->need == GEOMETRY_GROWING;
	struct probe *probe = &choice->probe;
	const struct dev *dev = disk->dev;
	struct search search;

	choice->source = SOURCE_PROBED;
	choice->open_ended = growing;
	if (search_drive(&search, disk, growing ? PROBE_SHAPE : PROBE_QUICK,
			 probe, problem))
		return -1;
	if (numbering_differs(request, probe))
		return refuse(
			problem,
			"%s has sectors that are numbered from %u\nLeave out --first-sector, or give a geometry with --trust-geometry.",
			dev->name, !probe->zero_based);
	if (!probe->cylinders.value && !growing)
		return refuse(
			problem,
			"%s has %u heads and %u sectors, but no partition table gives its cylinders\n"
			"Give --drive NAME or --geometry C,%u,%u; 'wdtool probe %s --cylinders' counts them.",
			dev->name, probe->heads.value, probe->sectors.value,
			probe->heads.value, probe->sectors.value, dev->name);

	disk->geometry = probe_geometry(probe);
	if (request->need == GEOMETRY_SURFACE &&
	    probe_has_spare(probe, &disk->geometry))
		set_shape(&disk->geometry, probe->formatted);
	else if (probe->undecided &&
		 probe->heads.value <= probe->formatted.heads)
		doubt_undecided(choice, &search, probe_shape(probe));
	tell_probed(dev, probe, &disk->geometry, growing);
	return 0;
}

/* What to give in place of a geometry that the disk contradicts. */
static void describe_cure(const struct disk *disk,
			  const struct geometry_request *request,
			  const struct geometry_choice *choice, char *text,
			  size_t size)
{
	const struct probe *probe = &choice->probe;
	unsigned int cylinders = probe->cylinders.value;

	if (!cylinders && request->need == GEOMETRY_GROWING &&
	    !disk->dev->attached.cylinders)
		snprintf(text, size, "%s", "");
	else
		snprintf(text, size, " --geometry %u,%u,%u%s",
			 cylinders ? cylinders : disk->geometry.cylinders,
			 probe->heads.value, probe->sectors.value,
			 probe->zero_based ? " --first-sector 0" : "");
}

static int refuse_given(const struct disk *disk,
			const struct geometry_request *request,
			const struct geometry_choice *choice,
			struct problem *problem)
{
	static const char *const origins[NR_GEOMETRY_SOURCES] = {
		[SOURCE_GIVEN] = "given",
		[SOURCE_CMOS] = "of its type in the CMOS",
		[SOURCE_ATTACHED] = "that it is attached with",
	};
	const struct wd_geometry *given = &disk->geometry;
	const struct probe *probe = &choice->probe;
	char cure[60];

	describe_cure(disk, request, choice, cure, sizeof(cure));
	return refuse(
		problem,
		"%s has %u heads and %u sectors%s, not the %u and %u%s %s\n"
		"  heads: %s\n  sectors: %s\n"
		"Nothing was done. To go by the disk, run:\n  %s%s\n"
		"To go by %u,%u,%u all the same, add --trust-geometry.",
		disk->dev->name, probe->heads.value, probe->sectors.value,
		probe->zero_based ? " from sector 0" : "", given->heads,
		given->sectors,
		numbering_differs(request, probe) ?
			(given->zero_based ? " from sector 0" :
					     " from sector 1") :
			"",
		origins[choice->source], probe->heads.evidence,
		probe->sectors.evidence,
		request->command ? request->command : "the same command with",
		cure, given->cylinders, given->heads, given->sectors);
}

/* For a geometry that cannot change: it is trusted, or the files have it. */
static void doubt_fixed(const struct disk *disk, enum verdict verdict,
			struct geometry_choice *choice)
{
	const struct probe *probe = &choice->probe;

	/* Whoever insists on all that is formatted loses nothing. */
	if (choice->trusted && verdict == VERDICT_SPARE)
		return;
	geometry_doubt(
		choice,
		"The disk's data lies by %u heads and %u sectors%s, not by the %u and %u that it is read by. To get it as its software saw it, start again with no geometry.",
		probe->heads.value, probe->sectors.value,
		probe->zero_based ? " from sector 0" : "", disk->geometry.heads,
		disk->geometry.sectors);
}

static int obey(struct disk *disk, const struct geometry_request *request,
		struct search *search, struct geometry_choice *choice)
{
	bool fixed = request->trust || request->stored.cylinders;
	struct wd_geometry *geometry = &disk->geometry;
	const struct probe *probe = &choice->probe;
	enum verdict verdict = search_judge(search);

	if (search->failed)
		return -1;
	if (geometry->zero_based != probe->zero_based) {
		if (request->numbering_given || request->stored.cylinders)
			verdict = VERDICT_CONTRADICTED;
		else if (verdict != VERDICT_CONTRADICTED) {
			geometry->zero_based = probe->zero_based;
			notice("%s: its sectors are numbered from %u",
			       disk->dev->name, !probe->zero_based);
		}
	}
	if (verdict == VERDICT_AGREES ||
	    (request->need == GEOMETRY_SURFACE &&
	     geometry->zero_based == probe->zero_based &&
	     same_shape(shape_of(geometry), probe->formatted)))
		return 0;

	if (verdict == VERDICT_UNDECIDED) {
		if (!request->trust)
			doubt_undecided(choice, search, shape_of(geometry));
	} else if (fixed) {
		doubt_fixed(disk, verdict, choice);
	} else if (verdict == VERDICT_SPARE) {
		set_shape(geometry, probe_shape(probe));
		notice("%s: its software used only %u heads and %u sectors, and so will this; --trust-geometry takes all",
		       disk->dev->name, geometry->heads, geometry->sectors);
	} else {
		return refuse_given(disk, request, choice, search->problem);
	}
	return 0;
}

/* A BIOS type's number has other figures in some BIOSes than in IBM's. */
static int check_cylinders(const struct disk *disk,
			   struct geometry_choice *choice,
			   struct problem *problem)
{
	const struct wd_geometry *geometry = &disk->geometry;
	const struct probe *probe = &choice->probe;

	if (choice->open_ended || probe->foreign_table)
		return 0;
	geometry_doubt_cylinders(choice, probe->used_cylinders,
				 geometry->cylinders);
	if (!choice->too_short || choice->source != SOURCE_CMOS)
		return 0;
	return refuse(
		problem,
		"%s has partitions up to cylinder %u, but the CMOS names %s, which IBM gave %u cylinders\n"
		"This BIOS may have other figures for it. Leave out --cmos to go by the disk, or\n"
		"add --trust-geometry.",
		disk->dev->name, probe->used_cylinders - 1, disk->type->name,
		geometry->cylinders);
}

/* Take the geometry as it is, as the frame for a later look at the disk. */
static void assume(const struct wd_geometry *geometry,
		   struct cylinder_shape formatted, struct probe *probe)
{
	*probe = (struct probe){
		.heads.value = geometry->heads,
		.sectors.value = geometry->sectors,
		.formatted = formatted,
		.ide = probe->ide,
	};
}

/*
 * A disk that shows nothing contradicts nothing, and an IDE disk takes on any
 * geometry. If the drive fails, the job will meet that and say so.
 */
static int check(struct disk *disk, const struct geometry_request *request,
		 struct geometry_choice *choice, struct problem *problem)
{
	struct probe *probe = &choice->probe;
	struct search search;

	if (!probe_examine(disk->dev, probe, problem) && !probe->ide &&
	    !search_drive(&search, disk, PROBE_SHAPE, probe, problem)) {
		/* If the heads sit off their cylinder, let the job see it too. */
		if (search.base)
			search_restore(&search);
		if (!obey(disk, request, &search, choice))
			return check_cylinders(disk, choice, problem);
		if (!search.failed)
			return -1;
	}
	assume(&disk->geometry, (struct cylinder_shape){ 0 }, probe);
	return interrupted() ? failure(problem, "interrupted") : 0;
}

/* Returns whether the disk is still to be checked. */
static bool follow_stored(struct disk *disk,
			  const struct geometry_request *request,
			  struct geometry_choice *choice)
{
	const struct wd_geometry *stored = &request->stored;
	struct wd_geometry *geometry = &disk->geometry;

	if (!request->trust &&
	    same_shape(shape_of(geometry), request->stored_formatted))
		set_shape(geometry, shape_of(stored));
	if (!request->numbering_given)
		geometry->zero_based = stored->zero_based;
	/* The job refuses that, with no need of the drive. */
	if (!same_shape(shape_of(geometry), shape_of(stored)))
		return false;

	choice->open_ended = choice->source != SOURCE_GIVEN;
	if (choice->open_ended && geometry->cylinders < stored->cylinders)
		geometry->cylinders = stored->cylinders;
	choice->settled = request->stored_settled;
	assume(geometry, request->stored_formatted, &choice->probe);
	return !choice->settled;
}

static int take_source(struct disk *disk,
		       const struct geometry_request *request,
		       struct geometry_choice *choice, struct problem *problem)
{
	if (request->cmos) {
		choice->source = SOURCE_CMOS;
		if (from_cmos(disk, problem))
			return -1;
	}
	if (!disk->geometry.cylinders && !request->ignore_attached) {
		choice->source = SOURCE_ATTACHED;
		disk->geometry = disk->dev->attached;
	}
	if (!disk->geometry.cylinders) {
		choice->source = SOURCE_STORED;
		disk->geometry = request->stored;
	}
	if (request->numbering_given)
		disk->geometry.zero_based = request->given.zero_based;
	return 0;
}

int geometry_weigh(struct disk *disk, struct dev *dev,
		   const struct geometry_request *request,
		   struct geometry_choice *choice, struct problem *problem)
{
	*disk = (struct disk){ dev, request->given, request->type };
	*choice = (struct geometry_choice){ .trusted = request->trust };
	if (take_source(disk, request, choice, problem))
		return -1;

	if (disk->geometry.cylinders) {
		if (request->need < GEOMETRY_PROBED || request->unchecked ||
		    (request->stored.cylinders &&
		     !follow_stored(disk, request, choice)))
			return 0;
		return check(disk, request, choice, problem);
	}
	if (request->need == GEOMETRY_OPTIONAL)
		return 0;
	if (request->need != GEOMETRY_REQUIRED)
		return from_probe(disk, request, choice, problem);
	return refuse(
		problem,
		"%s has no geometry, and the card cannot tell it\nGive --drive NAME or --geometry C,H,S; 'wdtool probe' finds it.",
		dev->name);
}

int geometry_choose(struct disk *disk, struct dev *dev,
		    const struct geometry_request *request,
		    struct problem *problem)
{
	struct geometry_choice choice;

	if (geometry_weigh(disk, dev, request, &choice, problem))
		return -1;
	if (*choice.doubt)
		notice("warning: %s", choice.doubt);
	return 0;
}
