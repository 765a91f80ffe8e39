/* SPDX-License-Identifier: GPL-2.0-only */
/* The near end's session: connecting, waiting, and knowing when to stop. */
#ifndef LIB_LINK_CHANNEL_H
#define LIB_LINK_CHANNEL_H

#include "lib/base/base.h"
#include "lib/link/line.h"
#include "lib/link/pace.h"

/* Beside 0 and -1: the far end has lost the session, with all it was asked. */
#define CHANNEL_RESET 1

struct channel {
	struct line *line;
	const char *name;
	u32 nonce;
	bool connected;
	bool leaving; /* silence is not worth waiting out any more */
	bool told_silence;
	bool stops_if_garbled; /* see channel_is_garbled() */
	bool saw_noise; /* bytes that are no text */
	u8 other_version; /* the far end's, if it is not ours */
	u64 heard_us; /* the last frame of the session */
	u64 active_us; /* the last bytes of any kind, or the last probe */
	u64 probed_us;
	u32 resend_us;
	unsigned int unanswered; /* probes */
	struct pace pace;
	struct frame_decoder decoder;
	struct frame_encoder encoder;
	struct stream stream;
};

/*
 * These block. Once a first session has been made they outwait any silence,
 * unless interrupted().
 */
int channel_connect(struct channel *channel, struct problem *problem);
int channel_send(struct channel *channel, struct message *message,
		 struct problem *problem);
int channel_receive(struct channel *channel, struct message *message,
		    struct problem *problem);

/* Whether the first greeting has brought only noise, as at a wrong baud rate. */
bool channel_is_garbled(const struct channel *channel);

#endif
