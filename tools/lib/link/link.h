/* SPDX-License-Identifier: GPL-2.0-only */
/* A drive across a link, as a kind of device. */
#ifndef LIB_LINK_LINK_H
#define LIB_LINK_LINK_H

#include "lib/device/device.h"
#include "lib/link/line.h"

/* For dev_open(): "TTY[,BAUD]", and a command for the shell. */
struct dev *dev_serial_open(const char *spec, enum dev_mode mode,
			    struct problem *problem);
struct dev *dev_exec_open(const char *command, enum dev_mode mode,
			  struct problem *problem);

/* Owns @line, even on failure. @nonce must differ from one run to the next. */
struct dev *dev_link_open(struct line *line, const char *name, u32 nonce,
			  enum dev_mode mode, struct problem *problem);

#endif
