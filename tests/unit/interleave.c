// SPDX-License-Identifier: GPL-2.0-only
/* The WD1001 appendices' calculations, and the skews. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include "core/op.h"
#include "lib/drives/drives.h"
#include "lib/track/track.h"

#include <cmocka.h>

static void tables_match_real_tracks(void **state)
{
	static const u8 mfm[] = { 1,  10, 2,  11, 3,  12, 4,  13, 5,
				  14, 6,  15, 7,  16, 8,  17, 9 };
	static const u8 rll[] = { 1,  14, 2,  15, 3,  16, 4,  17, 5,
				  18, 6,  19, 7,  20, 8,  21, 9,  22,
				  10, 23, 11, 24, 12, 25, 13, 26 };
	u8 order[WD_MAX_SECTORS];

	interleave_table(17, 2, 0, order);
	assert_memory_equal(order, mfm, sizeof(mfm));
	interleave_table(26, 2, 0, order);
	assert_memory_equal(order, rll, sizeof(rll));
}

static void a_shift_turns_a_table_of_every_sector(void **state)
{
	u8 plain[WD_MAX_SECTORS], turned[WD_MAX_SECTORS];
	unsigned int sectors, interleave, slot;

	for (sectors = 1; sectors <= WD_MAX_SECTORS; sectors++) {
		for (interleave = 1; interleave <= sectors; interleave++) {
			unsigned int shift = 7 * interleave;

			interleave_table(sectors, interleave, 0, plain);
			interleave_table(sectors, interleave, shift, turned);
			assert_int_equal(sectors_in_slots(plain, sectors, -1),
					 WD_TRACK_MASK(sectors));
			for (slot = 0; slot < sectors; slot++)
				assert_int_equal(
					turned[(slot + shift) % sectors],
					plain[slot]);
		}
	}
}

static void each_track_lags_the_one_before(void **state)
{
	const struct wd_geometry geometry = geometry_plain(2048, 5, 17);
	const struct spacing spacing = { 3, 2, 7 };
	unsigned int track, slot = 0;
	u8 order[WD_MAX_SECTORS];

	for (track = 0; track < 2048 * 5; track++) {
		interleave_track(&geometry, &spacing, track / 5, track % 5,
				 order);
		assert_int_equal(slots_of_sectors(order, 17, WD_SECTOR_BIT(1)),
				 1U << slot);
		slot = (slot + (track % 5 == 4 ? 7 : 2)) % 17;
	}
}

static void capacity_matches_the_manuals_example(void **state)
{
	assert_int_equal(track_capacity(MFM_BITS_PER_SECOND, 3600, 30), 10104);
	assert_int_equal(sectors_per_track(10104, 512, 4), 17);
	assert_int_equal(sectors_per_track(10104, 256, 2), 32);
	assert_int_equal(track_capacity(RLL_BITS_PER_SECOND, 3600, 0), 15625);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(tables_match_real_tracks),
		cmocka_unit_test(a_shift_turns_a_table_of_every_sector),
		cmocka_unit_test(each_track_lags_the_one_before),
		cmocka_unit_test(capacity_matches_the_manuals_example),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
