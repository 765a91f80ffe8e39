/* SPDX-License-Identifier: GPL-2.0-only */
/* Between remote.c and the two programs that a line may lead to. */
#ifndef LIB_DEVICE_SESSION_H
#define LIB_DEVICE_SESSION_H

#include "lib/device/kinds.h"

struct session;

/* As in client.h: these return 0, -1, or CHANNEL_RESET after a restart. */
struct session_ops {
	int (*open)(struct session *session, bool writing,
		    char name[LINK_NAME_SIZE], struct problem *problem);
	int (*info)(struct session *session, struct wd_info *info,
		    struct problem *problem);
	int (*sleep)(struct session *session, u32 us, struct problem *problem);
	int (*execute)(struct session *session, struct wd_op *op, void *data,
		       const struct wd_op *next, struct problem *problem);
	/* Whether the last failure has left the session useless. */
	bool (*broken)(const struct session *session);
	/* It frees the session, but leaves the line. */
	void (*close)(struct session *session);
};

struct session {
	const struct session_ops *ops;
	const char *cannot_format; /* why not; NULL if it can */
};

/* What a session is made for. */
struct far_end {
	struct line *line;
	const char *name;
	u32 nonce;
	unsigned int unit;
};

/* Beside those results, from the first open(): try the other program. */
#define SESSION_AGENT	    2 /* wdagent has answered */
#define SESSION_MAYBE_AGENT 3 /* something has, perhaps at another rate */
#define SESSION_NO_AGENT    4

/* With @or_agent, open() does not wait long on a line that is garbled. */
struct session *serve_session_new(const struct far_end *end, bool or_agent,
				  struct problem *problem);
/* Unless @surely, open() tries each rate only once. */
struct session *agent_session_new(const struct far_end *end, bool surely,
				  struct problem *problem);

/* Owns the line, even on failure. */
struct dev *dev_far_end_open(const struct far_end *end, enum dev_mode mode,
			     struct problem *problem);

#endif
