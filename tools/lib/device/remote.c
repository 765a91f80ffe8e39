// SPDX-License-Identifier: GPL-2.0-only
/*
 * A drive across a link, as a kind of device that outlives its sessions.
 *
 * When the far end restarts, nobody knows whether it carried out the last
 * request. That request is sent again, but only once the drive has proved to be
 * the same: a write then puts the same bytes in the same place, and a read
 * replaces one whose result never arrived. With wdagent, the session sees to it
 * that not even such a write is repeated.
 */
#include <stdlib.h>

#include "lib/device/session.h"

/* More restarts than this in one request mean that the request causes them. */
#define MAX_RESTARTS 8

#define NR_FINGERPRINTS 4

struct identity {
	char name[LINK_NAME_SIZE];
	struct wd_info info;
};

struct link {
	struct dev dev;
	struct identity identity;
	/* The first is the earliest, most likely a boot sector; the rest are recent. */
	struct fingerprint prints[NR_FINGERPRINTS];
	unsigned int nr_replaced;
	struct wd_op last_move; /* puts the heads where they were left */
	u64 last_end_us; /* of the last operation, as the caller saw it */
	u64 clock_offset_us; /* from the far end's clock to that one */
	bool used; /* an operation has been sent */
	bool restarted; /* and the drive has not been checked since */
	bool failed; /* for good; see @failure */
	struct problem failure;
	bool has_hint;
	struct wd_op hint;
	u8 track[WD_TRACK_BYTES];
	struct line *line;
	struct session *session;
};

static struct link *link_of(struct dev *dev)
{
	return (struct link *)dev;
}

static int identify(struct link *link, struct identity *identity,
		    struct problem *problem)
{
	struct session *session = link->session;
	int err = session->ops->open(session, link->dev.mode == DEV_WRITE,
				     identity->name, problem);

	return err ? err :
		     session->ops->info(session, &identity->info, problem);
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
		int err = link->session->ops->execute(link->session, op,
						      link->track, NULL,
						      problem);

		if (err || op->fault != WD_FAULT_NOT_READY || interrupted())
			return err;
		err = link->session->ops->sleep(link->session, READY_POLL_US,
						problem);
		if (err)
			return err;
	}
}

static struct fingerprint *print_on_track(struct link *link,
					  const struct wd_op *op)
{
	struct fingerprint *print;

	for (print = link->prints; print < link->prints + NR_FINGERPRINTS;
	     print++)
		if (print->sectors && print->cylinder == op->cylinder &&
		    print->head == op->head)
			return print;
	return NULL;
}

/* Of a sector that gave no trouble, since it will have to be read again. */
static void take_print(struct link *link, const struct wd_op *op, void *track)
{
	struct fingerprint *print = link->prints;
	struct chs at = { op->cylinder, op->head, 0 };

	if ((op->code != WD_OP_READ && op->code != WD_OP_WRITE) ||
	    print_on_track(link, op))
		return;
	wd_for_each_sector(at.sector, op->sectors)
		if (wd_result_good(&op->result[at.sector]) &&
		    !op->result[at.sector].first_fault &&
		    sector_is_distinctive(wd_sector_data(track, at.sector)))
			break;
	if (!at.sector)
		return;
	if (print->sectors)
		print += 1 + link->nr_replaced++ % (NR_FINGERPRINTS - 1);
	print->sectors = 0;
	fingerprint_add(print, &op->geometry, at,
			sector_crc(wd_sector_data(track, at.sector)));
}

static int check_prints(struct link *link, struct problem *problem)
{
	unsigned int i, sector, tried = 0, agreed = 0;

	for (i = 0; i < NR_FINGERPRINTS; i++) {
		struct wd_op op = fingerprint_op(&link->prints[i]);
		enum match match;
		int err;

		if (!op.sectors)
			continue;
		tried++;
		err = run_when_ready(link, &op, problem);
		if (err)
			return err;
		match = fingerprint_match(&link->prints[i], &op, link->track,
					  &sector);
		if (match == MATCH_DIFFERENT)
			return not_the_same(link, "its drive holds other data",
					    problem);
		agreed += match == MATCH_SAME;
	}
	/* If only blank sectors were read, a swapped drive spoils nothing. */
	if (agreed || !link->used || (!tried && link->dev.mode == DEV_READ))
		return 0;
	return not_the_same(link, "nothing shows that it has the same drive",
			    problem);
}

static void note_move(struct link *link, const struct wd_op *op)
{
	if (!wd_op_needs_geometry(op))
		return;
	link->last_move = (struct wd_op){
		.code = op->code == WD_OP_PARK ? WD_OP_PARK : WD_OP_SEEK,
		.cylinder = op->code == WD_OP_RESTORE ? 0 : op->cylinder,
		.geometry = op->geometry,
	};
}

/* A far end that restarts has a new clock, which may be behind its old one. */
static void keep_time_order(struct link *link, struct wd_op *op)
{
	op->start_us += link->clock_offset_us;
	if (link->dev.nr_restarts && op->start_us < link->last_end_us) {
		link->clock_offset_us += link->last_end_us - op->start_us;
		op->start_us = link->last_end_us;
	}
	link->last_end_us = op->start_us + op->elapsed_us;
}

