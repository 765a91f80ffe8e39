// SPDX-License-Identifier: GPL-2.0-only
/*
 * The figures of a FAT volume that has lost its boot sector. The tables and the
 * root directory are found by how they start. Each size of root and cluster is
 * then tried against the root's entries: a file's size must match its chain,
 * and a subdirectory must be where its entry says.
 */
#include <limits.h>

#include "lib/volume/fat/fat.h"

#define MAX_RESERVED	   64
#define MAX_TABLE	   (MAX_TABLE_SECTORS + MAX_RESERVED)
#define USUAL_ROOT_SECTORS 32
#define MAX_ROOT_SECTORS   128
#define MAX_BLIND_CLUSTERS 512 /* looked at where the table is lost */
#define DIRECTORY_SCORE	   16
#define ENTRIES_PER_SECTOR (WD_SECTOR_SIZE / DIRENT_SIZE)

struct inference {
	const struct source *source;
	struct partition partition; /* with the figures that are on trial */
	bool sized;
	u32 limit; /* the partition's size, or the most that it can be */
	u32 root; /* like the next, in sectors from the volume's start */
	u32 root_end; /* the first that is neither entries nor zeros, or 0 */
	bool root_end_sure; /* no sector before that one is missing */
	struct bpb best;
	int best_score, second_score;
	bool best_sure;
};

struct evidence {
	unsigned int nr_files, nr_directories, nr_conflicts;
};

static bool read_at(const struct inference *inference, u32 at, u8 *sector)
{
	return source_read(inference->source, inference->partition.start + at,
			   sector);
}

/* An image without a map has zeros where a sector was lost. */
static bool may_start_table(const struct inference *inference, u32 at)
{
	u8 sector[WD_SECTOR_SIZE];

	return !read_at(inference, at, sector) || sector_is_blank(sector) ||
	       fat_starts_table(sector);
}

static void check_entry(struct fat *fat, const u8 *entry,
			struct evidence *evidence)
{
	const struct file file = dirent_file(entry);
	unsigned int cluster = file.inode, size = fat->volume.block_sectors;
	u32 left = (sectors_for(file.size) + size - 1) / size;
	u8 sector[WD_SECTOR_SIZE];

	if (file.kind == FILE_DIRECTORY) {
		bool placed = fat_is_cluster(fat, cluster);

		if (placed &&
		    !source_read(&fat->volume.source,
				 fat_cluster_lba(fat, cluster), sector))
			return;
		if (placed && fat_starts_directory(sector, cluster))
			evidence->nr_directories++;
		else
			evidence->nr_conflicts++;
		return;
	}
	if (!left)
		return;
	for (; left && fat_claim(fat, cluster); left--)
		cluster = fat_entry(fat, cluster);
	if (!left && fat_ends_chain(cluster))
		evidence->nr_files++;
	else if (cluster != ENTRY_UNKNOWN)
		evidence->nr_conflicts++;
}

/* Where the root is lost, a subdirectory still tells its own place. */
static void check_clusters(const struct fat *fat, struct evidence *evidence)
{
	u8 sector[WD_SECTOR_SIZE];
	unsigned int cluster;

	for (cluster = FIRST_CLUSTER + 1;
	     fat_is_cluster(fat, cluster) && evidence->nr_directories < 2;
	     cluster++)
		if ((fat_ends_chain(fat_entry(fat, cluster)) ||
		     (cluster < MAX_BLIND_CLUSTERS &&
		      fat_entry(fat, cluster) == ENTRY_UNKNOWN)) &&
		    source_read(&fat->volume.source,
				fat_cluster_lba(fat, cluster), sector) &&
		    fat_starts_directory(sector, cluster))
			evidence->nr_directories++;
}

static struct evidence check_root(struct fat *fat)
{
	struct evidence evidence = { 0 };
	u8 sector[WD_SECTOR_SIZE];
	const u8 *entry;
	u32 lba;

	fat_load(fat);
	for (lba = fat->root_start; lba < fat->data_start; lba++) {
		if (!source_read(&fat->volume.source, lba, sector))
			continue;
		for (entry = sector; entry < sector + sizeof(sector) && *entry;
		     entry += DIRENT_SIZE)
			if (*entry != NAME_DELETED && dirent_is_file(entry))
				check_entry(fat, entry, &evidence);
		if (entry < sector + sizeof(sector))
			break;
	}
	if (!evidence.nr_directories && !evidence.nr_conflicts)
		check_clusters(fat, &evidence);
	return evidence;
}

