/* SPDX-License-Identifier: GPL-2.0-only */
/* What the terminal behind a stream can show. */
#ifndef LIB_BASE_TERMINAL_H
#define LIB_BASE_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

struct terminal {
	unsigned int columns; /* 80 by 24 if it does not say */
	unsigned int rows;
	bool live; /* it obeys a VT100's cursor movements */
	bool colour; /* and NO_COLOR is not set */
	bool utf8; /* by the locale's name */
};

/* A file or a pipe gets 80 columns of plain ASCII. */
struct terminal terminal_of(FILE *stream);

#endif
