/* SPDX-License-Identifier: GPL-2.0-only */
/* FAT12 and FAT16, behind struct fs_ops. */
#ifndef LIB_VOLUME_FAT_FAT_H
#define LIB_VOLUME_FAT_FAT_H

#include "lib/volume/walk.h"

#define FAT_MAX_DEPTH	   32
#define MAX_FAT12_CLUSTERS 4084
#define MAX_FAT16_CLUSTERS 65524
#define MAX_TABLE_SECTORS  256
#define FIRST_CLUSTER	   2

/* Entries of the table, as fat_entry() returns them */
#define ENTRY_FREE    0
#define ENTRY_BAD     0xfff7
#define ENTRY_LAST    0xfff8 /* and above */
#define ENTRY_UNKNOWN 0x10000

/* Entries of a directory */
#define DIRENT_SIZE	    32
#define NAME_END	    0x00
#define NAME_DELETED	    0xe5
#define ATTRIBUTE_READ_ONLY 0x01
#define ATTRIBUTE_VOLUME    0x08 /* the parts of long names have it too */
#define ATTRIBUTE_LONG_NAME 0x0f
#define ATTRIBUTE_DIRECTORY 0x10
#define ATTRIBUTE_UNUSED    0xc0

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

	u8 *table;
	u8 quality[MAX_TABLE_SECTORS]; /* of each of its sectors */
	/* By cluster. The last two are known after a first, silent walk. */
	u8 *claimed; /* by a file of this walk */
	u8 *owned; /* a sound entry leads there, or any entry starts there */
	u8 *shared; /* two entries lead there, or the copies disagree on it */
	u32 budget; /* clusters that guesses may still look at */
	u16 *queue;
	unsigned int nr_queued, nr_explored, rounds, stage;
};

extern const struct fs_ops fat_fs;

/* Like layout_read_bpb(), but it can do without the boot sector. */
bool fat_find_bpb(struct partition *partition, const struct source *source);

/*
 * Work out the BPB from the tables and directories; that reads much. Unless
 * @sized, the partition's size is only an upper bound, and is set here.
 */
bool fat_infer_bpb(struct partition *partition, bool sized,
		   const struct source *source);

/* Of one table, as DOS would make it for clusters of @cluster sectors. */
u32 fat_usual_table_sectors(u32 nr_sectors, unsigned int cluster);

u8 fat_partition_type(const struct bpb *bpb);

/* Whether @sector starts as a table does, and whether a volume has such a one. */
bool fat_starts_table(const u8 *sector);
bool fat_has_table(const struct partition *partition,
		   const struct source *source);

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
 * Visit all that lies below the root. Returns the number of directory sectors
 * that were missing or lay too deep.
 */
unsigned int fat_walk(struct fat *fat, file_fn *visit, void *context);

bool fat_mend(struct volume *volume, const struct mender *mender);

static inline const struct fat *fat_of(const struct volume *volume)
{
	return (const struct fat *)volume;
}

static inline u32 fat_cluster_lba(const struct fat *fat, unsigned int cluster)
{
	return fat->data_start +
	       (cluster - FIRST_CLUSTER) * fat->volume.block_sectors;
}

/* The table's entry, with FAT12's special values widened to 16 bits. */
unsigned int fat_entry(const struct fat *fat, unsigned int cluster);

/* The same, but from a best reading if there is nothing better. */
unsigned int fat_likely_entry(const struct fat *fat, unsigned int cluster);
/* Set an entry in @table, the bytes of a FAT with entries of @bits. */
void fat_put_entry(u8 *table, unsigned int bits, unsigned int cluster,
		   unsigned int value);

static inline bool fat_is_cluster(const struct fat *fat, unsigned int cluster)
{
	return cluster >= FIRST_CLUSTER &&
	       cluster < FIRST_CLUSTER + fat->nr_clusters;
}

static inline bool fat_ends_chain(unsigned int entry)
{
	return entry >= ENTRY_LAST && entry != ENTRY_UNKNOWN;
}

unsigned int fat_table_sectors(unsigned int nr_clusters, unsigned int bits);
/* Of each copy; a table may be longer than its clusters need. */
unsigned int fat_used_table_sectors(const struct fat *fat);
size_t fat_bitmap_size(const struct fat *fat);

/*
 * A walk lets only one file claim a cluster, which ends loops and cross-links
 * and keeps the time linear. False if @cluster is taken, or is none.
 */
bool fat_claim(struct fat *fat, unsigned int cluster);
void fat_forget_claims(struct fat *fat);

/* copies.c */

/* After fat_load(): where the copies differ, take the better, or doubt both. */
void fat_compare_copies(struct fat *fat);
/* Of two copies of the table's sector @i: whether @sector is clearly wrong. */
bool fat_copy_is_worse(const struct fat *fat, unsigned int i, const u8 *sector,
		       const u8 *other);

/* entries.c: what the 32 bytes of a directory entry say */

static inline unsigned int dirent_cluster(const u8 *entry)
{
	return get_le16(entry + 26);
}

/* Whether it is a file's or a subdirectory's, deleted or not. */
bool dirent_is_file(const u8 *entry);
/* Whether DOS could have written it. */
bool dirent_is_plausible(const u8 *entry);
/* Whether @sector has entries, all plausible, and then nothing. */
bool fat_looks_like_directory(const u8 *sector);
/* Whether @sector is the first of a directory that starts at @cluster. */
bool fat_starts_directory(const u8 *sector, unsigned int cluster);
struct file dirent_file(const u8 *entry);

#define LONG_NAME_UNITS 260

/* The parts of a long name, which come before the file's entry. */
struct long_name {
	u16 units[LONG_NAME_UNITS + 1];
	u8 next; /* 1 once it is whole, 0 if there is none */
	u8 checksum;
};

void long_name_add(struct long_name *name, const u8 *entry);
/* To UTF-8; returns the length. Without @long_name, as plain DOS shows it. */
size_t dirent_name(const u8 *entry, const struct long_name *long_name,
		   char name[WALK_MAX_NAME]);

/* chains.c: add the clusters of @file, which has an entry's facts, to @walk. */
void fat_map_file(struct fat *fat, struct walk *walk, struct file *file);

/* directory.c, for orphans.c */

struct dir_walk {
	struct walk walk;
	struct fat *fat;
	unsigned int nr_missing;
	struct long_name long_name;
};

/* Map and visit @file, which the walk has entered, and all below it. */
void fat_visit_file(struct dir_walk *search, struct file *file);
void fat_visit_orphans(struct dir_walk *search);

#endif
