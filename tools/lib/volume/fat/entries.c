// SPDX-License-Identifier: GPL-2.0-only
/* What the 32 bytes of a FAT directory entry say: names, size and date. */
#include <ctype.h>

#include "lib/volume/fat/fat.h"

#define NAME_E5 0x05 /* stands for a real E5 */

#define LOWER_CASE_BASE	     0x08
#define LOWER_CASE_EXTENSION 0x10

#define LAST_PART  0x40
#define PART_UNITS 13

bool dirent_is_file(const u8 *entry)
{
	return entry[0] != '.' &&
	       !(entry[11] & (ATTRIBUTE_VOLUME | ATTRIBUTE_UNUSED));
}

bool dirent_is_plausible(const u8 *entry)
{
	unsigned int i;

	if (entry[11] == ATTRIBUTE_LONG_NAME)
		return !entry[12] && !dirent_cluster(entry);
	for (i = entry[0] == NAME_E5; i < 11; i++)
		if (entry[i] < ' ')
			return false;
	/* No FAT16 volume has room for 2 GiB. */
	return !(entry[11] & ATTRIBUTE_UNUSED) && entry[31] < 0x80 &&
	       (!(entry[11] & ATTRIBUTE_DIRECTORY) || !get_le32(entry + 28));
}

bool fat_looks_like_directory(const u8 *sector)
{
	unsigned int at;

	for (at = 0; at < WD_SECTOR_SIZE && sector[at]; at += DIRENT_SIZE)
		/* Text would pass, but for a size that no old disk has. */
		if (!dirent_is_plausible(sector + at) ||
		    (sector[at + 11] != ATTRIBUTE_LONG_NAME &&
		     sector[at + 31] >= 0x10))
			return false;
	return at && (at == WD_SECTOR_SIZE ||
		      bytes_repeat(sector + at, WD_SECTOR_SIZE - at, 1));
}

bool fat_starts_directory(const u8 *sector, unsigned int cluster)
{
	return !memcmp(sector, ".          ", 11) &&
	       !memcmp(sector + DIRENT_SIZE, "..         ", 11) &&
	       dirent_cluster(sector) == cluster;
}

static int64_t decode_time(unsigned int date, unsigned int time)
{
	static const u16 days_before[] = { 0,	31,  59,  90,  120, 151,
					   181, 212, 243, 273, 304, 334 };
	unsigned int year = date >> 9, month = date >> 5 & 15, day = date & 31;
	/* Years count from 1980, and of those that fit only 2100 is no leap year. */
	unsigned int past = year + (month > 2), days;

	if (!month || month > 12 || !day)
		return NO_TIME;
	days = 3652 + 365 * year + (past + 3) / 4 - (past > 120) +
	       days_before[month - 1] + day - 1;
	return (int64_t)days * 86400 + (time >> 11) * 3600 +
	       (time >> 5 & 63) * 60 + (time & 31) * 2;
}

static const char *container_of(const u8 *entry)
{
	bool numbered = isdigit(entry[8]) && isdigit(entry[9]) &&
			isdigit(entry[10]);

	if (numbered && !memcmp(entry, "DBLSPACE", 8))
		return "DoubleSpace";
	if (numbered && !memcmp(entry, "DRVSPACE", 8))
		return "DriveSpace";
	if (!memcmp(entry, "STACVOL ", 8) &&
	    (numbered || !memcmp(entry + 8, "DSK", 3)))
		return "Stacker";
	return NULL;
}

struct file dirent_file(const u8 *entry)
{
	struct file file = {
		.kind = FILE_DIRECTORY,
		.deleted = entry[0] == NAME_DELETED,
		.inode = dirent_cluster(entry),
		.mode = 0755,
		.mtime = decode_time(get_le16(entry + 24),
				     get_le16(entry + 22)),
	};

	if (entry[11] & ATTRIBUTE_DIRECTORY)
		return file;
	file.kind = FILE_REGULAR;
	file.size = get_le32(entry + 28);
	file.mode = entry[11] & ATTRIBUTE_READ_ONLY ? 0444 : 0644;
	file.container = container_of(entry);
	return file;
}

/* The parts come last first, each with its number and the short name's sum. */
void long_name_add(struct long_name *name, const u8 *entry)
{
	static const u8 places[PART_UNITS] = { 1,  3,  5,  7,  9,  14, 16,
					       18, 20, 22, 24, 28, 30 };
	unsigned int part = entry[0] & ~LAST_PART, i;
	bool fits = part && part <= LONG_NAME_UNITS / PART_UNITS;

	if (fits && entry[0] & LAST_PART) {
		name->units[part * PART_UNITS] = 0;
		name->checksum = entry[13];
	} else if (!fits || part + 1 != name->next ||
		   entry[13] != name->checksum) {
		name->next = 0;
		return;
	}
	name->next = part;
	for (i = 0; i < PART_UNITS; i++)
		name->units[(part - 1) * PART_UNITS + i] =
			get_le16(entry + places[i]);
}

static bool belongs_to(const struct long_name *name, const u8 *entry)
{
	unsigned int i;
	u8 sum = 0;

	for (i = 0; i < 11; i++)
		sum = (sum << 7 | sum >> 1) + entry[i];
	return name->next == 1 && sum == name->checksum && name->units[0];
}

static char *put_utf8(char *to, u32 code)
{
	unsigned int more = (code > 0x7f) + (code > 0x7ff) + (code > 0xffff);

	*to++ = more ? 0xff80 >> more | code >> 6 * more : code;
	while (more--)
		*to++ = 0x80 | (code >> 6 * more & 0x3f);
	return to;
}

static size_t put_long_name(const u16 *unit, char *name)
{
	char *to = name;

	for (; *unit; unit++) {
		u32 code = *unit;

		if (code >> 10 == 0x36 && unit[1] >> 10 == 0x37)
			code = 0x10000 +
			       ((code & 0x3ff) << 10 | (*++unit & 0x3ff));
		else if (code >> 11 == 0x1b)
			code = '?';
		to = put_utf8(to, code);
	}
	return to - name;
}

static char *put_padded(char *to, const u8 *bytes, size_t count, bool lower)
{
	while (count && bytes[count - 1] == ' ')
		count--;
	for (; count; count--, bytes++)
		*to++ = *bytes < ' ' ? '?' : lower ? tolower(*bytes) : *bytes;
	return to;
}

size_t dirent_name(const u8 *entry, const struct long_name *long_name,
		   char name[WALK_MAX_NAME])
{
	u8 flags = long_name ? entry[12] : 0;
	char dos[8 + 1 + 3] = " ", *end;

	if (long_name && belongs_to(long_name, entry))
		return put_long_name(long_name->units, name);
	put_padded(dos, entry, 1, flags & LOWER_CASE_BASE);
	if (entry[0] == NAME_E5 || entry[0] == NAME_DELETED)
		dos[0] = entry[0] == NAME_E5 ? '\xe5' : '_';
	end = put_padded(dos + 1, entry + 1, 7, flags & LOWER_CASE_BASE);
	if (memcmp(entry + 8, "   ", 3) != 0) {
		*end++ = '.';
		end = put_padded(end, entry + 8, 3,
				 flags & LOWER_CASE_EXTENSION);
	}
	return text_from_cp437(name, dos, end - dos);
}
