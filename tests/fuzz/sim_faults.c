// SPDX-License-Identifier: GPL-2.0-only
/* Any text as faults or switches; what is accepted must open again and run. */
#include <stdlib.h>
#include <string.h>

#include "sim/wdsim.h"
#include "support/monkey.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *path = monkey_drive(size & 1 ? "wd1003" : "wd1006-rll");
	char *text = strndup((const char *)data, size);
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open(path, WDSIM_CHANGE, &error);
	bool accepted = !wdsim_add_faults(disk, text, &error) ||
			!wdsim_set(disk, text, &error);

	wdsim_close(disk);
	free(text);
	if (!accepted)
		return 0;
	monkey_tour(path);
	disk = wdsim_open(path, WDSIM_VIEW, &error);
	if (!disk)
		abort();
	wdsim_close(disk);
	return 0;
}
