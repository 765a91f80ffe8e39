// SPDX-License-Identifier: GPL-2.0-only
/*
 * The table of known drives and BIOS types; docs/reference/drives.md has the
 * sources.
 */
#include <ctype.h>
#include <string.h>

#include "lib/drives/drives.h"

#define SEPARATORS "-_ "

#define AT_BIOS	 "IBM AT BIOS"
#define HANDBOOK "WD Storage Management Products Handbook"
#define HDI	 "HardDriveInfo"
#define PREP	 "Amiga Prep"
#define VARCEM	 "VARCem"
#define WREN	 "CDC Wren manual"

#define NONE DRIVE_NO_PRECOMP

/*
 * Where no source gives a figure: no precompensation, landing on the last
 * cylinder, which surely exists, and step code 0. SLOW is the default step for
 * a drive too old to be sure of buffering steps: code 6, 3 ms.
 */
#define DFLT 0x10000
#define SLOW (DFLT | 6)

#define OR(value, otherwise) ((value) % DFLT + ((value) == DFLT) * (otherwise))
#define FLAG(value, field)   ((value) >= DFLT ? (field) : 0)

/* clang-format off */
#define DRIVE(maker_, name_, c, h, s, pre, land, code, source_, ...) {	\
	.maker = (maker_), .name = (name_), .source = (source_),	\
	.cylinders = (c), .heads = (h), .sectors = (s),			\
	.precomp = OR(pre, NONE),					\
	.landing = OR(land, (c) - 1),					\
	.step = OR(code, 0),						\
	.defaults = FLAG(pre, DRIVE_PRECOMP) | FLAG(land, DRIVE_LANDING) | \
		    FLAG(code, DRIVE_STEP),				\
	__VA_ARGS__ }

#define AT_TYPE(type, c, h, pre, land)					\
	DRIVE("IBM AT", "type-" #type, c, h, 17, pre, land, 0, AT_BIOS,	\
	      .bios_type = (type))

const struct drive_type drive_types[] = {
	/*    maker         name          cyl  hd  sec  pre  land  step  source */
	DRIVE("Seagate",    "ST-506",     153,  4, 17,   64, DFLT, SLOW, HANDBOOK),
	DRIVE("Seagate",    "ST-412",     306,  4, 17,  128,  305, DFLT, VARCEM ", " AT_BIOS),
	DRIVE("Seagate",    "ST-425",     306,  8, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-125",     615,  4, 17, DFLT, DFLT, DFLT, VARCEM ", " HDI,
	      .parks_itself = true),
	DRIVE("Seagate",    "ST-138",     615,  6, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-138R",    615,  4, 26, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-151",     977,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-157R",    615,  6, 26, DFLT, DFLT, DFLT, VARCEM ", " HDI,
	      .parks_itself = true),
	DRIVE("Seagate",    "ST-225",     615,  4, 17,  300,  670, DFLT, PREP ", " HDI,
	      .reserved_from = 617),
	DRIVE("Seagate",    "ST-238R",    615,  4, 26, DFLT,  670, DFLT, VARCEM ", " HDI,
	      .reserved_from = 617),
	DRIVE("Seagate",    "ST-251",     820,  6, 17, NONE,  910, DFLT, PREP ", " HDI,
	      .parks_itself = true, .reserved_from = 823),
	DRIVE("Seagate",    "ST-251-1",   820,  6, 17, NONE,  910, DFLT, PREP ", " HDI,
	      .parks_itself = true, .reserved_from = 823),
	DRIVE("Seagate",    "ST-253",     989,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-277R",    820,  6, 26, DFLT,  910, DFLT, VARCEM ", " HDI,
	      .parks_itself = true, .reserved_from = 823),
	DRIVE("Seagate",    "ST-4038",    733,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-4051",    977,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-4053",   1024,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-4077R",  1024,  5, 26, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Seagate",    "ST-4096",   1024,  9, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("MiniScribe", "3053",      1024,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("MiniScribe", "3425",       612,  4, 17,  128,  652, DFLT, PREP),
	DRIVE("MiniScribe", "3650",       809,  6, 17, NONE,  850, DFLT, VARCEM ", " PREP),
	DRIVE("MiniScribe", "3675",       809,  6, 26, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("MiniScribe", "8425",       612,  4, 17,  128,  652, DFLT, PREP),
	DRIVE("CDC",        "9415-5",     697,  5, 17, DFLT, DFLT,    0, WREN ", " VARCEM,
	      .parks_itself = true, .reserved_from = 696),
	DRIVE("CDC",        "94155-48",   925,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("CDC",        "94155-67",   925,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("CDC",        "94155-86",   925,  9, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("CDC",        "94155-135",  960,  9, 26, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("CMI",        "CM-5410",    256,  4, 17, NONE, DFLT, SLOW, HANDBOOK),
	DRIVE("Fujitsu",    "M2227D2",    615,  8, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Fujitsu",    "M2227DR",    615,  8, 26, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Fujitsu",    "M2242AS2",   754,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Fujitsu",    "M2243AS3",   754, 11, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Hitachi",    "DK511-5",    699,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Hitachi",    "DK511-8",    823, 10, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1065",    918,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1085",   1024,  8, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1105",    918, 11, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1120R",  1024,  8, 25, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1140",    918, 15, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-1240R",  1024, 15, 25, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-2085",   1224,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-2140",   1224, 11, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Maxtor",     "XT-2190",   1224, 15, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Micropolis", "1323",      1024,  4, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Micropolis", "1323A",     1024,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Micropolis", "1324A",     1024,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Micropolis", "1325",      1024,  8, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Priam",      "V130",       987,  3, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Priam",      "V170",       987,  7, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Rodime",     "RO-202",     321,  4, 17,    0, DFLT, SLOW, HANDBOOK),
	DRIVE("Rodime",     "RO-204",     321,  8, 17,    0, DFLT, SLOW, HANDBOOK),
	DRIVE("Tandon",     "TM-603S",    153,  6, 17, NONE, DFLT, SLOW, HANDBOOK),
	DRIVE("Tandon",     "TM-755",     981,  5, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Tandon",     "TM-3085",   1024,  8, 17, DFLT, DFLT, DFLT, VARCEM),
	DRIVE("Toshiba",    "MK54FA",     830,  7, 17, DFLT, DFLT, DFLT, VARCEM),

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
		text += strspn(text, SEPARATORS);
		word += strspn(word, SEPARATORS);
		if (!*word)
			return text;
		if (tolower((unsigned char)*text) !=
		    tolower((unsigned char)*word))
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

static bool holds(const char *name, const char *text)
{
	for (; *name; name++)
		if (after(name, text))
			return true;
	return false;
}

bool drive_resembles(const struct drive_type *drive, const char *text)
{
	return holds(drive->maker, text) || holds(drive->name, text);
}
