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

#define LAYOUT_MAX_PARTITIONS 64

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
	u8 media;
	u32 hidden_sectors;
	char oem[9]; /* as on the disk: print it safely */
};

enum partition_kind {
	PARTITION_PRIMARY,
	PARTITION_EXTENDED, /* the container, which holds no file system */
	PARTITION_LOGICAL,
	PARTITION_DISK_MANAGER, /* one of Ontrack's 12 extra entries */
	PARTITION_WHOLE_DISK, /* a boot sector in place of a table */
	PARTITION_EXTRA, /* entries 5 to 8 of AST and NEC DOS, and SpeedStor */
	PARTITION_MINIX, /* a subpartition */
	PARTITION_BSD, /* an entry of a disk label; its type is the label's */
	PARTITION_DIVISION, /* of Xenix and SCO Unix */
	PARTITION_FOUND, /* no table lists it; its type is the usual one */
	NR_PARTITION_KINDS
};

extern const char *const partition_kind_names[NR_PARTITION_KINDS];

enum bpb_origin {
	BPB_READ,
	BPB_INFERRED, /* the tables and directories allow no other */
	BPB_GUESSED,
	NR_BPB_ORIGINS
};

extern const char *const bpb_origin_names[NR_BPB_ORIGINS];

struct partition {
	/* As Linux counts: slots 1-4, then logical drives; the rest follow. */
	unsigned int number;
	enum partition_kind kind;
	u8 type;
	bool active;
	u32 start; /* from the start of the disk; start + nr_sectors fits */
	u32 nr_sectors;
	struct chs last; /* as the table has it; sector 0 if it does not */
	/* The sector and byte of its entry in a DOS table; 0 and 0 if none. */
	u32 table_lba;
	u16 table_offset;
	bool divided; /* other partitions lie inside it */
	bool nested; /* it lies inside such a one */
	const char *content; /* what a search found there: "FAT", "minix" */
	/* Where Xenix would list its bad tracks, or 0; and the disk's shape. */
	u32 bad_tracks_lba;
	u8 heads, sectors;
	bool has_bpb; /* only after layout_read_bpb() or a search */
	enum bpb_origin bpb_origin;
	struct bpb bpb;
};

static inline bool partition_is_container(const struct partition *partition)
{
	return partition->kind == PARTITION_EXTENDED || partition->divided;
}

static inline u32 partition_end(const struct partition *partition)
{
	return partition->start + partition->nr_sectors;
}

/* "FAT16", "Xenix root", "4.2BSD"; NULL for a type that is not known. */
const char *partition_type_name(const struct partition *partition);

/* Encode the 16 bytes of a table's entry, whose start counts from @base. */
void partition_put(u8 *entry, const struct partition *partition, u32 base,
		   const struct wd_geometry *geometry);

struct layout {
	bool readable; /* sector 0 could be read */
	bool incomplete; /* a chain of logical drives broke, looped or ran on */
	unsigned int nr_partitions;
	struct partition partitions[LAYOUT_MAX_PARTITIONS];
};

/* Sector 0 alone: no logical drives. */
void layout_parse(struct layout *layout, const u8 *sector);

/* Sector 0, logical drives, and the tables inside Unix partitions. */
void layout_read(struct layout *layout, const struct source *source);

/*
 * After layout_read(): where a table is unreadable, wiped or broken, look for
 * volumes at the usual places. That takes about 40 reads, and 20 more for each
 * that is found; a sound DOS table takes none.
 */
void layout_search(struct layout *layout, const struct wd_geometry *geometry,
		   const struct source *source);

/*
 * The same for an image: look at every track, or at every sector if @geometry
 * is unset, and work out the figures of lost boot sectors.
 */
void layout_scan(struct layout *layout, const struct wd_geometry *geometry,
		 u32 nr_sectors, const struct source *source);

