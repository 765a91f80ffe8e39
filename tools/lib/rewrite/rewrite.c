// SPDX-License-Identifier: GPL-2.0-only
/* The one safe way to format a track and keep its data. */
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
	[SKIP_UNRECOVERED] = "unrecovered",
	[SKIP_BAD_SEEKS] = "bad-seeks",
	[SKIP_NO_ORDER] = "order-unknown",
	[SKIP_OTHER_GAPS] = "other-gaps",
};

const char *const skip_reason_texts[NR_SKIP_REASONS] = {
	[SKIP_NONE] = "nothing is wrong",
	[SKIP_MARK] = "a sector is marked bad",
	[SKIP_BAD_CLUSTER] = "the FAT has a bad cluster there",
	[SKIP_NO_FAT] = "its part of the FAT cannot be read",
	[SKIP_UNCLEAN] = "a read was not clean",
	[SKIP_NO_ID] = "it shows no ID",
	[SKIP_UNRECOVERED] = "a sector cannot be recovered",
	[SKIP_BAD_SEEKS] = "a sector does not read, perhaps because seeks fail",
	[SKIP_NO_ORDER] = "it has a known flaw, and its order cannot be timed",
	[SKIP_OTHER_GAPS] = "it has another card's gaps",
};

int rewrite_count_sectors(struct rewriter *rewriter, unsigned int track)
{
	const struct disk *disk = rewriter->disk;
	int more = track_has_sector_zero(disk, track, rewriter->problem);

	if (more > 0)
		return refuse(
			rewriter->problem,
			"%s: track %u/%u has a sector 0, which would be lost\nAdd --first-sector 0; 'wdtool probe' finds the geometry.",
			disk->dev->name, TRACK_ARGS(disk, track));
	if (!more)
		more = track_has_more_sectors(disk, track, rewriter->problem);
	if (more <= 0)
		return more;
	return refuse(
		rewriter->problem,
		"%s: track %u/%u has more than %u sectors, and the rest would be lost\nFind the geometry with 'wdtool probe'.",
		disk->dev->name, TRACK_ARGS(disk, track),
		disk->geometry.sectors);
}

