/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What all verbs do to tracks. Tracks are numbered in logical order:
 * cylinder * heads + head.
 */
#ifndef LIB_TRACK_H
#define LIB_TRACK_H

#include "lib/device/device.h"

/* A drive, and the geometry that a job works by. See geometry_choose(). */
struct disk {
	struct dev *dev;
	struct wd_geometry geometry;
	const struct drive_type *type; /* if the geometry is a known drive's */
};

/* For "%u/%u". */
#define TRACK_ARGS(disk, track) \
	(track) / (disk)->geometry.heads, (track) % (disk)->geometry.heads

/* What one attempt at each sector showed; masks of WD_SECTOR_BIT(). */
struct track_results {
	u64 tried;
	u64 ids; /* the ID was found, whatever became of the data */
	u64 marks;
	u64 damaged; /* the data field was at fault */
	u64 good;
	u64 clean; /* good at the first attempt */
};

static inline u64 whole_track(const struct disk *disk)
{
	return WD_TRACK_MASK(disk->geometry.sectors);
}

static inline size_t track_size(const struct disk *disk)
{
	return (size_t)disk->geometry.sectors * WD_SECTOR_SIZE;
}

/* An operation that makes one attempt at each of @sectors. */
struct wd_op track_op(const struct disk *disk, enum wd_op_code code,
		      unsigned int track, u64 sectors);

/* A READ that makes one attempt at one sector. */
struct wd_op sector_op(const struct disk *disk, struct chs at);

/* Add @sectors to @results. @each is indexed as in struct wd_op. */
void track_results_add(struct track_results *results,
		       const struct wd_result *each, u64 sectors);

/*
 * Returns the fault of the operation or else of the sector, or -1 if the
 * operation could not be delivered. Without a fault, @sector has the data.
 */
int sector_read(const struct disk *disk, struct chs at, enum wd_policy policy,
		u8 *sector, struct problem *problem);

/* For tables that lie here and there. The caller sets the first two. */
struct disk_reader {
	const struct disk *disk;
	struct problem *problem;
	bool failed; /* with @problem set; nothing more is read */
	unsigned int nr_unreadable;
};

/* For a struct source whose context is a struct disk_reader. */
bool disk_read_sector(void *reader, u32 lba, u8 *sector);

/* Read once. @data may be NULL; @max_failures is that of struct wd_op. */
int track_read(const struct disk *disk, unsigned int track, u64 sectors,
	       unsigned int max_failures, void *data,
	       struct track_results *results, struct problem *problem);

/* A flaw can spoil one ID or two; a missing one costs up to 10 revolutions. */
#define ID_TRIES 3

/* The sectors that are tried for an ID, spread over the track. */
u64 id_samples(const struct disk *disk);

/* 1 if the track shows the ID of one of those, 0 if not, or -1. */
int track_has_ids(const struct disk *disk, unsigned int track,
		  struct problem *problem);

/* 1 if the track has sectors past the geometry's last, 0 if not, or -1. */
int track_has_more_sectors(const struct disk *disk, unsigned int track,
			   struct problem *problem);

/* 1 if it has a sector 0 that the geometry leaves out, 0 if not, or -1. */
int track_has_sector_zero(const struct disk *disk, unsigned int track,
			  struct problem *problem);

/* 1 if a search for an ID fails in less than a revolution, 0 if not, or -1. */
int search_fails_at_once(const struct disk *disk, struct problem *problem);

/* After so many tracks in a row without an ID, a head is taken to be silent. */
#define SILENT_TRACKS 3

/* How the heads have answered on a walk over the disk. Starts zeroed. */
struct silence {
	unsigned int tracks[WD_MAX_HEADS]; /* in a row, under each head */
	unsigned int cylinder[WD_MAX_HEADS]; /* the last that was tried */
	unsigned int all_heads; /* tracks in a row, whichever the head */
};

void silence_note(struct silence *silence, unsigned int cylinder,
		  unsigned int head, bool silent);

static inline bool head_is_silent(const struct silence *silence,
				  unsigned int head)
{
	return silence->tracks[head] >= SILENT_TRACKS;
}

/* Whether to pass over a track: each failure doubles the gap, up to 64. */
bool silence_skips(const struct silence *silence, unsigned int cylinder,
		   unsigned int head);

int restore_heads(const struct disk *disk, struct problem *problem);

/* Write once; only a read shows what became of it. */
int track_write(const struct disk *disk, unsigned int track, u64 sectors,
		void *data, struct problem *problem);

/* Read once, and find the sectors that are clean and hold @data. */
int track_compare(const struct disk *disk, unsigned int track, u64 sectors,
		  void *data, struct track_results *results,
		  struct problem *problem);

