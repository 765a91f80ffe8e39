// SPDX-License-Identifier: GPL-2.0-only
/* Disks whose IDs count from 0, in the core and across the link. */
#include "lib/drives/drives.h"
#include "lib/link/codec.h"
#include "lib/link/stream.h"
#include "support/core_test.h"

#define CYLINDERS 6

static void invent(unsigned int track, u8 *data)
{
	u64 seed = track;

	dice_fill(&seed, data, WD_TRACK_BYTES);
}

static u64 run_on_track(struct testbed *bed, u8 code, unsigned int track,
			u8 more_tracks)
{
	unsigned int sector;
	u64 good = 0;

	RUN(bed, 0, .code = code, .cylinder = track / 4, .head = track % 4,
	    .sectors = whole_track(bed), .more_tracks = more_tracks);
	wd_for_each_sector(sector, bed->op.sectors)
		if (wd_result_good(&bed->op.result[sector]))
			good |= WD_SECTOR_BIT(sector);
	return good;
}

static struct testbed *zero_based_bed(const char *card)
{
	struct testbed *bed = small_bed(card, 1, NULL);
	unsigned int track;

	bed->geometries[0].zero_based = 1;
	for (track = 0; track < 4 * CYLINDERS; track++) {
		struct wd_op op = format_op(bed, track / 4, track % 4);

		assert_int_equal(testbed_run(bed, 0, &op), WD_FAULT_NONE);
		invent(track, bed->track);
		assert_int_equal(run_on_track(bed, WD_OP_WRITE, track, 0),
				 whole_track(bed));
	}
	return bed;
}

static void each_card_reads_it_by_single_commands(void **state)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
					     "wd1006-rll" };
	static u8 expected[WD_TRACK_BYTES];
	unsigned int card, track;

	for (card = 0; card < ARRAY_SIZE(cards); card++) {
		struct testbed *bed = zero_based_bed(cards[card]);
		size_t size = (size_t)bed->geometries[0].sectors *
			      WD_SECTOR_SIZE;

		for (track = 0; track < 4 * CYLINDERS; track++) {
			invent(track, expected);
			assert_int_equal(run_on_track(bed, WD_OP_READ, track,
						      4 * CYLINDERS - 1 -
							      track),
					 whole_track(bed));
			assert_memory_equal(bed->track, expected, size);
			assert_null(bed->host.card.readahead.drive);
			assert_int_equal(bed->host.taskfile.sectors_left, 0);
		}
		assert_int_not_equal(
			bed->host.card.drives[0].planner.layout.revolution_us,
			0);
		testbed_close(bed);
	}
}

static void the_ids_on_the_platter_are_one_less(void **state)
{
	struct testbed *bed = zero_based_bed("wd1003");
	static u8 written[WD_TRACK_BYTES];

	invent(0, written);
	bed->geometries[0].zero_based = 0;
	assert_int_equal(run_on_track(bed, WD_OP_READ, 0, 0),
			 WD_TRACK_MASK(16));
	assert_int_equal(bed->op.result[17].fault, WD_FAULT_NO_ID);
	assert_memory_equal(bed->track, wd_sector_data(written, 2),
			    (size_t)16 * WD_SECTOR_SIZE);
	testbed_close(bed);
}

static void the_link_carries_it(void **state)
{
	struct wd_info sent = { .geometry = geometry_plain(306, 4, 17) }, got;
	static struct message message;
	struct writer out = message_begin(&message);
	struct reader in;

	sent.geometry.step = 15;
	sent.geometry.zero_based = 1;
	put_info(&out, &sent);
	message_end(&message, &out);
	in = message_reader(&message);
	get_info(&in, &got);
	assert_true(read_whole(&in));
	assert_memory_equal(&got.geometry, &sent.geometry,
			    sizeof(got.geometry));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_card_reads_it_by_single_commands),
		cmocka_unit_test(the_ids_on_the_platter_are_one_less),
		cmocka_unit_test(the_link_carries_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
