// SPDX-License-Identifier: GPL-2.0-only
/* Read a whole drive as DOS does: track by track, each in logical order. */
#include "lib/track/track.h"

static int read_all(const struct disk *disk, struct problem *problem)
{
	unsigned int track,
		tracks = disk->geometry.cylinders * disk->geometry.heads;
	u8 data[WD_TRACK_BYTES];

	for (track = 0; track < tracks; track++) {
		struct wd_op op = track_op(disk, WD_OP_READ, track,
					   whole_track(disk));

		op.flags = WD_OP_IN_ORDER;
		if (dev_run(disk->dev, &op, data, problem))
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
	struct disk disk = { .dev = dev };
	bool failed = !dev ||
		      geometry_parse(argv[2], &disk.geometry, &problem) ||
		      read_all(&disk, &problem);

	dev_close(dev);
	if (failed)
		notice("%s", problem.text);
	return failed;
}