/* Both, in logical order, so that the driver keeps its plan of other tracks. */
int track_write_back(const struct disk *disk, unsigned int track, u64 sectors,
		     void *data, struct track_results *results,
		     struct problem *problem);

/*
 * steps.c and locate.c: where the heads are. The card only counts steps, so a
 * mis-seek looks like a blank track, and FORMAT would erase the wrong one.
 */

enum seek_verdict {
	SEEKS_UNTESTED,
	SEEKS_SOUND, /* a long run of them lost no step */
	SEEKS_UNSOUND,
};

/* The caller sets the first two, and zeroes the rest. */
struct locator {
	const struct disk *disk;
	struct problem *problem; /* of every call that takes the locator */
	enum seek_verdict seeks;
	u32 restore_us; /* from LOW_CYLINDER */
	u32 step_us; /* 0 if the time of a RESTORE tells nothing */
	unsigned int blank; /* one more than the last cylinder found blank */
};

#define LOW_CYLINDER 3

/* The time of a RESTORE from where the heads are. */
int time_restore(struct locator *locator, u32 *us);
/* A SEEK, which may go past the geometry. */
int seek_to(struct locator *locator, unsigned int cylinder);
/* A RESTORE by way of LOW_CYLINDER, since it goes step by step. */
int go_home(struct locator *locator);

/* Set restore_us and step_us. */
int time_steps(struct locator *locator);

/* Go home. @error is 1 if the heads were further in than counted, -1 or 0. */
int count_steps(struct locator *locator, int *error);

/* 1 if seeks can be relied on, 0 if not, or -1. The verdict is kept. */
int seeks_are_sound(struct locator *locator);

enum place {
	PLACE_OWN_ID, /* the heads are on the track, and it shows an ID */
	PLACE_OTHER_ID, /* they are on its cylinder: another head shows one */
	PLACE_BLANK, /* no head does, although the seeks are sound */
	PLACE_LOST, /* no head does, and they are not */
};

/* Seek @track, again from track 0 while no ID shows. An enum place, or -1. */
int locate(struct locator *locator, unsigned int track);

/*
 * 1 if a plain seek from track 0 ends on the track's own IDs, 0 if not, or -1.
 * locate() also accepts IDs that the card had to follow to another cylinder.
 */
int track_is_in_place(struct locator *locator, unsigned int track);

/* Like failure(), for PLACE_LOST. */
int heads_are_lost(struct locator *locator, unsigned int track);

/*
 * After @nr_tries at sectors that failed as a mis-seek would make them. Gets the
 * heads back. 1 to try again, 0 if the sectors are to blame, or -1.
 */
int locate_and_retry(struct locator *locator, unsigned int track,
		     unsigned int nr_tries, unsigned int usual_tries);

/* Read @sectors up to the first few failures. An enum place, or -1. */
int locate_and_read(struct locator *locator, unsigned int track, u64 sectors,
		    void *data, struct track_results *results);

/* After that: the sectors that were not tried, then those without an ID. */
int track_read_rest(const struct disk *disk, unsigned int track,
		    struct track_results *results, struct problem *problem);

/* Like struct disk_reader, but a mis-seek makes no sector unreadable. */
struct located_reader {
	struct disk_reader reader;
	struct locator *locator;
	bool lost; /* a cylinder was PLACE_LOST; none is sought after that */
};

bool located_read_sector(void *reader, u32 lba, u8 *sector);

/* erase.c: FORMAT */

struct format_request {
	unsigned int track;
	const u8 *order;
	u64 marks;
	u64 ids; /* sectors whose ID is likely to be there; may be 0 */
	bool amid_data; /* the cylinders around it must be kept */
	bool keep_plan; /* the driver keeps what it knows of the other tracks */
};

/*
 * Just after a read of a track: those of its @ids with which to prove the
 * position, so that the proof costs no revolution.
 */
int ids_before_index(const struct disk *disk, u64 *ids,
		     struct problem *problem);

/* Format with proof of the position, or fail with nothing written. */
int track_format(struct locator *locator, const struct format_request *request);

/* Format wherever the heads are. 1 if it was done, 0 if not, or -1. */
int track_format_blind(struct locator *locator,
		       const struct format_request *request);

/* 1 if the card's own retries find IDs that a plain seek does not, 0 or -1. */
int track_found_by_retries(struct locator *locator, unsigned int track);

/* pattern.c: testing the surface */

#define NR_HARD_PATTERNS 2
#define NR_PATTERNS	 3 /* the last is zeros */

/* Fill a track's @data. */
void pattern_fill(const struct disk *disk, unsigned int pattern, u8 *data);
bool sector_is_pattern(const u8 *sector);

