/* SPDX-License-Identifier: GPL-2.0-only */
/* Choosing a geometry, and finding an unknown drive's by reading alone. */
#ifndef LIB_PROBE_H
#define LIB_PROBE_H

#include "lib/track/track.h"
#include "lib/volume/volume.h"

#define PROBE_MAX_NOTES 8
#define PROBE_TEXT_SIZE 200

enum probe_depth {
	/* As few reads as will give a geometry; no timing. */
	PROBE_QUICK,
	/* Every head, the interleave and the partitions too. */
	PROBE_FULL,
	/* That, and a walk to the last formatted cylinder. */
	PROBE_CYLINDERS,
	/* Like the quick one, but with no seek to the partitions' end. */
	PROBE_SHAPE,
};

enum probe_state {
	PROBE_FAILED, /* for some other cause */
	PROBE_SILENT, /* no drive, or one that does not spin */
	PROBE_NOT_READY, /* a drive gives some signal, but not that one */
	PROBE_NO_IDS,
	PROBE_FORMATTED,
	NR_PROBE_STATES
};

enum basis {
	BASIS_UNKNOWN,
	BASIS_MEASURED,
	BASIS_PARTITION_TABLE,
	BASIS_BOOT_SECTOR,
	NR_BASES
};

extern const char *const probe_state_names[NR_PROBE_STATES];
extern const char *const basis_names[NR_BASES];

struct probe_finding {
	unsigned int value; /* 0 if it is unknown */
	enum basis basis;
	char evidence[PROBE_TEXT_SIZE];
};

struct cylinder_shape {
	unsigned int heads, sectors;
};

struct probe {
	enum probe_state state;
	bool ide;
	/* Heads and sectors are those by which the disk's software counted. */
	struct probe_finding cylinders, heads, sectors, interleave;
	struct cylinder_shape formatted; /* up to the last that answers */
	bool zero_based;
	bool has_table; /* or boot sector, that names heads and sectors */
	bool foreign_table; /* it is for other ones than the data lies by */
	bool undecided; /* whether the table's count, or the platter's */
	bool emulated; /* one head too many answers, and was not counted */
	u16 faulting_heads; /* that raise write fault, as absent ones may */
	unsigned int used_cylinders; /* by partitions; 0 if none were found */
	bool end_found; /* the cylinder after the last one was seen to be blank */
	u16 dead_heads; /* a bit for each that showed no ID */
	struct chs readable; /* a sector whose ID was found */
	unsigned int deepest; /* the cylinders up to this one are there */
	int head_skew, cylinder_skew; /* in slots; -1 if unknown */
	u32 revolution_us, slot_us; /* 0 if unknown */
	struct layout layout;
	unsigned int nr_notes;
	char notes[PROBE_MAX_NOTES][PROBE_TEXT_SIZE];
};

/* Wait for the drive. On failure probe->state tells why, if it can. */
int probe_examine(struct dev *dev, struct probe *probe,
		  struct problem *problem);

/* Examine the drive, then read. Of the geometry, only the step code counts. */
int probe_drive(const struct disk *disk, enum probe_depth depth,
		struct probe *probe, struct problem *problem);

/* Add "evidence": the basis and text of each finding. */
void json_add_evidence(json_object *object, const struct probe *probe);

/* Unknown cylinders count as the few that every drive has. */
struct wd_geometry probe_geometry(const struct probe *probe);

/* Whether @drive is among those that best fit what was found. */
bool probe_suggests(const struct probe *probe, const struct drive_type *drive);
/* Whether the disk's end, or that of its partitions, is where @drive's would be. */
bool probe_fits_closely(const struct probe *probe,
			const struct drive_type *drive);

/* Whether a common drive has the heads and sectors found, and @cylinders. */
bool probe_knows(const struct probe *probe, unsigned int cylinders);
/* The same for any drive in the table. */
bool probe_lists(const struct probe *probe, unsigned int cylinders);

/* Whether heads or sectors are formatted that @geometry leaves out. */
bool probe_has_spare(const struct probe *probe,
		     const struct wd_geometry *geometry);

/* Whether the tables are surely enough this drive's for the heads to follow. */
bool probe_table_leads(const struct probe *probe);

