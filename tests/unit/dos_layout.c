// SPDX-License-Identifier: GPL-2.0-only
/* Partition tables and boot sectors. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/base/base.h"
#include "lib/volume/volume.h"
#include "support/specimen.h"

#define CYLINDER 68

static const struct wdsim_geometry shape = { 40, 4, 17 };
static u8 disk[40 * CYLINDER][WD_SECTOR_SIZE];
static struct layout layout;

static bool reader(void *context, u32 lba, u8 *sector)
{
	if (lba >= ARRAY_SIZE(disk))
		return false;
	memcpy(sector, disk[lba], WD_SECTOR_SIZE);
	return true;
}

static void expect(unsigned int number, enum partition_kind kind, u32 start,
		   u32 count)
{
	const struct partition *partition = layout_find(&layout, number);

	assert_non_null(partition);
	assert_int_equal(partition->kind, kind);
	assert_int_equal(partition->start, start);
	assert_int_equal(partition->nr_sectors, count);
}

static void expect_shape(unsigned int heads, unsigned int sectors)
{
	unsigned int found_heads = 0, found_sectors = 0;

	assert_int_equal(layout_shape(&layout, &found_heads, &found_sectors),
			 heads != 0);
	assert_int_equal(found_heads, heads);
	assert_int_equal(found_sectors, sectors);
}

/* Logical drives of one cylinder each, from cylinder 10 on. */
static void make_chain(unsigned int count)
{
	unsigned int i;

	memset(disk, 0, sizeof(disk));
	put_partition(disk[0], 0, 0x04, 17, 10 * CYLINDER - 17, &shape);
	put_partition(disk[0], 1, 0x05, 10 * CYLINDER, 30 * CYLINDER, &shape);
	for (i = 0; i < count; i++) {
		u8 *table = disk[(10 + i) * CYLINDER];

		put_partition(table, 0, 0x01, 17, CYLINDER - 17, &shape);
		if (i + 1 < count)
			put_partition(table, 1, 0x05, (i + 1) * CYLINDER,
				      CYLINDER, &shape);
	}
}

static void dos_2_starts_at_sector_1_in_slot_4(void **state)
{
	memset(disk, 0, sizeof(disk));
	put_partition(disk[0], 3, 0x01, 1, 39 * CYLINDER - 1, &shape);
	put_boot_sector(disk[1], 39 * CYLINDER - 1, &shape);
	layout_read(&layout, &(struct source){ reader, NULL });
	expect(4, PARTITION_PRIMARY, 1, 39 * CYLINDER - 1);
	expect_shape(4, 17);
	assert_int_equal(layout_end(&layout), 39 * CYLINDER);
	assert_true(layout_read_bpb(layout.partitions,
				    &(struct source){ reader, NULL }));
	assert_int_equal(layout.partitions->bpb.total_sectors,
			 39 * CYLINDER - 1);
	assert_string_equal(layout.partitions->bpb.oem, "IBM  3.3");
}

static void large_volumes_have_long_counts_or_large_sectors(void **state)
{
	u8 sector[WD_SECTOR_SIZE] = { 0 };
	struct bpb bpb;

	put_boot_sector(sector, 83521, &shape);
	assert_true(bpb_parse(sector, &bpb));
	assert_int_equal(bpb_disk_sectors(&bpb), 83521);
	put_boot_sector(sector, 41000, &shape);
	put_le16(sector + 11, 1024);
	assert_true(bpb_parse(sector, &bpb));
	assert_int_equal(bpb_disk_sectors(&bpb), 82000);
	put_le16(sector + 11, 1000);
	assert_false(bpb_parse(sector, &bpb));
}

static void logical_drives_count_from_5(void **state)
{
	make_chain(3);
	layout_read(&layout, &(struct source){ reader, NULL });
	assert_int_equal(layout.nr_partitions, 5);
	assert_false(layout.incomplete);
	expect(2, PARTITION_EXTENDED, 10 * CYLINDER, 30 * CYLINDER);
	expect(5, PARTITION_LOGICAL, 10 * CYLINDER + 17, CYLINDER - 17);
	expect(7, PARTITION_LOGICAL, 12 * CYLINDER + 17, CYLINDER - 17);
}

static void a_bad_chain_ends_and_says_so(void **state)
{
	make_chain(3);
	put_partition(disk[12 * CYLINDER], 1, 0x05, CYLINDER, CYLINDER, &shape);
	layout_read(&layout, &(struct source){ reader, NULL });
	assert_int_equal(layout.nr_partitions, 5);
	assert_true(layout.incomplete);

	memset(disk[11 * CYLINDER], 0, WD_SECTOR_SIZE);
	layout_read(&layout, &(struct source){ reader, NULL });
	assert_int_equal(layout.nr_partitions, 3);
	assert_true(layout.incomplete);

	make_chain(30);
	layout_read(&layout, &(struct source){ reader, NULL });
	assert_int_equal(layout.nr_partitions, 2 + 24);
	assert_true(layout.incomplete);
}

static void disk_manager_needs_its_marker_in_either_order(void **state)
{
	static const u16 markers[] = { 0xaa55, 0x55aa };
	size_t i;

	memset(disk, 0, sizeof(disk));
	put_partition(disk[0], 0, 0x01, 17, CYLINDER - 17, &shape);
	put_partition(disk[0], -1, 0x51, CYLINDER, CYLINDER, &shape);
	put_partition(disk[0], -2, 0x51, 0, CYLINDER, &shape);
	put_partition(disk[0], -12, 0x51, 2 * CYLINDER, CYLINDER, &shape);
	layout_read(&layout, &(struct source){ reader, NULL });
	assert_int_equal(layout.nr_partitions, 1);
	for (i = 0; i < ARRAY_SIZE(markers); i++) {
		put_le16(disk[0] + 0xfc, markers[i]);
		layout_read(&layout, &(struct source){ reader, NULL });
		assert_int_equal(layout.nr_partitions, 3);
		expect(5, PARTITION_DISK_MANAGER, CYLINDER, CYLINDER);
		expect(6, PARTITION_DISK_MANAGER, 2 * CYLINDER, CYLINDER);
	}
}

static void a_boot_sector_is_not_a_table(void **state)
{
	memset(disk[0], 'x', WD_SECTOR_SIZE);
	put_boot_sector(disk[0], 40 * CYLINDER, &shape);
	layout_read(&layout, &(struct source){ reader, NULL });
	expect(0, PARTITION_WHOLE_DISK, 0, 40 * CYLINDER);
	expect_shape(4, 17);
}

static void an_end_inside_a_cylinder_gives_no_shape(void **state)
{
	memset(disk[0], 0, WD_SECTOR_SIZE);
	put_partition(disk[0], 0, 0x83, 17, 30 * CYLINDER + 5, &shape);
	layout_read(&layout, &(struct source){ reader, NULL });
	expect_shape(0, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dos_2_starts_at_sector_1_in_slot_4),
		cmocka_unit_test(
			large_volumes_have_long_counts_or_large_sectors),
		cmocka_unit_test(logical_drives_count_from_5),
		cmocka_unit_test(a_bad_chain_ends_and_says_so),
		cmocka_unit_test(disk_manager_needs_its_marker_in_either_order),
		cmocka_unit_test(a_boot_sector_is_not_a_table),
		cmocka_unit_test(an_end_inside_a_cylinder_gives_no_shape),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
