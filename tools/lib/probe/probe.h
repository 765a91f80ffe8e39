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

struct finding {
	unsigned int value; /* 0 if it is unknown */
	enum basis basis;
	char evidence[PROBE_TEXT_SIZE];
};

struct probe {
	enum probe_state state;
	bool ide;
	struct finding cylinders, heads, sectors, interleave;
	unsigned int used_cylinders; /* by partitions; 0 if none were found */
	bool end_found; /* the cylinder after the last one was seen to be blank */
	u16 dead_heads; /* a bit for each that showed no ID */
	struct chs readable; /* a sector whose ID was found */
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

/* Unknown cylinders count as the few that every drive has. */
struct wd_geometry probe_geometry(const struct probe *probe);

/* Whether @drive is among those that best fit what was found. */
bool probe_suggests(const struct probe *probe, const struct drive_type *drive);
/* Whether the disk's end, or that of its partitions, is where @drive's would be. */
bool probe_fits_closely(const struct probe *probe,
			const struct drive_type *drive);

/* What to do if nothing gives a geometry. */
enum geometry_need {
	GEOMETRY_OPTIONAL, /* leave it unset */
	GEOMETRY_REQUIRED, /* refuse: a write by a wrong one destroys data */
	GEOMETRY_PROBED, /* find one at little cost to the drive, and say so */
};

/* The sources of a geometry, in the order in which they count. */
struct geometry_request {
	bool cmos;
	struct wd_geometry given;
	const struct drive_type *type; /* if @given is its geometry */
	bool ignore_attached;
	struct wd_geometry stored; /* by an earlier run of the job */
	enum geometry_need need;
};

int geometry_choose(struct disk *disk, struct dev *dev,
		    const struct geometry_request *request,
		    struct problem *problem);

#endif
