// SPDX-License-Identifier: GPL-2.0-only
/*
 * Damage disk.img in many seeded ways, and judge what wdtool and other readers
 * get out of it. Each trial prints the kind of damage, the number of files, and
 * how many came out exactly: of files, of mend and mtools, of mtools, and of
 * tsk_recover; -1 where one was not tried. A false claim ends the run, and
 * leaves the damaged image behind.
 */
#include <err.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/image/image.h"
#include "lib/volume/volume.h"
#include "support/noise.h"
#include "support/verdict.h"

#define TRACK	  17
#define HEADS	  4
#define MAX_BURST 100

static struct tree tree;
static struct noise dice;
static u8 (*disk)[WD_SECTOR_SIZE], (*truth)[WD_SECTOR_SIZE];
static bool *lost;
static u32 nr_sectors, start, table_lba;
static struct bpb bpb;
static bool is_fat;

static u32 roll(u32 sides)
{
	return noise_random(&dice) % sides;
}

static int __attribute__((format(printf, 1, 2))) shell(const char *format, ...)
{
	char command[400];
	va_list args;
	int status;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	if (!fork()) {
		execlp("sh", "sh", "-c", command, NULL);
		_exit(127);
	}
	return wait(&status) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) :
							-1;
}

static void lose(u32 lba, u32 count)
{
	for (; count && lba < nr_sectors; count--)
		lost[lba++] = true;
}

/* A sector in use: of a file's data, or else of tables and directories. */
static u32 pick(bool data)
{
	for (;;) {
		u32 lba = roll(nr_sectors);

		if (!bytes_repeat(truth[lba], WD_SECTOR_SIZE, 1) &&
		    data == !!tree_owner(&tree, truth[lba]))
			return lba;
	}
}

static u32 fat_lba(unsigned int copy)
{
	return start + bpb.reserved_sectors + copy * bpb.sectors_per_fat;
}

/* The files take only the first part of a table. */
static u32 used_fat_sector(void)
{
	u32 i;

	do
		i = roll(bpb.sectors_per_fat);
	while (bytes_repeat(truth[fat_lba(0) + i], WD_SECTOR_SIZE, 1));
	return i;
}

static void hit_one_fat(void)
{
	u32 first = roll(3) ? used_fat_sector() : 0;

	lose(fat_lba(!roll(4)) + first, 1 + roll(bpb.sectors_per_fat - first));
}

/* Or the superblock, which is the first that a Unix volume has. */
static void hit_boot_sector(void)
{
	u32 lba = start;

	while (bytes_repeat(truth[lba], WD_SECTOR_SIZE, 1))
		lba++;
	lose(lba, 1);
}

static void hit_table(void)
{
	lose(roll(2) ? 0 : table_lba, 1);
}

static void hit_both_fats(void)
{
	u32 i = used_fat_sector();

	lose(fat_lba(0) + i, 1);
	lose(fat_lba(1) + i, 1);
}

static void hit_metadata(void)
{
	u32 count = 1 + roll(6);

	while (count--)
		lose(pick(false), 1);
}

static void hit_anywhere(void)
{
	u32 count = 1 + roll(40);

	while (count--)
		lose(pick(roll(4)), 1 + roll(2));
}

static void hit_tracks(void)
{
	u32 count = 1 + roll(3);

	while (count--)
		lose(pick(roll(2)) / TRACK * TRACK, TRACK);
}

static void hit_head(void)
{
	u32 lba;

	for (lba = roll(HEADS) * TRACK; lba < nr_sectors; lba += HEADS * TRACK)
		lose(lba, TRACK);
}

/* What the map does not tell: one table has been written over. */
static void spoil_one_fat(void)
{
	u8 *sector = disk[fat_lba(!roll(4)) + used_fat_sector()];

	if (roll(2))
		memset(sector, roll(2) ? 0 : 0xf6, WD_SECTOR_SIZE);
	else
		memcpy(sector, truth[pick(true)], WD_SECTOR_SIZE);
}

