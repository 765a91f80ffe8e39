// SPDX-License-Identifier: GPL-2.0-only
/*
 * The far end on a real line. An operation can block for a minute, so a second
 * thread runs it, while the first keeps the line full and answers probes.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "lib/serve/serve.h"

#define WORKER_STACK (256 * 1024UL)

static bool ring(int fd)
{
	return write(fd, "", 1) == 1;
}

static bool rung(int fd)
{
	char token;

	return read(fd, &token, 1) == 1;
}

static void *work(void *context)
{
	struct server *server = context;

	while (rung(server->start[0])) {
		far_work(server->far);
		ring(server->done[1]);
	}
	return NULL;
}

/* Returns an errno. Signals go to the line's thread, and cut nothing short. */
static int start_worker(struct server *server)
{
	pthread_attr_t attributes;
	sigset_t all, before;
	int err;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, WORKER_STACK);
	err = pthread_create(&server->worker, &attributes, work, server);
	pthread_attr_destroy(&attributes);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err;
}

static void release(struct server *server)
{
	close(server->start[0]);
	close(server->done[0]);
	close(server->done[1]);
	if (server->far)
		far_free(server->far);
}

int server_start(struct server *server, const struct offer *offer,
		 struct port *port, struct problem *problem)
{
	int err;

	*server = (struct server){ .far = far_new(offer, link_random()),
				   .port = port,
				   .start = { -1, -1 },
				   .done = { -1, -1 } };
	if (!server->far)
		err = ENOMEM;
	else if (pipe2(server->start, O_CLOEXEC) ||
		 pipe2(server->done, O_CLOEXEC))
		err = errno;
	else
		err = start_worker(server);
	if (!err)
		return 0;
	close(server->start[1]);
	release(server);
	return failure(problem, "cannot serve %s: %s", offer->name,
		       strerror(err));
}

void server_stop(struct server *server)
{
	close(server->start[1]);
	pthread_join(server->worker, NULL);
	release(server);
}

/* False if the line is full. */
static bool flush(struct server *server)
{
	struct frame_encoder *out;

	while ((out = far_output(server->far))) {
		out->sent += port_write(server->port, out->bytes + out->sent,
					out->size - out->sent);
		if (out->sent < out->size)
			return false;
	}
	return true;
}

bool server_step(struct server *server, struct keys *keys, int other_fd,
		 int timeout_ms)
{
	struct pollfd fds[2 + PORT_POLL_FDS] = {
		{ .fd = server->done[0], .events = POLLIN },
		{ .fd = other_fd, .events = POLLIN },
	};
	u8 bytes[4096];
	size_t count;
	bool full = !flush(server);

	/* Sending may have made room for the last reply, so this comes after. */
	if (far_take_work(server->far))
		ring(server->start[1]);
	port_watch(server->port, full || far_output(server->far), fds + 2);
	poll(fds, ARRAY_SIZE(fds), timeout_ms);

	if (fds[0].revents && rung(server->done[0]))
		far_work_done(server->far);
	count = port_read(server->port, bytes, sizeof(bytes));
	far_input(server->far, bytes, count);
	keys_input(keys, bytes, count, real_now_us());
	return fds[1].revents;
}
