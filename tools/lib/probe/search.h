/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the probe share. */
#ifndef LIB_PROBE_SEARCH_H
#define LIB_PROBE_SEARCH_H

#include "lib/probe/probe.h"

/* Every drive has these, so the search for heads and sectors stays on them. */
#define NEAR_CYLINDERS 3

/* What a partition table or a boot sector says of the drive. */
struct claim {
	enum basis basis; /* unknown if there is neither */
	unsigned int heads, sectors; /* 0 if it does not say */
	u32 end; /* one past the last sector in use */
	bool whole_disk; /* one file system, which no BIOS had a say in */
};

struct search {
	struct dev *dev;
	enum probe_depth depth;
	struct probe *probe;
	struct problem *problem;
	/* Once set, @problem holds the cause and every read finds nothing. */
	bool failed;
	bool keep_write_fault; /* the drive had one before we came */
	bool polling;
	unsigned int cylinder; /* where the heads were last sent */
	u8 step; /* for seeks of more than a cylinder */
	u16 asked_heads, live_heads; /* a bit for each */
	struct chs seen[WD_MAX_HEADS]; /* where each live head showed an ID */
	struct claim claim;
	u8 first_sector[WD_SECTOR_SIZE];
	u8 sector[WD_SECTOR_SIZE]; /* that search_try() last read */
};

/* search.c: reading outside any known geometry */
void search_move(struct search *search, unsigned int cylinder);
void search_restore(struct search *search);
enum wd_fault search_try(struct search *search, struct chs at,
			 enum wd_policy policy);
bool search_sees_id(struct search *search, struct chs at);
/* Go to where an ID was seen, and if it is gone, restore and return true. */
bool search_restore_if_lost(struct search *search);
bool search_read(struct search *search, struct chs at, u8 *sector);

void search_conclude(struct finding *finding, unsigned int value,
		     enum basis basis, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
void search_note(struct search *search, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Whether the claim is for the heads and sectors that were found. */
bool search_claim_fits(const struct search *search);
const char *search_layout_name(const struct search *search);

/* likely.c: a drive of the heads and sectors found; one of @cylinders too */
bool probe_same_shape(const struct probe *probe,
		      const struct drive_type *drive);
bool probe_knows(const struct probe *probe, unsigned int cylinders);

/* The stages, in order. The first fails if no ID can be read. */
bool search_shape(struct search *search);
void search_cylinders(struct search *search);

#endif
