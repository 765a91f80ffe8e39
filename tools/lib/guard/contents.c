// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a write would destroy. libblkid wants a file, and a model or a link is
 * none, so the sectors where signatures lie are copied into a sparse one.
 */
#include <blkid.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/guard/view.h"

/* From the start of a volume; the comments name the farthest signature. */
static const struct {
	u8 first, count;
} superblocks[] = {
	{ 0, 38 }, /* System V */
	{ 64, 8 }, /* JFS, ISO 9660 */
	{ 128, 8 }, /* ReiserFS, Btrfs, UFS2 */
};

struct content_search {
	const struct disk *disk;
	int copy;
	u32 lba, end; /* of the write */
	bool thorough; /* if no table is there, look on every track */
	bool only_fill; /* that look showed no data */
	struct contents *contents;
	struct problem *problem;
	struct view view;
};

static void keep(struct content_search *search, u32 lba, const u8 *sector)
{
	if (pwrite(search->copy, sector, WD_SECTOR_SIZE,
		   (off_t)lba * WD_SECTOR_SIZE) == WD_SECTOR_SIZE)
		return;
	problem_format(search->problem, STATUS_FAILED,
		       "cannot copy sectors for libblkid: %s", strerror(errno));
	search->view.failed = true;
}

static void copy_sectors(struct content_search *search, u64 lba, u32 count)
{
	unsigned int per_track = search->disk->geometry.sectors;
	u32 capacity = wd_capacity(&search->disk->geometry);
	u64 end = lba + count < capacity ? lba + count : capacity;
	unsigned int sector;

	while (lba < end && !search->view.failed) {
		unsigned int track = lba / per_track;
		struct viewed_track *viewed;
		u64 wanted = 0;

		for (; lba < end && lba / per_track == track; lba++)
			wanted |= WD_SECTOR_BIT(lba % per_track + 1);
		viewed = view_track(&search->view, track, wanted);
		wd_for_each_sector(sector, wanted & viewed->good)
			keep(search, track * per_track + sector - 1,
			     wd_sector_data(viewed->data, sector));
	}
}

static void __attribute__((format(printf, 2, 3)))
add_finding(struct contents *contents, const char *format, ...)
{
	va_list args;

	if (contents->nr_findings == MAX_FINDINGS)
		return;
	va_start(args, format);
	vsnprintf(contents->findings[contents->nr_findings++], FINDING_SIZE,
		  format, args);
	va_end(args);
}

static bool overlaps_write(const struct content_search *search, u32 start,
			   u32 count)
{
	return start < search->end && (u64)start + count > search->lba;
}

/* What libblkid found; empty strings for nothing. */
struct signature {
	char table[16];
	char volume[64];
};

static void note_signature(blkid_probe probe, struct signature *signature)
{
	const char *type, *label = "";
	char safe[33];

	if (!blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL))
		snprintf(signature->table, sizeof(signature->table), "%s",
			 type);
	if (*signature->volume ||
	    blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
		return;
	blkid_probe_lookup_value(probe, "LABEL", &label, NULL);
	if (!*label || blkid_safe_string(label, safe, sizeof(safe)))
		*safe = '\0';
	snprintf(signature->volume, sizeof(signature->volume), "%s%s%s", type,
		 *safe ? ", label " : "", safe);
}

static struct signature identify(struct content_search *search, u32 start)
{
	u32 capacity = wd_capacity(&search->disk->geometry);
	struct signature signature = { 0 };
	blkid_probe probe;
	size_t i;

	if (start >= capacity)
		return signature;
	for (i = 0; i < ARRAY_SIZE(superblocks); i++)
		copy_sectors(search, (u64)start + superblocks[i].first,
			     superblocks[i].count);
	probe = blkid_new_probe();
	if (!probe ||
	    blkid_probe_set_device(probe, search->copy,
				   (blkid_loff_t)start * WD_SECTOR_SIZE, 0)) {
		problem_format(search->problem, STATUS_FAILED,
			       "cannot start libblkid");
		search->view.failed = true;
	} else {
		blkid_probe_enable_partitions(probe, true);
		while (!blkid_do_probe(probe))
			note_signature(probe, &signature);
	}
	blkid_free_probe(probe);
	return signature;
}

static void name_partitions(struct content_search *search,
			    const struct layout *layout)
{
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++) {
		const struct partition *partition = &layout->partitions[i];
		struct signature found = { 0 };

		if (!overlaps_write(search, partition->start,
				    partition->nr_sectors))
			continue;
		if (partition->kind != PARTITION_EXTENDED)
			found = identify(search, partition->start);
		if (partition->content) {
			add_finding(
				search->contents,
				"a volume that no table lists, at sector %u: %s",
				partition->start,
				*found.volume ? found.volume :
						partition->content);
			continue;
		}
		add_finding(search->contents,
			    "partition %u (%s, type %02x, %u KiB)%s%s",
			    partition->number,
			    partition_kind_names[partition->kind],
			    partition->type, partition->nr_sectors / 2,
			    *found.volume ? ": " : "", found.volume);
	}
}

