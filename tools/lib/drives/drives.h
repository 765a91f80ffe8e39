/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Known drives, BIOS types and geometries. The model reads the table too, so
 * this includes nothing from driver/.
 */
#ifndef LIB_DRIVES_H
#define LIB_DRIVES_H

#include "lib/base/base.h"

#define MFM_SECTORS	 17
#define RLL_SECTORS	 26
#define WD1002_CYLINDERS 1024 /* the most that this card can count */

#define DRIVE_NO_PRECOMP 0xffff

enum drive_field {
	DRIVE_PRECOMP = 1 << 0,
	DRIVE_LANDING = 1 << 1,
	DRIVE_STEP = 1 << 2,
};

struct drive_type {
	const char *name; /* as printed on the drive: "ST-225"; or "type-2" */
	const char *maker;
	uint16_t cylinders;
	uint8_t heads;
	uint8_t sectors;
	uint16_t precomp; /* first precompensated cylinder */
	uint16_t landing;
	uint8_t step; /* the card's step code */
	uint8_t bios_type; /* IBM AT type, or 0 for a real drive */
	/* Often met. Only these are evidence for a geometry; see probe/likely.c. */
	bool common;
	bool parks_itself;
	/* The maker keeps its own tracks from here inward; 0 if it has none. */
	uint16_t reserved_from;
	uint8_t defaults; /* enum drive_field: those that no source gave */
	const char *source;
	const char *disagreement; /* what other sources give, or NULL */
};

/* Made from drives.tsv by table.awk. */
extern const struct drive_type drive_types[];
extern const size_t nr_drive_types;

/*
 * Find a drive by its name, in any case, with or without hyphens or maker.
 * After the maker, the number alone will do.
 */
const struct drive_type *drive_find(const char *name);

#define DRIVE_SUGGESTION_SIZE 160

/* To follow an unknown @name in a message: "; nearest: ...", or nothing. */
const char *drive_suggest(const char *name, char text[DRIVE_SUGGESTION_SIZE]);

/* Whether @text is part of the drive's name or of its maker's. */
bool drive_resembles(const struct drive_type *drive, const char *text);

struct wd_geometry;

struct chs {
	unsigned int cylinder;
	unsigned int head;
	unsigned int sector; /* from 1 */
};

/* "C,H,S[,precomp[,landing[,step]]]"; x or / may stand for the commas. */
int geometry_parse(const char *text, struct wd_geometry *geometry,
		   struct problem *problem);

/* No precompensation, landing on the last cylinder, step code 0. */
struct wd_geometry geometry_plain(unsigned int cylinders, unsigned int heads,
				  unsigned int sectors);
struct wd_geometry geometry_of_drive(const struct drive_type *drive);

/* Whether cylinders, heads and sectors agree. */
bool geometry_same_shape(const struct wd_geometry *a,
			 const struct wd_geometry *b);

uint32_t geometry_lba(const struct wd_geometry *geometry, struct chs chs);
struct chs geometry_chs(const struct wd_geometry *geometry, uint32_t lba);

/*
 * Adds cylinders, heads, sectors, precomp (or null), landing and step, and
 * first_sector if that is 0.
 */
void json_add_geometry(json_object *object, const struct wd_geometry *geometry);
/* Adds cylinder and head and, unless at.sector is 0, the sector as its ID has it. */
void json_add_place(json_object *object, const struct wd_geometry *geometry,
		    struct chs at);

#define CMOS_PATH "/dev/nvram"

/* The type set for drive @unit, from @path, which reads like CMOS_PATH. */
const struct drive_type *cmos_drive(const char *path, unsigned int unit,
				    struct problem *problem);

#endif
