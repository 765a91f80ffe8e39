// SPDX-License-Identifier: GPL-2.0-only
/* A drive made from a seed: its format, its BIOS type, its data and its damage. */
#include <stdlib.h>

#include "support/scenario.h"
#include "support/specimen.h"
#include "support/testbed.h"

/* Of put_boot_sector()'s volume, in sectors. */
#define FAT_SECTORS	8
#define ROOT_START	(1 + 2 * FAT_SECTORS)
#define DATA_START	(ROOT_START + 32)
#define CLUSTER_SECTORS 8

#define PICK(seed, list) ((list)[dice(seed, ARRAY_SIZE(list))])

/* Most are small, since the geometry is decided on the first cylinders. */
static void choose_drive(struct scenario *scenario, u64 *seed)
{
	static const char *const real[] = { "ST-506", "ST-412", "ST-213",
					    "ST-225", "ST-238R" };
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006" };
	static const char *const heads[] = { "blank", "blank", "fault",
					     "alias" };
	static const u8 counts[] = { 2, 2, 3, 4, 4, 4,	5,  5,	6,
				     6, 7, 8, 8, 9, 10, 11, 15, 16 };
	static const u8 sectors[] = { 17, 17, 17, 17, 17, 26, 26, 25 };
	struct wdsim_options *drive = &scenario->drive;
	struct wdsim_geometry *shape = &drive->geometry;

	shape->heads = PICK(seed, counts);
	shape->sectors = PICK(seed, sectors);
	shape->cylinders = 12 + dice(seed, 100 / shape->heads);
	if (!dice(seed, 50)) {
		const struct drive_type *type = drive_find(PICK(seed, real));

		drive->drive = type->name;
		*shape = (struct wdsim_geometry){ type->cylinders, type->heads,
						  type->sectors };
	}
	drive->card = shape->sectors > 17 ? "wd1006-rll" : PICK(seed, cards);
	drive->interleave = 1 + dice(seed, 4);
	drive->from_sector_0 = !dice(seed, 12);
	drive->seed = *seed;
	snprintf(scenario->switches, sizeof(scenario->switches),
		 "missing-head=%s", PICK(seed, heads));
	if (!dice(seed, 8))
		strcpy(scenario->switches, "select-fault=yes");
	else if (scenario->harm == HARM_NONE && !drive->from_sector_0 &&
		 shape->heads < 16 && !dice(seed, 4))
		strcpy(scenario->switches, "addressing=image rotation=no");
	drive->switches = scenario->switches;
}

static void choose_bios(struct scenario *scenario, u64 *seed)
{
	struct wdsim_geometry *bios = &scenario->bios;

	*bios = scenario->drive.geometry;
	if (!dice(seed, 4))
		bios->cylinders -= 1 + dice(seed, bios->cylinders / 3);
	/* An emulator's image lies by what the BIOS told the card. */
	if (scenario->contents == CONTENTS_SECOND_HAND ||
	    strstr(scenario->switches, "image"))
		return;
	if (bios->heads > 2 && !dice(seed, 4))
		bios->heads -= 1 + dice(seed, bios->heads > 4 ? 3 : 1);
	else if (!dice(seed, 8))
		bios->sectors = 17;
}

