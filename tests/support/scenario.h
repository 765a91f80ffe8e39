/* SPDX-License-Identifier: GPL-2.0-only */
/* A drive made from a seed: its format, its BIOS type, its data and its damage. */
#ifndef SUPPORT_SCENARIO_H
#define SUPPORT_SCENARIO_H

#include "core/op.h"
#include "sim/wdsim.h"

enum contents {
	CONTENTS_DOS,
	CONTENTS_TABLE, /* a partition table, and no file system that we know */
	CONTENTS_SECOND_HAND, /* DOS, from the image of another kind of drive */
	CONTENTS_BARE,
	NR_CONTENTS
};

enum harm {
	HARM_NONE,
	HARM_TABLE_LOST,
	HARM_TABLE_WEAK,
	HARM_FIRST_TRACKS,
	HARM_FIRST_CYLINDERS,
	HARM_LOST_IDS,
	HARM_RARE_IDS,
	HARM_EDGE, /* the last heads or sectors, on the first cylinders */
	HARM_DEAD_HEAD,
	HARM_BAND,
	NR_HARMS
};

struct scenario {
	struct wdsim_options drive;
	/* What the software used; no more than the drive has. */
	struct wdsim_geometry bios;
	enum contents contents;
	enum harm harm;
	/* Every cylinder of the drive, by the heads and sectors of the BIOS. */
	u8 *view;
	size_t view_size;
	char switches[100];
};

/* Writes the model to @path, and aborts if it cannot. Free scenario->view. */
void scenario_make(struct scenario *scenario, u64 *seed, const char *path);

#endif
