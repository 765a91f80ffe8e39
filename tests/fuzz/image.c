// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as an image or a report: what opens can be read to its end. */
#include <assert.h>
#include <endian.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/image/header.h"

#define VHD_CHECKSUM_OFFSET 64

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_image(int fd)
{
	u8 sector[WD_SECTOR_SIZE];
	struct problem problem;
	struct image image;
	char name[40];
	int failed;

	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	if (image_open(&image, name, &problem))
		return;
	failed = image_read(&image, image.nr_sectors - 1, 1, sector, &problem);
	assert(!failed);
	if (image.geometry.cylinders) {
		assert(!wd_geometry_problem(&image.geometry));
		assert(wd_capacity(&image.geometry) == image.nr_sectors);
	}
	image_close(&image);
}

/* Without a right checksum, no mutated footer gets past the first test. */
static void mend_checksum(int fd, const uint8_t *data, size_t size)
{
	size_t footer = size - VHD_FOOTER_SIZE, i;
	size_t field = footer + VHD_CHECKSUM_OFFSET;
	u32 sum = 0;
	ssize_t written;

	for (i = footer; i < size; i++)
		if (i < field || i >= field + sizeof(sum))
			sum += data[i];
	sum = htobe32(~sum);
	written = pwrite(fd, &sum, sizeof(sum), field);
	assert(written == sizeof(sum));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = memfd_create("image", 0);
	ssize_t written = pwrite(fd, data, size, 0);
	FILE *report = fdopen(fd, "r");
	struct image_header header;

	assert(written == (ssize_t)size);
	report_find_shape(report, &header);
	check_image(fd);
	if (size >= VHD_FOOTER_SIZE) {
		mend_checksum(fd, data, size);
		check_image(fd);
	}
	fclose(report);
	return 0;
}
