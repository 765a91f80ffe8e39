/* SPDX-License-Identifier: GPL-2.0-only */
/* An image, ours or anyone's, with all that is known of its sectors. Read-only. */
#ifndef LIB_RECORD_RESCUED_H
#define LIB_RECORD_RESCUED_H

#include "lib/image/image.h"
#include "lib/record/readings.h"
#include "lib/volume/volume.h"

#define READINGS_SUFFIX ".readings"
#define REPORT_SUFFIX	".report.json"

enum presence {
	SECTOR_GOOD,
	SECTOR_PROBABLE, /* in the image, but only at that grade */
	SECTOR_READING, /* not in the image, but there is a best reading */
	SECTOR_MISSING,
};

struct rescued {
	struct image image;
	u32 nr_sectors; /* of the disk; ddrescue's image may end earlier */
	char *map_name; /* NULL if there is no map */
	char *readings_name, *report_name;
	const char *basis; /* the file that tells what is missing, or NULL */
	/* A read of the image or the readings failed; @problem says how. */
	bool failed;
	struct problem problem;

	/* Without a file of readings, these have no sectors. */
	struct sector_states states;
	struct readings readings;

	/* private */
	u8 *presence; /* by LBA */
	json_object *report;
	const char **report_data; /* by LBA, in hex; only without readings */
	struct chunk *cache;
	u8 **best; /* by LBA: readings that have been worked out */
};

/*
 * What is missing is told by @map, which may be NULL; or else by the readings,
 * a map beside the image, or the report. Call rescued_close() in any case.
 */
int rescued_open(struct rescued *rescued, const char *image, const char *map,
		 struct problem *problem);
void rescued_close(struct rescued *rescued);

/* Each of its files, as inputs for files_check(). */
#define RESCUED_FILES(rescued)                                             \
	{ (rescued)->image.name, "image", TYPE_INPUT },                    \
		{ (rescued)->map_name, "map", TYPE_INPUT },                \
		{ (rescued)->readings_name, "readings file", TYPE_INPUT }, \
	{                                                                  \
		(rescued)->report_name, "report", TYPE_INPUT               \
	}

static inline enum presence rescued_presence(const struct rescued *rescued,
					     u32 lba)
{
	return lba < rescued->nr_sectors ? rescued->presence[lba] :
					   SECTOR_MISSING;
}

/* For a struct source: the good sectors; and the best of the others. */
bool rescued_read(void *rescued, u32 lba, u8 *sector);
bool rescued_guess(void *rescued, u32 lba, u8 *sector);
/* What the image has there, whatever it is worth; zeros past its end. */
void rescued_read_raw(struct rescued *rescued, u32 lba, u8 *sector);

/* Its partitions, and those that a search finds. */
void rescued_layout(struct rescued *rescued, struct layout *layout);

/* Returns 1 with the parsed report @name in @report, 0 if it is absent, or -1. */
int report_read(const char *name, json_object **report,
		struct problem *problem);
/* All that comes before its long lists; NULL if it cannot be opened. */
json_object *report_read_heading(const char *name);

#endif
