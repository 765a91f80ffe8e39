// SPDX-License-Identifier: GPL-2.0-only
/* Starting and ending a job that rewrites tracks. */
#include <stdlib.h>

#include "lib/rewrite/rewrite.h"
#include "lib/volume/volume.h"

static void note_volume(void *context, struct volume *volume)
{
	struct rewriter *rewriter = context;
	const struct wd_geometry *geometry = &rewriter->disk->geometry;
	u32 lba, capacity = wd_capacity(geometry);

	volume->fs->load(volume);
	for (lba = volume->partition->start;
	     lba < volume->end && lba < capacity; lba++) {
		struct track_notes *notes =
			&rewriter->tracks[lba / geometry->sectors];
		enum sector_use use = volume->fs->use(volume, lba);

		if (use == USE_BAD)
			notes->flaw = SKIP_BAD_CLUSTER;
		else if (use == USE_UNKNOWN && !notes->flaw)
			notes->flaw = SKIP_NO_FAT;
		notes->has_tables |= use == USE_METADATA;
	}
}

/* Where DOS has found a flaw, although it may read well today, and its tables. */
static int note_volumes(struct rewriter *rewriter)
{
	const struct wd_geometry *geometry = &rewriter->disk->geometry;
	struct located_reader located = {
		.reader = { .disk = rewriter->disk,
			    .problem = rewriter->problem },
		.locator = &rewriter->locator,
	};
	const struct source source = { located_read_sector, &located };
	struct layout layout;
	unsigned int i;

	layout_read(&layout, &source);
	if (!layout.readable || layout.incomplete)
		notice("%s: a partition table cannot be read, so bad clusters may go unseen",
		       rewriter->disk->dev->name);
	rewriter->tracks[0].has_tables = true;
	for (i = 0; i < layout.nr_partitions; i++)
		if (layout.partitions[i].table_lba < wd_capacity(geometry))
			rewriter->tracks[layout.partitions[i].table_lba /
					 geometry->sectors]
				.has_tables = true;
	volumes_visit(&layout, &source, note_volume, rewriter);
	if (located.lost && !located.reader.failed && !rewriter->force)
		return failure(
			rewriter->problem,
			"%s: the heads keep losing their place, so the bad clusters cannot be read\nCheck the step code and the drive's power and cables.",
			rewriter->disk->dev->name);
	return located.reader.failed ? -1 : 0;
}

struct rewriter *rewrite_open(const struct disk *disk, const char *journal,
			      bool force, struct problem *problem)
{
	size_t tracks = (size_t)disk->geometry.cylinders * disk->geometry.heads;
	struct rewriter *rewriter =
		allocate(1,
			 sizeof(*rewriter) + tracks * sizeof(*rewriter->tracks),
			 problem);

	if (!rewriter)
		return NULL;
	rewriter->disk = disk;
	rewriter->force = force;
	rewriter->locator = (struct locator){ .disk = disk,
					      .problem = problem };
	rewriter->problem = problem;
	if (journal_open(&rewriter->journal, journal, &disk->geometry,
			 problem)) {
		free(rewriter);
		return NULL;
	}
	/* In this order: the track in the journal may be part of a FAT. */
	if (rewrite_replay(rewriter) || note_volumes(rewriter)) {
		rewrite_close(rewriter);
		return NULL;
	}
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
			TRACK_ARGS(rewriter->disk, journal->record.track));
	journal_close(&rewriter->journal);
	free(rewriter);
}