/* cylinders.c: going inward on a drive whose size is not known */

struct frontier {
	unsigned int proven; /* the cylinder before this one has shown an ID */
	unsigned int reach; /* so many cylinders are safe to go to */
	unsigned int named; /* so many are in use, if the tables are right */
	unsigned int single_steps; /* no jump until this cylinder is passed */
	u16 heads; /* a bit for each that is worth asking */
	bool ended; /* @reach is final */
	bool out_of_reach; /* because the card cannot count further */
};

/* Make one move towards having cylinder @goal within the reach. */
int probe_advance(const struct disk *disk, struct probe *probe,
		  struct frontier *frontier, unsigned int goal,
		  struct problem *problem);

/* choose.c */

/* What to do if nothing gives a geometry. */
enum geometry_need {
	GEOMETRY_OPTIONAL, /* leave it unset */
	GEOMETRY_REQUIRED, /* refuse: a write by a wrong one destroys data */
	/* From here on, one that is given is checked against the disk. */
	GEOMETRY_PROBED, /* find one at little cost to the drive, and say so */
	GEOMETRY_SURFACE, /* the same, but of all that is formatted */
	GEOMETRY_GROWING, /* the job itself will find where the cylinders end */
};

/* The sources of a geometry, in the order in which they count. */
struct geometry_request {
	bool cmos;
	struct wd_geometry given;
	const struct drive_type *type; /* if @given is its geometry */
	bool ignore_attached;
	struct wd_geometry stored; /* by an earlier run of the job */
	struct cylinder_shape stored_formatted; /* as that run found it */
	bool stored_settled; /* its check of the tables left no doubt */

	enum geometry_need need;
	bool numbering_given; /* given.zero_based counts, even with no geometry */
	bool trust; /* go by it although the disk contradicts it */
	bool unchecked; /* do not read the disk to check it */
	const char *command; /* "wdtool VERB OPERANDS", for advice; or NULL */
};

enum geometry_source {
	SOURCE_GIVEN,
	SOURCE_CMOS,
	SOURCE_ATTACHED,
	SOURCE_STORED,
	SOURCE_PROBED,
	NR_GEOMETRY_SOURCES
};

extern const char *const geometry_source_names[NR_GEOMETRY_SOURCES];

#define DOUBT_SIZE 400

/* How a geometry came to be chosen. */
struct geometry_choice {
	enum geometry_source source;
	struct probe probe; /* the evidence, if its state is PROBE_FORMATTED */
	bool trusted;
	bool settled; /* an earlier run has weighed the disk's tables */
	bool open_ended; /* the cylinders are only a first estimate */
	bool too_short; /* the doubt is that cylinders are left out */
	char doubt[DOUBT_SIZE]; /* why it may not be the disk's; or empty */
};

/* Fails with STATUS_USAGE if the disk contradicts a geometry that is new. */
int geometry_weigh(struct disk *disk, struct dev *dev,
		   const struct geometry_request *request,
		   struct geometry_choice *choice, struct problem *problem);
/* The same, for a verb that needs only a warning of any doubt. */
int geometry_choose(struct disk *disk, struct dev *dev,
		    const struct geometry_request *request,
		    struct problem *problem);

/* Keep the first doubt: later ones tend to follow from it. */
void geometry_doubt(struct geometry_choice *choice, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* review.c: what only a copy of the whole disk can show. Each adds doubts. */

/* The cylinders that the tables in @image name, unless they are foreign. */
unsigned int geometry_named(const struct wd_geometry *geometry,
			    const struct source *image);

/* Look for further heads and sectors around @at, a sector that has been read. */
int geometry_look_around(const struct disk *disk, struct chs at,
			 const struct source *image,
			 struct geometry_choice *choice,
			 struct problem *problem);

/* Look one step past the last cylinder, under @heads. */
int geometry_look_beyond(const struct disk *disk, u16 heads,
			 struct geometry_choice *choice,
			 struct problem *problem);

/* Compare @geometry with what @image holds. Needs no drive. */
void geometry_review(const struct wd_geometry *geometry,
		     const struct source *image,
		     struct geometry_choice *choice);

#endif
