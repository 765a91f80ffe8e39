/* SPDX-License-Identifier: GPL-2.0-only */
/* The near end's requests, within one session. */
#ifndef LIB_LINK_CLIENT_H
#define LIB_LINK_CLIENT_H

#include "lib/link/channel.h"
#include "lib/link/codec.h"

enum ahead_state {
	AHEAD_NONE,
	AHEAD_ASKED,
	AHEAD_ARRIVED
};

struct client {
	struct channel channel;
	u32 asked; /* the number of the last request */
	bool broken; /* requests and replies may be out of step */
	struct message request;
	struct message reply;

	/* At most one read is asked for before it is needed. */
	enum ahead_state ahead;
	u32 ahead_number;
	struct wd_op ahead_op;
	struct message ahead_reply;
};

/* These return 0, -1 or CHANNEL_RESET. client_open() begins a session. */
int client_open(struct client *client, bool writing, char name[LINK_NAME_SIZE],
		struct problem *problem);
int client_info(struct client *client, struct wd_info *info,
		struct problem *problem);
int client_sleep(struct client *client, u32 us, struct problem *problem);
/* @next, unless NULL, is a read that is likely to follow. */
int client_execute(struct client *client, struct wd_op *op, void *data,
		   const struct wd_op *next, struct problem *problem);
void client_close(struct client *client);

#endif
