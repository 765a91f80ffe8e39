/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing an image to a formatted drive, and what did not get there. */
#ifndef LIB_RESTORE_H
#define LIB_RESTORE_H

#include "lib/image/image.h"
#include "lib/track/track.h"
#include "lib/volume/volume.h"

/* Bounds the memory; the counts go on. */
#define RESTORE_MAX_LISTED 4096

/* A sector of the image that is not on the drive. */
struct restore_loss {
	u32 lba;
	u8 fault; /* enum wd_fault */
	bool blank; /* the image has 512 equal bytes there */
	char *file; /* the file that it is part of, or NULL */
};

/* Starts zeroed. All counts are of sectors. */
struct restore_outcome {
	u32 written;
	u32 marked;
	u32 failed;
	u32 reserved; /* on the maker's cylinders, so left alone */
	unsigned int nr_losses;
	struct restore_loss
		losses[RESTORE_MAX_LISTED]; /* ascending, but for --fit */
};

void restore_add_loss(struct restore_outcome *outcome, u32 lba,
		      enum wd_fault fault, bool blank);

/* Say so if the report beside @image shows that sectors are missing from it. */
void restore_warn_of_holes(const struct image *image);

/* Refuse, by reading only, a drive whose format contradicts the geometry. */
int restore_check_format(const struct disk *disk, struct problem *problem);

/*
 * Write and read back all of @image, which has the drive's geometry. The caller
 * has seen to guard_overwrite(). A bad sector is no failure.
 */
int restore_write(const struct disk *disk, const struct image *image,
		  struct restore_outcome *outcome, struct problem *problem);

/* Look up the files of the losses; restore_free_names() undoes it. */
void restore_name_files(struct image *image, struct restore_outcome *outcome);
void restore_free_names(struct restore_outcome *outcome);

/* fit.c: a FAT image on a drive of any geometry, around its bad sectors */

struct fitting {
	const struct disk *disk;
	const struct image *image;
	struct refit refit; /* the plan */
	struct refit_target target;
	const struct drive_type
		*bios_type; /* of the IBM AT; NULL if none will do */

	/* private */
	u8 *flaws;
	u32 *sums; /* of each track, as it was written */
};

/* Plan as if the drive were sound. Call fit_close() whatever the result. */
int fit_open(struct fitting *fit, const struct disk *disk, struct image *image,
	     struct problem *problem);
void fit_close(struct fitting *fit);

/* Read the drive, and plan again. The bad sectors go into @outcome. */
int fit_examine(struct fitting *fit, struct restore_outcome *outcome,
		struct problem *problem);
/* The caller has seen to guard_overwrite(). The plan may still change. */
int fit_write(struct fitting *fit, struct restore_outcome *outcome,
	      struct problem *problem);

#endif
