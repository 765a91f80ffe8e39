// SPDX-License-Identifier: GPL-2.0-only
/* A slow operation shares the card with the other drive, and can be cancelled. */
#include "support/core_test.h"

#define SECOND_NS 1000000000ULL

static struct testbed *bed;
static u64 cancel_ns, last_turn_ns, longest_wait_ns;
static unsigned int nr_turns;

static const char *const troubles[] = {
	"deadhead 1",
	"fading 2 1 0.5 60",
	"notready 0.3 for 0.9",
	"stuckbusy at 3",
};

static void open_troubled(const char *card, const char *trouble)
{
	bed = small_bed(card, 2, NULL);
	read_track(bed, 1, 0, 0);
	read_cylinders(bed, 1, 1);
	testbed_faults(bed, 0, "%s", trouble);
	bed->host.card.drives[0].policy = WD_POLICY_STUBBORN;
}

static bool cancelled(struct wd_drive *drive)
{
	return bed->host.now_ns >= cancel_ns;
}

static void a_cancelled_operation_ends_within_a_second(void **state)
{
	unsigned int i, nr_cancelled = 0;
	u64 seed = 1;

	for (i = 0; i < 8 * ARRAY_SIZE(troubles); i++) {
		open_troubled(i & 1 ? "wd1006" : "wd1003", troubles[i / 8]);
		bed->host.card.polling = i & 2;
		bed->host.card.cancelled = cancelled;
		cancel_ns = bed->host.now_ns + dice(&seed, SECOND_NS);
		read_track(bed, 0, 2, 1);
		assert_in_range(bed->host.now_ns, 0, cancel_ns + SECOND_NS);
		nr_cancelled += bed->op.fault == WD_FAULT_CANCELLED;

		bed->host.card.cancelled = NULL;
		assert_int_equal(read_track(bed, 1, 1, 1), whole_track(bed));
		testbed_close(bed);
	}
	assert_in_range(nr_cancelled, 16, 32);
}

/* The other drive reads a damaged track, and leaves a READ open if it can. */
static void serve_other_drive(struct wd_card *card)
{
	static u8 track[WD_TRACK_BYTES];
	static struct wd_op op;

	if (bed->host.now_ns - last_turn_ns > longest_wait_ns)
		longest_wait_ns = bed->host.now_ns - last_turn_ns;
	op = (struct wd_op){ .code = WD_OP_READ,
			     .geometry = bed->geometries[1],
			     .head = nr_turns++ % 4,
			     .sectors = whole_track(bed),
			     .more_tracks = 1 };
	card->drives[1].planner.paces[0].style = WD_STYLE_READAHEAD;
	card->yield = NULL;
	assert_int_equal(wd_execute(&card->drives[1], &op, track),
			 WD_FAULT_NONE);
	assert_true(wd_result_good(&op.result[3]));
	card->yield = serve_other_drive;
	last_turn_ns = bed->host.now_ns;
}

static u64 read_sharing(void)
{
	testbed_faults(bed, 1, "burst 0 3 3 77 4");
	bed->host.card.yield = serve_other_drive;
	last_turn_ns = bed->host.now_ns;
	longest_wait_ns = nr_turns = 0;
	return read_track(bed, 0, 2, 1);
}

static void the_other_drive_gets_the_card_during_recovery(void **state)
{
	open_troubled("wd1003", "noid 2 1 3\nnodam 2 1 9\nburst 2 1 12 9 60");
	assert_int_equal(wd_count_bits(read_sharing()), 14);
	assert_in_range(nr_turns, 50, 200);
	assert_in_range(longest_wait_ns, 1, SECOND_NS);
	testbed_close(bed);

	open_troubled("wd1003", "notready at 1 for 0.9");
	assert_int_equal(read_sharing(), whole_track(bed));
	assert_in_range(nr_turns, 2, 10);
	testbed_close(bed);
}

static void the_votes_of_two_drives_stay_apart(void **state)
{
	open_troubled("wd1006", "weak 2 1 3 30 0.2\nburst 2 1 9 100 4");
	assert_int_equal(read_sharing(), whole_track(bed));
	assert_int_equal(bed->op.result[9].grade, WD_GRADE_CORRECTED);
	assert_in_range(bed->host.card.drives[1].counters[WD_COUNT_CORRECTED],
			2, 100);
	testbed_close(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cancelled_operation_ends_within_a_second),
		cmocka_unit_test(the_other_drive_gets_the_card_during_recovery),
		cmocka_unit_test(the_votes_of_two_drives_stay_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
