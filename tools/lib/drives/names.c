// SPDX-License-Identifier: GPL-2.0-only
/* Finding a drive of the table by what people type. */
#include <ctype.h>
#include <limits.h>
#include <string.h>

#include "lib/drives/drives.h"

#define SEPARATORS "-_ "

/* No maker and name are longer together. */
#define MAX_KEY		32
#define MAX_SUGGESTIONS 4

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

/* "6426" of "CM-6426". */
static const char *number_of(const struct drive_type *drive)
{
	return drive->name + strcspn(drive->name, "0123456789");
}

const struct drive_type *drive_find(const char *name)
{
	const struct drive_type *drive, *by_number = NULL;
	unsigned int nr_by_number = 0;

	for (drive = drive_types; drive < drive_types + nr_drive_types;
	     drive++) {
		const char *model = after(name, drive->maker);

		if (spells(name, drive->name) || spells(model, drive->name))
			return drive;
		if (!drive->bios_type && spells(model, number_of(drive))) {
			by_number = drive;
			nr_by_number++;
		}
	}
	return nr_by_number == 1 ? by_number : NULL;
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

/* In small letters, with no separators; cut short if it is too long. */
static size_t make_key(const char *text, char key[MAX_KEY])
{
	size_t length = 0;

	for (; *text && length < MAX_KEY; text++)
		if (!strchr(SEPARATORS, *text))
			key[length++] = (char)tolower((unsigned char)*text);
	return length;
}

static unsigned int least(unsigned int a, unsigned int b)
{
	return a < b ? a : b;
}

/* How many characters must be added, dropped, changed or swapped. */
static unsigned int edits(const char *from, const char *to)
{
	unsigned char cost[MAX_KEY + 1][MAX_KEY + 1];
	char a[MAX_KEY], b[MAX_KEY];
	size_t nr_a = make_key(from, a), nr_b = make_key(to, b), i, j;

	for (i = 0; i <= nr_a; i++) {
		for (j = 0; j <= nr_b; j++) {
			unsigned int best = i + j;

			if (i && j)
				best = least(least(cost[i - 1][j],
						   cost[i][j - 1]) +
						     1,
					     cost[i - 1][j - 1] +
						     (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] &&
			    a[i - 2] == b[j - 1])
				best = least(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[nr_a][nr_b];
}

static bool has_number(const struct drive_type *drive, const char *text)
{
	return spells(text + strcspn(text, "0123456789"), number_of(drive));
}

/* UINT_MAX if over a third of the name would have to change. */
static unsigned int distance(const struct drive_type *drive, const char *text)
{
	const char *model = after(text, drive->maker);
	const char *name = model ? model : text;
	unsigned int best, length = edits("", drive->name);
	char full[2 * MAX_KEY];

	snprintf(full, sizeof(full), "%s%s", drive->maker, drive->name);
	best = least(edits(name, drive->name), edits(text, full));
	/* The right number with the wrong letters, or with none. */
	if (has_number(drive, name))
		best = least(best, 1);
	return best <= (length + 2) / 3 ? best : UINT_MAX;
}

/* Of equally near drives, those with the very number come first, then common ones. */
static unsigned int rank(const struct drive_type *drive, const char *text)
{
	unsigned int apart = distance(drive, text);

	if (apart == UINT_MAX)
		return apart;
	return 4 * apart + 2 * !has_number(drive, text) + !drive->common;
}

const char *drive_suggest(const char *name, char text[DRIVE_SUGGESTION_SIZE])
{
	const struct drive_type *drive, *nearest[MAX_SUGGESTIONS + 1];
	unsigned int ranks[MAX_SUGGESTIONS + 1], count = 0, i;
	size_t used = 0;

	for (drive = drive_types; drive < drive_types + nr_drive_types;
	     drive++) {
		unsigned int own = rank(drive, name);

		if (own == UINT_MAX)
			continue;
		for (i = count; i && ranks[i - 1] > own; i--) {
			ranks[i] = ranks[i - 1];
			nearest[i] = nearest[i - 1];
		}
		ranks[i] = own;
		nearest[i] = drive;
		count = least(count + 1, MAX_SUGGESTIONS);
	}
	*text = '\0';
	for (i = 0; i < count && ranks[i] / 4 == ranks[0] / 4; i++)
		used += snprintf(text + used, DRIVE_SUGGESTION_SIZE - used,
				 "%s %s %s",
				 i ? "," : "; nearest:", nearest[i]->maker,
				 nearest[i]->name);
	return text;
}
