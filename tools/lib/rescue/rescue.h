/* SPDX-License-Identifier: GPL-2.0-only */
/* One run of a rescue: what it is asked for, and what it has done. */
#ifndef LIB_RESCUE_RESCUE_H
#define LIB_RESCUE_RESCUE_H

#include <limits.h>
#include <time.h>

#include "lib/rescue/store.h"
#include "lib/surface/surface.h"
#include "lib/track/track.h"

#define RESCUE_ALL_RETRIES UINT_MAX

struct rescue_options {
	unsigned int first_cylinder, last_cylinder;
	u32 heads; /* a bit for each */
	uint64_t time_limit_us; /* 0 for none */
	uint64_t wait_us; /* for a drive that has dropped out; 0 for none */
	unsigned int retries; /* further reads of a sector that failed */
	bool persist; /* leave nothing out, and repeat the passes until stopped */
	bool accept_probable;
	bool force; /* go on even if the drive is not the image's */
	bool quiet; /* show no progress */
};

/* Every pass, on the whole drive, for as long as that takes. */
struct rescue_options rescue_defaults(void);

/* In order of what they bring for what they cost; see passes.c. */
enum pass_id {
	PASS_TABLES,
	PASS_FILES,
	PASS_REST,
	PASS_EDGES,
	PASS_SAMPLE,
	PASS_SCRAPE,
	PASS_REREAD,
	PASS_VOTE,
	PASS_GAPS,
	PASS_RETRY,
	PASS_MARKED,
	PASS_LONG_VOTE,
	PASS_RESEEK,
	PASS_SEARCH,
	PASS_STUBBORN,
	PASS_SILENT,
	NR_PASSES
};

enum ending {
	END_RUNNING,
	END_FINISHED,
	END_TIME_LIMIT,
	END_INTERRUPTED,
	END_DRIVE_FAILED,
	END_ERROR, /* of a file, or of the link */
	NR_ENDINGS
};

struct pass_stats {
	bool ran;
	u32 nr_saved;
	u64 spent_us;
};

/* What a run has seen of the drive, beyond the states of its sectors. */
struct symptoms {
	u32 faulty_heads; /* a bit for each that raises write fault, and is left */
	u8 write_faults[WD_MAX_HEADS]; /* in a row */
	u32 nr_lost_positions; /* that a RESTORE put right */
	u32 nr_offsets; /* that only the card's own re-seek did */
	u32 restored_track; /* where the latest RESTORE was called for */
	u32 nr_rare; /* IDs and data marks that showed after many tries */
	u32 nr_dropouts;
	u32 nr_marks_read, nr_marks_unread; /* of the marked sectors tried */
	bool no_track0;
};

/* How far the disk goes; see extent.c. */
struct disk_extent {
	struct frontier frontier;
	/* Cylinders that the files keep, whatever is found. */
	unsigned int kept;
	bool open; /* the count is still being found */
	bool looked_around, looked_beyond;
};

enum identity {
	IDENTITY_NEW, /* nothing had been saved */
	IDENTITY_SAME,
	IDENTITY_UNKNOWN, /* nothing that would tell could be read */
	IDENTITY_DIFFERENT,
	NR_IDENTITIES
};

/* What the report tells of this run, and of those before it; see runs.c. */
struct run_log {
	/* The caller may set these. Both end with NULL. */
	char *const *command;
	const char *const *notes; /* "KEY=VALUE" */
	json_object *merged; /* what a merge tells of the other rescue */

	time_t started;
	u32 nr_saved_before;
	enum identity identity;
	json_object *earlier; /* the list in the report that was there */
};

struct rescue {
	struct disk disk;
	struct store *store;
	struct rescue_options options;
	struct surface surface;
	/* Set this, and the geometry is checked and extended as the disk is read. */
	struct geometry_choice *choice;
	struct run_log log;

	enum ending ending;
	struct problem problem; /* why, if the drive or a file failed */
	struct pass_stats stats[NR_PASSES];
	struct symptoms symptoms;
	u64 elapsed_us;

