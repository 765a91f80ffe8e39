// SPDX-License-Identifier: GPL-2.0-only
/* A session with wdagent: opening it, permission to write, and after a reboot. */
#include <endian.h>
#include <stdlib.h>

#include "lib/device/agent/remote_card.h"

#define TICK_US		   54925
#define BIOS_MAX_CYLINDERS 1024

/* For someone to walk over to the other keyboard */
#define PERMISSION_TICKS (30 * SECOND_US / TICK_US)
#define PAUSE_TICKS	 3

#define HOW_TO_ALLOW "press W and then Y on its keyboard"

struct agent_session {
	struct session session;
	struct exchange exchange;
	struct remote_card remote;
	bool opened; /* at least once */
	bool broken;
	bool bios_has_ide;
	bool unanswered_write; /* the agent rebooted in a writing operation */
	u8 track[WD_TRACK_BYTES];
};

static struct agent_session *agent_of(struct session *session)
{
	return (struct agent_session *)session;
}

static int call(struct agent_session *agent, u8 code, u8 count,
		struct problem *problem)
{
	struct agent_request request = { .code = code, .at.count = count };

	agent->remote.problem = problem;
	remote_call(&agent->remote, request);
	agent->broken |= agent->remote.err < 0;
	return agent->remote.err;
}

static bool is_writable(const struct agent_session *agent)
{
	return agent->exchange.reply.flags & AGENT_WRITABLE;
}

/* In the middle of a job, it is worth waiting for as long as it takes. */
static int await_permission(struct agent_session *agent,
			    struct problem *problem)
{
	const char *name = agent->exchange.end.name;
	unsigned int ticks = 0;
	int err = 0;

	if (!is_writable(agent))
		notice("%s: the agent refuses writes; " HOW_TO_ALLOW, name);
	while (!err && !is_writable(agent)) {
		if (interrupted() ||
		    (!agent->opened && ticks > PERMISSION_TICKS))
			return failure(
				problem,
				"%s: the agent is read-only\nTo allow writes, " HOW_TO_ALLOW
				".",
				name);
		err = call(agent, AGENT_SLEEP, PAUSE_TICKS, problem);
		ticks += PAUSE_TICKS + 1;
	}
	return err;
}

static int meet_bios(struct agent_session *agent, struct problem *problem)
{
	const struct agent_drive *far = &agent->remote.far;
	const struct far_end *end = &agent->exchange.end;

	if (!far->cylinders)
		return failure(
			problem,
			"%s: the agent finds no AT controller, and its BIOS has no drive %u\nCheck the card and its cables; the key C there tries another controller.",
			end->name, end->unit);
	if (!far->heads || far->heads > WD_MAX_HEADS || !far->sectors ||
	    far->sectors > WD_MAX_SECTORS ||
	    far->cylinders > BIOS_MAX_CYLINDERS)
		return failure(
			problem,
			"%s: the agent's BIOS gives the geometry %u,%u,%u, which is no MFM drive's",
			end->name, far->cylinders, far->heads, far->sectors);
	if (!agent->opened)
		notice("%s: through the agent's BIOS, which reaches only %u,%u,%u",
		       end->name, far->cylinders, far->heads, far->sectors);
	agent->bios_has_ide = agent->exchange.reply.flags & AGENT_IDE;
	agent->remote.card.cylinder_limit = BIOS_MAX_CYLINDERS;
	/* The BIOS's own delays would hide a cache, so one is assumed. */
	agent->remote.card.cache = true;
	agent->session.cannot_format =
		"the agent reaches this drive through a BIOS, which gives no control over the order of sectors or their marks\nFormat it with its controller's own program, or on an AT controller.";
	return 0;
}

/* Whatever ran before may have left the card in any state. */
static int meet_task_file(struct agent_session *agent, struct problem *problem)
{
	if (wd_card_reset(&agent->remote.card) || agent->remote.err)
		return agent->remote.err;
	return failure(problem, "%s: the card stays busy after a reset",
		       agent->exchange.end.name);
}

static int agent_open(struct session *session, bool writing,
		      char name[LINK_NAME_SIZE], struct problem *problem)
{
	struct agent_session *agent = agent_of(session);
	struct agent_drive *far = &agent->remote.far;
	int err;

	agent->exchange.end.nonce++;
	remote_card_init(&agent->remote, &agent->exchange);
	err = call(agent, AGENT_OPEN, 0, problem);
	if (err)
		return err;
	*far = agent->exchange.reply.detail.drive;
	far->io = le16toh(far->io);
	far->cylinders = le16toh(far->cylinders);
	snprintf(name, LINK_NAME_SIZE, "wdagent %u,%u,%u", far->cylinders,
		 far->heads, far->sectors);

	err = through_bios(&agent->remote) ? meet_bios(agent, problem) :
					     meet_task_file(agent, problem);
	if (!err && writing)
		err = await_permission(agent, problem);
	agent->remote.card.read_only = !is_writable(agent);
	agent->opened |= !err;
	return err;
}

static int agent_info(struct session *session, struct wd_info *info,
		      struct problem *problem)
{
	const struct remote_card *remote = &agent_of(session)->remote;

