// SPDX-License-Identifier: GPL-2.0-only
/* Geometries as people type them, and addresses within one. */
#include <strings.h>

#include "core/op.h"
#include "lib/drives/drives.h"

struct wd_geometry geometry_plain(unsigned int cylinders, unsigned int heads,
				  unsigned int sectors)
{
	return (struct wd_geometry){
		.cylinders = cylinders,
		.heads = heads,
		.sectors = sectors,
		.precomp = WD_NO_PRECOMP,
		.landing = cylinders - 1,
	};
}

struct wd_geometry geometry_of_drive(const struct drive_type *drive)
{
	struct wd_geometry geometry =
		geometry_plain(drive->cylinders, drive->heads, drive->sectors);

	if (drive->precomp != DRIVE_NO_PRECOMP)
		geometry.precomp = drive->precomp;
	geometry.landing = drive->landing;
	geometry.step = drive->step;
	return geometry;
}

enum field {
	CYLINDERS,
	HEADS,
	SECTORS,
	PRECOMP,
	LANDING,
	STEP,
	NR_FIELDS
};

static int parse_field(char *text, enum field field, unsigned int *value,
		       struct problem *problem)
{
	static const struct {
		const char *name;
		unsigned int min, max;
	} fields[NR_FIELDS] = {
		{ "cylinders", 1, WD_MAX_CYLINDERS },
		{ "heads", 1, WD_MAX_HEADS },
		{ "sectors", 1, WD_MAX_SECTORS },
		{ "precompensation (or none)", 0, WD_MAX_CYLINDERS },
		{ "the landing zone", 0, WD_MAX_CYLINDERS - 1 },
		{ "the step code", 0, WD_MAX_STEP },
	};
	size_t length;

	text += strspn(text, " ");
	for (length = strlen(text); length && text[length - 1] == ' ';)
		text[--length] = '\0';

	/* BIOS set-up screens show "none" in all three ways. */
	if (field == PRECOMP &&
	    (!strcasecmp(text, "none") || !strcmp(text, "-1") ||
	     !strcmp(text, "65535"))) {
		*value = WD_NO_PRECOMP;
		return 0;
	}
	return parse_number(text, fields[field].name, fields[field].min,
			    fields[field].max, value, problem);
}

int geometry_parse(const char *text, struct wd_geometry *geometry,
		   struct problem *problem)
{
	unsigned int values[NR_FIELDS] = { 0 }, count = 0;
	char copy[80], *rest = copy;

	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return refuse(problem, "geometry '%.40s...' is too long", text);
	for (; rest && count < NR_FIELDS; count++)
		if (parse_field(strsep(&rest, ",xX/"), count, &values[count],
				problem))
			return refuse(problem, "geometry '%s': %s", text,
				      problem->text);
	if (rest || count <= SECTORS)
		return refuse(
			problem,
			"geometry '%s' is not C,H,S[,precomp[,landing[,step]]], such as 615,4,17",
			text);

	*geometry = geometry_plain(values[CYLINDERS], values[HEADS],
				   values[SECTORS]);
	if (count > PRECOMP)
		geometry->precomp = values[PRECOMP];
	if (count > LANDING)
		geometry->landing = values[LANDING];
	geometry->step = values[STEP];
	return 0;
}

bool geometry_same_shape(const struct wd_geometry *a,
			 const struct wd_geometry *b)
{
	return a->cylinders == b->cylinders && a->heads == b->heads &&
	       a->sectors == b->sectors;
}

u32 geometry_lba(const struct wd_geometry *geometry, struct chs chs)
{
	return (chs.cylinder * geometry->heads + chs.head) * geometry->sectors +
	       chs.sector - 1;
}

struct chs geometry_chs(const struct wd_geometry *geometry, u32 lba)
{
	u32 track = lba / geometry->sectors;

	return (struct chs){ track / geometry->heads, track % geometry->heads,
			     lba % geometry->sectors + 1 };
}

void json_add_geometry(json_object *object, const struct wd_geometry *geometry)
{
	json_add_number(object, "cylinders", geometry->cylinders);
	json_add_number(object, "heads", geometry->heads);
	json_add_number(object, "sectors", geometry->sectors);
	json_add_optional(object, "precomp", geometry->precomp != WD_NO_PRECOMP,
			  geometry->precomp);
	json_add_number(object, "landing", geometry->landing);
	json_add_number(object, "step", geometry->step);
	if (geometry->zero_based)
		json_add_number(object, "first_sector", 0);
}

void json_add_place(json_object *object, const struct wd_geometry *geometry,
		    struct chs at)
{
	json_add_number(object, "cylinder", at.cylinder);
	json_add_number(object, "head", at.head);
	if (at.sector)
		json_add_number(object, "sector",
				wd_sector_id(geometry, at.sector));
}