/* Write @data and read it with no help; take what fails out of @good. */
int pattern_try(struct locator *locator, unsigned int track, u8 *data,
		u64 *good);

/* interleave.c: which sector goes into which slot, and how many fit */

#define MFM_BITS_PER_SECOND 5000000
#define RLL_BITS_PER_SECOND 7500000
#define SPINDLE_RPM	    3600
#define REVOLUTION_US	    (60000000 / SPINDLE_RPM)

/* All in slots. The skews add up from track 0/0, modulo the sectors. */
struct spacing {
	unsigned int interleave;
	unsigned int head_skew; /* each head's lag behind the previous one */
	unsigned int cylinder_skew; /* head 0's lag behind the last head */
};

/*
 * Fill @order with the sector number of each slot, by the rule of the WD1001
 * manual's appendix B, with sector 1 in slot @shift.
 */
void interleave_table(unsigned int sectors, unsigned int interleave,
		      unsigned int shift, u8 *order);

/* The table of one track. */
void interleave_track(const struct wd_geometry *geometry,
		      const struct spacing *spacing, unsigned int cylinder,
		      unsigned int head, u8 *order);

/* Between masks of slots (bit 0 is slot 0) and masks of WD_SECTOR_BIT(). */
u64 sectors_in_slots(const u8 *order, unsigned int sectors, u64 slots);
u64 slots_of_sectors(const u8 *order, unsigned int sectors, u64 mask);

/* Appendix C: a track's bytes, less a speed tolerance in tenths of 1%. */
unsigned int track_capacity(u32 bits_per_second, unsigned int rpm,
			    unsigned int tolerance_permille);
unsigned int sectors_per_track(unsigned int capacity, unsigned int sector_size,
			       unsigned int check_bytes);

/*
 * rotates.c: 1 if reads of one of @sectors are seen to wait for a platter, 0 if
 * not, or -1. Ask before any long read of a sector that has not failed.
 */
int disk_rotates(const struct disk *disk, unsigned int track, u64 sectors,
		 struct problem *problem);

/* timing.c: the order of a track's sectors, found by timing reads */

struct track_timing {
	u64 timed; /* WD_SECTOR_BIT() of each sector whose place is known */
	u32 revolution_us; /* 0 if nothing could be timed; so is the rest */
	u32 slot_us;
	/* Slots from one sector to the next; 0 if the table follows no rule. */
	unsigned int interleave;
	/*
	 * The sector number in each slot, counted from the index pulse if
	 * @anchored, else from the first that was timed. 0 where unknown.
	 */
	u8 order[WD_MAX_SECTORS + 1];
	bool anchored; /* the long gap before the index was seen */
	/* Anchored, and every slot's sector is measured or the only one left. */
	bool certain;
};

/*
 * Reads each sector twice, or up to six times if the host is unsteady, except
 * those in @skip. A track that does not read is no failure: see @timing.
 */
int track_time(const struct disk *disk, unsigned int track, u64 skip,
	       struct track_timing *timing, struct problem *problem);

/* The same for IDs that come and go: it asks for each sector many times. */
int track_time_patiently(const struct disk *disk, unsigned int track, u64 skip,
			 struct track_timing *timing, struct problem *problem);

/* Slots by which @next's table lags @previous's; -1 if that is not known. */
int timing_skew(const struct track_timing *previous,
		const struct track_timing *next, unsigned int sectors);

/* The time of a slot; 0 unless enough sectors were timed to be sure of it. */
int track_pitch(const struct disk *disk, unsigned int track, u64 skip,
		u32 *slot_us, struct problem *problem);

/* Whether two cards space their slots differently; 0 stands for unknown. */
bool pitch_differs(u32 slot_us, u32 other_us);

/* tune.c: the interleave and skews that suit this card, drive and host */

/* The parts of a struct spacing that are to be measured. */
enum tune_part {
	TUNE_INTERLEAVE = 1 << 0,
	TUNE_HEAD_SKEW = 1 << 1,
	TUNE_CYLINDER_SKEW = 1 << 2,
	TUNE_ALL = (1 << 3) - 1,
};

/* Every card can keep up with it. It serves until something is measured. */
#define FALLBACK_INTERLEAVE 3

struct tuning {
	unsigned int track; /* where it was measured */
	unsigned int widest; /* interleaves from 1 to this were timed */
	/* By interleave: the time to read a track in logical order. */
	u32 track_us[WD_MAX_SECTORS + 1];
};

/*
 * Replace the @parts of @spacing with the best that can be measured. This
 * formats @track over and over, so it must be clean, and its data safe
 * elsewhere. The tracks around it are only read.
 */
int tune(struct locator *locator, unsigned int track, unsigned int parts,
	 struct spacing *spacing, struct tuning *tuning);

#endif
