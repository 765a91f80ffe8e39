/* SPDX-License-Identifier: GPL-2.0-only */
/* Disk images: raw, fixed VHD and HDI. */
#ifndef LIB_IMAGE_H
#define LIB_IMAGE_H

#include "core/op.h"
#include "lib/drives/drives.h"
#include "lib/image/mapfile.h"

#define IMAGE_MAX_SECTORS (WD_MAX_CYLINDERS * WD_MAX_HEADS * WD_MAX_SECTORS)

enum image_format {
	IMAGE_RAW,
	IMAGE_VHD,
	IMAGE_HDI,
	NR_IMAGE_FORMATS
};

/* "raw", "vhd" and "hdi"; the last two are also the extensions. */
extern const char *const image_format_names[NR_IMAGE_FORMATS];

/* For files_check(). */
extern const enum file_type image_file_types[NR_IMAGE_FORMATS];

struct image {
	const char *name;
	int fd;
	enum image_format format;
	u32 start; /* of the first sector, in bytes */
	u32 nr_sectors;
	/* From its header, or the report beside it; unset if neither tells. */
	struct wd_geometry geometry;
};

/* The size of the raw image. */
static inline u32 image_bytes(const struct wd_geometry *geometry)
{
	return wd_capacity(geometry) * WD_SECTOR_SIZE;
}

/* By the extension, in any case; whatever is not .vhd or .hdi is raw. */
enum image_format image_format_of_name(const char *name);

/* Open for reading. A VHD or HDI is known by its contents, whatever its name. */
int image_open(struct image *image, const char *name, struct problem *problem);
void image_close(struct image *image);

/* Take on @geometry, or refuse because the image has another size. */
int image_set_geometry(struct image *image, const struct wd_geometry *geometry,
		       struct problem *problem);

/*
 * For a copy of @nr_sectors in @format, take @given if that is set, or else the
 * image's own geometry, or else that of its partitions. Warn if they contradict
 * it, and refuse if the format needs one and there is none.
 */
int image_settle_geometry(struct image *image, u32 nr_sectors,
			  const struct wd_geometry *given,
			  enum image_format format, struct problem *problem);

int image_read(const struct image *image, u32 lba, u32 nr_sectors, void *data,
	       struct problem *problem);

#define SHA256_TEXT_SIZE 65

/* Of its sectors, without a header. @progress may be NULL. */
int image_hash(const struct image *image, char sha256[SHA256_TEXT_SIZE],
	       struct progress *progress, struct problem *problem);

/* For a struct source. */
bool image_read_sector(void *image, u32 lba, u8 *sector);

struct image_contents {
	u32 nr_sectors;
	struct wd_geometry geometry; /* only a raw image needs none */
	int (*read)(void *context, u32 lba, u32 nr_sectors, u8 *data,
		    struct problem *problem);
	void *context;
};

/* Write all of an image to @name, or nothing. */
int image_write(const struct image_contents *contents, const char *name,
		enum image_format format, struct problem *problem);
int image_save(const struct image *image, const char *name,
	       enum image_format format, struct problem *problem);

/* As one word of a command that people may paste. */
void image_print_path(FILE *stream, const char *path);

/* Tell people how to give the image at @path to 86Box, QEMU and MAME. */
void image_print_emulators(FILE *stream, const char *path,
			   enum image_format format,
			   const struct wd_geometry *geometry);

#endif