/* Read the partition's boot sector. Returns partition->has_bpb. */
bool layout_read_bpb(struct partition *partition, const struct source *source);
bool bpb_parse(const u8 *sector, struct bpb *bpb);
/* Write the figures, but not the OEM name, into a boot sector. */
void bpb_put(u8 *sector, const struct bpb *bpb);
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
	FILE_METADATA, /* boot sector, superblock and tables; it has no path */
	FILE_SYMLINK,
	FILE_DEVICE,
	FILE_SPECIAL, /* a pipe, a socket, or one of Xenix's named objects */
	FILE_UNKNOWN, /* only its name is left */
	NR_FILE_KINDS
};

extern const char *const file_kind_names[NR_FILE_KINDS];

enum extent_kind {
	EXTENT_DATA,
	EXTENT_GUESSED, /* the data is likely, but not known, to lie here */
	EXTENT_HOLE, /* zeros that take no room; it has no LBA */
	EXTENT_INDEX, /* a list of the file's blocks; it has no offset */
};

/* A run of adjacent sectors, without the slack after a file's last byte. */
struct extent {
	enum extent_kind kind;
	u32 offset; /* in the file, in sectors */
	u32 lba;
	u32 nr_sectors;
};

#define MAX_FILE_DEPTH 128

/* Valid during a visit. */
struct file {
	/*
	 * "/DOS/FORMAT.COM", with '?' for a control character or a slash in a
	 * name. It is UTF-8 on FAT, and elsewhere the disk's bytes. It may hold
	 * quotes, '<' and '&', and two files may have the same.
	 */
	const char *path;
	unsigned int depth; /* the root has 0 */
	enum file_kind kind;
	u32 size; /* bytes; 0 for a directory */
	/* By rising offset. What none of them covers has no known place. */
	const struct extent *extents;
	size_t nr_extents;
	const u8 *text; /* of a link so short that its inode holds it */
	/*
	 * Its chain or its list of blocks ends early, loops, joins another
	 * file's, or runs into a missing sector.
	 */
	bool broken;
	bool doubtful; /* its entry or inode may be wrong, and so all of it */
	bool deleted;
	bool overwritten; /* deleted, and its first cluster is in use again */
	bool repeat; /* a further name of an inode; it comes without extents */
	const char *container; /* "Stacker": it holds a compressed drive */

	u32 inode; /* on FAT, the first cluster */
	u16 mode; /* the permissions */
	u16 nr_links; /* 0 on FAT */
	u32 uid, gid;
	int64_t mtime; /* seconds since 1970, or NO_TIME */
};

#define NO_TIME INT64_MIN

/* How far a walk goes beyond what the file system's own driver would show. */
struct salvage {
	/* The best reading of a sector that the source does not have. */
	struct source guesses;
	bool deleted; /* visit deleted FAT files too */
};

struct volume {
	const struct fs_ops *fs;
	const char *name; /* "FAT16", "minix", "xenix" */
	const struct partition *partition;
	struct source source; /* the caller may change it */
	/*
	 * If set, a walk also uses long names, best readings, likely chains and
	 * orphans. That reads much, and is for images.
	 */
	const struct salvage *salvage;
	u32 end; /* one past the last block */
	unsigned int block_sectors;
	u32 nr_inodes; /* they are numbered from 1; FAT has none */
	bool local_time; /* its times are a wall clock's, counted as if UTC */
	bool doubtful; /* its layout is a guess, and so is every file */
	bool incomplete; /* after a walk: some names could not be read */
};

typedef void want_fn(void *context, u32 lba, u32 nr_sectors);
typedef void file_fn(void *context, const struct volume *volume,
		     const struct file *file);

enum mend_reason {
	MEND_OTHER_FAT,
	MEND_BACKUP,
	MEND_READING,
	MEND_TABLE,
	MEND_BOOT_SECTOR,
	MEND_FAT,
	MEND_DIRECTORY,
	NR_MEND_REASONS
};

/* Takes the sectors of a working copy; a later one replaces an earlier. */
struct mender {
	struct wd_geometry geometry; /* only its heads and sectors count */
	u32 nr_sectors;
	void (*put)(void *context, u32 lba, const u8 *sector,
		    enum mend_reason reason);
	void *context;
};

