// SPDX-License-Identifier: GPL-2.0-only
/* The one safe way to format a track and keep its data. */
#include <limits.h>

#include "lib/rewrite/rewrite.h"

#define WRITE_ROUNDS 3
/* Tracks between two looks for more sectors, which cost revolutions. */
#define COUNT_CHECK_INTERVAL 64

const char *const skip_reason_names[NR_SKIP_REASONS] = {
	[SKIP_NONE] = "none",
	[SKIP_MARK] = "marked",
	[SKIP_BAD_CLUSTER] = "bad-cluster",
	[SKIP_NO_FAT] = "fat-unreadable",
	[SKIP_UNCLEAN] = "unclean",
	[SKIP_NO_ID] = "no-id",
};

const char *const skip_reason_texts[NR_SKIP_REASONS] = {
	[SKIP_NONE] = "nothing is wrong",
	[SKIP_MARK] = "a sector is marked bad",
	[SKIP_BAD_CLUSTER] = "the FAT has a bad cluster there",
	[SKIP_NO_FAT] = "its part of the FAT cannot be read",
	[SKIP_UNCLEAN] = "a read was not clean",
	[SKIP_NO_ID] = "it shows no ID",
};

/* FORMAT would erase the sectors that the geometry leaves out. */
static int check_sector_count(struct rewriter *rewriter, unsigned int track)
{
	const struct disk *disk = rewriter->disk;
	unsigned int beyond = disk->geometry.sectors + 1;
	struct track_results results = { 0 };
	u8 data[WD_TRACK_BYTES];
	struct wd_op op;

	if (beyond >= WD_MAX_SECTORS)
		return 0;
	op = track_op(disk, WD_OP_READ, track,
		      WD_SECTOR_BIT(beyond) | WD_SECTOR_BIT(beyond + 1));
	op.geometry.sectors = beyond + 1;
	if (dev_run(disk->dev, &op, data, rewriter->problem))
		return -1;
	track_results_add(&results, op.result, op.sectors);
	if (!results.ids)
		return 0;
	return refuse(
		rewriter->problem,
		"%s: track %u/%u has more than %u sectors, and the rest would be lost\nFind the geometry with 'wdtool probe'.",
		disk->dev->name, TRACK_ARGS(disk, track),
		disk->geometry.sectors);
}

static enum skip_reason skip_reason_of(const struct disk *disk,
				       const struct track_results *results)
{
	if (results->clean == whole_track(disk))
		return SKIP_NONE;
	if (results->marks)
		return SKIP_MARK;
	return results->ids ? SKIP_UNCLEAN : SKIP_NO_ID;
}

int rewrite_take(struct rewriter *rewriter, unsigned int track)
{
	const struct disk *disk = rewriter->disk;
	u8 *reason = &rewriter->skip_reasons[track];
	u8 *data = rewriter->journal.data;
	struct track_results results;

	if (*reason)
		return 0;
	if (sweep_read(disk, &rewriter->sweep, track, data, &results,
		       rewriter->problem))
		return -1;
	/* No ECC covers the bus, and a weak sector may read well once. */
	if (results.clean == whole_track(disk) &&
	    track_compare(disk, track, results.clean, data, &results,
			  rewriter->problem))
		return -1;
	*reason = skip_reason_of(disk, &results);
	if (*reason)
		return 0;
	if (rewriter->nr_taken++ % COUNT_CHECK_INTERVAL == 0 &&
	    check_sector_count(rewriter, track))
		return -1;
	return 1;
}

int rewrite_hold(struct rewriter *rewriter, unsigned int track, const u8 *order)
{
	struct journal_record *record = &rewriter->journal.record;

	record->track = track;
	memcpy(record->order, order, rewriter->disk->geometry.sectors);
	return journal_hold(&rewriter->journal, rewriter->problem);
}

/* Write @sectors from the journal; those that do not read back stay in it. */
static int write_sectors(struct rewriter *rewriter, u64 *sectors)
{
	struct journal *journal = &rewriter->journal;
	unsigned int round, track = journal->record.track;
	struct track_results results;

	for (round = 0; round < WRITE_ROUNDS && *sectors; round++) {
		if (track_write(rewriter->disk, track, *sectors, journal->data,
				rewriter->problem) ||
		    track_compare(rewriter->disk, track, *sectors,
				  journal->data, &results, rewriter->problem))
			return -1;
		*sectors &= ~results.clean;
	}
	return 0;
}

