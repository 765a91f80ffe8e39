/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What requests and replies hold. Each opens with its number in the session
 * and its kind. Whatever get_*() leaves a reader good for is safe to use.
 */
#ifndef LIB_LINK_CODEC_H
#define LIB_LINK_CODEC_H

#include "core/op.h"
#include "lib/link/cursor.h"

#define LINK_NAME_SIZE	  256
#define LINK_MAX_SLEEP_US 1000000

enum request_kind {
	REQUEST_OPEN = 1, /* 1 to write, else 0; the reply names the device */
	REQUEST_CLOSE,
	REQUEST_INFO,
	REQUEST_SLEEP, /* microseconds of the drive's time */
	REQUEST_OP,
	REQUEST_AHEAD, /* a read, unless the last operation met trouble */
};

enum reply_kind {
	REPLY_DONE = 1,
	REPLY_PROBLEM, /* enum status, and words */
	REPLY_SKIPPED, /* to REQUEST_AHEAD only */
};

/* What is asked of the drive, with the data of a write. */
void put_op(struct writer *out, const struct wd_op *op, void *track);
void get_op(struct reader *in, struct wd_op *op, u8 track[WD_TRACK_BYTES]);
bool same_request(const struct wd_op *a, const struct wd_op *b);

/* What became of it, with the data of a read. */
void put_outcome(struct writer *out, const struct wd_op *op, void *track);
void get_outcome(struct reader *in, struct wd_op *op, void *track);

void put_info(struct writer *out, const struct wd_info *info);
void get_info(struct reader *in, struct wd_info *info);

/* compress.c: sector data, which always ends its message */

/* Both touch only the @sectors of @track, which may be NULL if none. */
void put_sectors(struct writer *out, u64 sectors, void *track);
void get_sectors(struct reader *in, u64 sectors, void *track);

#endif
