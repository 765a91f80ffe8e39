// SPDX-License-Identifier: GPL-2.0-only
/*
 * format, tune, interleave and refresh on drives that mis-seek, killed at random
 * steps. After every run, the platters are compared with what they held.
 * Usage: strays [SEEDS [FIRST]]; fails if any harm was done.
 */
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/format/format.h"
#include "lib/guard/guard.h"
#include "lib/rewrite/rewrite.h"
#include "support/sabotage.h"
#include "support/testbed.h"

#define MAX_CYLINDERS 40
#define MAX_HEADS     3
#define SECTORS	      17
#define MAX_KILLS     3

enum verb {
	FORMAT,
	TUNE,
	INTERLEAVE,
	REFRESH,
	NR_VERBS
};

enum ending {
	FINISHED,
	STOPPED,
	KILLED,
	NR_ENDINGS
};

static const char *const verb_names[] = { "format", "tune", "interleave",
					  "refresh" };
static const char *const cards[] = { "wd1002", "wd1003", "wd1006" };
static const double rates[] = { 0,   0.001, 0.003, 0.01, 0.03, 0.1,
				0.3, 0.5,   0.7,   0.9,	 1 };

struct trial {
	unsigned int seed;
	u64 dice;
	enum verb verb;
	struct wd_geometry geometry;
	unsigned int first, last; /* the tracks that it may write */
	unsigned int blank_from, blank_to; /* tracks; the second is past them */
	bool automatic, thorough;
	char misseeks[96];
	struct wdsim_slot slots[MAX_CYLINDERS * MAX_HEADS][WDSIM_MAX_SLOTS];
};

struct tally {
	unsigned int endings[NR_ENDINGS];
	unsigned int outside, lost, misplaced, unfinished;
};

static struct problem problem;

/* A kill loses nothing that was written, so only the step counts. */
int fsync(int fd)
{
	return sabotage_sync();
}

static unsigned int nr_tracks(const struct trial *trial)
{
	return trial->geometry.cylinders * trial->geometry.heads;
}

static bool is_blank(const struct trial *trial, unsigned int track)
{
	return track >= trial->blank_from && track < trial->blank_to;
}

static void fill(const struct trial *trial, unsigned int track,
		 unsigned int sector, u8 *data)
{
	u64 state = (u64)trial->seed << 32 | track << 8 | sector;
	u8 start[16];
	unsigned int i;

	dice_fill(&state, start, sizeof(start));
	for (i = 0; i < WD_SECTOR_SIZE; i++)
		data[i] = start[i % sizeof(start)] + i / sizeof(start);
}

static int run_format(const struct trial *trial, const struct disk *disk)
{
	const struct consent consent = { .yes = true, .force = true };
	struct format format = {
		.disk = disk,
		.first = trial->first,
		.last = trial->last,
		.spacing = { 2, 1, 4 },
		.automatic = trial->automatic ? TUNE_ALL : 0,
		.verify = trial->thorough,
	};
	unsigned int track;

	if (guard_overwrite(disk, &consent, format.first * SECTORS,
			    (format.last + 1 - format.first) * SECTORS,
			    &problem) ||
	    format_survey(&format, &problem) || format_run(&format, &problem))
		return -1;
	/* The platters have no flaw, so no sector may fail the test. */
	for (track = format.first; track <= format.last; track++)
		if (format_state(&format, track)->failed_slots)
			abort();
	return 0;
}

static int run_rewrite(const struct trial *trial, const struct disk *disk)
{
	struct refresh refresh = { .first = trial->first,
				   .last = trial->last,
				   .all = trial->thorough,
				   .accept_loss = trial->automatic,
				   .log_path = "log" };
	struct spacing spacing = { 2, 1, 4 };
	struct rewriter *rewriter;
	struct tuning tuning;
	unsigned int present;
	int result;

	if (guard_cylinders(disk, disk->geometry.cylinders - 1, &problem))
		return -1;
	rewriter = rewrite_open(disk, "journal", false, &problem);
	if (!rewriter)
		return -1;
	if (trial->verb == TUNE)
		result = reorder_tune(rewriter, TUNE_ALL, &spacing, &tuning,
				      &present);
	else if (trial->verb == INTERLEAVE)
		result = reorder_disk(rewriter, trial->automatic ? TUNE_ALL : 0,
				      &spacing);
	else
		result = refresh_disk(rewriter, &refresh);
	rewrite_close(rewriter);
	return result;
}

