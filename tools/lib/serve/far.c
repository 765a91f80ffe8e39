// SPDX-License-Identifier: GPL-2.0-only
/*
 * The far end of a link.
 *
 * The far end numbers the sessions, so no replay of old frames can open one
 * and have a write done again. An offered session displaces the running one
 * only when its first frame arrives, so a stray HELLO ends nothing.
 */
#include <stdlib.h>
#include <zlib.h>

#include "lib/serve/far.h"

struct far *far_new(const struct offer *offer, u32 seed)
{
	struct far *far = calloc(1, sizeof(*far));

	if (!far)
		return NULL;
	far->host.offer = *offer;
	far->seed = seed;
	return far;
}

void far_free(struct far *far)
{
	host_release(&far->host);
	free(far);
}

static void send_control(struct far *far, enum frame_type type, u32 session)
{
	frame_init(&far->control, type, true, session);
	far->control_due = true;
}

static void welcome(struct far *far, u32 nonce)
{
	if (nonce != far->nonce)
		far->offered = 0;
	while (!far->offered)
		far->offered = crc32(far->seed++, (const u8 *)&nonce,
				     sizeof(nonce));
	far->nonce = nonce;
	send_control(far, FRAME_WELCOME, far->offered);
	frame_add(&far->control, nonce, 4);
}

static void await_request(struct far *far)
{
	far->state = FAR_RECEIVING;
	far->request.done = 0;
}

static void begin_session(struct far *far)
{
	stream_init(&far->stream, far->offered, true);
	far->new_client = true;
	if (far->state != FAR_WORKING)
		await_request(far);
}

static void take_frame(struct far *far, const struct frame *frame)
{
	bool known = frame->session && (frame->session == far->offered ||
					frame->session == far->stream.session);

	if (frame->from_far)
		return;
	if (frame->version == LINK_VERSION && frame->type == FRAME_HELLO) {
		welcome(far, frame->session);
	} else if (frame->version != LINK_VERSION || !known) {
		send_control(far, FRAME_RESET, frame->session);
	} else {
		if (frame->session != far->stream.session)
			begin_session(far);
		stream_input(&far->stream, frame);
	}
}

void far_input(struct far *far, const u8 *bytes, size_t count)
{
	struct frame frame;
	size_t i;

	for (i = 0; i < count; i++)
		if (frame_decode(&far->decoder, bytes[i], &frame))
			take_frame(far, &frame);
}

static void queue_reply(struct far *far)
{
	if (far->state == FAR_SENDING && stream_send(&far->stream, &far->reply))
		await_request(far);
}

struct frame_encoder *far_output(struct far *far)
{
	struct frame frame;

	if (far->encoder.sent < far->encoder.size)
		return &far->encoder;

	queue_reply(far);
	if (far->control_due)
		frame_encode(&far->encoder, &far->control);
	else if (stream_output(&far->stream, &frame))
		frame_encode(&far->encoder, &frame);
	else
		return NULL;
	far->control_due = false;
	return &far->encoder;
}

bool far_take_work(struct far *far)
{
	queue_reply(far);
	if (far->state != FAR_RECEIVING ||
	    !stream_receive(&far->stream, &far->request))
		return false;
	far->state = FAR_WORKING;
	/* No client inherits the access of the one before. */
	far->release_first = far->new_client;
	far->new_client = false;
	return true;
}

void far_work(struct far *far)
{
	if (far->release_first)
		host_release(&far->host);
	host_answer(&far->host, &far->request, &far->reply);
}

void far_work_done(struct far *far)
{
	if (far->new_client)
		await_request(far); /* its session has ended */
	else
		far->state = FAR_SENDING;
}

bool far_in_use(const struct far *far)
{
	return far->state != FAR_RECEIVING || far->new_client || far->host.dev;
}
