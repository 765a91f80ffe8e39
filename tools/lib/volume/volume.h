/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Partitions and file systems, on a drive or in an image. Any sector may be
 * missing or hold rubbish. Every address and count is in the disk's 512-byte
 * sectors, from the start of the disk.
 */
#ifndef LIB_VOLUME_H
#define LIB_VOLUME_H

#include "core/op.h"
#include "lib/drives/drives.h"

#define LAYOUT_MAX_PARTITIONS 40

struct source {
	/* Fill @sector with the bytes at @lba; false if they cannot be had. */
	bool (*read)(void *context, u32 lba, u8 *sector);
	void *context;
};

static inline bool source_read(const struct source *source, u32 lba, u8 *sector)
{
	return source->read(source->context, lba, sector);
}

/* The BIOS parameter block of a FAT boot sector, of DOS 2.0 or later. */
struct bpb {
	u16 bytes_per_sector; /* 512 to 8192; the next counts are in these */
	u8 sectors_per_cluster;
	u8 nr_fats;
	u16 reserved_sectors;
	u16 root_entries;
	u16 sectors_per_fat;
	u32 total_sectors;
	u16 sectors_per_track; /* these two may be 0 */
	u16 heads;
	char oem[9]; /* as on the disk: print it safely */
};

enum partition_kind {
	PARTITION_PRIMARY,
	PARTITION_EXTENDED, /* the container, which holds no file system */
	PARTITION_LOGICAL,
	PARTITION_DISK_MANAGER, /* one of Ontrack's 12 extra entries */
	PARTITION_WHOLE_DISK, /* a boot sector in place of a table */
	NR_PARTITION_KINDS
};

extern const char *const partition_kind_names[NR_PARTITION_KINDS];

struct partition {
	/* As Linux counts: slots 1-4, then logical drives; the rest follow. */
	unsigned int number;
	enum partition_kind kind;
	u8 type;
	bool active;
	u32 start; /* from the start of the disk; start + nr_sectors fits */
	u32 nr_sectors;
	struct chs last; /* as the table has it; sector 0 if it does not */
	bool has_bpb; /* only after layout_read_bpb() */
	struct bpb bpb;
};

struct layout {
	bool readable; /* sector 0 could be read */
	bool incomplete; /* a chain of logical drives broke, looped or ran on */
	unsigned int nr_partitions;
	struct partition partitions[LAYOUT_MAX_PARTITIONS];
};

/* Sector 0 alone: no logical drives. */
void layout_parse(struct layout *layout, const u8 *sector);

/* Sector 0 and the chain of logical drives; no boot sectors. */
void layout_read(struct layout *layout, const struct source *source);

/* If sector 0 was unreadable, look where DOS puts its first partition. */
void layout_guess(struct layout *layout, const struct wd_geometry *geometry,
		  const struct source *source);

/* Read the partition's boot sector. Returns partition->has_bpb. */
bool layout_read_bpb(struct partition *partition, const struct source *source);
bool bpb_parse(const u8 *sector, struct bpb *bpb);
/* The size of the file system, in the disk's own sectors. */
u32 bpb_disk_sectors(const struct bpb *bpb);

/* The partition with that number, or NULL. */
struct partition *layout_find(struct layout *layout, unsigned int number);

/* One past the last sector of any partition; 0 if there is none. */
u32 layout_end(const struct layout *layout);

/* The heads and sectors that the partitioner assumed; false if none show. */
bool layout_shape(const struct layout *layout, unsigned int *heads,
		  unsigned int *sectors);

enum sector_use {
	USE_OUTSIDE, /* of the volume, or past its last block */
	USE_METADATA, /* boot sector, tables and root directory */
	USE_FREE,
	USE_ALLOCATED,
	USE_BAD, /* the file system has marked it */
	USE_UNKNOWN, /* that part of the table could not be read */
};

enum file_kind {
	FILE_REGULAR,
	FILE_DIRECTORY,
	FILE_METADATA, /* the boot sector and the tables; it has no path */
	NR_FILE_KINDS
};

extern const char *const file_kind_names[NR_FILE_KINDS];

struct file {
	/*
	 * "/DOS/FORMAT.COM", in UTF-8, with '?' for a control character or a
	 * slash in a name. It may hold quotes, '<' and '&'.
	 */
	const char *path;
	enum file_kind kind;
	u32 size; /* bytes; 0 for a directory */
	/*
	 * Its chain ends early, loops, joins an earlier file's, or runs into a
	 * missing part of the table. The extents stop there.
	 */
	bool broken;

	/* The file system's own: where the next extent is */
	u32 cluster, lba, sectors_left;
};

struct volume {
	const struct fs_ops *fs;
	const struct partition *partition;
	struct source source; /* the caller may change it */
	u32 end; /* one past the last block */
	unsigned int block_sectors;
};

typedef void want_fn(void *context, u32 lba, u32 nr_sectors);
typedef void file_fn(void *context, const struct volume *volume,
		     struct file *file);

/* What each file system supplies. Time is linear in the size of the volume. */
struct fs_ops {
	/* NULL if @partition holds something else. */
	struct volume *(*open)(struct partition *partition,
			       const struct source *source);
	void (*close)(struct volume *volume);

	/* Read the tables that use() needs; returns the sectors still missing. */
	unsigned int (*load)(struct volume *volume);
	enum sector_use (*use)(const struct volume *volume, u32 lba);

	/*
	 * For a caller who fetches sectors in an order of its own. Each call
	 * names more of the tables and directories, and reads those of the call
	 * before. False when there are no more; the tables are loaded by then.
	 */
	bool (*explore)(struct volume *volume, want_fn *want, void *context);

	/* Visit the metadata, the root, and all that can be reached from it. */
	void (*walk)(struct volume *volume, file_fn *visit, void *context);
	/*
	 * The file's next run of adjacent sectors, without the slack after its
	 * last byte; false at the end. A copy of @file iterates by itself.
	 */
	bool (*next_extent)(const struct volume *volume, struct file *file,
			    u32 *lba, u32 *nr_sectors);
};

/* Open each partition that holds a known file system. Returns how many did. */
unsigned int volumes_visit(struct layout *layout, const struct source *source,
			   void (*visit)(void *context, struct volume *volume),
			   void *context);

#endif
