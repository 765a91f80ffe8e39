// SPDX-License-Identifier: GPL-2.0-only
/*
 * Play one end of a recorded link session, on stdin and stdout. It shares no
 * code with wdtool, so it goes on speaking version 1 of the wire format.
 *
 *   replay far NEAR FAR   answer each request as the recorded far end did
 *   replay near NEAR FAR  send the recorded requests, and check the replies
 *
 * NEAR and FAR hold the bytes that each end sent. Each session has a number of
 * its own, so the recorded messages go out in new frames. The line must not
 * lose bytes.
 */
#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#define FLAG	     0xc0
#define ESCAPE	     0xc1
#define FROM_FAR     0x80
#define HEADER_SIZE  8
#define MAX_FRAME    (HEADER_SIZE + 1030 + 4)
#define PIECE_SIZE   1024
#define MAX_MESSAGES 1024

enum {
	HELLO = 1,
	WELCOME,
	RESET,
	DATA,
	ACK,
	PROBE
};
enum {
	OPEN = 1,
	CLOSE,
	INFO,
	SLEEP,
	OP,
	AHEAD
};
enum {
	DONE = 1,
	PROBLEM,
	SKIPPED
};
enum {
	READ = 1,
	READ_LONG
};

/* The one-byte fields of a result. */
enum {
	RESULT_FAULT = 1,
	RESULT_GRADE = 3,
	RESULT_HAS_DATA = 6,
	RESULT_SIZE = 15
};

struct bytes {
	const uint8_t *at;
	size_t left;
};

struct frame {
	unsigned int type;
	uint32_t session;
	struct bytes payload;
};

struct message {
	uint64_t number;
	unsigned int kind;
	struct bytes contents;
};

/* What one end has sent. */
struct stream {
	FILE *file;
	unsigned int from; /* FROM_FAR or 0 */
	uint16_t serial;
	uint32_t size, used;
	uint8_t bytes[1 << 18];
};

static struct message requests[MAX_MESSAGES], replies[MAX_MESSAGES];
static size_t nr_recorded;

static struct stream peer;
static uint32_t session, sent_size;
static uint16_t sent_serial;

static struct bytes take(struct bytes *in, size_t count)
{
	struct bytes part = { in->at, count };

	if (count > in->left)
		errx(1, "a frame or a message is cut short");
	in->at += count;
	in->left -= count;
	return part;
}

static uint32_t get_fixed(struct bytes *in, unsigned int width)
{
	const uint8_t *at = take(in, width).at;
	uint32_t value = 0;

	while (width--)
		value = value << 8 | at[width];
	return value;
}

static uint64_t get_number(struct bytes *in)
{
	uint64_t value = 0;

	for (unsigned int shift = 0; shift < 64; shift += 7) {
		uint64_t byte = get_fixed(in, 1);

		value |= (byte & 0x7f) << shift;
		if (byte < 0x80)
			return value;
	}
	errx(1, "a number is too long");
}

static void skip_numbers(struct bytes *in, unsigned int count)
{
	while (count--)
		get_number(in);
}

static uint8_t *put_fixed(uint8_t *to, uint32_t value, unsigned int width)
{
	for (; width--; value >>= 8)
		*to++ = value;
	return to;
}

static bool same_bytes(struct bytes a, struct bytes b)
{
	return a.left == b.left && !memcmp(a.at, b.at, a.left);
}

static bool is_escaped(int byte)
{
	return byte && strchr("\x03\x0a\x0d\x11\x13\xc0\xc1", byte);
}

static void send_frame(unsigned int type, const uint8_t *payload, size_t size)
{
	uint8_t plain[MAX_FRAME] = { 1, type | (peer.from ^ FROM_FAR) };
	uint8_t *end = put_fixed(put_fixed(plain + 2, size, 2), session, 4);

	end = mempcpy(end, payload, size);
	end = put_fixed(end, crc32(0, plain, end - plain), 4);
	putchar(FLAG);
	for (const uint8_t *at = plain; at < end; at++) {
		if (is_escaped(*at))
			putchar(ESCAPE);
		putchar(is_escaped(*at) ? *at ^ 0x20 : *at);
	}
	putchar(FLAG);
	fflush(stdout);
}

