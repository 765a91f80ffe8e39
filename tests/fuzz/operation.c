// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any bytes as operations, as an ioctl would hand them to the core. Each gets
 * a buffer of exactly the size that the core asks for.
 */
#include <stdlib.h>

#include "support/testbed.h"

#define REQUEST_BYTES offsetof(struct wd_op, start_us)
#define MAX_OPS	      4

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Few random bytes make a valid operation; bring some within range. */
static void tame(struct wd_op *op, const struct wd_geometry *geometry)
{
	op->code = WD_OP_READ + op->code % (WD_NR_OP_CODES - WD_OP_READ);
	op->policy %= WD_POLICY_STUBBORN;
	op->flags &= 15;
	op->geometry = *geometry;
	op->cylinder %= geometry->cylinders + 1;
	op->head %= geometry->heads + 1;
	op->sectors &= wd_op_has(op, WD_OP_NAMES_SECTORS) ?
			       WD_TRACK_MASK(geometry->sectors) :
			       0;
	op->marks &= WD_TRACK_MASK(geometry->sectors);
}

static void run(struct testbed *bed, const uint8_t *bytes)
{
	const struct wdsim_counters *counters = testbed_counters(bed, 0);
	struct wdsim_counters before = *counters;
	struct wd_op op = { 0 };
	bool invalid;
	u8 *data;

	memcpy(&op, bytes, REQUEST_BYTES);
	if (op.fault & 1)
		tame(&op, &bed->geometries[0]);
	bed->host.card.read_only = op.fault & 2;
	invalid = wd_op_problem(&op);
	data = calloc(1, wd_op_data_size(&op));
	wd_execute(&bed->host.card.drives[0], &op, data);
	free(data);

	if (invalid != (op.fault == WD_FAULT_INVALID) ||
	    (invalid && counters->commands != before.commands))
		abort();
	if ((bed->host.card.read_only || !wd_op_writes(&op)) &&
	    counters->writes + counters->formats !=
		    before.writes + before.formats)
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	static const struct wdsim_options options = {
		.geometry = { 6, 2, 3 },
		.faults = "burst 1 0 2 9 3\nnoid 2 1 1\nweak 0 1 3 9 0.3",
	};
	struct testbed *bed;
	size_t i;

	if (size < REQUEST_BYTES)
		return 0;
	bed = testbed_open(&options, NULL);
	for (i = 0; i < MAX_OPS && (i + 1) * REQUEST_BYTES <= size; i++)
		run(bed, bytes + i * REQUEST_BYTES);
	testbed_close(bed);
	return 0;
}
