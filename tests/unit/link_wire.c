// SPDX-License-Identifier: GPL-2.0-only
/* The link's formats, and the filter that keeps them from acting as keys. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/link/codec.h"
#include "lib/link/frame.h"
#include "lib/serve/keys.h"
#include "lib/link/codec.h"
#include "support/noise.h"
#include "support/ram_drive.h"

static u8 buffer[2 * WD_TRACK_BYTES], track[WD_TRACK_BYTES];

static struct writer writer(void)
{
	return (struct writer){ .at = buffer, .left = sizeof(buffer) };
}

static struct reader reader_of(const struct writer *out)
{
	assert_false(out->bad);
	return (struct reader){ .at = buffer, .left = out->at - buffer };
}

static bool decodes(const struct frame_encoder *in, struct frame *frame)
{
	struct frame_decoder decoder = { 0 };
	bool found = false;
	size_t i;

	for (i = 0; i < in->size; i++)
		found |= frame_decode(&decoder, in->bytes[i], frame);
	return found;
}

/*
 * The example in docs/internals/link-protocol.md. Other releases depend on
 * these bytes.
 */
static void test_the_bytes_of_a_hello(void **state)
{
	static const u8 hello[] = { 0xc0, 0x01, 0x01, 0x00, 0x00,
				    0xc1, 0x2d, 0x5c, 0x34, 0x12,
				    0xf5, 0x59, 0xa0, 0xd0, 0xc0 };
	struct frame_encoder encoder;
	struct frame frame;

	frame_init(&frame, FRAME_HELLO, false, 0x12345c0d);
	frame_encode(&encoder, &frame);
	assert_int_equal(encoder.size, sizeof(hello));
	assert_memory_equal(encoder.bytes, hello, sizeof(hello));
}

static void test_a_frame_with_any_bit_wrong_is_dropped(void **state)
{
	struct frame_encoder encoder;
	struct frame frame, got;
	size_t i;

	frame_init(&frame, FRAME_DATA, true, 7);
	for (i = 0; i < 256; i++)
		frame_add(&frame, i, 1);
	frame_encode(&encoder, &frame);
	assert_true(decodes(&encoder, &got));
	assert_int_equal(got.length, 256);
	assert_memory_equal(got.payload, frame.payload, 256);
	for (i = 0; i < 5; i++)
		assert_null(memchr(encoder.bytes, "\r\n\x03\x11\x13"[i],
				   encoder.size));

	for (i = 8; i < encoder.size * 8; i++) {
		encoder.bytes[i / 8] ^= BIT(i % 8);
		assert_false(decodes(&encoder, &got));
		encoder.bytes[i / 8] ^= BIT(i % 8);
	}
}

static void test_sectors_come_back_and_shrink(void **state)
{
	/* Random, four letters, fills, and a third of each. */
	static const size_t most[] = { 13312 + 6, 4500, 40, 6500 };
	u64 sectors = WD_TRACK_MASK(RAM_SECTORS);
	size_t i;

	ram_drive_reset(1);
	for (i = 0; i < ARRAY_SIZE(most); i++) {
		struct writer out = writer();
		struct reader in;

		put_sectors(&out, sectors, ram_drive.tracks[i]);
		in = reader_of(&out);
		assert_in_range(in.left, 1, most[i]);
		get_sectors(&in, sectors, track);
		assert_true(read_whole(&in));
		assert_memory_equal(track, ram_drive.tracks[i],
				    sizeof(ram_drive.tracks[i]));

		in = reader_of(&out);
		buffer[in.left / 2] ^= 1;
		get_sectors(&in, sectors, track);
		assert_false(read_whole(&in));
	}
}

static bool accepted(struct wd_result result)
{
	struct wd_op op = ram_op(WD_OP_READ, 0);
	struct writer out = writer();
	struct reader in;

	op.result[3] = result;
	put_outcome(&out, &op, track);
	in = reader_of(&out);
	get_outcome(&in, &op, track);
	if (read_whole(&in))
		assert_memory_equal(&op.result[3], &result, sizeof(result));
	return read_whole(&in);
}

