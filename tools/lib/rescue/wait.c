// SPDX-License-Identifier: GPL-2.0-only
/* --wait: sitting out a drive that drops out, or is switched off and on. */
#include "lib/rescue/passes.h"

#define POLL_US 1000000
/* A read that stops the drive so often is left to a later pass. */
#define MAX_REPEATS 2

/* Returns 1 if the drive is ready, 0 if not, or -1. */
static int poll_drive(struct dev *dev, struct problem *problem)
{
	struct wd_op revive = { .code = WD_OP_REVIVE };
	struct wd_op examine = { .code = WD_OP_EXAMINE };

	if (dev_execute_once(dev, &revive, NULL, problem) ||
	    dev_execute_once(dev, &examine, NULL, problem))
		return -1;
	return !examine.fault;
}

static void announce(struct dev *dev, const char *what, u64 wait_us)
{
	char duration[DURATION_SIZE];

	notice("%s: the drive %s; waiting up to %s for it", dev->name, what,
	       duration_text(wait_us, duration));
}

int rescue_await_drive(struct dev *dev, u64 wait_us, struct problem *problem)
{
	u64 until_us = dev_now_us(dev) + wait_us;
	int ready = poll_drive(dev, problem);

	if (!ready)
		announce(dev, "is not ready", wait_us);
	while (!ready && dev_now_us(dev) < until_us && !interrupted()) {
		dev_sleep_us(dev, POLL_US);
		ready = poll_drive(dev, problem);
	}
	return ready;
}

bool rescue_await_return(struct dev *dev, u64 wait_us)
{
	struct problem ignored;
	struct wd_info info;

	if (dev_info(dev, &info, &ignored) ||
	    (info.state != WD_STATE_DEAD && poll_drive(dev, &ignored)))
		return false;
	return rescue_await_drive(dev, wait_us, &ignored) > 0;
}

static int link_failed(struct rescue *rescue)
{
	return rescue_fail(rescue, interrupted() ? END_INTERRUPTED : END_ERROR);
}

/*
 * Returns whether the drive is back. The time runs from the last operation that
 * it finished, so one that is ready and yet fails them all is given up too.
 */
static bool sit_out(struct rescue *rescue)
{
	struct dev *dev = rescue->disk.dev;
	int ready = 0;

	if (!rescue->wait_until_us) {
		rescue->wait_until_us = dev_now_us(dev) +
					rescue->options.wait_us;
		rescue->symptoms.nr_dropouts++;
		progress_clear(&rescue->progress);
		if (rescue->options.wait_us)
			announce(dev, "has dropped out",
				 rescue->options.wait_us);
	}
	while (!ready && dev_now_us(dev) < rescue->wait_until_us &&
	       !rescue_checkpoint(rescue)) {
		dev_sleep_us(dev, POLL_US);
		ready = poll_drive(dev, &rescue->problem);
	}
	if (ready < 0)
		link_failed(rescue);
	return ready > 0;
}

/* It may be another drive by now. If not, it has cooled, and reads differently. */
static int check_return(struct rescue *rescue)
{
	struct wd_op op = rescue->op;

	if (rescue->checking_return)
		return 0;
	progress_clear(&rescue->progress);
	notice("%s: the drive is back", rescue->disk.dev->name);
	readings_start_series(&rescue->store->readings);
	rescue->checking_return = true;
	rescue_check_identity(rescue);
	rescue->checking_return = false;
	rescue->op = op;
	return rescue->ending == END_RUNNING ? 0 : -1;
}

int rescue_deliver(struct rescue *rescue)
{
	unsigned int repeats;

	for (repeats = 0; repeats <= MAX_REPEATS; repeats++) {
		if (dev_execute(rescue->disk.dev, &rescue->op, rescue->data,
				&rescue->problem))
			return link_failed(rescue);
		if (rescue->op.fault != WD_FAULT_DEAD) {
			rescue->wait_until_us = 0;
			return 0;
		}
		if (!sit_out(rescue))
			return rescue->ending == END_ERROR ? -1 : 0;
		rescue->op.fault = WD_FAULT_NONE;
		memset(rescue->op.result, 0, sizeof(rescue->op.result));
		if (check_return(rescue))
			return -1;
	}
	return 0;
}
