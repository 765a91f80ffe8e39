// SPDX-License-Identifier: GPL-2.0-only
/* What all real lines share: moving bytes, going down and coming back. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/link/port.h"

#define FIRST_RETRY_US 250000
#define MAX_DOUBLINGS  5

static struct port *port_of(struct line *line)
{
	return (struct port *)line;
}

static void set_blocking(int fd, bool blocking)
{
	int flags = fcntl(fd, F_GETFL) & ~O_NONBLOCK;

	fcntl(fd, F_SETFL, blocking ? flags : flags | O_NONBLOCK);
}

void port_set_blocking(const struct port *port, bool blocking)
{
	set_blocking(port->in, blocking);
	set_blocking(port->out, blocking);
}

static int bring_up(struct port *port, struct problem *problem)
{
	if (port->connect(port, problem))
		return -1;
	port_set_blocking(port, false);
	port->line.down = false;
	return 0;
}

static void plan_retry(struct port *port)
{
	port->retry_us = real_now_us() + (FIRST_RETRY_US << port->retries);
	if (port->retries < MAX_DOUBLINGS)
		port->retries++;
}

static void take_down(struct port *port)
{
	if (port->line.down)
		return;
	port->disconnect(port);
	port->in = port->out = -1;
	port->line.down = true;
	plan_retry(port);
}

size_t port_read(struct port *port, void *bytes, size_t size)
{
	ssize_t count = port->line.down ? 0 : read(port->in, bytes, size);

	if (count > 0) {
		port->retries = 0;
		return count;
	}
	if (!count || (errno != EAGAIN && errno != EINTR))
		take_down(port);
	return 0;
}

/* A line that is down swallows bytes, as a pulled cable does. */
size_t port_write(struct port *port, const void *bytes, size_t count)
{
	ssize_t written;

	if (port->line.down)
		return count;
	written = write(port->out, bytes, count);
	if (written >= 0)
		return written;
	if (errno == EAGAIN || errno == EINTR)
		return 0;
	take_down(port);
	return count;
}

void port_watch(struct port *port, bool writing,
		struct pollfd fds[PORT_POLL_FDS])
{
	struct problem ignored;

	if (port->line.down && port->line.persist &&
	    real_now_us() >= port->retry_us && bring_up(port, &ignored))
		plan_retry(port);
	fds[0] = (struct pollfd){ .fd = port->in, .events = POLLIN };
	fds[1] = (struct pollfd){ .fd = writing ? port->out : -1,
				  .events = POLLOUT };
}

void port_reconnect(struct port *port)
{
	struct problem ignored;

	take_down(port);
	bring_up(port, &ignored);
}

void port_close(struct port *port)
{
	if (!port)
		return;
	take_down(port);
	free(port->target);
	free(port);
}

static size_t line_read(struct line *line, void *bytes, size_t size)
{
	return port_read(port_of(line), bytes, size);
}

static size_t line_write(struct line *line, const void *bytes, size_t count)
{
	if (!line->gap_us)
		return port_write(port_of(line), bytes, count);
	count = port_write(port_of(line), bytes, 1);
	real_sleep_us(line->gap_us);
	return count;
}

static void line_wait(struct line *line, bool writing, unsigned int timeout_ms)
{
	struct pollfd fds[PORT_POLL_FDS];

	port_watch(port_of(line), writing, fds);
	poll(fds, PORT_POLL_FDS, timeout_ms);
}

static u64 line_now_us(struct line *line)
{
	return real_now_us();
}

static void line_close(struct line *line)
{
	port_close(port_of(line));
}

static void line_set_baud(struct line *line, unsigned int baud)
{
	port_set_baud(port_of(line), baud);
}

static const struct line_ops port_ops = {
	.read = line_read,
	.write = line_write,
	.wait = line_wait,
	.now_us = line_now_us,
	.close = line_close,
	.set_baud = line_set_baud,
};

struct port *port_new(const struct port *kind, const char *target,
		      size_t length, struct problem *problem)
{
	struct port *port = malloc(sizeof(*port));

	/* A peer that has closed its end must not kill this process. */
	signal(SIGPIPE, SIG_IGN);
	problem_format(problem, STATUS_FAILED, "out of memory");
	if (!port)
		return NULL;
	*port = *kind;
	port->line.ops = &port_ops;
	port->line.down = true;
	port->target = strndup(target, length);
	if (port->target && !bring_up(port, problem))
		return port;
	port_close(port);
	return NULL;
}
