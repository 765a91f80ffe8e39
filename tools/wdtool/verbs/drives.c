// SPDX-License-Identifier: GPL-2.0-only
/* wdtool drives: the known drives and BIOS types. */
#include "wdtool/verbs/verbs.h"

static u32 sectors_of(const struct drive_type *drive)
{
	struct wd_geometry geometry = geometry_of_drive(drive);

	return wd_capacity(&geometry);
}

struct choice {
	const char *pattern; /* NULL for all */
	const struct drive_type *named; /* by it, if one is */
};

static bool is_wanted(const struct drive_type *drive,
		      const struct choice *choice)
{
	if (choice->named)
		return drive == choice->named;
	return !choice->pattern || drive_resembles(drive, choice->pattern);
}

static char mark(const struct drive_type *drive, enum drive_field field)
{
	return drive->defaults & field ? '?' : ' ';
}

static void print_drive(const struct drive_type *drive)
{
	u32 tenths = (sectors_of(drive) * WD_SECTOR_SIZE + 50000) / 100000;

	printf("%-13s%-12s%5u%6u%8u%5u.%u", drive->maker, drive->name,
	       drive->cylinders, drive->heads, drive->sectors, tenths / 10,
	       tenths % 10);
	if (drive->precomp == DRIVE_NO_PRECOMP)
		printf("%8s", "none");
	else
		printf("%8u", drive->precomp);
	printf("%c%8u%c%5u%s\n", mark(drive, DRIVE_PRECOMP), drive->landing,
	       mark(drive, DRIVE_LANDING), drive->step,
	       drive->defaults & DRIVE_STEP ? "?" : "");
	if (drive->disagreement)
		printf("  ! %s\n", drive->disagreement);
}

static void print_table(const struct choice *choice)
{
	size_t i;

	puts("Maker        Name          Cyl Heads Sectors     MB Precomp  Landing  Step");
	for (i = 0; i < nr_drive_types; i++)
		if (is_wanted(&drive_types[i], choice))
			print_drive(&drive_types[i]);
	puts("\n? marks a default, where no source gave the figure; ! a source that disagrees.");
	if (choice->named)
		printf("Sources: %s\n", choice->named->source);
}

static void add_drive(json_object *entry, const struct drive_type *drive)
{
	static const char *const fields[] = { "precomp", "landing", "step" };
	struct wd_geometry geometry = geometry_of_drive(drive);
	json_object *defaults;
	size_t i;

	json_add_text(entry, "name", drive->name);
	json_add_text(entry, "maker", drive->maker);
	json_add_geometry(entry, &geometry);
	if (drive->bios_type)
		json_add_number(entry, "bios_type", drive->bios_type);
	if (drive->parks_itself)
		json_add_bool(entry, "parks_itself", true);
	if (drive->reserved_from)
		json_add_number(entry, "reserved_from", drive->reserved_from);
	defaults = json_add_array(entry, "defaults");
	for (i = 0; i < ARRAY_SIZE(fields); i++)
		if (drive->defaults & BIT(i))
			json_add_text(defaults, NULL, fields[i]);
	json_add_text(entry, "source", drive->source);
	if (drive->disagreement)
		json_add_text(entry, "disagreement", drive->disagreement);
}

static void report_json(const struct choice *choice)
{
	json_object *root = json_object_new_object();
	json_object *array = json_add_array(root, "drives");
	size_t i;

	for (i = 0; i < nr_drive_types; i++)
		if (is_wanted(&drive_types[i], choice))
			add_drive(json_add_object(array, NULL),
				  &drive_types[i]);
	print_json(root);
}

static int run(const struct args *args, struct problem *problem)
{
	const char *pattern = args->nr_operands ? args->operands[0] : NULL;
	struct choice choice = { pattern,
				 pattern ? drive_find(pattern) : NULL };
	char nearest[DRIVE_SUGGESTION_SIZE];
	size_t i = 0;

	while (i < nr_drive_types && !is_wanted(&drive_types[i], &choice))
		i++;
	if (i == nr_drive_types)
		return refuse(
			problem,
			"no known drive is like '%.60s'%s\nEvery verb takes --geometry C,H,S in place of --drive.",
			pattern, drive_suggest(pattern, nearest));
	if (arg_given(args, "json"))
		report_json(&choice);
	else
		print_table(&choice);
	return STATUS_OK;
}

const struct verb drives_verb = {
	.name = "drives",
	.summary = "list the known drives and BIOS types",
	.operands = "[NAME]",
	.about =
		"List the drives and IBM AT types that --drive takes. NAME picks a drive, or\n"
		"all whose maker or name holds it. Case and hyphens do not matter.",
	.example = "wdtool drives seagate",
	.flags = VERB_JSON,
	.run = run,
};
