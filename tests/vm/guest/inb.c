// SPDX-License-Identifier: GPL-2.0-only
/*
 * inb PORT [COUNT]: read a port with no driver in between. Prints the last
 * value in hex, and the nanoseconds that each read took.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/io.h>
#include <time.h>

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int argc, char **argv)
{
	unsigned long count = argc > 2 ? strtoul(argv[2], NULL, 0) : 1;
	unsigned int value = 0;
	unsigned short port;
	long long start_ns;

	if (argc < 2 || !count)
		errx(2, "usage: inb PORT [COUNT]");
	port = strtoul(argv[1], NULL, 0);
	if (ioperm(port, 1, 1))
		err(1, "ioperm");

	start_ns = now_ns();
	for (unsigned long i = 0; i < count; i++)
		value = inb(port);
	printf("%02x %lld\n", value, (now_ns() - start_ns) / (long long)count);
	return 0;
}
