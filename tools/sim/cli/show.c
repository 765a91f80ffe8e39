// SPDX-License-Identifier: GPL-2.0-only
/* The commands that only look. They work while a card is using the file. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/cli/commands.h"
#include "sim/cli/operands.h"

/* Returns the number of sectors that are not on the platter. */
static unsigned int write_sectors(struct wdsim *disk, FILE *raw)
{
	struct wdsim_geometry geometry = wdsim_geometry(disk);
	uint32_t total = geometry.cylinders * geometry.heads * geometry.sectors;
	unsigned int missing = 0;

	for (uint32_t lba = 0; lba < total && !ferror(raw); lba++) {
		uint32_t track = lba / geometry.sectors;
		uint8_t data[WDSIM_SECTOR_BYTES] = { 0 };

		missing += !wdsim_stored_data(disk, track / geometry.heads,
					      track % geometry.heads,
					      lba % geometry.sectors +
						      wdsim_first_sector(disk),
					      data);
		fwrite(data, 1, sizeof(data), raw);
	}
	return missing;
}

static bool is_model(const char *path)
{
	struct wdsim_error error;
	struct wdsim *disk;
	struct stat st;

	if (stat(path, &st) || !S_ISREG(st.st_mode))
		return false;
	disk = wdsim_open(path, WDSIM_VIEW, &error);
	if (!disk)
		return false;
	wdsim_close(disk);
	return true;
}

static int export_to(struct wdsim *disk, const char *path,
		     struct problem *problem)
{
	unsigned int missing;
	bool failed;
	FILE *raw;

	if (is_model(path))
		return refuse(problem,
			      "%s is a wdsim file, so it was left alone", path);
	raw = fopen(path, "wbe");
	if (!raw)
		return failure(problem, "cannot create %s: %s", path,
			       strerror(errno));
	missing = write_sectors(disk, raw);
	failed = ferror(raw);
	if (fclose(raw) || failed)
		return failure(problem, "cannot write %s: %s", path,
			       strerror(errno));
	if (missing)
		notice("%u sectors are not formatted; %s has zeros for them",
		       missing, path);
	return 0;
}

int command_export(char **operands, struct problem *problem)
{
	struct wdsim *disk = open_model(operands[0], WDSIM_VIEW, problem);
	int result;

	if (!disk)
		return -1;
	result = export_to(disk, operands[1], problem);
	wdsim_close(disk);
	return result;
}

static int print_track(struct wdsim *disk, char **address,
		       struct problem *problem)
{
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	uint64_t cylinder, head;
	int count;

	if (model_number(address[0], "the cylinder", 0, UINT16_MAX, &cylinder,
			 problem) ||
	    model_number(address[1], "the head", 0,
			 wdsim_geometry(disk).heads - 1, &head, problem))
		return -1;
	count = wdsim_track(disk, cylinder, head, slots);
	if (count < 0)
		return refuse(problem,
			      "cylinder %s is past the drive's end stop",
			      address[0]);
	for (int i = 0; i < count; i++)
		printf("%s%u%s", i ? " " : "", slots[i].sector,
		       slots[i].marked ? "*" : "");
	putchar('\n');
	return 0;
}

int command_track(char **operands, struct problem *problem)
{
	struct wdsim *disk = open_model(operands[0], WDSIM_VIEW, problem);
	int result;

	if (!disk)
		return -1;
	result = print_track(disk, operands + 1, problem);
	wdsim_close(disk);
	return result;
}

static void add_counters(json_object *root, const struct wdsim *disk)
{
	const struct wdsim_counters *counters = wdsim_counters(disk);
	const struct {
		const char *key;
		uint64_t value;
	} rows[] = {
		{ "seeks", counters->seeks },
		{ "writes", counters->writes },
		{ "formats", counters->formats },
		{ "violations", counters->violations },
		{ "reads", counters->reads },
		{ "commands", counters->commands },
		{ "restores", counters->restores },
		{ "resets", counters->resets },
		{ "interrupts", counters->interrupts },
		{ "cache_hits", counters->cache_hits },
		{ "corrections", counters->corrections },
		{ "wrong_precomp", counters->wrong_precomp },
		{ "stray_writes", counters->stray_writes },
		{ "torn_writes", counters->torn_writes },
		{ "reserved_formats", counters->reserved_formats },
		{ "overruns", counters->overruns },
		{ "position", wdsim_position(disk) },
	};

	json_add_decimal(root, "seconds", (double)counters->running_ns / 1e9,
			 6);
	json_add_decimal(root, "revolutions", wdsim_revolutions(disk), 6);
	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++)
		json_add_number(root, rows[i].key, (int64_t)rows[i].value);
}

static json_object *first_violations(const struct wdsim *disk)
{
	json_object *list = json_object_new_array();
	char text[WDSIM_VIOLATION_BYTES];

	for (unsigned int i = 0; wdsim_violation(disk, i, text); i++)
		json_add_text(list, NULL, text);
	return list;
}

/* Only those that are away from their defaults. */
static json_object *changed_switches(const struct wdsim *disk)
{
	json_object *changed = json_object_new_object();

	for (size_t i = 0; i < wdsim_nr_switches; i++) {
		const char *values = wdsim_switches[i].values;
		size_t length = strcspn(values, " ");
		char value[32];

		wdsim_switch_value(disk, i, value, sizeof(value));
		if (strlen(value) != length ||
		    strncmp(value, values, length) != 0)
			json_add_text(changed, wdsim_switches[i].name, value);
	}
	return changed;
}

int command_stats(char **operands, struct problem *problem)
{
	struct wdsim *disk = open_model(operands[0], WDSIM_VIEW, problem);
	json_object *root;

	if (!disk)
		return -1;
	root = json_object_new_object();
	add_counters(root, disk);
	json_object_object_add(root, "first_violations",
			       first_violations(disk));
	json_add_text(root, "card", wdsim_card(disk));
	json_object_object_add(root, "switches", changed_switches(disk));
	print_json(root);
	wdsim_close(disk);
	return 0;
}

int command_switches(char **operands, struct problem *problem)
{
	(void)operands;
	(void)problem;
	for (size_t i = 0; i < wdsim_nr_switches; i++)
		printf("%s %s\n", wdsim_switches[i].name,
		       wdsim_switches[i].values);
	return 0;
}
