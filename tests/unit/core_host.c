// SPDX-License-Identifier: GPL-2.0-only
/* Faults and delays of the bus and the host, which the model does not have. */
#include <stdlib.h>

#include "support/core_test.h"

static struct wd_host_ops flawed_ops;
static const struct wd_host_ops *true_ops;
static unsigned int countdown;

static void flaw_host(struct testbed *bed)
{
	true_ops = bed->host.taskfile.host;
	flawed_ops = *true_ops;
	bed->host.taskfile.host = &flawed_ops;
}

/* The card misses one access in the @countdown'th sector. */
static void read_a_word_short(struct wd_card *card, u8 *data,
			      unsigned int nr_words)
{
	unsigned int lost = nr_words > 1 && countdown && !--countdown;

	true_ops->read_data(card, data + 2 * lost, nr_words - lost);
}

static void write_a_word_short(struct wd_card *card, const u8 *data)
{
	struct sim_host *host = (struct sim_host *)card;
	unsigned int i;

	if (--countdown)
		true_ops->write_data(card, data);
	for (i = 1; !countdown && i < WD_SECTOR_SIZE / 2; i++)
		sim_write(host->sim, host->now_ns += SIM_ACCESS_NS, 0, 2,
			  data[i]);
}

static bool wait_for_a_late_irq(struct wd_card *card, u32 timeout_us,
				u32 *when_us)
{
	if (!true_ops->wait_irq(card, timeout_us, when_us))
		return false;
	true_ops->sleep_us(card, 20000);
	*when_us += 20000;
	return true;
}

static void a_word_lost_on_the_bus_is_noticed(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	flaw_host(bed);
	flawed_ops.read_data = read_a_word_short;
	flawed_ops.write_data = write_a_word_short;
	bed->host.card.drives[0].planning = false;
	countdown = 17;
	assert_int_equal(read_track(bed, 0, 1, 1), whole_track(bed));
	countdown = 17;
	assert_int_equal(write_track(bed, 0, 1, 1), whole_track(bed));
	assert_int_equal(bed->host.card.drives[0].counters[WD_COUNT_RESETS], 2);
	testbed_close(bed);
}

/* Reading past a lost word breaks the card's rules, so this ignores them. */
static void close_after_lost_words(struct testbed *bed)
{
	sim_host_close(&bed->host);
	free(bed);
}

/* The sectors before a bad one, where the READ ends early. */
static void a_lost_word_is_noticed_in_any_sector_of_a_read(void **state)
{
	static const char *const cards[] = { "wd1003", "wd1006" };
	unsigned int i, nth;

	for (i = 0; i < 4; i++) {
		struct testbed *bed = small_bed(cards[i % 2], 1,
						i / 2 ? "error-drq=never" :
							NULL);

		flaw_host(bed);
		flawed_ops.read_data = read_a_word_short;
		bed->host.card.drives[0].planning = false;
		testbed_faults(bed, 0, "marked 1 1 6");
		for (nth = 1; nth <= 17; nth++) {
			countdown = nth;
			assert_int_equal(read_track(bed, 0, 1, 1),
					 whole_track(bed) & ~WD_SECTOR_BIT(6));
		}
		close_after_lost_words(bed);
	}
}

static u64 read_ahead(struct testbed *bed, unsigned int head)
{
	bed->host.card.drives[0].planner.paces[0].style = WD_STYLE_READAHEAD;
	RUN(bed, 0, .code = WD_OP_READ, .cylinder = 2, .head = head,
	    .sectors = whole_track(bed), .more_tracks = 3 - head);
	return good_sectors(bed, 0);
}

static void a_lost_word_is_noticed_in_a_read_that_spans_tracks(void **state)
{
	static const char *const cards[] = { "wd1003", "wd1006" };
	unsigned int i, nth, head;

	for (i = 0; i < ARRAY_SIZE(cards); i++) {
		struct testbed *bed = small_bed(cards[i], 1, NULL);

		flaw_host(bed);
		flawed_ops.read_data = read_a_word_short;
		for (nth = 15; nth <= 35; nth++) {
			countdown = 0;
			read_cylinders(bed, 0, 1);
			countdown = nth;
			for (head = 0; head < 4; head++) {
				assert_int_equal(read_ahead(bed, head),
						 whole_track(bed));
				assert_true(head || !countdown ||
					    bed->host.card.readahead.drive);
			}
		}
		assert_int_equal(
			bed->host.card.drives[0].counters[WD_COUNT_RESETS], 21);
		close_after_lost_words(bed);
	}
}