static unsigned int get_link(u32 bits, u32 cluster)
{
	return get_le16((u8 *)truth[fat_lba(0)] + cluster * bits / 8) >>
		       cluster * bits % 8 &
	       (BIT(bits) - 1);
}

static u32 pick_link(u32 bits, u32 nr_clusters)
{
	for (;;) {
		u32 cluster = 2 + roll(nr_clusters),
		    next = get_link(bits, cluster);

		if (next && next < nr_clusters)
			return cluster;
	}
}

/* In both tables a chain loops, or joins another. */
static void cross_chains(void)
{
	u32 count = bpb.total_sectors / bpb.sectors_per_cluster;
	u32 bits = count > 4200 ? 16 : 12;
	u32 cluster = pick_link(bits, count - 100), shift = cluster * bits % 8;
	unsigned int copy,
		change = get_link(bits, cluster) ^ pick_link(bits, count - 100);

	for (copy = 0; copy < 2; copy++) {
		u8 *at = (u8 *)disk[fat_lba(copy)] + cluster * bits / 8;

		put_le16(at, get_le16(at) ^ change << shift);
	}
}

static const struct harm {
	const char *name;
	void (*apply)(void);
	bool only_fat, loses_nothing;
} harms[] = {
	{ "one-fat", hit_one_fat, true, true },
	{ "boot-sector", hit_boot_sector, false, true },
	{ "partition-table", hit_table, false, true },
	{ "spoilt-fat", spoil_one_fat, true, true },
	{ "both-fats", hit_both_fats, true, false },
	{ "crossed-chains", cross_chains, true, false },
	{ "metadata", hit_metadata, false, false },
	{ "scattered", hit_anywhere, false, false },
	{ "tracks", hit_tracks, false, false },
	{ "head", hit_head, false, false },
};

/* A best reading has one burst of wrong bits. */
static void print_reading(FILE *report, u32 lba)
{
	u32 length = 1 + roll(MAX_BURST), i;
	u32 first = roll(8 * WD_SECTOR_SIZE - length);
	u8 sector[WD_SECTOR_SIZE];

	memcpy(sector, truth[lba], sizeof(sector));
	for (i = first; i < first + length; i++)
		sector[i / 8] ^= (i == first || roll(2)) << i % 8;
	fprintf(report, ",{\"lba\":%u,\"data\":\"", lba);
	for (i = 0; i < sizeof(sector); i++)
		fprintf(report, "%02x", sector[i]);
	fputs("\"}", report);
}

/* As wdtool would leave it, with best readings; or as ddrescue would. */
static void write_record(bool with_readings)
{
	FILE *map = fopen("disk.map", "w"), *report = fopen("report", "w");
	u32 lba, first = 0;

	if (!map || !report)
		abort();
	fputs("0 + 1\n", map);
	fprintf(report,
		"{\"geometry\":{\"cylinders\":%u,\"heads\":%u,\"sectors\":%u},\"sectors\":[{\"lba\":-1}",
		nr_sectors / HEADS / TRACK, HEADS, TRACK);
	for (lba = 0; lba < nr_sectors; lba++) {
		if (lost[lba])
			memset(disk[lba], 0, WD_SECTOR_SIZE);
		if (lost[lba] && with_readings && roll(4))
			print_reading(report, lba);
		if (lba + 1 < nr_sectors && lost[lba + 1] == lost[lba])
			continue;
		fprintf(map, "%u %u %c\n", first * WD_SECTOR_SIZE,
			(lba + 1 - first) * WD_SECTOR_SIZE,
			lost[lba] ? '-' : '+');
		first = lba + 1;
	}
	fputs("]}\n", report);
	fclose(map);
	fclose(report);
	unlink("disk.img.report.json");
	if (with_readings && rename("report", "disk.img.report.json"))
		abort();
}

/* The last partition that a table of @name lists; its start is 0 if none does. */
static struct partition listed_volume(const char *name)
{
	struct partition last = { 0 };
	struct problem problem;
	struct layout layout;
	struct image image;
	const struct source source = { image_read_sector, &image };

