/* SPDX-License-Identifier: GPL-2.0-only */
/* What DOS left on a disk: partition tables and boot sectors. */
#ifndef LIB_LAYOUT_H
#define LIB_LAYOUT_H

#include "core/op.h"
#include "lib/drives/drives.h"

#define LAYOUT_MAX_PARTITIONS 40

/* Fill @sector with the 512 bytes at @lba; false if they cannot be had. */
typedef bool read_sector_fn(void *context, u32 lba, u8 *sector);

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
void layout_read(struct layout *layout, read_sector_fn *reader, void *context);

/* Read the partition's boot sector. Returns partition->has_bpb. */
bool layout_read_bpb(struct partition *partition, read_sector_fn *reader,
		     void *context);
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

#endif