/* A formatter makes the table as long as needed, or rounds it up to clusters. */
static bool table_fits(const struct fat *fat, const struct partition *partition)
{
	return partition_end(partition) - fat->volume.end <
		       fat->volume.block_sectors &&
	       fat->table_sectors <=
		       fat_used_table_sectors(fat) + fat->volume.block_sectors;
}

static void try_figures(struct inference *inference)
{
	const struct partition *partition = &inference->partition;
	u32 root = partition->bpb.root_entries / ENTRIES_PER_SECTOR;
	bool at_end = inference->root + root == inference->root_end;
	struct evidence evidence;
	struct fat fat;
	int score;

	if ((inference->root_end &&
	     inference->root + root > inference->root_end) ||
	    !fat_open(&fat, partition, inference->source))
		return;
	evidence = check_root(&fat);
	score = DIRECTORY_SCORE * (int)evidence.nr_directories +
		8 * (int)evidence.nr_files - 16 * (int)evidence.nr_conflicts +
		2 * at_end + (root == USUAL_ROOT_SECTORS) +
		4 * (inference->sized && table_fits(&fat, partition));
	fat_close(&fat);

	if (score <= inference->best_score) {
		if (score > inference->second_score)
			inference->second_score = score;
		return;
	}
	inference->second_score = inference->best_score;
	inference->best_score = score;
	inference->best = partition->bpb;
	inference->best_sure =
		!evidence.nr_conflicts &&
		(evidence.nr_directories ||
		 (evidence.nr_files && at_end && inference->root_end_sure &&
		  root == USUAL_ROOT_SECTORS));
}

static void try_sizes(struct inference *inference, u32 root)
{
	struct partition *partition = &inference->partition;
	struct bpb *bpb = &partition->bpb;
	/* No formatter gives a FAT12 table room for so many longer entries. */
	unsigned int bits = bpb->sectors_per_fat * WD_SECTOR_SIZE <
					    2 * MAX_FAT12_CLUSTERS ?
				    12 :
				    16;
	u32 clusters =
		smaller(bpb->sectors_per_fat * WD_SECTOR_SIZE * 8 / bits -
				FIRST_CLUSTER,
			bits == 12 ? MAX_FAT12_CLUSTERS : MAX_FAT16_CLUSTERS);
	unsigned int size;

	bpb->root_entries = root * ENTRIES_PER_SECTOR;
	for (size = 1; size <= 128; size *= 2) {
		bpb->sectors_per_cluster = size;
		bpb->total_sectors =
			smaller(inference->limit,
				inference->root + root + clusters * size);
		if (!inference->sized)
			partition->nr_sectors = bpb->total_sectors;
		try_figures(inference);
		if (bits == 12 || clusters > 2 * MAX_FAT12_CLUSTERS)
			continue;
		/* But mkfs.fat does, when it rounds the table up to clusters. */
		bpb->total_sectors = inference->root + root +
				     MAX_FAT12_CLUSTERS * size;
		if (!inference->sized &&
		    bpb->total_sectors < partition->nr_sectors)
			try_figures(inference);
	}
}

static void find_root_end(struct inference *inference)
{
	u8 sector[WD_SECTOR_SIZE];
	bool missing = false;
	u32 at;

	inference->root_end = 0;
	for (at = inference->root; at <= inference->root + MAX_ROOT_SECTORS;
	     at++) {
		if (!read_at(inference, at, sector)) {
			/* Inside the usual root it hides only entries. */
			missing |= at >= inference->root + USUAL_ROOT_SECTORS;
		} else if (!sector_is_blank(sector) &&
			   (sector[0] == '.' ||
			    !fat_looks_like_directory(sector))) {
			inference->root_end = at;
			break;
		}
	}
	inference->root_end_sure = !missing;
}

static void try_tables(struct inference *inference, u32 reserved, u32 table,
		       unsigned int nr_tables)
{
	static const u8 roots[] = { USUAL_ROOT_SECTORS, 64, 16, 14, 7, 8, 128 };
	struct bpb *bpb = &inference->partition.bpb;
	size_t i;

	/* An odd count would mean that the volume starts elsewhere. */
	if (!table || table > MAX_TABLE || !reserved ||
	    reserved > MAX_RESERVED ||
	    (!inference->sized && reserved & (reserved - 1)) ||
	    !may_start_table(inference, reserved) ||
	    !may_start_table(inference, reserved + (nr_tables - 1) * table))
		return;
	bpb->reserved_sectors = reserved;
	bpb->sectors_per_fat = table;
	bpb->nr_fats = nr_tables;
	inference->root = reserved + nr_tables * table;
	find_root_end(inference);
	for (i = 0; i < ARRAY_SIZE(roots); i++)
		try_sizes(inference, roots[i]);
}

