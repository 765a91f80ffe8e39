// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeded damage of every kind, read under each policy and by a baseline that
 * retries until the card offers a sector. Fails if a grade was not deserved.
 * Usage: campaign [ROUNDS]; a round damages 1,700 sectors of each kind.
 */
#include <stdlib.h>

#include "core/op.h"
#include "lib/drives/drives.h"
#include "support/testbed.h"

#define CYLINDERS      25
#define NR_SECTORS     (CYLINDERS * 4 * 17)
#define BASELINE_TRIES 16 /* as the hd driver of Linux 4.11 */
/* Five times the code's odds, and room for chance in a small sample */
#define ALLOWED_WRONG(sectors) (1 + (sectors)*6 / 100000)

static const struct kind {
	const char *name;
	unsigned int shortest, longest; /* a burst, in bits */
	const char *fault, *values;
	unsigned int weight;
} kinds[] = {
	{ "burst of 1-5 bits", 1, 5, NULL, NULL, 1 },
	{ "burst of 6-11 bits", 6, 11, NULL, NULL, 1 },
	{ "burst of 12-400 bits", 12, 400, NULL, NULL, 8 },
	{ "3 weak bits, P=0.5", 0, 0, "weak", "3 0.5", 1 },
	{ "24 weak bits, P=0.25", 0, 0, "weak", "24 0.25", 1 },
	{ "short burst and 2 weak bits", 1, 5, "weak", "2 0.25", 1 },
	{ "ID missed, P=0.8", 0, 0, "noid", "0.8", 1 },
	{ "data mark missed, P=0.8", 0, 0, "nodam", "0.8", 1 },
};

enum reader {
	BASELINE,
	NORMAL,
	STUBBORN,
	NR_READERS
};

struct tally {
	unsigned int right, failed, wrong, wrong_verified;
};

static struct testbed *damage(const struct kind *kind, unsigned int round)
{
	struct wdsim_options options = {
		.geometry = { CYLINDERS, 4, 17 },
		.card = round & 1 ? "wd1006" : "wd1003",
		.seed = round + 1,
		.switches = "quick-correct=yes cache-long=yes",
	};
	struct testbed *bed = testbed_open(&options, NULL);
	struct wdsim_error error;
	u64 seed = round;
	size_t size;
	char *text;
	FILE *faults = open_memstream(&text, &size);
	u32 lba;

	testbed_fill(bed, 0, CYLINDERS);
	for (lba = 0; lba < NR_SECTORS; lba++) {
		struct chs at = geometry_chs(&bed->geometries[0], lba);
		u32 bits = kind->shortest +
			   dice(&seed, kind->longest - kind->shortest + 1);

		if (bits)
			fprintf(faults, "burst %u %u %u %u %u\n", at.cylinder,
				at.head, at.sector, dice(&seed, 4129 - bits),
				bits);
		if (kind->fault)
			fprintf(faults, "%s %u %u %u %s\n", kind->fault,
				at.cylinder, at.head, at.sector, kind->values);
	}
	fclose(faults);
	if (wdsim_add_faults(testbed_disk(bed, 0), text, &error))
		abort();
	free(text);
	return bed;
}

static void read_sector(struct testbed *bed, struct chs at, enum reader reader,
			struct tally *tally)
{
	const struct wd_result *result = &bed->op.result[at.sector];
	struct wd_op op = {
		.code = WD_OP_READ,
		.policy = WD_POLICY_GENTLE + reader,
		.cylinder = at.cylinder,
		.head = at.head,
		.sectors = WD_SECTOR_BIT(at.sector),
	};
	unsigned int tries = reader == BASELINE ? BASELINE_TRIES : 1;
	bool accepted = false;

	while (tries-- && !accepted) {
		testbed_run(bed, 0, &op);
		accepted = wd_result_good(result) ||
			   (reader == BASELINE &&
			    result->fault == WD_FAULT_CORR);
	}
	if (!accepted) {
		tally->failed++;
	} else if (testbed_is_true(bed, 0, at.sector)) {
		tally->right++;
	} else {
		tally->wrong++;
		tally->wrong_verified += result->grade == WD_GRADE_VERIFIED;
	}
}

/* Returns whether every grade was deserved. */
static bool run_kind(const struct kind *kind, unsigned int rounds)
{
	unsigned int sectors = rounds * NR_SECTORS, round, reader;
	unsigned int allowed = kind->longest > 5 ? ALLOWED_WRONG(sectors) : 0;
	struct tally tallies[NR_READERS] = { 0 };
	bool deserved = true;
	u32 lba;

	for (round = 0; round < rounds; round++) {
		struct testbed *bed = damage(kind, round);

		for (reader = 0; reader < NR_READERS; reader++)
			for (lba = 0; lba < NR_SECTORS; lba++)
				read_sector(bed,
					    geometry_chs(&bed->geometries[0],
							 lba),
					    reader, &tallies[reader]);
		testbed_close(bed);
	}

	printf("| %s | %u |", kind->name, sectors);
	for (reader = 0; reader < NR_READERS; reader++) {
		const struct tally *tally = &tallies[reader];

		printf(" %u / %u / %u |", tally->right, tally->failed,
		       tally->wrong);
		if (reader != BASELINE &&
		    (tally->wrong_verified || tally->wrong > allowed))
			deserved = false;
	}
	putchar('\n');
	return deserved;
}

int main(int argc, char **argv)
{
	unsigned int rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 8;
	bool deserved = true;
	size_t i;

	puts("Sectors right / failed / wrong\n\n"
	     "| Damage | Sectors | Baseline | `normal` | `stubborn` |\n"
	     "|---|---|---|---|---|");
	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		deserved &= run_kind(&kinds[i], rounds * kinds[i].weight);
	puts(deserved ? "\nNo verified sector was wrong." :
			"\nA grade was not deserved.");
	return !deserved;
}
