// SPDX-License-Identifier: GPL-2.0-only
/* The planner: what it learns, when it gives up, and that it skips nothing. */
#include "core/op.h"
#include "lib/drives/drives.h"
#include "support/core_test.h"

static struct wd_rotation learned(struct testbed *bed)
{
	struct wd_info info;

	wd_drive_info(&bed->host.card.drives[0], &info);
	return info.rotation;
}

/* Completion times of a track whose slots are in any order at all. */
static void invent_times(u64 *seed, unsigned int nr, u32 *done_us)
{
	u32 turn_us = 16500 + dice(seed, 330), now_us = dice(seed, ~0U);
	u8 slot_of[WD_MAX_SECTORS + 1] = { 0 };
	u32 slot_us = 15500 / nr;
	unsigned int sector;

	for (sector = 1; sector <= nr; sector++) {
		unsigned int other = 1 + dice(seed, sector);

		slot_of[sector] = slot_of[other];
		slot_of[other] = sector - 1;
	}
	for (sector = 1; sector <= nr; sector++) {
		if (sector > 1 && slot_of[sector] < slot_of[sector - 1])
			now_us += turn_us;
		done_us[sector] = now_us + slot_of[sector] * slot_us;
	}
	done_us[0] = now_us + turn_us + slot_of[1] * slot_us;
}

static void serve_at_random(struct wd_planner *planner, struct wd_op *op,
			    u64 *seed, u32 *now_us)
{
	struct wd_run next = { 0 };
	u64 pending = op->sectors;
	struct wd_plan plan;

	wd_plan_begin(&plan, planner, op, dice(seed, 2));
	while (pending) {
		unsigned int from = dice(seed, 2) ? op->cylinder :
						    dice(seed, 2048);
		struct wd_run run = next.count && dice(seed, 4) ?
					    next :
					    wd_plan_next(&plan, pending, from,
							 *now_us);
		u64 served = WD_TRACK_MASK(run.count) << (run.first - 1);
		u32 issued_us = *now_us;
		unsigned int sector;

		assert_true(run.count && (pending & served) == served);
		pending &= ~served;
		if (pending)
			next = wd_plan_after(&plan, run, pending);
		wd_for_each_sector(sector, served) {
			*now_us += dice(seed, 4) ? planner->layout.slot_us *
							   dice(seed, 5) :
						   dice(seed, 40000);
			op->result[sector].done_us = *now_us;
		}
		wd_plan_served(&plan, run, issued_us);
	}
	wd_plan_end(&plan);
}

static void whatever_the_times_each_sector_is_served_once(void **state)
{
	static struct wd_planner planner;
	unsigned int round, i, fits = 0;
	u32 done_us[WD_MAX_SECTORS + 1];
	u64 seed = 1;

	for (round = 0; round < 600; round++) {
		unsigned int nr = 5 + dice(&seed, 31);
		struct wd_op op = { .geometry = geometry_plain(
					    2048, 1 + dice(&seed, 16), nr) };

		invent_times(&seed, nr, done_us);
		wd_plan_learn(&planner, &op, done_us);
		fits += planner.layout.revolution_us != 0;
		planner.paces[0].style = planner.paces[1].style = round & 1;
		planner.paces[0].keeps_up = round & 2;
		for (i = 0; i < 8; i++) {
			op.cylinder = dice(&seed, 2048);
			op.head = dice(&seed, op.geometry.heads);
			op.sectors = WD_TRACK_MASK(nr);
			if (i & 1)
				op.sectors &= (u64)dice(&seed, ~0U) << 4 | 2;
			serve_at_random(&planner, &op, &seed, &done_us[0]);
		}
	}
	assert_in_range(fits, 500, 600);
}

static void it_learns_order_skew_and_speed(void **state)
{
	static const unsigned int rpms[] = { 3564, 3600, 3636 };
	unsigned int interleave, slot;

	for (interleave = 1; interleave <= 8; interleave++) {
		char switches[20];
		struct wdsim_options options = {
			.geometry = { 8, 4, 17 },
			.card = interleave & 2 ? "wd1006" : "wd1003",
			.interleave = interleave,
			.skew = interleave,
			.cylinder_skew = 9,
			.switches = switches,
		};
		struct wdsim_slot slots[WDSIM_MAX_SLOTS];
		struct wd_rotation rotation;
		struct testbed *bed;

		snprintf(switches, sizeof(switches), "rpm=%u",
			 rpms[interleave % 3]);
		bed = testbed_open(&options, NULL);
		read_cylinders(bed, 0, 8);
		rotation = learned(bed);
		assert_in_range(rotation.revolution_us * rpms[interleave % 3],
				59990000, 60010000);
		assert_int_equal(rotation.interleave, interleave);
		assert_int_equal(rotation.head_skew, interleave);
		assert_int_equal(rotation.cylinder_skew, 9);
		wdsim_track(testbed_disk(bed, 0), 7, 3, slots);
		for (slot = 0; slot < 17; slot++)
			assert_int_equal(rotation.order[slot],
					 slots[slot].sector);
		testbed_close(bed);
	}
}

