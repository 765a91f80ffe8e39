// SPDX-License-Identifier: GPL-2.0-only
/*
 * Rescue a model over a serial line, both in one virtual time, and print the
 * seconds that took.
 *
 * usage: link sim:FILE C,H,S IMAGE MAPFILE FAULT_EVERY|no-fifo ahead|in-turn
 */
#include <err.h>
#include <stdlib.h>

#include "lib/rescue/rescue.h"
#include "support/wire.h"

static void rescue_all(const struct disk *disk, const char *image,
		       const char *map)
{
	struct rescue_options options = rescue_defaults();
	struct problem problem;
	struct rescue rescue;
	struct store store;

	options.quiet = true;
	if (store_init(&store, image, map, NULL, &problem) ||
	    store_open(&store, &disk->geometry, false, &problem) ||
	    rescue_init(&rescue, disk, &store, &options, &problem))
		errx(1, "%s", problem.text);
	rescue_run(&rescue);
	if (rescue.ending != END_FINISHED)
		errx(1, "%s", rescue.problem.text);
	rescue_free(&rescue);
	store_close(&store);
}

int main(int argc, char **argv)
{
	struct problem problem;
	struct dev_ops ops;
	struct wire *wire;
	struct disk disk = { 0 };
	struct dev *dev;

	if (argc != 7)
		errx(2, "see the head of tests/bench/link.c");
	wire = wire_new(argv[1], false);
	wire->to_far.noise.fault_every = strtoul(argv[5], NULL, 10);
	wire->to_near.noise = wire->to_far.noise;
	wire->to_near.noise.state++;
	if (!strcmp(argv[5], "no-fifo"))
		wire->to_far.uart = UART_OF_A_486;

	dev = wire_open(wire, DEV_READ, &problem);
	if (!dev || geometry_parse(argv[2], &disk.geometry, &problem))
		errx(1, "%s", problem.text);
	ops = *dev->ops;
	if (!strcmp(argv[6], "in-turn"))
		ops.prefetch = NULL;
	dev->ops = &ops;
	disk.dev = dev;
	rescue_all(&disk, argv[3], argv[4]);
	dev_close(dev);

	printf("%llu\n", (wire->now_us + 500000) / 1000000);
	wire_free(wire);
	return 0;
}
