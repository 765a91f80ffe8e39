// SPDX-License-Identifier: GPL-2.0-only
/*
 * A drive across a link, as a kind of device that outlives its sessions.
 *
 * When the far end restarts, nobody knows whether it carried out the last
 * request. That request is sent again, but only once the drive has proved to be
 * the same: a write then puts the same bytes in the same place, and a read is a
 * new reading whose forerunner never arrived.
 */
#include <stdlib.h>

#include "lib/base/base.h"
#include "lib/link/client.h"
#include "lib/link/link.h"
#include "lib/link/port.h"
#include "lib/link/witness.h"

/* More in one request, and it is the request that brings the far end down. */
#define MAX_RESTARTS  8
#define READY_POLL_US 100000

struct identity {
	char name[LINK_NAME_SIZE];
	struct wd_info info;
};

struct link {
	struct dev dev;
	struct identity identity;
	struct witnesses witnesses;
	struct wd_op last_move; /* puts the heads where they were left */
	bool used; /* an operation has been sent */
	bool restarted; /* and the drive has not been checked since */
	bool failed; /* for good; see @failure */
	struct problem failure;
	bool has_hint;
	struct wd_op hint;
	u8 track[WD_TRACK_BYTES];
	struct client client;
};

static struct link *link_of(struct dev *dev)
{
	return (struct link *)dev;
}

static int identify(struct link *link, struct identity *identity,
		    struct problem *problem)
{
	int err = client_open(&link->client, link->dev.mode, identity->name,
			      problem);

	return err ? err : client_info(&link->client, &identity->info, problem);
}

static int not_the_same(const struct link *link, const char *why,
			struct problem *problem)
{
	return failure(
		problem,
		"%s: the far end restarted, and %s\nNothing more was done. If it has the right drive, run the command again.",
		link->dev.name, why);
}

static int run_when_ready(struct link *link, struct wd_op *op,
			  struct problem *problem)
{
	for (;;) {
		int err = client_execute(&link->client, op, link->track, NULL,
					 problem);

		if (err || op->fault != WD_FAULT_NOT_READY || interrupted())
			return err;
		err = client_sleep(&link->client, READY_POLL_US, problem);
		if (err)
			return err;
	}
}

static int hear_witnesses(struct link *link, struct problem *problem)
{
	unsigned int i, called = 0, agreed = 0;

	for (i = 0; i < NR_WITNESSES; i++) {
		const struct witness *witness = &link->witnesses.list[i];
		struct wd_op op = witness_op(witness);
		int err;

		if (!witness->sector)
			continue;
		called++;
		err = run_when_ready(link, &op, problem);
		if (err)
			return err;
		if (!wd_result_good(&op.result[witness->sector]))
			continue;
		if (!witness_agrees(witness, link->track))
			return not_the_same(link, "its drive holds other data",
					    problem);
		agreed++;
	}
	/* A reader that has seen only blank sectors has little to mix up. */
	if (agreed || !link->used || (!called && link->dev.mode == DEV_READ))
		return 0;
	return not_the_same(link, "nothing shows that it has the same drive",
			    problem);
}

static void note_move(struct link *link, const struct wd_op *op)
{
	if (op->code >= WD_OP_EXAMINE)
		return;
	link->last_move = (struct wd_op){
		.code = op->code == WD_OP_PARK ? WD_OP_PARK : WD_OP_SEEK,
		.cylinder = op->code == WD_OP_RESTORE ? 0 : op->cylinder,
		.geometry = op->geometry,
	};
}

static int resume(struct link *link, struct problem *problem)
{
	const struct identity *before = &link->identity;
	struct identity now;
	int err = identify(link, &now, problem);

	if (err)
		return err;
	if (strcmp(now.name, before->name) != 0 ||
	    now.info.io != before->info.io ||
	    now.info.unit != before->info.unit)
		return not_the_same(link, "serves another device", problem);
	err = hear_witnesses(link, problem);
	/* Callers take the time of a RESTORE for the heads' distance. */
	if (!err && link->last_move.code)
		err = run_when_ready(link, &link->last_move, problem);
	if (!err)
		notice("%s: the far end restarted; going on", link->dev.name);
	return err;
}

