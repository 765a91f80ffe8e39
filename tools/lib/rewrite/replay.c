// SPDX-License-Identifier: GPL-2.0-only
/* Finishing the track in a journal, once the disk is known to be its own. */
#include "lib/rewrite/rewrite.h"

static bool still_holds(const struct disk *disk,
			const struct known_sector *known)
{
	struct fingerprint print = { 0 };
	struct problem ignored; /* a drive that is gone fails the next step */
	u8 track[WD_TRACK_BYTES];
	unsigned int sector;
	struct wd_op op;

	fingerprint_add(&print, &disk->geometry,
			geometry_chs(&disk->geometry, known->lba), known->crc);
	op = fingerprint_op(&print);
	op.policy = WD_POLICY_NORMAL;
	return !dev_run(disk->dev, &op, track, &ignored) &&
	       fingerprint_match(&print, &op, track, &sector) == MATCH_SAME;
}

static bool is_same_disk(const struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	unsigned int i;

	for (i = 0; i < NR_KNOWN_SECTORS; i++) {
		const struct known_sector *known = &record->known[i];

		if (known->lba == NO_SECTOR ||
		    (record->pending &&
		     known->lba / record->geometry.sectors == record->track))
			continue;
		if (!still_holds(rewriter->disk, known))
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
		    !(bytes_repeat(found, WD_SECTOR_SIZE, 1) &&
		      (*found == 0 || *found == 0xff)))
			return false;
	}
	return true;
}

static int finish_track(struct rewriter *rewriter, bool same_disk)
{
	struct journal *journal = &rewriter->journal;
	unsigned int track = journal->record.track;
	const struct disk *disk = rewriter->disk;
	struct track_results results = { 0 };
	u8 data[WD_TRACK_BYTES];

	if (sweep_read(disk, &rewriter->sweep, track, data, &results,
		       rewriter->problem) ||
	    track_read(disk, track, whole_track(disk) & ~results.tried, 0, data,
		       &results, rewriter->problem))
		return -1;
	if (!rewriter->force &&
	    !(same_disk && could_be_ours(journal, data, results.clean)))
		return refuse(
			rewriter->problem,
			"%s is another disk than the journal's, or has been written to since\nNothing was written. To put the journal's track back all the same, add --force.",
			disk->dev->name);
	notice("%s: finishing track %u/%u from %s", disk->dev->name,
	       TRACK_ARGS(disk, track), journal->path);
	if (track_format(disk, track, journal->record.order, 0, results.ids,
			 rewriter->problem))
		return -1;
	return rewrite_write_back(rewriter);
}

int rewrite_replay(struct rewriter *rewriter)
{
	struct journal_record *record = &rewriter->journal.record;
	bool same_disk = is_same_disk(rewriter);
	u8 sector[WD_SECTOR_SIZE];
	struct problem ignored;

	if (record->pending && finish_track(rewriter, same_disk))
		return -1;
	if (!same_disk) {
		record->remaining = 0;
		record->known[1].lba = NO_SECTOR;
	}
	record->known[0].lba = NO_SECTOR;
	if (!sector_read(rewriter->disk, (struct chs){ 0, 0, 1 },
			 WD_POLICY_NORMAL, sector, &ignored))
		record->known[0] = (struct known_sector){ 0,
							  sector_crc(sector) };
	return 0;
}