/* False at the end of the input. @frame holds until the next call. */
static bool read_frame(struct stream *stream, struct frame *frame)
{
	static uint8_t plain[MAX_FRAME];
	struct bytes in = { plain, 0 };
	uint32_t crc, length;
	int byte;

	while ((byte = getc(stream->file)) != FLAG || !in.left) {
		if (byte == EOF)
			return false;
		if (byte == FLAG)
			continue;
		if (in.left == MAX_FRAME ||
		    (byte != ESCAPE && is_escaped(byte)))
			errx(1, "a frame is too long, or lacks an escape");
		plain[in.left++] = byte == ESCAPE ? getc(stream->file) ^ 0x20 :
						    byte;
	}
	if (get_fixed(&in, 1) != 1)
		errx(1, "a frame is not of version 1");
	frame->type = get_fixed(&in, 1) ^ stream->from;
	length = get_fixed(&in, 2);
	frame->session = get_fixed(&in, 4);
	frame->payload = take(&in, length);
	crc = get_fixed(&in, 4);
	if (in.left || crc != crc32(0, plain, HEADER_SIZE + length))
		errx(1, "a frame has a wrong length or CRC");
	if (frame->type < HELLO || frame->type == RESET || frame->type > PROBE)
		errx(1, "a frame of type %u came", frame->type);
	return true;
}

static void take_data(struct stream *stream, struct bytes in)
{
	if (get_fixed(&in, 2) != ++stream->serial ||
	    get_fixed(&in, 4) != stream->size ||
	    in.left > sizeof(stream->bytes) - stream->size)
		errx(1, "DATA frame %u is out of order", stream->serial);
	memcpy(stream->bytes + stream->size, in.at, in.left);
	stream->size += in.left;
}

/* False until a whole message is there. */
static bool next_message(struct stream *stream, struct message *message)
{
	struct bytes in = { stream->bytes + stream->used,
			    stream->size - stream->used };
	uint32_t length;

	if (in.left < 2)
		return false;
	length = get_fixed(&in, 2);
	if (in.left < length)
		return false;
	stream->used += 2 + length;
	message->contents = take(&in, length);
	message->number = get_number(&message->contents);
	message->kind = get_fixed(&message->contents, 1);
	return true;
}

static size_t load(const char *path, struct stream *stream,
		   struct message *messages)
{
	struct frame frame;
	size_t count = 0;

	stream->file = fopen(path, "rb");
	if (!stream->file)
		err(1, "%s", path);
	while (read_frame(stream, &frame))
		if (frame.type == DATA)
			take_data(stream, frame.payload);
	fclose(stream->file);
	while (count < MAX_MESSAGES && next_message(stream, &messages[count]))
		count++;
	if (!count || stream->used != stream->size)
		errx(1, "%s is not a whole recording", path);
	return count;
}

static void acknowledge(void)
{
	uint8_t payload[12], *to = payload;

	to = put_fixed(to, sent_serial, 2);
	to = put_fixed(to, peer.serial, 2);
	to = put_fixed(to, UINT32_MAX, 4);
	put_fixed(to, peer.size, 4);
	send_frame(ACK, payload, sizeof(payload));
}

static bool receive(struct message *message)
{
	struct frame frame;
	uint8_t nonce[4];

	while (!next_message(&peer, message)) {
		if (!read_frame(&peer, &frame))
			return false;
		if (frame.type == HELLO) {
			put_fixed(nonce, frame.session, 4);
			send_frame(WELCOME, nonce, sizeof(nonce));
		} else if (frame.session != session) {
			errx(1, "a frame is of another session");
		}
		if (frame.type == DATA)
			take_data(&peer, frame.payload);
		if (frame.type == DATA || frame.type == PROBE)
			acknowledge();
	}
	return true;
}

static void send_message(uint64_t number, unsigned int kind,
			 struct bytes contents)
{
	static uint8_t whole[1 << 17];
	uint8_t payload[6 + PIECE_SIZE], *end = whole + 2;
	struct bytes out = { whole, 0 };

	for (; number >= 0x80; number >>= 7)
		*end++ = number | 0x80;
	*end++ = number;
	*end++ = kind;
	end = mempcpy(end, contents.at, contents.left);
	out.left = end - whole;
	put_fixed(whole, out.left - 2, 2);

	while (out.left) {
		size_t size = out.left < PIECE_SIZE ? out.left : PIECE_SIZE;

		put_fixed(put_fixed(payload, ++sent_serial, 2), sent_size, 4);
		memcpy(payload + 6, take(&out, size).at, size);
		send_frame(DATA, payload, 6 + size);
		sent_size += size;
	}
}

static bool is_op(const struct message *request)
{
	return request->kind == OP || request->kind == AHEAD;
}

/* A later release may choose another policy, flags and limit of failures. */
static bool same_request(struct message a, struct message b)
{
	if (!is_op(&a) || !is_op(&b))
		return a.kind == b.kind && same_bytes(a.contents, b.contents);
	if (get_number(&a.contents) != get_number(&b.contents))
		return false;
	skip_numbers(&a.contents, 3);
	skip_numbers(&b.contents, 3);
	return same_bytes(a.contents, b.contents);
}

