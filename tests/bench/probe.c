// SPDX-License-Identifier: GPL-2.0-only
/*
 * Probe every geometry in the table on every card that can run it, the common
 * drives at interleaves 1 to 8, in virtual time. Fails on a wrong answer or past
 * 30 s.
 */
#include "lib/probe/probe.h"
#include "support/specimen.h"

#define LIMIT_NS       30000000000ULL
#define MAX_INTERLEAVE 8

static const struct card {
	const char *name;
	unsigned int max_cylinders;
	bool rll;
} cards[] = {
	{ "wd1002", 1024, false },
	{ "wd1003", 2048, false },
	{ "wd1006", 2048, false },
	{ "wd1006-rll", 2048, true },
};

struct tally {
	unsigned int runs, wrong;
	u64 longest_ns[2]; /* by enum probe_depth */
};

static void try_drive(const struct wdsim_options *options,
		      enum probe_depth depth, struct tally *tally)
{
	struct problem problem = { 0 };
	struct specimen specimen;
	struct probe probe;
	u64 ns;

	specimen_open(&specimen, options, true);
	probe_drive(&(struct disk){ .dev = specimen.dev }, depth, &probe,
		    &problem);
	specimen_close(&specimen);
	ns = specimen.counters.running_ns;
	if (ns > tally->longest_ns[depth])
		tally->longest_ns[depth] = ns;
	tally->runs++;
	if (probe.state == PROBE_FORMATTED && ns <= LIMIT_NS &&
	    !specimen.counters.overruns &&
	    probe.cylinders.value == specimen.geometry.cylinders &&
	    probe.heads.value == specimen.geometry.heads &&
	    probe.sectors.value == specimen.geometry.sectors &&
	    probe_suggests(&probe, drive_find(options->drive)) &&
	    (depth == PROBE_QUICK ||
	     probe.interleave.value == options->interleave))
		return;
	fprintf(stderr, "%s on %s at %u:1: found %u,%u,%u at %u:1 %s\n",
		options->drive, options->card, options->interleave,
		probe.cylinders.value, probe.heads.value, probe.sectors.value,
		probe.interleave.value, problem.text);
	tally->wrong++;
}

static const struct drive_type *find_shape(const struct drive_type *like,
					   unsigned int cylinders, bool common)
{
	const struct drive_type *drive;

	for (drive = drive_types; drive < drive_types + nr_drive_types; drive++)
		if (drive->common == common && drive->cylinders == cylinders &&
		    drive->heads == like->heads &&
		    drive->sectors == like->sectors)
			return drive;
	return NULL;
}

/* Each geometry once, at one interleave. */
static void try_rare_drive(const struct drive_type *drive,
			   struct wdsim_options options, struct tally *tally)
{
	if (find_shape(drive, drive->cylinders, false) != drive)
		return;
	options.interleave = 1 + (drive - drive_types) % MAX_INTERLEAVE;
	try_drive(&options, PROBE_QUICK, tally);
	/* By its partitions alone, it would pass for the common drive. */
	if (!find_shape(drive, drive->cylinders - 1, true))
		try_drive(&options, PROBE_FULL, tally);
}

static void try_card(const struct card *card, struct tally *tally)
{
	struct wdsim_options options = { .card = card->name };
	size_t i;

	for (i = 0; i < nr_drive_types; i++) {
		if (drive_types[i].cylinders > card->max_cylinders ||
		    (drive_types[i].sectors > 17) != card->rll)
			continue;
		options.drive = drive_types[i].name;
		if (!drive_types[i].common) {
			try_rare_drive(&drive_types[i], options, tally);
			continue;
		}
		for (options.interleave = 1;
		     options.interleave <= MAX_INTERLEAVE;
		     options.interleave++) {
			try_drive(&options, PROBE_FULL, tally);
			try_drive(&options, PROBE_QUICK, tally);
		}
	}
}

int main(void)
{
	unsigned int wrong = 0;
	size_t i;

	puts("| Card | Probes | Wrong | Longest `probe` | Longest quick probe |\n"
	     "|---|---|---|---|---|");
	for (i = 0; i < ARRAY_SIZE(cards); i++) {
		struct tally tally = { 0 };

		try_card(&cards[i], &tally);
		printf("| %s | %u | %u | %.1f s | %.1f s |\n", cards[i].name,
		       tally.runs, tally.wrong,
		       tally.longest_ns[PROBE_FULL] / 1e9,
		       tally.longest_ns[PROBE_QUICK] / 1e9);
		wrong += tally.wrong;
	}
	return wrong != 0;
}
