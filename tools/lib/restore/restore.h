/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing an image to a formatted drive, and what did not get there. */
#ifndef LIB_RESTORE_H
#define LIB_RESTORE_H

#include "lib/image/image.h"
#include "lib/track/track.h"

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
	struct restore_loss losses[RESTORE_MAX_LISTED]; /* ascending */
};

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

#endif
