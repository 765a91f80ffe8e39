// SPDX-License-Identifier: GPL-2.0-only
/* The directories of a FAT volume: finding them, and naming their files. */
#include "lib/fat/table.h"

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

/* Unicode for the upper half of code page 437. */
static const u16 cp437[128] = {
	0x00c7, 0x00fc, 0x00e9, 0x00e2, 0x00e4, 0x00e0, 0x00e5, 0x00e7, 0x00ea,
	0x00eb, 0x00e8, 0x00ef, 0x00ee, 0x00ec, 0x00c4, 0x00c5, 0x00c9, 0x00e6,
	0x00c6, 0x00f4, 0x00f6, 0x00f2, 0x00fb, 0x00f9, 0x00ff, 0x00d6, 0x00dc,
	0x00a2, 0x00a3, 0x00a5, 0x20a7, 0x0192, 0x00e1, 0x00ed, 0x00f3, 0x00fa,
	0x00f1, 0x00d1, 0x00aa, 0x00ba, 0x00bf, 0x2310, 0x00ac, 0x00bd, 0x00bc,
	0x00a1, 0x00ab, 0x00bb, 0x2591, 0x2592, 0x2593, 0x2502, 0x2524, 0x2561,
	0x2562, 0x2556, 0x2555, 0x2563, 0x2551, 0x2557, 0x255d, 0x255c, 0x255b,
	0x2510, 0x2514, 0x2534, 0x252c, 0x251c, 0x2500, 0x253c, 0x255e, 0x255f,
	0x255a, 0x2554, 0x2569, 0x2566, 0x2560, 0x2550, 0x256c, 0x2567, 0x2568,
	0x2564, 0x2565, 0x2559, 0x2558, 0x2552, 0x2553, 0x256b, 0x256a, 0x2518,
	0x250c, 0x2588, 0x2584, 0x258c, 0x2590, 0x2580, 0x03b1, 0x00df, 0x0393,
	0x03c0, 0x03a3, 0x03c3, 0x00b5, 0x03c4, 0x03a6, 0x0398, 0x03a9, 0x03b4,
	0x221e, 0x03c6, 0x03b5, 0x2229, 0x2261, 0x00b1, 0x2265, 0x2264, 0x2320,
	0x2321, 0x00f7, 0x2248, 0x00b0, 0x2219, 0x00b7, 0x221a, 0x207f, 0x00b2,
	0x25a0, 0x00a0,
};

