// SPDX-License-Identifier: GPL-2.0-only
/* Read a whole drive as DOS does: track by track, each in logical order. */
#include "lib/format/track.h"

static int read_all(struct dev *dev, struct problem *problem)
{
	unsigned int track,
		tracks = dev->geometry.cylinders * dev->geometry.heads;
	u8 data[WD_TRACK_BYTES];

	for (track = 0; track < tracks; track++) {
		struct wd_op op = track_op(dev, WD_OP_READ, track,
					   whole_track(dev));

		op.flags = WD_OP_IN_ORDER;
		if (dev_run(dev, &op, data, problem))
			return -1;
	}
	return 0;
}

int main(int argc, char **argv)
{
	struct problem problem = { STATUS_USAGE,
				   "usage: logical_read DEV C,H,S" };
	struct dev *dev = argc == 3 ? dev_open(argv[1], DEV_READ, &problem) :
				      NULL;
	bool failed = !dev ||
		      geometry_parse(argv[2], &dev->geometry, &problem) ||
		      read_all(dev, &problem);

	dev_close(dev);
	if (failed)
		notice("%s", problem.text);
	return failed;
}
