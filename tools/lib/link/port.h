/* SPDX-License-Identifier: GPL-2.0-only */
/* Real lines: a serial port, a command's pipes, or stdin and stdout. */
#ifndef LIB_LINK_PORT_H
#define LIB_LINK_PORT_H

#include <poll.h>
#include <sys/types.h>
#include <termios.h>

#include "lib/base/base.h"
#include "lib/link/line.h"

#define PORT_POLL_FDS 2

struct port {
	struct line line;
	int in, out; /* -1 while the line is down */
	int (*connect)(struct port *port, struct problem *problem);
	void (*disconnect)(struct port *port);
	u64 retry_us; /* when to connect again */
	unsigned int retries; /* since the last input */

	char *target; /* the path or the command */
	speed_t speed;
	pid_t child;
	int child_fd; /* a pidfd of it; -1 before Linux 5.3 */
	bool terminal;
	struct termios saved; /* of stdin, if that is a terminal */
};

/* @spec is "TTY[,BAUD]". */
struct port *port_open_serial(const char *spec, struct problem *problem);
struct port *port_open_command(const char *command, struct problem *problem);
struct port *port_open_stdio(struct problem *problem);
/* For a serial port, and a rate that it could have been opened with. */
void port_set_baud(struct port *port, unsigned int baud);
void port_reconnect(struct port *port);
void port_close(struct port *port);

size_t port_read(struct port *port, void *bytes, size_t size);
size_t port_write(struct port *port, const void *bytes, size_t count);

/* Fill in what to poll() for. A line that is down may come back here. */
void port_watch(struct port *port, bool writing,
		struct pollfd fds[PORT_POLL_FDS]);

/* For the kinds of port: they supply @connect and @disconnect. */
struct port *port_new(const struct port *kind, const char *target,
		      size_t length, struct problem *problem);
void port_set_blocking(const struct port *port, bool blocking);

#endif
