// SPDX-License-Identifier: GPL-2.0-only
/* The near end under any far end: what it passes on must be safe to use. */
#include <assert.h>
#include <stdlib.h>

#include "lib/device/kinds.h"
#include "support/chunks.h"

#define SECTORS 2
#define NONCE	5

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static struct chunks chunks;
static struct frame_encoder next;

/* The line ends with the script, for good. */
static size_t script_read(struct line *line, void *bytes, size_t size)
{
	if (next.sent == next.size && !next_chunk(&chunks, &next)) {
		*line = (struct line){ .ops = line->ops, .down = true };
		return 0;
	}
	assert(next.size <= size);
	memcpy(bytes, next.bytes, next.size);
	next.sent = next.size;
	return next.size;
}

static size_t script_write(struct line *line, const void *bytes, size_t count)
{
	return count;
}

static void script_wait(struct line *line, bool writing, unsigned int ms)
{
}

static u64 script_now_us(struct line *line)
{
	return 0;
}

static void script_close(struct line *line)
{
}

static const struct line_ops script_ops = {
	.read = script_read,
	.write = script_write,
	.wait = script_wait,
	.now_us = script_now_us,
	.close = script_close,
};

static struct wd_op read_of(unsigned int cylinder, enum wd_op_code code)
{
	return (struct wd_op){ .code = code,
			       .cylinder = cylinder,
			       .geometry = geometry_plain(9, 1, SECTORS),
			       .sectors = WD_TRACK_MASK(SECTORS) };
}

static void run_read(struct dev *dev, struct wd_op op)
{
	u8 track[SECTORS * WD_SECTOR_SIZE];
	struct problem problem;
	unsigned int sector;

	if (dev->ops->execute(dev, &op, track, &problem)) {
		assert(problem.status == STATUS_FAILED ||
		       problem.status == STATUS_USAGE);
		return;
	}
	assert(op.fault < WD_NR_FAULTS);
	wd_for_each_sector(sector, op.sectors) {
		const struct wd_result *result = &op.result[sector];

		assert(result->fault < WD_NR_FAULTS &&
		       result->first_fault < WD_NR_FAULTS &&
		       result->grade < WD_NR_GRADES &&
		       result->nr_check <= WD_MAX_CHECK);
		assert(result->has_data || !wd_result_good(result));
	}
}

static void use(struct dev *dev)
{
	struct wd_op ahead = read_of(1, WD_OP_READ);
	struct problem problem;
	struct wd_info info;

	dev_prefetch(dev, &ahead);
	run_read(dev, read_of(0, WD_OP_READ));
	if (!dev_info(dev, &info, &problem))
		assert(info.state < WD_NR_STATES &&
		       info.policy < WD_NR_POLICIES &&
		       (!info.geometry.cylinders ||
			!wd_geometry_problem(&info.geometry)));
	run_read(dev, ahead);
	run_read(dev, read_of(2, WD_OP_READ_LONG));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct line line = { .ops = &script_ops };
	struct problem problem;
	struct frame welcome;
	struct dev *dev;

	chunks = (struct chunks){ .script = { .at = data, .left = size },
				  .far = true,
				  .session = 1 };
	frame_init(&welcome, FRAME_WELCOME, true, chunks.session);
	frame_add(&welcome, NONCE, 4);
	frame_encode(&next, &welcome);

	dev = dev_link_open(&line, "script", NONCE, DEV_READ, &problem);
	if (dev)
		use(dev);
	dev_close(dev);
	return 0;
}
