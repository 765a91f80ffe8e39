// SPDX-License-Identifier: GPL-2.0-only
/*
 * rescue_watch TRUTH IMAGE LOG COMMAND...: run a rescue program, and log how
 * many sectors of its image are right as time goes by. Every program is thus
 * timed in the same way, and none is taken at its word.
 */
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib/device/device.h"

#define LOOK_US 100000

struct watch {
	const u8 *truth, *image;
	size_t nr_sectors, nr_right;
	bool *right;
};

static const u8 *map_file(const char *name, size_t size)
{
	int fd = open(name, O_RDONLY);
	const u8 *bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0);

	if (bytes == MAP_FAILED)
		err(1, "%s", name);
	close(fd);
	return bytes;
}

static void look(struct watch *watch, const char *name, bool last)
{
	struct stat status;
	size_t i;

	/* File times may count whole seconds. */
	if (stat(name, &status) || (!last && time(NULL) > status.st_mtime + 2))
		return;
	if (!watch->image)
		watch->image = map_file(name,
					watch->nr_sectors * WD_SECTOR_SIZE);

	for (i = 0; i < (size_t)status.st_size / WD_SECTOR_SIZE; i++) {
		if (watch->right[i])
			continue;
		watch->right[i] = !memcmp(watch->image + i * WD_SECTOR_SIZE,
					  watch->truth + i * WD_SECTOR_SIZE,
					  WD_SECTOR_SIZE);
		watch->nr_right += watch->right[i];
	}
}

int main(int argc, char **argv)
{
	const struct sched_param idle = { 0 };
	struct watch watch = { 0 };
	size_t logged = 0;
	struct stat status;
	bool ended = false;
	u64 start_us;
	FILE *log;
	pid_t child;

	if (argc < 5)
		errx(2, "usage: rescue_watch TRUTH IMAGE LOG COMMAND...");
	log = fopen(argv[3], "we");
	if (!log || stat(argv[1], &status))
		err(1, "%s", log ? argv[1] : argv[3]);
	watch.truth = map_file(argv[1], status.st_size);
	watch.nr_sectors = status.st_size / WD_SECTOR_SIZE;
	watch.right = calloc(watch.nr_sectors, sizeof(*watch.right));

	start_us = real_now_us();
	child = watch.right ? fork() : -1;
	if (child < 0)
		err(1, "cannot start %s", argv[4]);
	if (!child) {
		execvp(argv[4], argv + 4);
		err(1, "%s", argv[4]);
	}

	/* Looking must cost the program no revolution. */
	sched_setscheduler(0, SCHED_IDLE, &idle);
	while (!ended) {
		usleep(LOOK_US);
		ended = waitpid(child, NULL, WNOHANG);
		look(&watch, argv[2], ended);
		if (ended || watch.nr_right != logged)
			fprintf(log, "%.1f %zu\n",
				(double)(real_now_us() - start_us) / 1e6,
				watch.nr_right);
		logged = watch.nr_right;
	}
	free(watch.right);
	return fclose(log) != 0;
}
