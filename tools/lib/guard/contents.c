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

#include "lib/guard/guard.h"

#define MAX_FAILURES 3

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
	bool saw_ids;
	bool failed; /* with @problem set */
	struct contents *contents;
	struct problem *problem;
	u8 data[WD_TRACK_BYTES];
};

/* Returns the sectors that are now in search->data. */
static u64 read_part(struct content_search *search, unsigned int track,
		     u64 sectors)
{
	struct wd_op op = track_op(search->disk, WD_OP_READ, track, sectors);
	struct track_results results = { 0 };

	search->failed = search->failed ||
			 track_read(search->disk, track, sectors, MAX_FAILURES,
				    search->data, &results, search->problem);
	search->saw_ids |= results.ids != 0;
	op.sectors &= ~results.clean;
	/* Recovery is slow, and wasted on a blank track. */
	if (search->failed || !op.sectors || (!results.ids && track))
		return results.clean;

	op.policy = WD_POLICY_NORMAL;
	op.max_failures = results.ids ? 0 : 1;
	search->failed = dev_run(search->disk->dev, &op, search->data,
				 search->problem) != 0;
	track_results_add(&results, op.result, op.sectors);
	search->saw_ids |= results.good != 0;
	return results.good;
}

static void keep(struct content_search *search, u32 lba, const u8 *sector)
{
	if (pwrite(search->copy, sector, WD_SECTOR_SIZE,
		   (off_t)lba * WD_SECTOR_SIZE) == WD_SECTOR_SIZE)
		return;
	problem_format(search->problem, STATUS_FAILED,
		       "cannot copy sectors for libblkid: %s", strerror(errno));
	search->failed = true;
}

/* Returns how many of the sectors were read. */
static unsigned int copy_sectors(struct content_search *search, u64 lba,
				 u32 count)
{
	unsigned int per_track = search->disk->geometry.sectors;
	u32 capacity = wd_capacity(&search->disk->geometry);
	u64 end = lba + count < capacity ? lba + count : capacity;
	unsigned int sector, copied = 0;

	while (lba < end && !search->failed) {
		unsigned int track = lba / per_track;
		u64 wanted = 0, got;

		for (; lba < end && lba / per_track == track; lba++)
			wanted |= WD_SECTOR_BIT(lba % per_track + 1);
		got = read_part(search, track, wanted);
		wd_for_each_sector(sector, got)
			keep(search, track * per_track + sector - 1,
			     wd_sector_data(search->data, sector));
		copied += wd_count_bits(got);
	}
	return copied;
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
		search->failed = true;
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
		add_finding(search->contents,
			    "partition %u (%s, type %02x, %u KiB)%s%s",
			    partition->number,
			    partition_kind_names[partition->kind],
			    partition->type, partition->nr_sectors / 2,
			    *found.volume ? ": " : "", found.volume);
	}
}

/* Where partitioners put the first volume, in case the table is lost. */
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

static void name_contents(struct content_search *search)
{
	struct contents *contents = search->contents;
	struct signature found = identify(search, 0);
	struct disk_reader reader = { search->disk, search->problem,
				      search->failed, 0 };
	struct layout layout;
	bool has_table;

	layout_read(&layout, &(struct source){ disk_read_sector, &reader });
	search->failed |= reader.failed;
	has_table = layout.nr_partitions &&
		    layout.partitions[0].kind != PARTITION_WHOLE_DISK;
	if (*found.volume)
		add_finding(contents, "a file system on the whole disk: %s",
			    found.volume);
	if (*found.table && (has_table ? !search->lba : !*found.volume))
		add_finding(contents, "a %s partition table", found.table);
	if (has_table || !*found.volume)
		name_partitions(search, &layout);
	if (!has_table && !*found.volume)
		name_orphans(search);
	if (!layout.readable && search->saw_ids)
		add_finding(contents,
			    "whatever sector 0 lists: it cannot be read");
	contents->no_ids = !search->saw_ids;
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

int contents_read(const struct disk *disk, u32 lba, u32 count,
		  struct contents *contents, struct problem *problem)
{
	struct content_search search = {
		.disk = disk,
		.copy = sparse_file(),
		.lba = lba,
		.end = lba + count,
		.contents = contents,
		.problem = problem,
	};
	off_t size = (off_t)wd_capacity(&disk->geometry) * WD_SECTOR_SIZE;

	contents->nr_findings = 0;
	if (search.copy < 0 || ftruncate(search.copy, size)) {
		problem_format(problem, STATUS_FAILED,
			       "cannot make a file for libblkid: %s",
			       strerror(errno));
		search.failed = true;
	} else {
		name_contents(&search);
	}
	if (search.copy >= 0)
		close(search.copy);
	return search.failed ? -1 : 0;
}
