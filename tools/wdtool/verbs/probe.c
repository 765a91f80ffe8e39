// SPDX-License-Identifier: GPL-2.0-only
/* wdtool probe: what an unknown drive is, found by reading. */
#include "lib/base/base.h"
#include "lib/probe/probe.h"
#include "wdtool/verbs/verbs.h"

#define MAX_RARE_DRIVES 4
#define LINE_WIDTH	79
#define LABEL_WIDTH	12

static unsigned int rpm(const struct probe *probe)
{
	return (60000000 + probe->revolution_us / 2) / probe->revolution_us;
}

static void print_finding(const char *name, const struct probe_finding *finding)
{
	if (finding->value)
		printf("%-*s%4u  ", LABEL_WIDTH, name, finding->value);
	else
		printf("%-*s   ?  ", LABEL_WIDTH, name);
	printf("%s%s\n", finding->basis == BASIS_MEASURED ? "measured: " : "",
	       finding->evidence);
}

static void print_rotation(const struct probe *probe)
{
	if (probe->head_skew >= 0)
		printf("%-*s%4d\n", LABEL_WIDTH, "head skew", probe->head_skew);
	if (probe->cylinder_skew >= 0)
		printf("%-*s%4d\n", LABEL_WIDTH, "cyl. skew",
		       probe->cylinder_skew);
	if (probe->revolution_us)
		printf("%-*s%4u\n", LABEL_WIDTH, "rpm", rpm(probe));
}

static void print_partitions(const struct layout *layout)
{
	unsigned int i;

	if (layout->nr_partitions)
		puts("\nPartition  Kind          Type    Start  Sectors  Byte offset  Boot sector");
	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *partition = &layout->partitions[i];

		printf("%8u%c  %-12s    %02x %8u %8u %12llu", partition->number,
		       partition->active ? '*' : ' ',
		       partition_kind_names[partition->kind], partition->type,
		       partition->start, partition->nr_sectors,
		       1ULL * partition->start * WD_SECTOR_SIZE);
		if (partition->has_bpb) {
			fputs("  ", stdout);
			print_safely(stdout, partition->bpb.oem);
		}
		if (partition_type_name(partition))
			printf("  (%s)", partition_type_name(partition));
		putchar('\n');
	}
}

static int print_drive(const struct drive_type *drive, int column)
{
	char text[48];
	int width = snprintf(text, sizeof(text), "%s %s (%u)", drive->maker,
			     drive->name, drive->cylinders);

	if (!column)
		column = printf("\nLikely drives (cylinders): ");
	else if (column + width + 2 >= LINE_WIDTH)
		column = printf(",\n  ");
	else
		column += printf(", ");
	return column + printf("%s", text);
}

/* The common ones, and then a few of the rare ones that fit best. */
static void print_drives(const struct probe *probe)
{
	const struct drive_type *drive, *end = drive_types + nr_drive_types;
	unsigned int nr_rare = 0, nr_hidden = 0;
	int column = 0;

	for (drive = drive_types; drive < end; drive++)
		if (drive->common && probe_suggests(probe, drive))
			column = print_drive(drive, column);
	for (drive = drive_types; drive < end; drive++) {
		if (drive->common || !probe_suggests(probe, drive))
			continue;
		if ((!column || probe_fits_closely(probe, drive)) &&
		    nr_rare++ < MAX_RARE_DRIVES)
			column = print_drive(drive, column);
		else
			nr_hidden++;
	}
	if (nr_hidden)
		printf(",\n  and %u more, which --json lists", nr_hidden);
	if (column)
		putchar('\n');
}

static void print_report(const struct probe *probe)
{
	unsigned int i;

	print_finding("cylinders", &probe->cylinders);
	print_finding("heads", &probe->heads);
	print_finding("sectors", &probe->sectors);
	print_finding("interleave", &probe->interleave);
	print_rotation(probe);
	print_partitions(&probe->layout);
	print_drives(probe);

	putchar('\n');
	for (i = 0; i < probe->nr_notes; i++)
		puts(probe->notes[i]);
	if (probe->cylinders.value)
		printf("Use --geometry %u,%u,%u%s, or --drive with the name on the label.\n",
		       probe->cylinders.value, probe->heads.value,
		       probe->sectors.value,
		       probe->zero_based ? " --first-sector 0" : "");
	if (probe->cylinders.basis != BASIS_MEASURED)
		puts("The cylinders were not measured; --cylinders steps through them.");
}

