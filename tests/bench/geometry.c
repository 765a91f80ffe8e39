// SPDX-License-Identifier: GPL-2.0-only
/*
 * Run wdtool rescue on seeded drives, with a right geometry, a wrong one or
 * none. Usage: geometry COUNT [FIRST-SEED], in an empty directory, with wdtool
 * on the PATH. The last case's files stay there.
 */
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/scenario.h"
#include "support/testbed.h"

enum typed {
	TYPED_NONE,
	TYPED_DRIVE,
	TYPED_BIOS,
	TYPED_SHORT,
	TYPED_HEADS,
	TYPED_SECTORS,
	NR_TYPED
};

static const char *const typed_names[NR_TYPED] = {
	"None",	       "The drive's",	"The BIOS type's", "Too few cylinders",
	"Other heads", "Other sectors",
};

struct counts {
	unsigned int cases, by_status[4], faults;
	unsigned int sound, sound_whole;
};

struct trial {
	unsigned int seed;
	struct scenario scenario;
	enum typed typed;
	struct wdsim_geometry given;
	struct counts *counts;
};

static int rescue(const struct wdsim_geometry *given)
{
	char text[40];
	char *words[] = { "wdtool",	"rescue", "sim:d.sim",
			  "d.img",	"d.map",  "--quiet",
			  "--geometry", text,	  NULL };
	posix_spawn_file_actions_t actions;
	int status;
	pid_t pid;

	/* The step code is one that an ST-506 can follow. */
	snprintf(text, sizeof(text), "%u,%u,%u,none,0,%u", given->cylinders,
		 given->heads, given->sectors, 6);
	if (!given->cylinders)
		words[6] = NULL;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "out",
					 O_WRONLY | O_CREAT | O_APPEND, 0666);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO,
					 STDERR_FILENO);
	if (posix_spawnp(&pid, *words, &actions, NULL, words, environ) ||
	    waitpid(pid, &status, 0) != pid)
		abort();
	posix_spawn_file_actions_destroy(&actions);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool image_is_view(const struct scenario *scenario)
{
	u8 *image = malloc(scenario->view_size + 1);
	FILE *file = fopen("d.img", "re");
	bool same = file && image &&
		    fread(image, 1, scenario->view_size + 1, file) ==
			    scenario->view_size &&
		    !memcmp(image, scenario->view, scenario->view_size);

	if (file)
		fclose(file);
	free(image);
	return same;
}

static void choose_typed(struct trial *trial, u64 *seed)
{
	const struct scenario *scenario = &trial->scenario;
	struct wdsim_geometry *given = &trial->given;

	trial->typed = dice(seed, NR_TYPED + 1) % NR_TYPED;
	*given = trial->typed == TYPED_DRIVE ? scenario->drive.geometry :
					       scenario->bios;
	if (trial->typed == TYPED_NONE)
		given->cylinders = 0;
	if (trial->typed == TYPED_SHORT)
		given->cylinders -= 1 + dice(seed, given->cylinders / 4);
	if (trial->typed == TYPED_HEADS)
		given->heads = 1 + (given->heads +
				    (dice(seed, 2) ? dice(seed, 15) :
						     14 * dice(seed, 2))) %
					   16;
	if (trial->typed == TYPED_SECTORS)
		given->sectors = given->sectors == 26 ? 17 + dice(seed, 2) * 8 :
							26;
}

static void fault(const struct trial *trial, const char *what)
{
	const struct scenario *scenario = &trial->scenario;
	const struct wdsim_geometry *all = &scenario->drive.geometry;

	trial->counts->faults++;
	fprintf(stderr,
		"seed %u: %s: drive %u,%u,%u from %d, BIOS %u,%u,%u, given %u,%u,%u, contents %d, harm %d, %s %s\n",
		trial->seed, what, all->cylinders, all->heads, all->sectors,
		!scenario->drive.from_sector_0, scenario->bios.cylinders,
		scenario->bios.heads, scenario->bios.sectors,
		trial->given.cylinders, trial->given.heads,
		trial->given.sectors, scenario->contents, scenario->harm,
		scenario->drive.card, scenario->switches);
}

static void judge(const struct trial *trial, int status, bool right)
{
	if (status == STATUS_OK && !image_is_view(&trial->scenario))
		fault(trial, "status 0 with a wrong image");
	else if (status == STATUS_USAGE && right)
		fault(trial, "a right geometry is refused");
	else if (status != STATUS_OK && status != STATUS_USAGE &&
		 status != STATUS_DAMAGED)
		fault(trial, "the rescue fails");
}

static void check_drive(const struct trial *trial)
{
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open("d.sim", WDSIM_VIEW, &error);
	const struct wdsim_counters *counters = wdsim_counters(disk);

	if (counters->overruns || counters->violations || counters->writes ||
	    counters->formats)
		fault(trial, "the drive is misused");
	wdsim_close(disk);
}

static bool fills_cylinders(const struct scenario *scenario)
{
	return scenario->bios.heads == scenario->drive.geometry.heads &&
	       scenario->bios.sectors == scenario->drive.geometry.sectors;
}

static void run_case(unsigned int number, struct counts *all)
{
	static const char *const files[] = { "d.img", "d.map", "d.img.readings",
					     "d.img.report.json", "out" };
	struct trial trial = { .seed = number };
	struct scenario *scenario = &trial.scenario;
	u64 seed = 0x9e3779b97f4a7c15ULL * number;
	int status;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(files); i++)
		unlink(files[i]);
	scenario_make(scenario, &seed, "d.sim");
	choose_typed(&trial, &seed);
	trial.counts = all + trial.typed;

	status = rescue(&trial.given);
	judge(&trial, status, trial.typed <= TYPED_SHORT);
	trial.counts->cases++;
	trial.counts->by_status[status & 3]++;
	/* The owner does as told: the same files again, with no geometry. */
	if (status == STATUS_USAGE ||
	    (status == STATUS_DAMAGED && trial.typed <= TYPED_SHORT &&
	     trial.given.cylinders &&
	     trial.given.cylinders < scenario->drive.geometry.cylinders)) {
		status = rescue(&(struct wdsim_geometry){ 0 });
		judge(&trial, status, true);
	}
	if (scenario->harm == HARM_NONE) {
		trial.counts->sound++;
		trial.counts->sound_whole += status == STATUS_OK;
		if (status && scenario->contents != CONTENTS_SECOND_HAND &&
		    trial.typed <= TYPED_SHORT && fills_cylinders(scenario))
			fault(&trial, "a plain, sound disk is left in doubt");
	}
	check_drive(&trial);
	free(scenario->view);
}

int main(int argc, char **argv)
{
	unsigned int count = argc > 1 ? strtoul(argv[1], NULL, 10) : 1;
	unsigned int first = argc > 2 ? strtoul(argv[2], NULL, 10) : 1;
	struct counts all[NR_TYPED] = { 0 };
	unsigned int i, faults = 0;

	for (i = 0; i < count; i++)
		run_case(first + i, all);
	puts("| Geometry given | Cases | Status 0 | Status 2 | Status 3 | Sound drives ending in 0 | Faults |\n"
	     "|---|---|---|---|---|---|---|");
	for (i = 0; i < NR_TYPED; i++) {
		const struct counts *row = all + i;

		printf("| %s | %u | %u | %u | %u | %u of %u | %u |\n",
		       typed_names[i], row->cases, row->by_status[STATUS_OK],
		       row->by_status[STATUS_USAGE],
		       row->by_status[STATUS_DAMAGED], row->sound_whole,
		       row->sound, row->faults);
		faults += row->faults;
	}
	return faults != 0;
}
