// SPDX-License-Identifier: GPL-2.0-only
/* From bytes after the index to slots, and the bad144 table. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/defects/defects.h"
#include "lib/track/track.h"

static u64 slots_at(unsigned int bfi, unsigned int scales, unsigned int sectors)
{
	struct defect defect = { .bfi = bfi, .scales = scales };

	return defect_slots(&defect, sectors);
}

/* Every byte, on each card's layout, with the spindle slow, true and fast. */
static void covers(unsigned int sectors, unsigned int slot_bytes,
		   unsigned int scale, unsigned int track_bytes,
		   unsigned int most)
{
	static const unsigned int gaps[] = { 13, 22, 27, 30, 32 };
	unsigned int bfi, percent, i;

	for (bfi = 0; bfi < track_bytes; bfi++) {
		u64 slots = slots_at(bfi, scale, sectors);

		assert_in_range(wd_count_bits(slots), 1, most);
		for (i = 0; i < 3 * ARRAY_SIZE(gaps); i++) {
			unsigned int gap = gaps[i / 3], byte, slot;

			percent = 99 + i % 3;
			byte = bfi * percent / 100;
			slot = (byte - gap) / (slot_bytes + gap);
			if (byte >= gap && slot < sectors)
				assert_true(slots >> slot & 1);
		}
	}
}

static void slots_cover_every_card(void **state)
{
	covers(17, 557, SCALE_MFM, MFM_TRACK_BYTES, 2);
	covers(26, 560, SCALE_RLL, RLL_TRACK_BYTES, 3);
}

/* As timed on a WD1003-WA2: 943 us a slot, in a revolution of 16,820 us. */
static void slots_cover_a_timed_track(void **state)
{
	unsigned int bfi, lead_us;

	for (bfi = 0; bfi < MFM_TRACK_BYTES; bfi++) {
		/* The maker counted at its own speed, or at this drive's. */
		const unsigned int times_us[] = { bfi * 16820 / MFM_TRACK_BYTES,
						  bfi * 8 / 5 };
		u64 slots = slots_at(bfi, SCALE_MFM, 17);
		size_t i;

		/* The gap after the index was not timed; it is 32 bytes at most. */
		for (lead_us = 0; lead_us <= 52; lead_us += 26) {
			for (i = 0; i < ARRAY_SIZE(times_us); i++) {
				unsigned int slot = (times_us[i] - lead_us) /
						    943;

				if (times_us[i] >= lead_us && slot < 17)
					assert_true(slots >> slot & 1);
			}
		}
	}
}

static void slots_are_not_proportional(void **state)
{
	/* By proportion, 8998 * 17 / 10416 would be slot 14. */
	assert_int_equal(slots_at(8998, SCALE_MFM, 17), BIT(15));
	assert_int_equal(slots_at(0, SCALE_MFM, 17), BIT(0));
	assert_int_equal(slots_at(10400, SCALE_MFM, 17), BIT(16));
	assert_int_equal(slots_at(0, 0, 17), BIT(17) - 1);
}

static void slots_follow_scale_and_length(void **state)
{
	struct defect past_index = { .bfi = 10400,
				     .bits = 800,
				     .scales = SCALE_MFM };

	assert_int_equal(slots_at(2000, SCALE_RLL, 26), BIT(3));
	assert_int_equal(slots_at(2100, SCALE_MFM | SCALE_RLL, 26),
			 BIT(3) | BIT(5));
	assert_int_equal(slots_at(7200, SCALE_MFM, 17), BIT(12));
	assert_int_equal(slots_at(7200, SCALE_WREN, 17), BIT(12) | BIT(13));
	assert_int_equal(defect_slots(&past_index, 17), BIT(16) | BIT(0));
}

static void marks_follow_the_interleave(void **state)
{
	const struct defect defects[] = {
		{ .cylinder = 9, .head = 1, .bfi = 8998, .scales = SCALE_MFM },
		{ .cylinder = 9, .head = 0 },
		{ .cylinder = 9, .head = 1, .bfi = 200, .scales = SCALE_MFM },
	};
	struct defect_list list = { 0 };
	u8 order[WD_MAX_SECTORS + 1];
	struct problem problem;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(defects); i++)
		assert_int_equal(defects_add(&list, &defects[i], &problem), 0);
	defects_sort(&list);
	interleave_table(17, 2, 0, order);
	assert_int_equal(defects_to_mark(&list, 9, 1, 17, order),
			 WD_SECTOR_BIT(1) | WD_SECTOR_BIT(17));
	assert_int_equal(defects_to_mark(&list, 9, 0, 17, order),
			 WD_TRACK_MASK(17));
	assert_int_equal(defects_to_mark(&list, 9, 1, 17, NULL),
			 WD_TRACK_MASK(17));
	assert_int_equal(defects_to_mark(&list, 9, 2, 17, NULL), 0);
	defects_free(&list);
}

struct table {
	u32 lba; /* no other sector reads */
	u16 words[8];
};

static bool read_table(void *context, u32 lba, u8 *sector)
{
	const struct table *table = context;
	size_t i;

	memset(sector, 0xff, WD_SECTOR_SIZE);
	for (i = 0; i < sizeof(table->words); i++)
		sector[i] = table->words[i / 2] >> i % 2 * 8;
	return lba == table->lba;
}

/* On 10x2x17. Returns the address of the last entry, or -1 for no table. */
static long last_entry(struct table table, struct layout *layout)
{
	struct wd_geometry geometry = geometry_plain(10, 2, 17);
	struct defect_list list = { 0 };
	struct disk_lists lists = { .geometry = &geometry,
				    .source = { read_table, &table },
				    .list = &list };
	struct problem problem;
	long lba = -1;

	assert_int_equal(disk_lists_read(&lists, layout, &problem), 0);
	assert_int_equal(list.count, 2 * lists.nr_tables);
	if (list.count)
		lba = geometry_lba(&geometry,
				   (struct chs){ list.items[1].cylinder,
						 list.items[1].head,
						 list.items[1].sector });
	defects_free(&list);
	return lba;
}

static void bad144_tables(void **state)
{
	/* The last track starts at 323; this is its fifth copy. */
	const struct table good = { 331, { 7, 0, 0, 0, 2, 0, 3, 0x110 } };
	const struct table unsorted = { 323, { 7, 0, 0, 0, 3, 0, 2, 0 } };
	const struct table outside = { 323, { 7, 0, 0, 0, 2, 0, 3, 0x111 } };
	const struct table sliced = { 153, { 7, 0, 0, 0x4321, 3, 0, 2, 0 } };
	static struct layout layout;

	assert_int_equal(last_entry(good, &layout), 3 * 34 + 17 + 16);
	assert_int_equal(last_entry(unsorted, &layout), -1);
	assert_int_equal(last_entry(outside, &layout), -1);
	assert_int_equal(last_entry((struct table){ .lba = 323 }, &layout), -1);

	layout.nr_partitions = 1;
	layout.partitions[0] = (struct partition){ .type = 0xa5,
						   .start = 17,
						   .nr_sectors = 153 };
	assert_int_equal(last_entry(sliced, &layout), 17 + 2 * 34);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(slots_cover_every_card),
		cmocka_unit_test(slots_cover_a_timed_track),
		cmocka_unit_test(slots_are_not_proportional),
		cmocka_unit_test(slots_follow_scale_and_length),
		cmocka_unit_test(marks_follow_the_interleave),
		cmocka_unit_test(bad144_tables),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
