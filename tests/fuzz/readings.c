// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as IMAGE.readings: what loads must replay, and take more readings. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/base/base.h"
#include "lib/record/record.h"

#define FIRST_RECORD (32 + 4) /* for the geometry 2,1,2 */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* No fuzzer finds a CRC by itself. */
static void mend_records(int fd, const u8 *data, size_t size)
{
	size_t at, length;
	u8 crc[4];

	for (at = FIRST_RECORD; at + 12 <= size; at += length + sizeof(crc)) {
		length = 12 + get_le16(data + at + 10);
		if (at + length > size)
			return;
		put_le32(crc, crc32(0, data + at, length));
		if (pwrite(fd, crc, sizeof(crc), at + length) < 0)
			abort();
	}
}

static void replay(struct readings *readings, u32 lba)
{
	static const u8 raw[WD_RAW_SIZE] = { 0x55 };
	static struct sector_history before, after;
	struct problem problem;

	if (history_load(readings, lba, &before, &problem) ||
	    before.nr_records == READINGS_MAX_RECORDS)
		return;
	if (history_add(readings, &before, raw, raw, 4, &problem) ||
	    history_load(readings, lba, &after, &problem) ||
	    memcmp(history_best(&before), history_best(&after), WD_RAW_SIZE) !=
		    0)
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wd_geometry geometry = geometry_plain(2, 1, 2);
	int fd = memfd_create("readings", 0);
	struct readings readings;
	struct problem problem;
	struct sector_states states;
	char name[32];
	u32 lba;

	snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	if (write(fd, data, size) < 0 ||
	    states_init(&states, &geometry, &problem) ||
	    readings_init(&readings, name, &states, &problem))
		abort();
	mend_records(fd, data, size);
	if (!readings_load(&readings, &problem))
		for (lba = 0; lba < states.nr_sectors; lba++)
			replay(&readings, lba);
	readings_close(&readings);
	states_free(&states);
	close(fd);
	return 0;
}