static int resume(struct link *link, struct problem *problem)
{
	const struct identity *before = &link->identity;
	struct identity now;
	int err = identify(link, &now, problem);

	link->dev.nr_restarts++;
	if (err)
		return err;
	if (strcmp(now.name, before->name) != 0 ||
	    now.info.io != before->info.io ||
	    now.info.unit != before->info.unit)
		return not_the_same(link, "serves another device", problem);
	err = check_prints(link, problem);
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
	if (link->session->ops->broken(link->session)) {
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
	struct fingerprint *overwritten = wd_op_writes(op) ?
						  print_on_track(link, op) :
						  NULL;
	const struct wd_op *next = link->has_hint ? &link->hint : NULL;
	unsigned int tries = 0;
	int err;

	link->has_hint = false;
	do {
		if (prepare(link, &tries, problem))
			return -1;
		if (overwritten)
			overwritten->sectors = 0;
		link->used |= wd_op_writes(op);
		err = link->session->ops->execute(link->session, op, data, next,
						  problem);
	} while (again(link, err, problem));
	if (err)
		return -1;
	link->used = true;
	keep_time_order(link, op);
	note_move(link, op);
	take_print(link, op, data);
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
		err = link->session->ops->info(link->session, info, problem);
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
	struct line *line = link_of(dev)->line;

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

		again(link,
		      link->session->ops->sleep(link->session, step, &problem),
		      &problem);
		us = interrupted() ? 0 : us - step;
	}
}

static void link_close(struct dev *dev)
{
	struct link *link = link_of(dev);

	if (link->session)
		link->session->ops->close(link->session);
	link->line->ops->close(link->line);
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

/* Go on with @session, if there is one, in place of the last. */
static int try_session(struct link *link, struct session *session,
		       struct problem *problem)
{
	unsigned int tries = 0;
	int err;

	if (link->session)
		link->session->ops->close(link->session);
	link->session = session;
	if (!session)
		return -1;
	do
		err = identify(link, &link->identity, problem);
	while (err == CHANNEL_RESET && ++tries < MAX_RESTARTS);
	if (err == CHANNEL_RESET)
		return failure(problem, "%s: the far end keeps restarting",
			       link->dev.name);
	return err;
}

/* "serve" is greeted first; an agent answers that greeting in its own way. */
static int find_far_end(struct link *link, const struct far_end *end,
			struct problem *problem)
{
	unsigned int baud = end->line->baud;
	int err = try_session(link, serve_session_new(end, true, problem),
			      problem);

	if (err == SESSION_AGENT || err == SESSION_MAYBE_AGENT)
		err = try_session(link,
				  agent_session_new(end, err == SESSION_AGENT,
						    problem),
				  problem);
	if (err == SESSION_NO_AGENT) {
		end->line->ops->set_baud(end->line, baud);
		err = try_session(link, serve_session_new(end, false, problem),
				  problem);
	}
	if (err == SESSION_AGENT)
		err = try_session(link, agent_session_new(end, true, problem),
				  problem);
	return err;
}

struct dev *dev_far_end_open(const struct far_end *end, enum dev_mode mode,
			     struct problem *problem)
{
	struct link *link = allocate(1, sizeof(*link), problem);
	int err;

	if (!link) {
		end->line->ops->close(end->line);
		return NULL;
	}
	dev_init(&link->dev, &link_ops, end->name, mode);
	link->line = end->line;
	err = find_far_end(link, end, problem);
	if (!err && end->unit && link->identity.info.unit != end->unit)
		err = refuse(
			problem,
			"%s: 'wdtool serve' chooses the drive itself, and has chosen drive 0",
			end->name);
	if (err) {
		link_close(&link->dev);
		return NULL;
	}
	link->dev.cannot_format = link->session->cannot_format;
	return &link->dev;
}

struct dev *dev_link_open(struct line *line, const char *name, u32 nonce,
			  enum dev_mode mode, struct problem *problem)
{
	return dev_far_end_open(&(struct far_end){ line, name, nonce, 0 }, mode,
				problem);
}

static struct dev *open_port(struct port *port, unsigned int unit,
			     enum dev_mode mode, struct problem *problem)
{
	if (!port)
		return NULL;
	return dev_far_end_open(&(struct far_end){ &port->line, port->target,
						   link_random(), unit },
				mode, problem);
}

struct dev *dev_serial_open(const char *spec, enum dev_mode mode,
			    struct problem *problem)
{
	return open_port(port_open_serial(spec, problem), 0, mode, problem);
}

struct dev *dev_exec_open(const char *command, enum dev_mode mode,
			  struct problem *problem)
{
	return open_port(port_open_command(command, problem), 0, mode, problem);
}

struct dev *dev_serial_1_open(const char *spec, enum dev_mode mode,
			      struct problem *problem)
{
	return open_port(port_open_serial(spec, problem), 1, mode, problem);
}

struct dev *dev_exec_1_open(const char *command, enum dev_mode mode,
			    struct problem *problem)
{
	return open_port(port_open_command(command, problem), 1, mode, problem);
}
