// SPDX-License-Identifier: GPL-2.0-only
/* Software that ran on real cards runs on the model. */
#include <stdio.h>

#include "support/period.h"

#define FAULTS "burst 2 0 3 100 40\nnoid 2 1 3\nnodam 2 2 3\nmarked 2 3 3\n"

static const struct card {
	const char *name;
	unsigned int sectors, interleave, check_bytes;
	const char *switches;
} cards[] = {
	{ "wd1003", 17, 3, 4, "" },
	{ "wd1006", 17, 1, 4, "" },
	{ "wd1002", 17, 2, 4, "" },
	/* The card's own ROM moves 7 check bytes, and an AT's BIOS 4. */
	{ "wd1006-rll", 26, 1, 7, "" },
	{ "wd1006-rll", 26, 1, 4, "long-bytes=4" },
};

#define NR_CARDS (sizeof(cards) / sizeof(cards[0]))

static struct period host;

static void expect(bool condition, const char *complaint)
{
	if (!condition && !host.complaint)
		host.complaint = complaint;
}

static void boot(const struct card *card, enum period_style style,
		 const char *switches)
{
	assert_int_equal(bios_end(NULL), 0);
	bios_create(0,
		    (struct wdsim_options){ .card = card->name,
					    .geometry = { 9, 4, card->sectors },
					    .interleave = card->interleave,
					    .switches = card->switches,
					    .faults = FAULTS });
	bios_power_on();
	bios_set(switches);
	host = (struct period){ .style = style,
				.check_bytes = card->check_bytes };
	period_boot(&host);
}

/* Each command begins with a seek, and crosses to another cylinder. */
static void write_and_read_back(const struct card *card)
{
	static uint8_t sent[5 * 512];
	unsigned int sector = card->sectors - 1;

	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = (uint8_t)(i * 7 + i / 512);
	memcpy(bios.data, sent, sizeof(sent));
	expect(!period_run(&host, WRITE, 5, 3, sector, 5), "WRITE");
	expect(!period_run(&host, VERIFY, 5, 3, sector, 5), "VERIFY");
	expect(!period_run(&host, SEEK, 8, 0, 1, 1), "SEEK");
	expect(!period_run(&host, RESTORE, 0, 0, 1, 1), "RESTORE");
	memset(bios.data, 0, sizeof(sent));
	expect(!period_run(&host, READ, 5, 3, sector, 5), "READ");
	expect(!memcmp(bios.data, sent, sizeof(sent)), "wrong data");
}

/* A WD1006 then has each sector ready before the host has the one before. */
static void read_after_a_pause(void)
{
	expect(!period_run(&host, READ, 4, 0, 1, 1), "READ");
	bios_pause(2 * TURN_NS);
	expect(!period_run(&host, READ, 4, 0, 2, 3), "READ from the buffer");
}

/* As the diagnostics do: spoil one bit under the old check bytes. */
static void test_the_ecc(void)
{
	uint8_t first;

	expect(!period_run(&host, READ | LONG, 6, 0, 1, 1), "READ LONG");
	first = bios.data[0];
	bios.data[0] ^= 1;
	expect(!period_run(&host, WRITE | LONG, 6, 0, 1, 1), "WRITE LONG");
	expect(!period_run(&host, READ | LONG, 6, 0, 1, 1), "READ LONG");
	expect(bios.data[0] != first, "LONG corrected");
	/* With 4 of 7 check bytes, the card made up the other three. */
	if (host.check_bytes == 4 && wdsim_geometry(bios.disk).sectors > 17)
		return;
	expect(!period_run(&host, READ, 6, 0, 1, 1), "READ to correct");
	expect(bios.data[0] == first, "no correction");
}

static void write_after_errors(const struct card *card)
{
	static const uint8_t errors[] = { BAD_ECC, NO_ID, NO_DAM, BAD_BLOCK };

	for (unsigned int head = 0; head < 4; head++) {
		expect(period_run(&host, READ, 2, head, 2, 3) == errors[head],
		       "wrong error");
		memset(bios.data, 0, 512);
		for (size_t i = 0; i < card->sectors; i++)
			bios.data[2 * i + 1] = i + 1;
		expect(!period_run(&host, head & 1 ? FORMAT : WRITE, 7, head, 1,
				   head & 1 ? card->sectors : 1),
		       "a write after an error");
	}
	expect(bios.counters->formats == 2, "FORMAT");
}

/* Returns the host's complaint, or NULL. */
static const char *work(const struct card *card, enum period_style style,
			const char *switches)
{
	boot(card, style, switches);
	write_and_read_back(card);
	read_after_a_pause();
	test_the_ecc();
	write_after_errors(card);
	expect(!bios.counters->violations, "a violation");
	bios.expected_violations = bios.counters->violations;
	return host.complaint;
}

static void both_styles_work_on_every_card(void **state)
{
	(void)state;
	for (size_t i = 0; i < 2 * NR_CARDS; i++)
		if (work(&cards[i / 2], i % 2, ""))
			fail_msg("%s, style %zu: %s", cards[i / 2].name, i % 2,
				 host.complaint);
}

/* A cylinder takes 4 turns for each step of the interleave, and one to begin. */
static void a_bios_keeps_up_with_the_interleave(void **state)
{
	(void)state;
	for (const struct card *card = cards; card < cards + NR_CARDS; card++) {
		uint64_t start;

		boot(card, PERIOD_BIOS, "");
		start = bios.now;
		assert_int_equal(
			period_run(&host, READ, 0, 0, 1, 4 * card->sectors), 0);
		assert_null(host.complaint);
		assert_in_range((bios.now - start) / TURN_NS,
				4 * card->interleave - 1, 4 * card->interleave);
	}
}

/* Adds the setting to @failed if the host cannot work with it. */
static void try_setting(const char *setting, char *failed, size_t size)
{
	size_t used = strlen(failed);

	for (size_t i = 0; i < 4; i++) {
		if (work(&cards[i / 2], i % 2, setting)) {
			snprintf(failed + used, size - used, "%s ", setting);
			return;
		}
	}
}

/* docs/internals/model.md names these as unlikely on a card in an AT. */
static void few_settings_would_have_stopped_it(void **state)
{
	char failed[1024] = "", setting[64];

	(void)state;
	for (size_t i = 0; i < wdsim_nr_switches; i++) {
		const char *value = wdsim_switches[i].values;

		while ((value = strchr(value, ' '))) {
			value++;
			snprintf(setting, sizeof(setting), "%s=%.*s",
				 wdsim_switches[i].name,
				 (int)strcspn(value, " "), value);
			try_setting(setting, failed, sizeof(failed));
		}
	}
	assert_string_equal(
		failed,
		"drq-delay-us=1000 error-drq=ecc error-drq=never undrained=ignored "
		"busy-reads=status-drq busy-status=wrong drive-select=non-latched "
		"rotation=no ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(both_styles_work_on_every_card),
		bios_test(a_bios_keeps_up_with_the_interleave),
		bios_test(few_settings_would_have_stopped_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
