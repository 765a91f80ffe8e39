// SPDX-License-Identifier: GPL-2.0-only
/*
 * A wdsim file with any damage is refused or runs safely. The input is a list
 * of patches: a part of the file, a 16-bit offset within it, and a byte.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/disk.h"
#include "support/monkey.h"

#define FAULTS                                                               \
	"burst 0 0 1 9 5\nweak 0 0 2 9 0.5\nflaw 0 0 3000 9\nmisseek at 1\n" \
	"fading 0 0 0.5\ndrift 9 0.1\noffset 1 head 1\npowercycle at 5 for 0\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void damage(struct wdsim *disk, const uint8_t *patch, size_t size)
{
	const struct {
		void *start;
		size_t size;
	} parts[] = {
		{ disk->header, offsetof(struct header, violations) },
		{ disk->tracks, 3 * sizeof(struct track) },
		{ disk->faults, disk->nr_faults * sizeof(struct fault) },
	};

	for (; size >= 4; size -= 4, patch += 4) {
		size_t part = patch[0] % ARRAY_LENGTH(parts);
		uint8_t *bytes = parts[part].start;

		bytes[(patch[1] | patch[2] << 8) % parts[part].size] = patch[3];
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *path = monkey_drive("wd1003");
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	uint8_t sector[WDSIM_SECTOR_BYTES];
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open(path, WDSIM_CHANGE, &error);

	if (wdsim_add_faults(disk, FAULTS, &error))
		abort();
	damage(disk, data, size);
	wdsim_close(disk);

	disk = wdsim_open(path, WDSIM_VIEW, &error);
	if (!disk)
		return 0;
	wdsim_track(disk, 0, 0, slots);
	wdsim_stored_data(disk, 0, 0, 1, sector);
	wdsim_close(disk);
	monkey_tour(path);
	return 0;
}