/* Microseconds pass 2^31 after 36 minutes. */
static void a_hung_read_ahead_times_out_however_late_it_is_met(void **state)
{
	struct testbed *bed = small_bed("wd1003", 1, NULL);

	read_cylinders(bed, 0, 1);
	testbed_faults(bed, 0, "stuckbusy at 2");
	bed->host.card.drives[0].planner.paces[0].style = WD_STYLE_READAHEAD;
	RUN(bed, 0, .code = WD_OP_READ, .head = 3, .sectors = whole_track(bed),
	    .more_tracks = 1);
	assert_non_null(bed->host.card.readahead.drive);
	sim_host_pass_us(&bed->host, 37 * 60 * WD_SECOND_US);
	assert_int_equal(read_track(bed, 0, 3, 0), whole_track(bed));
	assert_int_equal(bed->host.card.drives[0].counters[WD_COUNT_TIMEOUTS],
			 1);
	assert_in_range(bed->op.elapsed_us, 0, 3 * WD_SECOND_US);
	testbed_close(bed);
}

static void a_late_interrupt_does_not_pass_for_a_long_seek(void **state)
{
	struct wdsim_options options = { .geometry = { 1224, 1, 17 },
					 .card = "wd1002",
					 .formatted_by = "wd1003" };
	struct testbed *bed = testbed_open(&options, NULL);

	flaw_host(bed);
	flawed_ops.wait_irq = wait_for_a_late_irq;
	write_track(bed, 0, 1024, 0);
	assert_int_equal(bed->op.fault, WD_FAULT_CYLINDER);
	assert_int_equal(testbed_counters(bed, 0)->writes, 0);
	testbed_close(bed);
}

static u32 wake_us;
static unsigned int nr_taken, nr_issued;

/* The handler runs at once, and the sleeper much later. */
static bool wake_late(struct wd_card *card, u32 timeout_us, u32 *when_us)
{
	const struct wd_relay *relay =
		&((struct sim_host *)card)->taskfile.relay;

	if (!true_ops->wait_irq(card, timeout_us, when_us))
		return false;
	nr_taken += relay->taken;
	nr_issued += relay->issued;
	true_ops->sleep_us(card, wake_us);
	return true;
}

static struct testbed *wd1003_bed(unsigned int interleave, const char *switches)
{
	struct wdsim_options options = { .geometry = { 40, 4, 17 },
					 .card = "wd1003",
					 .interleave = interleave,
					 .switches = switches };

	return testbed_open(&options, NULL);
}

/* It has learned a 1:1 disk that needs a command for each sector. */
static struct testbed *practised_bed(void)
{
	struct testbed *bed = wd1003_bed(1, "command-us=100");

	testbed_fill(bed, 0, 40);
	read_cylinders(bed, 0, 10);
	flaw_host(bed);
	flawed_ops.wait_irq = wake_late;
	wake_us = nr_taken = nr_issued = 0;
	return bed;
}

static const u64 *counters_of(const struct testbed *bed)
{
	return bed->host.card.drives[0].counters;
}

static void a_slow_wake_up_costs_no_revolution(void **state)
{
	struct testbed *bed = practised_bed();

	wake_us = 700;
	assert_true(read_cylinders(bed, 10, 30) < 2.5);
	testbed_close(bed);
}

static void the_next_interrupt_may_come_before_the_wake_up(void **state)
{
	struct testbed *bed = practised_bed();

	wake_us = 25000;
	read_cylinders(bed, 10, 2);
	assert_true(nr_issued > 8);
	assert_int_equal(counters_of(bed)[WD_COUNT_LOST_IRQS], 0);
	assert_int_equal(counters_of(bed)[WD_COUNT_RETRIES], 0);
	testbed_close(bed);
}

static void the_handler_moves_data_only_where_it_may(void **state)
{
	struct testbed *bed = practised_bed();

	RUN(bed, 0, .code = WD_OP_READ, .sectors = whole_track(bed),
	    .flags = WD_OP_BRIEF_IRQ);
	assert_int_equal(good_sectors(bed, 0), whole_track(bed));
	RUN(bed, 0, .code = WD_OP_READ_LONG, .sectors = whole_track(bed));
	assert_int_equal(good_sectors(bed, 0), whole_track(bed));
	bed->host.card.drives[0].read_back = true;
	assert_int_equal(write_track(bed, 0, 0, 1), whole_track(bed));
	bed->host.card.drives[0].planning = false;
	assert_int_equal(read_track(bed, 0, 0, 1), whole_track(bed));
	assert_int_equal(nr_taken, 0);

	bed->host.card.drives[0].planning = true;
	assert_int_equal(read_track(bed, 0, 0, 1), whole_track(bed));
	assert_int_equal(nr_taken, 17);
	assert_int_equal(nr_issued, 16);
	testbed_close(bed);
}

