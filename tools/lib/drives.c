// SPDX-License-Identifier: GPL-2.0-only
/* The table of known drives and BIOS types; docs/drives.md has the sources. */
#include <ctype.h>

#include "lib/drives.h"

#define NONE DRIVE_NO_PRECOMP

#define DRIVE(maker_, name_, c, h, s, precomp_, landing_, ...)              \
	{                                                                   \
		.maker = maker_, .name = name_, .cylinders = c, .heads = h, \
		.sectors = s, .precomp = precomp_, .landing = landing_,     \
		__VA_ARGS__                                                 \
	}

#define AT_TYPE(type, c, h, precomp, landing)                      \
	DRIVE("IBM AT", "type-" #type, c, h, 17, precomp, landing, \
	      .bios_type = type, .source = "IBM AT BIOS")

/* clang-format off */
const struct drive_type drive_types[] = {
	DRIVE("Seagate", "ST-412", 306, 4, 17, 128, 305, .source = "IBM AT BIOS"),
	DRIVE("Seagate", "ST-225", 615, 4, 17, 300, 670, .reserved_from = 617, .source = "HardDriveInfo"),
	DRIVE("Seagate", "ST-238R", 615, 4, 26, NONE, 670, .reserved_from = 617, .source = "HardDriveInfo"),
	DRIVE("Seagate", "ST-251", 820, 6, 17, NONE, 819, .parks_itself = true, .reserved_from = 823, .source = "HardDriveInfo"),
	DRIVE("Seagate", "ST-251-1", 820, 6, 17, NONE, 819, .parks_itself = true, .reserved_from = 823, .source = "MAME"),
	DRIVE("Seagate", "ST-4096", 1024, 9, 17, NONE, 1023, .parks_itself = true, .source = "VARCem"),
	DRIVE("MiniScribe", "3425", 612, 4, 17, 128, 652, .source = "Amiga Prep"),
	DRIVE("MiniScribe", "3650", 809, 6, 17, NONE, 850, .source = "Amiga Prep"),
	DRIVE("Maxtor", "XT-2190", 1224, 15, 17, NONE, 1223, .parks_itself = true, .source = "VARCem"),
	DRIVE("CDC", "9415-5", 697, 5, 17, NONE, 696, .parks_itself = true, .reserved_from = 696, .source = "CDC Wren manual"),

	AT_TYPE(1, 306, 4, 128, 305),
	AT_TYPE(2, 615, 4, 300, 615),
	AT_TYPE(3, 615, 6, 300, 615),
	AT_TYPE(4, 940, 8, 512, 940),
	AT_TYPE(5, 940, 6, 512, 940),
	AT_TYPE(6, 615, 4, NONE, 615),
	AT_TYPE(7, 462, 8, 256, 511),
	AT_TYPE(8, 733, 5, NONE, 733),
	AT_TYPE(9, 900, 15, NONE, 901),
	AT_TYPE(10, 820, 3, NONE, 820),
	AT_TYPE(11, 855, 5, NONE, 855),
	AT_TYPE(12, 855, 7, NONE, 855),
	AT_TYPE(13, 306, 8, 128, 319),
	AT_TYPE(14, 733, 7, NONE, 733),
	/* Type 15 is the escape to a second CMOS byte. */
	AT_TYPE(16, 612, 4, 0, 663),
	AT_TYPE(17, 977, 5, 300, 977),
	AT_TYPE(18, 977, 7, NONE, 977),
	AT_TYPE(19, 1024, 7, 512, 1023),
	AT_TYPE(20, 733, 5, 300, 732),
	AT_TYPE(21, 733, 7, 300, 732),
	AT_TYPE(22, 733, 5, 300, 733),
	AT_TYPE(23, 306, 4, 0, 336),
};
/* clang-format on */

const size_t nr_drive_types = sizeof(drive_types) / sizeof(drive_types[0]);

/* Step over @word at the start of @text; NULL if it is not there. */
static const char *after(const char *text, const char *word)
{
	for (;; text++, word++) {
		while (*text == '-' || *text == ' ' || *text == '_')
			text++;
		while (*word == '-' || *word == ' ')
			word++;
		if (!*word)
			return text;
		if (tolower((unsigned char)*text) != tolower(*word))
			return NULL;
	}
}

static bool spells(const char *text, const char *name)
{
	text = text ? after(text, name) : NULL;
	return text && !*text;
}

const struct drive_type *drive_find(const char *name)
{
	size_t i;

	for (i = 0; i < nr_drive_types; i++) {
		const struct drive_type *drive = &drive_types[i];

		if (spells(name, drive->name) ||
		    spells(after(name, drive->maker), drive->name))
			return drive;
	}
	return NULL;
}
