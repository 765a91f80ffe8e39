// SPDX-License-Identifier: GPL-2.0-only
/*
 * The first pass: partition tables, FATs and directories. They are fetched a
 * level at a time, each in one sweep, and always parsed from the image. What
 * they say gives every track its rank.
 */
#include "lib/rescue/passes.h"
#include "lib/volume/volume.h"

/* A disk without its tables is copied blind, so they get a short vote at once. */
#define VOTE_BUDGET_US 2000000

#define FIRST_CYLINDERS 4

static void want(void *context, u32 lba, u32 nr_sectors)
{
	struct rescue *rescue = context;
	unsigned int sectors = shape(rescue)->sectors;
	u64 end = ((u64)lba + nr_sectors + sectors - 1) / sectors;
	u32 track;

	for (track = lba / sectors; track < end && track < count_tracks(rescue);
	     track++)
		rescue->tracks[track].rank = RANK_TABLES;
}

/* Read the tracks that were wanted. A failure shows in rescue->ending. */
static void fetch(struct rescue *rescue)
{
	rescue->descending = rescue->cylinder > shape(rescue)->cylinders / 2U;
	rescue_copy(rescue, PASS_TABLES, RANK_TABLES);
	rescue_sweep(rescue, PASS_REREAD, RANK_TABLES, VOTE_BUDGET_US);
	rescue_sweep(rescue, PASS_VOTE, RANK_TABLES, VOTE_BUDGET_US);
}

static bool fetch_sector(void *context, u32 lba, u8 *sector)
{
	struct rescue *rescue = context;

	want(rescue, lba, 1);
	fetch(rescue);
	return store_read(rescue->store, lba, sector);
}

struct table_search {
	struct rescue *rescue;
	const struct layout *layout;
};

/*
 * Until a volume shows, the search may be in vain: it gets no vote, and no seek
 * beyond the first cylinders.
 */
static bool fetch_if_likely(void *context, u32 lba, u8 *sector)
{
	const struct table_search *search = context;
	struct rescue *rescue = search->rescue;

	if (search->layout->nr_partitions)
		return fetch_sector(rescue, lba, sector);
	if (cylinder_of(rescue, lba / shape(rescue)->sectors) <
	    FIRST_CYLINDERS) {
		want(rescue, lba, 1);
		rescue_sweep(rescue, PASS_TABLES, RANK_TABLES, NO_BUDGET);
	}
	return store_read(rescue->store, lba, sector);
}

static bool holds_nothing(const struct rescue *rescue,
			  const struct volume *volume, unsigned int cylinder)
{
	u32 size = shape(rescue)->heads * shape(rescue)->sectors, lba;

	for (lba = cylinder * size; lba < (cylinder + 1) * size; lba++) {
		enum sector_use use = volume->fs->use(volume, lba);

		/* The volume's last cylinder ends with less than a cluster. */
		if (use == USE_OUTSIDE && lba >= volume->end &&
		    lba < volume->end + volume->block_sectors)
			continue;
		if (use != USE_FREE && use != USE_BAD)
			return false;
	}
	return true;
}

/* By whole cylinders: a seek costs more than the odd free track. */
static void rank_as_free(struct rescue *rescue, unsigned int cylinder)
{
	struct track_state *track =
		&rescue->tracks[cylinder * shape(rescue)->heads];
	unsigned int head;

	for (head = 0; head < shape(rescue)->heads; head++)
		if (track[head].rank == RANK_FILES)
			track[head].rank = RANK_FREE;
}

static void read_volume(void *context, struct volume *volume)
{
	struct rescue *rescue = context;
	unsigned int cylinder;

	volume->source = (struct source){ store_read, rescue->store };
	while (rescue->ending == END_RUNNING &&
	       volume->fs->explore(volume, want, rescue))
		fetch(rescue);

	for (cylinder = 0; cylinder < shape(rescue)->cylinders; cylinder++)
		if (holds_nothing(rescue, volume, cylinder))
			rank_as_free(rescue, cylinder);
}

int rescue_read_tables(struct rescue *rescue)
{
	u32 size = shape(rescue)->heads * shape(rescue)->sectors;
	const struct source source = { fetch_sector, rescue };
	unsigned int cylinder;
	struct layout layout;
	struct table_search search = { rescue, &layout };

	layout_read(&layout, &source);
	layout_search(&layout, shape(rescue),
		      &(struct source){ fetch_if_likely, &search });
	volumes_visit(&layout, &source, read_volume, rescue);

	if (layout.readable && layout.nr_partitions)
		for (cylinder = (layout_end(&layout) - 1) / size + 1;
		     cylinder < shape(rescue)->cylinders; cylinder++)
			rank_as_free(rescue, cylinder);
	return rescue->ending == END_RUNNING ? 0 : -1;
}
