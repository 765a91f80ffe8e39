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
		u8 *reason = &rewriter->skip_reasons[lba / geometry->sectors];
		enum sector_use use = volume->fs->use(volume, lba);

		if (use == USE_BAD)
			*reason = SKIP_BAD_CLUSTER;
		else if (use == USE_UNKNOWN && !*reason)
			*reason = SKIP_NO_FAT;
	}
}

/* The tracks where DOS has found a flaw, although they may read well today. */
static void note_bad_clusters(struct rewriter *rewriter)
{
	struct problem ignored; /* a drive that is gone fails the next step */
	struct disk_reader reader = { .disk = rewriter->disk,
				      .problem = &ignored };
	const struct source source = { disk_read_sector, &reader };
	struct layout layout;

	layout_read(&layout, &source);
	if (!layout.readable || layout.incomplete)
		notice("%s: a partition table cannot be read, so bad clusters may go unseen",
		       rewriter->disk->dev->name);
	volumes_visit(&layout, &source, note_volume, rewriter);
}

struct rewriter *rewrite_open(const struct disk *disk, const char *journal,
			      bool force, struct problem *problem)
{
	size_t tracks = (size_t)disk->geometry.cylinders * disk->geometry.heads;
	struct rewriter *rewriter = allocate(1, sizeof(*rewriter) + tracks,
					     problem);

	if (!rewriter)
		return NULL;
	rewriter->disk = disk;
	rewriter->force = force;
	rewriter->skip_reasons = (u8 *)(rewriter + 1);
	rewriter->problem = problem;
	if (journal_open(&rewriter->journal, journal, &disk->geometry,
			 problem)) {
		free(rewriter);
		return NULL;
	}
	if (rewrite_replay(rewriter)) {
		rewrite_close(rewriter);
		return NULL;
	}
	/* Only now: the track in the journal may have been part of a FAT. */
	note_bad_clusters(rewriter);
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