/* Up to eight files, each in one piece. The FATs have no chains. */
static void put_volume(u8 *volume, u32 size, const struct wdsim_geometry *shape,
		       u64 *seed)
{
	u8 *entry = volume + ROOT_START * WD_SECTOR_SIZE;
	unsigned int count = dice(seed, 9), cluster = 2, i;
	bool clean_ends = dice(seed, 2);

	memset(volume, 0, DATA_START * WD_SECTOR_SIZE);
	put_boot_sector(volume, size, shape);
	for (i = 0; i < 2; i++)
		put_le32(volume + (1 + i * FAT_SECTORS) * WD_SECTOR_SIZE,
			 0xfffff8);
	for (i = 0; i < count; i++, entry += 32) {
		u32 bytes = 1 + dice(seed, size * WD_SECTOR_SIZE / 8);
		u32 length = bytes / WD_SECTOR_SIZE + 1;
		u32 start = DATA_START + (cluster - 2) * CLUSTER_SECTORS;
		u8 *data = volume + start * WD_SECTOR_SIZE;

		if (start + length > size)
			break;
		snprintf((char *)entry, 12, "FILE%u   DAT", i % 10);
		put_le16(entry + 26, cluster);
		put_le32(entry + 28, bytes);
		memset(data, 0, length * WD_SECTOR_SIZE);
		dice_fill(seed, data,
			  clean_ends ? bytes : length * WD_SECTOR_SIZE);
		cluster += length / CLUSTER_SECTORS + 1;
	}
}

static void put_contents(struct scenario *scenario, u64 *seed)
{
	struct wdsim_geometry shape = scenario->bios;
	u32 size = shape.cylinders * shape.heads * shape.sectors, count;

	if (scenario->contents == CONTENTS_BARE ||
	    scenario->contents == CONTENTS_TABLE || !dice(seed, 3))
		dice_fill(seed, scenario->view, size * WD_SECTOR_SIZE);
	if (scenario->contents == CONTENTS_BARE)
		return;
	if (scenario->contents == CONTENTS_SECOND_HAND) {
		shape.heads = 2 + (shape.heads - 1 + dice(seed, 6)) % 8;
		shape.sectors = dice(seed, 4) ? shape.sectors : 17;
		shape.cylinders = size / (shape.heads * shape.sectors);
	}
	count = ((shape.cylinders - 1) * shape.heads - 1) * shape.sectors;
	memset(scenario->view, 0, shape.sectors * WD_SECTOR_SIZE);
	put_partition(scenario->view, 0,
		      scenario->contents == CONTENTS_TABLE ? 0x52 : 0x04,
		      shape.sectors, count, &shape);
	if (scenario->contents != CONTENTS_TABLE)
		put_volume(scenario->view + shape.sectors * WD_SECTOR_SIZE,
			   count, &shape, seed);
}

/* What the BIOS left out is blank, or, under DOS, may hold older data. */
static void write_platters(const struct scenario *scenario, struct wdsim *disk,
			   u64 *seed)
{
	const struct wdsim_geometry all = wdsim_geometry(disk);
	const struct wd_geometry shape = geometry_plain(all.cylinders,
							all.heads, all.sectors);
	bool older = scenario->contents == CONTENTS_DOS &&
		     scenario->harm <= HARM_TABLE_WEAK && !dice(seed, 3);
	const u8 *next = scenario->view;
	u8 old[WD_SECTOR_SIZE] = { 0 };
	u32 lba;

	for (lba = 0; lba < wd_capacity(&shape); lba++) {
		struct chs at = geometry_chs(&shape, lba);
		const u8 *data = old;

		if (at.head < scenario->bios.heads &&
		    at.sector <= scenario->bios.sectors) {
			data = next;
			next += WD_SECTOR_SIZE;
		} else if (older) {
			dice_fill(seed, old, sizeof(old));
		}
		if (!bytes_repeat(data, WD_SECTOR_SIZE, 1) &&
		    !wdsim_put_data(disk, at.cylinder, at.head,
				    at.sector - scenario->drive.from_sector_0,
				    data))
			abort();
	}
}

/* Each ID from @first to @last is, with a chance of @percent, missed so often. */
static void hide_ids(FILE *faults, struct chs first, struct chs last,
		     unsigned int percent, const char *often, u64 *seed)
{
	struct chs at;

	for (at = first; at.cylinder <= last.cylinder; at.cylinder++)
		for (at.head = first.head; at.head <= last.head; at.head++)
			for (at.sector = first.sector; at.sector <= last.sector;
			     at.sector++)
				if (dice(seed, 100) < percent)
					fprintf(faults, "noid %u %u %u %s\n",
						at.cylinder, at.head, at.sector,
						often);
}