	wd_drive_info(remote->drive, info);
	info->io = remote->far.io;
	if (!through_bios(remote))
		return 0;
	info->flags &= ~WD_INFO_CACHE;
	info->geometry = (struct wd_geometry){
		.cylinders = remote->far.cylinders,
		.heads = remote->far.heads,
		.sectors = remote->far.sectors,
		.precomp = WD_NO_PRECOMP,
		.landing = remote->far.cylinders - 1,
	};
	return 0;
}

static int agent_sleep(struct session *session, u32 us, struct problem *problem)
{
	return call(agent_of(session), AGENT_SLEEP,
		    (us + TICK_US - 1) / TICK_US, problem);
}

static int run(struct agent_session *agent, struct wd_op *op, void *data,
	       const struct wd_op *next, struct problem *problem)
{
	int err;

	agent->remote.problem = problem;
	err = remote_execute(&agent->remote, op, data, next);
	agent->unanswered_write |= err && agent->remote.wrote;
	agent->broken |= err < 0;
	if (!err && op->fault == WD_FAULT_READ_ONLY)
		return failure(
			problem,
			"%s: the agent no longer allows writes\nTo allow them, " HOW_TO_ALLOW
			".",
			agent->exchange.end.name);
	return err;
}

/* Part of @op may be on the disk: write only the sectors that do not read so. */
static int finish_write(struct agent_session *agent, struct wd_op *op,
			void *data, struct problem *problem)
{
	struct wd_op look = { .code = WD_OP_READ,
			      .policy = WD_POLICY_GENTLE,
			      .geometry = op->geometry,
			      .cylinder = op->cylinder,
			      .head = op->head,
			      .sectors = op->sectors };
	int err = run(agent, &look, agent->track, NULL, problem);
	u64 all = op->sectors, no_recovery = op->no_recovery;
	unsigned int sector;

	if (err)
		return err;
	op->start_us = look.start_us;
	op->elapsed_us = look.elapsed_us;
	op->fault = look.fault;
	wd_for_each_sector(sector, all) {
		op->result[sector] = (struct wd_result){ 0 };
		if (!wd_result_good(&look.result[sector]) ||
		    memcmp(wd_sector_data(agent->track, sector),
			   wd_sector_data(data, sector), WD_SECTOR_SIZE) != 0)
			continue;
		op->result[sector].attempts = 1;
		op->sectors &= ~WD_SECTOR_BIT(sector);
	}
	op->no_recovery &= op->sectors;
	if (op->sectors && !look.fault)
		err = run(agent, op, data, NULL, problem);
	op->sectors = all;
	op->no_recovery = no_recovery;
	agent->unanswered_write = err || look.fault;
	return err;
}

/*
 * An IDE disk takes on any geometry, so no verb checks one against it. Its BIOS
 * does not, and past the first track would transfer some other sector.
 */
static int check_shape(const struct agent_session *agent,
		       const struct wd_op *op, struct problem *problem)
{
	const struct agent_drive *far = &agent->remote.far;

	if (!agent->bios_has_ide || !wd_op_has(op, WD_OP_MOVES_DATA) ||
	    (!op->cylinder && !op->head) ||
	    (op->geometry.sectors == far->sectors &&
	     (!op->cylinder || op->geometry.heads == far->heads)))
		return 0;
	return refuse(
		problem,
		"%s: the agent's BIOS reaches this disk only as %u,%u,%u\nGive that geometry, or none.",
		agent->exchange.end.name, far->cylinders, far->heads,
		far->sectors);
}

static int agent_execute(struct session *session, struct wd_op *op, void *data,
			 const struct wd_op *next, struct problem *problem)
{
	struct agent_session *agent = agent_of(session);
	const char *name = agent->exchange.end.name;

	if (op->code == WD_OP_FORMAT && session->cannot_format)
		return failure(problem, "%s: %s", name, session->cannot_format);
	if (check_shape(agent, op, problem))
		return -1;
	if (!agent->unanswered_write || !wd_op_writes(op))
		return run(agent, op, data, next, problem);
	if (op->code == WD_OP_WRITE)
		return finish_write(agent, op, data, problem);
	agent->broken = true;
	return failure(
		problem,
		"%s: the agent restarted while it was to format track %u/%u\nNothing more was done. Run the command again.",
		name, op->cylinder, op->head);
}

static bool agent_broken(const struct session *session)
{
	return ((const struct agent_session *)session)->broken;
}

/* The agent holds nothing that another session could not take over. */
static void agent_close(struct session *session)
{
	free(session);
}

static const struct session_ops agent_ops = {
	.open = agent_open,
	.info = agent_info,
	.sleep = agent_sleep,
	.execute = agent_execute,
	.broken = agent_broken,
	.close = agent_close,
};

struct session *agent_session_new(const struct far_end *end, bool surely,
				  struct problem *problem)
{
	struct agent_session *agent = allocate(1, sizeof(*agent), problem);

	if (!agent)
		return NULL;
	agent->session.ops = &agent_ops;
	agent->exchange.end = *end;
	agent->exchange.tentative = !surely;
	rate_start(&agent->exchange.rate, end->line);
	return &agent->session;
}
