/* SPDX-License-Identifier: GPL-2.0-only */
/* The far end on a real line, with a thread that waits for the drive. */
#ifndef LIB_SERVE_H
#define LIB_SERVE_H

#include <pthread.h>

#include "lib/serve/far.h"
#include "lib/serve/keys.h"

struct server {
	struct far *far;
	struct port *port;
	pthread_t worker;
	int start[2], done[2]; /* pipes that carry a byte for each request */
};

int server_start(struct server *server, const struct offer *offer,
		 struct port *port, struct problem *problem);

/*
 * Wait up to @timeout_ms for the line, the drive or input on @other_fd, which
 * may be -1, and do what is due. @keys sees what the line brings. True if
 * @other_fd wants reading.
 */
bool server_step(struct server *server, struct keys *keys, int other_fd,
		 int timeout_ms);

/* Lets the running operation end, and releases the drive. */
void server_stop(struct server *server);

#endif
