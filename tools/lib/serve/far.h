/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The far end of a link: sessions, and one request at a time. It does no I/O
 * and has no clock; it speaks only when spoken to.
 */
#ifndef LIB_SERVE_FAR_H
#define LIB_SERVE_FAR_H

#include "lib/serve/answer.h"

enum far_state {
	FAR_RECEIVING,
	FAR_WORKING,
	FAR_SENDING
};

struct far {
	enum far_state state;
	u32 seed; /* of the next session number */
	u32 nonce; /* of the last HELLO */
	u32 offered; /* in answer to it; 0 is no session */
	bool new_client; /* no request of this session has been taken yet */
	bool control_due;
	struct frame control;
	struct frame_decoder decoder;
	struct frame_encoder encoder;
	struct stream stream;

	/* While FAR_WORKING, these belong to far_work(). */
	bool release_first;
	struct host host;
	struct message request;
	struct message reply;
};

/* NULL if memory is short. @seed must differ from one start to the next. */
struct far *far_new(const struct offer *offer, u32 seed);
void far_free(struct far *far);

void far_input(struct far *far, const u8 *bytes, size_t count);

/* What should go on the line next, or NULL. The caller advances ->sent. */
struct frame_encoder *far_output(struct far *far);

/*
 * If far_take_work() is true, call far_work() and then far_work_done(). In
 * between, another thread may go on with input and output.
 */
bool far_take_work(struct far *far);
void far_work(struct far *far);
void far_work_done(struct far *far);

/* Whether a client has the drive, or is about to. */
bool far_in_use(const struct far *far);

#endif