static struct disk open_drive(const struct trial *trial)
{
	struct disk disk = { .dev = dev_open("sim:disk", DEV_WRITE, &problem),
			     .geometry = trial->geometry };

	if (!disk.dev)
		abort();
	return disk;
}

/* In a process of its own, which is killed at @step unless that is 0. */
static enum ending run(const struct trial *trial, unsigned int step)
{
	pid_t child = fork();
	int status;

	if (!child) {
		struct disk disk = open_drive(trial);

		if (!freopen("messages", "w", stderr))
			abort();
		sabotage = (struct sabotage){ .step = step, .kills = true };
		sabotage_device(disk.dev);
		status = trial->verb == FORMAT ? run_format(trial, &disk) :
						 run_rewrite(trial, &disk);
		if (status)
			fprintf(stderr, "%s\n", problem.text);
		fflush(stderr);
		dev_close(disk.dev);
		_exit(status ? STOPPED : FINISHED);
	}
	if (child < 0 || waitpid(child, &status, 0) != child)
		abort();
	if (WIFEXITED(status))
		return WEXITSTATUS(status) ? STOPPED : FINISHED;
	if (WTERMSIG(status) == SIGKILL && step)
		return KILLED;
	fprintf(stderr, "seed %u: signal %d\n", trial->seed, WTERMSIG(status));
	exit(1);
}

static struct wdsim *open_model(enum wdsim_access access)
{
	struct wdsim_error error;
	struct wdsim *model = wdsim_open("disk", access, &error);

	if (!model)
		abort();
	return model;
}

/* NULL removes them all. */
static void change_faults(const char *faults)
{
	struct wdsim *model = open_model(WDSIM_CHANGE);
	struct wdsim_error error;

	if (!faults)
		wdsim_clear_faults(model);
	else if (wdsim_add_faults(model, faults, &error))
		abort();
	wdsim_close(model);
}

static void choose_range(struct trial *trial)
{
	unsigned int heads = trial->geometry.heads, total = nr_tracks(trial);
	u64 *state = &trial->dice;

	trial->last = total - 1;
	if (trial->verb == TUNE || trial->verb == INTERLEAVE)
		return;
	trial->first = dice(state, 4) ? dice(state, total / 2) : 0;
	if (dice(state, 4))
		trial->last = trial->first + dice(state, total - trial->first);
	if (trial->verb == REFRESH)
		return;
	switch (dice(state, 4)) {
	case 0: /* a new drive */
		trial->blank_to = total;
		break;
	case 1: /* the range's cylinders, amid data */
		trial->blank_from = trial->first / heads * heads;
		trial->blank_to = (trial->last / heads + 1) * heads;
		break;
	case 2: /* its first tracks */
		trial->blank_from = trial->first;
		trial->blank_to = trial->first + dice(state, 3 * heads);
		break;
	}
}

static void choose(struct trial *trial)
{
	u64 *state = &trial->dice;
	double rate = rates[trial->seed / NR_VERBS % ARRAY_SIZE(rates)];
	unsigned int cylinders = 12 + dice(state, MAX_CYLINDERS - 11);
	int by = dice(state, 2) ? 1 : 1 + (int)dice(state, 4);

	trial->verb = trial->seed % NR_VERBS;
	trial->geometry = geometry_plain(cylinders, 1 + dice(state, MAX_HEADS),
					 SECTORS);
	trial->automatic = dice(state, 2);
	trial->thorough = dice(state, 2);
	choose_range(trial);
	if (dice(state, 2))
		by = -by;
	if (rate && rate < 1 && !dice(state, 3))
		snprintf(trial->misseeks, sizeof(trial->misseeks),
			 "misseek %g by %d\nmisseek %g by %d", rate / 2, by,
			 rate / 2, -by);
	else if (rate)
		snprintf(trial->misseeks, sizeof(trial->misseeks),
			 "misseek %g by %d", rate, by);
}

/* One track in eight has a mark. The drive's seeks are still sound. */
static void lay_tracks(struct trial *trial)
{
	struct disk disk = open_drive(trial);
	struct locator locator = { .disk = &disk, .problem = &problem };
	u8 order[WD_MAX_SECTORS];
	struct format_request request = { .order = order };

	interleave_table(SECTORS, 3, 0, order);
	for (; request.track < nr_tracks(trial); request.track++) {
		request.marks = 0;
		if (request.track + 1 < nr_tracks(trial) &&
		    !dice(&trial->dice, 8))
			request.marks =
				WD_SECTOR_BIT(2 + dice(&trial->dice, 16));
		if (!is_blank(trial, request.track) &&
		    track_format_blind(&locator, &request) != 1)
			abort();
	}
	dev_close(disk.dev);
}

