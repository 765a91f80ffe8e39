// SPDX-License-Identifier: GPL-2.0-only
/* Time and memory of the label reader and the FAT reader, as sizes grow. */
#include <malloc.h>
#include <stdlib.h>
#include <time.h>

#include "lib/volume/fat/fat.h"
#include "lib/defects/defects.h"

#define RUNS 5

static double cpu_ms(void)
{
	return clock() * 1000.0 / CLOCKS_PER_SEC;
}

static size_t heap_kib(void)
{
	struct mallinfo2 info = mallinfo2();

	return (info.uordblks + info.hblkhd) / 1024;
}

static void print_row(const char *name, unsigned int count, double ms,
		      size_t kib)
{
	printf("| %s | %u | %.1f | %.2f | %zu |\n", name, count, ms,
	       ms * 1000 / count, kib);
}

static void time_label(const char *name, const char *heading,
		       unsigned int nr_lines)
{
	struct wd_geometry geometry = geometry_plain(1024, 15, 17);
	size_t size, kib = 0;
	char *typed;
	FILE *stream = open_memstream(&typed, &size);
	double best = 1e9;
	unsigned int i;

	fputs(heading, stream);
	for (i = 0; i < nr_lines; i++)
		fprintf(stream, "%4u %2u %5u\n", i % 1024, i % 15,
			i * 37 % 10416);
	fclose(stream);

	for (i = 0; i < RUNS; i++) {
		size_t before = heap_kib();
		double ms = cpu_ms();
		struct problem problem;
		struct label label;
		struct text text;

		text_from_stream(&text, fmemopen(typed, size, "r"), name,
				 LABEL_MAX_BYTES);
		text.owns_stream = true;
		if (label_parse(&label, &text, &geometry, &problem) ||
		    label.defects.count != nr_lines)
			abort();
		ms = cpu_ms() - ms;
		best = ms < best ? ms : best;
		kib = heap_kib() - before;
		label_free(&label);
		text_close(&text);
	}
	print_row(name, nr_lines, best, kib);
	free(typed);
}

/*
 * The worst volume: one large directory, full of files that
 * all claim the same chain, which runs through all other clusters and loops.
 * Every fifteenth track of data is missing, as under a dead head.
 */
static bool read_worst(void *context, u32 lba, u8 *sector)
{
	const struct fat *fat = context;
	unsigned int i, split = fat->nr_clusters / 64;

	if (lba > fat->data_start && lba / 17 % 15 == 14)
		return false;
	for (i = 0; lba < fat->root_start && i < 256; i++) {
		u32 cluster = (lba - 1) % fat->table_sectors * 256 + i;
		u32 next = cluster > fat->nr_clusters ? split + 1 : cluster + 1;

		next = cluster == split ? 0xffff : next;
		sector[2 * i] = next;
		sector[2 * i + 1] = next >> 8;
	}
	for (i = 0; lba >= fat->root_start && i < WD_SECTOR_SIZE; i += 32) {
		bool in_root = lba < fat->data_start;

		memset(sector + i, 'A', 32);
		sector[i + 11] = in_root ? 0x10 : 0;
		sector[i + 26] = in_root ? 2 : split + 1;
		sector[i + 27] = in_root ? 0 : (split + 1) >> 8;
	}
	return true;
}

static void count_extents(void *context, const struct volume *volume,
			  const struct file *file)
{
	size_t i;

	for (i = 0; i < file->nr_extents; i++)
		*(u32 *)context += file->extents[i].nr_sectors;
}

static void time_fat(unsigned int nr_clusters)
{
	struct partition partition = {
		.nr_sectors = 4 * nr_clusters + 545,
		.has_bpb = true,
		.bpb = { 512, 4, 2, 1, 512, 256, 4 * nr_clusters + 545, 0, 0, 0,
			 0, "" },
	};
	size_t before = heap_kib();
	double best = 1e9;
	struct fat fat;
	unsigned int i;

	if (!fat_open(&fat, &partition, &(struct source){ read_worst, &fat }) ||
	    fat_load(&fat))
		abort();
	for (i = 0; i < RUNS; i++) {
		double ms = cpu_ms();
		u32 nr_sectors = 0;

		fat_walk(&fat, count_extents, &nr_sectors);
		if (nr_sectors != 4 * nr_clusters)
			abort();
		ms = cpu_ms() - ms;
		best = ms < best ? ms : best;
	}
	print_row("FAT16 clusters, all files cross-linked", nr_clusters, best,
		  heap_kib() - before);
	fat_close(&fat);
}

int main(void)
{
	static const unsigned int sizes[] = { 2500, 10000, 40000 };
	size_t i;

	puts("| Input | Count | CPU ms | us each | Heap KiB |\n|---|---:|---:|---:|---:|");
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		time_label("Label lines, with a heading", "CYL HD BFI\n",
			   sizes[i]);
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		time_label("Label lines, without one", "", sizes[i]);
	for (i = 16250; i <= 65000; i *= 2)
		time_fat(i);
	return 0;
}
