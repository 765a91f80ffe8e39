// SPDX-License-Identifier: GPL-2.0-only
/* The FAT reader, on small volumes with each kind of damage. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/volume/fat/fat.h"

/* Two sectors a cluster; only the first few clusters are stored. */
#define START  17
#define TABLE  20
#define ROOT   (START + 1 + 2 * TABLE)
#define DATA   (ROOT + 2)
#define STORED 200
#define LAST   0xffff
#define DIR    (-1)
#define AT(nr) (DATA + 2 * ((nr)-2))

static struct {
	u8 sectors[STORED][WD_SECTOR_SIZE];
	bool missing[STORED];
	struct fat fat;
	char log[4000];
} disk;

static bool read_sector(void *context, u32 lba, u8 *sector)
{
	if (lba >= STORED || disk.missing[lba])
		return false;
	memcpy(sector, disk.sectors[lba], WD_SECTOR_SIZE);
	return true;
}

static void make_volume(unsigned int nr_clusters)
{
	struct partition partition = {
		.start = START,
		.nr_sectors = AT(nr_clusters + 2) - START + 1,
		.has_bpb = true,
		.bpb = { .bytes_per_sector = 512,
			 .sectors_per_cluster = 2,
			 .nr_fats = 2,
			 .reserved_sectors = 1,
			 .root_entries = 32,
			 .sectors_per_fat = TABLE },
	};

	fat_close(&disk.fat);
	memset(&disk, 0, sizeof(disk));
	partition.bpb.total_sectors = partition.nr_sectors;
	assert_true(fat_open(&disk.fat, &partition,
			     &(struct source){ read_sector, NULL }));
}

static void set_entry(unsigned int cluster, unsigned int value)
{
	unsigned int copy, bit, bits = disk.fat.bits;

	for (copy = 0; copy < 2; copy++) {
		u8 *table = (u8 *)disk.sectors +
			    (START + 1 + copy * TABLE) * WD_SECTOR_SIZE;

		for (bit = 0; bit < bits; bit++)
			table[(cluster * bits + bit) / 8] |=
				(value >> bit & 1)
				<< (cluster * bits + bit) % 8;
	}
}

static void add_file(u32 lba, const char *name, unsigned int cluster, int size)
{
	u8 *entry = disk.sectors[lba];

	while (*entry)
		entry += 32;
	memcpy(entry, name, 11);
	entry[11] = size == DIR ? 0x10 : 0x20;
	entry[26] = cluster;
	entry[27] = cluster >> 8;
	entry[28] = size == DIR ? 0 : size;
	entry[29] = size == DIR ? 0 : size >> 8;
}

/* Addresses are logged from the start of the data area. */
static void log_extent(void *context, u32 lba, u32 nr_sectors)
{
	sprintf(strchr(disk.log, 0), " %u+%u", lba - DATA, nr_sectors);
}

static void log_file(void *context, const struct volume *volume,
		     const struct file *file)
{
	size_t i;

	sprintf(strchr(disk.log, 0), "%s%s", file->path,
		file->broken ? " broken" : "");
	for (i = 0; i < file->nr_extents; i++)
		log_extent(NULL, file->extents[i].lba,
			   file->extents[i].nr_sectors);
	sprintf(strchr(disk.log, 0), ";");
}

static void walks(const char *expected, unsigned int nr_missing)
{
	*disk.log = '\0';
	fat_load(&disk.fat);
	assert_int_equal(fat_walk(&disk.fat, log_file, NULL), nr_missing);
	assert_string_equal(disk.log, expected);
}

static void plant_tree(unsigned int nr_clusters)
{
	make_volume(nr_clusters);
	add_file(ROOT, "A       TXT", 2, 2049);
	set_entry(2, 3);
	set_entry(3, 9);
	set_entry(9, LAST);
	add_file(ROOT, "\xe5GONE      ", 20, 1);
	add_file(ROOT, "DOS        ", 4, DIR);
	set_entry(4, LAST);
	add_file(AT(4), ".          ", 4, DIR);
	add_file(AT(4), "SUB        ", 5, DIR);
	set_entry(5, LAST);
	add_file(AT(5), "EMPTY      ", 0, 0);
	set_entry(7, 0xfff7);
}

#define TREE "/A.TXT 0+4 14+1;/DOS 4+2;/DOS/SUB 6+2;/DOS/SUB/EMPTY;"

