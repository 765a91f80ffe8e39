// SPDX-License-Identifier: GPL-2.0-only
/*
 * The far end, and the menu's keys, under any client. The first byte says
 * whether the drive is served for writing; the drive asserts that each
 * operation is valid and allowed.
 */
#include <assert.h>

#include "lib/serve/far.h"
#include "lib/serve/keys.h"
#include "support/chunks.h"
#include "support/ram_drive.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void run_far_end(struct far *far)
{
	struct frame_encoder *out;

	while (far_take_work(far)) {
		far_work(far);
		far_work_done(far);
	}
	while ((out = far_output(far)))
		out->sent = out->size;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct chunks chunks = { .script = { .at = data, .left = size } };
	struct offer offer = { .name = "ram",
			       .writable = get_fixed(&chunks.script, 1) & 1,
			       .open = ram_drive_open };
	struct far *far = far_new(&offer, 1);
	struct frame_encoder in;
	struct keys keys = { 0 };
	struct frame hello;
	u64 now_us = 0;

	frame_init(&hello, FRAME_HELLO, false, 1);
	frame_encode(&in, &hello);
	do {
		far_input(far, in.bytes, in.size);
		if (!chunks.session)
			chunks.session = far->offered;
		run_far_end(far);
		assert(offer.writable || !ram_drive.open ||
		       ram_drive.dev.mode == DEV_READ);

		keys_input(&keys, in.bytes, in.size, now_us);
		now_us += KEYS_MUTE_MS * 1000ULL;
		while (keys_next(&keys, now_us))
			assert(keys.length < KEYS_LINE);
	} while (next_chunk(&chunks, &in));
	far_free(far);
	return 0;
}
