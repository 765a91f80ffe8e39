// SPDX-License-Identifier: GPL-2.0-only
/*
 * The near end's requests, within one session. Each is carried out once and
 * has one reply, which is used once; the replies come in order.
 */
#include <stdint.h>

#include "lib/link/client.h"

/* Beside 0, -1 and CHANNEL_RESET, within this file. */
#define SKIPPED 2

static int nonsense(struct client *client, struct problem *problem)
{
	client->broken = true;
	return failure(
		problem,
		"%s: the far end's reply makes no sense\nRun the same release at both ends.",
		client->channel.name);
}

static struct writer begin_request(struct client *client,
				   enum request_kind kind)
{
	struct writer out = message_begin(&client->request);

	put_number(&out, ++client->asked);
	put_fixed(&out, kind, 1);
	return out;
}

/* A message that was given up half way leaves the session useless. */
static int note(struct client *client, int result)
{
	if (result < 0)
		client->broken = true;
	return result;
}

static int send_request(struct client *client, const struct writer *out,
			struct problem *problem)
{
	message_end(&client->request, out);
	return note(client,
		    channel_send(&client->channel, &client->request, problem));
}

static int receive(struct client *client, struct message *reply,
		   struct problem *problem)
{
	return note(client, channel_receive(&client->channel, reply, problem));
}

static int far_problem(struct client *client, struct reader *in,
		       struct problem *problem)
{
	unsigned int status = get_number(in, STATUS_USAGE);
	char text[sizeof(problem->text)];

	get_text(in, text, sizeof(text));
	if (!read_whole(in) || status == STATUS_OK)
		return nonsense(client, problem);
	problem_format(problem, status, "at the far end: %s", text);
	return -1;
}

/* Check that @reply is to request @number, and leave @in at its contents. */
static int open_reply(struct client *client, const struct message *reply,
		      u32 number, struct reader *in, struct problem *problem)
{
	*in = message_reader(reply);
	if (get_number(in, UINT32_MAX) != number)
		return nonsense(client, problem);

	switch (get_fixed(in, 1)) {
	case REPLY_DONE:
		return 0;
	case REPLY_PROBLEM:
		return far_problem(client, in, problem);
	case REPLY_SKIPPED:
		if (reply == &client->ahead_reply)
			return SKIPPED;
		return nonsense(client, problem);
	default:
		return nonsense(client, problem);
	}
}

static int close_reply(struct client *client, const struct reader *in,
		       struct problem *problem)
{
	return read_whole(in) ? 0 : nonsense(client, problem);
}

/* Replies come in order, so this one must be read first. */
static int collect_ahead(struct client *client, struct problem *problem)
{
	if (client->ahead != AHEAD_ASKED)
		return 0;
	client->ahead = AHEAD_ARRIVED;
	return receive(client, &client->ahead_reply, problem);
}

/* Send the request in @out, and open its reply. */
static int call(struct client *client, const struct writer *out,
		struct reader *in, struct problem *problem)
{
	int err = collect_ahead(client, problem);

	if (!err)
		err = send_request(client, out, problem);
	if (!err)
		err = receive(client, &client->reply, problem);
	if (err)
		return err;
	return open_reply(client, &client->reply, client->asked, in, problem);
}

int client_open(struct client *client, bool writing, char name[LINK_NAME_SIZE],
		struct problem *problem)
{
	struct writer out;
	struct reader in;
	int err;

	client->asked = 0;
	client->ahead = AHEAD_NONE;
	if (note(client, channel_connect(&client->channel, problem)))
		return -1;
	out = begin_request(client, REQUEST_OPEN);
	put_number(&out, writing);
	err = call(client, &out, &in, problem);
	if (err)
		return err;
	get_text(&in, name, LINK_NAME_SIZE);
	return close_reply(client, &in, problem);
}

int client_info(struct client *client, struct wd_info *info,
		struct problem *problem)
{
	struct writer out = begin_request(client, REQUEST_INFO);
	struct reader in;
	int err = call(client, &out, &in, problem);

	if (err)
		return err;
	get_info(&in, info);
	return close_reply(client, &in, problem);
}

int client_sleep(struct client *client, u32 us, struct problem *problem)
{
	struct writer out = begin_request(client, REQUEST_SLEEP);
	struct reader in;

	put_number(&out, us);
	return call(client, &out, &in, problem);
}

void client_close(struct client *client)
{
	struct writer out = begin_request(client, REQUEST_CLOSE);
	struct problem ignored;
	struct reader in;

	client->channel.leaving = true;
	if (!client->broken)
		call(client, &out, &in, &ignored);
}

static int ask(struct client *client, enum request_kind kind,
	       const struct wd_op *op, void *data, struct problem *problem)
{
	struct writer out = begin_request(client, kind);

	put_op(&out, op, data);
	return send_request(client, &out, problem);
}

/* See to it that @op is asked for, and that no other reply comes first. */
static int ask_unless_ahead(struct client *client, const struct wd_op *op,
			    void *data, struct problem *problem)
{
	int err;

	if (client->ahead && same_request(&client->ahead_op, op))
		return 0;
	err = collect_ahead(client, problem);
	client->ahead = AHEAD_NONE;
	return err ? err : ask(client, REQUEST_OP, op, data, problem);
}

static int try_execute(struct client *client, struct wd_op *op, void *data,
		       const struct wd_op *next, struct problem *problem)
{
	int err = ask_unless_ahead(client, op, data, problem);
	enum ahead_state was = client->ahead;
	struct message *reply = was ? &client->ahead_reply : &client->reply;
	u32 number = was ? client->ahead_number : client->asked;
	struct reader in;

	client->ahead = AHEAD_NONE;
	if (!err && next && !same_request(next, op)) {
		err = ask(client, REQUEST_AHEAD, next, NULL, problem);
		client->ahead = AHEAD_ASKED;
		client->ahead_number = client->asked;
		client->ahead_op = *next;
	}
	if (!err && was != AHEAD_ARRIVED)
		err = receive(client, reply, problem);
	if (!err)
		err = open_reply(client, reply, number, &in, problem);
	if (err)
		return err;
	get_outcome(&in, op, data);
	return close_reply(client, &in, problem);
}

int client_execute(struct client *client, struct wd_op *op, void *data,
		   const struct wd_op *next, struct problem *problem)
{
	int err = try_execute(client, op, data, next, problem);

	/* The second request is not a read-ahead, so the far end cannot skip it. */
	return err == SKIPPED ? try_execute(client, op, data, next, problem) :
				err;
}
