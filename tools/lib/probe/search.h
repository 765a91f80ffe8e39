/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the probe share. */
#ifndef LIB_PROBE_SEARCH_H
#define LIB_PROBE_SEARCH_H

#include "lib/probe/probe.h"

/* Every drive has these, so the search for heads and sectors stays on them. */
#define NEAR_CYLINDERS 3
/* Those of the ST-506, the smallest drive. */
#define FEWEST_CYLINDERS 153
/* How far the heads go where nothing says that the drive has more. */
#define UNNAMED_CYLINDERS 49

/* Older cards put three head bits in an ID, so head 8 can pass for head 0. */
#define LOW_HEADS 8

/* So many of a track's last IDs may be lost on every track. */
#define MISSING_RUN 2

/* What a partition table or a boot sector says of the drive. */
struct claim {
	enum basis basis; /* unknown if there is neither */
	struct cylinder_shape shape; /* zeros if it does not say */
	struct chs at; /* where it was found */
	u32 end; /* one past the last sector in use */
	bool whole_disk; /* one file system, which no BIOS had a say in */
};

struct search {
	struct dev *dev;
	/* With no drive, sectors come from here, laid out by @parameters. */
	const struct source *image;
	enum probe_depth depth;
	struct probe *probe;
	struct problem *problem;
	struct wd_geometry given; /* may be unset */
	/* Once set, @problem holds the cause and every read finds nothing. */
	bool failed;
	bool keep_write_fault; /* the drive had one before we came */
	bool polling;

	/* What the card is told, unless an address needs more. */
	struct cylinder_shape parameters;
	unsigned int cylinder; /* where the heads were last sent */
	/* Below this cylinder they go one at a time. */
	unsigned int single_steps;
	u8 step; /* for seeks of more than a cylinder */

	unsigned int base; /* the first cylinder that is fit to be examined */
	u16 asked_heads, live_heads; /* a bit for each */
	struct chs seen[WD_MAX_HEADS]; /* where each live head showed an ID */
	bool aliased; /* heads 8 and up were taken for heads 0-7 */
	bool repeated; /* and data that a disk holds once has proved it */
	bool table_tried;
	struct claim claim;
	u8 first_sector[WD_SECTOR_SIZE];
	u8 sector[WD_SECTOR_SIZE]; /* that search_try() last read */
};

static inline bool search_is_quick(const struct search *search)
{
	return search->depth == PROBE_QUICK || search->depth == PROBE_SHAPE;
}

static inline bool same_shape(struct cylinder_shape a, struct cylinder_shape b)
{
	return a.heads == b.heads && a.sectors == b.sectors;
}

static inline struct cylinder_shape shape_of(const struct wd_geometry *geometry)
{
	return (struct cylinder_shape){ geometry->heads, geometry->sectors };
}

static inline struct cylinder_shape probe_shape(const struct probe *probe)
{
	return (struct cylinder_shape){ probe->heads.value,
					probe->sectors.value };
}

/* A drive that faults on the heads it lacks has one that is merely silent. */
static inline bool has_silent_head(const struct probe *probe, unsigned int head)
{
	return probe->faulting_heads >> head &&
	       !(probe->faulting_heads & BIT(head));
}

static inline bool usual_sectors(unsigned int sectors)
{
	return sectors == MFM_SECTORS || sectors == RLL_SECTORS;
}

/* search.c: reading outside any known geometry */

/* For a drive of which nothing is known but @disk's geometry, if that is set. */
void search_start(struct search *search, const struct disk *disk,
		  struct probe *probe, struct problem *problem);
/* For one that a job is reading by @disk's geometry. */
void search_join(struct search *search, const struct disk *disk,
		 struct probe *probe, struct problem *problem);
void search_move(struct search *search, unsigned int cylinder);
void search_restore(struct search *search);
enum wd_fault search_try(struct search *search, struct chs at,
			 enum wd_policy policy);
bool search_sees_id(struct search *search, struct chs at);
/* Try the ID numbered 0 on the track of @at. */
enum wd_fault search_try_zero(struct search *search, struct chs at);
/* Go to where an ID was seen, and if it is gone, restore and return true. */
bool search_restore_if_lost(struct search *search);
bool search_read(struct search *search, struct chs at, u8 *sector);
/* The same with no recovery, and with no try at a head that is silent. */
bool search_peek(struct search *search, struct chs at, u8 *sector);

void search_conclude(struct probe_finding *finding, unsigned int value,
		     enum basis basis, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
void search_note(struct search *search, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* claim.c */
void search_read_table(struct search *search);
/* That, or else a boot sector: on cylinder 0, or within @cylinders of the base. */
void search_read_claim(struct search *search, unsigned int cylinders);
/* Whether a card could have had the claim's heads and sectors. */
bool search_claim_possible(const struct search *search);
/* Whether the claim is for the heads and sectors that were found. */
bool search_claim_fits(const struct search *search);
const char *search_layout_name(const struct search *search);

/* shape.c: fills in probe->formatted; false if no ID can be read */
bool search_shape(struct search *search);
/* Whether one of @heads shows several IDs: among few, a miss proves nothing. */
bool search_is_sound(struct search *search, unsigned int cylinder, u16 heads);
/* Ask those of the first @count heads that have not been asked yet. */
void search_ask_heads(struct search *search, unsigned int count);

/* aliases.c */
enum match search_compare_alias(struct search *search, struct chs at);
void search_drop_aliases(struct search *search);
bool search_is_emulated(struct search *search, unsigned int sectors);
bool search_is_translated(struct search *search);

/* landmarks.c: above 0 if the data lies by @a, below if by @b, or else 0 */
int search_compare_shapes(struct search *search, struct cylinder_shape a,
			  struct cylinder_shape b);

/* What lies outside the heads and sectors of @used, counted in cylinders. */
struct spare {
	bool with_data; /* anywhere; then the counts are 0 */
	unsigned int gaps; /* blank, with data just before and just after */
	unsigned int beside_data; /* blank, with data on at least one side */
};

/* So many gaps show that it was not in use. */
#define TELLING_GAPS 2

struct spare search_spare(struct search *search, struct cylinder_shape used);

/* weigh.c: from the format and the claim to the software's heads and sectors */
void search_weigh(struct search *search);
void search_note_dead_heads(struct search *search);

/* check.c: whether a few reads on @at's cylinder all agree with @shape */
bool search_finds_no_more(struct search *search, struct cylinder_shape shape,
			  struct chs at, unsigned int other_head);
bool search_confirms(struct search *search, struct cylinder_shape shape);

enum verdict {
	VERDICT_AGREES,
	VERDICT_UNDECIDED,
	VERDICT_SPARE, /* it is the format's, but the software used less */
	VERDICT_CONTRADICTED,
};

/* What the finished search makes of search->given. */
enum verdict search_judge(struct search *search);

/* cylinders.c */
void search_cylinders(struct search *search);
bool search_has_cylinder(struct search *search, unsigned int cylinder,
			 u16 heads);

/* likely.c: a drive of the heads and sectors found */
bool probe_same_shape(const struct probe *probe,
		      const struct drive_type *drive);

/* review.c: the tables name @named cylinders, and the geometry has @given */
void geometry_doubt_cylinders(struct geometry_choice *choice,
			      unsigned int named, unsigned int given);

/* probe.c: probe_drive(), which leaves @search for further questions */
int search_drive(struct search *search, const struct disk *disk,
		 enum probe_depth depth, struct probe *probe,
		 struct problem *problem);

#endif
