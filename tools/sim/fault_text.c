// SPDX-License-Identifier: GPL-2.0-only
/* Read the lines of a faults file and add them to a drive. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sim/disk.h"

#define BLANKS	   " \t\r"
#define SEPARATORS BLANKS ",;/"
#define MAX_LINE   200

#define DEFAULT_FADING_BITS 3

/*
 * A letter for each field: Cylinder, Head, Sector; first biT and Length; Number
 * of weak bits; bYte and Bits of a flaw; Probability; When; sEconds; "for" a
 * Duration; "by" a Miss; a code K; an Offset, and "head" for Just one; Rpm.
 * Fields after a '[' may be left out.
 */
static const struct syntax {
	const char *name;
	const char *fields;
	const char *usage;
} syntaxes[NR_FAULT_KINDS] = {
	[FAULT_BURST] = { "burst", "CHSTL", "C H S BIT LEN" },
	[FAULT_WEAK] = { "weak", "CHSNP", "C H S COUNT P" },
	[FAULT_NO_ID] = { "noid", "CHS[P", "C H S [P]" },
	[FAULT_NO_DAM] = { "nodam", "CHS[P", "C H S [P]" },
	[FAULT_MARKED] = { "marked", "CHS", "C H S" },
	[FAULT_FLAW] = { "flaw", "CHYB", "C H BYTE BITS" },
	[FAULT_DEAD_HEAD] = { "deadhead", "H", "H" },
	[FAULT_DIES] = { "dies", "E", "SECONDS" },
	[FAULT_SPIN_UP] = { "spinup", "E", "SECONDS" },
	[FAULT_LOST_IRQ] = { "lostirq", "[W", "[WHEN]" },
	[FAULT_SPURIOUS_IRQ] = { "spuriousirq", "[W", "[WHEN]" },
	[FAULT_STUCK_BUSY] = { "stuckbusy", "[W", "[WHEN]" },
	[FAULT_HANG] = { "hang", "[W", "[WHEN]" },
	[FAULT_WRITE] = { "writefault", "[W", "[WHEN]" },
	[FAULT_NO_TRACK_0] = { "notrack0", "[W", "[WHEN]" },
	[FAULT_MIS_SEEK] = { "misseek", "[WM", "[WHEN [by CYLINDERS]]" },
	[FAULT_NOT_READY] = { "notready", "WD", "WHEN for SECONDS" },
	[FAULT_DIAGNOSE] = { "diagnose", "K", "CODE" },
	[FAULT_OFFSET] = { "offset", "O[J", "CYLINDERS [head H]" },
	[FAULT_FADING] = { "fading", "CHP[N", "C H P [BITS]" },
	[FAULT_DRIFT] = { "drift", "R[E", "RPM [SECONDS]" },
	[FAULT_POWER_CYCLE] = { "powercycle", "WD", "WHEN for SECONDS" },
};

struct parser {
	struct wdsim *disk;
	struct wdsim_error *error;
	unsigned int line;
	const struct syntax *syntax;
	const char *word; /* the next one, or NULL */
	char *rest;
};

bool sim_parse_number(const char *text, uint64_t *number)
{
	if (!*text || text[strspn(text, "0123456789")])
		return false;
	errno = 0;
	*number = strtoull(text, NULL, 10);
	return !errno;
}

static void advance(struct parser *p)
{
	p->word = strtok_r(NULL, SEPARATORS, &p->rest);
}

static bool accept_word(struct parser *p, const char *word)
{
	if (!p->word || strcasecmp(p->word, word) != 0)
		return false;
	advance(p);
	return true;
}

static bool syntax_error(struct parser *p)
{
	sim_refuse(p->error, "line %u: expected '%s %s'", p->line,
		   p->syntax->name, p->syntax->usage);
	return false;
}

static bool whole_number(struct parser *p, const char *what, int min, int max,
			 int *value)
{
	uint64_t size;
	int sign;

	if (!p->word)
		return syntax_error(p);
	sign = *p->word == '-' ? -1 : 1;
	if (!sim_parse_number(p->word + (sign < 0 || *p->word == '+'), &size) ||
	    size > INT32_MAX || sign * (int)size < min ||
	    sign * (int)size > max) {
		sim_refuse(
			p->error,
			"line %u: %s must be a whole number from %d to %d, not '%s'",
			p->line, what, min, max, p->word);
		return false;
	}
	*value = sign * (int)size;
	advance(p);
	return true;
}

