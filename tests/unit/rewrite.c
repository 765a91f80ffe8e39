// SPDX-License-Identifier: GPL-2.0-only
/* tune and interleave lose nothing, wherever they are stopped. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/rewrite/rewrite.h"
#include "sim/wdsim.h"
#include "support/sabotage.h"

#include <cmocka.h>

#define CYLINDERS    2
#define HEADS	     2
#define SECTORS	     6
#define MARKED_TRACK 1
#define MARKED	     "marked 0 1 4\n"

static const struct spacing wanted = { 1, 1, 2 };
static char folder[] = "/tmp/wd1003-rewrite-XXXXXX";
static struct problem problem;
/* The journal's header, as a power cut would leave it. */
static u8 synced[JOURNAL_HEADER_SIZE];

int fsync(int fd)
{
	if (sabotage_sync())
		return -1;
	/* A folder is synced too, and cannot be read. */
	return pread(fd, synced, sizeof(synced), 0) < 0 && errno != EISDIR;
}

static void expect_journal(const struct wd_op *op)
{
	struct journal_record record;

	if (journal_decode(synced, &record) || !record.pending ||
	    record.track != op->cylinder * HEADS + op->head + 0U)
		abort();
}

static void fill(u8 *data, unsigned int track, unsigned int sector)
{
	unsigned int i, seed = track * 64 + sector;

	for (i = 0; i < WD_SECTOR_SIZE; i++)
		data[i] = rand_r(&seed);
}

static void make_disk(const char *faults)
{
	const struct wdsim_options options = {
		.geometry = { CYLINDERS, HEADS, SECTORS },
		.interleave = 2,
		.faults = faults,
	};
	struct wdsim_error error;
	unsigned int track, sector;
	u8 data[WD_SECTOR_SIZE];
	struct wdsim *disk;

	unlink("journal");
	assert_int_equal(wdsim_create("disk", &options, &error), 0);
	disk = wdsim_open("disk", WDSIM_CHANGE, &error);
	for (track = 0; track < CYLINDERS * HEADS; track++) {
		for (sector = 1; sector <= SECTORS; sector++) {
			fill(data, track, sector);
			assert_true(wdsim_put_data(disk, track / HEADS,
						   track % HEADS, sector,
						   data));
		}
	}
	wdsim_close(disk);
}

static void check_track(struct wdsim *disk, unsigned int track,
			const struct spacing *spacing)
{
	const struct wd_geometry geometry = geometry_plain(CYLINDERS, HEADS,
							   SECTORS);
	u8 order[SECTORS], data[WD_SECTOR_SIZE], stored[WD_SECTOR_SIZE];
	unsigned int i, cylinder = track / HEADS, head = track % HEADS;
	struct wdsim_slot slots[WDSIM_MAX_SLOTS];

	assert_int_equal(wdsim_track(disk, cylinder, head, slots), SECTORS);
	if (spacing)
		interleave_track(&geometry, spacing, cylinder, head, order);
	for (i = 0; i < SECTORS; i++) {
		if (spacing)
			assert_int_equal(slots[i].sector, order[i]);
		assert_int_equal(slots[i].cylinder, cylinder);
		assert_int_equal(slots[i].marked,
				 track == MARKED_TRACK && slots[i].sector == 4);
		fill(data, track, i + 1);
		assert_true(
			wdsim_stored_data(disk, cylinder, head, i + 1, stored));
		assert_memory_equal(stored, data, sizeof(data));
	}
}

/* With no @spacing, any order will do. */
static void check_disk(const struct spacing *spacing)
{
	static const struct spacing original = { 2, 0, 0 };
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open("disk", WDSIM_VIEW, &error);
	unsigned int track;

	for (track = 0; track < CYLINDERS * HEADS; track++)
		check_track(disk, track,
			    track == MARKED_TRACK ? &original : spacing);
	assert_int_equal(wdsim_counters(disk)->violations, 0);
	assert_int_equal(wdsim_counters(disk)->stray_writes, 0);
	wdsim_close(disk);
}

