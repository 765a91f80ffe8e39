/* SPDX-License-Identifier: GPL-2.0-only */
/* Ctrl-C as a request, so that long work can stop at a safe point. */
#ifndef LIB_BASE_INTERRUPT_H
#define LIB_BASE_INTERRUPT_H

#include <stdbool.h>

/* From now on SIGINT, SIGTERM and SIGHUP only make interrupted() true. */
void catch_interrupts(void);
bool interrupted(void);

#endif