static void make_disk(struct trial *trial)
{
	unsigned int track, sector, heads = trial->geometry.heads;
	const struct wdsim_options options = {
		.geometry = { trial->geometry.cylinders, heads, SECTORS },
		.card = cards[dice(&trial->dice, ARRAY_SIZE(cards))],
		.blank = true,
		.seed = trial->seed,
	};
	struct wdsim_error error;
	u8 data[WD_SECTOR_SIZE];
	struct wdsim *model;

	unlink("journal");
	unlink("log");
	if (wdsim_create("disk", &options, &error))
		abort();
	lay_tracks(trial);
	model = open_model(WDSIM_CHANGE);
	for (track = 0; track < nr_tracks(trial); track++) {
		wdsim_track(model, track / heads, track % heads,
			    trial->slots[track]);
		for (sector = 1; sector <= SECTORS; sector++) {
			fill(trial, track, sector, data);
			wdsim_put_data(model, track / heads, track % heads,
				       sector, data);
		}
	}
	wdsim_close(model);
}

/* For refresh: a quarter of the tracks, inside the range and outside it. */
static void weaken(struct trial *trial)
{
	unsigned int track, heads = trial->geometry.heads;
	char fault[64];

	for (track = 0; track < nr_tracks(trial); track++) {
		if (dice(&trial->dice, 4))
			continue;
		if (dice(&trial->dice, 2))
			snprintf(fault, sizeof(fault), "burst %u %u %u 900 3",
				 track / heads, track % heads,
				 1 + dice(&trial->dice, SECTORS));
		else
			snprintf(fault, sizeof(fault), "fading %u %u 0.2",
				 track / heads, track % heads);
		change_faults(fault);
	}
}

static bool has_own_ids(const struct trial *trial, struct wdsim *model,
			unsigned int track)
{
	unsigned int heads = trial->geometry.heads;
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];

	return wdsim_track(model, track / heads, track % heads, slots) ==
		       SECTORS &&
	       slots[0].cylinder == track / heads;
}

static bool same_table(const struct trial *trial, struct wdsim *model,
		       unsigned int track)
{
	const struct wdsim_slot *old = trial->slots[track];
	unsigned int i, heads = trial->geometry.heads;
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	int count = wdsim_track(model, track / heads, track % heads, slots);

	if (is_blank(trial, track))
		return !count;
	for (i = 0; i < SECTORS && count == SECTORS; i++)
		if (slots[i].sector != old[i].sector ||
		    slots[i].cylinder != old[i].cylinder ||
		    slots[i].marked != old[i].marked)
			return false;
	return count == SECTORS;
}

/* Sectors that are not as they were: in @held if it is given, else on the disk. */
static unsigned int count_lost(const struct trial *trial, struct wdsim *model,
			       unsigned int track, u8 *held)
{
	unsigned int i, lost = 0, heads = trial->geometry.heads;
	u8 was[WD_SECTOR_SIZE], is[WD_SECTOR_SIZE];
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];
	u64 marks = 0;

	if (is_blank(trial, track))
		return 0;
	if (!held && !has_own_ids(trial, model, track))
		return SECTORS;
	wdsim_track(model, track / heads, track % heads, slots);
	for (i = 0; i < SECTORS && !held; i++)
		marks |= slots[i].marked ? WD_SECTOR_BIT(slots[i].sector) : 0;
	for (i = 0; i < SECTORS; i++) {
		unsigned int sector = trial->slots[track][i].sector;

		if (trial->slots[track][i].marked)
			continue;
		fill(trial, track, sector, was);
		if (held)
			memcpy(is, wd_sector_data(held, sector), sizeof(is));
		else if ((marks & WD_SECTOR_BIT(sector)) ||
			 !wdsim_true_data(model, track / heads, track % heads,
					  sector, is))
			is[0] = ~was[0];
		lost += memcmp(was, is, sizeof(was)) != 0;
	}
	return lost;
}