	if (image_open(&image, name, &problem))
		errx(1, "%s", problem.text);
	layout_read(&layout, &source);
	if (layout.nr_partitions)
		last = layout.partitions[layout.nr_partitions - 1];
	layout_read_bpb(&last, &source);
	image_close(&image);
	return last;
}

#define CLEAR "rm -rf out && mkdir out && exec >log 2>&1 </dev/null && "

static int try_mtools(const char *image, u32 lba)
{
	shell(CLEAR
	      "ulimit -f 40000 && timeout 5 mcopy -s -n -i %s@@%u '::*' out",
	      image, lba * WD_SECTOR_SIZE);
	return count_exact(&tree, "out");
}

static int try_mend(void)
{
	int status = shell(CLEAR "wdtool mend disk.img work.img --force");

	if (status && status != STATUS_DAMAGED)
		errx(1, "mend ended with %d", status);
	return try_mtools("work.img", listed_volume("work.img").start);
}

/* The other readers are told where the volume starts, and wdtool is not. */
static void run_trial(const struct harm *harm, u32 seed, const char *rivals)
{
	int ours, mended = -1, mtools = -1, sleuth = -1, status;
	u32 lba;

	dice.state = tree.seed * 1000003 + seed * 7919;
	harm->apply();
	write_record(roll(2));
	status = shell(CLEAR
		       "wdtool files disk.img --map disk.map --extract out");
	if (count_false_claims(&tree, "out", status))
		errx(1, "false claims in trial %u, %s", seed, harm->name);
	ours = count_exact(&tree, "out");
	if (is_fat && (harm->loses_nothing || *rivals))
		mended = try_mend();
	if (is_fat && *rivals)
		mtools = try_mtools("disk.img", start);
	if (*rivals) {
		shell(CLEAR "timeout 5 tsk_recover -e -o %u disk.img out",
		      start);
		sleuth = count_exact(&tree, "out");
	}
	printf("%s %u %d %d %d %d %u/%u\n", harm->name, count_findable(&tree),
	       ours, mended, mtools, sleuth, tree.seed, seed);

	for (lba = 0; lba < nr_sectors; lost[lba++] = false)
		if (memcmp(disk[lba], truth[lba], WD_SECTOR_SIZE) != 0)
			memcpy(disk[lba], truth[lba], WD_SECTOR_SIZE);
}

static void load_disk(void)
{
	struct partition volume = listed_volume("disk.img");
	int fd = open("disk.img", O_RDWR);
	size_t size = lseek(fd, 0, SEEK_END);

	disk = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	nr_sectors = size / WD_SECTOR_SIZE;
	truth = malloc(size);
	lost = calloc(nr_sectors, sizeof(*lost));
	if (disk == MAP_FAILED || !truth || !lost)
		err(1, "disk.img");
	memcpy(truth, disk, size);
	start = volume.start;
	/* Xenix keeps its divisions two sectors before its bad tracks. */
	table_lba = volume.bad_tracks_lba ? volume.bad_tracks_lba - 2 :
					    volume.table_lba;
	is_fat = volume.has_bpb;
	bpb = volume.bpb;
}

int main(int argc, char **argv)
{
	u32 seed, last, round;
	size_t i;

	if (argc < 6)
		errx(2,
		     "usage: volumes STYLE SEED NODES FIRST-ROUND LAST-ROUND [rivals]");
	tree_make(&tree, argv[1], strtoul(argv[2], NULL, 10),
		  strtoul(argv[3], NULL, 10));
	load_disk();
	last = strtoul(argv[5], NULL, 10);
	for (round = strtoul(argv[4], NULL, 10); round <= last; round++)
		for (i = 0, seed = round * ARRAY_SIZE(harms);
		     i < ARRAY_SIZE(harms); i++)
			if (is_fat || !harms[i].only_fat)
				run_trial(&harms[i], seed + i,
					  argc > 6 ? argv[6] : "");
	return 0;
}
