// SPDX-License-Identifier: GPL-2.0-only
/* The one safe way to format a track and keep its data. */
#include <limits.h>
#include <stdlib.h>

#include "lib/format/rewrite.h"

#define WRITE_ROUNDS 3
/* Tracks between two looks for more sectors, which cost revolutions. */
#define COUNT_CHECK_INTERVAL 64

const char *const hindrance_names[NR_HINDRANCES] = {
	[HINDRANCE_NONE] = "none",
	[HINDRANCE_MARK] = "marked",
	[HINDRANCE_BAD_CLUSTER] = "bad-cluster",
	[HINDRANCE_NO_FAT] = "fat-unreadable",
	[HINDRANCE_UNCLEAN] = "unclean",
	[HINDRANCE_NO_ID] = "no-id",
};

const char *const hindrance_texts[NR_HINDRANCES] = {
	[HINDRANCE_NONE] = "nothing is wrong",
	[HINDRANCE_MARK] = "a sector is marked bad",
	[HINDRANCE_BAD_CLUSTER] = "the FAT has a bad cluster there",
	[HINDRANCE_NO_FAT] = "its part of the FAT cannot be read",
	[HINDRANCE_UNCLEAN] = "a read was not clean",
	[HINDRANCE_NO_ID] = "it shows no ID",
};

struct rewriter *rewrite_open(struct dev *dev, const char *journal, bool force,
			      struct problem *problem)
{
	size_t tracks = (size_t)dev->geometry.cylinders * dev->geometry.heads;
	struct rewriter *rewriter = calloc(1, sizeof(*rewriter) + tracks);

	if (!rewriter) {
		problem_format(problem, STATUS_FAILED, "out of memory");
		return NULL;
	}
	rewriter->dev = dev;
	rewriter->force = force;
	rewriter->hindrances = (u8 *)(rewriter + 1);
	rewriter->problem = problem;
	if (journal_open(&rewriter->journal, journal, &dev->geometry,
			 problem)) {
		free(rewriter);
		return NULL;
	}
	if (rewrite_replay(rewriter)) {
		rewrite_close(rewriter);
		return NULL;
	}
	/* Only now: the track in the journal may have been part of a FAT. */
	rewrite_note_bad_clusters(rewriter);
	return rewriter;
}

void rewrite_close(struct rewriter *rewriter)
{
	const struct journal *journal = &rewriter->journal;

	if (journal->record.pending)
		problem_format(
			rewriter->problem, rewriter->problem->status,
			"%s\nKeep %s: it holds track %u/%u. Run the command again before the disk is used.",
			rewriter->problem->text, journal->path,
			TRACK_ARGS(rewriter->dev, journal->record.track));
	journal_close(&rewriter->journal);
	free(rewriter);
}

/* FORMAT would erase the sectors that the geometry leaves out. */
static int check_sector_count(struct rewriter *rewriter, unsigned int track)
{
	struct dev *dev = rewriter->dev;
	unsigned int beyond = dev->geometry.sectors + 1;
	struct census census = { 0 };
	u8 data[WD_TRACK_BYTES];
	struct wd_op op;

	if (beyond >= WD_MAX_SECTORS)
		return 0;
	op = track_op(dev, WD_OP_READ, track,
		      WD_SECTOR_BIT(beyond) | WD_SECTOR_BIT(beyond + 1));
	op.geometry = dev->geometry;
	op.geometry.sectors = beyond + 1;
	if (dev_run(dev, &op, data, rewriter->problem))
		return -1;
	census_add(&census, &op);
	if (!census.ids)
		return 0;
	return refuse(
		rewriter->problem,
		"%s: track %u/%u has more than %u sectors, and the rest would be lost\nFind the geometry with 'wdtool probe'.",
		dev->name, TRACK_ARGS(dev, track), dev->geometry.sectors);
}

static enum hindrance hindrance_of(const struct dev *dev,
				   const struct census *census)
{
	if (census->clean == whole_track(dev))
		return HINDRANCE_NONE;
	if (census->marks)
		return HINDRANCE_MARK;
	return census->ids ? HINDRANCE_UNCLEAN : HINDRANCE_NO_ID;
}

int rewrite_take(struct rewriter *rewriter, unsigned int track)
{
	struct dev *dev = rewriter->dev;
	u8 *hindrance = &rewriter->hindrances[track];
	u8 *data = rewriter->journal.data;
	struct census census;

	if (*hindrance)
		return 0;
	if (sweep_read(dev, &rewriter->sweep, track, data, &census,
		       rewriter->problem))
		return -1;
	/* No ECC covers the bus, and a weak sector may read well once. */
	if (census.clean == whole_track(dev) &&
	    track_compare(dev, track, census.clean, data, &census,
			  rewriter->problem))
		return -1;
	*hindrance = hindrance_of(dev, &census);
	if (*hindrance)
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
	memcpy(record->order, order, rewriter->dev->geometry.sectors);
	return journal_hold(&rewriter->journal, rewriter->problem);
}