static void test_results_are_checked(void **state)
{
	static const struct wd_result wrong[] = {
		{ .fault = WD_NR_FAULTS },
		{ .first_fault = WD_NR_FAULTS },
		{ .attempts = 1, .has_data = 1, .grade = WD_NR_GRADES },
		{ .tried = BIT(WD_NR_REMEDIES) },
		{ .nr_check = WD_MAX_CHECK + 1 },
		{ .attempts = 1, .grade = WD_GRADE_VERIFIED },
		{ .attempts = 1, .has_data = 1, .grade = WD_GRADE_PROBABLE },
	};
	size_t i;

	assert_true(accepted((struct wd_result){ .done_us = UINT32_MAX,
						 .attempts = 255,
						 .first_fault = WD_FAULT_DATA,
						 .grade = WD_GRADE_CORRECTED,
						 .tried = 3,
						 .burst_bits = 5,
						 .has_data = 1,
						 .nr_check = 7,
						 .check = "1234567" }));
	for (i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_false(accepted(wrong[i]));
}

static void test_a_request_outside_the_drive_is_refused(void **state)
{
	struct wd_op op = ram_op(WD_OP_FORMAT, RAM_TRACKS - 1), got;
	int i;

	op.marks = WD_SECTOR_BIT(2);
	for (i = 0; i < 2; i++, op.cylinder++) {
		struct writer out = writer();
		struct reader in;

		put_op(&out, &op, NULL);
		in = reader_of(&out);
		get_op(&in, &got, track);
		assert_memory_equal(&got, &op, sizeof(op));
		assert_int_equal(read_whole(&in), i == 0);
	}
}

static struct keys keys;
static u64 now_us;

/* Returns the last line or Ctrl-C that comes of @bytes within @ms. */
static enum key_event feed(const void *bytes, size_t count, unsigned int ms)
{
	enum key_event event, last = KEY_NONE;

	keys_input(&keys, bytes, count, now_us);
	now_us += ms * 1000ULL;
	while ((event = keys_next(&keys, now_us)))
		if (event != KEY_ECHO)
			last = event;
	return last;
}

static enum key_event type(const char *text, unsigned int ms)
{
	return feed(text, strlen(text), ms);
}

static void test_typing(void **state)
{
	assert_int_equal(type("scx", 200), KEY_NONE);
	assert_int_equal(type("\177an\r", 200), KEY_LINE);
	assert_string_equal(keys.line, "scan");
	assert_int_equal(type("\n", 200), KEY_NONE);
	assert_int_equal(type("\003", 200), KEY_CANCEL);

	/* Noise before a word, or hard after it, voids it. */
	assert_int_equal(type("\377", 100), KEY_NONE);
	assert_int_equal(type("park\r", 1000), KEY_NONE);
	assert_int_equal(type("park\r", 5), KEY_NONE);
	assert_int_equal(type("\377", 1000), KEY_NONE);
	assert_int_equal(type("park\n", 1000), KEY_LINE);
	assert_string_equal(keys.line, "park");
}

/* As when a cable goes in and out again: any part, at any pace. */
static void test_no_part_of_a_frame_is_a_key(void **state)
{
	static const char words[] = "\rshell\r\003format\nerase\n";
	struct frame_encoder out;
	struct frame frame;
	size_t i, from, to;

	frame_init(&frame, FRAME_DATA, false, 1);
	for (i = 0; words[i]; i++)
		frame_add(&frame, words[i], 1);
	frame_encode(&out, &frame);
	for (from = 0; from < out.size; from++) {
		for (to = from + 1; to <= out.size; to++)
			assert_int_equal(feed(out.bytes + from, to - from,
					      1000),
					 KEY_NONE);
		assert_int_equal(feed(out.bytes + from, 1, 1000), KEY_NONE);
	}
}

static void test_bursts_of_garbage_are_no_keys(void **state)
{
	struct noise noise = { .state = 1 };
	unsigned int burst, i;

	for (burst = 0; burst < 5000; burst++) {
		for (i = 0; i < 24; i++) {
			u8 byte = noise_random(&noise);

			assert_int_equal(feed(&byte, 1, 1), KEY_NONE);
		}
		assert_int_equal(type("", 1000), KEY_NONE);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_bytes_of_a_hello),
		cmocka_unit_test(test_a_frame_with_any_bit_wrong_is_dropped),
		cmocka_unit_test(test_sectors_come_back_and_shrink),
		cmocka_unit_test(test_results_are_checked),
		cmocka_unit_test(test_a_request_outside_the_drive_is_refused),
		cmocka_unit_test(test_typing),
		cmocka_unit_test(test_no_part_of_a_frame_is_a_key),
		cmocka_unit_test(test_bursts_of_garbage_are_no_keys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
