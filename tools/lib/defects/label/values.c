// SPDX-License-Identifier: GPL-2.0-only
/* One value of a label: what it may be, and where it goes. */
#include <ctype.h>
#include <stdarg.h>

#include "lib/defects/label/reader.h"

#define BCD48_BYTES 48
#define MAX_BITS    0xffff
#define SHOWN	    24 /* bytes of a wrong word */

/* The maker's spindle may have been 1% slow. */
#define LAST_BYTE(track_bytes) ((track_bytes)*101 / 100)

void reader_problem(const struct label_reader *reader, const char *format, ...)
{
	char cause[sizeof(reader->problem->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	problem_format(reader->problem, STATUS_USAGE, "%s, line %u: %s",
		       reader->label->name, reader->line->number, cause);
}

struct defect *reader_defect(struct label_reader *reader, size_t index)
{
	const struct defect blank = { .source = DEFECT_LABEL };

	if (index == LABEL_MAX_DEFECTS) {
		reader_problem(reader, "more than the limit of %u defects",
			       LABEL_MAX_DEFECTS);
		return NULL;
	}
	if (index == reader->defects.count &&
	    defects_add(&reader->defects, &blank, reader->problem))
		return NULL;
	return &reader->defects.items[index];
}

bool counts_rll_bytes(const struct defect *defect)
{
	return defect->bfi > LAST_BYTE(MFM_TRACK_BYTES);
}

static u32 largest(const struct wd_geometry *drive, enum field field)
{
	bool known = drive->cylinders;

	switch (field) {
	case FIELD_CYLINDER:
		return (known ? drive->cylinders : WD_MAX_CYLINDERS) - 1;
	case FIELD_HEAD:
		return (known ? drive->heads : WD_MAX_HEADS) - 1;
	case FIELD_SECTOR:
		return known ? drive->sectors : WD_MAX_SECTORS;
	case FIELD_BCD48:
		return WREN_TRACK_BYTES / BCD48_BYTES;
	case FIELD_BITS:
		return MAX_BITS;
	case FIELD_LENGTH_BYTES:
		return MAX_BITS / 8;
	default:
		return known && drive->sectors <= MFM_MAX_SECTORS ?
			       LAST_BYTE(MFM_TRACK_BYTES) :
			       LAST_BYTE(RLL_TRACK_BYTES);
	}
}

static int shown(const struct word *word)
{
	return word->length < SHOWN ? word->length : SHOWN;
}

static int check_range(struct label_reader *reader, enum field field,
		       const struct word *word)
{
	u32 first = field == FIELD_SECTOR;
	u32 last = largest(reader->geometry, field);
	const char *name = field_text(field);

	if (word->value >= first && word->value <= last)
		return 0;
	if (strchr("chs", field))
		return reader_refuse(
			reader, "%s %.*s is outside %s, whose %ss are %u to %u",
			name, shown(word), word->text,
			reader->geometry->cylinders ? "the drive" : "any drive",
			name, first, last);
	if (strchr("ba", field))
		return reader_refuse(
			reader,
			"%s %.*s is past the end of the track, which has about %u bytes",
			name, shown(word), word->text,
			last > RLL_TRACK_BYTES ? RLL_TRACK_BYTES :
						 MFM_TRACK_BYTES);
	return reader_refuse(reader, "%s %.*s is above the limit of %u", name,
			     shown(word), word->text, last);
}

static void store(struct defect *defect, enum field field, u32 value)
{
	switch (field) {
	case FIELD_CYLINDER:
		defect->cylinder = value;
		break;
	case FIELD_HEAD:
		defect->head = value;
		break;
	case FIELD_SECTOR:
		defect->sector = value;
		break;
	case FIELD_BITS:
	case FIELD_LENGTH_BYTES:
		defect->bits = field == FIELD_BITS ? value : value * 8;
		break;
	case FIELD_BCD48:
		/* The same place as a BCAI beside it, but coarser. */
		if (defect->scales)
			break;
		defect->bfi = value * BCD48_BYTES;
		defect->slack = BCD48_BYTES - 1;
		defect->scales = SCALE_WREN;
		break;
	default:
		defect->bfi = value;
		defect->slack = 0;
		defect->scales = SCALE_MFM |
				 (field == FIELD_BCAI ? SCALE_WREN : 0);
	}
}

int reader_set(struct label_reader *reader, struct defect *defect,
	       enum field field, const struct word *word)
{
	if (field == FIELD_OTHER)
		return 0;
	if (word->kind == WORD_EMPTY)
		return strchr("ch", field) ?
			       reader_refuse(reader, "the %s is missing",
					     field_text(field)) :
			       0;
	if (field == FIELD_TYPE) {
		defect->type = toupper((unsigned char)*word->text);
		if (word_among(word, "c u correctable uncorrectable"))
			return 0;
		return reader_refuse(reader,
				     "the type must be C or U, not '%.*s'",
				     shown(word), word->text);
	}
	if (word->kind != WORD_NUMBER)
		return reader_refuse(
			reader,
			"'%.*s' stands for the %s, but is not a whole decimal number\nCorrect it, or put # before a remark.",
			shown(word), word->text, field_text(field));
	if (check_range(reader, field, word))
		return -1;

	store(defect, field, word->value);
	if (field == FIELD_CYLINDER)
		defect->line = reader->line->number;
	return 0;
}