/* Get ready for try number @tries of a request. */
static int prepare(struct link *link, unsigned int *tries,
		   struct problem *problem)
{
	while (link->restarted && !link->failed) {
		int err = ++*tries <= MAX_RESTARTS ?
				  resume(link, &link->failure) :
				  failure(&link->failure,
					  "%s: the far end keeps restarting",
					  link->dev.name);

		link->restarted = err == CHANNEL_RESET;
		link->failed = err < 0;
	}
	if (!link->failed)
		return 0;
	*problem = link->failure;
	return -1;
}

/* Whether a request that ended in @err should be sent again. */
static bool again(struct link *link, int err, const struct problem *problem)
{
	if (link->client.broken) {
		link->failed = true;
		link->failure = *problem;
	}
	link->restarted = err == CHANNEL_RESET;
	return link->restarted;
}

static int link_execute(struct dev *dev, struct wd_op *op, void *data,
			struct problem *problem)
{
	struct link *link = link_of(dev);
	const struct wd_op *next = link->has_hint ? &link->hint : NULL;
	unsigned int tries = 0;
	int err;

	link->has_hint = false;
	do {
		if (prepare(link, &tries, problem))
			return -1;
		witnesses_forget(&link->witnesses, op);
		link->used |= wd_op_writes(op);
		err = client_execute(&link->client, op, data, next, problem);
	} while (again(link, err, problem));
	if (err)
		return -1;
	link->used = true;
	note_move(link, op);
	witnesses_learn(&link->witnesses, op, data);
	return 0;
}

static int link_info(struct dev *dev, struct wd_info *info,
		     struct problem *problem)
{
	struct link *link = link_of(dev);
	unsigned int tries = 0;
	int err;

	do {
		if (prepare(link, &tries, problem))
			return -1;
		err = client_info(&link->client, info, problem);
	} while (again(link, err, problem));
	return err;
}

static void link_prefetch(struct dev *dev, const struct wd_op *op)
{
	link_of(dev)->hint = *op;
	link_of(dev)->has_hint = true;
}

/* The user waits for the line too, so this is the near end's clock. */
static u64 link_now_us(struct dev *dev)
{
	struct line *line = link_of(dev)->client.channel.line;

	return line->ops->now_us(line);
}

/* The far end sleeps, as its drive may live in virtual time. */
static void link_sleep_us(struct dev *dev, u32 us)
{
	struct link *link = link_of(dev);
	unsigned int tries = 0;
	struct problem problem;

	while (us && !prepare(link, &tries, &problem)) {
		u32 step = us < LINK_MAX_SLEEP_US ? us : LINK_MAX_SLEEP_US;

		again(link, client_sleep(&link->client, step, &problem),
		      &problem);
		us = interrupted() ? 0 : us - step;
	}
}

static void link_close(struct dev *dev)
{
	struct link *link = link_of(dev);
	struct line *line = link->client.channel.line;

	client_close(&link->client);
	line->ops->close(line);
	free(link);
}

static const struct dev_ops link_ops = {
	.execute = link_execute,
	.info = link_info,
	.prefetch = link_prefetch,
	.now_us = link_now_us,
	.sleep_us = link_sleep_us,
	.close = link_close,
};

struct dev *dev_link_open(struct line *line, const char *name, u32 nonce,
			  enum dev_mode mode, struct problem *problem)
{
	struct link *link = calloc(1, sizeof(*link));
	unsigned int tries = 0;
	int err;

	if (!link) {
		line->ops->close(line);
		problem_format(problem, STATUS_FAILED, "out of memory");
		return NULL;
	}
	dev_init(&link->dev, &link_ops, name, mode);
	link->client.channel.line = line;
	link->client.channel.name = name;
	link->client.channel.nonce = nonce;

	do
		err = identify(link, &link->identity, problem);
	while (err == CHANNEL_RESET && ++tries < MAX_RESTARTS);
	if (!err)
		return &link->dev;
	if (err == CHANNEL_RESET)
		problem_format(problem, STATUS_FAILED,
			       "%s: the far end keeps restarting", name);
	link_close(&link->dev);
	return NULL;
}

static struct dev *open_port(struct port *port, enum dev_mode mode,
			     struct problem *problem)
{
	if (!port)
		return NULL;
	return dev_link_open(&port->line, port->target, link_random(), mode,
			     problem);
}

struct dev *dev_serial_open(const char *spec, enum dev_mode mode,
			    struct problem *problem)
{
	return open_port(port_open_serial(spec, problem), mode, problem);
}

struct dev *dev_exec_open(const char *command, enum dev_mode mode,
			  struct problem *problem)
{
	return open_port(port_open_command(command, problem), mode, problem);
}
