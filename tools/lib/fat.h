/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * FAT12 and FAT16 on a damaged disk: what each sector is used for, and by which
 * file. Any sector may be missing or hold rubbish. Time is linear in the size
 * of the volume, and memory is at most 300 KiB. Every address and count is in
 * the disk's 512-byte sectors, from the start of the disk.
 */
#ifndef LIB_FAT_H
#define LIB_FAT_H

#include "lib/layout.h"

#define FAT_MAX_DEPTH 32

enum fat_use {
	FAT_OUTSIDE, /* of the volume, or past its last cluster */
	FAT_METADATA, /* boot sector, tables and root directory */
	FAT_FREE,
	FAT_ALLOCATED,
	FAT_BAD, /* DOS marked the cluster */
	FAT_UNKNOWN, /* no copy of that part of the table could be read */
};

struct fat {
	/* In this order on the disk; metadata is all before @data_start. */
	u32 start;
	u32 table_start;
	u32 root_start;
	u32 data_start;
	u32 end; /* one past the last cluster */
	u32 table_sectors; /* of each copy */
	unsigned int nr_tables;
	unsigned int cluster_sectors;
	unsigned int nr_clusters; /* they are numbered from 2 */
	unsigned int bits; /* 12 or 16 */

	/* private */
	read_sector_fn *reader;
	void *context;
	u8 *table, *claimed;
	bool loaded[256];
	u16 *queue;
	unsigned int nr_queued, nr_explored, rounds;
};

/*
 * Reads nothing. False if @partition has no BPB (see layout_read_bpb()), is not
 * FAT12 or FAT16, or memory is short. Call fat_close() after success.
 */
bool fat_open(struct fat *fat, const struct partition *partition,
	      read_sector_fn *reader, void *context);
void fat_close(struct fat *fat);

/*
 * Read the table, each sector from the first copy that has it. A later call
 * tries again for what is missing. Returns how many sectors still are.
 */
unsigned int fat_load(struct fat *fat);

/* In constant time. */
enum fat_use fat_use(const struct fat *fat, u32 lba);

/*
 * Find the subdirectories, a level at a time, for a caller who wants to fetch
 * them in an order of its own:
 *
 *	fetch the metadata; fat_load(fat);
 *	while (fat_explore(fat, want, context))
 *		fetch what want() was told;
 *
 * Each call reads the directories of the call before (the first reads the
 * root), and returns how many new clusters it passed to @want. fat_load() and
 * fat_walk() start the search afresh.
 */
typedef void fat_want_fn(void *context, u32 lba, u32 nr_sectors);
unsigned int fat_explore(struct fat *fat, fat_want_fn *want, void *context);

struct fat_file {
	/*
	 * "/DOS/FORMAT.COM": short names, from code page 437 to UTF-8, with '?'
	 * for a control character or a slash. It may hold quotes, '<' and '&'.
	 */
	const char *path;
	u32 size; /* bytes; 0 for a directory */
	bool is_directory;
	/*
	 * Its chain ends early, loops, joins an earlier file's, or runs into a
	 * missing part of the table. The extents stop there.
	 */
	bool broken;

	/* private */
	unsigned int cluster;
	u32 sectors_left;
};

/*
 * Visit every file and subdirectory that can be reached from the root; @file
 * is valid during the visit. Returns the number of directory sectors that were
 * missing or lay below FAT_MAX_DEPTH, whose files were not visited.
 */
typedef void fat_visit_fn(void *context, const struct fat *fat,
			  struct fat_file *file);
unsigned int fat_walk(struct fat *fat, fat_visit_fn *visit, void *context);

/*
 * The file's next run of adjacent sectors, without the slack after its last
 * byte; false at the end. A copy of @file iterates by itself.
 */
bool fat_next_extent(const struct fat *fat, struct fat_file *file, u32 *lba,
		     u32 *nr_sectors);

#endif