/* A number from 0 to @max, stored in parts of which @unit make 1. */
static bool fraction(struct parser *p, const char *what, double max,
		     double unit, uint64_t *value)
{
	double number;
	char *end;

	if (!p->word)
		return syntax_error(p);
	number = strtod(p->word, &end);
	if (*end || !(number >= 0 && number <= max)) {
		sim_refuse(
			p->error,
			"line %u: %s must be a number from 0 to %.0f, not '%s'",
			p->line, what, max, p->word);
		return false;
	}
	*value = (uint64_t)(number * unit);
	advance(p);
	return true;
}

static bool probability(struct parser *p, uint64_t *value)
{
	return fraction(p, "the probability", 1, CERTAIN, value);
}

static bool seconds(struct parser *p, uint64_t *ns)
{
	return fraction(p, "the seconds", (double)MAX_FAULT_NS / SECOND, SECOND,
			ns);
}

static bool trigger(struct parser *p, struct fault *fault)
{
	int count;

	if (accept_word(p, "after")) {
		fault->trigger = AFTER_TIME;
		return seconds(p, &fault->when);
	}
	if (accept_word(p, "at"))
		fault->trigger = AT_COUNT;
	else if (accept_word(p, "from"))
		fault->trigger = FROM_COUNT;
	else
		return probability(p, &fault->when);
	if (!whole_number(p, "the count", 1, INT32_MAX, &count))
		return false;
	fault->when = count;
	return true;
}

static bool address_field(struct parser *p, char letter, struct fault *fault)
{
	const struct header *header = p->disk->header;
	int value = 0;
	bool ok;

	if (letter == 'C') {
		/* Past the last cylinder there is media, but no sector. */
		uint32_t last = fault->kind == FAULT_FLAW ?
					header->mechanics.end_stop :
					header->geometry.cylinders - 1;

		ok = whole_number(p, "the cylinder", 0, (int)last, &value);
		fault->cylinder = value;
	} else if (letter == 'H') {
		ok = whole_number(p, "the head", 0,
				  (int)header->geometry.heads - 1, &value);
		fault->head = value;
	} else {
		int first = (int)wdsim_first_sector(p->disk);

		ok = whole_number(p, "the sector", first,
				  first + (int)header->geometry.sectors - 1,
				  &value);
		fault->sector = value;
	}
	return ok;
}

static bool bit_count(struct parser *p, const char *what, int max,
		      struct fault *fault)
{
	int bits = 0;
	bool ok = whole_number(p, what, 1, max, &bits);

	fault->bits = bits;
	return ok;
}

static bool cylinders(struct parser *p, struct fault *fault)
{
	return whole_number(p, "the cylinders", -MAX_CYLINDERS, MAX_CYLINDERS,
			    &fault->start);
}

static bool field(struct parser *p, char letter, struct fault *fault)
{
	enum coding coding = sim_cards[p->disk->header->card].coding;
	int field_bits = 8 * (int)(WDSIM_SECTOR_BYTES + check_bytes(coding));
	int bytes = (int)track_bytes(coding);

	switch (letter) {
	case 'T':
		return whole_number(p, "the first bit", 0, field_bits - 1,
				    &fault->start);
	case 'L':
		return bit_count(p, "the length", field_bits - fault->start,
				 fault);
	case 'N':
		return bit_count(p, "the count", 8 * WDSIM_SECTOR_BYTES, fault);
	case 'Y':
		return whole_number(p, "the byte", 0, bytes - 1, &fault->start);
	case 'B':
		return bit_count(p, "the bits", 8 * bytes, fault);
	case 'P':
		return probability(p, &fault->when);
	case 'W':
		return trigger(p, fault);
	case 'E':
		return seconds(p, &fault->when);
	case 'D':
		return accept_word(p, "for") ? seconds(p, &fault->duration_ns) :
					       syntax_error(p);
	case 'M':
		if (!accept_word(p, "by"))
			return syntax_error(p);
		return cylinders(p, fault);
	case 'O':
		return cylinders(p, fault);
	case 'J':
		fault->one_head = true;
		return accept_word(p, "head") ? address_field(p, 'H', fault) :
						syntax_error(p);
	case 'R':
		return whole_number(p, "the rpm", -MAX_DRIFT_RPM, MAX_DRIFT_RPM,
				    &fault->start);
	case 'K':
		return whole_number(p, "the code", 0, 255, &fault->start);
	default:
		return address_field(p, letter, fault);
	}
}

