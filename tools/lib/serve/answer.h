/* SPDX-License-Identifier: GPL-2.0-only */
/* The far end's drive: what a client may ask of it, and the answers. */
#ifndef LIB_SERVE_ANSWER_H
#define LIB_SERVE_ANSWER_H

#include "lib/device/device.h"
#include "lib/link/link.h"

/* What the owner of the far end offers. */
struct offer {
	const char *name;
	bool writable;
	struct wd_geometry geometry; /* if set, stands for the attached one */
	/* dev_open(), but for tests */
	struct dev *(*open)(const char *name, enum dev_mode mode,
			    struct problem *problem);
};

struct host {
	struct offer offer;
	struct dev *dev; /* open only while a client wants it */
	bool trouble; /* the last operation did not go cleanly */
	struct wd_op op;
	u8 track[WD_TRACK_BYTES];
};

/* Takes as long as the drive does. */
void host_answer(struct host *host, const struct message *request,
		 struct message *reply);
void host_release(struct host *host);

#endif
