// SPDX-License-Identifier: GPL-2.0-only
/* The far end's drive: what a client may ask of it, and the answers. */
#include <stdint.h>

#include "lib/serve/answer.h"

/* Each answer_*() returns an enum reply_kind, or -1 with @problem set. */

static int malformed(struct problem *problem)
{
	return failure(problem, "the request is malformed");
}

void host_release(struct host *host)
{
	dev_close(host->dev);
	host->dev = NULL;
}

static int answer_open(struct host *host, struct reader *in, struct writer *out,
		       struct problem *problem)
{
	enum dev_mode mode = get_number(in, DEV_WRITE);

	if (!read_whole(in))
		return malformed(problem);
	host_release(host);
	if (mode == DEV_WRITE && !host->offer.writable)
		return failure(
			problem,
			"%s is served read-only\nTo write, start the far end as 'wdtool serve DEV --writable'.",
			host->offer.name);
	host->dev = host->offer.open(host->offer.name, mode, problem);
	if (!host->dev)
		return -1;
	host->trouble = false;
	put_text(out, host->offer.name, LINK_NAME_SIZE);
	return REPLY_DONE;
}

static int answer_info(struct host *host, struct writer *out,
		       struct problem *problem)
{
	struct wd_info info;

	if (dev_info(host->dev, &info, problem))
		return -1;
	if (host->offer.geometry.cylinders)
		info.geometry = host->offer.geometry;
	if (!host->offer.writable)
		info.flags |= WD_INFO_READ_ONLY;
	put_info(out, &info);
	return REPLY_DONE;
}

static int answer_sleep(struct host *host, struct reader *in,
			struct problem *problem)
{
	u32 us = get_number(in, LINK_MAX_SLEEP_US);

	if (!read_whole(in))
		return malformed(problem);
	dev_sleep_us(host->dev, us);
	return REPLY_DONE;
}

static bool went_cleanly(const struct wd_op *op)
{
	unsigned int sector;

	wd_for_each_sector(sector, op->sectors)
		if (!wd_result_good(&op->result[sector]))
			return false;
	return !op->fault;
}

static int answer_op(struct host *host, bool ahead, struct reader *in,
		     struct writer *out, struct problem *problem)
{
	struct dev *dev = host->dev;
	struct wd_op *op = &host->op;

	get_op(in, op, host->track);
	if (!read_whole(in) || (ahead && op->code != WD_OP_READ))
		return malformed(problem);
	/* The client sent this before it saw the failure, and may not want it. */
	if (ahead && host->trouble)
		return REPLY_SKIPPED;

	/* The next request may arrive meanwhile. */
	op->flags |= WD_OP_BRIEF_IRQ;
	/* Waiting for a drive that is not ready is the client's to do. */
	host->trouble = true;
	if (dev_execute_once(dev, op, host->track, problem))
		return -1;
	host->trouble = !went_cleanly(op);
	put_outcome(out, op, host->track);
	return REPLY_DONE;
}

static int answer(struct host *host, struct reader *in, struct writer *out,
		  struct problem *problem)
{
	unsigned int kind = get_fixed(in, 1);

	if (kind == REQUEST_OPEN)
		return answer_open(host, in, out, problem);
	if (!host->dev)
		return failure(problem, "the drive has not been opened");

	switch (kind) {
	case REQUEST_CLOSE:
		host_release(host);
		return REPLY_DONE;
	case REQUEST_INFO:
		return answer_info(host, out, problem);
	case REQUEST_SLEEP:
		return answer_sleep(host, in, problem);
	case REQUEST_OP:
	case REQUEST_AHEAD:
		return answer_op(host, kind == REQUEST_AHEAD, in, out, problem);
	default:
		return failure(
			problem,
			"this wdtool is too old for the request\nRun the same release at both ends.");
	}
}

void host_answer(struct host *host, const struct message *request,
		 struct message *reply)
{
	struct reader in = message_reader(request);
	struct writer out = message_begin(reply), kind_field;
	struct problem problem;
	int kind;

	put_number(&out, get_number(&in, UINT32_MAX));
	kind_field = out;
	put_fixed(&out, 0, 1);
	kind = answer(host, &in, &out, &problem);
	if (kind < 0) {
		kind = REPLY_PROBLEM;
		put_number(&out, problem.status);
		put_text(&out, problem.text, sizeof(problem.text));
	}
	put_fixed(&kind_field, kind, 1);
	message_end(reply, &out);
}
