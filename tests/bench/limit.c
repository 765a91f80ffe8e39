// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fewest revolutions a track that the model's timing allows, in the best
 * order and in logical order.
 * Usage: limit FILE COMMAND_US WAKE_US, for a wdsim file of an ST-225.
 */
#include <stdio.h>
#include <stdlib.h>

#include "support/limit.h"

int main(int argc, char **argv)
{
	struct limit_host host = { 0 };
	struct wdsim_error error;
	struct wdsim *disk = argc == 4 ?
				     wdsim_open(argv[1], WDSIM_VIEW, &error) :
				     NULL;

	if (!disk) {
		fprintf(stderr, "limit: %s\n",
			argc == 4 ? error.text : "wrong usage");
		return 2;
	}
	host.command_us = strtoul(argv[2], NULL, 10);
	host.wake_us = strtoul(argv[3], NULL, 10);
	printf("%.3f ", limit_turns(disk, &host));
	host.logical_order = true;
	printf("%.3f\n", limit_turns(disk, &host));
	wdsim_close(disk);
	return 0;
}