/* The track that the journal holds, or -1. */
static int read_journal(u8 *data)
{
	FILE *file = fopen("journal", "r");
	u8 header[JOURNAL_HEADER_SIZE];
	struct journal_record record;
	bool holds;

	if (!file)
		return -1;
	holds = fread(header, sizeof(header), 1, file) &&
		!journal_decode(header, &record) && record.pending &&
		fread(data, WD_SECTOR_SIZE, SECTORS, file) == SECTORS;
	fclose(file);
	return holds ? (int)record.track : -1;
}

static void inspect(const struct trial *trial, enum ending ending,
		    struct tally *tally)
{
	struct wdsim *model = open_model(WDSIM_VIEW);
	unsigned int track;
	u8 data[WD_TRACK_BYTES];
	int held = read_journal(data);

	for (track = 0; track < nr_tracks(trial); track++) {
		bool is_held = (int)track == held;

		if (track < trial->first || track > trial->last)
			tally->outside += !same_table(trial, model, track) ||
					  count_lost(trial, model, track, NULL);
		else if (trial->verb != FORMAT)
			tally->lost += count_lost(trial, model, track,
						  is_held ? data : NULL);
		else if (ending == FINISHED)
			tally->misplaced += !has_own_ids(trial, model, track);
	}
	/* These have asked for one track at a time. */
	if (trial->verb != FORMAT)
		tally->outside += wdsim_counters(model)->stray_writes;
	if (wdsim_counters(model)->violations)
		abort();
	wdsim_close(model);
}

static unsigned int harm(const struct tally *tally)
{
	return tally->outside + tally->lost + tally->misplaced +
	       tally->unfinished;
}

static void run_trial(struct trial *trial, struct tally *tally)
{
	unsigned int kills, before = harm(tally);
	enum ending ending;

	choose(trial);
	make_disk(trial);
	if (trial->verb == REFRESH)
		weaken(trial);
	change_faults(trial->misseeks);
	kills = dice(&trial->dice, MAX_KILLS + 1);
	do {
		unsigned int most = 4U << dice(&trial->dice, 7);

		ending = run(trial, kills ? 1 + dice(&trial->dice, most) : 0);
		tally->endings[ending]++;
		inspect(trial, ending, tally);
	} while (kills-- && ending != FINISHED);

	/* Once the drive is mended, the same command must finish the job. */
	if (ending != FINISHED && harm(tally) == before) {
		change_faults(NULL);
		ending = run(trial, 0);
		inspect(trial, ending, tally);
	}
	tally->unfinished += ending != FINISHED || !access("journal", F_OK);
	if (harm(tally) != before)
		fprintf(stderr,
			"seed %u: %s of tracks %u to %u of %u,%u with '%s' did harm\n",
			trial->seed, verb_names[trial->verb], trial->first,
			trial->last, trial->geometry.cylinders,
			trial->geometry.heads, trial->misseeks);
}

static unsigned int print_tallies(const struct tally *tallies)
{
	unsigned int verb, total = 0;

	puts("| Verb | Finished | Stopped itself | Killed | Writes outside the range | Sectors lost | Tracks astray after success | Not finished by a rerun |");
	puts("|---|---|---|---|---|---|---|---|");
	for (verb = 0; verb < NR_VERBS; verb++) {
		const struct tally *tally = &tallies[verb];

		printf("| %s | %u | %u | %u | %u | %u | %u | %u |\n",
		       verb_names[verb], tally->endings[FINISHED],
		       tally->endings[STOPPED], tally->endings[KILLED],
		       tally->outside, tally->lost, tally->misplaced,
		       tally->unfinished);
		total += harm(tally);
	}
	return total;
}

int main(int argc, char **argv)
{
	static const char *const files[] = { "disk", "journal", "log",
					     "messages" };
	unsigned int count = argc > 1 ? strtoul(argv[1], NULL, 10) : 2200;
	unsigned int first = argc > 2 ? strtoul(argv[2], NULL, 10) : 0;
	char folder[] = "/tmp/wd1003-strays-XXXXXX";
	struct tally tallies[NR_VERBS] = { 0 };
	static struct trial trial;
	unsigned int i;

	if (!mkdtemp(folder) || chdir(folder))
		abort();
	for (i = first; i < first + count; i++) {
		trial = (struct trial){ .seed = i, .dice = i };
		run_trial(&trial, &tallies[i % NR_VERBS]);
	}
	if (print_tallies(tallies)) {
		fprintf(stderr, "The last seed's files are in %s\n", folder);
		return 1;
	}
	for (i = 0; i < ARRAY_SIZE(files); i++)
		unlink(files[i]);
	return rmdir(folder) != 0;
}