/* Supply the tables that would list what a search has added to @layout. */
void layout_mend(const struct layout *layout, const struct source *source,
		 const struct source *guesses, const struct mender *mender);

/* What each file system supplies. Time is linear in the size of the volume. */
struct fs_ops {
	/*
	 * Whether a volume starts with the four sectors at @head. If so, set
	 * the partition's content, type and size.
	 */
	bool (*recognise)(const u8 *head, struct partition *partition);

	/* NULL if @partition holds something else. @salvage may be NULL. */
	struct volume *(*open)(struct partition *partition,
			       const struct source *source,
			       const struct salvage *salvage);
	void (*close)(struct volume *volume);

	/*
	 * Read the tables that use() needs; returns the sectors still missing.
	 * Free space shows on a Unix volume only once it has been explored.
	 */
	unsigned int (*load)(struct volume *volume);
	enum sector_use (*use)(const struct volume *volume, u32 lba);

	/*
	 * For a caller who fetches sectors in an order of its own. Each call
	 * names more of the tables and directories, and reads those of the call
	 * before. False when there are no more; the tables are loaded by then.
	 */
	bool (*explore)(struct volume *volume, want_fn *want, void *context);

	/* Visit the metadata, then the root; a directory before its files. */
	void (*walk)(struct volume *volume, file_fn *visit, void *context);

	/*
	 * Supply what a salvaged volume lacks for its own driver to accept it.
	 * It may be NULL. False if memory is short.
	 */
	bool (*mend)(struct volume *volume, const struct mender *mender);
};

typedef void volume_fn(void *context, struct volume *volume);

/* Open each partition that holds a known file system. Returns how many did. */
unsigned int volumes_visit(struct layout *layout, const struct source *source,
			   volume_fn *visit, void *context);
unsigned int volumes_salvage(struct layout *layout, const struct source *source,
			     const struct salvage *salvage, volume_fn *visit,
			     void *context);

typedef void owner_fn(void *context, unsigned int index,
		      const struct volume *volume, const struct file *file);

/* Tell @found what owns each of @lbas, which rise; free sectors get no call. */
void volumes_find_owners(struct layout *layout, const struct source *source,
			 const u32 *lbas, unsigned int count, owner_fn *found,
			 void *context);

/* refit/: a DOS disk laid out anew, for another geometry and around flaws */

struct refit_target {
	struct wd_geometry geometry;
	unsigned int cylinders; /* that DOS can use */
	unsigned int
		grow_to; /* cylinders that the last volume may grow to fill */
	const u8 *flaws; /* a bit for each sector, the lowest first */
};

bool refit_has_flaw(const struct refit_target *target, u32 lba, u32 count);

struct refit_volume {
	struct partition old, placed;
	unsigned int bits; /* of a FAT entry */
	unsigned int cluster_sectors;
	unsigned int nr_clusters, nr_used, nr_moved, nr_bad;
};

struct refit {
	unsigned int nr_volumes;
	struct refit_volume volumes[LAYOUT_MAX_PARTITIONS];
	unsigned int cylinders; /* up to the end of the last volume */

	/* private */
	struct source source;
	struct wd_geometry geometry;
	u8 old_table[WD_SECTOR_SIZE];
	unsigned int extended_number;
	struct moved_fat *fats;
};

/*
 * Read a disk of @nr_sectors. Call refit_close() whatever the result. This and
 * refit_plan() refuse with a clause that calls that disk "it".
 */
int refit_open(struct refit *refit, const struct source *source, u32 nr_sectors,
	       struct problem *problem);
void refit_close(struct refit *refit);

/* May be called again, with more flaws. */
int refit_plan(struct refit *refit, const struct refit_target *target,
	       struct problem *problem);

/* A struct source for the new disk, once it is planned. */
bool refit_read(void *refit, u32 lba, u8 *sector);

#endif
