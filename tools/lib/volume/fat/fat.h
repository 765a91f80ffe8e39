/* SPDX-License-Identifier: GPL-2.0-only */
/* FAT12 and FAT16, behind struct fs_ops. Memory is at most 300 KiB. */
#ifndef LIB_VOLUME_FAT_FAT_H
#define LIB_VOLUME_FAT_FAT_H

#include "lib/volume/volume.h"

#define FAT_MAX_DEPTH	   32
#define MAX_FAT12_CLUSTERS 4084

struct fat {
	struct volume volume;
	/* In this order on the disk; metadata is all before @data_start. */
	u32 start;
	u32 table_start;
	u32 root_start;
	u32 data_start;
	u32 table_sectors; /* of each copy */
	unsigned int nr_tables;
	unsigned int nr_clusters; /* they are numbered from 2 */
	unsigned int bits; /* 12 or 16 */

	u8 *table, *claimed;
	bool loaded[256];
	u16 *queue;
	unsigned int nr_queued, nr_explored, rounds, stage;
};

extern const struct fs_ops fat_fs;

/* Like layout_read_bpb(), but it can do without the boot sector. */
bool fat_find_bpb(struct partition *partition, const struct source *source);

/*
 * Reads nothing. False if @partition has no BPB (see layout_read_bpb()), is not
 * FAT12 or FAT16, or memory is short. Call fat_close() after success.
 */
bool fat_open(struct fat *fat, const struct partition *partition,
	      const struct source *source);
void fat_close(struct fat *fat);

/*
 * Read the table, each sector from the first copy that has it. A later call
 * tries again for what is missing. Returns how many sectors still are.
 */
unsigned int fat_load(struct fat *fat);

/* In constant time. */
enum sector_use fat_use(const struct fat *fat, u32 lba);

/*
 * Read the directories that the call before found (the first reads the root),
 * and return how many new clusters were passed to @want. fat_load() and
 * fat_walk() start the search afresh.
 */
unsigned int fat_explore(struct fat *fat, want_fn *want, void *context);

/* If directory sectors are missing, tell @want where their children may be. */
void fat_find_orphans(struct fat *fat, want_fn *want, void *context);

/*
 * Visit all that can be reached from the root. Returns the number of directory
 * sectors that were missing or lay below FAT_MAX_DEPTH.
 */
unsigned int fat_walk(struct fat *fat, file_fn *visit, void *context);
bool fat_next_extent(const struct volume *volume, struct file *file, u32 *lba,
		     u32 *nr_sectors);

static inline const struct fat *fat_of(const struct volume *volume)
{
	return (const struct fat *)volume;
}

#define FIRST_CLUSTER 2

static inline u32 fat_cluster_lba(const struct fat *fat, unsigned int cluster)
{
	return fat->data_start +
	       (cluster - FIRST_CLUSTER) * fat->volume.block_sectors;
}

/* The table's entry, with FAT12's special values widened to 16 bits. */
unsigned int fat_entry(const struct fat *fat, unsigned int cluster);

/*
 * Follow a chain for at most @limit clusters, claiming each. No cluster can be
 * claimed twice, which ends loops and cross-links and keeps the time linear.
 * Returns how many were claimed; @ended tells if the last is marked as such.
 */
unsigned int fat_claim_chain(struct fat *fat, unsigned int cluster,
			     unsigned int limit, bool *ended);
void fat_forget_claims(struct fat *fat);

#endif