	/* private */
	struct disk_extent extent;
	bool begun;
	struct track_state *tracks;
	struct efforts *efforts; /* while a pass works by samples */
	struct silence silence; /* of tracks that missed an ID, or were left */
	unsigned int nr_live[WD_MAX_HEADS]; /* tracks that have shown an ID */
	struct progress progress;
	enum pass_id pass;
	unsigned int cylinder; /* that the heads were last sent to */
	unsigned int nr_reachable; /* cylinders that the card can count */
	unsigned int nr_followers; /* whole tracks to copy next, in order */
	bool descending;
	bool copied; /* the first three passes are over */
	bool checking_return; /* of a drive that had dropped out */
	u64 wait_until_us; /* for such a drive; 0 while it works */
	u32 work_done; /* by this sweep, in sectors */
	u64 start_us, synced_us, synced_real_us, sync_cost_us;
	struct wd_op op;
	u8 *data;
};

extern const char *const ending_names[NR_ENDINGS];
const char *pass_name(enum pass_id pass);

/* @store was opened for @disk. Call rescue_free() whatever comes of this. */
int rescue_init(struct rescue *rescue, const struct disk *disk,
		struct store *store, const struct rescue_options *options,
		struct problem *problem);
void rescue_free(struct rescue *rescue);

/*
 * Make sure of the drive, and fit the files to the geometry. If this fails, with
 * rescue->problem set, nothing has been saved. rescue_run() does it if need be.
 */
int rescue_begin(struct rescue *rescue);

/* Run the passes and save what they got. rescue->ending says how it went. */
void rescue_run(struct rescue *rescue);

/* For --wait, before there is a run. Returns 1 once it is ready, 0 or -1. */
int rescue_await_drive(struct dev *dev, u64 wait_us, struct problem *problem);
/* After a failure there: whether the drive had dropped out, and is back. */
bool rescue_await_return(struct dev *dev, u64 wait_us);

/* Sectors of the chosen cylinders and heads that are not in the image. */
u32 rescue_nr_missing(const struct rescue *rescue);

/* Whether all that was chosen is saved, and nothing shows that the disk has more. */
bool rescue_is_whole(const struct rescue *rescue);

/* Whether the chosen tracks are the whole drive, and none has shown an ID. */
bool rescue_found_nothing(const struct rescue *rescue);

/* merge.c: work without the drive, for which rescue->disk.dev is NULL */

/* Refuse two rescues that are not of one drive. @one has its geometry set. */
int merge_check(struct rescued *one, struct rescued *other, bool force,
		enum identity *identity, struct problem *problem);
/* In place of rescue_run(). Without @other it only accepts probable sectors. */
void rescue_merge(struct rescue *rescue, struct rescued *other);
/* Write the surface map of @rescued, which has its geometry set, to @svg. */
int rescued_draw(const struct rescued *rescued, const char *svg,
		 struct problem *problem);

/* report.c, summary.c: what it got, and how sure that is */

int report_hash(const struct rescue *rescue, char sha256[SHA256_TEXT_SIZE],
		struct problem *problem);

/*
 * Write IMAGE.report.json. Before the run @sha256 is NULL, and the report is a
 * stub: that is what a kill leaves, and it claims nothing that may change.
 */
int report_write(const struct rescue *rescue, const char *sha256,
		 struct problem *problem);

/* Copy that file to @stream. */
int report_print(const struct rescue *rescue, FILE *stream,
		 struct problem *problem);

void summary_print(const struct rescue *rescue, const char *sha256,
		   FILE *stream);

/* doubts.c: what was left out, and any doubt that the image is the disk. */
void doubts_print(const struct rescue *rescue, FILE *stream);

/* runs.c */
int runs_check_notes(const char *const *notes, struct problem *problem);
/* The name of what this run reads. */
const char *rescue_source(const struct rescue *rescue);
/* Keep the runs in the report that is there; call this before it is replaced. */
void runs_load(struct rescue *rescue);
unsigned int runs_count_earlier(const struct rescue *rescue);
/* Add "notes" and "runs" to the report's @root. */
void runs_add(const struct rescue *rescue, json_object *root);

/* The sectors under @head by outcome. */
void report_count_head(const struct sector_states *states, unsigned int head,
		       u32 counts[NR_OUTCOMES]);

#endif
