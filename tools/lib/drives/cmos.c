// SPDX-License-Identifier: GPL-2.0-only
/* The drive types in an AT's CMOS memory: a hint, and no more. */
#include <errno.h>

#include "core/op.h"
#include "lib/drives/drives.h"

/* /dev/nvram leaves out the clock's registers. */
#define FIRST_BYTE     0x0e
#define TYPES	       0x12 /* a nibble each; drive 0 has the high one */
#define EXTENDED_TYPES 0x19 /* a byte each */
#define SEE_EXTENDED   15

static int read_type(const char *path, unsigned int unit,
		     struct problem *problem)
{
	u8 bytes[EXTENDED_TYPES + 2], nibble;
	size_t wanted = sizeof(bytes) - FIRST_BYTE, got;
	FILE *file = fopen(path, "rbe");

	if (!file)
		return failure(
			problem,
			"cannot read the CMOS: %s: %s\nTry 'modprobe nvram', or give --drive type-N.",
			path, strerror(errno));
	got = fread(bytes + FIRST_BYTE, 1, wanted, file);
	fclose(file);
	if (got != wanted)
		return failure(
			problem,
			"cannot read the CMOS through %s; its battery may be flat",
			path);
	nibble = unit ? bytes[TYPES] & 15 : bytes[TYPES] >> 4;
	return nibble == SEE_EXTENDED ? bytes[EXTENDED_TYPES + unit] : nibble;
}

const struct drive_type *cmos_drive(const char *path, unsigned int unit,
				    struct problem *problem)
{
	int type = read_type(path, unit, problem);
	size_t i;

	if (type < 0)
		return NULL;
	for (i = 0; type && i < nr_drive_types; i++)
		if (drive_types[i].bios_type == type)
			return &drive_types[i];
	if (type)
		problem_format(
			problem, STATUS_FAILED,
			"the CMOS has type %d for drive %u, which differs from BIOS to BIOS\nGive the figures of the set-up screen with --geometry.",
			type, unit);
	else
		problem_format(
			problem, STATUS_FAILED,
			"the CMOS has no type for drive %u\nLeave out --cmos to probe the drive.",
			unit);
	return NULL;
}