static void write_faults(const struct scenario *scenario, FILE *faults,
			 u64 *seed)
{
	const struct wdsim_geometry *all = &scenario->drive.geometry;
	struct chs first = { 0, 0, !scenario->drive.from_sector_0 };
	struct chs last = { dice(seed, 6), all->heads - 1,
			    first.sector + all->sectors - 1 };
	const char *often = dice(seed, 2) ? "" : "0.7";

	switch (scenario->harm) {
	case HARM_TABLE_LOST:
		fprintf(faults, "burst 0 0 %u 3600 200\n", first.sector);
		return;
	case HARM_TABLE_WEAK:
		fprintf(faults, "weak 0 0 %u 40 0.25\n", first.sector);
		return;
	case HARM_FIRST_TRACKS:
		last = (struct chs){ 0, dice(seed, 2), last.sector };
		break;
	case HARM_FIRST_CYLINDERS:
		/* Sector 0 may still read. */
		if (dice(seed, 2)) {
			hide_ids(faults, (struct chs){ 0, 0, first.sector + 1 },
				 (struct chs){ 0, last.head, last.sector }, 100,
				 "", seed);
			first.cylinder = 1;
		}
		often = "";
		break;
	case HARM_LOST_IDS:
		hide_ids(faults, first, last, 20 + dice(seed, 60), "", seed);
		return;
	case HARM_RARE_IDS:
		often = dice(seed, 2) ? "0.5" : "0.8";
		break;
	case HARM_EDGE:
		if (dice(seed, 2))
			first.head = last.head - dice(seed, 2);
		else
			first.sector = last.sector - dice(seed, 2);
		break;
	case HARM_DEAD_HEAD:
		/* Only a table that names it tells a dead last head from none. */
		if (scenario->contents >= CONTENTS_SECOND_HAND ||
		    scenario->bios.heads < all->heads)
			last.head--;
		fprintf(faults, "deadhead %u\n", dice(seed, last.head + 1));
		return;
	case HARM_BAND:
		first.cylinder = 1 + dice(seed, 5);
		last.cylinder = first.cylinder + dice(seed, 6);
		often = "";
		break;
	default:
		return;
	}
	hide_ids(faults, first, last, 100, often, seed);
}

void scenario_make(struct scenario *scenario, u64 *seed, const char *path)
{
	static const u8 contents[] = { CONTENTS_DOS,	     CONTENTS_DOS,
				       CONTENTS_DOS,	     CONTENTS_TABLE,
				       CONTENTS_SECOND_HAND, CONTENTS_BARE };
	struct wdsim_options options;
	struct wdsim_error error;
	struct wdsim *disk;
	char *text;
	FILE *faults;
	size_t size;

	*scenario = (struct scenario){ .contents = PICK(seed, contents) };
	scenario->harm = dice(seed, 4) ? 1 + dice(seed, NR_HARMS - 1) :
					 HARM_NONE;
	choose_drive(scenario, seed);
	choose_bios(scenario, seed);
	scenario->view_size = (size_t)scenario->drive.geometry.cylinders *
			      scenario->bios.heads * scenario->bios.sectors *
			      WD_SECTOR_SIZE;
	scenario->view = calloc(1, scenario->view_size);
	faults = open_memstream(&text, &size);
	if (!scenario->view || !faults)
		abort();
	put_contents(scenario, seed);
	write_faults(scenario, faults, seed);
	fclose(faults);

	options = scenario->drive;
	if (options.drive)
		options.geometry = (struct wdsim_geometry){ 0 };
	disk = wdsim_create(path, &options, &error) ?
		       NULL :
		       wdsim_open(path, WDSIM_CHANGE, &error);
	if (disk)
		write_platters(scenario, disk, seed);
	if (!disk || wdsim_add_faults(disk, text, &error)) {
		fprintf(stderr, "scenario: %s\n", error.text);
		abort();
	}
	wdsim_close(disk);
	free(text);
}
