// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeded damage for each repair that a rescue can make, and damage that none can.
 * Fails if a repair is missed, or wrong more often than its grade allows.
 * Usage: repairs [SECTORS], of each kind; some kinds get a multiple of that.
 */
#include <stdlib.h>

#include "core/op.h"
#include "lib/record/record.h"
#include "support/testbed.h"

#define STABLE_READINGS 3

enum content {
	RANDOM,
	FILL,
	NEAR_FILL, /* but for one byte, which the burst hides */
	COPIED, /* another sector has the same data */
	STALE_COPY, /* but for one byte, which the burst hides */
};

static const struct kind {
	const char *name;
	bool rll;
	unsigned int nr_bursts, shortest, longest; /* in bits */
	enum wd_grade grade; /* that 99% must reach */
	enum content content;
	const char *weak; /* in the last run */
	const char *warm; /* in four runs before that */
	unsigned int weight; /* further lots of sectors */
} kinds[] = {
#define VERIFIED  .grade = WD_GRADE_VERIFIED
#define CORRECTED .grade = WD_GRADE_CORRECTED
#define PROBABLE  .grade = WD_GRADE_PROBABLE
	{ "burst of 1-5 bits", false, 1, 1, 5, CORRECTED },
	{ "burst of 6-11 bits", false, 1, 6, 11, PROBABLE },
	{ "two stray bits", false, 2, 1, 1, PROBABLE, .weight = 3 },
	{ "three stray bits", false, 3, 1, 1, .weight = 9 },
	{ "burst of 12-400 bits", false, 1, 12, 400, .weight = 199 },
	{ "24 weak bits, P=0.25", VERIFIED, .weak = "24 0.25", .weight = 3 },
	{ "12 weak bits, P=0.5", CORRECTED, .weak = "12 0.5" },
	{ "long burst and 3 weak bits", false, 1, 40, 400, .weak = "3 0.5" },
	{ "long burst and 24 weak bits", false, 1, 40, 400, .weak = "24 0.25" },
	{ "60 weak bits: noise, then P=0.15", VERIFIED, .weak = "60 0.15",
	  .warm = "60 0.5" },
	{ "noise, then a burst of 1-5 bits", false, 1, 1, 5, CORRECTED,
	  .warm = "60 0.5" },
	{ "fill pattern, burst of 12-3000 bits", false, 1, 12, 3000, VERIFIED,
	  FILL },
	{ "the same, hiding a byte of data", false, 1, 40, 3000,
	  .content = NEAR_FILL },
	{ "second copy, burst of 12-3000 bits", false, 1, 12, 3000, VERIFIED,
	  COPIED },
	{ "the same, hiding a changed byte", false, 1, 40, 3000,
	  .content = STALE_COPY },
	{ "RLL: burst of 6-28 bits", true, 1, 6, 28, CORRECTED },
	{ "RLL: burst of 29-35 bits", true, 1, 29, 35, PROBABLE },
	{ "RLL: two bursts of 1-8 bits", true, 2, 1, 8, CORRECTED },
	{ "RLL: two bursts of 9-11 bits", true, 2, 9, 11, PROBABLE },
	{ "RLL: 30 weak bits, P=0.5", true, CORRECTED, .weak = "30 0.5" },
	{ "RLL: burst of 36-400 bits", true, 1, 36, 400, .weight = 3 },
};

struct trial {
	const struct kind *kind;
	struct testbed *bed;
	struct chs at;
	u64 seed;
	u8 truth[WD_SECTOR_SIZE];
	u8 copy[WD_SECTOR_SIZE];
	struct tally tally;
};

struct counts {
	unsigned int total;
	unsigned int right[WD_NR_GRADES], wrong[WD_NR_GRADES];
};

static void choose_content(struct trial *trial)
{
	static const u8 fills[][3] = { { 0 },
				       { 0xe5, 0xe5, 0xe5 },
				       { 0xf6, 0xf6, 0xf6 },
				       { 0x6d, 0xdb, 0xb6 } };
	const u8 *fill = fills[dice(&trial->seed, ARRAY_SIZE(fills))];
	enum content content = trial->kind->content;
	unsigned int i;

	dice_fill(&trial->seed, trial->truth, WD_SECTOR_SIZE);
	if (content == FILL || content == NEAR_FILL)
		for (i = 0; i < WD_SECTOR_SIZE; i++)
			trial->truth[i] = fill[i % 3];
	memcpy(trial->copy, trial->truth, WD_SECTOR_SIZE);
}

static void add_fault(struct trial *trial, const char *name, const char *values)
{
	testbed_faults(trial->bed, 0, "%s %u %u %u %s", name,
		       trial->at.cylinder, trial->at.head, trial->at.sector,
		       values);
}

/* Write the sector, with its bursts. */
static void lay_down(struct trial *trial)
{
	const struct kind *kind = trial->kind;
	unsigned int nr_bits = 8 * WD_SECTOR_SIZE, i;
	char bursts[3][32];

	if (kind->content == RANDOM)
		nr_bits += kind->rll ? 56 : 32;
	choose_content(trial);
	for (i = 0; i < kind->nr_bursts; i++) {
		u32 bits = kind->shortest +
			   dice(&trial->seed,
				kind->longest - kind->shortest + 1);
		u32 start = dice(&trial->seed, nr_bits + 1 - bits);

		snprintf(bursts[i], sizeof(bursts[i]), "%u %u", start, bits);
		if (kind->content == NEAR_FILL || kind->content == STALE_COPY)
			trial->truth[(start + bits / 2) / 8] ^=
				1 + dice(&trial->seed, 255);
	}
	wdsim_put_data(testbed_disk(trial->bed, 0), trial->at.cylinder,
		       trial->at.head, trial->at.sector, trial->truth);
	for (i = 0; i < kind->nr_bursts; i++)
		add_fault(trial, "burst", bursts[i]);
}

