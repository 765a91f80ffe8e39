/* SPDX-License-Identifier: GPL-2.0-only */
/* Printing long lists of sectors, in words and as JSON. */
#ifndef WDTOOL_LISTING_H
#define WDTOOL_LISTING_H

#include "wdtool/cli.h"

/* The numbers of the bits in @mask: "1-3,7". Returns @text. */
#define RANGES_SIZE 192
const char *ranges_text(u64 mask, char text[RANGES_SIZE]);

/*
 * Like print_json(), with an array under @key as the last member. Its items
 * are made one at a time, since a dead head's would not fit in memory.
 */
void print_json_with_list(json_object *root, const char *key,
			  json_object *(*item)(const void *context,
					       size_t index),
			  const void *context, size_t count);

#endif
