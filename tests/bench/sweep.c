// SPDX-License-Identifier: GPL-2.0-only
/*
 * The core against logical order and the limit, for every card, interleave,
 * command delay and CPU. One line a case: card, interleave, delay, wake-up
 * time, then revolutions a track for ours, logical order and the limit.
 */
#include <stdlib.h>

#include "support/limit.h"
#include "support/testbed.h"

#define HEADS 4

struct setup {
	const char *card;
	unsigned int interleave, command_us, wake_us;
};

static unsigned int cylinders = 615;
static enum wd_op_code code = WD_OP_READ;

static struct testbed *open_bed(const struct setup *setup)
{
	char switches[40];
	struct wdsim_options options = {
		.geometry = { 615, HEADS,
			      strstr(setup->card, "rll") ? 26 : 17 },
		.card = setup->card,
		.interleave = setup->interleave,
		.switches = switches,
	};
	struct testbed *bed;

	snprintf(switches, sizeof(switches), "command-us=%u",
		 setup->command_us);
	bed = testbed_open(&options, NULL);
	bed->host.wake_ns = setup->wake_us * 1000;
	return bed;
}

static double pass_over(struct testbed *bed)
{
	unsigned int track;

	for (track = 0; track < cylinders * HEADS; track++) {
		struct wd_op op = {
			.code = code,
			.cylinder = track / HEADS,
			.head = track % HEADS,
			.sectors = WD_TRACK_MASK(bed->geometries[0].sectors),
			.more_tracks = track + 16 < cylinders * HEADS ? 16 : 0,
		};

		if (testbed_run(bed, 0, &op))
			abort();
	}
	return testbed_turns(bed) / (cylinders * HEADS);
}

static void measure(const struct setup *setup)
{
	struct testbed *bed = open_bed(setup);
	struct limit_host best = {
		.command_us = setup->command_us,
		.wake_us = setup->wake_us,
		.writes = code == WD_OP_WRITE,
	};
	struct limit_host logical = best;

	logical.logical_order = true;
	printf("%s %u %u %u %.3f %.3f %.3f\n", setup->card, setup->interleave,
	       setup->command_us, setup->wake_us, pass_over(bed),
	       limit_turns(testbed_disk(bed, 0), &logical),
	       limit_turns(testbed_disk(bed, 0), &best));
	testbed_close(bed);
}

int main(int argc, char **argv)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
					     "wd1006-rll" };
	static const unsigned int delays[] = {
		100, 300, 600, 1000, 2000, 3000
	};
	static const unsigned int wakes[] = { 55, 248 };
	size_t card, delay, wake;
	struct setup setup;

	if (argc > 1 && !strcmp(argv[1], "write"))
		code = WD_OP_WRITE;
	if (argc > 2)
		cylinders = strtoul(argv[2], NULL, 10);
	for (card = 0; card < ARRAY_SIZE(cards); card++) {
		setup.card = cards[card];
		if (argc > 3 && strcmp(argv[3], setup.card) != 0)
			continue;
		for (setup.interleave = 1; setup.interleave <= 8;
		     setup.interleave++)
			for (delay = 0; delay < ARRAY_SIZE(delays); delay++)
				for (wake = 0; wake < ARRAY_SIZE(wakes);
				     wake++) {
					setup.command_us = delays[delay];
					setup.wake_us = wakes[wake];
					measure(&setup);
				}
	}
	return 0;
}