/* The long reads of one run. */
static void read_series(struct trial *trial, const char *weak,
			unsigned int count)
{
	struct testbed *bed = trial->bed;
	unsigned int sector = trial->at.sector;
	const struct wd_result *result = &bed->op.result[sector];
	const struct wd_op op = { .code = WD_OP_READ_LONG,
				  .cylinder = trial->at.cylinder,
				  .head = trial->at.head,
				  .sectors = WD_SECTOR_BIT(sector) };
	u8 raw[WD_RAW_SIZE] = { 0 };

	if (weak)
		add_fault(trial, "weak", weak);
	tally_start_series(&trial->tally);
	while (count-- && trial->tally.best.grade < WD_GRADE_CORRECTED) {
		if (testbed_run(bed, 0, &op) || result->fault)
			abort();
		memcpy(raw, wd_sector_data(bed->track, sector), WD_SECTOR_SIZE);
		memcpy(raw + WD_SECTOR_SIZE, result->check, result->nr_check);
		tally_add(&trial->tally,
			  trial->kind->rll ? WD_CODE_RLL : WD_CODE_MFM, raw,
			  SCOPE_ALL);
	}
	wdsim_clear_faults(testbed_disk(bed, 0));
}

static void run_trial(struct trial *trial, struct counts *counts)
{
	const struct repair *best = &trial->tally.best;
	const struct kind *kind = trial->kind;
	u64 seed = trial->seed;
	unsigned int run;

	memset(&trial->tally, 0, sizeof(trial->tally));
	for (run = 0; kind->warm && run < 4; run++) {
		lay_down(trial);
		read_series(trial, kind->warm, 32);
		trial->seed = seed;
	}
	lay_down(trial);
	read_series(trial, kind->weak,
		    kind->weak ? WD_MAX_READINGS : STABLE_READINGS);
	if (kind->content == COPIED || kind->content == STALE_COPY)
		tally_try_copy(&trial->tally, trial->copy);

	counts->total++;
	if (memcmp(best->raw, trial->truth, WD_SECTOR_SIZE) != 0)
		counts->wrong[best->grade]++;
	else
		counts->right[best->grade]++;
}

/* Whether @count is at most three standard deviations above @mean, plus one. */
static bool within(unsigned int count, double mean)
{
	double excess = count - mean - 1;

	return excess <= 0 || excess * excess <= 9 * mean;
}

static bool deserved(const struct kind *kind, const struct counts *counts)
{
	/* Only damage that differs from read to read gets a second word. */
	double odds = kind->weak ? 250 : kind->rll ? 900 : 337;
	unsigned int reached = 0;
	enum wd_grade grade;

	for (grade = kind->grade; grade < WD_NR_GRADES; grade++)
		reached += counts->right[grade];
	if (kind->grade &&
	    !within(counts->total - reached, counts->total / 100.0))
		return false;
	return !counts->wrong[WD_GRADE_VERIFIED] &&
	       within(counts->wrong[WD_GRADE_CORRECTED],
		      counts->total / 65000.0) &&
	       within(counts->wrong[WD_GRADE_PROBABLE], counts->total / odds);
}

static bool run_kind(const struct kind *kind, unsigned int nr_sectors)
{
	const struct wdsim_options options = {
		.geometry = { 20, 4, kind->rll ? 26 : 17 },
		.card = kind->rll ? "wd1006-rll" : "wd1003",
		.seed = kind - kinds + 1,
	};
	static struct trial trial;
	struct counts counts = { 0 };
	enum wd_grade grade;
	u32 size, i;

	trial.kind = kind;
	trial.seed = options.seed;
	trial.bed = testbed_open(&options, NULL);
	size = wd_capacity(&trial.bed->geometries[0]);
	for (i = 0; i < nr_sectors * (1 + kind->weight); i++) {
		trial.at = geometry_chs(&trial.bed->geometries[0], i % size);
		run_trial(&trial, &counts);
	}
	testbed_close(trial.bed);

	printf("| %s | %u |", kind->name, counts.total);
	for (grade = WD_GRADE_VERIFIED; grade >= WD_GRADE_PROBABLE; grade--)
		printf(" %u / %u |", counts.right[grade], counts.wrong[grade]);
	printf(" %u |\n", counts.right[grade] + counts.wrong[grade]);
	return deserved(kind, &counts);
}

int main(int argc, char **argv)
{
	unsigned int nr_sectors = argc > 1 ? strtoul(argv[1], NULL, 10) : 300;
	bool all_deserved = true;
	size_t i;

	puts("Sectors of each grade, right / wrong\n\n"
	     "| Damage | Sectors | Verified | Corrected | Probable | Unrecovered |\n"
	     "|---|--:|--:|--:|--:|--:|");
	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		all_deserved &= run_kind(&kinds[i], nr_sectors);
	puts(all_deserved ? "\nEach repair worked, and kept within its odds." :
			    "\nA repair failed, or a grade was not deserved.");
	return !all_deserved;
}