static int interleave(struct rewriter *rewriter)
{
	struct spacing spacing = wanted;

	return reorder_disk(rewriter, 0, &spacing);
}

static int measure(struct rewriter *rewriter)
{
	struct spacing spacing;
	struct tuning tuning;
	unsigned int present;

	return reorder_tune(rewriter, TUNE_INTERLEAVE, &spacing, &tuning,
			    &present);
}

static int run(int (*job)(struct rewriter *rewriter))
{
	struct dev *dev = dev_open("sim:disk", DEV_WRITE, &problem);
	struct disk disk = { .dev = dev,
			     .geometry = geometry_plain(CYLINDERS, HEADS,
							SECTORS) };
	struct rewriter *rewriter;
	int result = -1;

	assert_non_null(dev);
	sabotage_device(dev);
	rewriter = rewrite_open(&disk, "journal", false, &problem);
	if (rewriter) {
		result = job(rewriter);
		rewrite_close(rewriter);
	}
	dev_close(dev);
	return result;
}

static void run_to_the_end(int (*job)(struct rewriter *rewriter))
{
	sabotage = (struct sabotage){ 0 };
	if (run(job))
		fail_msg("%s", problem.text);
	assert_int_equal(access("journal", F_OK), -1);
}

/* False if the job ended before that step. */
static bool kill_at(unsigned int step, int (*job)(struct rewriter *rewriter))
{
	pid_t child = fork();
	int status;

	if (!child) {
		sabotage = (struct sabotage){ .step = step, .kills = true };
		_exit(run(job) ? 1 : 0);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL :
					  !WEXITSTATUS(status));
	return WIFSIGNALED(status);
}

static void no_write_comes_before_the_journal_is_synced(void **state)
{
	make_disk(MARKED);
	sabotage = (struct sabotage){ .before_write = expect_journal };
	assert_int_equal(run(measure), 0);
	assert_int_equal(run(interleave), 0);
	check_disk(&wanted);
}

static void interleave_survives_a_kill_at_each_step(void **state)
{
	unsigned int step;

	for (step = 1; make_disk(MARKED), kill_at(step, interleave); step++) {
		/* The rerun is killed too, mostly while it replays. */
		kill_at(1 + step % 5, interleave);
		run_to_the_end(interleave);
		check_disk(&wanted);
	}
	assert_true(step > 25);
}

static void tune_survives_a_kill_at_each_step(void **state)
{
	unsigned int step;

	for (step = 1; make_disk(MARKED), kill_at(step, measure); step++) {
		run_to_the_end(measure);
		check_disk(NULL);
	}
	assert_true(step > 25);
}

static void a_full_journal_disk_loses_nothing(void **state)
{
	unsigned int step;

	for (step = 1;; step++) {
		make_disk(MARKED);
		sabotage = (struct sabotage){ .step = step };
		if (!run(interleave))
			break;
		assert_non_null(strstr(problem.text, "No space left"));
		check_disk(NULL);
		run_to_the_end(interleave);
		check_disk(&wanted);
	}
	assert_true(step > 10);
}

static void a_misseek_at_each_seek_loses_nothing(void **state)
{
	unsigned int seek;
	char faults[80];

	for (seek = 1; seek <= 24; seek++) {
		snprintf(faults, sizeof(faults), MARKED "misseek at %u by %d\n",
			 (seek + 1) / 2, seek % 2 ? 1 : -1);
		make_disk(faults);
		run_to_the_end(interleave);
		check_disk(&wanted);
	}
}

static int enter_folder(void **state)
{
	return mkdtemp(folder) ? chdir(folder) : -1;
}

static int leave_folder(void **state)
{
	unlink("disk");
	unlink("journal");
	return rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_write_comes_before_the_journal_is_synced),
		cmocka_unit_test(interleave_survives_a_kill_at_each_step),
		cmocka_unit_test(tune_survives_a_kill_at_each_step),
		cmocka_unit_test(a_full_journal_disk_loses_nothing),
		cmocka_unit_test(a_misseek_at_each_seek_loses_nothing),
	};

	return cmocka_run_group_tests(tests, enter_folder, leave_folder);
}