int rewrite_check_sectors(struct rewriter *rewriter, unsigned int track)
{
	if (rewriter->nr_taken++ % COUNT_CHECK_INTERVAL)
		return 0;
	return rewrite_count_sectors(rewriter, track);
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

int rewrite_read(struct rewriter *rewriter, unsigned int track,
		 struct track_results *results)
{
	const struct disk *disk = rewriter->disk;
	int place;

	if (interrupted())
		return failure(
			rewriter->problem,
			"%s: interrupted between two tracks; the disk is whole\nRun the same command again to go on.",
			disk->dev->name);
	place = locate_and_read(&rewriter->locator, track, whole_track(disk),
				rewriter->journal.data, results);
	/* One cylinder that is not found may be dead; more mean bad seeks. */
	rewriter->nr_lost = place == PLACE_LOST ? rewriter->nr_lost + 1 : 0;
	if (rewriter->nr_lost > disk->geometry.heads)
		return heads_are_lost(&rewriter->locator, track);
	return place < 0 ? -1 : 0;
}

int rewrite_take(struct rewriter *rewriter, unsigned int track)
{
	const struct disk *disk = rewriter->disk;
	struct track_notes *notes = &rewriter->tracks[track];
	u8 *data = rewriter->journal.data;
	struct track_results results;

	notes->skip_reason = notes->flaw;
	if (notes->skip_reason)
		return 0;
	if (rewrite_read(rewriter, track, &results))
		return -1;
	/* No ECC covers the bus, and a weak sector may read well once. */
	if (results.clean == whole_track(disk) &&
	    track_compare(disk, track, results.clean, data, &results,
			  rewriter->problem))
		return -1;
	notes->skip_reason = skip_reason_of(disk, &results);
	if (notes->skip_reason)
		return 0;
	return rewrite_check_sectors(rewriter, track) ? -1 : 1;
}

int rewrite_hold(struct rewriter *rewriter, unsigned int track, const u8 *order)
{
	struct journal_record *record = &rewriter->journal.record;

	record->track = track;
	record->marks = record->new_marks = 0;
	record->keeps_order = false;
	memcpy(record->order, order, rewriter->disk->geometry.sectors);
	return journal_hold(&rewriter->journal, rewriter->problem);
}

int rewrite_format(struct rewriter *rewriter, u64 ids)
{
	const struct journal_record *record = &rewriter->journal.record;
	struct format_request request = {
		.track = record->track,
		.order = record->order,
		.marks = record->marks,
		.ids = ids,
		.amid_data = true,
		.keep_plan = true,
	};

	if (ids_before_index(rewriter->disk, &request.ids, rewriter->problem))
		return -1;
	return track_format(&rewriter->locator, &request);
}

/* Write @sectors from the journal; those that do not read back stay in it. */
static int write_sectors(struct rewriter *rewriter, u64 *sectors)
{
	struct journal *journal = &rewriter->journal;
	unsigned int nr_tries = 0, track = journal->record.track;
	struct track_results results;
	int again = *sectors != 0;

	while (again > 0) {
		if (track_write_back(rewriter->disk, track, *sectors,
				     journal->data, &results,
				     rewriter->problem))
			return -1;
		*sectors &= ~results.clean;
		nr_tries++;
		if (*sectors & ~results.damaged)
			again = locate_and_retry(&rewriter->locator, track,
						 nr_tries, WRITE_ROUNDS);
		else
			again = *sectors && nr_tries < WRITE_ROUNDS;
	}
	return again;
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
static u64 swap_in_fill(struct journal *journal, u64 bad)
{
	unsigned int slot, other, sectors = journal->record.geometry.sectors;
	u8 *order = journal->record.order;
	u64 slots = slots_of_sectors(order, sectors, bad);
	u64 taken = slots |
		    slots_of_sectors(order, sectors, journal->record.marks);

	for (slot = 0; slot < sectors; slot++) {
		for (other = 0; slots >> slot & 1 && other < sectors; other++) {
			u8 sector = order[other];

			if (taken >> other & 1 ||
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

/* Keep the whole track in a file, and mark @bad, so that they never read. */
static int mark(struct rewriter *rewriter, u64 bad)
{
	struct journal *journal = &rewriter->journal;

	if (journal_set_aside(journal, rewriter->problem))
		return -1;
	if (!journal->record.keeps_order)
		bad = swap_in_fill(journal, bad);
	journal->record.marks |= bad;
	journal->record.new_marks |= bad;
	if (journal_hold(journal, rewriter->problem))
		return -1;
	return rewrite_format(rewriter, whole_track(rewriter->disk));
}

/* After a change of order, a flaw that lay in a gap may lie in a slot. */
static int tell_marks(struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	const struct disk *disk = rewriter->disk;
	char path[PATH_MAX], sectors[RANGES_SIZE];

	rewriter->tracks[record->track].new_marks |= record->new_marks;
	journal_aside_name(&rewriter->journal, path);
	if (!record->keeps_order)
		return failure(
			rewriter->problem,
			"%s: track %u/%u has a flaw that its old format hid in a gap; %u of its sectors, from sector %u, cannot be written back and are marked bad\nThe whole track is saved in %s. Run the command again to go on.",
			disk->dev->name, TRACK_ARGS(disk, record->track),
			wd_count_bits(record->new_marks),
			wd_lowest_bit(record->new_marks), path);
	notice("%s: track %u/%u: sector %s marked bad; the track's data is saved in %s",
	       disk->dev->name, TRACK_ARGS(disk, record->track),
	       ranges_text(record->new_marks >> disk->geometry.zero_based,
			   sectors),
	       path);
	return 0;
}

/* Keep the CRC of the track's first sector that tells one disk from another. */
static void note_known_sector(struct journal *journal)
{
	struct journal_record *record = &journal->record;
	unsigned int i, sector, sectors = record->geometry.sectors;

	/* One that has just been marked will not read again. */
	for (i = 0; i < NR_KNOWN_SECTORS; i++)
		if (record->marks &&
		    record->known[i].lba / sectors == record->track)
			record->known[i].lba = NO_SECTOR;
	for (sector = 1; sector <= sectors; sector++) {
		const u8 *data = wd_sector_data(journal->data, sector);

		if ((record->marks & WD_SECTOR_BIT(sector)) ||
		    !sector_is_distinctive(data))
			continue;
		record->known[1].lba = record->track * sectors + sector - 1;
		record->known[1].crc = sector_crc(data);
		return;
	}
}

/* Each round that finds a failure marks it, so the loop ends. */
int rewrite_write_back(struct rewriter *rewriter, u64 failed)
{
	struct journal *journal = &rewriter->journal;
	const struct disk *disk = rewriter->disk;

	if (failed && mark(rewriter, failed))
		return -1;
	for (;;) {
		u64 bad = whole_track(disk) & ~journal->record.marks;

		if (write_sectors(rewriter, &bad) ||
		    (bad && drop_correctable(rewriter, &bad)))
			return -1;
		if (!bad)
			break;
		/* A flaw spoils few. So many mean a drive fault, which may pass. */
		if (wd_count_bits(bad) > disk->geometry.sectors / 2)
			return failure(
				rewriter->problem,
				"%s: track %u/%u does not read back as it was written\nCheck the drive's power and cables.",
				disk->dev->name,
				TRACK_ARGS(disk, journal->record.track));
		if (mark(rewriter, bad))
			return -1;
	}
	note_known_sector(journal);
	if (journal_release(journal, rewriter->problem))
		return -1;
	return journal->record.new_marks ? tell_marks(rewriter) : 0;
}

int rewrite_put_back(struct rewriter *rewriter)
{
	if (rewrite_format(rewriter, whole_track(rewriter->disk)))
		return -1;
	return rewrite_write_back(rewriter, 0);
}
