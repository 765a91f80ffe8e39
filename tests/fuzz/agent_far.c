// SPDX-License-Identifier: GPL-2.0-only
/*
 * wdagent under any near end. The first byte says whether the PC is an XT, and
 * whether writes are allowed. Whatever comes, the agent must keep the rules of
 * the PC, write only if allowed, and still serve a true near end afterwards.
 */
#include <assert.h>

#include "support/chunks.h"
#include "support/pc_native.h"

#define MAX_CHUNKS 24
#define SESSION	   7

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static struct native *native;

static void deliver(const struct frame_encoder *encoder)
{
	struct line *line = &native->line;
	u8 ignored[4096];

	line->ops->write(line, encoder->bytes, encoder->size);
	line->ops->wait(line, false, 200);
	while (line->ops->read(line, ignored, sizeof(ignored)))
		;
}

static void send_request(u8 number, struct agent_request request)
{
	struct frame_encoder encoder;
	struct frame frame;

	request.number = number;
	frame_init(&frame, (enum frame_type)AGENT_REQUEST, false, SESSION);
	frame.version = AGENT_VERSION;
	frame.length = sizeof(request);
	memcpy(frame.payload, &request, sizeof(request));
	frame_encode(&encoder, &frame);
	deliver(&encoder);
}

/* Its fields reach just past their limits; next_chunk() gives any others. */
static struct agent_request likely_request(struct reader *script)
{
	struct agent_request request;

	get_bytes(script, &request, sizeof(request));
	request.code %= AGENT_NR_CODES + 1;
	request.unit %= 3;
	request.heads %= 18;
	request.sectors %= 65;
	request.step %= 17;
	request.at.cylinder %= 5;
	request.at.head %= 3;
	request.at.sector %= AGENT_MAX_SECTORS + 2;
	request.at.count %= AGENT_MAX_SECTORS + 2;
	request.ahead.cylinder %= 5;
	request.ahead.head %= 3;
	request.ahead.sector %= AGENT_MAX_SECTORS + 2;
	request.ahead.count %= AGENT_MAX_SECTORS + 2;
	return request;
}

static u64 nr_changes(void)
{
	const struct wdsim_counters *counters = testbed_counters(native->bed,
								 0);

	return counters->writes + counters->formats;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct chunks chunks = { .script = { .at = data, .left = size },
				 .version = AGENT_VERSION,
				 .session = SESSION };
	unsigned int i, kind = get_fixed(&chunks.script, 1);
	bool writable = kind & 2;
	struct frame_encoder encoder;
	struct problem problem;
	u8 number = 0;
	struct dev *dev;
	u64 before;

	if (!native)
		native = native_new(testbed_open(
			&(struct wdsim_options){ .geometry = { 4, 2, 17 } },
			NULL));
	before = nr_changes();
	native->pc.xt = kind & 1;
	native->pc.keys = writable ? "WY" : "";
	native->line.baud = AGENT_TOP_BAUD;
	native_boot(native);
	send_request(number, (struct agent_request){ .code = AGENT_OPEN });

	for (i = 0; i < MAX_CHUNKS && chunks.script.left; i++) {
		if (get_fixed(&chunks.script, 1) % 4)
			send_request(++number, likely_request(&chunks.script));
		else if (next_chunk(&chunks, &encoder))
			deliver(&encoder);
	}
	dev = native_open(native, 0, DEV_READ, &problem);
	assert(dev && !native->pc.violation);
	assert(writable || nr_changes() == before);
	dev_close(dev);
	return 0;
}