/* libblkid knows more file systems; try it where a first one usually starts. */
static void name_orphans(struct content_search *search)
{
	const struct wd_geometry *geometry = &search->disk->geometry;
	u32 cylinder = geometry->heads * geometry->sectors;
	u32 starts[] = { 1, geometry->sectors, cylinder, 63, 2048 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(starts); i++) {
		struct signature found = identify(search, starts[i]);

		if (*found.volume && starts[i] < search->end) {
			add_finding(search->contents,
				    "a file system at sector %u: %s", starts[i],
				    found.volume);
			return;
		}
	}
}

/* Whether the write would hit a volume that a search has found. */
static bool hits_a_volume(const struct content_search *search,
			  const struct layout *layout)
{
	unsigned int i;

	for (i = 0; i < layout->nr_partitions; i++)
		if (overlaps_write(search, layout->partitions[i].start,
				   layout->partitions[i].nr_sectors))
			return true;
	return false;
}

static void find_lost_volumes(struct content_search *search,
			      struct layout *layout)
{
	const struct wd_geometry *geometry = &search->disk->geometry;
	const struct source source = { view_read_sector, &search->view };

	layout_search(layout, geometry, &source);
	if (!search->thorough || hits_a_volume(search, layout))
		return;
	search->only_fill = !view_shows_data(
		&search->view, (search->end - 1) / geometry->sectors + 1);
	if (search->only_fill)
		return;
	layout->nr_partitions = 0;
	search->view.whole_tracks = true;
	layout_scan(layout, geometry, search->end, &source);
	search->view.whole_tracks = false;
}

static void name_contents(struct content_search *search)
{
	struct contents *contents = search->contents;
	struct signature found = identify(search, 0);
	struct layout layout;
	bool has_table;

	layout_read(&layout,
		    &(struct source){ view_read_sector, &search->view });
	has_table = layout.nr_partitions &&
		    layout.partitions[0].kind != PARTITION_WHOLE_DISK;
	if (*found.volume)
		add_finding(contents, "a file system on the whole disk: %s",
			    found.volume);
	if (*found.table && (has_table ? !search->lba : !*found.volume))
		add_finding(contents, "a %s partition table", found.table);
	if (!layout.nr_partitions && !*found.volume)
		find_lost_volumes(search, &layout);
	if (has_table || !*found.volume)
		name_partitions(search, &layout);
	if (!layout.nr_partitions && !*found.volume)
		name_orphans(search);
	/* A format that was cut short leaves a blank start, and no data. */
	if (!layout.readable &&
	    !(search->view.starts_blank && search->only_fill))
		add_finding(contents,
			    "whatever sector 0 lists: it cannot be read");
}

/* Read from sector 1, such a disk shows none of its tables. */
static void name_numbering(struct content_search *search)
{
	int found = search->view.failed ?
			    0 :
			    track_has_sector_zero(search->disk, 0,
						  search->problem);

	search->view.failed |= found < 0;
	if (found > 0)
		add_finding(
			search->contents,
			"another machine's format, with sectors numbered from 0");
}

static void search_contents(struct content_search *search)
{
	struct contents *contents = search->contents;
	struct view *view = &search->view;

	view->locator = (struct locator){ .disk = search->disk,
					  .problem = search->problem };
	if (view_shows_ids(view,
			   geometry_chs(&search->disk->geometry, search->lba)
				   .cylinder))
		name_contents(search);
	else
		contents->no_ids = !view->lost;
	if (!contents->no_ids)
		name_numbering(search);
	if (view->lost)
		add_finding(contents,
			    "whatever lies where the heads lose their place");
}

/*
 * A small kernel may lack memfd_create(). Its /dev is in RAM, while its /tmp
 * may be missing, or on a file system that cannot keep an unlinked file.
 */
static int sparse_file(void)
{
	static const char *const folders[] = { "/dev", "/tmp" };
	int fd = memfd_create("sectors", MFD_CLOEXEC);
	char path[32];
	size_t i;

	for (i = 0; fd < 0 && i < ARRAY_SIZE(folders); i++) {
		snprintf(path, sizeof(path), "%s/wdtool.XXXXXX", folders[i]);
		fd = mkostemp(path, O_CLOEXEC);
		if (fd >= 0)
			unlink(path);
	}
	return fd;
}

int contents_read(const struct disk *disk, u32 lba, u32 count, bool thorough,
		  struct contents *contents, struct problem *problem)
{
	struct content_search *search = allocate(1, sizeof(*search), problem);
	off_t size = (off_t)wd_capacity(&disk->geometry) * WD_SECTOR_SIZE;
	int result;

	if (!search)
		return -1;
	search->disk = disk;
	search->copy = sparse_file();
	search->lba = lba;
	search->end = lba + count;
	search->thorough = thorough;
	search->contents = contents;
	search->problem = problem;
	contents->nr_findings = 0;
	contents->no_ids = false;
	if (search->copy < 0 || ftruncate(search->copy, size)) {
		result = failure(problem, "cannot make a file for libblkid: %s",
				 strerror(errno));
	} else {
		search_contents(search);
		result = search->view.failed ? -1 : 0;
	}
	if (search->copy >= 0)
		close(search->copy);
	free(search);
	return result;
}
