/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The link between two wdtools, from the bottom up: cursor, frame, stream, pace
 * and codec make no system call; channel and client are the near end, on any
 * line; port gives real lines. docs/internals/link-protocol.md has the wire
 * format.
 */
#ifndef LIB_LINK_H
#define LIB_LINK_H

#include "lib/link/client.h"
#include "lib/link/port.h"

#endif