/* Write @sectors from the journal; those that do not read back stay in it. */
static int write_sectors(struct rewriter *rewriter, u64 *sectors)
{
	struct journal *journal = &rewriter->journal;
	unsigned int round, track = journal->record.track;
	struct census census;

	for (round = 0; round < WRITE_ROUNDS && *sectors; round++) {
		if (track_write(rewriter->dev, track, *sectors, journal->data,
				rewriter->problem) ||
		    track_compare(rewriter->dev, track, *sectors, journal->data,
				  &census, rewriter->problem))
			return -1;
		*sectors &= ~census.clean;
	}
	return 0;
}

/* Take out of @sectors those that recovery can still read right. */
static int excuse_correctable(struct rewriter *rewriter, u64 *sectors)
{
	struct journal *journal = &rewriter->journal;
	struct dev *dev = rewriter->dev;
	struct wd_op op = track_op(dev, WD_OP_READ, journal->record.track,
				   *sectors);
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	op.policy = WD_POLICY_NORMAL;
	if (dev_run(dev, &op, data, rewriter->problem))
		return -1;
	wd_for_each_sector(sector, op.sectors) {
		if (!wd_result_good(&op.result[sector]) ||
		    memcmp(wd_sector_data(data, sector),
			   wd_sector_data(journal->data, sector),
			   WD_SECTOR_SIZE) != 0)
			continue;
		*sectors &= ~WD_SECTOR_BIT(sector);
		notice("%s: sector %u/%u/%u is whole, but now reads only with recovery",
		       dev->name, op.cylinder, op.head, sector);
	}
	return 0;
}

/* Move sectors of mere fill onto the @bad ones' slots. Returns who is there. */
static u64 swap_in_fill(struct journal *journal, u8 *order, u64 bad)
{
	unsigned int slot, other, sectors = journal->record.geometry.sectors;
	u64 slots = slots_of_sectors(order, sectors, bad);

	for (slot = 0; slot < sectors; slot++) {
		for (other = 0; slots >> slot & 1 && other < sectors; other++) {
			u8 sector = order[other];

			if (slots >> other & 1 ||
			    !sector_is_fill(
				    wd_sector_data(journal->data, sector)))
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
 * whole track in a file, and mark the slot, so that it passes for nothing.
 */
static int strand(struct rewriter *rewriter, u64 bad)
{
	struct journal *journal = &rewriter->journal;
	unsigned int track = journal->record.track;
	struct dev *dev = rewriter->dev;
	u8 order[WD_MAX_SECTORS];
	char path[PATH_MAX];
	u64 rest;

	if (journal_set_aside(journal, path, sizeof(path), rewriter->problem))
		return -1;
	memcpy(order, journal->record.order, sizeof(order));
	bad = swap_in_fill(journal, order, bad);
	rest = whole_track(dev) & ~bad;
	if (track_format(dev, track, order, bad, whole_track(dev),
			 rewriter->problem) ||
	    write_sectors(rewriter, &rest) ||
	    journal_release(journal, rewriter->problem))
		return -1;
	return failure(
		rewriter->problem,
		"%s: track %u/%u has a flaw that its old format hid in a gap; %u of its sectors, from sector %u, cannot be written back and are marked bad\nThe whole track is saved in %s. Run the command again to go on.",
		dev->name, TRACK_ARGS(dev, track), wd_count_bits(bad | rest),
		wd_lowest_bit(bad | rest), path);
}

/* The first sector that tells one disk from another becomes a witness. */
static void note_witness(struct journal *journal)
{
	struct journal_record *record = &journal->record;
	unsigned int sector, sectors = record->geometry.sectors;

	for (sector = 1; sector <= sectors; sector++) {
		const u8 *data = wd_sector_data(journal->data, sector);

		if (sector_is_fill(data))
			continue;
		record->witnesses[1].lba = record->track * sectors + sector - 1;
		record->witnesses[1].crc = journal_crc(data, WD_SECTOR_SIZE);
		return;
	}
}

int rewrite_write_back(struct rewriter *rewriter)
{
	struct journal *journal = &rewriter->journal;
	struct dev *dev = rewriter->dev;
	u64 bad = whole_track(dev);

	if (write_sectors(rewriter, &bad) ||
	    (bad && excuse_correctable(rewriter, &bad)))
		return -1;
	/* Flaws are small. This is the drive, and it may get better. */
	if (wd_count_bits(bad) > dev->geometry.sectors / 2)
		return failure(
			rewriter->problem,
			"%s: track %u/%u does not read back as it was written\nCheck the drive's power and cables.",
			dev->name, TRACK_ARGS(dev, journal->record.track));
	if (bad)
		return strand(rewriter, bad);
	note_witness(journal);
	return journal_release(journal, rewriter->problem);
}

int rewrite_put_back(struct rewriter *rewriter)
{
	const struct journal_record *record = &rewriter->journal.record;
	struct dev *dev = rewriter->dev;
	int done = track_format_checked(dev, record->track, record->order, 0,
					whole_track(dev), rewriter->problem);

	if (!done)
		return failure(
			rewriter->problem,
			"%s: no ID shows that the heads are on track %u/%u, so it was not formatted",
			dev->name, TRACK_ARGS(dev, record->track));
	return done < 0 ? -1 : rewrite_write_back(rewriter);
}