static void both_widths(void **state)
{
	unsigned int count;

	for (count = 4084; count <= 4085; count++) {
		plant_tree(count);
		assert_int_equal(disk.fat.bits, count == 4084 ? 12 : 16);
		walks(TREE, 0);
		assert_int_equal(fat_use(&disk.fat, START - 1), USE_OUTSIDE);
		assert_int_equal(fat_use(&disk.fat, DATA - 1), USE_METADATA);
		assert_int_equal(fat_use(&disk.fat, DATA), USE_ALLOCATED);
		assert_int_equal(fat_use(&disk.fat, AT(7) - 1), USE_FREE);
		assert_int_equal(fat_use(&disk.fat, AT(7) + 1), USE_BAD);
		assert_int_equal(fat_use(&disk.fat, AT(count + 2) - 1),
				 USE_FREE);
		assert_int_equal(fat_use(&disk.fat, AT(count + 2)),
				 USE_OUTSIDE);
	}
}

static void missing_table(void **state)
{
	plant_tree(1000);
	disk.missing[START + 1] = true;
	disk.missing[START + 1 + TABLE] = true;
	assert_int_equal(fat_load(&disk.fat), 1);
	assert_int_equal(fat_use(&disk.fat, AT(6)), USE_UNKNOWN);
	/* Entry 341 has a nibble in the first sector. */
	assert_int_equal(fat_use(&disk.fat, AT(341)), USE_UNKNOWN);
	assert_int_equal(fat_use(&disk.fat, AT(342)), USE_FREE);
	walks("/A.TXT broken 0+2;/DOS broken 4+2;/DOS/SUB broken 6+2;/DOS/SUB/EMPTY;",
	      0);

	disk.missing[START + 1 + TABLE] = false;
	walks(TREE, 0);
}

static void missing_directory(void **state)
{
	plant_tree(1000);
	disk.missing[AT(4)] = true;
	add_file(AT(4) + 1, "LATER      ", 0, 0);
	walks("/A.TXT 0+4 14+1;/DOS 4+2;/DOS/LATER;", 1);
}

static void loops_and_cross_links(void **state)
{
	make_volume(1000);
	add_file(ROOT, "LOOP       ", 2, 60000);
	set_entry(2, 3);
	set_entry(3, 2);
	add_file(ROOT, "JOINS      ", 4, 3000);
	set_entry(4, 3);
	add_file(ROOT, "WILD       ", 1002, 1);
	add_file(ROOT, "DIR        ", 5, DIR);
	set_entry(5, 5);
	add_file(AT(5), "ITSELF     ", 5, DIR);
	walks("/LOOP broken 0+4;/JOINS broken 4+2;/WILD broken;/DIR broken 6+2;/DIR/ITSELF broken;",
	      0);
}

static void names_stay_text(void **state)
{
	make_volume(1000);
	add_file(ROOT, "\x05\x8e\xdb/\033[2J\n\0\x7f", 0, 0);
	walks("/\u03c3\u00c4\u2588?"
	      "?[2J.?"
	      "??;",
	      0);
}

static void count_file(void *context, const struct volume *volume,
		       const struct file *file)
{
	++*(unsigned int *)context;
}

static void depth_is_bounded(void **state)
{
	unsigned int cluster, count = 0;

	make_volume(1000);
	for (cluster = 2; cluster < 50; cluster++) {
		add_file(cluster == 2 ? ROOT : AT(cluster - 1),
			 "\xdb\xdb\xdb\xdb\xdb\xdb\xdb\xdb\xdb\xdb\xdb",
			 cluster, DIR);
		set_entry(cluster, LAST);
	}
	fat_load(&disk.fat);
	assert_int_equal(fat_walk(&disk.fat, count_file, &count), 2);
	assert_int_equal(count, FAT_MAX_DEPTH + 1);
}

static void explores_a_level_at_a_time(void **state)
{
	plant_tree(1000);
	fat_load(&disk.fat);
	disk.missing[AT(4)] = true;
	assert_int_equal(fat_explore(&disk.fat, log_extent, NULL), 1);
	assert_string_equal(disk.log, " 4+2");
	disk.missing[AT(4)] = false;
	assert_int_equal(fat_explore(&disk.fat, log_extent, NULL), 1);
	assert_int_equal(fat_explore(&disk.fat, log_extent, NULL), 0);
	assert_string_equal(disk.log, " 4+2 6+2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(both_widths),
		cmocka_unit_test(missing_table),
		cmocka_unit_test(missing_directory),
		cmocka_unit_test(loops_and_cross_links),
		cmocka_unit_test(names_stay_text),
		cmocka_unit_test(depth_is_bounded),
		cmocka_unit_test(explores_a_level_at_a_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
