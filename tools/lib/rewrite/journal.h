/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The file that holds a track while it is rewritten; see
 * docs/reference/file-formats.md.
 */
#ifndef LIB_REWRITE_JOURNAL_H
#define LIB_REWRITE_JOURNAL_H

#include <limits.h>

#include "lib/track/track.h"

#define JOURNAL_HEADER_SIZE 512
#define NR_KNOWN_SECTORS    2
#define NO_SECTOR	    ((u32)-1)

/* A sector elsewhere on the disk, by which the disk is known again. */
struct known_sector {
	u32 lba;
	u32 crc;
};

struct journal_record {
	struct wd_geometry geometry; /* its shape and numbering only */
	bool pending; /* the data is the only sure copy of @track */
	unsigned int track;
	u8 order[WD_MAX_SECTORS + 1]; /* that @track is to end with */
	u64 marks; /* likewise */
	u64 new_marks; /* those of them that it did not have before */
	bool keeps_order; /* no sector may change its slot */
	u32 data_crc;
	/* The job, if any. Tracks from @remaining on are done. */
	struct spacing spacing;
	unsigned int remaining;
	struct known_sector known[NR_KNOWN_SECTORS];
};

struct journal {
	const char *path;
	int fd;
	struct journal_record record;
	u8 data[WD_TRACK_BYTES];
};

/* Create the file, or load it; anything but this shape's journal is refused. */
int journal_open(struct journal *journal, const char *path,
		 const struct wd_geometry *geometry, struct problem *problem);

/* The file is removed, unless it holds a track or an unfinished job. */
void journal_close(struct journal *journal);

/* Make journal->data and the record durable, and set record.pending. */
int journal_hold(struct journal *journal, struct problem *problem);

/* Make the record durable, with record.pending cleared. */
int journal_release(struct journal *journal, struct problem *problem);

/* Copy journal->data to a durable file beside the journal, of that name. */
int journal_set_aside(const struct journal *journal, struct problem *problem);
const char *journal_aside_name(const struct journal *journal,
			       char path[PATH_MAX]);

void journal_encode(const struct journal_record *record, u8 *header);
/* Returns what is wrong with @header, in words, or NULL. */
const char *journal_decode(const u8 *header, struct journal_record *record);

u32 journal_crc(const void *bytes, size_t count);

#endif
