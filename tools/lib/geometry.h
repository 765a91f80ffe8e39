/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers and geometries as people type them, and addresses within one. */
#ifndef LIB_GEOMETRY_H
#define LIB_GEOMETRY_H

#include "core/op.h"
#include "lib/drives.h"
#include "lib/problem.h"

struct chs {
	unsigned int cylinder;
	unsigned int head;
	unsigned int sector; /* from 1 */
};

/* A decimal number, leading zeros or not; @what names it in the message. */
int parse_number(const char *text, const char *what, unsigned int min,
		 unsigned int max, unsigned int *value,
		 struct problem *problem);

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

u32 geometry_lba(const struct wd_geometry *geometry, struct chs chs);
struct chs geometry_chs(const struct wd_geometry *geometry, u32 lba);

#endif