static struct slot *slot_of(struct wdsim *disk, const struct fault *fault)
{
	return sim_find_sector(
		disk, sim_track_number(disk, fault->cylinder, fault->head),
		fault->sector);
}

static bool parse_fault(struct parser *p, struct fault *fault)
{
	bool optional = false;

	*fault = (struct fault){ .when = CERTAIN };
	while (!accept_word(p, syntaxes[fault->kind].name)) {
		if (++fault->kind == NR_FAULT_KINDS) {
			sim_refuse(
				p->error,
				"line %u: no fault is named '%s'; a comment begins with #",
				p->line, p->word);
			return false;
		}
	}
	p->syntax = &syntaxes[fault->kind];
	if (fault->kind == FAULT_MIS_SEEK)
		fault->start = 1;
	else if (fault->kind == FAULT_FADING)
		fault->bits = DEFAULT_FADING_BITS;
	else if (fault->kind == FAULT_DRIFT)
		fault->when = 0;
	for (const char *letter = p->syntax->fields; *letter; letter++) {
		if (*letter == '[')
			optional = true;
		else if ((p->word || !optional) && !field(p, *letter, fault))
			return false;
	}
	if (p->word)
		return syntax_error(p);
	if ((fault->kind == FAULT_BURST || fault->kind == FAULT_MARKED) &&
	    !slot_of(p->disk, fault)) {
		sim_refuse(
			p->error,
			"line %u: that track is not formatted with a sector %u",
			p->line, fault->sector);
		return false;
	}
	return true;
}

/* Between two words, as in "3,,1". Skipping it would shift the later fields. */
static bool has_empty_field(const char *text)
{
	for (text += strspn(text, SEPARATORS); *text;) {
		unsigned int marks = 0;

		text += strcspn(text, SEPARATORS);
		for (; *text && strchr(SEPARATORS, *text); text++)
			marks += !strchr(BLANKS, *text);
		if (marks > 1 && *text)
			return true;
	}
	return false;
}

/* Returns how many faults it put in @faults, which has @room, or -1. */
static int parse(struct parser *p, const char *text, struct fault *faults,
		 size_t room)
{
	size_t count = 0;

	for (p->line = 1; *text; p->line++) {
		size_t length = strcspn(text, "#\n");
		char line[MAX_LINE + 1];

		if (length > MAX_LINE)
			return sim_refuse(
				p->error,
				"line %u is longer than %d characters", p->line,
				MAX_LINE);
		memcpy(line, text, length);
		line[length] = '\0';
		text = strchrnul(text, '\n');
		text += *text == '\n';
		if (has_empty_field(line))
			return sim_refuse(p->error, "line %u: a field is empty",
					  p->line);
		p->word = strtok_r(line, SEPARATORS, &p->rest);
		if (!p->word)
			continue;
		if (count == room)
			return sim_refuse(
				p->error,
				"line %u: a drive takes at most %d faults",
				p->line, WDSIM_MAX_FAULTS);
		if (!parse_fault(p, &faults[count++]))
			return -1;
	}
	return (int)count;
}

/* The count in the header goes last, so a kill leaves the old list. */
static int append(struct wdsim *disk, const struct fault *faults, int count,
		  struct wdsim_error *error)
{
	size_t end = disk->faults_offset + disk->nr_faults * sizeof(*faults);
	size_t size = count * sizeof(*faults);

	errno = ENOSPC; /* what a short write means */
	if (pwrite(disk->fd, faults, size, (off_t)end) != (ssize_t)size ||
	    !sim_index_faults(disk, disk->nr_faults + count))
		return sim_fail(error, "store", "the faults");
	disk->header->nr_faults = disk->nr_faults;
	for (int i = 0; i < count; i++)
		if (faults[i].kind == FAULT_MARKED)
			slot_of(disk, &faults[i])->marked = true;
	return 0;
}

int wdsim_add_faults(struct wdsim *disk, const char *text,
		     struct wdsim_error *error)
{
	struct parser parser = { .disk = disk, .error = error };
	size_t room = WDSIM_MAX_FAULTS - disk->nr_faults;
	struct fault *faults;
	size_t nr_lines = 1;
	int result;

	for (const char *c = text; *c && nr_lines < room; c++)
		nr_lines += *c == '\n';
	faults = calloc(nr_lines, sizeof(*faults));
	if (!faults)
		return sim_fail(error, "read", "the faults");
	result = parse(&parser, text, faults, room);
	if (result > 0)
		result = append(disk, faults, result, error);
	free(faults);
	return result;
}