/* In virtual time, so the same on any machine. */
static void it_needs_no_more_revolutions_than_the_targets(void **state)
{
	static const struct {
		const char *card, *switches;
		unsigned int interleave, skew, cylinder_skew;
		double most;
	} cases[] = {
		{ "wd1003", "command-us=1000", 1, 0, 0, 3.6 },
		{ "wd1003", "command-us=1000", 6, 0, 0, 3.6 },
		{ "wd1003", "command-us=300", 3, 0, 0, 2.6 },
		{ "wd1006", "command-us=300", 1, 1, 6, 1.45 },
		{ "wd1006", "command-us=300", 1, 0, 0, 1.45 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct wdsim_options options = {
			.geometry = { 615, 4, 17 },
			.card = cases[i].card,
			.interleave = cases[i].interleave,
			.skew = cases[i].skew,
			.cylinder_skew = cases[i].cylinder_skew,
			.switches = cases[i].switches,
		};
		struct testbed *bed = testbed_open(&options, NULL);

		assert_true(read_cylinders(bed, 0, 615) <= cases[i].most);
		testbed_close(bed);
	}
}

static void turned_off_it_reads_in_logical_order(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	bed->host.card.drives[0].planning = false;
	assert_true(read_cylinders(bed, 0, 4) > 3);
	assert_int_equal(learned(bed).revolution_us, 0);
	assert_int_equal(testbed_counters(bed, 0)->reads, 16 * 17);
	testbed_close(bed);
}

static void times_that_no_platter_gives_teach_nothing(void **state)
{
	struct wd_op op = { .geometry = geometry_plain(615, 4, 17) };
	u32 done_us[WD_MAX_SECTORS + 1];
	unsigned int kind, sector;
	struct wd_layout layout;
	u64 seed = 1;

	for (kind = 0; kind < 3; kind++) {
		for (sector = 1; sector <= 18; sector++) {
			u32 exact = (sector - 1) * 3 / 17 * 16667 +
				    (sector - 1) * 3 % 17 * 912;

			done_us[sector % 18] =
				kind == 0 ? 200 * sector : /* a cache */
				kind == 1 ? exact / 4000 * 4000 : /* ticks */
					    exact + dice(&seed, 900);
		}
		assert_false(wd_layout_fit(&layout, &op, done_us));
	}
}

/* A timer tick holds an interrupt up by as much as 0.4 ms on a slow 486. */
static void a_few_late_times_still_give_the_exact_layout(void **state)
{
	struct wd_op op = { .geometry = geometry_plain(615, 4, 17) };
	u32 done_us[WD_MAX_SECTORS + 1];
	struct wd_layout exact, layout;
	unsigned int round, i;
	u64 seed = 1;

	for (round = 0; round < 500; round++) {
		invent_times(&seed, 17, done_us);
		if (!wd_layout_fit(&exact, &op, done_us))
			fail_msg("round %u has no layout", round);
		/* Not sector 1, whose two times measure the revolution. */
		for (i = 0; i < 3; i++)
			done_us[2 + 5 * i + dice(&seed, 5)] += dice(&seed, 400);
		assert_true(wd_layout_fit(&layout, &op, done_us));
		assert_int_equal(layout.slot_us, exact.slot_us);
		assert_memory_equal(layout.order, exact.order, 17);
	}
}

/* A clock that stands still can narrow the index gap, and open a wider one. */
static void a_false_index_is_not_learned(void **state)
{
	struct wd_op op = { .geometry = geometry_plain(615, 4, 17) };
	u32 done_us[WD_MAX_SECTORS + 1];
	struct wd_layout layout;
	unsigned int sector;

	for (sector = 1; sector <= 17; sector++)
		done_us[sector] = (sector - 1) * 912 + (sector > 12 ? 1163 : 0);
	done_us[0] = 16667;
	assert_true(wd_layout_fit(&layout, &op, done_us));
	assert_int_equal(layout.order[0], 13);

	for (sector = 13; sector <= 17; sector++)
		done_us[sector] -= sector == 13 ? 345 : 912;
	assert_false(wd_layout_fit(&layout, &op, done_us));
}

/* The hint is often wrong here, and the tracks that it names are damaged. */
static void read_with_hints(enum wd_style style)
{
	struct wdsim_options options = {
		.geometry = { 12, 4, 17 },
		.card = "wd1006",
		.interleave = 1,
		.switches = "corr=command",
	};
	struct testbed *bed = testbed_open(&options, &options);
	struct wd_card *card = &bed->host.card;
	unsigned int round, track = 0, nr_open = 0;
	u64 seed = 1;

	testbed_fill(bed, 0, 12);
	testbed_fill(bed, 1, 12);
	read_cylinders(bed, 0, 1);
	testbed_faults(
		bed, 0,
		"burst 2 1 17 9 3\nburst 3 2 4 9 3\nnoid 5 0 1\nspuriousirq 0.1");
	for (round = 0; round < 600; round++) {
		card->drives[0].planner.paces[0].style = style;
		track = dice(&seed, 5) ? (track + 1) % 40 : dice(&seed, 40);
		RUN(bed, 0, .code = WD_OP_READ, .cylinder = track / 4,
		    .head = track % 4, .sectors = whole_track(bed),
		    .more_tracks = dice(&seed, 8));
		assert_int_equal(good_sectors(bed, 0),
				 whole_track(bed) & ~(track == 20 ? 2ULL : 0));
		if (track == 9)
			assert_int_equal(bed->op.result[17].grade,
					 WD_GRADE_CORRECTED);
		nr_open += card->readahead.drive != NULL;
		if (!dice(&seed, 10))
			assert_int_equal(write_track(bed, dice(&seed, 2), 7, 1),
					 whole_track(bed));
	}
	assert_in_range(nr_open, 300, 600);
	testbed_close(bed);
}

static void an_open_read_never_delivers_the_wrong_track(void **state)
{
	read_with_hints(WD_STYLE_READAHEAD);
	read_with_hints(WD_STYLE_ASCENDING);
}

/* The card may keep what it has corrected, and then give it out as clean. */
static void a_drained_read_notes_what_the_card_corrected(void **state)
{
	struct wdsim_options options = { .geometry = { 12, 4, 17 },
					 .card = "wd1006",
					 .interleave = 1 };
	struct testbed *bed = testbed_open(&options, NULL);
	struct wd_card *card = &bed->host.card;
	unsigned int track;

	read_cylinders(bed, 0, 4);
	for (track = 16; card->readahead_sector < 2; track++) {
		assert_true(track < 40);
		card->drives[0].planner.paces[0].style = WD_STYLE_ASCENDING;
		RUN(bed, 0, .code = WD_OP_READ, .cylinder = track / 4,
		    .head = track % 4, .sectors = whole_track(bed),
		    .more_tracks = 1);
	}
	testbed_faults(bed, 0, "burst %u %u 17 9 3", track / 4, track % 4);
	RUN(bed, 0, .code = WD_OP_SEEK);
	assert_int_equal(card->corrected_track.head, track % 4);
	assert_int_equal(card->corrected_sectors, WD_SECTOR_BIT(17));
	testbed_close(bed);
}

static void a_change_of_table_is_noticed(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);
	unsigned int track;

	for (track = 8; track < 24; track++) {
		struct wd_op format = format_op(bed, track / 4, track % 4);

		assert_int_equal(testbed_run(bed, 0, &format), WD_FAULT_NONE);
	}
	read_cylinders(bed, 0, 2);
	assert_int_equal(learned(bed).interleave, 3);
	read_cylinders(bed, 2, 4);
	assert_int_equal(learned(bed).interleave, 1);
	testbed_close(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(whatever_the_times_each_sector_is_served_once),
		cmocka_unit_test(it_learns_order_skew_and_speed),
		cmocka_unit_test(it_needs_no_more_revolutions_than_the_targets),
		cmocka_unit_test(turned_off_it_reads_in_logical_order),
		cmocka_unit_test(a_few_late_times_still_give_the_exact_layout),
		cmocka_unit_test(a_false_index_is_not_learned),
		cmocka_unit_test(times_that_no_platter_gives_teach_nothing),
		cmocka_unit_test(an_open_read_never_delivers_the_wrong_track),
		cmocka_unit_test(a_drained_read_notes_what_the_card_corrected),
		cmocka_unit_test(a_change_of_table_is_noticed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
