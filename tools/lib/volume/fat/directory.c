// SPDX-License-Identifier: GPL-2.0-only
/* The directories of a FAT volume: finding them, and naming their files. */
#include "lib/volume/fat/fat.h"

#define ENTRY_SIZE 32
#define NAME_BYTES (1 + 11 * 3 + 1) /* a slash, 8.3 in UTF-8, and the dot */

#define NAME_END     0x00
#define NAME_DELETED 0xe5
#define NAME_E5	     0x05 /* stands for a real E5 */

#define ATTRIBUTE_VOLUME    0x08 /* the parts of long names have it too */
#define ATTRIBUTE_DIRECTORY 0x10
#define ATTRIBUTE_UNUSED    0xc0

/* No directory has more than 65536 entries. */
#define MAX_DIRECTORY_SECTORS (65536 * ENTRY_SIZE / WD_SECTOR_SIZE)

/* One pass over directories, by fat_explore() or by fat_walk(). */
struct dir_search {
	struct fat *fat;
	void (*found)(struct dir_search *search, const u8 *entry);
	file_fn *visit;
	void *context;
	unsigned int nr_missing, depth;
	size_t path_length;
	char path[(FAT_MAX_DEPTH + 1) * NAME_BYTES + 1];
};

static bool names_a_file(const u8 *entry)
{
	return entry[0] != NAME_DELETED && entry[0] != '.' &&
	       !(entry[11] & (ATTRIBUTE_VOLUME | ATTRIBUTE_UNUSED));
}

/* Returns false once the directory's last entry has been seen. */
static bool read_entries(struct dir_search *search, u32 lba, u32 nr_sectors)
{
	const struct fat *fat = search->fat;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int at;

	for (; nr_sectors; nr_sectors--, lba++) {
		if (search->depth > FAT_MAX_DEPTH ||
		    !source_read(&fat->volume.source, lba, sector)) {
			search->nr_missing++;
			continue;
		}
		for (at = 0; at < sizeof(sector); at += ENTRY_SIZE) {
			if (sector[at] == NAME_END)
				return false;
			if (names_a_file(sector + at))
				search->found(search, sector + at);
		}
	}
	return true;
}

static void read_root(struct dir_search *search)
{
	const struct fat *fat = search->fat;

	read_entries(search, fat->root_start,
		     fat->data_start - fat->root_start);
}

static struct file claim_file(struct fat *fat, const u8 *entry)
{
	struct file file = {
		.kind = entry[11] & ATTRIBUTE_DIRECTORY ? FILE_DIRECTORY :
							  FILE_REGULAR,
		.cluster = get_le16(entry + 26),
	};
	u32 wanted = MAX_DIRECTORY_SECTORS, claimed;
	bool ended;

	if (file.kind == FILE_REGULAR) {
		file.size = get_le32(entry + 28);
		wanted = ((u64)file.size + WD_SECTOR_SIZE - 1) / WD_SECTOR_SIZE;
	}
	claimed = fat->volume.block_sectors *
		  fat_claim_chain(fat, file.cluster,
				  (wanted + fat->volume.block_sectors - 1) /
					  fat->volume.block_sectors,
				  &ended);
	file.sectors_left = claimed < wanted ? claimed : wanted;
	file.broken = file.kind == FILE_DIRECTORY ? !ended : claimed < wanted;
	return file;
}

/* Step over one cluster, and return how much of it belongs to the file. */
static u32 pass_cluster(const struct fat *fat, struct file *file)
{
	u32 count = file->sectors_left < fat->volume.block_sectors ?
			    file->sectors_left :
			    fat->volume.block_sectors;

	file->sectors_left -= count;
	file->cluster = fat_entry(fat, file->cluster);
	return count;
}

bool fat_next_extent(const struct volume *volume, struct file *file, u32 *lba,
		     u32 *nr_sectors)
{
	const struct fat *fat = fat_of(volume);
	unsigned int adjacent = file->cluster;

	if (!file->sectors_left)
		return false;
	/* The metadata and the root lie before the clusters. */
	if (!file->cluster) {
		*lba = file->lba;
		*nr_sectors = file->sectors_left;
		file->sectors_left = 0;
		return true;
	}
	*lba = fat_cluster_lba(fat, file->cluster);
	*nr_sectors = 0;
	while (file->sectors_left && file->cluster == adjacent++)
		*nr_sectors += pass_cluster(fat, file);
	return true;
}

static void queue_directory(struct dir_search *search, const u8 *entry)
{
	struct fat *fat = search->fat;
	struct file directory;

	if (!(entry[11] & ATTRIBUTE_DIRECTORY))
		return;
	directory = claim_file(fat, entry);
	while (directory.sectors_left) {
		fat->queue[fat->nr_queued++] = directory.cluster;
		pass_cluster(fat, &directory);
	}
}

unsigned int fat_explore(struct fat *fat, want_fn *want, void *context)
{
	struct dir_search search = { .fat = fat, .found = queue_directory };
	unsigned int i, known = fat->nr_queued;

	if (!fat->rounds++)
		read_root(&search);
	for (; fat->nr_explored < known; fat->nr_explored++)
		read_entries(&search,
			     fat_cluster_lba(fat, fat->queue[fat->nr_explored]),
			     fat->volume.block_sectors);
	for (i = known; i < fat->nr_queued; i++)
		want(context, fat_cluster_lba(fat, fat->queue[i]),
		     fat->volume.block_sectors);
	return fat->nr_queued - known;
}

static char *put_padded(char *to, const u8 *bytes, size_t count)
{
	while (count && bytes[count - 1] == ' ')
		count--;
	for (; count; count--, bytes++)
		*to++ = *bytes < ' ' || *bytes == 0x7f || *bytes == '/' ?
				'?' :
				*bytes;
	return to;
}

static void append_name(struct dir_search *search, const u8 *entry)
{
	char name[1 + 8 + 1 + 3] = "/ ", *end = name + 2;

	put_padded(name + 1, entry[0] == NAME_E5 ? (const u8 *)"\xe5" : entry,
		   1);
	end = put_padded(end, entry + 1, 7);
	if (memcmp(entry + 8, "   ", 3) != 0) {
		*end++ = '.';
		end = put_padded(end, entry + 8, 3);
	}
	search->path_length += text_from_cp437(
		search->path + search->path_length, name, end - name);
}

static void visit_file(struct dir_search *search, const u8 *entry)
{
	struct file file = claim_file(search->fat, entry), copy;
	size_t parent_length = search->path_length;
	u32 lba, nr_sectors;

	append_name(search, entry);
	file.path = search->path;
	copy = file;
	search->visit(search->context, &search->fat->volume, &copy);

	search->depth++;
	while (file.kind == FILE_DIRECTORY &&
	       fat_next_extent(&search->fat->volume, &file, &lba,
			       &nr_sectors) &&
	       read_entries(search, lba, nr_sectors))
		;
	search->depth--;
	search->path_length = parent_length;
}

unsigned int fat_walk(struct fat *fat, file_fn *visit, void *context)
{
	struct dir_search search = {
		.fat = fat,
		.found = visit_file,
		.visit = visit,
		.context = context,
	};

	fat_forget_claims(fat);
	read_root(&search);
	fat_forget_claims(fat);
	return search.nr_missing;
}
