// SPDX-License-Identifier: GPL-2.0-only
/*
 * The near end under any wdagent. A true one answers, and the script changes its
 * frames on their way: four bytes for each, until the script ends. What the near
 * end passes on must be safe to use, and true unless a frame was forged.
 */
#include <assert.h>

#include "support/pc_native.h"

#define MAX_SCRIPT 400

enum change {
	KEEP,
	DROP,
	DOUBLE,
	GARBLE, /* the CRC shows it */
	FORGE_BYTE,
	FORGE_LENGTH,
	FORGE_TYPE,
	NR_CHANGES
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static struct native *native;
static const struct line_ops *cable;
static struct frame_decoder decoder;
static struct reader script;
static bool forged;

/* @to has room for two frames. Returns how much of it is used. */
static size_t pass_frame(struct frame *frame, u8 *to)
{
	enum change change = get_fixed(&script, 1) % NR_CHANGES;
	size_t at = get_fixed(&script, 2);
	u8 value = get_fixed(&script, 1);
	struct frame_encoder out;

	forged |= change >= FORGE_BYTE;
	if (change == FORGE_BYTE && frame->length)
		frame->payload[at % frame->length] ^= value;
	if (change == FORGE_LENGTH)
		frame->length = at % (FRAME_MAX_PAYLOAD + 1);
	if (change == FORGE_TYPE)
		frame->type = value % 8;
	frame_encode(&out, frame);
	if (change == GARBLE)
		out.bytes[at % out.size] ^= value;
	memcpy(to, out.bytes, out.size);
	memcpy(to + out.size, out.bytes, out.size);
	return change == DROP ? 0 : change == DOUBLE ? 2 * out.size : out.size;
}

static size_t changed_read(struct line *line, void *bytes, size_t size)
{
	static u8 held[4 * FRAME_MAX + 4];
	static size_t count, taken;
	struct frame frame = { 0 };
	u8 byte;

	while (taken == count && cable->read(line, &byte, 1)) {
		if (frame_decode(&decoder, byte, &frame)) {
			count = pass_frame(&frame, held);
			taken = 0;
		}
	}
	if (size > count - taken)
		size = count - taken;
	memcpy(bytes, held + taken, size);
	taken += size;
	return size;
}

static struct wd_op op_on(enum wd_op_code code, unsigned int head)
{
	return (struct wd_op){ .code = code,
			       .head = head,
			       .geometry = native->bed->geometries[0],
			       .sectors = WD_TRACK_MASK(2) };
}

static void run(struct dev *dev, struct wd_op op)
{
	struct testbed *bed = native->bed;
	struct problem problem;
	unsigned int sector;

	bed->op = op;
	if (dev_execute_once(dev, &bed->op, bed->track, &problem)) {
		assert(forged && problem.status == STATUS_FAILED);
		return;
	}
	assert(bed->op.fault < WD_NR_FAULTS);
	wd_for_each_sector(sector, op.sectors) {
		const struct wd_result *result = &bed->op.result[sector];

		assert(result->fault < WD_NR_FAULTS &&
		       result->first_fault < WD_NR_FAULTS &&
		       result->grade < WD_NR_GRADES &&
		       result->nr_check <= WD_MAX_CHECK);
		assert(op.code == WD_OP_WRITE || result->has_data ||
		       !wd_result_good(result));
		assert(forged || (wd_result_good(result) &&
				  testbed_is_true(bed, 0, sector)));
	}
}

static void use(struct dev *dev)
{
	struct wd_op ahead = op_on(WD_OP_READ, 1);
	struct problem problem;
	struct wd_info info;

	dev_prefetch(dev, &ahead);
	run(dev, op_on(WD_OP_READ, 0));
	run(dev, ahead);
	if (!dev_info(dev, &info, &problem))
		assert(info.state < WD_NR_STATES &&
		       (!info.geometry.cylinders ||
			!wd_geometry_problem(&info.geometry)));
	run(dev, op_on(WD_OP_WRITE, 2));
}

static void set_up(void)
{
	static struct line_ops changed;

	native = native_new(testbed_open(
		&(struct wdsim_options){ .geometry = { 2, 3, 17 } }, NULL));
	testbed_fill(native->bed, 0, 1);
	testbed_faults(native->bed, 0, "burst 0 1 2 77 4");
	cable = native->line.ops;
	changed = *cable;
	changed.read = changed_read;
	native->line.ops = &changed;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct problem problem;
	struct dev *dev;

	if (!native)
		set_up();
	script = (struct reader){ .at = data,
				  .left = size < MAX_SCRIPT ? size :
							      MAX_SCRIPT };
	forged = false;
	native->pc.xt = get_fixed(&script, 1) & 1;
	native->pc.keys = "WY";
	native->line.baud = AGENT_TOP_BAUD;
	native_boot(native);

	dev = native_open(native, 0, DEV_WRITE, &problem);
	if (dev)
		use(dev);
	dev_close(dev);
	return 0;
}
