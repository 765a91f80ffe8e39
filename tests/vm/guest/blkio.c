// SPDX-License-Identifier: GPL-2.0-only
/*
 * Block I/O that BusyBox cannot do.
 *
 *   geometry DEV
 *   scribble DEV COPY SEED COUNT   the same random writes to both
 *   singly DEV IMAGE FIRST COUNT   O_DIRECT reads of one sector each: prints
 *   merged DEV IMAGE FIRST COUNT   + for right, - for failed, ! for wrong;
 *                                  "merged" submits them all at once
 *   random DEV SEED COUNT          O_DIRECT reads of 4 KiB
 *   dirty DEV SEED COUNT           cached writes of 4 KiB to the first half; fsync
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <err.h>
#include <fcntl.h>
#include <linux/aio_abi.h>
#include <linux/hdreg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SECTOR	    512
#define MAX_SECTORS 300 /* more than one request holds */

static uint8_t buffer[MAX_SECTORS * SECTOR] __attribute__((aligned(4096)));
static uint32_t seed;

static uint32_t dice(uint32_t limit)
{
	seed = seed * 1664525 + 1013904223;
	return (uint64_t)seed * limit >> 32;
}

static int must_open(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static struct hd_geometry geometry_of(int fd)
{
	struct hd_geometry geometry;

	if (ioctl(fd, HDIO_GETGEO, &geometry))
		err(1, "HDIO_GETGEO");
	return geometry;
}

static void write_both(int disk, int copy, off_t offset, size_t size)
{
	size_t i;

	for (i = 0; i < size; i++)
		buffer[i] = dice(256);
	if (pwrite(disk, buffer, size, offset) != (ssize_t)size ||
	    pwrite(copy, buffer, size, offset) != (ssize_t)size)
		err(1, "write at %lld", (long long)offset);
}

static void scribble(const char *path, int copy, unsigned int count)
{
	int direct = must_open(path, O_WRONLY | O_DIRECT);
	int cached = must_open(path, O_WRONLY);
	struct hd_geometry shape = geometry_of(direct);
	uint32_t cylinder = shape.heads * shape.sectors;
	uint32_t end = shape.cylinders * cylinder, i;
	const uint32_t edges[] = { shape.sectors,     cylinder,
				   8 * shape.sectors, 256 * cylinder,
				   1024 * cylinder,   end };

	for (i = 0; i < count; i++) {
		uint32_t size = 1 + dice(dice(20) ? 24 : MAX_SECTORS);
		uint32_t first = dice(end), skip = dice(SECTOR);

		/* The first few straddle a head, a cylinder, and so on. */
		if (i < 6) {
			size = 10;
			first = (edges[i] < end ? edges[i] : end) - 5;
		}
		if (size > end - first)
			size = end - first;
		if (i & 1)
			write_both(direct, copy, (off_t)first * SECTOR,
				   (size_t)size * SECTOR);
		else
			write_both(cached, copy, (off_t)first * SECTOR + skip,
				   (size_t)size * SECTOR - skip);
	}
	if (fsync(cached))
		err(1, "fsync");
}

static char verdict(int image, uint32_t lba, const uint8_t *data, long long got)
{
	uint8_t truth[SECTOR];

	if (got != SECTOR)
		return '-';
	if (pread(image, truth, SECTOR, (off_t)lba * SECTOR) != SECTOR)
		err(1, "image");
	return memcmp(truth, data, SECTOR) ? '!' : '+';
}

static void singly(int disk, int image, uint32_t first, uint32_t count)
{
	for (; count--; first++)
		putchar(verdict(image, first, buffer,
				pread(disk, buffer, SECTOR,
				      (off_t)first * SECTOR)));
	putchar('\n');
}

static void merged(int disk, int image, uint32_t first, uint32_t count)
{
	static struct iocb blocks[MAX_SECTORS], *list[MAX_SECTORS];
	static struct io_event events[MAX_SECTORS];
	char verdicts[MAX_SECTORS + 1] = "";
	aio_context_t context = 0;
	size_t i;

	if (count > MAX_SECTORS)
		errx(2, "too many sectors");
	for (i = 0; i < count; i++) {
		blocks[i].aio_data = i;
		blocks[i].aio_fildes = disk;
		blocks[i].aio_buf = (uintptr_t)(buffer + i * SECTOR);
		blocks[i].aio_nbytes = SECTOR;
		blocks[i].aio_offset = (off_t)(first + i) * SECTOR;
		list[i] = &blocks[i];
	}
	if (syscall(SYS_io_setup, count, &context) ||
	    syscall(SYS_io_submit, context, count, list) != (long)count ||
	    syscall(SYS_io_getevents, context, count, count, events, NULL) !=
		    (long)count)
		err(1, "AIO");
	for (i = 0; i < count; i++) {
		size_t which = events[i].data;

		verdicts[which] = verdict(image, first + which,
					  buffer + which * SECTOR,
					  events[i].res);
	}
	puts(verdicts);
}

static void random_reads(int disk, uint32_t count)
{
	uint32_t pages = lseek(disk, 0, SEEK_END) / 4096;

	while (count--)
		if (pread(disk, buffer, 4096, (off_t)dice(pages) * 4096) !=
		    4096)
			err(1, "read");
}

static void random_writes(int disk, uint32_t count)
{
	uint32_t pages = lseek(disk, 0, SEEK_END) / 4096 / 2;

	while (count--)
		if (pwrite(disk, buffer, 4096, (off_t)dice(pages) * 4096) !=
		    4096)
			err(1, "write");
	if (fsync(disk))
		err(1, "fsync");
}

static uint32_t number(const char *text)
{
	return strtoul(text, NULL, 10);
}

int main(int argc, char **argv)
{
	int disk = argc > 2 ? must_open(argv[2], O_RDONLY | O_DIRECT) : -1;

	if (argc == 3 && !strcmp(argv[1], "geometry")) {
		struct hd_geometry shape = geometry_of(disk);

		printf("%u,%u,%u from %lu\n", shape.cylinders, shape.heads,
		       shape.sectors, shape.start);
	} else if (argc == 5 && !strcmp(argv[1], "random")) {
		seed = number(argv[3]);
		random_reads(disk, number(argv[4]));
	} else if (argc == 5 && !strcmp(argv[1], "dirty")) {
		seed = number(argv[3]);
		random_writes(must_open(argv[2], O_WRONLY), number(argv[4]));
	} else if (argc == 6 && !strcmp(argv[1], "scribble")) {
		seed = number(argv[4]);
		scribble(argv[2], must_open(argv[3], O_WRONLY),
			 number(argv[5]));
	} else if (argc == 6 && !strcmp(argv[1], "singly")) {
		singly(disk, must_open(argv[3], O_RDONLY), number(argv[4]),
		       number(argv[5]));
	} else if (argc == 6 && !strcmp(argv[1], "merged")) {
		merged(disk, must_open(argv[3], O_RDONLY), number(argv[4]),
		       number(argv[5]));
	} else {
		errx(2, "wrong usage");
	}
	return 0;
}
