/* SPDX-License-Identifier: GPL-2.0-only */
/* The searches that mend a sector whose check bytes do not match its data. */
#ifndef LIB_RECORD_REPAIR_H
#define LIB_RECORD_REPAIR_H

#include "core/recovery/vote.h"
#include "lib/record/odds.h"

#define REPAIR_MAX_WORDS    8
#define REPAIR_MAX_SEARCHES 4

enum repair_kind {
	REPAIR_NONE,
	REPAIR_BURST,
	REPAIR_TWO_BITS,
	REPAIR_TWO_BURSTS,
	REPAIR_SOLVED,
	REPAIR_FILL,
	REPAIR_COPY,
	NR_REPAIR_KINDS
};

extern const char *const repair_names[NR_REPAIR_KINDS];

/* A sector's data and check bytes, and how they were come by. */
struct repair {
	enum wd_grade grade;
	enum repair_kind kind;
	unsigned int
		bits; /* the length of one burst, or how many were solved */
	u8 raw[WD_RAW_SIZE];
};

/* The same search on the same word is no new chance, so it is paid for once. */
struct repair_log {
	struct odds odds;
	unsigned int nr_words;
	struct logged_word {
		u64 syndrome;
		u8 paid[REPAIR_MAX_SEARCHES]; /* the grade that each may claim */
		u8 made; /* a bit for each search */
		u8 found; /* the best grade so far */
	} words[REPAIR_MAX_WORDS];
};

enum repair_scope {
	SCOPE_NONE,
	SCOPE_ONE_BURST,
	SCOPE_QUICK, /* slow searches are paid for, but left to a later call */
	SCOPE_ALL,
};

/* Look for bursts in the majority of @vote, if that is clear and was read twice. */
bool repair_bursts(struct repair_log *log, const struct wd_vote *vote,
		   enum repair_scope scope, struct repair *repair);

/*
 * Whether the reading @raw is @data but for one burst, and has its check bytes.
 * That tests one word, so the sector is then verified.
 */
bool repair_as(enum wd_code code, const u8 *raw, const u8 *data,
	       struct repair *repair);

/* The same with the pattern that either end of @raw repeats. */
bool repair_as_fill(enum wd_code code, const u8 *raw, struct repair *repair);

#endif
