/* SPDX-License-Identifier: GPL-2.0-only */
/* What the near end needs of a line. Tests supply one in virtual time. */
#ifndef LIB_LINK_LINE_H
#define LIB_LINK_LINE_H

#include "core/base.h"

struct line;

struct line_ops {
	/* These block only for @gap_us, and return how many bytes they moved. */
	size_t (*read)(struct line *line, void *bytes, size_t size);
	size_t (*write)(struct line *line, const void *bytes, size_t count);
	/* Until there is input, or room if @writing; it may return early. */
	void (*wait)(struct line *line, bool writing, unsigned int timeout_ms);
	u64 (*now_us)(struct line *line);
	void (*close)(struct line *line);
	/* Only if it has a @baud. What was written goes at the old rate. */
	void (*set_baud)(struct line *line, unsigned int baud);
};

struct line {
	const struct line_ops *ops;
	bool down; /* the port has gone, or the command has ended */
	bool persist; /* while it is down, keep trying to bring it back */
	unsigned int baud; /* 0 unless it is a serial port */
	unsigned int gap_us; /* write() pauses so long after each byte */
};

#endif