/* Take out of @sectors those that recovery can still read right. */
static int drop_correctable(struct rewriter *rewriter, u64 *sectors)
{
	struct journal *journal = &rewriter->journal;
	const struct disk *disk = rewriter->disk;
	struct wd_op op = track_op(disk, WD_OP_READ, journal->record.track,
				   *sectors);
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	op.policy = WD_POLICY_NORMAL;
	if (dev_run(disk->dev, &op, data, rewriter->problem))
		return -1;
	wd_for_each_sector(sector, op.sectors) {
		if (!wd_result_good(&op.result[sector]) ||
		    memcmp(wd_sector_data(data, sector),
			   wd_sector_data(journal->data, sector),
			   WD_SECTOR_SIZE) != 0)
			continue;
		*sectors &= ~WD_SECTOR_BIT(sector);
		notice("%s: sector %u/%u/%u is whole, but now reads only with recovery",
		       disk->dev->name, op.cylinder, op.head, sector);
	}
	return 0;
}

/* Move sectors of fill onto the @bad ones' slots. Returns the sectors there. */
static u64 swap_in_fill(struct journal *journal, u8 *order, u64 bad)
{
	unsigned int slot, other, sectors = journal->record.geometry.sectors;
	u64 slots = slots_of_sectors(order, sectors, bad);

	for (slot = 0; slot < sectors; slot++) {
		for (other = 0; slots >> slot & 1 && other < sectors; other++) {
			u8 sector = order[other];

			if (slots >> other & 1 ||
			    !bytes_repeat(wd_sector_data(journal->data, sector),
					  WD_SECTOR_SIZE, 1))
				continue;
			order[other] = order[slot];
			order[slot] = sector;
			break;
		}
	}
	return sectors_in_slots(order, sectors, slots);
}

/*
 * A flaw that lay in a gap now lies in a slot, and no order avoids it. Keep the
 * whole track in a file, and mark the slot, so that it never reads as good.
 */
static int keep_in_journal(struct rewriter *rewriter, u64 bad)
{
	struct journal *journal = &rewriter->journal;
	unsigned int track = journal->record.track;
	const struct disk *disk = rewriter->disk;
	u8 order[WD_MAX_SECTORS];
	char path[PATH_MAX];
	u64 rest;

	if (journal_set_aside(journal, path, sizeof(path), rewriter->problem))
		return -1;
	memcpy(order, journal->record.order, sizeof(order));
	bad = swap_in_fill(journal, order, bad);
	rest = whole_track(disk) & ~bad;
	if (track_format(disk, track, order, bad, whole_track(disk),
			 rewriter->problem) ||
	    write_sectors(rewriter, &rest) ||
	    journal_release(journal, rewriter->problem))
		return -1;
	return failure(
		rewriter->problem,
		"%s: track %u/%u has a flaw that its old format hid in a gap; %u of its sectors, from sector %u, cannot be written back and are marked bad\nThe whole track is saved in %s. Run the command again to go on.",
		disk->dev->name, TRACK_ARGS(disk, track),
		wd_count_bits(bad | rest), wd_lowest_bit(bad | rest), path);
}

/* Keep the CRC of the track's first sector that tells one disk from another. */
static void note_known_sector(struct journal *journal)
{
	struct journal_record *record = &journal->record;
	unsigned int sector, sectors = record->geometry.sectors;

	for (sector = 1; sector <= sectors; sector++) {
		const u8 *data = wd_sector_data(journal->data, sector);

		if (!sector_is_distinctive(data))
			continue;
		record->known[1].lba = record->track * sectors + sector - 1;
		record->known[1].crc = sector_crc(data);
		return;
	}
}

int rewrite_write_back(struct rewriter *rewriter)
{
	struct journal *journal = &rewriter->journal;
	const struct disk *disk = rewriter->disk;
	u64 bad = whole_track(disk);

	if (write_sectors(rewriter, &bad) ||
	    (bad && drop_correctable(rewriter, &bad)))
		return -1;
	/* A flaw spoils few sectors. So many mean a drive fault, which may pass. */
	if (wd_count_bits(bad) > disk->geometry.sectors / 2)
		return failure(
			rewriter->problem,
			"%s: track %u/%u does not read back as it was written\nCheck the drive's power and cables.",
			disk->dev->name,
			TRACK_ARGS(disk, journal->record.track));
	if (bad)
		return keep_in_journal(rewriter, bad);
	note_known_sector(journal);
	return journal_release(journal, rewriter->problem);
}

int rewrite_put_back(struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	const struct disk *disk = rewriter->disk;
	int done = track_format_checked(disk, record->track, record->order, 0,
					whole_track(disk), rewriter->problem);

	if (!done)
		return failure(
			rewriter->problem,
			"%s: no ID shows that the heads are on track %u/%u, so it was not formatted",
			disk->dev->name, TRACK_ARGS(disk, record->track));
	return done < 0 ? -1 : rewrite_write_back(rewriter);
}
