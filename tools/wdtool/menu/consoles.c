// SPDX-License-Identifier: GPL-2.0-only
/* One dialogue on two terminals at once: saying and asking. */
#include <stdarg.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "wdtool/menu/consoles.h"

#define IDLE_MS	 100
#define STALL_MS 250

int consoles_open(struct consoles *consoles, const char *port_spec,
		  struct problem *problem)
{
	struct port *serial = NULL;

	memset(consoles, 0, sizeof(*consoles));
	if (port_spec) {
		serial = port_open_serial(port_spec, problem);
		if (serial)
			serial->line.persist = true;
		else
			notice("%s", problem->text);
	}
	consoles->list[1].port = serial;
	consoles->active = consoles->list;
	if (isatty(STDIN_FILENO))
		consoles->list[0].port = port_open_stdio(problem);
	else
		problem_format(problem, STATUS_USAGE,
			       "the menu needs a terminal on stdin");
	if (consoles->list[0].port)
		return 0;
	port_close(serial);
	return -1;
}

void consoles_close(struct consoles *consoles)
{
	size_t i;

	for (i = 0; i < NR_CONSOLES; i++)
		port_close(consoles->list[i].port);
}

/* A terminal that nobody reads must not hold up the other. */
static bool write_all(struct port *port, const char *text, size_t length)
{
	while (length) {
		struct pollfd room = { .fd = port->out, .events = POLLOUT };
		size_t count = port_write(port, text, length);

		if (!count && poll(&room, 1, STALL_MS) <= 0)
			return false;
		text += count;
		length -= count;
	}
	return true;
}

void console_say(struct console *console, const char *text)
{
	while (console->port && *text) {
		size_t length = strcspn(text, "\n");

		if (length ? !write_all(console->port, text, length) :
			     !write_all(console->port, "\r\n", 2))
			return;
		text += length ? length : 1;
	}
}

void consoles_say(struct consoles *consoles, const char *format, ...)
{
	char text[1200];
	va_list args;
	size_t i;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (i = 0; i < NR_CONSOLES; i++)
		console_say(&consoles->list[i], text);
}

enum console_event console_read(struct consoles *consoles,
				struct console *console)
{
	u8 bytes[512];
	size_t i, count = port_read(console->port, bytes, sizeof(bytes));

	keys_input(&console->keys, bytes, count, real_now_us());
	for (i = 0; i < count; i++) {
		if (frame_decode(&console->decoder, bytes[i],
				 &consoles->frame) &&
		    !consoles->frame.from_far) {
			consoles->active = console;
			return EVENT_LINK;
		}
	}
	return EVENT_NONE;
}

static enum console_event typed_on(struct console *console)
{
	for (;;) {
		switch (keys_next(&console->keys, real_now_us())) {
		case KEY_ECHO:
			console_say(console, console->keys.echo);
			break;
		case KEY_LINE:
			return EVENT_LINE;
		case KEY_CANCEL:
			return EVENT_CANCEL;
		default:
			return EVENT_NONE;
		}
	}
}

enum console_event consoles_typed(struct consoles *consoles)
{
	size_t i;

	for (i = 0; i < NR_CONSOLES; i++) {
		enum console_event event = typed_on(&consoles->list[i]);

		if (event) {
			consoles->active = &consoles->list[i];
			return event;
		}
	}
	return EVENT_NONE;
}

enum console_event consoles_poll(struct consoles *consoles)
{
	const struct line *screen = &consoles->list[0].port->line;
	struct pollfd fds[NR_CONSOLES + PORT_POLL_FDS];
	int timeout_ms = IDLE_MS;
	size_t i, count = consoles->list[1].port ? NR_CONSOLES : 1;

	/* Each port's second entry, for writing, gives way to the next port. */
	for (i = 0; i < count; i++) {
		port_watch(consoles->list[i].port, false, fds + i);
		if (consoles->list[i].keys.nr_held)
			timeout_ms = KEYS_SETTLE_MS / 3;
	}
	poll(fds, count, timeout_ms);
	for (i = 0; i < count; i++)
		if (fds[i].revents &&
		    console_read(consoles, &consoles->list[i]))
			return EVENT_LINK;
	if (interrupted() || screen->down)
		return EVENT_END;
	return consoles_typed(consoles);
}

enum console_event consoles_ask(struct consoles *consoles, const char *prompt)
{
	enum console_event event;
	size_t i;

	/* Half a word, left from another question, is no answer to this one. */
	for (i = 0; i < NR_CONSOLES; i++)
		consoles->list[i].keys.length = 0;
	consoles_say(consoles, "%s", prompt);
	do
		event = consoles_poll(consoles);
	while (!event);

	for (i = 0; i < NR_CONSOLES; i++)
		if (event == EVENT_LINE &&
		    &consoles->list[i] != consoles->active)
			console_say(&consoles->list[i],
				    consoles->active->keys.line);
	consoles_say(consoles, "\n");
	return event;
}

const char *consoles_line(struct consoles *consoles)
{
	char *line = consoles->active->keys.line;
	size_t length = strlen(line);

	while (length && line[length - 1] == ' ')
		line[--length] = '\0';
	return line + strspn(line, " ");
}