/* It may also ask in another order, or more often. */
static void answer(const struct message *request)
{
	static const char unknown[] = "\x01\x14not in the recording";

	for (size_t i = 0; i < nr_recorded; i++) {
		if (replies[i].kind != SKIPPED &&
		    same_request(*request, requests[i])) {
			send_message(request->number, replies[i].kind,
				     replies[i].contents);
			return;
		}
	}
	send_message(request->number, PROBLEM,
		     (struct bytes){ (const uint8_t *)unknown,
				     sizeof(unknown) - 1 });
}

static void play_far(void)
{
	struct message request;

	session = 0x130a03c0; /* each byte needs an escape */
	while (receive(&request))
		answer(&request);
}

static void skip_geometry(struct bytes *in)
{
	if (get_number(in))
		skip_numbers(in, 5);
}

static void next_result(struct bytes *in, uint8_t *result)
{
	uint64_t changed;

	get_number(in); /* done_us */
	changed = get_number(in);
	for (unsigned int i = 0; i < RESULT_SIZE; i++)
		if (changed >> i & 1)
			result[i] = get_fixed(in, 1);
}

/* Faults, grades and the CRC of the data count. Times and attempts do not. */
static bool same_outcome(struct bytes op, struct bytes a, struct bytes b)
{
	uint8_t of_a[RESULT_SIZE] = { 0 }, of_b[RESULT_SIZE] = { 0 };
	uint64_t code = get_number(&op);

	skip_numbers(&op, 5);
	skip_geometry(&op);
	if (get_number(&a) != get_number(&b))
		return false;
	skip_numbers(&a, 2);
	skip_numbers(&b, 2);
	for (uint64_t left = get_number(&op); left; left &= left - 1) {
		next_result(&a, of_a);
		next_result(&b, of_b);
		if (of_a[RESULT_FAULT] != of_b[RESULT_FAULT] ||
		    of_a[RESULT_GRADE] != of_b[RESULT_GRADE] ||
		    of_a[RESULT_HAS_DATA] != of_b[RESULT_HAS_DATA])
			return false;
	}
	if (code == READ || code == READ_LONG)
		return same_bytes(take(&a, 4), take(&b, 4));
	return !a.left && !b.left;
}

/* Up to the unit, it names the drive. The rest need only have its shape. */
static bool same_info(struct bytes a, struct bytes b)
{
	struct bytes rest = a;

	skip_geometry(&rest);
	skip_numbers(&rest, 3);
	a.left -= rest.left;
	if (!same_bytes(a, take(&b, a.left)))
		return false;
	skip_numbers(&b, 11);
	take(&b, get_number(&b));
	skip_numbers(&b, 24);
	return !b.left;
}

static bool same_reply(const struct message *request, struct message a,
		       struct message b)
{
	if (a.number != b.number || a.kind != b.kind)
		return false;
	if (a.kind == PROBLEM) /* the status; the text may be reworded */
		return get_number(&a.contents) == get_number(&b.contents);
	if (a.kind == DONE && is_op(request))
		return same_outcome(request->contents, a.contents, b.contents);
	if (request->kind == INFO)
		return same_info(a.contents, b.contents);
	return same_bytes(a.contents, b.contents);
}

static void play_near(void)
{
	struct message reply;
	struct frame frame;

	peer.from = FROM_FAR;
	session = 0x12345c0d; /* the nonce */
	send_frame(HELLO, (const uint8_t *)"", 0);
	if (!read_frame(&peer, &frame) || frame.type != WELCOME ||
	    get_fixed(&frame.payload, 4) != session)
		errx(1, "no WELCOME came");
	session = frame.session;

	for (size_t i = 0; i < nr_recorded; i++) {
		send_message(requests[i].number, requests[i].kind,
			     requests[i].contents);
		if (!receive(&reply))
			errx(1, "request %zu got no reply", i + 1);
		if (!same_reply(&requests[i], replies[i], reply))
			errx(1,
			     "the reply to request %zu, of kind %u, is not the recorded one",
			     i + 1, requests[i].kind);
	}
}

int main(int argc, char **argv)
{
	static struct stream near, far;

	if (argc != 4)
		errx(2, "usage: replay near|far NEAR FAR");
	far.from = FROM_FAR;
	nr_recorded = load(argv[2], &near, requests);
	if (load(argv[3], &far, replies) != nr_recorded)
		errx(1, "%s and %s are not of one session", argv[2], argv[3]);

	peer.file = stdin;
	if (!strcmp(argv[1], "near"))
		play_near();
	else
		play_far();
	return 0;
}
