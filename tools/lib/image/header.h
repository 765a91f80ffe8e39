/* SPDX-License-Identifier: GPL-2.0-only */
/* Where images keep their geometry: VHD footer, HDI header, rescue report. */
#ifndef LIB_IMAGE_HEADER_H
#define LIB_IMAGE_HEADER_H

#include <stdint.h>

#include "lib/image/image.h"

#define VHD_FOOTER_SIZE 512
#define HDI_HEADER_SIZE 4096
#define HDI_FIELDS_SIZE 32

/* What a header claims. The shape may be one that no ST-412 drive has. */
struct image_header {
	uint64_t start;
	uint64_t size;
	u32 cylinders, heads, sectors;
};

bool vhd_has_cookie(const u8 *footer);
int vhd_parse(const u8 *footer, uint64_t file_size, struct image_header *header,
	      struct problem *problem);
void vhd_make(u8 *footer, const struct wd_geometry *geometry, const u8 *uuid);

int hdi_parse(const u8 *fields, uint64_t file_size, struct image_header *header,
	      struct problem *problem);
void hdi_make(u8 *header, const struct wd_geometry *geometry);

/* Sets only the shape. Reads no further than the report's "geometry". */
bool report_find_shape(FILE *report, struct image_header *header);

#endif
