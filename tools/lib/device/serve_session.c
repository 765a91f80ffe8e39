// SPDX-License-Identifier: GPL-2.0-only
/* A session with "wdtool serve". Its greeting also finds a wdagent. */
#include <stdlib.h>

#include "agent/protocol.h"
#include "lib/device/session.h"

struct serve_session {
	struct session session;
	struct client client;
};

static struct client *client_of(struct session *session)
{
	return &((struct serve_session *)session)->client;
}

static int serve_open(struct session *session, bool writing,
		      char name[LINK_NAME_SIZE], struct problem *problem)
{
	struct client *client = client_of(session);
	const struct channel *channel = &client->channel;
	int err = client_open(client, writing, name, problem);

	if (err >= 0 || channel->line->persist)
		return err;
	if (channel->other_version == AGENT_VERSION)
		return SESSION_AGENT;
	return channel_is_garbled(channel) ? SESSION_MAYBE_AGENT : err;
}

static int serve_info(struct session *session, struct wd_info *info,
		      struct problem *problem)
{
	return client_info(client_of(session), info, problem);
}

static int serve_sleep(struct session *session, u32 us, struct problem *problem)
{
	return client_sleep(client_of(session), us, problem);
}

static int serve_execute(struct session *session, struct wd_op *op, void *data,
			 const struct wd_op *next, struct problem *problem)
{
	return client_execute(client_of(session), op, data, next, problem);
}

static bool serve_broken(const struct session *session)
{
	return ((const struct serve_session *)session)->client.broken;
}

static void serve_close(struct session *session)
{
	client_close(client_of(session));
	free(session);
}

static const struct session_ops serve_ops = {
	.open = serve_open,
	.info = serve_info,
	.sleep = serve_sleep,
	.execute = serve_execute,
	.broken = serve_broken,
	.close = serve_close,
};

struct session *serve_session_new(const struct far_end *end, bool or_agent,
				  struct problem *problem)
{
	struct serve_session *serve = allocate(1, sizeof(*serve), problem);

	if (!serve)
		return NULL;
	serve->session.ops = &serve_ops;
	serve->client.channel.line = end->line;
	serve->client.channel.name = end->name;
	serve->client.channel.nonce = end->nonce;
	serve->client.channel.stops_if_garbled = or_agent;
	return &serve->session;
}
