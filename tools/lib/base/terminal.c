// SPDX-License-Identifier: GPL-2.0-only
/* What the terminal behind a stream can show. */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/base/base.h"

static const char *setting(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

/* By name, since musl's setlocale() would answer UTF-8 to no locale at all. */
static bool locale_is_utf8(void)
{
	const char *name = setting("LC_ALL");

	if (!name)
		name = setting("LC_CTYPE");
	if (!name)
		name = setting("LANG");
	return name && (strcasestr(name, "UTF-8") || strcasestr(name, "UTF8"));
}

struct terminal terminal_of(FILE *stream)
{
	struct terminal terminal = { .columns = 80, .rows = 24 };
	const char *type = setting("TERM");
	struct winsize size;

	if (!isatty(fileno(stream)) || !type || !strcmp(type, "dumb"))
		return terminal;

	/* A serial line reports a size of zero. */
	if (!ioctl(fileno(stream), TIOCGWINSZ, &size) && size.ws_col &&
	    size.ws_row) {
		terminal.columns = size.ws_col;
		terminal.rows = size.ws_row;
	}
	terminal.live = true;
	/* A getty calls its line a vt100 or vt220, and those have neither. */
	if (strncmp(type, "vt", 2) != 0) {
		terminal.colour = !setting("NO_COLOR");
		terminal.utf8 = locale_is_utf8();
	}
	return terminal;
}
