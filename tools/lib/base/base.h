/* SPDX-License-Identifier: GPL-2.0-only */
/* What any program needs. The model uses it too, so none of it knows driver/. */
#ifndef LIB_BASE_H
#define LIB_BASE_H

#include "lib/base/bytes.h"
#include "lib/base/fileio.h"
#include "lib/base/interrupt.h"
#include "lib/base/outfile.h"
#include "lib/base/problem.h"
#include "lib/base/terminal.h"
#include "lib/base/text.h"

/* A decimal number, leading zeros or not; @what names it in the message. */
int parse_number(const char *text, const char *what, unsigned int min,
		 unsigned int max, unsigned int *value,
		 struct problem *problem);

#endif
