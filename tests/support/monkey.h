/* SPDX-License-Identifier: GPL-2.0-only */
/* For fuzzing the model: a scratch file, and a host that heeds no rule. */
#ifndef SUPPORT_MONKEY_H
#define SUPPORT_MONKEY_H

#include <stddef.h>
#include <stdint.h>

/* Make a small drive afresh. Its file goes away when the program ends. */
const char *monkey_drive(const char *card);

/* Power up a card with @path, if it opens, and act out @script on its ports. */
void monkey_play(const char *path, const uint8_t *script, size_t size);

/* RESTORE, then READ, READ LONG, WRITE, VERIFY and FORMAT on the first tracks. */
void monkey_tour(const char *path);

#endif