/* One pass over directories, by fat_explore() or by fat_walk(). */
struct search {
	struct fat *fat;
	void (*found)(struct search *search, const u8 *entry);
	fat_visit_fn *visit;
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
static bool read_entries(struct search *search, u32 lba, u32 nr_sectors)
{
	const struct fat *fat = search->fat;
	u8 sector[WD_SECTOR_SIZE];
	unsigned int at;

	for (; nr_sectors; nr_sectors--, lba++) {
		if (search->depth > FAT_MAX_DEPTH ||
		    !fat->reader(fat->context, lba, sector)) {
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

static void read_root(struct search *search)
{
	const struct fat *fat = search->fat;

	read_entries(search, fat->root_start,
		     fat->data_start - fat->root_start);
}

static struct fat_file claim_file(struct fat *fat, const u8 *entry)
{
	struct fat_file file = {
		.is_directory = entry[11] & ATTRIBUTE_DIRECTORY,
		.cluster = entry[26] | entry[27] << 8,
	};
	u32 wanted = MAX_DIRECTORY_SECTORS, claimed;
	bool ended;

	if (!file.is_directory) {
		file.size = entry[28] | entry[29] << 8 | entry[30] << 16 |
			    (u32)entry[31] << 24;
		wanted = ((u64)file.size + WD_SECTOR_SIZE - 1) / WD_SECTOR_SIZE;
	}
	claimed = fat->cluster_sectors *
		  fat_claim_chain(fat, file.cluster,
				  (wanted + fat->cluster_sectors - 1) /
					  fat->cluster_sectors,
				  &ended);
	file.sectors_left = claimed < wanted ? claimed : wanted;
	file.broken = file.is_directory ? !ended : claimed < wanted;
	return file;
}

/* Step over one cluster, and return how much of it belongs to the file. */
static u32 pass_cluster(const struct fat *fat, struct fat_file *file)
{
	u32 count = file->sectors_left < fat->cluster_sectors ?
			    file->sectors_left :
			    fat->cluster_sectors;

	file->sectors_left -= count;
	file->cluster = fat_entry(fat, file->cluster);
	return count;
}

bool fat_next_extent(const struct fat *fat, struct fat_file *file, u32 *lba,
		     u32 *nr_sectors)
{
	unsigned int adjacent = file->cluster;

	if (!file->sectors_left)
		return false;
	*lba = fat_cluster_lba(fat, file->cluster);
	*nr_sectors = 0;
	while (file->sectors_left && file->cluster == adjacent++)
		*nr_sectors += pass_cluster(fat, file);
	return true;
}

static void queue_directory(struct search *search, const u8 *entry)
{
	struct fat *fat = search->fat;
	struct fat_file directory;

	if (!(entry[11] & ATTRIBUTE_DIRECTORY))
		return;
	directory = claim_file(fat, entry);
	while (directory.sectors_left) {
		fat->queue[fat->nr_queued++] = directory.cluster;
		pass_cluster(fat, &directory);
	}
}

unsigned int fat_explore(struct fat *fat, fat_want_fn *want, void *context)
{
	struct search search = { .fat = fat, .found = queue_directory };
	unsigned int i, known = fat->nr_queued;

	if (!fat->rounds++)
		read_root(&search);
	for (; fat->nr_explored < known; fat->nr_explored++)
		read_entries(&search,
			     fat_cluster_lba(fat, fat->queue[fat->nr_explored]),
			     fat->cluster_sectors);
	for (i = known; i < fat->nr_queued; i++)
		want(context, fat_cluster_lba(fat, fat->queue[i]),
		     fat->cluster_sectors);
	return fat->nr_queued - known;
}

static char *put_character(char *to, u8 byte)
{
	unsigned int code = byte < 0x80 ? byte : cp437[byte - 0x80];

	if (code < 0x80) {
		*to++ = code < ' ' || code == 0x7f || code == '/' ? '?' : code;
		return to;
	}
	if (code < 0x800) {
		*to++ = 0xc0 | code >> 6;
	} else {
		*to++ = 0xe0 | code >> 12;
		*to++ = 0x80 | (code >> 6 & 0x3f);
	}
	*to++ = 0x80 | (code & 0x3f);
	return to;
}

static char *put_padded(char *to, const u8 *bytes, size_t count)
{
	while (count && bytes[count - 1] == ' ')
		count--;
	while (count--)
		to = put_character(to, *bytes++);
	return to;
}

static void append_name(struct search *search, const u8 *entry)
{
	char *to = search->path + search->path_length;

	*to++ = '/';
	to = put_character(to, entry[0] == NAME_E5 ? 0xe5 : entry[0]);
	to = put_padded(to, entry + 1, 7);
	if (memcmp(entry + 8, "   ", 3) != 0) {
		*to++ = '.';
		to = put_padded(to, entry + 8, 3);
	}
	*to = '\0';
	search->path_length = to - search->path;
}

static void visit_file(struct search *search, const u8 *entry)
{
	struct fat_file file = claim_file(search->fat, entry), copy;
	size_t parent_length = search->path_length;
	u32 lba, nr_sectors;

	append_name(search, entry);
	file.path = search->path;
	copy = file;
	search->visit(search->context, search->fat, &copy);

	search->depth++;
	while (file.is_directory &&
	       fat_next_extent(search->fat, &file, &lba, &nr_sectors) &&
	       read_entries(search, lba, nr_sectors))
		;
	search->depth--;
	search->path_length = parent_length;
}

unsigned int fat_walk(struct fat *fat, fat_visit_fn *visit, void *context)
{
	struct search search = {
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
