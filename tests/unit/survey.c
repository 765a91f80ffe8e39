// SPDX-License-Identifier: GPL-2.0-only
/* The survey's answers follow the model's switches. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/survey/survey.h"
#include "support/specimen.h"

static const struct trial {
	const char *card, *switches, *faults, *key, *answer;
} trials[] = {
	{ "wd1003", "", "", "diagnostic", "1" },
	{ "wd1003", "", "diagnose 3", "diagnostic", "3" },
	{ "wd1003", "", "", "slot_bytes", "584" },
	{ "wd1003", "gap=32", "", "slot_bytes", "589" },
	{ "wd1006-rll", "", "", "slot_bytes", "573" },
	{ "wd1003", "rpm=3636", "", "revolution_us", "16502" },
	{ "wd1006-rll", "long-bytes=7", "", "long_check_bytes", "7" },
	{ "wd1006-rll", "long-bytes=4", "", "long_check_bytes", "4" },
	{ "wd1006", "quick-search=2", "", "id_search_revolutions", "2" },
	{ "wd1006", "quick-search=10", "", "id_search_revolutions", "10" },
	{ "wd1003", "", "", "read_ahead_sectors", "0" },
	{ "wd1006", "read-ahead=6", "", "read_ahead_sectors", "6" },
	{ "wd1006", "read-ahead=15", "", "read_ahead_sectors", "15" },
	{ "wd1006", "cache-repeat=yes read-ahead=6", "", "repeat_from_cache",
	  "yes" },
	{ "wd1006", "cache-repeat=no", "", "repeat_from_cache", "no" },
	{ "wd1003", "missing-head=blank", "", "missing_head", "no-id" },
	{ "wd1003", "missing-head=fault", "", "missing_head", "write-fault" },
	{ "wd1006", "head-bits=3", "", "high_heads_alias", "yes" },
	{ "wd1006", "head-bits=4", "", "high_heads_alias", "no" },
	{ "wd1006-rll", "translate=yes", "", "translates", "yes" },
	{ "wd1006-rll", "translate=no", "", "translates", "no" },
	{ "wd1003", "quick-correct=yes", "burst 5 1 9 80 3",
	  "damaged_first_read", "unconfirmed" },
	{ "wd1003", "quick-correct=no", "burst 5 1 9 80 3",
	  "damaged_first_read", "data" },
	{ "wd1003", "", "burst 5 1 9 80 3", "damaged_burst_bits", "3" },
	{ "wd1003", "", "lostirq", "polling", "yes" },
	{ "wd1003", "", "", "polling", "no" },
};

static struct answer ask(const struct trial *trial)
{
	const struct wdsim_options options = {
		.geometry = { 9, 2, strstr(trial->card, "rll") ? 26 : 17 },
		.card = trial->card,
		.switches = trial->switches,
		.faults = trial->faults,
	};
	struct specimen specimen;
	struct problem problem;
	struct survey survey;
	unsigned int i;

	specimen_open(&specimen, &options, true);
	if (survey_run(&(struct disk){ .dev = specimen.dev },
		       &(struct chs){ 5, 1, 9 }, &survey, &problem))
		fail_msg("%s", problem.text);
	specimen_close(&specimen);
	for (i = 0; i < survey.nr_answers; i++)
		if (!strcmp(survey.answers[i].key, trial->key))
			return survey.answers[i];
	return (struct answer){ .word = "no answer" };
}

static void answers_follow_the_switches(void **state)
{
	const struct trial *trial;
	unsigned int wrong = 0;
	char number[20];

	for (trial = trials; trial < trials + ARRAY_SIZE(trials); trial++) {
		struct answer answer = ask(trial);
		const char *text = answer.word ? answer.word : number;

		snprintf(number, sizeof(number), "%u", answer.number);
		if (!strcmp(text, trial->answer))
			continue;
		print_error("%s %s: %s is %s, not %s\n", trial->card,
			    trial->switches, trial->key, text, trial->answer);
		wrong++;
	}
	assert_int_equal(wrong, 0);
}

static void times_follow_the_switches(void **state)
{
	struct trial trial = { "wd1003", "diagnose-ms=700", "", "diagnose_us",
			       "" };

	assert_in_range(ask(&trial).number, 700000, 720000);
	trial.key = "command_us";
	trial.switches = "command-us=100";
	assert_in_range(ask(&trial).number, 0, 300);
	trial.switches = "command-us=2000";
	assert_in_range(ask(&trial).number, 1800, 2200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(answers_follow_the_switches),
		cmocka_unit_test(times_follow_the_switches),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
