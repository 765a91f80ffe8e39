// SPDX-License-Identifier: GPL-2.0-only
/* The switches: their names and values, and how a file stores them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/disk.h"

#define SEPARATORS " \t\r\n"

const struct wdsim_switch wdsim_switches[] = {
	[SW_COMMAND_US] = { "command-us", "300 100 3000", 0, 1000000 },
	[SW_SECTOR_US] = { "sector-us", "0 200", 0, 100000 },
	[SW_TRACK_US] = { "track-us", "0 1000", 0, 100000 },
	[SW_CORRECT_US] = { "correct-us", "0 50000", 0, 1000000 },
	[SW_RESET_MS] = { "reset-ms", "0 1500", 0, 60000 },
	[SW_DIAGNOSE_MS] = { "diagnose-ms", "0 1500", 0, 60000 },
	[SW_BUSY_DELAY_NS] = { "busy-delay-ns", "0 5000", 0, 100000 },
	[SW_DRQ_DELAY_US] = { "drq-delay-us", "0 1000", 0, 100000 },
	[SW_VERIFY_PAUSE] = { "verify-pause", "yes no", 0, 0 },
	[SW_ERROR_DRQ] = { "error-drq", "always ecc never", 0, 0 },
	[SW_UNDRAINED] = { "undrained", "accepted ignored", 0, 0 },
	[SW_END_ADDRESS] = { "end-address", "last next unchanged", 0, 0 },
	[SW_ERROR_COUNT] = { "error-count", "with without", 0, 0 },
	[SW_BUSY_READS] = { "busy-reads", "status real status-drq", 0, 0 },
	[SW_BUSY_WRITES] = { "busy-writes", "ignored taken", 0, 0 },
	[SW_QUICK_CORRECT] = { "quick-correct", "no yes", 0, 0 },
	[SW_HARD_ERROR] = { "hard-error", "retried at-once", 0, 0 },
	[SW_SPAN] = { "span", "5 11 22", 5, 22 },
	[SW_LONG_BYTES] = { "long-bytes", "7 4", 0, 0 },
	[SW_CORR] = { "corr", "sector command", 0, 0 },
	[SW_VERIFY_CORR] = { "verify-corr", "shown hidden", 0, 0 },
	[SW_QUICK_SEARCH] = { "quick-search", "2 10", 2, 10 },
	[SW_BLANK_SEARCH] = { "blank-search", "0 10", 0, 10 },
	[SW_MARK_READS] = { "mark-reads", "1 10", 1, 10 },
	[SW_BAD_BLOCK] = { "bad-block", "at-once retried", 0, 0 },
	[SW_BAD_BLOCK_DATA] = { "bad-block-data", "no yes", 0, 0 },
	[SW_SEEK_IRQ] = { "seek-irq", "early settled", 0, 0 },
	[SW_RESET_IRQ] = { "reset-irq", "no yes", 0, 0 },
	[SW_RESET_PARAMETERS] = { "reset-parameters", "lost kept", 0, 0 },
	[SW_RESET_CONTROL] = { "reset-control", "kept cleared", 0, 0 },
	[SW_STEP_RATE] = { "step-rate", "card drive", 0, 0 },
	[SW_DEFAULT_STEP_US] = { "default-step-us", "6500 7500", 6500, 7500 },
	[SW_BEYOND_PARAMETERS] = { "beyond-parameters",
				   "searched aborted not-found", 0, 0 },
	[SW_UNKNOWN_IRQ] = { "unknown-irq", "yes no", 0, 0 },
	[SW_UNKNOWN_SEEK] = { "unknown-seek", "no yes", 0, 0 },
	[SW_HIGH_CYLINDER] = { "high-cylinder", "dropped refused", 0, 0 },
	[SW_HIGH_READBACK] = { "high-readback", "written zero", 0, 0 },
	[SW_FORMAT_GAP] = { "format-gap", "fixed register", 0, 0 },
	[SW_GAP] = { "gap", "0 13 32", 0, 32 },
	[SW_FORMAT_TURNS] = { "format-turns", "1 18", 1, 18 },
	[SW_FORMAT_FILL] = { "format-fill", "00 ff", 0, 0 },
	[SW_FORMAT_FAULT] = { "format-fault", "silent aborted", 0, 0 },
	[SW_READ_AHEAD] = { "read-ahead", "15 0", 0, 15 },
	[SW_READ_AHEAD_TO] = { "read-ahead-to", "track cylinder", 0, 0 },
	[SW_CACHE_FLUSH] = { "cache-flush", "any write", 0, 0 },
	[SW_CACHE_REPEAT] = { "cache-repeat", "yes no", 0, 0 },
	[SW_CACHE_VERIFY] = { "cache-verify", "no yes", 0, 0 },
	[SW_CACHE_LONG] = { "cache-long", "no yes", 0, 0 },
	[SW_WRITE_BUFFER] = { "write-buffer", "2 1 16", 1, 16 },
	[SW_HEAD_BITS] = { "head-bits", "4 3", 3, 4 },
	[SW_TRANSLATE] = { "translate", "no yes", 0, 0 },
	[SW_PAST_END] = { "past-end", "drive recalibrate stop", 0, 0 },
	[SW_MISSING_HEAD] = { "missing-head", "blank fault alias", 0, 0 },
	[SW_WRITE_FAULT] = { "write-fault", "passing latched", 0, 0 },
	[SW_HEAD_SWITCH_US] = { "head-switch-us", "15 500", 0, 10000 },
	[SW_RPM] = { "rpm", "3600 3564 3636", 3564, 3636 },
	[SW_DRIVE_CHANGE] = { "drive-change", "scanned counted", 0, 0 },
	[SW_EARLY_STEPS] = { "early-steps", "queued lost", 0, 0 },
	[SW_BUSY_STATUS] = { "busy-status", "real wrong", 0, 0 },
	[SW_SELECT_FAULT] = { "select-fault", "no yes", 0, 0 },
	[SW_DRIVE_SELECT] = { "drive-select", "latched non-latched", 0, 0 },
	[SW_ABORT_STATUS] = { "abort-status", "live frozen", 0, 0 },
	[SW_SECTOR_ZERO] = { "sector-zero", "searched aborted", 0, 0 },
	[SW_STALE_ERROR] = { "stale-error", "yes no", 0, 0 },
	[SW_BUFFER_SECTORS] = { "buffer-sectors", "1 4", 1, 4 },
	[SW_ROTATION] = { "rotation", "yes no", 0, 0 },
	[SW_FORMAT_BUSY] = { "format-busy", "no yes", 0, 0 },
	[SW_ADDRESSING] = { "addressing", "ids image", 0, 0 },
	[SW_FORMAT_SECTOR] = { "format-sector", "ignored checked", 0, 0 },
	[SW_ABSENT_DRIVE] = { "absent-drive", "aborted fatal", 0, 0 },
	[SW_HANDOVER_US] = { "handover-us", "20 200", 20, 100000 },
	[SW_DATA_READS] = { "data-reads", "9 10", 9, 10 },
	[SW_RESEEK] = { "reseek", "yes no", 0, 0 },
};

const size_t wdsim_nr_switches = NR_SWITCHES;

_Static_assert(NR_SWITCHES <= MAX_SWITCHES, "the header is full");

/* Word @index of a switch's values, not terminated; NULL past the last. */
static const char *nth_word(const struct wdsim_switch *sw, uint32_t index)
{
	const char *word = sw->values;

	for (; index; index--) {
		word = strchr(word, ' ');
		if (!word)
			return NULL;
		word++;
	}
	return word;
}

