// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether a disk turns. 86Box and PCem take the same time over every read, and
 * a long read ends the whole emulator. On a platter, the wait for a sector
 * varies by most of a revolution with the moment at which it is asked for.
 */
#include "lib/track/track.h"

#define MAX_READS    12
#define MAX_FAILURES 5
/* More than a timer tick's delay in polling, and less than a lost interrupt's. */
#define MIN_SPREAD_US 7000
#define MAX_SPREAD_US 25000

struct trial {
	const struct disk *disk;
	unsigned int track;
	u64 sectors; /* the lowest is read, until its ID is missed */
	unsigned int nr_failures;
	struct problem *problem;
};

/* Two slow reads, since a busy host can cause one. */
static bool waits_vary(const u32 *waits_us, unsigned int count)
{
	unsigned int i, nr_slow = 0;
	u32 least_us = ~0U;

	for (i = 0; i < count; i++)
		if (waits_us[i] < least_us)
			least_us = waits_us[i];
	for (i = 0; i < count; i++)
		nr_slow += waits_us[i] - least_us > MIN_SPREAD_US &&
			   waits_us[i] - least_us < MAX_SPREAD_US;
	return nr_slow >= 2;
}

/* A read of the next track takes this one out of the card's cache. */
static int evict(const struct trial *trial, u8 *data)
{
	const struct wd_geometry *geometry = &trial->disk->geometry;
	bool up = !trial->track ||
		  (geometry->heads > 1 && !(trial->track % geometry->heads));
	struct wd_op op = track_op(trial->disk, WD_OP_READ,
				   up ? trial->track + 1 : trial->track - 1,
				   WD_SECTOR_BIT(1));

	if (op.cylinder >= geometry->cylinders)
		return 0;
	return dev_execute(trial->disk->dev, &op, data, trial->problem);
}

static bool may_go_on(const struct trial *trial)
{
	return trial->sectors && trial->nr_failures < MAX_FAILURES;
}

static int time_reads(struct trial *trial, unsigned int nr_reads, bool evicting)
{
	struct dev *dev = trial->disk->dev;
	unsigned int count = 0;
	u32 waits_us[MAX_READS];
	u8 data[WD_TRACK_BYTES];

	while (count < nr_reads && may_go_on(trial)) {
		unsigned int sector = wd_lowest_bit(trial->sectors);
		struct wd_op op = track_op(trial->disk, WD_OP_READ,
					   trial->track, WD_SECTOR_BIT(sector));

		if (evicting && evict(trial, data))
			return -1;
		dev_sleep_us(dev,
			     count * (REVOLUTION_US * 3 / 8) % REVOLUTION_US);
		if (dev_run(dev, &op, data, trial->problem))
			return -1;
		if (!wd_fault_found_id(op.result[sector].fault)) {
			trial->sectors &= ~op.sectors;
			trial->nr_failures++;
			continue;
		}
		waits_us[count++] = op.result[sector].done_us;
		if (waits_vary(waits_us, count))
			return 1;
	}
	return 0;
}

int disk_rotates(const struct disk *disk, unsigned int track, u64 sectors,
		 struct problem *problem)
{
	struct trial trial = { disk, track, sectors, 0, problem };
	struct wd_op seek = track_op(disk, WD_OP_SEEK, track, 0);
	struct dev *dev = disk->dev;
	int found;

	if (dev->spindle)
		return dev->spindle == SPINDLE_TURNS;
	/* Setting the card up must not pass for a wait. */
	if (dev_run(dev, &seek, NULL, problem))
		return -1;
	found = time_reads(&trial, MAX_READS / 2, false);
	if (!found)
		found = time_reads(&trial, MAX_READS, true);
	if (found > 0)
		dev->spindle = SPINDLE_TURNS;
	else if (!found && may_go_on(&trial))
		dev->spindle = SPINDLE_NONE;
	return found;
}
