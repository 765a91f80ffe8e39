// SPDX-License-Identifier: GPL-2.0-only
/* The same work on each card, however the manuals' open questions turn out. */
#include <stdlib.h>

#include "support/core_test.h"

static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
				     "wd1006-rll" };

#define LOST                                                      \
	(WD_SECTOR_BIT(4) | WD_SECTOR_BIT(7) | WD_SECTOR_BIT(9) | \
	 WD_SECTOR_BIT(12))

static void expect(u64 actual, u64 expected, const char *what,
		   const char *setup)
{
	if (actual != expected)
		fail_msg("%s: %s gave %llx, not %llx", setup, what,
			 (unsigned long long)actual,
			 (unsigned long long)expected);
}

static void exercise(const char *card, const char *switches, bool polling)
{
	struct testbed *bed = small_bed(card, 2, switches);
	struct wd_op format = format_op(bed, 20, 2);
	u64 all = whole_track(bed), lost = LOST;
	char setup[2100];

	snprintf(setup, sizeof(setup), "%s %s", card, switches);
	bed->host.card.polling = polling;
	testbed_faults(bed, 0, "noid 1 1 7\nnodam 1 1 9\nmarked 1 1 12");
	/* An emulator has no data errors, and would not survive their recovery. */
	if (strstr(switches, "rotation=no"))
		lost &= ~WD_SECTOR_BIT(4);
	else
		testbed_faults(bed, 0,
			       "burst 1 1 2 77 4\nburst 1 1 4 77 60\n"
			       "weak 1 1 5 30 0.05\nburst 1 1 17 9 2");
	expect(read_track(bed, 0, 0, 0), all, "a clean read", setup);
	expect(read_track(bed, 0, 1, 1), all & ~lost, "a damaged read", setup);
	expect(write_track(bed, 1, 30, 3), all, "the second drive", setup);
	expect(write_track(bed, 0, 1, 1),
	       all & ~WD_SECTOR_BIT(7) & ~WD_SECTOR_BIT(12), "a damaged write",
	       setup);

	testbed_faults(bed, 0, "stuckbusy at 1");
	expect(read_track(bed, 0, 2, 3), all, "a stuck card", setup);
	expect(read_track(bed, 1, 30, 3), all, "a read after a reset", setup);
	expect(RUN(bed, 0, .code = WD_OP_DIAGNOSE), 0, "DIAGNOSE", setup);
	expect(bed->host.card.diagnostic, 1, "the self-test", setup);

	expect(testbed_run(bed, 0, &format), 0, "FORMAT", setup);
	bed->host.card.drives[0].read_back = true;
	expect(write_track(bed, 0, 20, 2), all, "a write with read-back",
	       setup);
	testbed_faults(bed, 0, "misseek at 1\nwritefault at 1");
	expect(read_track(bed, 0, 3, 0), all, "a mis-seek", setup);
	write_track(bed, 0, 3, 1);
	expect(bed->op.fault, WD_FAULT_WRITE, "a write fault", setup);
	expect(read_track(bed, 0, 3, 1), all, "a read after that", setup);

	expect(testbed_counters(bed, 0)->stray_writes, 0, "stray writes",
	       setup);
	expect(bed->host.card.polling, polling, "polling", setup);
	testbed_close(bed);
}

static void each_switch_on_its_own(void **state)
{
	unsigned int index, count = 0;
	const char *value;
	size_t which, card;
	char setting[80];
	int length;

	for (which = 0; which < wdsim_nr_switches; which++) {
		for (index = 1; (value = switch_value(which, index, &length));
		     index++) {
			snprintf(setting, sizeof(setting), "%s=%.*s",
				 wdsim_switches[which].name, length, value);
			for (card = 0; card < ARRAY_SIZE(cards); card++)
				exercise(cards[card], setting, false);
			count++;
		}
	}
	assert_true(count >= wdsim_nr_switches);
}

static void all_switches_at_random(void **state)
{
	unsigned int round;
	u64 seed = 1;

	for (round = 0; round < 120; round++) {
		char settings[2000];

		random_switches(&seed, settings, sizeof(settings));
		exercise(cards[round % ARRAY_SIZE(cards)], settings,
			 round % 5 == 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_switch_on_its_own),
		cmocka_unit_test(all_switches_at_random),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
