// SPDX-License-Identifier: GPL-2.0-only
/* Where images keep their geometry: VHD footer, HDI header, rescue report. */
#include <endian.h>
#include <inttypes.h>
#include <time.h>

#include "lib/image/header.h"

#define VHD_COOKIE	     "conectix"
#define VHD_FEATURE_RESERVED 2 /* always set */
#define VHD_VERSION	     0x00010000
#define VHD_FIXED	     2
#define VHD_EPOCH	     946684800 /* 2000-01-01 UTC */

/* Big-endian. */
struct vhd_footer {
	char cookie[8];
	u32 features;
	u32 version;
	u64 data_offset;
	u32 time;
	char creator[4];
	u32 creator_version;
	char creator_host[4];
	u64 original_size;
	u64 current_size;
	u16 cylinders;
	u8 heads;
	u8 sectors;
	u32 type;
	u32 checksum;
	u8 uuid[16];
	u8 zeros[428];
};

/* Little-endian, and followed by zeros. */
struct hdi_fields {
	u32 zero;
	u32 type;
	u32 header_size;
	u32 data_size;
	u32 sector_size;
	u32 sectors;
	u32 heads;
	u32 cylinders;
};

_Static_assert(sizeof(struct vhd_footer) == VHD_FOOTER_SIZE, "padded");
_Static_assert(sizeof(struct hdi_fields) == HDI_FIELDS_SIZE, "padded");

static u32 vhd_checksum(struct vhd_footer footer)
{
	u32 sum = 0;
	size_t i;

	footer.checksum = 0;
	for (i = 0; i < sizeof(footer); i++)
		sum += ((const u8 *)&footer)[i];
	return htobe32(~sum);
}

bool vhd_has_cookie(const u8 *footer)
{
	return !memcmp(footer, VHD_COOKIE, strlen(VHD_COOKIE));
}

static int check_size(const struct image_header *header, uint64_t present,
		      struct problem *problem)
{
	if (header->size == present)
		return 0;
	return refuse(problem,
		      "it should hold %" PRIu64
		      " bytes of data, but holds %" PRIu64,
		      header->size, present);
}

int vhd_parse(const u8 *bytes, uint64_t file_size, struct image_header *header,
	      struct problem *problem)
{
	struct vhd_footer footer;

	memcpy(&footer, bytes, sizeof(footer));
	if (!vhd_has_cookie(bytes))
		return refuse(problem, "it has no footer; it may be cut short");
	if (footer.checksum != vhd_checksum(footer))
		return refuse(problem, "its footer's checksum is wrong");
	if (be32toh(footer.type) != VHD_FIXED)
		return refuse(
			problem,
			"it is dynamic or differencing\nMake it raw with 'qemu-img convert -f vpc -O raw'.");

	*header = (struct image_header){
		.size = be64toh(footer.current_size),
		.cylinders = be16toh(footer.cylinders),
		.heads = footer.heads,
		.sectors = footer.sectors,
	};
	return check_size(header, file_size - VHD_FOOTER_SIZE, problem);
}

void vhd_make(u8 *bytes, const struct wd_geometry *geometry, const u8 *uuid)
{
	time_t now = time(NULL);
	struct vhd_footer footer = {
		.features = htobe32(VHD_FEATURE_RESERVED),
		.version = htobe32(VHD_VERSION),
		.data_offset = UINT64_MAX,
		/* A PC with a flat battery believes it is 1980. */
		.time = htobe32(now > VHD_EPOCH ? now - VHD_EPOCH : 0),
		.creator = { 'w', 'd', 't', 'l' },
		.creator_version = htobe32(VHD_VERSION),
		.creator_host = { 'W', 'i', '2', 'k' },
		.original_size = htobe64(image_bytes(geometry)),
		.current_size = htobe64(image_bytes(geometry)),
		/* Not by the usual formula: it turns 820,6,17 into 984,5,17. */
		.cylinders = htobe16(geometry->cylinders),
		.heads = geometry->heads,
		.sectors = geometry->sectors,
		.type = htobe32(VHD_FIXED),
	};

	memcpy(footer.cookie, VHD_COOKIE, sizeof(footer.cookie));
	memcpy(footer.uuid, uuid, sizeof(footer.uuid));
	footer.checksum = vhd_checksum(footer);
	memcpy(bytes, &footer, sizeof(footer));
}

int hdi_parse(const u8 *bytes, uint64_t file_size, struct image_header *header,
	      struct problem *problem)
{
	struct hdi_fields fields;

	memcpy(&fields, bytes, sizeof(fields));
	*header = (struct image_header){
		.start = le32toh(fields.header_size),
		.size = le32toh(fields.data_size),
		.cylinders = le32toh(fields.cylinders),
		.heads = le32toh(fields.heads),
		.sectors = le32toh(fields.sectors),
	};
	if (fields.zero || header->start < sizeof(fields) ||
	    header->start > file_size)
		return refuse(problem, "it has no header");
	if (le32toh(fields.sector_size) != WD_SECTOR_SIZE)
		return refuse(problem, "its sectors have %u bytes, not %u",
			      le32toh(fields.sector_size), WD_SECTOR_SIZE);
	return check_size(header, file_size - header->start, problem);
}

void hdi_make(u8 *header, const struct wd_geometry *geometry)
{
	const struct hdi_fields fields = {
		.header_size = htole32(HDI_HEADER_SIZE),
		.data_size = htole32(image_bytes(geometry)),
		.sector_size = htole32(WD_SECTOR_SIZE),
		.sectors = htole32(geometry->sectors),
		.heads = htole32(geometry->heads),
		.cylinders = htole32(geometry->cylinders),
	};

	memset(header, 0, HDI_HEADER_SIZE);
	memcpy(header, &fields, sizeof(fields));
}

static u32 get_count(json_object *object, const char *key)
{
	json_object *value = NULL;

	json_object_object_get_ex(object, key, &value);
	return json_object_is_type(value, json_type_int) ?
		       json_object_get_int(value) :
		       0;
}

bool report_find_shape(FILE *report, struct image_header *header)
{
	json_object *geometry = json_read_member(report, "geometry");

	header->cylinders = get_count(geometry, "cylinders");
	header->heads = get_count(geometry, "heads");
	header->sectors = get_count(geometry, "sectors");
	json_object_put(geometry);
	return header->cylinders && header->heads && header->sectors;
}
