/* SPDX-License-Identifier: GPL-2.0-only */
/* The files of a rescue, and the order that keeps them true to each other. */
#ifndef LIB_RESCUE_STORE_H
#define LIB_RESCUE_STORE_H

#include "lib/device/device.h"
#include "lib/image/image.h"
#include "lib/probe/probe.h"
#include "lib/record/record.h"

enum store_file {
	STORE_IMAGE,
	STORE_MAP,
	STORE_READINGS,
	STORE_REPORT,
	STORE_SVG,
	NR_STORE_FILES
};

struct store {
	char *names[NR_STORE_FILES]; /* that of the SVG may be NULL */
	struct sector_states states;
	struct readings readings;
	int image_fd;
	int reserve_fd; /* room on the disk, kept for the last map and report */
	bool resumed;
	bool image_lost; /* a sync failed, so the map must stay as it is */
};

/* Touches no file. Call store_close() whatever comes of this or the rest. */
int store_init(struct store *store, const char *image, const char *map,
	       const char *svg, struct problem *problem);
void store_close(struct store *store);

/* Refuse names that stand for each other, for @source or for a place on it. */
int store_check_names(const struct store *store, const struct dev *source,
		      struct problem *problem);

/* Tell @request what the files say of their drive, if they hold a rescue. */
void store_describe(const struct store *store,
		    struct geometry_request *request);
/* The cylinders of @geometry's size that the map covers; 0 if they are not whole. */
unsigned int store_mapped_cylinders(const struct store *store,
				    const struct wd_geometry *geometry);

/*
 * Resume the rescue that the files hold, or start one. A refusal changes no
 * file. Only with @overwrite is an image without a map given up. Files that
 * can be resized to the cylinders of @geometry keep their own for now.
 */
int store_open(struct store *store, const struct wd_geometry *geometry,
	       bool overwrite, struct problem *problem);

/* Give all the files @geometry's cylinders. No ID was seen on those cut off. */
int store_resize(struct store *store, const struct wd_geometry *geometry,
		 struct problem *problem);

/* Write to the image. Mark the sectors in the sector states only after this. */
int store_write(struct store *store, u32 lba, u32 nr_sectors, const void *data,
		struct problem *problem);

/* For a struct source on a struct store: the sectors that are saved. */
bool store_read(void *context, u32 lba, u8 *sector);

/* Sync the files: data first, the map last. */
int store_sync(struct store *store, const struct map_progress *progress,
	       struct problem *problem);
void store_release_reserve(struct store *store);

#endif