static bool starts_with_word(const char *words, const char *word)
{
	while (*word && *word == *words) {
		word++;
		words++;
	}
	return !*word && (!*words || *words == ' ');
}

uint32_t sim_number(const struct wdsim *disk, enum sim_switch which)
{
	return disk->switches[which].number;
}

bool sim_is(const struct wdsim *disk, enum sim_switch which, const char *word)
{
	return starts_with_word(disk->switches[which].word, word);
}

/*
 * The header holds 0 for the default, so that an old file suits a new switch;
 * otherwise one more than the number, or than the word's place in the list.
 */
bool sim_load_switches(struct wdsim *disk)
{
	for (size_t i = 0; i < NR_SWITCHES; i++) {
		const struct wdsim_switch *sw = &wdsim_switches[i];
		uint32_t stored = disk->header->switches[i];
		struct setting *setting = &disk->switches[i];

		if (sw->max) {
			setting->number = stored ?
						  stored - 1 :
						  strtoul(sw->values, NULL, 10);
			if (setting->number < sw->min ||
			    setting->number > sw->max)
				return false;
		} else {
			setting->word = nth_word(sw, stored ? stored - 1 : 0);
			if (!setting->word)
				return false;
		}
	}
	return true;
}

void wdsim_switch_value(const struct wdsim *disk, size_t index, char *text,
			size_t size)
{
	const char *word = disk->switches[index].word;

	if (word)
		snprintf(text, size, "%.*s", (int)strcspn(word, " "), word);
	else
		snprintf(text, size, "%u", disk->switches[index].number);
}

static int encode(const struct wdsim_switch *sw, const char *value,
		  uint32_t *stored, struct wdsim_error *error)
{
	const char *word;
	uint64_t number;

	if (sw->max) {
		if (!sim_parse_number(value, &number) || number < sw->min ||
		    number > sw->max)
			return sim_refuse(
				error,
				"%s takes a number from %u to %u, not '%s'",
				sw->name, sw->min, sw->max, value);
		*stored = number + 1;
		return 0;
	}
	for (uint32_t i = 0; (word = nth_word(sw, i)); i++) {
		size_t length = strcspn(word, " ");

		if (length == strlen(value) &&
		    !strncasecmp(word, value, length)) {
			*stored = i + 1;
			return 0;
		}
	}
	return sim_refuse(error, "%s takes one of '%s', not '%s'", sw->name,
			  sw->values, value);
}

static int set_one(uint32_t *stored, char *name, struct wdsim_error *error)
{
	char *value = strchr(name, '=');

	if (!value)
		return sim_refuse(error, "'%s' is not NAME=VALUE", name);
	*value++ = '\0';
	for (size_t i = 0; i < NR_SWITCHES; i++)
		if (!strcasecmp(name, wdsim_switches[i].name))
			return encode(&wdsim_switches[i], value, &stored[i],
				      error);
	return sim_refuse(
		error, "no switch is named '%s'; 'wdsim switches' lists them",
		name);
}

int wdsim_set(struct wdsim *disk, const char *settings,
	      struct wdsim_error *error)
{
	uint32_t stored[MAX_SWITCHES];

	memcpy(stored, disk->header->switches, sizeof(stored));
	while (*(settings += strspn(settings, SEPARATORS))) {
		size_t length = strcspn(settings, SEPARATORS);
		char item[80];

		if (length >= sizeof(item))
			return sim_refuse(error,
					  "the setting '%.20s...' is too long",
					  settings);
		snprintf(item, sizeof(item), "%.*s", (int)length, settings);
		if (set_one(stored, item, error))
			return -1;
		settings += length;
	}
	memcpy(disk->header->switches, stored, sizeof(stored));
	sim_load_switches(disk);
	return 0;
}
