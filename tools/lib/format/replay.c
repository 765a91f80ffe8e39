// SPDX-License-Identifier: GPL-2.0-only
/* Finishing the track in a journal, once the disk is known to be its own. */
#include "lib/format/rewrite.h"

bool rewrite_read_sector(void *context, u32 lba, u8 *sector)
{
	struct rewriter *rewriter = context;
	struct dev *dev = rewriter->dev;
	struct chs chs = geometry_chs(&dev->geometry, lba);
	struct wd_op op = {
		.code = WD_OP_READ,
		.policy = WD_POLICY_NORMAL,
		.cylinder = chs.cylinder,
		.head = chs.head,
		.sectors = WD_SECTOR_BIT(chs.sector),
	};
	u8 data[WD_TRACK_BYTES];
	struct problem ignored; /* a drive that is gone fails the next step */

	if (lba >= wd_capacity(&dev->geometry) ||
	    dev_run(dev, &op, data, &ignored) ||
	    !wd_result_good(&op.result[chs.sector]))
		return false;
	memcpy(sector, wd_sector_data(data, chs.sector), WD_SECTOR_SIZE);
	return true;
}

static bool witnesses_agree(struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int i;

	for (i = 0; i < NR_WITNESSES; i++) {
		const struct witness *witness = &record->witnesses[i];

		if (witness->lba == NO_WITNESS ||
		    (record->pending &&
		     witness->lba / record->geometry.sectors == record->track))
			continue;
		if (!rewrite_read_sector(rewriter, witness->lba, sector) ||
		    journal_crc(sector, sizeof(sector)) != witness->crc)
			return false;
	}
	return true;
}

/* A rewrite leaves each sector whole, unreadable, or as FORMAT fills it. */
static bool could_be_ours(struct journal *journal, u8 *data, u64 clean)
{
	unsigned int sector;

	wd_for_each_sector(sector, clean) {
		const u8 *found = wd_sector_data(data, sector);

		if (memcmp(found, wd_sector_data(journal->data, sector),
			   WD_SECTOR_SIZE) != 0 &&
		    !(sector_is_fill(found) && (*found == 0 || *found == 0xff)))
			return false;
	}
	return true;
}

static int finish_track(struct rewriter *rewriter, bool same_disk)
{
	struct journal *journal = &rewriter->journal;
	unsigned int track = journal->record.track;
	struct dev *dev = rewriter->dev;
	struct census census = { 0 };
	u8 data[WD_TRACK_BYTES];

	if (sweep_read(dev, &rewriter->sweep, track, data, &census,
		       rewriter->problem) ||
	    track_read(dev, track, whole_track(dev) & ~census.tried, 0, data,
		       &census, rewriter->problem))
		return -1;
	if (!rewriter->force &&
	    !(same_disk && could_be_ours(journal, data, census.clean)))
		return refuse(
			rewriter->problem,
			"%s is another disk than the journal's, or has been written to since\nNothing was written. To put the journal's track back all the same, add --force.",
			dev->name);
	notice("%s: finishing track %u/%u from %s", dev->name,
	       TRACK_ARGS(dev, track), journal->path);
	if (track_format(dev, track, journal->record.order, 0, census.ids,
			 rewriter->problem))
		return -1;
	return rewrite_write_back(rewriter);
}

int rewrite_replay(struct rewriter *rewriter)
{
	struct journal_record *record = &rewriter->journal.record;
	bool same_disk = witnesses_agree(rewriter);
	u8 sector[WD_SECTOR_SIZE];

	if (record->pending && finish_track(rewriter, same_disk))
		return -1;
	if (!same_disk) {
		record->remaining = 0;
		record->witnesses[1].lba = NO_WITNESS;
	}
	record->witnesses[0].lba = NO_WITNESS;
	if (rewrite_read_sector(rewriter, 0, sector))
		record->witnesses[0] = (struct witness){
			.crc = journal_crc(sector, sizeof(sector)),
		};
	return 0;
}