static void the_handler_takes_no_sector_that_is_in_doubt(void **state)
{
	struct testbed *bed = practised_bed();

	testbed_faults(bed, 0,
		       "burst 9 0 2 77 4\nburst 9 0 5 77 60\nnoid 9 0 7\n"
		       "nodam 9 0 9\nmarked 9 0 12");
	RUN(bed, 0, .code = WD_OP_READ, .cylinder = 9,
	    .policy = WD_POLICY_GENTLE, .sectors = whole_track(bed));
	assert_int_equal(wd_count_bits(good_sectors(bed, 0)), 12);
	assert_int_equal(nr_taken, 12);
	testbed_close(bed);
}

static void a_word_lost_in_the_handler_is_noticed(void **state)
{
	struct testbed *bed = practised_bed();
	unsigned int turn;

	flawed_ops.read_data = read_a_word_short;
	for (turn = 1; turn <= 17; turn++) {
		countdown = turn;
		assert_int_equal(read_track(bed, 0, turn, 0), whole_track(bed));
		assert_int_equal(counters_of(bed)[WD_COUNT_RESETS], turn);
	}
	assert_true(nr_issued > 17 * 8);
	testbed_close(bed);
}

/* A PIT gives the time of its last reading while its own interrupt is pending. */
static bool wait_with_a_stuck_clock(struct wd_card *card, u32 timeout_us,
				    u32 *when_us)
{
	if (!true_ops->wait_irq(card, timeout_us, when_us))
		return false;
	if (countdown && !--countdown)
		*when_us -= 4 * 912;
	return true;
}

static void a_time_that_is_too_early_teaches_nothing(void **state)
{
	struct testbed *bed = practised_bed();
	const struct wd_pace *pace = &bed->host.card.drives[0].planner.paces[0];
	unsigned int cylinder;

	flawed_ops.wait_irq = wait_with_a_stuck_clock;
	for (cylinder = 10; cylinder < 40; cylinder++) {
		countdown = cylinder % 2;
		read_cylinders(bed, cylinder, 1);
		/* The step to the next cylinder takes 20 ms. */
		assert_in_range(pace->leads[1].caught_us, 20000, 23000);
	}
	testbed_close(bed);
}

/* For a while, the host is busy elsewhere before each command. */
static void write_late(struct wd_card *card, enum wd_reg reg, u8 value)
{
	if (reg == WD_REG_COMMAND && countdown) {
		countdown--;
		true_ops->sleep_us(card, 1000);
	}
	true_ops->write(card, reg, value);
}

static void a_bad_start_is_not_believed_for_long(void **state)
{
	struct testbed *bed = wd1003_bed(1, "command-us=100");

	flaw_host(bed);
	flawed_ops.write = write_late;
	countdown = 100;
	assert_true(read_cylinders(bed, 0, 10) > 3);
	assert_true(read_cylinders(bed, 10, 30) < 2.5);
	testbed_close(bed);
}

/* The sector across the index then seems further off than it is. */
static void a_slot_that_is_a_little_off_costs_no_miss_for_ever(void **state)
{
	struct testbed *bed = wd1003_bed(6, "command-us=3000");

	read_cylinders(bed, 0, 1);
	bed->host.card.drives[0].planner.layout.slot_us -= 4;
	read_cylinders(bed, 1, 9);
	assert_true(read_cylinders(bed, 10, 30) < 5.5);
	testbed_close(bed);
}

/* An early time for sector 1 puts it before the index gap, and not after. */
static void one_misplaced_sector_is_noticed(void **state)
{
	struct testbed *bed = practised_bed();
	struct wd_layout *layout = &bed->host.card.drives[0].planner.layout;

	layout->shift = 16;
	layout->index_us += layout->slot_us;
	read_cylinders(bed, 10, 10);
	assert_int_equal(wd_layout_slot(layout, layout->shift, 1), 0);
	testbed_close(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_word_lost_on_the_bus_is_noticed),
		cmocka_unit_test(
			a_lost_word_is_noticed_in_any_sector_of_a_read),
		cmocka_unit_test(
			a_lost_word_is_noticed_in_a_read_that_spans_tracks),
		cmocka_unit_test(
			a_hung_read_ahead_times_out_however_late_it_is_met),
		cmocka_unit_test(
			a_late_interrupt_does_not_pass_for_a_long_seek),
		cmocka_unit_test(a_slow_wake_up_costs_no_revolution),
		cmocka_unit_test(
			the_next_interrupt_may_come_before_the_wake_up),
		cmocka_unit_test(the_handler_moves_data_only_where_it_may),
		cmocka_unit_test(the_handler_takes_no_sector_that_is_in_doubt),
		cmocka_unit_test(a_word_lost_in_the_handler_is_noticed),
		cmocka_unit_test(a_time_that_is_too_early_teaches_nothing),
		cmocka_unit_test(a_bad_start_is_not_believed_for_long),
		cmocka_unit_test(
			a_slot_that_is_a_little_off_costs_no_miss_for_ever),
		cmocka_unit_test(one_misplaced_sector_is_noticed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
