// SPDX-License-Identifier: GPL-2.0-only
/*
 * A null-modem cable for tests: two pseudo-terminals, joined.
 *
 * usage: relay LINK_A LINK_B [SEED FAULT_EVERY [PULL_AFTER]]
 *
 * Once PULL_AFTER bytes have passed, the cable is out: the relay makes the file
 * "pulled", and carries nothing until that has been removed.
 *
 * A FAULT_EVERY of "no-fifo" gives B the UART of a 486, to which all bytes seem
 * to come back to back at 115,200 baud.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "support/wire.h"

#define PULLED	"pulled"
#define BYTE_US 87

static int make_terminal(const char *link)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK), slave;
	struct termios mode;

	if (master < 0 || grantpt(master) || unlockpt(master))
		err(1, "cannot make a pseudo-terminal");
	/* Held open, so that the master outlives whoever uses it. */
	slave = open(ptsname(master), O_RDWR | O_NOCTTY);
	if (slave < 0 || tcgetattr(slave, &mode))
		err(1, "%s", ptsname(master));
	cfmakeraw(&mode);
	if (tcsetattr(slave, TCSANOW, &mode) || symlink(ptsname(master), link))
		err(1, "%s", link);
	return master;
}

/* Returns how many bytes were sent. What finds no room is lost: an overrun. */
static size_t carry(int from, int to, struct noise *noise, struct uart *uart)
{
	static u8 in[4096], out[2 * sizeof(in) + NOISE_MAX_OUT];
	static u64 arrived_us;
	ssize_t i, count = read(from, in, sizeof(in));
	size_t size = 0;

	if (count <= 0 || !access(PULLED, F_OK))
		return 0;
	for (i = 0; i < count; i++)
		if (!uart || !uart_overruns(uart, arrived_us += BYTE_US))
			size += noise_pass(noise, in[i], out + size);
	return write(to, out, size) < 0 ? 0 : count;
}

int main(int argc, char **argv)
{
	static struct noise noise;
	struct pollfd ends[2] = { { .events = POLLIN }, { .events = POLLIN } };
	struct uart uart = { 0 };
	size_t i, carried = 0, pull_after = 0;

	if (argc != 3 && argc != 5 && argc != 6)
		errx(2, "usage: relay A B [SEED FAULT_EVERY [PULL_AFTER]]");
	if (argc > 3) {
		noise.state = strtoul(argv[3], NULL, 10);
		noise.fault_every = strtoul(argv[4], NULL, 10);
		if (!strcmp(argv[4], "no-fifo"))
			uart = UART_OF_A_486;
	}
	if (argc > 5)
		pull_after = strtoul(argv[5], NULL, 10);
	ends[0].fd = make_terminal(argv[1]);
	ends[1].fd = make_terminal(argv[2]);

	while (poll(ends, 2, -1) > 0) {
		for (i = 0; i < 2; i++)
			if (ends[i].revents)
				carried += carry(ends[i].fd, ends[!i].fd,
						 &noise, i ? NULL : &uart);
		if (pull_after && carried >= pull_after) {
			close(creat(PULLED, 0666));
			pull_after = 0;
		}
	}
	err(1, "poll");
}