static u32 find_table(struct inference *inference, u32 from, u32 to, u8 *sector)
{
	for (; from <= to; from++)
		if (read_at(inference, from, sector) &&
		    fat_starts_table(sector))
			return from;
	return 0;
}

static void find_tables(struct inference *inference)
{
	u8 sector[WD_SECTOR_SIZE], first[WD_SECTOR_SIZE];
	u32 mark = find_table(inference, 1, MAX_RESERVED + MAX_TABLE, first);
	u32 at, reserved;

	if (!mark)
		return;
	inference->partition.bpb.media = first[0];
	for (at = mark + 1; at <= mark + 2 * MAX_TABLE; at++) {
		if (!read_at(inference, at, sector))
			continue;
		if (!memcmp(sector, first, sizeof(sector))) {
			try_tables(inference, mark, at - mark, 2);
			return;
		}
		if (fat_looks_like_directory(sector))
			break;
	}
	/* The one that was found is the second, the first, or the only one. */
	for (reserved = 1; reserved < mark && reserved <= MAX_RESERVED;
	     reserved *= 2)
		try_tables(inference, reserved, mark - reserved, 2);
	if (inference->best_score == INT_MIN && !((at - mark) % 2))
		try_tables(inference, mark, (at - mark) / 2, 2);
	if (inference->best_score == INT_MIN)
		try_tables(inference, mark, at - mark, 1);
}

static bool is_missing(const struct inference *inference, u32 at)
{
	u8 sector[WD_SECTOR_SIZE];

	return !read_at(inference, at, sector);
}

static void try_lost_tables(struct inference *inference, u32 reserved,
			    u32 table)
{
	if (is_missing(inference, reserved) &&
	    is_missing(inference, reserved + table))
		try_tables(inference, reserved, table, 2);
}

/*
 * One lost track can hold the boot sector and the start of both tables. Try the
 * usual sizes; without a subdirectory to prove one, the root must start there.
 */
static void find_lost_tables(struct inference *inference)
{
	const struct bpb *best = &inference->best;
	u8 sector[WD_SECTOR_SIZE];
	u32 size, table, last = 0;

	inference->partition.bpb.media = 0xf8;
	for (size = 1; size <= MAX_RESERVED; size *= 2) {
		table = fat_usual_table_sectors(inference->limit, size);
		if (table == last)
			break;
		last = table;
		try_lost_tables(inference, 1, table);
		try_lost_tables(inference, 1, table - 1);
		if (size > 1)
			try_lost_tables(inference, size,
					(table + size - 1) / size * size);
	}
	if (inference->best_score < DIRECTORY_SCORE &&
	    !(read_at(inference,
		      best->reserved_sectors + 2 * best->sectors_per_fat,
		      sector) &&
	      fat_looks_like_directory(sector)))
		inference->best_score = INT_MIN;
}

bool fat_infer_bpb(struct partition *partition, bool sized,
		   const struct source *source)
{
	struct inference inference = {
		.source = source,
		.partition = *partition,
		.sized = sized,
		.limit = partition->nr_sectors,
		.best_score = INT_MIN,
		.second_score = INT_MIN,
	};

	inference.partition.has_bpb = true;
	inference.partition.bpb =
		(struct bpb){ .bytes_per_sector = WD_SECTOR_SIZE };
	find_tables(&inference);
	if (sized && inference.best_score < 1)
		find_lost_tables(&inference);
	if (inference.best_score < (sized ? 1 : 8))
		return false;
	partition->has_bpb = true;
	partition->bpb = inference.best;
	partition->bpb_origin = inference.best_sure &&
						inference.best_score >
							inference.second_score ?
					BPB_INFERRED :
					BPB_GUESSED;
	if (!sized) {
		partition->content = "FAT";
		partition->type = fat_partition_type(&partition->bpb);
		partition->nr_sectors = partition->bpb.total_sectors;
	}
	return true;
}