static void add_found(json_object *root, const char *key, unsigned int value)
{
	json_add_optional(root, key, value, value);
}

static void add_findings(json_object *root, const struct probe *probe)
{
	add_found(root, "cylinders", probe->cylinders.value);
	add_found(root, "heads", probe->heads.value);
	add_found(root, "sectors", probe->sectors.value);
	add_found(root, "interleave", probe->interleave.value);
	json_add_optional(root, "first_sector", probe->sectors.value,
			  !probe->zero_based);
	add_found(root, "formatted_heads", probe->formatted.heads);
	add_found(root, "formatted_sectors", probe->formatted.sectors);
	json_add_evidence(root, probe);
}

static void add_partitions(json_object *array, const struct layout *layout)
{
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *partition = &layout->partitions[i];
		json_object *entry = json_add_object(array, NULL);

		json_add_number(entry, "number", partition->number);
		json_add_text(entry, "kind",
			      partition_kind_names[partition->kind]);
		json_add_number(entry, "type", partition->type);
		json_add_text(entry, "type_name",
			      partition_type_name(partition));
		json_add_bool(entry, "active", partition->active);
		json_add_number(entry, "start", partition->start);
		json_add_number(entry, "sectors", partition->nr_sectors);
		json_add_text(entry, "oem",
			      partition->has_bpb ? partition->bpb.oem : NULL);
	}
}

static void add_lists(json_object *root, const struct probe *probe)
{
	json_object *array = json_add_array(root, "dead_heads");
	size_t i;

	for (i = 0; i < WD_MAX_HEADS; i++)
		if (probe->dead_heads & BIT(i))
			json_add_number(array, NULL, i);
	add_partitions(json_add_array(root, "partitions"), &probe->layout);
	array = json_add_array(root, "likely_drives");
	for (i = 0; i < nr_drive_types; i++)
		if (probe_suggests(probe, &drive_types[i]))
			json_add_text(array, NULL, drive_types[i].name);
	array = json_add_array(root, "notes");
	for (i = 0; i < probe->nr_notes; i++)
		json_add_text(array, NULL, probe->notes[i]);
}

static void report_json(const struct probe *probe)
{
	json_object *root = json_object_new_object();

	json_add_text(root, "state", probe_state_names[probe->state]);
	json_add_bool(root, "ide", probe->ide);
	add_findings(root, probe);
	json_add_optional(root, "head_skew", probe->head_skew >= 0,
			  probe->head_skew);
	json_add_optional(root, "cylinder_skew", probe->cylinder_skew >= 0,
			  probe->cylinder_skew);
	json_add_optional(root, "rpm", probe->revolution_us,
			  probe->revolution_us ? rpm(probe) : 0);
	add_lists(root, probe);
	print_json(root);
}

static int identify(const struct args *args, struct dev *dev,
		    struct problem *problem)
{
	enum probe_depth depth = arg_given(args, "cylinders") ?
					 PROBE_CYLINDERS :
					 PROBE_FULL;
	struct probe probe;
	struct disk disk;
	int result;

	catch_interrupts();
	if (arg_disk(args, dev, GEOMETRY_OPTIONAL, &disk, problem))
		return -1;
	result = probe_drive(&disk, depth, &probe, problem);
	if (arg_given(args, "json"))
		report_json(&probe);
	else if (!result)
		print_report(&probe);
	return result;
}

static const struct verb_option options[] = {
	{ "cylinders", NULL, "step to the last formatted cylinder" },
	{ 0 },
};

const struct verb probe_verb = {
	.name = "probe",
	.summary = "find a drive's geometry and interleave, by reading only",
	.operands = "DEV",
	.about =
		"Find heads, sectors and interleave by reading and timing, take the cylinders\n"
		"from the partition table or a boot sector, and name the likely drives.\n"
		"Nothing is written. Only --cylinders goes where the drive may end.",
	.example = "wdtool probe /dev/wda",
	.flags = VERB_JSON,
	.options = options,
	.run_on = identify,
};
