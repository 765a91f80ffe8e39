// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any text as the report and the map beside an image: what opens can be read at
 * every sector, and has no best reading where it has a good one. A zero byte
 * parts the two files; without one there is no map.
 */
#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/record/record.h"

#define NR_SECTORS 34

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char folder[] = "/tmp/fuzz-rescued-XXXXXX";
static char image[64], report[64], map[64];

static void put_file(const char *name, const void *bytes, size_t size)
{
	FILE *file = fopen(name, "w");

	assert(file);
	fwrite(bytes, 1, size, file);
	fclose(file);
}

static void remove_files(void)
{
	unlink(image);
	unlink(report);
	unlink(map);
	rmdir(folder);
}

static void make_files(void)
{
	static const u8 zeros[NR_SECTORS * WD_SECTOR_SIZE];

	if (!mkdtemp(folder))
		abort();
	snprintf(image, sizeof(image), "%s/i", folder);
	snprintf(report, sizeof(report), "%s/i" REPORT_SUFFIX, folder);
	snprintf(map, sizeof(map), "%s/m", folder);
	put_file(image, zeros, sizeof(zeros));
	atexit(remove_files);
	/* The sanitizers write to the descriptor, and warnings to the stream. */
	stderr = fopen("/dev/null", "w");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const uint8_t *end = memchr(data, 0, size);
	u8 sector[WD_SECTOR_SIZE];
	struct rescued rescued;
	struct problem problem;
	u32 lba;

	if (!*image)
		make_files();
	put_file(report, data, end ? (size_t)(end - data) : size);
	if (end)
		put_file(map, end + 1, data + size - end - 1);
	if (!rescued_open(&rescued, image, end ? map : NULL, &problem)) {
		for (lba = 0; lba < 2 * NR_SECTORS; lba++) {
			bool good = rescued_read(&rescued, lba, sector);

			assert(!good || lba < NR_SECTORS);
			assert(!good || !rescued_guess(&rescued, lba, sector));
			rescued_guess(&rescued, lba, sector);
		}
		assert(!rescued.failed);
	}
	rescued_close(&rescued);
	return 0;
}
