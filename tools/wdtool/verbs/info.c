// SPDX-License-Identifier: GPL-2.0-only
/* wdtool info: the state of a drive and its card, without touching either. */
#include "wdtool/verbs/verbs.h"

static const struct {
	enum wd_info_flag flag;
	const char *key;
	const char *text;
} flags[] = {
	{ WD_INFO_READ_ONLY, "read_only", "read-only" },
	{ WD_INFO_POLLING, "polling", "polling" },
	{ WD_INFO_IDE, "ide", "an IDE disk" },
	{ WD_INFO_CACHE, "cache", "the card has a cache" },
	{ WD_INFO_NO_TRACK0, "no_track0", "track 0 not found" },
	{ WD_INFO_WRITE_FAULT, "write_fault",
	  "writes off after a write fault" },
	{ WD_INFO_READ_BACK, "read_back", "writes are read back" },
	{ WD_INFO_PLANNING, "planning", "rotational order" },
};

static void add_rotation(json_object *root, const struct wd_rotation *rotation)
{
	json_object *object, *order;
	unsigned int slot;

	if (!rotation->revolution_us) {
		json_add_text(root, "rotation", NULL);
		return;
	}
	object = json_add_object(root, "rotation");
	json_add_number(object, "revolution_us", rotation->revolution_us);
	json_add_number(object, "slot_us", rotation->slot_us);
	json_add_number(object, "turnaround_us", rotation->turnaround_us);
	json_add_number(object, "interleave", rotation->interleave);
	json_add_number(object, "head_skew", rotation->head_skew);
	json_add_number(object, "cylinder_skew", rotation->cylinder_skew);
	order = json_add_array(object, "order");
	for (slot = 0; slot < WD_MAX_SECTORS && rotation->order[slot]; slot++)
		json_add_number(order, NULL, rotation->order[slot]);
}

static void report_json(const struct disk *disk, const struct wd_info *info)
{
	json_object *root = json_object_new_object(), *counters;
	size_t i;

	json_add_text(root, "device", disk->dev->name);
	if (disk->geometry.cylinders)
		json_add_geometry(json_add_object(root, "geometry"),
				  &disk->geometry);
	else
		json_add_text(root, "geometry", NULL);
	json_add_number(root, "io", info->io);
	json_add_number(root, "irq", info->irq);
	json_add_number(root, "unit", info->unit);
	json_add_number(root, "diagnostic", info->diagnostic);
	json_add_text(root, "state", wd_state_names[info->state]);
	json_add_text(root, "policy", wd_policy_names[info->policy]);
	for (i = 0; i < ARRAY_SIZE(flags); i++)
		json_add_bool(root, flags[i].key, info->flags & flags[i].flag);
	add_rotation(root, &info->rotation);
	counters = json_add_object(root, "counters");
	for (i = 0; i < WD_NR_COUNTERS; i++)
		json_add_number(counters, wd_counter_names[i],
				(int64_t)info->counters[i]);
	print_json(root);
}

static void print_geometry(const struct wd_geometry *geometry)
{
	if (!geometry->cylinders) {
		puts("Geometry:  not set; 'wdtool probe' finds it");
		return;
	}
	printf("Geometry:  %u cylinders, %u heads, %u sectors (%.1f MB)\n",
	       geometry->cylinders, geometry->heads, geometry->sectors,
	       wd_capacity(geometry) * (WD_SECTOR_SIZE / 1e6));
	if (geometry->precomp == WD_NO_PRECOMP)
		printf("           no precompensation");
	else
		printf("           precompensation from %u", geometry->precomp);
	printf(", landing zone %u, step code %u\n", geometry->landing,
	       geometry->step);
}

static void print_rotation(const struct wd_rotation *rotation)
{
	if (!rotation->revolution_us) {
		puts("Rotation:  not learned");
		return;
	}
	printf("Rotation:  %.0f rpm, ", 60e6 / rotation->revolution_us);
	if (rotation->interleave)
		printf("interleave %u:1", rotation->interleave);
	else
		printf("an odd table");
	printf(", head skew %u, cylinder skew %u\n", rotation->head_skew,
	       rotation->cylinder_skew);
}

static void report_text(const struct disk *disk, const struct wd_info *info)
{
	size_t i;

	printf("Device:    ");
	print_safely(stdout, disk->dev->name);
	printf("\nCard:      ");
	if (info->io)
		printf("port 0x%x, IRQ %u, ", info->io, info->irq);
	printf("drive %u, self-test code %02x\n", info->unit, info->diagnostic);
	print_geometry(&disk->geometry);
	printf("State:     %s", wd_state_names[info->state]);
	for (i = 0; i < ARRAY_SIZE(flags); i++)
		if (info->flags & flags[i].flag)
			printf(", %s", flags[i].text);
	printf("\nPolicy:    %s\n", wd_policy_names[info->policy]);
	print_rotation(&info->rotation);
	puts("Counters:");
	for (i = 0; i < WD_NR_COUNTERS; i++)
		printf("  %-18s%10llu\n", wd_counter_names[i],
		       (unsigned long long)info->counters[i]);
}

static int show_info(const struct args *args, struct dev *dev,
		     struct problem *problem)
{
	struct wd_info info;
	struct disk disk;

	if (arg_disk(args, dev, GEOMETRY_OPTIONAL, &disk, problem) ||
	    dev_info(dev, &info, problem))
		return -1;
	if (arg_given(args, "json"))
		report_json(&disk, &info);
	else
		report_text(&disk, &info);
	return STATUS_OK;
}

const struct verb info_verb = {
	.name = "info",
	.summary = "show a drive's geometry, state and counters",
	.operands = "DEV",
	.about =
		"Show what the driver knows about a drive and its card. The drive is not\n"
		"touched.",
	.example = "wdtool info /dev/wda",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.run_on = show_info,
};
