// SPDX-License-Identifier: GPL-2.0-only
/* Finishing the track in a journal, once the disk is known to be its own. */
#include "lib/rewrite/rewrite.h"

/* An enum match, or -1. A sector that the heads do not find shows nothing. */
static int still_holds(struct rewriter *rewriter,
		       const struct known_sector *known)
{
	struct located_reader located = {
		.reader = { .disk = rewriter->disk,
			    .problem = rewriter->problem },
		.locator = &rewriter->locator,
	};
	u8 sector[WD_SECTOR_SIZE];

	if (located_read_sector(&located, known->lba, sector))
		return sector_crc(sector) == known->crc ? MATCH_SAME :
							  MATCH_DIFFERENT;
	if (located.reader.failed)
		return -1;
	if (located.lost && !rewriter->force)
		return heads_are_lost(&rewriter->locator,
				      known->lba /
					      rewriter->disk->geometry.sectors);
	return MATCH_UNKNOWN;
}

/* An enum match, or -1. The last known sector is distinctive, so it decides. */
static int match_disk(struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	int match = MATCH_SAME;
	unsigned int i;

	for (i = 0; i < NR_KNOWN_SECTORS; i++) {
		const struct known_sector *known = &record->known[i];

		if (known->lba == NO_SECTOR ||
		    (record->pending &&
		     known->lba / record->geometry.sectors == record->track))
			continue;
		match = still_holds(rewriter, known);
		if (match < 0 || match == MATCH_DIFFERENT)
			break;
	}
	return match;
}

/* A rewrite leaves a sector whole, unreadable, or filled by FORMAT or a test. */
static bool could_be_ours(struct journal *journal, u8 *data, u64 clean)
{
	unsigned int sector;

	wd_for_each_sector(sector, clean) {
		const u8 *found = wd_sector_data(data, sector);

		if (memcmp(found, wd_sector_data(journal->data, sector),
			   WD_SECTOR_SIZE) != 0 &&
		    !sector_is_pattern(found) &&
		    !(bytes_repeat(found, WD_SECTOR_SIZE, 1) && *found == 0xff))
			return false;
	}
	return true;
}

static int finish_track(struct rewriter *rewriter, enum match match)
{
	struct journal *journal = &rewriter->journal;
	unsigned int track = journal->record.track;
	const struct disk *disk = rewriter->disk;
	struct track_results results;
	u8 data[WD_TRACK_BYTES];
	int place = locate_and_read(&rewriter->locator, track,
				    whole_track(disk), data, &results);

	if (place == PLACE_LOST)
		return heads_are_lost(&rewriter->locator, track);
	if (place < 0 ||
	    track_read(disk, track, whole_track(disk) & ~results.tried, 0, data,
		       &results, rewriter->problem))
		return -1;
	if (!could_be_ours(journal, data,
			   results.clean & ~journal->record.marks))
		match = MATCH_DIFFERENT;
	if (match != MATCH_SAME && !rewriter->force)
		return refuse(
			rewriter->problem,
			"%s %s\nNothing was written. To put the journal's track back all the same, add --force.",
			disk->dev->name,
			match == MATCH_DIFFERENT ?
				"is another disk than the journal's, or has been written to since" :
				"may not be the journal's disk: the sector that would tell does not read");
	notice("%s: finishing track %u/%u from %s", disk->dev->name,
	       TRACK_ARGS(disk, track), journal->path);
	if (rewrite_format(rewriter, results.ids))
		return -1;
	return rewrite_write_back(rewriter, 0);
}

int rewrite_replay(struct rewriter *rewriter)
{
	struct journal_record *record = &rewriter->journal.record;
	int match = match_disk(rewriter);
	u8 sector[WD_SECTOR_SIZE];
	struct problem ignored;

	if (match < 0 || (record->pending && finish_track(rewriter, match)))
		return -1;
	if (match != MATCH_SAME) {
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
